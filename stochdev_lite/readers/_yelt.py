"""Reading a year event loss table."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._validate import Floats, InputError, count
from ._catastrophe import event_ids, require_one_table
from ._cells import report
from ._headers import EVENT, LOSS, SIMULATED_YEAR, key, matching, roles_named
from ._open import Source, open_table
from ._rows import data_rows
from ._table import Table

if TYPE_CHECKING:
    from ..homer_li import YELT

_COLUMNS = {"year": SIMULATED_YEAR, "event": EVENT, "loss": LOSS}
_SAMPLE = r"sampleid|sidx"
_OASIS_MEAN = -1
_BLOCK = 10_000


def read_yelt(
    path: Source,
    years: int,
    *,
    sample: str | int | None = None,
    where: Mapping[str, Any] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    **columns: str | None,
) -> "YELT":
    """Read a year event loss table with Homer and Li's, Verisk's or Oasis's headers.

    Parameters
    ----------
    path
        A CSV, TSV or xlsx file, or a DataFrame, with a year and a loss in each row.
    years
        How many years were simulated. A year with no loss has no row, so the file cannot tell.
    sample
        For an Oasis table: "mean", the number of one sample, or "pooled", which lays the
        samples end to end and so gives `years` years for each.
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
    from ..homer_li import YELT

    years = count("years", years)
    table = open_table(path, roles_named(_COLUMNS, columns), sheet, decimal, encoding)
    # Beside a Period, Oasis's Year is a date within that period.
    periods = r"period(id|no)?"
    is_oasis = matching(table.names, periods) and matching(table.names, rf"{_SAMPLE}|periodweight")
    found = table.find(_COLUMNS | {"year": periods} if is_oasis else _COLUMNS, columns)
    table.needs(found, "read_yelt", "year", "loss")
    table = data_rows(table, found["loss"], where)
    require_one_table(table)
    _require_equal_weights(table, years)
    table, blocks = _samples(table, sample)

    year = _year_numbers(table, found["year"], years)
    if blocks is not None:
        year, years = year + (blocks - 1) * years, int(blocks.max()) * years
    event = event_ids(table, found["event"]) if "event" in found else None
    yelt = YELT(year, table.numbers(found["loss"]), years, event)
    if event is not None:
        _report_repeats(table, yelt.year, event)
    return yelt


def _require_equal_weights(table: Table, years: int) -> None:
    for column in matching(table.names, r"(period|year)?weight"):
        weights = table.numbers(column, percent=True)
        if key(column) == "weight":
            table.require(column, weights == weights[0], "must be the same in every row")
        else:  # Oasis prints six places
            rule = f"must be 1 / years, which is {1 / years:.6g}"
            advice = "check years=, as every year must be equally likely"
            table.require(column, np.abs(weights - 1 / years) <= 5.1e-7, rule, advice)


def _samples(table: Table, sample: str | int | None) -> tuple[Table, Floats | None]:
    """Return the rows of the chosen sample, and each row's sample if they are pooled."""
    column = next(iter(matching(table.names, _SAMPLE)), None)
    if column is None:
        if sample is not None:
            raise InputError(f"{table.name} has no SampleId column, so leave out sample=")
        return table, None
    ids = table.parse(column)
    table.require(column, np.isfinite(ids) & (ids == np.floor(ids)), "must be a whole number")
    if sample is None:
        if (ids != ids[0]).any():
            raise InputError(
                f"{table.name} holds several values of {column!r}, which must not be summed; "
                "pass sample='mean', sample='pooled' or the number of one sample"
            )
        table.require(column, ids >= _OASIS_MEAN, "marks a statistic that is not a loss")
        return table, None
    if sample in ("pooled", "mean"):
        rows = ids > 0 if sample == "pooled" else ids == _OASIS_MEAN
    elif isinstance(sample, str):
        raise InputError(f"sample must be 'mean', 'pooled' or a number, got {sample!r}")
    else:
        rows = ids == count("sample", sample)
    if not rows.any():
        raise InputError(f"{table.name} has no row for sample={sample!r}")
    return table.keep(rows), ids[rows] if sample == "pooled" else None


def _year_numbers(table: Table, column: str, years: int) -> NDArray[Any]:
    year = table.cells[column].to_numpy()
    if year.dtype != np.int64:
        year = table.numbers(column)
        table.require(column, year == np.floor(year), "must be a whole number")
    first, last = int(year.min()), int(year.max())
    is_calendar = max(years, 1500) < first < 3000 and last - first < years
    if is_calendar or (first == 0 and last < years):
        report(f"{table.name}: the years were renumbered so that {first} is year 1")
        year, last = year - (first - 1), last - (first - 1)
    elif first < 1 or last > years:
        rule = f"must be from 1 to {years:,}"
        table.require(column, (year >= 1) & (year <= years), rule, "check years=")
    # So many years with a loss would hardly all fall short of the end by chance.
    if last < 0.99 * years and (last / years) ** len(pd.unique(year)) < 1e-9:
        report(f"{table.name} has no loss after year {last:,} of {years:,}; check years=")
    return year.astype(np.int64, copy=False)


def _report_repeats(table: Table, year: NDArray[np.int64], event: NDArray[Any]) -> None:
    """An event may strike twice in a year, but a doubled or a split row looks the same."""
    if event.dtype.kind != "i" or event.min() < 0 or int(event.max()) * int(year.max()) > 2**61:
        event = pd.factorize(event)[0]
    # Most files are in order of year. They are searched some years at a time, in little memory.
    is_ordered = (year[1:] >= year[:-1]).all()
    cuts: Any = np.searchsorted(year, year[_BLOCK::_BLOCK]) if is_ordered else []
    span, repeats = int(event.max()) + 1, []
    for years, events in zip(np.split(year, cuts), np.split(event, cuts), strict=True):
        keys = years * span + events
        keys.sort(kind="stable" if is_ordered else None)  # quick on what is nearly sorted
        repeats.append(keys[1:][keys[1:] == keys[:-1]])
    again = np.concatenate(repeats)
    if again.size:
        table.report(
            (year == again[0] // span) & (event == again[0] % span),
            f"an event is repeated within a year ({again.size:,} such in all), and each row was "
            "kept as a strike of its own; if the rows are parts of one loss, sum them first",
        )
