"""One number as a paper prints it: its value, and how precise its digits are."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

from .._result import steady
from .._validate import InputError

_NUMBER = re.compile(
    r"(?P<sign>[-−+]?)\$?(?P<digits>(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d*)?|\.\d+)"
    r"(?P<exponent>[eE][-+]?\d+)? ?(?P<unit>%|k|M|B|million|billion)?"
)
_POWERS = {"": 0, "%": -2, "k": 3, "M": 6, "million": 6, "B": 9, "billion": 9}
# "#NUM!" is what a spreadsheet prints for the normal quantile at 100%.
_INFINITE = ("∞", "inf", "#NUM!")


@dataclass(frozen=True)
class Number:
    text: str
    value: float
    half_unit: float = 0.0
    unit: str = ""

    def spell(self, value: float, finer: bool = True) -> str:
        """Write another value in this one's unit, and if `finer` with two more places."""
        if math.isinf(value):
            return "∞" if value > 0 else "−∞"
        scale = 10.0 ** _POWERS[self.unit]
        places = max(0, -round(math.log10(2 * self.half_unit / scale))) if self.half_unit else 0
        shown = steady(value / scale)
        large_and_whole = places == 0 and abs(shown) >= 1e5  # cents would only be clutter
        if finer and round(shown, places + 2) != round(shown, places) and not large_and_whole:
            places += 2
        comma = "," if "," in self.text else ""
        space = " " if len(self.unit) > 1 else ""
        return f"{shown:z{comma}.{places}f}{space}{self.unit}"


def parse(text: str) -> Number:
    if text in _INFINITE:
        return Number(text, math.inf)
    found = _NUMBER.fullmatch(text)
    if not found:
        raise InputError(f"{text!r} is not a number")
    unit = found["unit"] or ""
    digits = found["sign"].replace("−", "-") + found["digits"].replace(",", "")
    exact = Decimal(digits + (found["exponent"] or "")).scaleb(_POWERS[unit])
    return Number(text, float(exact), 0.5 * 10.0 ** int(exact.as_tuple().exponent), unit)


def within(value: float, low: float, high: float) -> bool:
    """Test a closed range. A value on the very edge is in, whatever its last bits are."""
    return low <= value <= high or any(
        math.isclose(value, edge, rel_tol=1e-12) for edge in (low, high)
    )
