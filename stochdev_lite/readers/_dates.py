"""Dates and periods in their usual spellings."""

import calendar
import re
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from .._validate import InputError

_MONTHS = "january february march april may june july august september october november december"
_WORDS = r"as (of|at)|valued|valuation|year[- ]?end(ed|ing)?|year|ye|cy|fy|ay|uwy|uy|py|at|x"


class Period(NamedTuple):
    """A year, a quarter, a month (12, 3 or 1 months) or a single day (0), by its last day."""

    end: date
    months: int


def period(label: str, dayfirst: bool = False) -> Period | None:
    """Return the period that a label spells, or None. 31/12/2019 is read whatever `dayfirst` is."""
    label = re.sub(rf"^(?:{_WORDS})[ _]*(?=\d|[a-z]{{3}})", "", label.lower())
    label = re.sub(r"[ t]\d\d?:\d\d.*$|(?<=\d)(st|nd|rd|th)\b|\.0$", "", label)
    parts = re.findall(r"\d+|[^\W\d]+", label)
    if not 0 < len(parts) < 4 or re.search(r"[^\w ,./'-]|^-", label):
        return None
    try:
        return _from_parts(parts, dayfirst)
    except (ValueError, OverflowError):
        return None


def _from_parts(parts: list[str], dayfirst: bool) -> Period | None:
    words = [part for part in parts if not part.isdecimal()]
    digits = [part for part in parts if part.isdecimal()]
    if words == ["q"] and len(digits) == 2:
        quarter, year = sorted(digits, key=len)
        return _ending(year, 3 * int(quarter), 3)
    if words:
        named = [name.startswith(words[0]) and len(words[0]) > 2 for name in _MONTHS.split()]
        if len(words) > 1 or not digits:
            return None
        month = named.index(True) + 1
        if len(digits) == 1:
            return _ending(digits[0], month, 1)
        day, year = digits[::-1] if len(digits[0]) == 4 else digits
        return Period(date(_year(year), month, int(day)), 0)
    if len(digits) == 1:
        only = digits[0]
        if len(only) == 5 and 25_000 < int(only) < 60_000:  # a spreadsheet's count of days
            return Period(date(1899, 12, 30) + timedelta(int(only)), 0)
        if len(only) not in (4, 6, 8):
            return None
        digits = [part for part in (only[:4], only[4:6], only[6:]) if part]
    if len(digits) == 1:
        return _ending(digits[0], 12, 12)
    if len(digits) == 2:
        short, year = sorted(digits, key=len)
        return _ending(year, int(short), 1) if len(year) == 4 else None
    if len(digits[0]) == 4:
        return Period(date(_year(digits[0]), int(digits[1]), int(digits[2])), 0)
    a, b = int(digits[0]), int(digits[1])
    days, month = (a, b) if a > 12 or (dayfirst and b <= 12) else (b, a)
    return Period(date(_year(digits[2]), month, days), 0)


def _year(digits: str) -> int:
    year = int(digits)
    if len(digits) == 2:
        year += 1900 if year >= 60 else 2000
    if not 1900 <= year <= 2200:
        raise ValueError(year)
    return year


def _ending(digits: str, month: int, months: int) -> Period:
    year = _year(digits)
    return Period(date(year, month, calendar.monthrange(year, month)[1]), months)


def periods(labels: Sequence[str], dayfirst: bool | None, name: str) -> list[Period | None]:
    """Read labels in one order of day and month: the caller's, or the only one that fits."""
    readings = {order: [period(label, order) for label in labels] for order in (False, True)}
    unsure = [label for label, a, b in zip(labels, *readings.values(), strict=True) if a != b]
    if unsure and dayfirst is None:
        fields = [re.match(r"\D*(\d\d?)[-./](\d\d?)[-./]\d", label) for label in labels]
        orders = {int(f[1]) > 12 for f in fields if f and max(int(f[1]), int(f[2])) > 12}
        if len(orders) != 1:
            raise InputError(
                f"{name}: the date {unsure[0]!r} could have its day or its month first; "
                "pass dayfirst=True or dayfirst=False"
            )
        dayfirst = orders.pop()
    return readings[bool(dayfirst)]
