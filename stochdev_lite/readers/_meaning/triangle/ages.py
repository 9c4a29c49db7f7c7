"""When each origin starts, and each amount's age, from labels or from the spacing of dates."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._validate import Floats, InputError
from ..._table.dates import Period, day_order, month, period, periods, range_ends, split_year
from ..._table.table import Table
from ..._words import text
from ..repeats import require_payments, where
from .labels import ages, bare, whole_years
from .layouts import is_long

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
    """Return each row's origin, age and amount, and the table without those from before a start."""
    rows, written = table.labels(table.roles["origin"])
    places, across = table.labels(table.roles["age"])
    down, amounts = whole_years([*map(bare, written)]), _amounts(table)
    if dayfirst is None:
        table, dayfirst = _day_order(table, down, across)
    if not (filled := np.abs(amounts) > 0).any():
        raise InputError(f"{table.name} has no amount that is not zero or blank")
    given, dates = _ages_or_dates(table, across, places, dayfirst)
    ranks, spans = _origins(table, down, rows, dayfirst, bool(dates))
    if dates and not spans:
        raise InputError(f"{table.name} is by date, so its origins must be years or dates")

    if not step and (_are_any_days(spans) or _are_any_days(dates)):
        if not incremental:
            raise InputError(
                f"{table.name} has dates on any day, as a list of payments does; to add them up, "
                "pass incremental=True, period='year'"
            )
        note = "payments were added up by year; pass period='year' or period='quarter'"
        table, step = table.noting(note), 12
    if step and is_long(table):
        require_payments(table)
    starts, names = _starts(spans, step, year_start) if spans else (np.array(ranks), ranks)
    start, age = starts[rows], given[places]
    if dates and step:
        first = (year_start or 1) - 1
        age = np.ceil((age - first) / step) * step + first - start
    elif dates:
        spacing = _spacing(table, across, given, places)
        age = _closing(age - start, filled, spacing, spans, dates)
        if all(label.isdecimal() and len(label) <= 4 for label in down):
            table, shift = _year_shift(table, written[0], age[filled].min(), spacing, year_start)
            age = age - shift
    begun = (age > 0) | (not dates)
    rule = "is dated before its origin, so it must be blank or zero"
    table.require(table.roles["amount"], begun | ~filled, rule)
    labels = dict(zip(starts.tolist(), names, strict=True))
    columns = start[begun], age[begun], amounts[begun]
    return table.keep(begun), Entries(*columns, labels, bool(spans), bool(dates), step)


def _ages_or_dates(
    table: Table, labels: list[str], places: NDArray[np.intp], dayfirst: bool | None
) -> tuple[Floats, list[Period]]:
    """Return each label's age or else, with the dates, the months from year 0 to its end."""
    given, dates = np.array(ages(labels), dtype=float), []
    # 18-19, 19-20 are years. As ranges of ages they would start from 0-1 or 1-2.
    if np.isnan(given).mean() > 0.5 or all(map(split_year, labels)):
        dates = periods(whole_years(labels) if len(labels) > 1 else labels, dayfirst, table.name)
        given = np.array([x and month(x.end) + 1 for x in dates], dtype=float)
    table.require(table.roles["age"], ~np.isnan(given)[places], "must be an age or a date")
    return given, [*filter(None, dates)]


def _spacing(table: Table, labels: list[str], months: Floats, places: NDArray[np.intp]) -> int:
    """Return the months between valuations, at most 12, refusing a last one that comes early."""
    column, gaps = table.roles["age"], np.diff(np.unique(months))
    if len(gaps) > 1 and gaps[-1] < gaps[:-1].min():
        earlier = months < months.max()
        keep = where(table, {column: np.array(labels)[earlier].tolist()})
        advice = "the last diagonal is a part year, so leave it out"
        advice += f" with {keep}" * is_long(table)
        table.require(column, earlier[places], "must keep the spacing of the earlier dates", advice)
    return int(gaps.min(initial=12))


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
    table: Table, labels: list[str], rows: NDArray[np.intp], dayfirst: bool | None, by_date: bool
) -> tuple[list[int | str], list[Period]]:
    """Return the origins as ranks, or else as periods."""
    numbers = [int(label) if label.isdecimal() and len(label) < 4 else None for label in labels]
    is_ranked = 2 * numbers.count(None) < len(labels)
    # 98, 99, 00 are years, and would sort wrongly as ranks. So is FY21 against dates.
    is_short = by_date and all(len(label) == 2 for label in labels)
    if is_ranked and (is_short or ({0, 99} <= set(numbers) and 50 not in numbers)):
        labels, is_ranked = [f"FY{n:02}" if n is not None else "" for n in numbers], False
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
    is_month = all(x.months == 1 for x in [*dates, *spans * (spacing == 12)])
    if youngest == 1 and (is_first or is_month):
        return age + spacing - 1
    # Otherwise 1 January or 1 July stands for the day before.
    return age - (is_first and (spacing == 1 or (age % 3 == 1).all()))


def _year_shift(
    table: Table, label: str, youngest: float, spacing: int, start: int | None
) -> tuple[Table, int]:
    """Return the months from January of an origin's year to its start. `label` is one origin."""
    is_split = bool(split_year(bare(label)))
    if start is not None:  # a fiscal year may be named for the year in which it ends
        return table, start - 1 - 12 * (youngest < start and not is_split)
    shift, words = int(youngest - spacing), f"{table.roles['origin']} {table.header[0]} {label}"
    if not is_split and not re.search(r"(?i)\bfy|fiscal", words):
        if spacing < 12 or shift % 12 == 0:
            return table, 0
        shift = 0
    elif shift == 0:
        return table, 0
    shift = shift % 12 if shift > 0 else 0 if is_split else shift
    note = f"each origin year was taken to start in month {shift % 12 + 1}"
    return table.noting(f"{note}; pass year_start={shift % 12 + 1} or another month"), shift
