"""When each origin starts, and each amount's age, from labels or from the spacing of dates."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._validate import Floats, InputError
from ..._table.dates import Period, day_order, month, period, periods, range_ends, split_year
from ..._table.table import Table
from ..._words import text
from .labels import ages, bare, whole_years

PERIODS = {"year": 12, "half": 6, "quarter": 3, "month": 1}
Months = NDArray[np.int64]
_NOT_YET = re.compile(r"x+|n/?a|#n/a|nan|null|none|", re.IGNORECASE)


class Entries(NamedTuple):
    """A table's rows. `start` counts months from year 0, or is a rank if origins are 1, 2, 3."""

    start: Months
    age: Floats
    amount: Floats
    names: dict[int, int | str]  # each start's label
    is_dated: bool
    by_date: bool  # whether the ages were worked out from dates
    step: int | None  # the months by which payments are added up


def in_time(
    table: Table, incremental: bool, step: int | None, year_start: int | None, dayfirst: bool | None
) -> tuple[Table, Entries]:
    origin, column = table.roles["origin"], table.roles["age"]
    (rows, written), (places, across) = table.labels(origin), table.labels(column)
    down, amounts = whole_years([*map(bare, written)]), _amounts(table)
    filled, given = np.abs(amounts) > 0, np.array(ages(across), dtype=float)
    by_date = bool(np.isnan(given).mean() > 0.5) or (
        len(across) > 2
        and all(map(split_year, across))
        and all(map(split_year, map(bare, written)))
    )
    if dayfirst is None:
        table, dayfirst = _day_order(table, down, across)
    ranks, spans = _origins(table, down, rows, dayfirst)
    if not filled.any():
        raise InputError(f"{table.name} has no amount that is not zero or blank")
    dates: list[Period] = []
    if by_date:
        found = periods(whole_years(across) if len(across) > 1 else across, dayfirst, table.name)
        given, dates = (
            np.array([x and month(x.end) + 1 for x in found], float),
            [*filter(None, found)],
        )
    table.require(column, ~np.isnan(given)[places], "must be an age or a valuation date")
    if by_date and not spans:
        raise InputError(
            f"{table.name} is by valuation date, so its origins must be years or dates"
        )

    if not step and (_are_any_days(spans) or _are_any_days(dates)):
        if not incremental:
            raise InputError(
                f"{table.name} has dates on any day, as a list of payments does; to add them up, "
                "pass incremental=True, period='year'"
            )
        note = "payments were added up by year; pass period='year' or period='quarter'"
        table, step = table.noting(note), 12
    starts, names = _starts(spans, step, year_start) if spans else (np.array(ranks), ranks)
    start, age = starts[rows], given[places]
    if by_date and step:
        first = (year_start or 1) - 1
        age = np.ceil((age - first) / step) * step + first - start
    elif by_date:
        gaps = np.diff(np.unique(given))
        if len(gaps) > 1 and gaps[-1] < gaps[:-1].min():
            rule = "must keep the spacing of the earlier valuation dates"
            advice = "the last diagonal is a part year, so leave that date out"
            table.require(column, (given < given.max())[places], rule, advice)
        is_split = any(split_year(bare(label)) for label in written) and "".join(down).isdecimal()
        is_fiscal = bool(re.search(r"(?i)\bfy|fiscal", f"{origin} {table.header[0]} {written[0]}"))
        spacing = int(gaps.min(initial=12))
        age = _closing(age - start, filled, spacing, spans, dates)
        if all(span.months == 12 for span in spans) and "".join(down).isdecimal():
            table, shift = _year_shift(
                table, age[filled].min(), spacing, year_start, is_split, is_fiscal
            )
            age = age - shift
    if by_date:  # such a table has cells from before a year began
        rule = "is dated before its origin, so it must be blank or zero"
        table.require(table.roles["amount"], (age > 0) | ~filled, rule)
        table, start, amounts, age = (
            table.keep(age > 0),
            start[age > 0],
            amounts[age > 0],
            age[age > 0],
        )
    labels = dict(zip(starts.tolist(), names, strict=True))
    return table, Entries(start, age, amounts, labels, bool(spans), by_date, step)


def _amounts(table: Table) -> Floats:
    amounts = table.parse(column := table.roles["amount"])
    is_fine = np.isfinite(amounts)
    is_fine[~is_fine] = [bool(_NOT_YET.fullmatch(text(x))) for x in table.cells[column][~is_fine]]
    table.require(column, is_fine, "must be a number, or blank where not yet known")
    return amounts


