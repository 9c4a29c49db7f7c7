"""A program written against a release keeps working."""

import json
import runpy
from pathlib import Path

import pytest

HERE = Path(__file__).parent


def breaks(old, new):
    """Say whether some call that `old` allows would fail, or mean another thing, under `new`."""
    if not (isinstance(old, list) and isinstance(new, list)):
        return old != new
    if any(each.startswith("_") for each in old):  # a result, which only the package can make
        return False
    now = {each.lstrip("*").partition("=")[0]: each for each in new}
    for position, each in enumerate(old):
        name, has_default, _ = each.lstrip("*").partition("=")
        found = now.pop(name, "")
        if not found or (has_default and found.lstrip("*") != each.lstrip("*")):
            return True
        if not each.startswith("*") and (found.startswith("*") or new.index(found) != position):
            return True
    return any("=" not in added and not added.startswith("**") for added in now.values())


def test_every_released_name_argument_default_and_flag_stands():
    released = json.loads((HERE / "released_names.json").read_text("utf-8"))
    now = runpy.run_path(str(HERE / "public_names.py"))["describe"]()
    assert len(released) > 200
    assert {n: (old, now.get(n)) for n, old in released.items() if breaks(old, now.get(n))} == {}


@pytest.mark.parametrize(
    ("new", "is_a_break"),
    [
        (["a", "b=1", "*c=2", "*d=3"], False),
        (["a=0", "b=1", "c=2"], False),
        (["a", "b=2", "*c=2"], True),
        (["a", "d=0", "b=1", "*c=2"], True),
        (["a", "*b=1", "*c=2"], True),
        (["x", "b=1", "*c=2"], True),
        (["a", "b=1", "*c=2", "*d"], True),
        (None, True),
    ],
)
def test_what_counts_as_a_break(new, is_a_break):
    assert breaks(["a", "b=1", "*c=2"], new) == is_a_break
