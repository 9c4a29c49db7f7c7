"""Dates and periods in their usual spellings."""

import calendar
import re
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from ..._validate import InputError

# In English, German, French and Spanish. Any start of three letters or more names the month.
_MONTHS = (
    "january januar janvier enero, february février febrero, march märz mrz mars marzo, "
    "april avril abril, mayo mai, june junio juin, july julio juillet, august août agosto, "
    "september septembre septiembre, october oktober octobre octubre, "
    "november novembre noviembre, december dezember décembre diciembre"
)
_WORDS = r"as (of|at)|valued|valuation|year[- ]?end(ed|ing)?|year|ye|cy|fy|ay|uwy|uy|py|at|x"
_PARTS = {"h": 6, "hy": 6, "s": 6, "q": 3, "t": 3, "qtr": 3, "quarter": 3, "m": 1}
_TIME = r"[ t:]\d\d?:\d\d.*$|(?<=\d)(st|nd|rd|th)\b|\.0$"
_TO = r" (?:-|to|thru|through) |(?<=\d)-(?=\d+[./]|[a-z])|(?<=-\d\d)/(?=\d{4}-)"


class Period(NamedTuple):
    """A span of so many months, or a single day (0 months), by its last day."""

    end: date
    months: int


def month(day: date) -> int:
    return 12 * day.year + day.month - 1


def split_year(label: str) -> str:
    """Return the first year of 2018/19, 2018-2019 or 18-19, and "" for any other label."""
    years = re.fullmatch(r"((?:19|20)?\d\d) ?[-/] ?((?:19|20)?\d\d)", label)
    if not years or (int(years[2]) - int(years[1])) % 100 != 1 or len(years[2]) > len(years[1]):
        return ""
    return str(_year(years[1]))


def range_ends(label: str) -> list[str]:
    """Return both dates of "7/1/2018 - 6/30/2019" or "7/1/18-19", and any other label alone."""
    if short := re.fullmatch(r"(\d+/\d+/)(\d+) ?- ?(\d+)", label):
        return [short[1] + short[2], short[1] + short[3]]
    if months := re.fullmatch(r"([^\W\d]{3,}) ?- ?([^\W\d]{3,})[ -](\d+)", label.lower()):
        return [f"{name} {months[3]}" for name in months.groups()[:2]]  # Jul-Sep 2022
    return re.split(_TO, label.lower())


def period(label: str, dayfirst: bool = False) -> Period | None:
    """Return the period that a label spells, or None. 31/12/2019 is read whatever `dayfirst` is."""
    label = re.sub(r"^[acfp]y[ ']?(\d\d)$", lambda x: str(_year(x[1])), label.lower())
    label = re.sub(rf"^(?:{_WORDS})[ _]*(?=\d|[a-z]{{3}})", "", label)
    label = re.sub(_TIME, "", label)
    # 2015/16 is a year. 2011-12 is a month, unless a triangle's other labels say otherwise.
    if split := split_year(label):
        label = split if len(label) != 7 or not 0 < int(label[5:]) <= 12 else label
    elif len(ends := range_ends(label)) == 2:
        first, last = (period(end, dayfirst) for end in ends)
        if first and last and first.end < last.end:
            end = last.end - timedelta(last.end.day == first.end.day and not last.months)
            return Period(end, month(end) - month(first.end) + max(first.months, 1))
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
    if len(digits) == 2 and (size := _PARTS.get(words[0] if words else "")):
        part, year = sorted(digits, key=len) if size > 1 else digits[::-1]
        return _ending(year, size * int(part), size)
    if words:
        named = [
            f" {words[0]}" in f" {names}" and len(words[0]) > 2 for names in _MONTHS.split(",")
        ]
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


def day_order(labels: Sequence[str]) -> bool | None:
    """Return whether the day comes first, if some date can be read in only one way."""
    fields = re.findall(r"(?<![\d./])(\d\d?)([-./])(\d\d?)\2\d\d", "\n".join(labels))
    orders = {int(a) > 12 for a, _, b in fields if max(int(a), int(b)) > 12}
    return orders.pop() if len(orders) == 1 else None


def periods(labels: Sequence[str], dayfirst: bool | None, name: str) -> list[Period | None]:
    """Read labels in one order of day and month: the caller's, or the only one that fits."""
    order = day_order(labels) if dayfirst is None else dayfirst
    found = [period(label, bool(order)) for label in labels]
    for label, reading in zip(labels, found, strict=True):
        if order is None and period(label, True) != reading:
            raise InputError(
                f"{name}: the date {label!r} could have its day or its month first; "
                "pass dayfirst=True or dayfirst=False"
            )
    return found