def _day_order(table: Table, down: list[str], across: list[str]) -> tuple[Table, bool | None]:
    """Settle 7/1/2019 by another date, or else by which reading starts every origin on a 1st."""
    if (order := day_order([*down, *across])) is not None:
        return table, order
    firsts = [range_ends(label)[0] for label in down]
    fits = [x for x in (False, True) if {(s := period(y, x)) and s.end.day for y in firsts} == {1}]
    if len(fits) != 1:
        return table, None
    note = f"{firsts[-1]!r} was read as the first of a month; pass dayfirst={fits[0]} to confirm it"
    return table.noting(note), fits[0]


def _origins(
    table: Table, labels: list[str], rows: NDArray[np.intp], dayfirst: bool | None
) -> tuple[list[int | str], list[Period]]:
    """Return the origins as ranks, or else as periods."""
    numbers = [int(label) if label.isdecimal() and len(label) < 4 else None for label in labels]
    is_ranked = 2 * numbers.count(None) < len(labels)
    # 98, 99, 00 are years, and would sort wrongly as ranks.
    if is_ranked and {0, 99} <= set(numbers) and 50 not in numbers:
        labels, is_ranked = (
            ["" if n is None else str(2000 + n - 100 * (n > 59)) for n in numbers],
            False,
        )
    spans = [] if is_ranked else periods(labels, dayfirst, table.name)
    is_read = np.array([x is not None for x in spans or numbers])
    table.require(
        table.roles["origin"], is_read[rows], "must be a year, a quarter, a month or a date"
    )
    return [n for n in numbers if n is not None], [*filter(None, spans)]


def _are_any_days(dates: list[Period]) -> bool:
    days = {span.end.day for span in dates if not span.months and 1 < span.end.day < 28}
    return len(days) > 1 and len(dates) > len({span.end.year for span in dates})


def _starts(
    spans: list[Period], step: int | None, year_start: int | None
) -> tuple[Months, list[int | str]]:
    """Return the month in which each origin starts, and its label."""
    ends = np.array([month(span.end) for span in spans])
    spacing = int(np.diff(np.unique(ends)).min()) if np.ptp(ends) else 12
    starts, names, first = [], [], (year_start or 1) - 1
    for end, span in zip(ends.tolist(), spans, strict=True):
        # A date names the period that starts on it or, at a month's end, the one that ends on it.
        start = end + 1 - (span.months or (spacing if span.end.day > 27 else 1))
        size = span.months or spacing
        if step and span.months < step:
            start, size = (end - first) // step * step + first, step
        elif step and span.months == 12 and start % 12 == 0:
            start += first
        year, at = divmod(start, 12)
        label: int | str = f"{year}Q{at // 3 + 1}" if size == 3 else f"{year}-{at + 1:02}"
        if 6 in (span.months, step) and size == 6 and at % 6 == 0:
            label = f"{year}H{at // 6 + 1}"
        starts.append(start)
        names.append(year if size % 12 == 0 else label)
    return np.array(starts), names


def _closing(
    age: Floats, filled: NDArray[np.bool_], spacing: int, spans: list[Period], dates: list[Period]
) -> Floats:
    """Return ages at the close of the period that each valuation names."""
    is_first, youngest = all(x.end.day == 1 for x in dates), age[filled].min()
    # An amount on its origin's own first day, or month, is that of the period which starts then.
    if youngest == 1 and (is_first or all(x.months == 1 for x in [*spans, *dates])):
        return age + spacing - 1
    # Otherwise 1 January or 1 July stands for the day before.
    return age - (is_first and (spacing == 1 or (age % 3 == 1).all()))


def _year_shift(
    table: Table, youngest: float, spacing: int, start: int | None, is_split: bool, is_fiscal: bool
) -> tuple[Table, int]:
    """Return the months from January of an origin's year to its start."""
    if start is not None:  # a fiscal year may be named for the year in which it ends
        return table, start - 1 - 12 * (youngest < start and not is_split)
    if youngest == spacing or not (is_split or is_fiscal):
        return table, 0
    shift = int(youngest - spacing)
    shift = 0 if shift < 0 and is_split else shift % 12 if shift > 0 else shift
    note = f"each origin year was taken to start in month {shift % 12 + 1}"
    return table.noting(f"{note}; pass year_start={shift % 12 + 1} or another month"), shift
