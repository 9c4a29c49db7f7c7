"""Reading a year event loss table."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._validate import simulation_size
from .._cells import Source, load
from .._table.columns import needs, with_roles
from .._table.dates import period
from .._table.header import roles_named, tabulate
from .._table.names import EVENT, LOSS, SIMULATED_YEAR, key, matching
from .._table.rows import data_rows, select
from .._table.table import Table
from .._words import warn
from .catastrophe import QUANTILE, SAMPLE, chosen_samples, event_ids, require_one_view
from .repeats import all_kept, keys_of, require_one_table, tellers

if TYPE_CHECKING:
    from ...homer_li import YELT

_COLUMNS = {"year": (SIMULATED_YEAR, "iteration|sim"), "event": (EVENT,), "loss": (LOSS, "mean")}
_PROBABILITY = r"(period|year|trial)?prob(ability)?"
_PERIOD = r"period(id|no)?"
# An event can strike twice in a year, so when it struck does not mark a separate table.
_WHEN = (
    r".*(day|date|week|month|hour|minute).*|doy|id|no|year"
    r"|(?!.*(horizon|scenario|view|cover|layer|model))"
    r".*(time|seq|occ(?!up)|order|index|strike|row).*"
)
_CODE = rf"(?!{SAMPLE})(.*(id|code)|(sample|layer|model|run|view|peril|region|lob).*)"
_BLOCK = 10_000


def read_yelt(
    path: Source,
    years: int,
    *,
    sample: str | int | None = None,
    samples: int | None = None,
    equal_years: bool = False,
    where: Mapping[str, Any] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    **columns: str | list[str] | None,
) -> "YELT":
    """Read a year event loss table with Homer and Li's, Verisk's or Oasis's headers.

    Parameters
    ----------
    path
        A file or a frame, with a year and a loss in each row.
    years
        How many years were simulated. A year with no loss has no row, so the file cannot tell.
    sample
        For an Oasis table: "mean", the number of one sample, or "pooled", which lays the
        samples end to end and so gives `years` years for each.
    samples
        How many samples were run, if they are pooled. By default, the file's highest id.
    equal_years
        Confirms that a column of probabilities does not weight the years.
    where, sheet, decimal, encoding
        As for `read_claims`.
    **columns
        The header for ``year``, ``event`` or ``loss``, where it is unusual or there are two.

    Examples
    --------
    >>> table = pd.DataFrame({"YearID": [1, 3, 3, 4], "GroundUpLoss": [100, 500, 300, 100]})
    >>> read_yelt(table, years=4).aal()
    250.0
    """
    from ...homer_li import YELT

    years = simulation_size("years", years)
    table = tabulate(load(path, sheet, encoding), roles_named(_COLUMNS, columns), decimal)
    # Beside a Period, Oasis's Year is a date within that period.
    is_oasis = matching(table.names, rf"{SAMPLE}|periodweight|summaryid")
    patterns = _COLUMNS | {"year": (_PERIOD, SIMULATED_YEAR)} if is_oasis else _COLUMNS
    table = with_roles(table, patterns, columns)
    needs(table, "read_yelt", "year", "loss")
    whole = data_rows(table, "loss")
    table = require_one_view(select(whole, where), QUANTILE)
    table = _equally_weighted(table, years)
    for column in [] if equal_years else matching(table.spare, _PROBABILITY):
        if table.cells[column].nunique() > 1:
            table = table.noting(
                f"{column!r} varies, but every year was taken as equally likely; if that is "
                f"right, pass equal_years=True, and if not, use read_elt with rate={column!r} and "
                "event=None for the AAL"
            )
    table, pooled, size = chosen_samples(table, whole, sample, samples)

    table, year = _year_numbers(table, years)
    if pooled is not None:
        years, year = simulation_size("years × samples", years * size), year + (pooled - 1) * years
    yelt = YELT(year, table.numbers(table.roles["loss"]), years, event_ids(table))
    warn(_with_repeats(table, yelt.year, yelt.event).notes)
    return yelt


def _equally_weighted(table: Table, years: int) -> Table:
    for column in matching(table.names, r"(period|year|trial)?weight"):
        weights = table.numbers(column, percent=True)
        advice = "unequal weights cannot be read as a YELT, whose years are equally likely"
        if key(column) != "weight":
            advice += f". For the AAL, use read_elt with rate={column!r} and event=None"
        is_equal = np.isclose(weights, weights[0], rtol=1e-3, atol=0)
        table.require(column, is_equal, "must be the same in every row", advice)
        # Oasis prints six places, which say little of a weight as small as a millionth.
        slack = 5.1e-7 if weights[0] == round(weights[0], 6) else min(5.1e-7, 0.01 / years)
        if abs(weights[0] - 1 / years) > slack:
            advice = f"pass years={1 / weights[0]:.0f}" if 0 < weights[0] <= 1 else ""
            if key(column) != "weight":
                table.require(column, weights < 0, f"must be 1 / years, or {1 / years:.6g}", advice)
            elif 0 < weights[0] < 1:
                table = table.noting(f"{column!r} is not 1 / years; if it is a year's, {advice}")
    return table


def _year_numbers(table: Table, years: int) -> tuple[Table, NDArray[Any]]:
    column = table.roles["year"]
    year = table.cells[column].to_numpy()
    if year.dtype != np.int64:
        year = table.numbers(column)
        table.require(column, year == np.floor(year), "must be a whole number")
    first, last = int(year.min()), int(year.max())
    is_calendar = max(years, 1500) < first < 3000 and last - first < years
    if is_calendar or (first == 0 and last < years):
        table = table.noting(f"the years were renumbered so that {first} is year 1")
        year, last = year - (first - 1), last - (first - 1)
    elif first < 1 or last > years:
        rule = f"must be from 1 to {years:,}"
        table.require(column, (year >= 1) & (year <= years), rule, "check years=")
    # So many years with a loss would hardly all fall short of the end by chance.
    if last < 0.99 * years and (last / years) ** len(pd.unique(year)) < 1e-9:
        table = table.noting(f"no loss after year {last:,} of {years:,}; check years=")
    return table, year.astype(np.int64, copy=False)


def _with_repeats(table: Table, year: NDArray[np.int64], event: NDArray[Any] | None) -> Table:
    """Refuse stacked tables. An event may strike twice in a year, as a doubled row seems to."""
    labels = [
        name
        for name in table.spare
        if not matching([name], _WHEN)
        and not any(len(x) > 4 and period(x) for x in table.sample(name)[:1])
    ]
    if event is None:
        labels = [x for x in labels if table.cells[x].dtype.kind == "O" or matching([x], _CODE)]
        return all_kept(table, tellers(table, keys_of(year), labels)) if labels else table
    if not _has_repeats(year, event):
        return table
    keys = keys_of(year, event)
    require_one_table(table, keys, "event {event} of year {year}", labels)
    return table.noting(
        f"an event is repeated within a year ({len(keys) - keys.max() - 1:,} such in all), and "
        "each row was kept as a strike of its own",
        keys == keys[pd.Index(keys).duplicated().argmax()],
    )


def _has_repeats(year: NDArray[np.int64], event: NDArray[Any]) -> bool:
    if event.dtype.kind != "i" or event.min() < 0 or int(event.max()) * int(year.max()) > 2**61:
        event = pd.factorize(event)[0]
    # Most files are in order of year. They are searched some years at a time, in little memory.
    is_ordered = (year[1:] >= year[:-1]).all()
    cuts: Any = np.searchsorted(year, year[_BLOCK::_BLOCK]) if is_ordered else []
    span = int(event.max()) + 1
    blocks = zip(np.split(year, cuts), np.split(event, cuts), strict=True)
    ordered = (np.sort(years * span + events) for years, events in blocks)
    return any((keys[1:] == keys[:-1]).any() for keys in ordered)
