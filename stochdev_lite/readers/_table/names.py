"""What headers are called, and how they are compared."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

CLAIM = r"(claim|clm)(id|no|nr|nbr|num|number|ref|reference)"
EVENT = r"event(id|no|num|number|key)?"
RATE = r"(event|annual|occurrence)?(rate|freq|frequency)(peryear)?|lambda"
RETURN_PERIOD = r"(returnperiods?|rp)(years?|yrs|inyears|r1[oa]?)?"
ORIGIN = (
    r"(acc|accident|origin|underwriting|uw|policy|loss|occurrence)(year|yr|period|quarter|month)s?"
    r"|origin(date)?|accidentdate|ay|uwy|uy|py|yoa|yearofaccount|yearsinwhich.*"
)
# Taken only where no header is one of the above.
OTHER_ORIGIN = (
    r"(acc|accident|origin|underwriting|uw|policy|loss|occurrence|injury|incurred|incurral|treaty"
    r"|fiscal|fund|program|contract)(y(ea)?r|half|q(uar)?te?r|m(on)?th|period|date|dt|start|end"
    r"|ing|ym)+|dateof(loss|accident|injury|occurrence)|do[il]|fy|aq|cohort"
)
AGE = (
    r"(dev|development)(lag|age|period|year|yr|quarter|month)?s?|(age|lag|maturity)(in)?"
    r"(month|year|quarter)?s?|months(of(development|maturity))?|(eval|evaluation)months?|dy"
)
VALUATION = r"(eval|evaluation|valuation|val|asof|asat|snapshot)(date|dt|year)?|valuedasof"
# A date, a code or a count, though its header may speak of a loss or a payment.
NO_MONEY = (
    r".*((?<!to)date(?!d)|year|state|type|cause|desc|code|number|(?<!ac)(?<!dis)count|ratio|month"
    r"|status|flag|centre|center|days|(loss|payment)(period|quarter|qtr))"
    r"|.*((?<!pa)id|no|nr|nbr|num|ref|key|yr|dt|day|time|zip|city|lag)$"
)
# Wide on purpose: a rival column that went unnoticed would be a silent choice.
MONEY = (
    rf"(?!{NO_MONEY}|.*(location|premium|deductible|limit|insured|currency))"
    r".*(amount|amt|paid|incurred|loss|cost|severity|ultimate|payment).*"
    r"|(claim)?(size|value)s?|cumulative|incremental|reported|total"
)
LOSS = (
    rf"(?!{NO_MONEY}|.*(sd|std|dev|var|max|min|chance|prob|exceed)).*loss.*"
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
# In "Std dev (correlated)" the bracket is no unit.
_UNIT = re.compile(r"\((?!ind|cor)[^()]*\)|\[[^][]*\]|\b(in )?(USD|EUR|GBP)\b", re.IGNORECASE)


@lru_cache(maxsize=1024)
def key(name: str) -> str:
    """Return a header without its case, spaces, punctuation, accents and bracketed unit."""
    name = (_UNIT.sub("", name[:200]) or name).replace("#", "no")
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", name).lower())


def matching(names: Iterable[str], pattern: str) -> list[str]:
    compiled = re.compile(pattern)
    return [name for name in names if compiled.fullmatch(key(name))]


def other_kind(names: list[str], reader: str) -> str:
    """Say what the headers show a file to be, if that is another reader's kind."""
    for owner, (kind, *patterns) in _KINDS.items():
        if all(matching(names, pattern) for pattern in patterns):
            return "" if owner == reader else f"looks like {kind}, which {owner} reads"
    return ""
