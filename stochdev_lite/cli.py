"""The `stochdev-lite` command."""

import argparse
import json
import math
import sys
from importlib.util import find_spec
from pathlib import Path

from . import __version__, _compendium
from ._validate import InputError
from .ledger._interface import Records, papers

__all__ = ["main"]

_BOOK_EXTRA = ("jupyter_book", "nbval", "ipykernel", "ironcalc", "xlsxwriter")


def main(argv: list[str] | None = None) -> int:
    """Run a command. Return 0 if all holds, 1 if not, and 2 for a wrong call."""
    arguments = _parser().parse_args(argv)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a Windows code page has no σ
            stream.reconfigure(errors="backslashreplace")
    try:
        if arguments.run is not _copy and not all(map(find_spec, _BOOK_EXTRA)):
            raise InputError(
                "this command needs the book extra. Install the project again with it: "
                'pip install ".[book]" in a checkout, or add [book] after the wheel\'s path'
            )
        failures = arguments.run(arguments)
    except (InputError, OSError) as error:
        print(f"stochdev-lite: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("stochdev-lite: interrupted", file=sys.stderr)
        return 130
    for failure in failures:
        print(f"FAILED {failure}", file=sys.stderr)
    return 1 if failures else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="stochdev-lite",
        description="Verify, build, refresh or copy the compendium, or write its workbooks. The "
        "one in use is the nearest at or above the working directory, else the one installed with "
        "the package.",
        epilog="Exit status: 0 if all holds, 1 if not, 2 for a wrong call.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: object, summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary)
        added.set_defaults(run=run)
        return added

    verify = command("verify", _verify, "re-run the notebooks and check every published number")
    verify.add_argument(
        "--paper",
        action="append",
        default=[],
        metavar="NAME",
        help="only this paper: a folder of data/published, such as kreps (may be repeated)",
    )
    verify.add_argument(
        "--tables", action="store_true", help="only the notebooks that check a published number"
    )
    verify.add_argument("--json", action="store_true", help="print every verdict as JSON")
    build = command("build", _build, "execute the notebooks and build the HTML book")
    build.add_argument("--output", type=Path, metavar="DIR", help="default: _build/html")
    build.add_argument("--pdf", action="store_true", help="also print it to PDF, with Chromium")
    outputs = build.add_mutually_exclusive_group()
    outputs.add_argument(
        "--verify", action="store_true", help="verify first, and build from that same run"
    )
    outputs.add_argument(
        "--no-execute", action="store_true", help="use the stored outputs, for a quick preview"
    )
    refresh = command("refresh", _refresh, "re-execute notebooks and store their outputs")
    refresh.add_argument("notebooks", nargs="*", type=Path, metavar="NOTEBOOK", help="default: all")
    copy = command("copy", _copy, "write an editable copy of the compendium")
    copy.add_argument("folder", type=Path, metavar="DIR", help="a new or empty folder")
    workbooks = command("workbooks", _workbooks, "write a workbook of live formulas for each paper")
    workbooks.add_argument("folder", type=Path, metavar="DIR", help="no file in it is overwritten")
    return parser


def _verify(arguments: argparse.Namespace) -> list[str]:
    from ._run.verify import verify

    chosen = list(dict.fromkeys(arguments.paper))
    if unknown := [name for name in chosen if name not in papers()]:
        raise InputError(f"no paper is named {unknown[0]!r}: choose from {', '.join(papers())}")
    result = verify(chosen, arguments.tables)
    records, failures = result.records, result.failures
    _print_notes(result.notes)
    if arguments.json:
        # JSON has no infinity.
        numbers = [
            n if math.isfinite(n["computed"] or 0) else n | {"computed": None}
            for n in records.numbers()
        ]
        print(json.dumps({"ok": not failures, "numbers": numbers}))
    else:
        _print_scoreboard(records, chosen, failures)
    return failures


def _print_notes(notes: list[str]) -> None:
    for note in notes:
        print(f"NOTE {note}", file=sys.stderr)


def _print_scoreboard(records: Records, chosen: list[str], failures: list[str]) -> None:
    rows = records.scoreboard(chosen or papers())
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *counts in rows:
        print(name.ljust(widths[0]), *map(str.rjust, counts, widths[1:]), sep="  ")
    print(f"{records.agreement()}: the notebooks, and the workbooks' formulas.")
    print(
        "Verification failed." if failures else "Every printed number has its verdict.", flush=True
    )


def _build(arguments: argparse.Namespace) -> list[str]:
    from ._book.build import Site
    from ._run.verify import verify

    site = Site.plan(arguments.output, arguments.pdf)
    if arguments.verify:
        result = verify([])
        failures = result.failures or site.build(result.runs)
        _print_notes(result.notes)
        # The scoreboard waits for the end, where the reader is looking.
        _print_scoreboard(result.records, [], result.failures)
        if result.failures:
            print("No book was built. `build` alone builds one from a run that is not compared.")
    else:
        failures = site.build(None, execute=not arguments.no_execute)
    if not failures:
        print(site.directions())
    return failures


def _refresh(arguments: argparse.Namespace) -> list[str]:
    from ._run.refresh import refresh

    return refresh(arguments.notebooks or _compendium.notebooks())


def _workbooks(arguments: argparse.Namespace) -> list[str]:
    from ._workbooks import write_new

    paths, notes = write_new(arguments.folder)
    _print_notes(notes)
    for path in paths:
        print(f"Wrote {path}")
    return [] if paths else ["no workbook can be made from this compendium's tables"]


def _copy(arguments: argparse.Namespace) -> list[str]:
    _compendium.copy(arguments.folder)
    print(f"Copied the compendium to {arguments.folder}")
    return []
