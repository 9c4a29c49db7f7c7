"""Reading a table of occurrence exceedance probabilities."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .._validate import Floats, InputError
from ._catastrophe import require_one_table, shares
from ._cells import report, text
from ._headers import LOSS, RETURN_PERIOD, matching, roles_named
from ._open import Source, open_table
from ._rows import data_rows
from ._table import Table

if TYPE_CHECKING:
    from ..homer_li import Curve

_COLUMNS = {
    "loss": rf"(?!.*(aep|agg|tvar|tce))(.*pml.*|x|{LOSS})",
    "probability": r"(annual|occurrence|oep)?(oepo?|o|ep|exceed[ae]nce|(exceed[ae]nce)?"
    r"prob(ability)?(ofexceed[ae]nce)?|criticalprob(ability)?)(pct|percent)?",
    "return_period": RETURN_PERIOD,
}
_ONE_IN = re.compile(r"^1[- ]?(in|:|/)[- ]?|[- ]?(years?|yrs?|y)$", re.IGNORECASE)


def read_oep(
    path: Source,
    *,
    where: Mapping[str, Any] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    **columns: str | None,
) -> "Curve":
    """Read an occurrence curve: losses, with exceedance probabilities or return periods.

    Parameters
    ----------
    path
        A CSV, TSV or xlsx file, or a DataFrame. Of an Oasis table, only the rows of the
        occurrence curve (``EPType`` 1) are read, unless `where` chooses others.
    where, sheet, decimal, encoding
        As for `read_claims`.
    **columns
        The header for ``loss``, ``probability`` or ``return_period``, where it is unusual or
        there are two. None leaves that column unread.

    Examples
    --------
    >>> import pandas as pd
    >>> table = pd.DataFrame({"Return period": [10, 100], "Loss": ["$2,000,000", "$9,500,000"]})
    >>> read_oep(table).pml(100)
    9500000.0
    """
    from ..homer_li import Curve

    table = open_table(path, roles_named(_COLUMNS, columns), sheet, decimal, encoding)
    # In "Return period, OEP, AEP" the curve's name stands over its losses.
    if not matching(table.names, _COLUMNS["loss"]) and matching(table.names, RETURN_PERIOD):
        columns = {"loss": next(iter(matching(table.names, "oep")), None), **columns}
    found = table.find(_COLUMNS, columns)
    if "loss" not in found and (aggregate := matching(table.names, r".*(aep|agg).*")):
        hint = f"{aggregate[0]!r} belongs to an aggregate curve, but loss= can name any column"
        table.needs(found, "read_oep", "loss", hint=hint)
    table.needs(found, "read_oep", *("return_period", "loss")["probability" in found :])
    table = data_rows(table, found["loss"], where)
    table = _occurrence_rows(table, [table.named(name, "where=") for name in where or {}])
    require_one_table(table)
    words = " ".join([table.title, *table.names]).lower()
    if re.search(r"\b(aep|aggregate)\b", words) and not re.search("oep|occ", words):
        report(f"{table.name}: its heading suggests an aggregate curve, not an occurrence one")

    losses, chances = table.numbers(found["loss"]), _chances(table, found)
    order = np.lexsort((losses, -chances))
    losses, chances, rows = losses[order], chances[order], table.cells.index[order]
    # Far in the tail, rounding can make two probabilities equal. Two return periods never are.
    tied = (np.diff(chances) == 0) & (np.diff(losses) > 0) & ("return_period" in found)
    for broken, rule in (
        (tied, "one return period has two losses; choose one curve with where="),
        (np.diff(losses) < 0, "the loss must not fall as it gets rarer"),
    ):
        if broken.any():
            at = broken.argmax()
            raise InputError(
                f"{table.name}, rows {rows[at]} and {rows[at + 1]} "
                f"({losses[at]:,.12g} and {losses[at + 1]:,.12g}): {rule}"
            )
    return Curve(losses, chances)


def _occurrence_rows(table: Table, chosen: list[str]) -> Table:
    for column in matching(table.names, r"eptype|(curve)?type|curve|metric|basis"):
        codes, labels = table.labels(column)
        names = {"oep", "occurrence"} | ({"1"} if matching([column], "eptype") else set())
        is_oep = np.array([label.lower() in names for label in labels])[codes]
        says_kind = "1" in names or is_oep.any() or "aep" in map(str.lower, labels)
        if column in chosen or not says_kind:
            continue
        if not is_oep.any():
            table.require(column, is_oep, "must mark an occurrence curve", "or choose with where=")
        kept = table.keep(is_oep)
        require_one_table(kept)
        table.report(~is_oep, f"set aside, as {column!r} says they are not the occurrence curve")
        table = kept
    return table


def _chances(table: Table, found: dict[str, str]) -> Floats:
    if "probability" in found:
        given = shares(table, found["probability"])
        advice = "write a percentage with %, in the cell or in the header"
        table.require(found["probability"], given <= 1, "must be at most 1", advice)
        if "return_period" not in found:
            return given
    periods = _return_periods(table, found["return_period"])
    if "probability" not in found:
        return 1 / periods
    table.require(
        found["probability"],
        np.isclose(given, 1 / periods, rtol=0.1, atol=5.1e-4),  # it may be rounded to 0.1%
        f"must be one over {found['return_period']!r}",
        "pass probability=None or return_period=None to use only the other",
    )
    # One of the two was rounded from the other, and a whole return period is the original.
    return np.where(periods == np.floor(periods), 1 / periods, given)


def _return_periods(table: Table, column: str) -> Floats:
    cells = table.cells[column]
    bare = cells.astype(object).map(_bare) if cells.dtype.kind == "O" else cells
    periods = replace(table, cells=table.cells.assign(**{column: bare})).parse(column)
    table.require(column, periods >= 1, "must be a number of years, at least 1")
    return periods


def _bare(cell: Any) -> Any:
    """Take the words from "1 in 100" or "100 years"."""
    if not isinstance(cell, str):
        return cell
    is_infinite = text(cell).lower() in ("∞", "inf", "infinity", "infinite", r"$\infty$")
    return np.inf if is_infinite else _ONE_IN.sub("", text(cell))
