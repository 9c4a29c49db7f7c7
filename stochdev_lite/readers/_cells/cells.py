"""What the first stage hands on, and the limits on its size."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd

from .._words import text

MAX_FILE_BYTES = 2_000_000_000
MAX_WORKBOOK_BYTES = 1_000_000_000
# A few stray cells far apart make a table that is huge, though its file is small.
MAX_CELLS = 50_000_000
MAX_COLUMNS = 20_000
# Rows that are searched for the header, and for the separator and the decimal mark.
HEAD = 50
NO_RESULT = "has no stored result; open the workbook in a spreadsheet program and save it"

Row = Sequence[str]
Notes = tuple[str, ...]
# From the header's position, the columns' names, the decimal mark and the columns to leave as
# text, to the rows below the header under their numbers in the file, and notes on them.
Below = Callable[[int, list[str], str | None, set[str]], tuple[pd.DataFrame, Notes]]


@dataclass(frozen=True)
class Cells:
    """The first rows as text, and the rest on request, so that pandas parses a long file once."""

    name: str
    head: list[Row]
    below: Below
    notes: Notes = ()
    separator: str = ""
    has_header: bool = False  # a frame's first row is its column labels
    sheet: str = ""
    percents: frozenset[int] | None = frozenset()  # columns formatted as %; None if unknown
    merged: frozenset[int] = frozenset()  # columns in which one number fills several rows


def first_rows(frame: pd.DataFrame) -> list[Row]:
    return [[text(cell) for cell in row] for row in frame.head(HEAD).to_numpy(object)]
