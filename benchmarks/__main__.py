"""Run every goal and every scaling case, and print the tables of the manual's performance page."""

import argparse
import os
import platform
import re
import sys
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from .measure import Goal, Scaling, peak_megabytes, seconds

MODULES = ["boor", "kreps", "homer_li", "ncci", "readers", "project"]
LIBRARIES = ["numpy", "scipy", "pandas"]
PEERS = ["aggregate", "gemact"]
PAGE = Path(__file__).parents[1] / "book/manual/performance.md"
# The commands take so long that they have a run, and a part of the page, of their own.
MARKS = [
    "<!-- Written by `bench --write`. -->\n\n",
    "<!-- Written by `bench commands --write`. -->\n\n",
]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 run.py bench", description=__doc__)
    parser.add_argument(
        "modules", nargs="*", metavar="MODULE", help=f"commands, or by default all of {MODULES}"
    )
    parser.add_argument("--write", action="store_true", help="put the tables in the manual")
    arguments = parser.parse_args()
    commands = arguments.modules == ["commands"]
    unknown = set(arguments.modules) - set(MODULES)
    if not commands and (unknown or (arguments.write and arguments.modules)):
        parser.error(f"choose commands alone, or from {MODULES}; --write needs a whole run")
    goals, scaling = [], []
    for name in arguments.modules or MODULES:
        print(f"Measuring {name}", file=sys.stderr)
        module = import_module(f"benchmarks.{name}")
        goals += module.goals()
        scaling += map(scaling_row, module.SCALING)
    tables = report(goals, scaling)
    print(tables)
    if arguments.write:
        parts = re.split("|".join(map(re.escape, MARKS)), PAGE.read_text("utf-8"))
        parts[2 if commands else 1] = tables if commands else tables + "\n"
        PAGE.write_text(parts[0] + MARKS[0] + parts[1] + MARKS[1] + parts[2], "utf-8")


def report(goals: list[Goal], scaling: list[str]) -> str:
    missed = sum(outcome(goal) == "**missed**" for goal in goals)
    lines = [
        "## The methods and the readers\n" if scaling else "## The commands\n",
        f"{machine(peers=bool(scaling))} Goals missed: {missed or 'none'}.\n",
        "| Task | Ours | Beside | Theirs | Ratio | At most | Goal |",
        "| --- | ---: | --- | ---: | ---: | ---: | --- |",
        *map(goal_row, goals),
    ]
    if scaling:
        lines += [
            "\n## At ten times the size\n",
            "| Function | Usual size | Time | At 10 × | Peak memory | At 10 × |",
            "| --- | --- | ---: | ---: | ---: | ---: |",
            *scaling,
        ]
    return "\n".join(lines) + "\n"


def outcome(goal: Goal) -> str:
    if goal.theirs is None:
        return "not run"
    return "met" if goal.ours <= goal.at_most * goal.theirs else "**missed**"


def goal_row(goal: Goal) -> str:
    theirs, ratio = "", ""
    if goal.theirs is not None:
        theirs, ratio = amount(goal.theirs, goal.unit), f"{goal.ours / goal.theirs:.3g}"
    cells = [goal.name, amount(goal.ours, goal.unit), goal.against, theirs, ratio]
    return f"| {' | '.join(cells)} | {goal.at_most:g} | {outcome(goal)} |"


def scaling_row(case: Scaling) -> str:
    times, peaks = [], []
    for size in (case.size, 10 * case.size):
        call = case.prepare(size)
        times.append(amount(seconds(call, repeats=2), "s"))
        peaks.append(amount(peak_megabytes(call), "MB"))
    return f"| {case.name} | {case.size:,} {case.counts} | {' | '.join(times + peaks)} |"


def amount(value: float, unit: str) -> str:
    if unit == "s" and value < 1:
        value, unit = 1000 * value, "ms"
    return f"{float(f'{value:.3g}'):,g}&nbsp;{unit}"


def machine(peers: bool) -> str:
    processor = platform.processor() or platform.machine()
    if Path("/proc/cpuinfo").exists():
        names = [x for x in Path("/proc/cpuinfo").read_text().splitlines() if "model name" in x]
        processor = names[0].partition(":")[2].strip() if names else processor
    libraries = []
    for name in LIBRARIES + PEERS if peers else LIBRARIES:
        try:
            libraries.append(f"{name} {version(name)}")
        except PackageNotFoundError:
            libraries.append(f"no {name}")
    return (
        f"Measured on {os.cpu_count()} cores of {processor}, under {platform.system()}, "
        f"with Python {platform.python_version()}, {', '.join(libraries)}."
    )


if __name__ == "__main__":
    main()
