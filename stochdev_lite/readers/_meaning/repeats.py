"""Files that stack several tables, and rows that repeat a key."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._validate import Floats, InputError
from .._table.columns import could_be_amounts
from .._table.names import LOSS, QUANTITY, matching
from .._table.numbers import CURRENCY as SIGN
from .._table.numbers import is_number
from .._table.table import Table
from .._words import listed, text

Keys = NDArray[np.intp]
CURRENCY = r"currency(code)?|ccy"


def where(table: Table, choice: Mapping[str, Any]) -> str:
    """Return the argument that keeps the caller's choice of rows and adds this one."""
    plain = {
        name: float(x) if "." in x else int(x)
        for name, x in choice.items()
        if isinstance(x, str) and re.fullmatch(r"(0|-?[1-9]\d{0,14})|0\.\d*[1-9]", x)
    }
    return f"where={ {**table.where, **choice, **plain} }"


def require_one(table: Table, columns: Iterable[str], why: str) -> None:
    """Refuse a file in which one of these columns has several values."""
    for column in columns:
        labels = [*filter(None, table.labels(column)[1])]
        if len({*map(str.lower, labels)}) > 1:
            raise InputError(
                f"{table.name} mixes the {column!r} values {listed(labels)}, {why}; "
                f"choose one, as in {where(table, {column: labels[0]})}"
            )


def all_kept(table: Table, choice: dict[str, str]) -> Table:
    """Note that rows were read together, though these columns may mark separate tables."""
    every = {name: table.labels(name)[1] for name in choice}
    if not any(labels[1:] for labels in every.values()):
        return table
    return table.noting(
        f"rows that differ in {listed(list(choice))} were read as one table; "
        f"pass {where(table, choice)} for a part, or {where(table, every)} for all"
    )


def one_currency(table: Table) -> Table:
    """Refuse several currencies. Under another header the amounts may be converted already."""
    require_one(table, matching(table.names, CURRENCY), "so its amounts cannot be compared")
    for name in matching(table.spare, f"(?!({CURRENCY})$).*"):
        if (cells := table.sample(name)) and all(map(SIGN.fullmatch, cells)):
            table = all_kept(table, {name: cells[0]})
    return table


def require_payments(table: Table) -> Floats:
    """Return amounts that can be added up: all numbers, and not mixed with reserves unasked."""
    is_reserve = re.compile(r"(?i)(case |loss )?(reserves?( change)?|outstanding|o/s|incurred)")
    words = [name for name in table.spare if table.cells[name].dtype.kind == "O"]
    kinds = [name for name in words if table.rows_with(name, is_reserve.fullmatch).any()]
    require_one(table, kinds, "so not every row is a payment")
    payments = table.parse(amount := table.roles["amount"])
    table.require(amount, np.isfinite(payments), "must be a number")
    return payments


def keys_of(*columns: Any) -> Keys:
    """Return a number for each row, from 0, that is shared by rows alike in every column."""
    keys = np.zeros(len(columns[0]), dtype=np.intp)
    for column in columns:
        codes, labels = pd.factorize(column, use_na_sentinel=False)
        keys = pd.factorize(keys * len(labels) + codes)[0]
    return keys


def tellers(table: Table, keys: Keys, columns: Iterable[str]) -> dict[str, str]:
    """Return the columns of labels that tell repeated keys apart, with the first label of each."""
    repeated = np.bincount(keys)[keys] > 1
    rows, keys = table.keep(repeated), keys_of(keys[repeated])
    found, splits, amounts = [], {}, could_be_amounts(rows, np.inf)
    for column in columns if len(keys) else ():
        cells = rows.sample(column)
        is_numeric = all(map(is_number, cells))
        if is_numeric and matching(
            [column], rf"{QUANTITY}|{LOSS}|.*(premium|expos|reserve|count|locs).*"
        ):
            continue
        codes, labels = rows.labels(column)
        # Labels recur. A column of row numbers, remarks or amounts has a new value in each row.
        is_small = not is_numeric or all(len(cell) < 4 for cell in cells)
        is_small |= repeated.mean() > 0.5 and column not in amounts
        is_code = (
            is_small or len(labels) <= 12 or matching([column], r".*(code|id|no|num|key|year)")
        )
        if (is_code and 2 * len(labels) <= len(codes)) or (is_small and len(labels) <= 12):
            splits[column] = codes, labels
    while splits:
        counts = {name: keys_of(keys, codes).max() for name, (codes, _) in splits.items()}
        best = max(counts, key=lambda name: (counts[name], -len(splits[name][1])))
        if counts[best] == keys.max():
            break
        codes, labels = splits.pop(best)
        keys = keys_of(keys, codes)
        found.append((best, labels[codes[0]]))
    return dict(found)


def require_one_table(table: Table, keys: Keys, what: str, columns: Iterable[str]) -> None:
    """Refuse repeated keys that one of these columns tells apart. `what` names a row's key."""
    if choice := tellers(table, keys, columns):
        raise InputError(
            f"{twice(table, keys, what)}, told apart by {listed(list(choice))}, so the file holds "
            f"several tables; choose one, as in {where(table, choice)}"
        )


def twice(table: Table, keys: Keys, what: str) -> str:
    """Say where the first repeat is. `what` is filled in from the row's roles."""
    second = int(pd.Index(keys).duplicated().argmax())
    rows = table.cells.index[[np.argmax(keys == keys[second]), second]]
    cells = {role: text(table.cells[name].iloc[second]) for role, name in table.roles.items()}
    return f"{table.name}, rows {rows[0]} and {rows[1]}: {what.format(**cells)} appears twice"


def repeats(keys: Keys) -> bool:
    return bool(keys.max(initial=-1) + 1 < len(keys))
