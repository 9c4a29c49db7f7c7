"""Describe the public names. At a release, store the description in `released_names.json`:

python tests/public_names.py > tests/released_names.json
"""

import argparse
import dataclasses
import inspect
import json
from importlib import import_module

MODULES = [
    "",
    ".severity",
    ".boor",
    ".kreps",
    ".homer_li",
    ".ncci",
    ".readers",
    ".ledger",
    ".plots",
]


def parameters(function):
    """Return each parameter as "name", "name=default", "*name" (keyword only) or "**name"."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:  # an exception class
        return []
    stars = {"KEYWORD_ONLY": "*", "VAR_POSITIONAL": "**", "VAR_KEYWORD": "**"}
    return [
        stars.get(each.kind.name, "")
        + each.name
        + ("" if each.default is each.empty else f"={each.default!r}")
        for each in found
    ]


def describe():
    names = {}
    for module in (import_module(f"stochdev_lite{name}") for name in [*MODULES, ".cli"]):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            names[path] = parameters(value) if callable(value) else repr(value)
            if inspect.isclass(value) and not issubclass(value, Exception):
                fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else []
                for member in sorted({*dir(value), *(field.name for field in fields)}):
                    if not member.startswith("_"):
                        method = getattr(value, member, None)
                        is_method = inspect.isroutine(method) and callable(method)
                        names[f"{path}.{member}"] = parameters(method) if is_method else "attribute"
    parser = import_module("stochdev_lite.cli")._parser()
    commands = next(a for a in parser._actions if isinstance(a, argparse._SubParsersAction))
    for name, command in commands.choices.items():
        for action in command._actions:
            for flag in action.option_strings or [action.dest]:
                names[f"stochdev-lite {name} {flag}"] = f"{action.nargs} {action.default!r}"
    return names


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(value)}" for name, value in describe().items())
    print("{\n" + ",\n".join(lines) + "\n}")
