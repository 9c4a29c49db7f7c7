"""Run every goal and every scaling case, and print the tables of the manual's performance page."""

import argparse
import os
import platform
import sys
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from .measure import Goal, Scaling, peak_megabytes, seconds

MODULES = ["boor", "kreps", "homer_li", "ncci", "readers", "project"]
LIBRARIES = ["numpy", "scipy", "pandas", "aggregate", "gemact"]
PAGE = Path(__file__).parents[1] / "book/manual/performance.md"
MARK = "<!-- The rest of this page is written by the command above. -->\n"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 run.py bench", description=__doc__)
    parser.add_argument("modules", nargs="*", metavar="MODULE", help=f"default: all of {MODULES}")
    parser.add_argument("--write", action="store_true", help="put the tables in the manual")
    arguments = parser.parse_args()
    if set(arguments.modules) - set(MODULES) or (arguments.write and arguments.modules):
        parser.error(f"choose from {MODULES}; --write needs a whole run")
    goals, scaling = [], []
    for name in arguments.modules or MODULES:
        print(f"Measuring {name}", file=sys.stderr)
        module = import_module(f"benchmarks.{name}")
        goals += module.goals()
        scaling += map(scaling_row, module.SCALING)
    tables = report(goals, scaling)
    print(tables)
    if arguments.write:
        PAGE.write_text(PAGE.read_text("utf-8").split(MARK)[0] + MARK + "\n" + tables, "utf-8")


def report(goals: list[Goal], scaling: list[str]) -> str:
    missed = [f"- {g.name}, beside {g.against}" for g in goals if outcome(g) == "**missed**"]
    lines = [
        machine(),
        "\n## Goals\n",
        "\n".join(["These are missed:\n", *missed, ""]) if missed else "None is missed.\n",
        "| Task | Ours | Beside | Theirs | Ratio | At most | Goal |",
        "| --- | ---: | --- | ---: | ---: | ---: | --- |",
        *map(goal_row, goals),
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


def machine() -> str:
    processor = platform.processor() or platform.machine()
    if Path("/proc/cpuinfo").exists():
        names = [x for x in Path("/proc/cpuinfo").read_text().splitlines() if "model name" in x]
        processor = names[0].partition(":")[2].strip() if names else processor
    libraries = []
    for name in LIBRARIES:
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
