"""Finding the header among a file's first rows, and the columns in it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import zip_longest

from ._cells import is_number

# Rows that are searched for the header, and for the separator and the decimal mark.
HEAD = 50

Row = Sequence[str]
Merit = tuple[int, ...]  # empty for a row that is nothing like a header
Score = Callable[[Row], Merit]

EVENT = r"event(id|no|num|number|key)?"
RATE = r"(event|annual|occurrence)?(rate|freq|frequency)(peryear)?|lambda"
RETURN_PERIOD = r"(returnperiods?|rp)(years?|yrs|inyears|r1[oa]?)?"
ORIGIN = (
    r"(acc|accident|origin|underwriting|uw|policy|loss|occurrence)(year|yr|period|quarter|month)s?"
    r"|origin(date)?|accidentdate|ay|uwy|uy|py|yoa|yearofaccount|yearsinwhich.*"
)
AGE = (
    r"(dev|development)(lag|age|period|year|yr|quarter|month)?s?|(age|lag|maturity)(in)?"
    r"(month|year|quarter)?s?|months(of(development|maturity))?|(eval|evaluation)months?|dy"
)
VALUATION = r"(eval|evaluation|valuation|val|asof|asat|snapshot)(date|dt|year)?|valuedasof"
# A date, a code or a count, though its header may speak of a loss or a payment.
_NO_MONEY = (
    r".*((?<!to)date(?!d)|year|state|type|cause|desc|code|number|(?<!ac)(?<!dis)count|ratio|month"
    r"|status|flag|centre|center|days|(loss|payment)(period|quarter|qtr))"
    r"|.*((?<!pa)id|no|nr|nbr|num|ref|key|yr|dt|day|time|zip|city|lag)$"
)
# Wide on purpose: a rival column that went unnoticed would be a silent choice.
MONEY = (
    rf"(?!{_NO_MONEY}|.*(location|premium|deductible|limit|insured|currency))"
    r".*(amount|amt|paid|incurred|loss|cost|severity|ultimate|payment).*"
    r"|(claim)?(size|value)s?|cumulative|incremental|reported|total"
)
LOSS = (
    rf"(?!{_NO_MONEY}|.*(sd|std|dev|var|max|min|chance|prob|exceed)).*loss.*"
    r"|perspvalue|amount|groundup|gross|net|largestevent"
)
SIMULATED_YEAR = (
    r"(sim|simulated|simulation)?(year|trial|period)(id|no|num|number)?|simulation(id)?"
)
QUANTITY = rf"{MONEY}|{RATE}|{RETURN_PERIOD}|mean|sd.*|st.*dev.*|exp.*|.*(prob|pml).*|[oa]?ep"
_KINDS = {
    "read_elt": ("an event loss table", EVENT, RATE),
    "read_yelt": ("a year event loss table", EVENT, SIMULATED_YEAR),
    "read_oep": ("an exceedance table", RETURN_PERIOD),
    "read_claims": ("a list of claims", r"claim(id|no|number)?"),
    "read_triangle": ("a triangle", ORIGIN, AGE + r"|\d+(months)?"),
}
_CODE = re.compile(r"[1-9]\d*\.\d+")
# In "Std dev (correlated)" the bracket is no unit.
_UNIT = re.compile(r"\((?!ind|cor)[^()]*\)|\[[^][]*\]|\b(in )?(USD|EUR|GBP)\b", re.IGNORECASE)


@lru_cache(maxsize=1024)
def key(name: str) -> str:
    """Return a header without its case, spaces, punctuation, accents and bracketed unit."""
    name = (_UNIT.sub("", name[:200]) or name).replace("#", "no")
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", name).lower())


def matching(names: Row, pattern: str) -> list[str]:
    compiled = re.compile(pattern)
    return [name for name in names if compiled.fullmatch(key(name))]


def other_kind(names: Row, reader: str) -> str:
    """Say what the headers show a file to be, if that is another reader's kind."""
    for owner, (kind, *patterns) in _KINDS.items():
        if all(matching(names, pattern) for pattern in patterns):
            return "" if owner == reader else f"looks like {kind}, which {owner} reads"
    return ""


def roles_named(patterns: Mapping[str, str], chosen: Mapping[str, object]) -> Score:
    """Return a score for a row: how many of a reader's columns it names."""
    wanted = [
        *patterns.values(),
        *(re.escape(key(name)) for name in chosen.values() if isinstance(name, str)),
    ]

    def score(row: Row) -> Merit:
        words = [cell for cell in row if not is_number(cell)]
        if 2 * len(words) <= len(row):
            return ()
        roles = sum(bool(matching(words, pattern)) for pattern in wanted)
        # A row of data can hold the word "loss" too, but it has a number beside it.
        return (len(words) == len(row), roles, len(row)) if roles else ()

    return score


def find_header(rows: Sequence[Row], score: Score) -> tuple[int, Merit]:
    """Return the position and the merit of the first row that is most like a header."""
    filled = [[cell for cell in row if cell] for row in rows]
    widths = Counter(len(row) for row in filled if row)
    usual = max(widths, key=lambda width: (widths[width], width), default=1)
    # A title has one cell, so it can be the header only of a table with one column.
    candidates = [position for position, row in enumerate(filled) if len(row) >= min(usual, 2)]
    best: int = next(iter(candidates), 0)
    merit: Merit = ()
    for position in candidates:
        if (rating := score(filled[position])) > merit:
            best, merit = position, rating
        elif merit and len(filled[best]) >= usual and position > best + 6:
            break
    return best, merit


def spelling_cells(names: Row, rows: Iterable[Row]) -> dict[str, None]:
    """Return the cells that may show a file's decimal mark, which a code such as 19.4 does not."""
    labels = set(matching(names, r".*((?<!pa)id|no|number|ref|code)"))
    quantities = set(matching(names, rf"{QUANTITY}|{LOSS}|.*\d.*"))
    return {
        cell: None
        for row in rows
        for name, cell in zip(names, row, strict=False)
        if name not in labels and (name in quantities or not _CODE.fullmatch(cell))
    }


def column_names(header: Row, width: int) -> list[str]:
    """Return a different name for every column: "Mean", "Mean (2)", "column 3"."""
    names: dict[str, None] = {}
    seen: Counter[str] = Counter()
    for position, cell in zip_longest(range(1, width + 1), header[:width]):
        name = base = cell or f"column {position}"
        while name in names:
            seen[base] += 1
            name = f"{base} ({seen[base] + 1})"
        names[name] = None
    return list(names)
