"""Tables that pass for a cumulative triangle: a long one, age-to-age factors and increments.

Amounts may really fall, so their look alone never refuses a triangle.
"""

import re
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from .._validate import Floats, InputError

USE_THE_READER = "A long table, with a row for each amount, must go through read_triangle first"
_FROM_AGE_TO_AGE = re.compile(r"\s*[1-9]\d*\s*(-|–|:|to)\s*(\d+|ult\w*)\s*", re.IGNORECASE)


def refuse_long(frame: pd.DataFrame) -> None:
    """Refuse a table in which two columns, headed by words, are a year and an age."""
    keys = [
        values
        for name, values in frame.items()
        if not re.search(r"\d", str(name))
        and values.notna().all()
        and 1 < values.nunique() <= 2 / 3 * len(frame)
    ]
    for first, second in combinations(keys, 2):
        if len(set(zip(first, second, strict=True))) == len(frame):
            raise InputError(
                f"triangle is a long table, with a row for each {first.name} and {second.name}. "
                "Use read_triangle to give it a row for each year and a column for each age"
            )


def doubt(amounts: Floats, ages: list[Any], finished: bool) -> str:
    """Return what the amounts look like, if not cumulative. Refuse what is plainly factors."""
    if finished:
        return f"Every year has reached the last age, so the reserve is 0. {USE_THE_READER}"
    both = np.isfinite(amounts[:, :-1]) & np.isfinite(amounts[:, 1:])
    before, after = amounts[:, :-1][both], amounts[:, 1:][both]
    if np.sum(after < before) <= len(before) / 4:
        return ""
    later = amounts[:, len(ages) // 2 :]
    later = later[np.isfinite(later)]
    if later.size and np.mean(abs(later - 1) < 0.25) > 0.75:
        advice = "Pass the cumulative amounts that they came from"
        if all(_FROM_AGE_TO_AGE.fullmatch(str(age)) for age in ages):
            raise InputError(f"triangle holds age-to-age factors (link ratios). {advice}")
        return f"The amounts look like age-to-age factors (link ratios). If so: {advice.lower()}"
    # Increments die away: many steps fall, and the typical year ends far below its peak.
    starts, ends = (np.where(both, a, 0).sum(axis=0) for a in (amounts[:, :-1], amounts[:, 1:]))
    path = np.cumprod([1, *np.divide(ends, starts, np.ones(len(ends)), where=starts > 0)])
    if np.mean(after < 0.9 * before) > 1 / 4 and path[-1] < 0.7 * path.max():
        return (
            "The amounts fall with age, as increments do. If they are incremental, add them up "
            "with read_triangle(..., incremental=True)"
        )
    return ""
