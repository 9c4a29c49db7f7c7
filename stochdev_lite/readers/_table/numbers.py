"""Numbers in the ways that people write them."""

import math
import re
from collections.abc import Iterable

CURRENCY = re.compile(
    r"(?:US|CA|AU|NZ|HK|[CARS])?\$|[€£¥₹₩]|(?<![A-Za-z])"
    r"(?:USD|EUR|GBP|CHF|JPY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CNY|INR|ZAR|BRL|MXN|HKD|SGD|kr)(?![A-Za-z])"
)
_DRESSED = re.compile(r"([-+(]?) *([\d.,](?:[\d.,' ]*[\d.,])?)([eE][-+]?\d+)? *(%?) *([-)]?)")
_SIGNS = {"": 1, "+": 1, "-": -1, "()": -1}
# Groups of three, or India's groups of two before the last three.
_DIGITS = {
    mark: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}([{other} '])(?:\d{{3}}\1)*\d{{3}}|[1-9]\d?(?:,\d\d)+,\d{{3}})"
        rf"(?:[{mark}]\d*)?"
    )
    for mark, other in (".,", ",.")
}


def number(cell: str, decimal: str, percent: bool = True) -> float:
    """Return the number that trimmed text spells with this decimal mark, or NaN."""
    if cell.isdecimal():
        return float(cell)
    cell = CURRENCY.sub("", cell, count=1).strip()
    if cell in ("-", "--"):
        return 0.0
    parts = _DRESSED.fullmatch(cell)
    if not parts:
        return math.nan
    before, digits, exponent, per_cent, after = parts.groups("")
    sign = _SIGNS.get(before + after)
    if digits == "000":  # a unit, as in ($000)
        return math.nan
    if not sign or (per_cent and not percent) or not _DIGITS[decimal].fullmatch(digits):
        return math.nan
    for mark in (" ", "'", "," if decimal == "." else "."):
        digits = digits.replace(mark, "")
    try:
        # Shifting the exponent gives exactly the float of the same figure written out.
        power = int(exponent[1:] or 0) - 2 * len(per_cent)
        return sign * float(f"{digits.replace(',', '.')}e{power}") + 0.0
    except ValueError:
        return math.nan


def is_number(cell: str) -> bool:
    return not (math.isnan(number(cell, ".")) and math.isnan(number(cell, ",")))


def decimal_marks(cells: Iterable[str]) -> dict[str, str]:
    """Return each decimal mark that some cell can only be read with, and that cell."""
    marks: dict[str, str] = {}
    for cell in cells:
        if "," in cell or ("." in cell and ("." not in marks or cell.count(".") > 1)):
            no_point, no_comma = math.isnan(number(cell, ".")), math.isnan(number(cell, ","))
            if no_point != no_comma:
                marks.setdefault("," if no_point else ".", cell)
            elif not no_point and re.search(r"[$£] ?\(?\d+,", cell):  # $1,234 is never 1.234
                marks.setdefault(".", cell)
    return marks
