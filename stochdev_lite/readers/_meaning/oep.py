"""Reading a table of occurrence exceedance probabilities."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._validate import Floats, InputError
from .._cells import Source, load
from .._table.columns import needs, with_roles
from .._table.header import roles_named, tabulate
from .._table.names import LOSS, RETURN_PERIOD, matching
from .._table.numbers import is_number
from .._table.rows import data_rows, select
from .._table.table import Table
from .._words import text, warn
from .catastrophe import SAMPLE, require_one_view, shares
from .repeats import keys_of, require_one_table, where

if TYPE_CHECKING:
    from ...homer_li import Curve

_COLUMNS = {
    "loss": (rf"(?!.*(aep|agg|tvar|tce))(.*pml.*|x|{LOSS})",),
    "probability": (
        r"(annual|occurrence|oep)?(oepo?|o|ep|exceed[ae]nce|(exceed[ae]nce)?"
        r"prob(ability)?(ofexceed[ae]nce)?|criticalprob(ability)?)(pct|percent)?",
    ),
    "return_period": (RETURN_PERIOD,),
}
_KIND = r"eptype|(curve)?type|curve|metric|basis"
_ONE_IN = re.compile(r"^1[- ]?(in|:|/)[- ]?|[- ]?(years?|yrs?|y)$", re.IGNORECASE)


def read_oep(
    path: Source,
    *,
    where: Mapping[str, Any] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    **columns: str | list[str] | None,
) -> "Curve":
    """Read an occurrence curve: losses, with exceedance probabilities or return periods.

    Parameters
    ----------
    path
        A file or a frame. Of an Oasis table, only the rows of the occurrence curve
        (``EPType`` 1) are read, unless `where` chooses others.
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
    from ...homer_li import Curve

    table = tabulate(load(path, sheet, encoding), roles_named(_COLUMNS, columns), decimal)
    # In "Return period, OEP, AEP" the curve's name stands over its losses.
    is_over = matching(table.names, RETURN_PERIOD) and not matching(table.names, *_COLUMNS["loss"])
    patterns = _COLUMNS | {"loss": (r"(gross|net)?(oep|occurrence)(gross|net)?",)}
    table = with_roles(table, patterns if is_over else _COLUMNS, columns)
    for name in matching(table.names, r".*(aep|agg).*"):
        hint = f"{name!r} belongs to an aggregate curve; to read it even so, pass loss={name!r}"
        needs(table, "read_oep", "loss", hint=hint)
    if sum(is_number(_bare(name)) for name in table.names) > 2:
        hint = "if its return periods run across the top, turn the table so that they run down"
        needs(table, "read_oep", "loss", hint=hint)
    if "probability" not in table.roles:
        hint = "name it with return_period=, or the chance of exceeding with probability="
        needs(table, "read_oep", "return_period", hint=hint)
    needs(table, "read_oep", "loss")
    table = require_one_view(_occurrence_rows(select(data_rows(table, "loss"), where)), SAMPLE)

    table, chances = _chances(table)
    losses, role = table.numbers(table.roles["loss"]), "return_period"
    if (np.bincount(keys := keys_of(chances))[keys] > 1).mean() > 0.5:  # not just a rounded tail
        what = f"return period {{{role}}}" if role in table.roles else "probability {probability}"
        require_one_table(table, keys, what, table.spare)
    order = np.lexsort((losses, -chances))
    losses, chances, rows = losses[order], chances[order], table.cells.index[order]
    # Far in the tail, rounding can make two probabilities equal. Two return periods never are.
    tied = (np.diff(chances) == 0) & (np.diff(losses) > 0) & (role in table.roles)
    for broken, rule in (
        (tied, "one return period has two losses"),
        (np.diff(losses) < 0, "the loss must not fall as it gets rarer"),
    ):
        if broken.any():
            at = broken.argmax()
            raise InputError(
                f"{table.name}, rows {rows[at]} and {rows[at + 1]} "
                f"({losses[at]:,.12g} and {losses[at + 1]:,.12g}): {rule}"
            )
    curve = Curve(losses, chances)
    warn(table.notes)
    return curve


def _occurrence_rows(table: Table) -> Table:
    for column in matching(table.spare, _KIND):
        codes, labels = table.labels(column)
        names = {"oep", "occurrence"} | ({"1"} if matching([column], "eptype") else set())
        oep = [label for label in labels if label.lower() in names]
        if oep:
            rows = np.isin(labels, oep)[codes]
            why = f", as {column!r} says they are not the occurrence curve; to confirm it, pass "
            return table.without(~rows, why + where(table, {column: oep[0]}))
        is_tail = all(re.search("(?i)tvar|tce", label) for label in labels)
        if "1" in names or is_tail or "aep" in map(str.lower, labels):
            advice = f"to read it even so, pass {where(table, {column: labels[0]})}"
            table.require(column, codes < 0, "must mark an occurrence curve", advice)
    if any(
        re.search("(?i)ep|occ|agg", f"{x} {table.where[x]}") for x in matching(table.where, _KIND)
    ):
        return table
    for place, words in [("heading", " ".join([table.title, *table.names])), ("name", table.name)]:
        words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W\d_]", " ", words).lower()
        if re.search(r"oep|\bocc", words):
            break
        if re.search(r"\b(aep|agg|aggregate)\b", words):
            return table.noting(f"its {place} suggests an aggregate curve (AEP), not an OEP")
    return table


def _chances(table: Table) -> tuple[Table, Floats]:
    found = table.roles
    if "probability" in found:
        table, given = shares(table, found["probability"])
        advice = "write a percentage with %, in the cell or in the header"
        table.require(found["probability"], given <= 1, "must be at most 1", advice)
        if "return_period" not in found:
            return table, given
    periods = _return_periods(table, found["return_period"])
    if "probability" not in found:
        return table, 1 / periods
    table.require(
        found["probability"],
        np.isclose(given, 1 / periods, rtol=0.1, atol=5.1e-4),  # it may be rounded to 0.1%
        f"must be one over {found['return_period']!r}",
        "pass probability=None or return_period=None to use only the other",
    )
    # One of the two was rounded from the other, and a whole return period is the original.
    return table, np.where(periods == np.floor(periods), 1 / periods, given)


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
