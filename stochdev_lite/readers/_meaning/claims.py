"""Reading a list of claims, or one evaluation of a loss run."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from ..._validate import InputError
from .._cells import Source, load
from .._table.columns import needs, with_roles
from .._table.header import roles_named, tabulate
from .._table.names import CLAIM, MONEY, VALUATION, matching, other_kind
from .._table.rows import as_integers, data_rows, select
from .._table.table import Table
from .._words import warn
from .loss_run import one_row_each
from .repeats import one_currency

_COLUMNS = {
    "amount": (MONEY,),
    "claim": (CLAIM, "claim|clm|id"),
    "valuation": (VALUATION,),
    "state": (r"(loss|claim|accident|jurisdiction|benefit)?state(code)?|jurisdiction",),
    "injury_type": (r"injury(type|kind)?(code)?|typeofinjury",),
    "report": (r"report(no|num|number|level)?",),
    "status": (r"(claim)?status(code)?|openclosed",),
}
_COUNT = r"(claims?)?(count|freq|frequency)|(n|no|num|number)(of)?claims"
_RENAMED = ("amount", "state", "injury_type", "report", "status")


def read_claims(
    path: Source,
    *,
    evaluation: str | date | None = None,
    incremental: bool = False,
    where: Mapping[str, Any] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    encoding: str | None = None,
    **columns: str | list[str] | None,
) -> pd.DataFrame:
    """Read claims, one to a row.

    Parameters
    ----------
    path
        Text, a workbook or Parquet, by its path or opened; or a pandas or polars frame.
    evaluation
        For a loss run with several evaluations: the date of one, or "latest".
    incremental
        Whether each row is one payment. Each claim's rows are then added up, and a column that
        varies among them is left out.
    where
        The rows to keep, such as ``{"coverage": "WC", "year": [2018, 2019]}``.
    sheet
        The name of a sheet, or its position from 0, in a workbook that has several.
    decimal
        "." or ",", where no number in the file settles it.
    dayfirst
        Whether 01/02/2024 is in February, where no date in the file settles it.
    encoding
        For text that is not UTF-8, UTF-16 or Windows-1252.
    **columns
        The header for ``amount``, ``state``, ``injury_type``, ``report``, ``status``, ``claim``
        (its id) or ``valuation`` (its date), where it is unusual or there are two. None says
        that no column plays that part. A list of headers for ``amount`` adds them up.

    Returns
    -------
    pandas.DataFrame
        It has "amount" and, where the file has them, "state", "injury_type", "report" and
        "status". Every other column keeps its own header.

    Examples
    --------
    >>> table = pd.DataFrame({"Paid": ["$1,200.50", "-"], "Incurred": ["$5,000", "$800"]})
    >>> read_claims(table, amount="incurred")
         Paid  amount
    0  1200.5  5000.0
    1     0.0   800.0
    """
    table = tabulate(load(path, sheet, encoding), roles_named(_COLUMNS, columns), decimal)
    kind = other_kind(table.names, "read_claims")
    signs = "|".join(x for role in ("claim", "injury_type", "status") for x in _COLUMNS[role])
    if kind and "amount" not in columns and not matching(table.names, signs):
        raise InputError(
            f"{table.name} {kind}; if its rows are claims, name their column with amount="
        )
    table = with_roles(table, _COLUMNS, columns)
    needs(table, "read_claims", "amount")
    table = one_currency(select(data_rows(table, "amount"), where))
    for name in matching(table.spare, _COUNT) if "claim" not in (*table.roles, *columns) else ():
        note = f"read as one claim, though {name!r} counts several; pass claim=None to confirm it"
        table = table.noting(note, table.parse(name) > 1)
    table, claims = _as_claims(one_row_each(table, evaluation, incremental, dayfirst))
    warn(table.notes)
    return claims


def _as_claims(table: Table) -> tuple[Table, pd.DataFrame]:
    roles, amounts = table.roles, table.parse(table.roles["amount"])
    table.require(roles["amount"], np.isfinite(amounts), "must be a number")
    table = table.noting("a negative amount was kept, though the methods refuse it", amounts < 0)
    claims = table.cells.copy()
    for name in [*matching(table.names, MONEY), *(table.chosen.get("amount") or [])]:
        if name in claims and name != roles["amount"]:
            claims[name] = _money(table, name)
    claims[roles["amount"]] = amounts
    renamed = [role for role in _RENAMED if role in roles]
    for role in renamed[1:]:
        table, claims[roles[role]] = _categories(table, roles[role])
    names = {role: f"{role} (in the file)" for role in renamed} | {roles[x]: x for x in renamed}
    return table, claims.rename(columns=names).reset_index(drop=True)


def _money(table: Table, column: str) -> Any:
    """Return a column beside the amount as numbers, if every cell is one, and else as it is."""
    cells = table.cells[column]
    with suppress(InputError):
        if cells.dtype.kind == "O" and (np.isnan(x := table.parse(column)) == cells.isna()).all():
            return x
    return cells


def _categories(table: Table, column: str) -> tuple[Table, Any]:
    """Return trimmed labels, spelling "ca" and "CA." as most of the rows that mean them do."""
    if (cells := as_integers(table, column)).dtype.kind != "O":
        return table, cells
    codes, labels = table.labels(column)
    keys = [label.casefold().rstrip(".") for label in labels]
    usual = {keys[code]: labels[code] for code in np.argsort(np.bincount(codes), kind="stable")}
    spelt = [usual[key] for key in keys]
    changed = [f"{a!r} as {b!r}" for a, b in zip(labels, spelt, strict=True) if a != b]
    note = f"in {column!r}, read {', '.join(changed[:6])}"
    table = table.noting(note, np.not_equal(labels, spelt)[codes])
    return table, pd.Series([label or None for label in spelt]).array.take(codes)
