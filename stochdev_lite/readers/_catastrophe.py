"""What the readers of catastrophe model output share."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._validate import Floats
from ._cells import report, text
from ._headers import matching
from ._rows import is_whole, require_one
from ._table import Table

_WHOLE = re.compile(r"0|[1-9]\d{0,17}|[1-9]\d{0,2}([,. ']\d{3}){1,5}")
_STACKED = r"summaryid|sampletype|epcalc|persp(ective)?(code)?|anlsid|analysis(id)?|currency(code)?"


def require_one_table(table: Table) -> None:
    require_one(table, matching(table.names, _STACKED), "which are separate tables")


def event_ids(table: Table, column: str) -> NDArray[Any]:
    """Return whole numbers as integers, and any other ids as text."""
    ids = table.cells[column]
    if is_whole(ids):
        return ids.to_numpy(np.int64)
    codes, labels = table.labels(column)
    table.require(column, np.array(list(map(bool, labels)))[codes], "must be given")
    if all(map(_WHOLE.fullmatch, labels)):
        return np.array([int(re.sub(r"\D", "", label)) for label in labels])[codes]
    return np.array(labels, dtype=object)[codes]


def shares(table: Table, column: str) -> Floats:
    """Return rates or probabilities, which a % in a cell or in the header makes hundredths."""
    values = table.numbers(column, percent=True)
    if not re.search(r"%|per ?cent|pct", column, re.IGNORECASE) or column in table.fractions:
        return values
    bare = np.array(["%" not in text(cell) for cell in table.cells[column]])
    if bare.any():
        report(f"{table.name}: {column!r} was read as percentages, as its header says")
    return np.where(bare, values / 100, values)
