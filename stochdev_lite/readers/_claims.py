"""Reading a list of claims, or one evaluation of a loss run."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from .._validate import InputError
from ._cells import listed, text
from ._dates import period, periods
from ._headers import MONEY, VALUATION, matching, other_kind, roles_named
from ._open import Source, open_table
from ._rows import as_integers, data_rows, is_whole, require_one, require_unique
from ._table import Table

_COLUMNS = {
    "amount": MONEY,
    "claim": r"(claim|clm)(id|no|nr|nbr|num|number|ref|reference)?|id",
    "valuation": VALUATION,
    "state": r"(loss|claim|accident|jurisdiction|benefit)?state(code)?|jurisdiction",
    "injury_type": r"injury(type|kind)?(code)?|typeofinjury",
    "report": r"report(no|num|number|level)?",
    "status": r"(claim)?status(code)?|openclosed",
}
_RENAMED = ("amount", "state", "injury_type", "report", "status")


def read_claims(
    path: Source,
    *,
    evaluation: str | date | None = None,
    where: Mapping[str, Any] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    encoding: str | None = None,
    **columns: str | None,
) -> pd.DataFrame:
    """Read claims, one to a row.

    Parameters
    ----------
    path
        A CSV, TSV or xlsx file, or a DataFrame.
    evaluation
        For a loss run with several evaluations: the date of one, or "latest".
    where
        The rows to keep, such as ``{"coverage": "WC", "year": [2018, 2019]}``.
    sheet
        The name of the sheet, in a workbook that has several.
    decimal
        "." or ",", where no number in the file settles it.
    dayfirst
        Whether 01/02/2024 is in February, where no date in the file settles it.
    encoding
        For text that is not UTF-8, UTF-16 or Windows-1252.
    **columns
        The header for ``amount``, ``state``, ``injury_type``, ``report``, ``status``, ``claim``
        (its id) or ``valuation`` (its date), where it is unusual or there are two. None says
        that no column plays that part.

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
    table = open_table(path, roles_named(_COLUMNS, columns), sheet, decimal, encoding)
    patterns = _COLUMNS
    if len(matching(table.names, _COLUMNS["claim"])) > 1:  # "Claim No" says more than "ID"
        patterns = _COLUMNS | {"claim": _COLUMNS["claim"].removesuffix("?|id")}
    kind = other_kind(table.names, "read_claims")
    signs = "|".join(_COLUMNS[role] for role in ("claim", "injury_type", "status"))
    if kind and "amount" not in columns and not matching(table.names, signs):
        raise InputError(
            f"{table.name} {kind}; if its rows are claims, name their column with amount="
        )
    found = table.find(patterns, columns)
    table.needs(found, "read_claims", "amount", *["valuation"] * (evaluation is not None))
    table = data_rows(table, found["amount"], where)
    if "valuation" in found:
        run, table = table, _one_evaluation(table, found["valuation"], evaluation, dayfirst)
        if evaluation == "latest" and "claim" in found:
            gone = ~run.cells[found["claim"]].isin(table.cells[found["claim"]]).to_numpy()
            run.report(gone, "set aside, and the claim has no row at the latest evaluation")
    require_one(
        table, matching(table.names, r"currency(code)?|ccy"), "so its amounts cannot be compared"
    )
    amounts = table.parse(found["amount"])
    table.require(found["amount"], np.isfinite(amounts), "must be a number")
    if "claim" in found:
        advice = "keep one row for each claim, or pass claim=None to count each row as its own"
        cells = np.asarray(table.cells[found["claim"]])
        ids = pd.Index(cells, dtype=cells.dtype, copy=False)
        require_unique(table, ids, "claim {}", advice)
        if not (no_id := ids.isna()).all():
            table.report(no_id, "kept as a claim, though with no id it may be a subtotal")

    table.report(amounts < 0, "a negative amount was kept, though the methods will refuse it")
    cleaned = {name: _money(table, name) for name in matching(table.names, MONEY)}
    cleaned |= {
        found[role]: _categories(table, found[role]) for role in _RENAMED[1:] if role in found
    }
    cleaned[found["amount"]] = amounts
    names = {role: f"{role} (in the file)" for role in _RENAMED if role in found}
    names |= {found[role]: role for role in _RENAMED if role in found}
    claims = table.cells.copy(deep=isinstance(path, pd.DataFrame))
    for name, values in cleaned.items():
        claims[name] = values
    for name, column in claims.items():
        if column.dtype == "category" and not isinstance(path, pd.DataFrame):
            claims[name] = column.cat.categories.array.take(column.cat.codes, allow_fill=True)
    return claims.rename(columns=names).reset_index(drop=True)


def _one_evaluation(
    table: Table, column: str, evaluation: str | date | None, dayfirst: bool | None
) -> Table:
    codes, labels = table.labels(column)
    if evaluation is None:
        if len(labels) > 1 and len({period(label) or label for label in labels} - {""}) > 1:
            raise InputError(
                f"{table.name} holds several evaluations in {column!r} ({listed(labels, 3)}), "
                "so a claim could count many times; pass evaluation='latest' or one date"
            )
        return table
    if text(evaluation) in labels and period(text(evaluation)) is None:
        return table.keep(codes == labels.index(text(evaluation)))
    dates = [found and found.end for found in periods(labels, dayfirst, table.name)]
    table.require(column, np.array(list(map(bool, dates)))[codes], "must be a date")
    known = sorted(set(filter(None, dates)))
    if evaluation == "latest":
        wanted = known[-1]
    else:
        asked = periods([*labels, text(evaluation)], dayfirst, "evaluation")[-1]
        if asked is None or asked.end not in known:
            raise InputError(
                f"evaluation must be 'latest' or a date in {table.name}, got {evaluation!r}; "
                f"from the latest back, they are {listed(known[::-1])}"
            )
        wanted = asked.end
    return table.keep(np.array([found == wanted for found in dates])[codes])


def _money(table: Table, column: str) -> Any:
    """Return a column beside the amount as numbers, if every cell is one, and else as it is."""
    cells = table.cells[column]
    with suppress(InputError):
        if cells.dtype.kind == "O" and (np.isnan(x := table.parse(column)) == cells.isna()).all():
            return x
    return cells


def _categories(table: Table, column: str) -> Any:
    """Return trimmed labels, spelling "ca" and "CA." as most of the rows that mean them do."""
    cells = table.cells[column]
    if cells.dtype.kind != "O":
        return cells.astype("int64") if is_whole(cells) else cells
    codes, labels = table.labels(column)
    if (numbers := as_integers(labels)) is not None:  # numbers kept as text
        return numbers[codes]
    keys = [label.casefold().rstrip(".") for label in labels]
    usual = {keys[code]: labels[code] for code in np.argsort(np.bincount(codes), kind="stable")}
    spelt = [usual[key] for key in keys]
    if changed := [f"{a!r} as {b!r}" for a, b in zip(labels, spelt, strict=True) if a != b]:
        rows = np.not_equal(labels, spelt)[codes]
        table.report(rows, f"in {column!r}, read {', '.join(changed[:6])}")
    return pd.Series([label or None for label in spelt]).array.take(codes)
