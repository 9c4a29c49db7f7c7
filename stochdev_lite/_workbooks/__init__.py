"""A workbook of live formulas for each paper: a study aid, and a second engine for `verify`.

Nothing here may import a method package, or the two engines would be one.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from .._validate import InputError
from ..ledger._interface import Records, papers
from . import _boor, _homer_li, _kreps, _ncci
from ._cells import Value, address
from ._workbook import Workbook, calculate, lay_out
from ._xlsx import to_bytes

__all__ = ["Workbook", "compare", "workbooks", "write", "write_new"]

LAYOUTS = {"boor": _boor, "kreps": _kreps, "homer_li": _homer_li, "ncci": _ncci}
# The rounding of floating point, far below a printed digit. The second is for a true zero.
_RELATIVE, _ABSOLUTE = 1e-7, 1e-10


@dataclass
class Comparison:
    failures: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def workbooks(chosen: Iterable[str], own: bool = True) -> tuple[list[Workbook], list[str]]:
    """Return the workbooks that can be made, and a note for all that is skipped."""
    books, notes = [], []
    for paper in chosen:
        if paper not in LAYOUTS:
            notes.append(f"{paper}: No workbook is laid out for this paper.")
            continue
        book = lay_out(paper, LAYOUTS[paper], own)
        notes += [f"{book.file}: {note}" for note in book.skipped + book.unknown]
        if book.sheets:
            books.append(book)
    return books, notes


def write(books: list[Workbook], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for book in books:
        (folder / book.file).write_bytes(to_bytes(book, calculate(book)))


def write_new(folder: Path) -> tuple[list[Path], list[str]]:
    """Write every workbook, or none if one is there already. Return the files, and the notes."""
    books, notes = workbooks(papers())
    paths = [folder / book.file for book in books]
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is not a folder: nothing was written")
    if taken := [path for path in paths if path.exists() or path.is_symlink()]:
        raise InputError(f"{taken[0]} exists: nothing was written")
    write(books, folder)
    return paths, notes


def compare(records: Records, chosen: Iterable[str]) -> Comparison:
    """Calculate the workbooks, and mark each record on which the two engines agree."""
    books, notes = workbooks(chosen, own=False)
    failures = []
    for book in books:
        values = calculate(book)
        numbers = {(n["table"], n["row"], n["column"]): n for n in records.numbers(book.paper)}
        for sheet in book.sheets:
            for (table, row, column), place in sheet.results.items():
                number, value = numbers.get((table, row, column)), values[sheet.title][place]
                if number is None or number["computed"] is None:  # reported as a gap or a failure
                    continue
                number["two_engines"] = _agree(value, number["computed"])
                if not number["two_engines"]:
                    failures.append(
                        f"{book.file}, sheet {sheet.title!r}, cell {address(place)}: its formula "
                        f"gives {value}, but the notebook computed {number['computed']} "
                        f"({table}, row {row}, column {column})"
                    )
    return Comparison(failures, notes)


def _agree(value: Value, computed: float) -> bool:
    if isinstance(value, float):
        return math.isclose(value, computed, rel_tol=_RELATIVE, abs_tol=_ABSOLUTE)
    return value == "∞" and computed == math.inf
