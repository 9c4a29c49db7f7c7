"""A triangle's labels: ages, origins, and the age of an origin at a valuation date."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from ._cells import is_number
from ._dates import period, periods
from ._headers import ORIGIN, Row, matching

_AGE = re.compile(
    r"(?:\d+\.? (?=\d+ ?m))?"  # Schedule P numbers its columns: "2 24 Months"
    r"(?:(dev(?:elopment)?[ _.]?(?:year|yr|period|lag|month|quarter)?|age|lag|at|year|yr|month"
    r"|quarter|paid|incurred|reported|dy|[dxyqm])[ _.]?)?"
    r"(\d{1,3}(?:\.\d+)?|\d(?:\.\d+)?e\+?0?[012])(?:st|nd|rd|th)?"
    r"[ _-]?\(?(m|mos?|mths?|months?|y|yrs?|years?|q|qtrs?|quarters?|report)?[.)]?"
)
# Schedule P numbers its rows too, as in "2. 1985", and a year may carry a footnote's mark.
_MARKS = re.compile(r"^\d\d?\. +| ?(\*+|\(\w\))$")


class Origin(NamedTuple):
    """`start` counts months from year 0, or is just a rank where origins are 1, 2, 3."""

    start: int
    label: int | str
    is_dated: bool


def ages(labels: Sequence[str]) -> list[float | None]:
    """Return ages in the file's own unit, or in months if it mixes "6 months" with "1 year"."""
    found = [_AGE.fullmatch(label.lower()) for label in labels]
    units = [{"y": 12, "q": 3, "m": 1}.get((f[3] or " ")[0]) if f else None for f in found]
    is_mixed = len(set(units) - {None}) > 1
    return [
        float(f[2]) * (unit or 1 if is_mixed else 1) if f else None
        for f, unit in zip(found, units, strict=True)
    ]


def month(day: date) -> int:
    return 12 * day.year + day.month - 1


def is_origin(label: str) -> bool:
    label = _bare(label)
    return bool(re.fullmatch(r"\d{1,3}", label) or period(label))


def _bare(label: str) -> str:
    if label.isdecimal():
        return label
    label = re.sub(r"(?i)^((accident|policy|origin) ?)?(year|ay)?[ _]?(?=\d)", "", label)
    label = _MARKS.sub("", label)
    split = re.fullmatch(r"(\d\d(\d\d))[-/](\d\d)?(\d\d)", label)
    # 2015/16 is a year. 2011-12 could be a month, so `origins` looks at its neighbours.
    is_year = split and int(split[4]) == int(split[2]) + 1 and (split[3] or int(split[4]) > 12)
    return split[1] if split and is_year else label


def origins(labels: Sequence[str], dayfirst: bool | None, name: str) -> list[Origin | None]:
    """Return each label as a year, a quarter, a month or a rank, and None if it is not one."""
    bare = [_bare(label) for label in labels]
    splits = list(map(re.compile(r"(\d\d(\d\d))[-/](\d\d)").fullmatch, bare))
    if all(int(split[3]) == int(split[2]) + 1 for split in splits if split):
        bare = [split[1] if split else label for split, label in zip(splits, bare, strict=True)]
    numbers = [int(label) if label.isdecimal() and len(label) < 4 else None for label in bare]
    if 2 * numbers.count(None) < len(bare):
        if not {0, 99} <= set(numbers) or 50 in numbers:
            return [None if n is None else Origin(n, n, False) for n in numbers]
        # 98, 99, 00 are years, and would sort wrongly as ranks.
        bare = ["" if n is None else str(2000 + n - 100 * (n > 59)) for n in numbers]

    found = periods(bare, dayfirst, name)
    months = sorted({month(span.end) for span in found if span})
    step = min((b - a for a, b in pairwise(months)), default=12)
    result: list[Origin | None] = []
    for span in found:
        if span is None:
            result.append(None)
            continue
        # A date names the period that starts on it or, at a month's end, the one that ends on it.
        length = span.months or (step if span.end.day > 27 else 1)
        start, size = month(span.end) - length + 1, span.months or step
        year, first = divmod(start, 12)
        label = f"{year}Q{first // 3 + 1}" if size == 3 else f"{year}-{first + 1:02}"
        result.append(Origin(start, year if size % 12 == 0 else label, True))
    return result


def is_development(row: Row, first_age: float = 36) -> bool:
    """Say whether a row is a wide triangle's header: evenly spaced ages or dates, and words."""
    found = ages(row)
    numbers = sorted(value for value in found if value is not None)
    if numbers and numbers[0] <= first_age:
        has_amount = any(is_number(cell) for cell, x in zip(row, found, strict=True) if x is None)
        # Under "Accident year" the ages may be spaced in any way.
        is_headed = len(numbers) == len(row) - 1 and bool(matching(row, ORIGIN))
        if not has_amount and (is_headed or _usual_share(numbers, len(row)) > 0.5):
            return True
    for dayfirst in (False, True):
        spans = [period(cell, dayfirst) for cell in row]
        has_amount = any(is_number(cell) for cell, x in zip(row, spans, strict=True) if not x)
        months = sorted(month(span.end) for span in spans if span)
        if not has_amount and _usual_share(months, len(row)) >= 0.5:
            return True
    return False


def _usual_share(values: Sequence[float], width: int) -> float:
    """Return the share of the gaps that equal the commonest, if that is at most a year."""
    gaps = [b - a for a, b in pairwise(values)]
    counts = Counter(gap for gap in gaps if 0 < gap <= 12)
    return max(counts.values()) / len(gaps) if counts and width <= 2 * len(values) + 6 else 0
