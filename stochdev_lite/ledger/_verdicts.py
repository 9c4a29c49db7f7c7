"""The rules that give one printed number its verdict."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from ._errata import Erratum
from ._numbers import Number, within
from ._tables import Cell, Table

VERDICTS = ("match", "sampling", "erratum", "unexplained", "input")
STANDARD_ERRORS = 4


@dataclass(frozen=True)
class Evidence:
    """A computed value, and how far below and above it the paper's unrounded figure may lie."""

    value: float
    below: float = 0.0
    above: float = 0.0
    own_error: float = 0.0


@dataclass(frozen=True)
class Ruling:
    verdict: str
    computed: float | None = None
    # Printed less computed, as a multiple of what the rules allow.
    distance: float = 0.0
    erratum: str | None = None
    problem: str = ""


def rule(table: Table, cell: Cell, evidence: Evidence, erratum: Erratum | None) -> Ruling:
    number, value = table.cells[cell], evidence.value
    low, high = value - evidence.below, value + evidence.above
    if cell not in table.rules["truncated"]:
        low, high = low - number.half_unit, high + number.half_unit
    elif value >= 0:
        low -= 2 * number.half_unit
    else:
        high += 2 * number.half_unit
    # Truncation never drops a whole unit, so that end of the range is open.
    dropped_unit = cell in table.rules["truncated"] and math.isclose(
        abs(value) - abs(number.value), 2 * number.half_unit, rel_tol=1e-9
    )
    agrees = within(number.value, low, high) and not dropped_unit
    distance = _distance(number.value, value, high - value if number.value > value else value - low)

    if erratum is None:
        if not agrees:
            return Ruling("failed", value, distance, None, "errata.toml does not list this")
        return Ruling("sampling" if cell in table.rules["simulated"] else "match", value, distance)
    problem = _stale(number, evidence, agrees, erratum.id, *erratum.pins(table.name)[cell])
    return Ruling("failed" if problem else erratum.verdict, value, distance, erratum.id, problem)


def _distance(printed: float, computed: float, allowed: float) -> float:
    if printed == computed:
        return 0.0
    if math.isfinite(printed - computed) and allowed > 0:
        return (printed - computed) / allowed
    return math.copysign(math.inf, printed - computed)


def _stale(
    number: Number, evidence: Evidence, agrees: bool, name: str, text: str, pin: Number
) -> str:
    """Say why an erratum no longer describes its cell, if it does not."""
    slack = pin.half_unit + STANDARD_ERRORS * evidence.own_error
    if agrees:
        return f"they agree, so {name} no longer applies"
    if text != number.text:
        return f"{name} says that the paper prints {text}"
    if not within(evidence.value, pin.value - slack, pin.value + slack):
        return f"{name} pins the computed value at {pin.text}"
    return ""


def tally(verdicts: Iterable[str], entries: int = 0) -> str:
    """Return a line such as "12 numbers: 10 match, 2 erratum (in 1 entry)"."""
    counts = Counter(verdicts)
    parts = {name: f"{counts[name]:,} {name}" for name in (*VERDICTS, "failed") if counts[name]}
    last = "unexplained" if "unexplained" in parts else "erratum"
    if entries and last in parts:
        both = "together " if {"erratum", "unexplained"} <= parts.keys() else ""
        parts[last] += f" ({both}in {entries} {'entry' if entries == 1 else 'entries'})"
    numbers = "number" if counts.total() == 1 else "numbers"
    return f"{counts.total():,} {numbers}: {', '.join(parts.values())}"
