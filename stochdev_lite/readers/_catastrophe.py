"""What the readers of catastrophe model output share, and telling one kind of file from another."""

import re
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from .._validate import Floats
from ._cells import text
from ._headers import AGE, EVENT, ORIGIN, RATE, RETURN_PERIOD, matching
from ._messages import report
from ._rows import require_one
from ._table import Table

LOSS = (
    r"(?!.*(sd|std|dev|var|max|min|chance|prob|type|year|date|ratio|count|lossid|exceed))"
    r".*loss.*|perspvalue|amount|groundup|gross|net"
)
SIMULATED_YEAR = (
    r"(sim|simulated|simulation)?(year|trial|period)(id|no|num|number)?|simulation(id)?"
)
_WHOLE = re.compile(r"0|[1-9]\d{0,17}|[1-9]\d{0,2}([,. ']\d{3}){1,5}")
_STACKED = r"summaryid|sampletype|epcalc|persp(ective)?(code)?|anlsid|analysis(id)?|currency(code)?"


def require_one_table(table: Table) -> None:
    require_one(table, matching(table.names, _STACKED), "which are separate tables")


def other_kind(table: Table) -> tuple[str, str] | None:
    """Return what the headers say that a file is, and the reader for it."""
    for patterns, kind, reader in (
        ((EVENT, RATE), "an event loss table", "read_elt"),
        ((EVENT, SIMULATED_YEAR), "a year event loss table", "read_yelt"),
        ((RETURN_PERIOD,), "an exceedance table", "read_oep"),
        ((r"claim(id|no|number)?",), "a list of claims", "read_claims"),
        ((ORIGIN, AGE + r"|\d+(months)?"), "a triangle", "read_triangle"),
    ):
        if all(matching(table.names, pattern) for pattern in patterns):
            return kind, reader
    return None


def lacks(table: Table, role: str, reader: str, hint: str = "") -> NoReturn:
    kind = other_kind(table)
    if kind and kind[1] != reader:
        hint = f"it looks like {kind[0]}, which {kind[1]} reads"
    table.lacks(role, hint)


def event_ids(table: Table, column: str) -> NDArray[Any]:
    """Return whole numbers as integers, and any other ids as text."""
    ids = table.cells[column]
    is_whole = ids.dtype.kind == "f" and ((ids % 1 == 0) & (ids.abs() < 2**53)).all()
    if (is_whole or ids.dtype.kind == "i") and not ids.hasnans:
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
