"""A triangle's labels: ages, origins, and the rows that are headers."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from ..._cells.cells import Row
from ..._table.dates import month, period, split_year
from ..._table.names import ORIGIN, OTHER_ORIGIN, matching
from ..._table.numbers import is_number

ANY_ORIGIN = f"{ORIGIN}|{OTHER_ORIGIN}"
ULTIMATE = re.compile(r"9{3,5}(\.0)?|ult(imate)?\.?", re.IGNORECASE)
_UNNAMED = r"c|col|column|colonne|spalte|f|field|v|var|unnamed"  # as programs number columns
_COUNTING = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_AGE = re.compile(
    r"(?:\d+\.? (?=\d+ ?m))?"  # Schedule P numbers its columns: "2 24 Months"
    r"(?:dev(?:elopment)?[ _.]?(?:year|yr|period|lag|month|quarter)?|age|lag|at|years?|yr|months?"
    r"|quarter|paid|incurred|reported|dy|[dxyqm@])?[ _.]?(?:(?P<since>\d{1,3}) ?(?:-|to|:|/) ?)?"
    r"(?P<age>\d{1,3}(?:\.\d+)?|\d(?:\.\d+)?e\+?0?[012])(?:st|nd|rd|th)?(?P<plus>\+?)"
    r"[ _-]?\(?(?P<unit>m|mos?|mths?|months?|y|yrs?|years?|q|qtrs?|quarters?|report)?[.)]?"
    r"(?P<later> ?\+| (?:and|&|or) (?:over|later|more|after))?"
)


def ages(labels: Sequence[str]) -> list[float | None]:
    """Return ages in the file's own unit, or in months if it mixes "6 months" with "1 year"."""
    found = [None if ULTIMATE.fullmatch(x) else _AGE.fullmatch(x.lower()) for x in labels]
    units = [{"y": 12, "q": 3, "m": 1}.get((f["unit"] or " ")[0]) if f else None for f in found]
    is_mixed = len(set(units) - {None}) > 1
    result: list[float | None] = [None] * len(found)
    kinds: dict[str, dict[int, float]] = {"plain": {}, "range": {}, "open": {}}
    for at, (f, unit) in enumerate(zip(found, units, strict=True)):
        if f:
            kind = "open" if f["plus"] or f["later"] else "range" if f["since"] else "plain"
            kinds[kind][at] = float(f["age"]) * (unit or 1 if is_mixed else 1)
    # 12-24 ends at 24, if it follows on from another. Beside plain ages it heads a factor instead.
    spans = sorted({(float(f["age"]), int(f["since"])) for f in found if f and f["since"]})
    is_chain = all(since - end in (0, 1) for (end, _), (_, since) in pairwise(spans))
    closed = kinds["plain"] or (kinds["range"] if is_chain else {})
    for at, age in closed.items():
        result[at] = age
    ends = sorted(set(closed.values()))
    for at, age in kinds["open"].items():
        if len(ends) > 1 and not kinds["plain"]:  # after 36-48 comes 48+ or 49+
            result[at] = 2 * ends[-1] - ends[-2]
        elif ends and age > ends[-1]:
            result[at] = age
    return result


def is_range(label: str) -> bool:
    return bool(re.fullmatch(r"\d{1,3} ?(-|to|:|/) ?(\d{1,3}|ult\w*)( ?m\w*)?", label.lower()))


def bare(label: str) -> str:
    """Return an origin without its prefix, Schedule P's row number ("2. 1985") or a footnote."""
    label = re.sub(r"^\d\d?\. +| ?(\*+|\(\w\))$|(?<=\d) ?([AFPU]Y|UWY|YOA)$", "", label)
    prefix = r"(?i)^((accident|policy|origin|fiscal) ?)?(year|[afpu]y|uwy)?[ _']*(?=\d)"
    return re.sub(prefix, "", label)


def is_origin(label: str) -> bool:
    return bool(re.fullmatch(r"\d{1,3}|(19|20)\d\d[1-4]", label := bare(label)) or period(label))


def whole_years(labels: Sequence[str]) -> list[str]:
    """Read 2011-12 as a year, and 2011.4 as a quarter, if the other labels bear that out."""
    parts = [re.fullmatch(r"((?:19|20)\d\d)[-./ ]?([1-4])", x) for x in labels]
    found = sorted({(int(x[1]), int(x[2])) for x in parts if x})
    turns = {(a[1], b[1]) for a, b in pairwise(found) if a[0] != b[0]}
    if all(parts) and turns in ({(4, 1)}, {(2, 1)}):
        letter = "Q" if max(part for _, part in found) > 2 else "H"
        return [f"{x[1]}{letter}{x[2]}" for x in parts if x]
    if all(split_year(x) for x in labels if re.fullmatch(r"\d{4}[-/]\d\d", x)):
        return [split_year(label) or label for label in labels]
    return list(labels)


def development_labels(cells: Sequence[str]) -> list[str]:
    """Return a row's ages or else its dates, with "" for each other cell."""
    as_ages = [cell if n is not None else "" for cell, n in zip(cells, ages(cells), strict=True)]
    as_dates = [cell if period(cell) else "" for cell in cells]
    return min(as_ages, as_dates, key=lambda labels: labels.count(""))


def worded_series(names: Row) -> dict[str, str]:
    """Return the number in each of a run of headers that differ in nothing else, as "EJ 1" does."""
    runs: dict[tuple[str, str], dict[str, int]] = {}
    for name in names:
        spelt = re.sub(
            rf"^({'|'.join(_COUNTING)})\b", lambda x: str(_COUNTING.index(x[0])), name.lower()
        )
        if found := re.fullmatch(r"(\D*)(\d{1,4})(\D*)", spelt):
            runs.setdefault((found[1], found[3].replace("s", "")), {})[name] = int(found[2])
    if len(runs) != 1:
        return {}
    ((stem, _), run), *_ = runs.items()
    first, *rest = sorted(run.values())
    # Ages start within a step of zero. In "Dic 21", "Dic 22" the numbers are no ages.
    if len(rest) < 2 or rest[0] - first < first < 1900 or matching([stem], _UNNAMED):
        return {}
    before = names[max(names.index(next(iter(run))) - 1, 0)]  # N before N+1
    if first == 1 and (before.lower() == stem.rstrip("+ ") != "" or "end of" in before.lower()):
        run[before] = 0
    plain = {name: str(run[name]) for name in names if name in run}
    return plain if is_development([plain.get(name, name) for name in names]) else {}


def is_development(row: Row, first_age: float = 36) -> bool:
    """Say whether a row is a wide triangle's header: evenly spaced ages or dates, and words."""
    row = [cell for cell in row if not ULTIMATE.fullmatch(cell)]
    found = ages(row)
    numbers = sorted(value for value in found if value is not None)
    if numbers and numbers[0] <= first_age:
        has_amount = any(is_number(cell) for cell, x in zip(row, found, strict=True) if x is None)
        # Under "Accident year" the ages may be spaced in any way.
        is_headed = len(numbers) == len(row) - 1 and bool(matching(row, ANY_ORIGIN))
        if not has_amount and (is_headed or _usual_share(numbers, len(row)) > 0.5):
            return True
    for dayfirst in (False, True):
        spans = [period(cell, dayfirst) for cell in whole_years(row)]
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
