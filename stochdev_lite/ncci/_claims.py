"""The frames that the whole procedure takes, and what the paper assumes for each injury type."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._validate import InputError, amounts, positive, zero_or_more
from ._dispersion import alpha_for_cv


class Assumptions(NamedTuple):
    standard: int
    pooling: str
    shapes: dict[int, tuple[float, float]]  # α and τ, by report


_SERIOUS = {3: (5.7134, 0.8), 4: (6.8664, 0.8), 5: (8.7775, 0.8)}
INJURY_TYPES = {
    "Fatal": Assumptions(2_000, "log", _SERIOUS),
    "PT": Assumptions(1_500, "log", _SERIOUS),
    "PP": Assumptions(7_000, "power", {5: _SERIOUS[5]}),
    "TT": Assumptions(8_500, "power", {5: (12, 3)}),
    "Medical Only": Assumptions(20_000, "power", {5: (12, 3)}),
}
GROUP = ["state", "injury_type", "report"]

_INJURY_NAMES = {name.lower(): name for name in INJURY_TYPES} | {
    "permanent total": "PT",
    "permanent partial": "PP",
    "temporary total": "TT",
    "med only": "Medical Only",
    "mo": "Medical Only",
}
_STATUS_NAMES = {"open": "open", "o": "open", "reopened": "open", "r": "open"}
_STATUS_NAMES |= {"closed": "closed", "c": "closed"}


def checked_claims(claims: pd.DataFrame) -> pd.DataFrame:
    """Return a new frame with standard labels, `open` in place of `status`, and a weight."""
    _require_columns("claims", claims, [*GROUP, "status", "amount"])
    amount = amounts("amount", claims["amount"])
    table = _keys(claims).assign(amount=amount)
    table["open"] = _translate(claims, "status", _STATUS_NAMES) == "open"
    table["weight"] = amounts("weight", claims["weight"]) if "weight" in claims else 1.0
    _refuse(claims, "weight", table["weight"] == 0, "must be positive")
    return table


def group_factors(groups: pd.MultiIndex, factors: Any) -> pd.DataFrame:
    """Return the factor, α and τ of each state, injury type and report."""
    if isinstance(factors, Mapping | pd.Series):
        factors = pd.DataFrame(factors.items(), columns=["injury_type", "factor"])
    elif not isinstance(factors, pd.DataFrame):
        factors = pd.DataFrame({"factor": [positive("factors", factors)]})
    _require_columns("factors", factors, ["factor"])
    if unknown := [name for name in factors if name not in (*GROUP, "factor", "cv")]:
        raise InputError(f"factors may have the columns {[*GROUP, 'factor', 'cv']}, got {unknown}")
    keys = _keys(factors)
    cvs = factors["cv"] if "cv" in factors else [np.nan] * len(factors)
    given = {}
    for (_, *key), *row in zip(keys.itertuples(), factors["factor"], cvs, strict=True):
        if tuple(key) in given:
            raise InputError(f"factors must have one row for {key or 'all claims'}, got more")
        given[tuple(key)] = row
    rows = []
    for group in groups:
        wanted = tuple(value for name, value in zip(GROUP, group, strict=True) if name in keys)
        if wanted not in given:
            raise InputError(f"{group_name(*group)}: factors has no row for this group")
        factor, cv = given[wanted]
        rows.append((positive(f"{group_name(*group)}: factor", factor), *_shapes(group, cv)))
    return pd.DataFrame(rows, groups, ["factor", "alpha", "tau"])


def by_injury_type(name: str, setting: Any, defaults: dict[str, Any]) -> dict[str, Any]:
    """Spread one setting over the injury types, or let a mapping change some of the defaults."""
    if not isinstance(setting, Mapping | pd.Series):
        return dict.fromkeys(defaults, setting)
    if unknown := [key for key, _ in setting.items() if _plain(key) not in _INJURY_NAMES]:
        raise InputError(f"{name} must name injury types of {list(defaults)}, got {unknown}")
    return defaults | {_INJURY_NAMES[_plain(key)]: value for key, value in setting.items()}


def group_name(state: Any, injury_type: str, report: int | None = None) -> str:
    return f"state {state}, {injury_type}" + (f", report {report}" if report else "")


def _shapes(group: tuple[Any, str, int], cv: Any) -> tuple[float, float]:
    _, injury_type, report = group
    if not pd.isna(cv):
        cv = zero_or_more(f"{group_name(*group)}: cv", cv)
        return (alpha_for_cv(cv), 0.8) if cv else (np.inf, 0.8)
    shapes = INJURY_TYPES[injury_type].shapes
    if report not in shapes:
        raise InputError(
            f"{group_name(*group)}: the paper has a dispersion only for the reports "
            f"{list(shapes)}. Give factors a cv column"
        )
    return shapes[report]


def _require_columns(name: str, frame: Any, columns: list[str]) -> None:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{name} must be a DataFrame, got a {type(frame).__name__}")
    if missing := [column for column in columns if list(frame).count(column) != 1]:
        raise InputError(f"{name} must have one column each for {missing}, got {list(frame)}")


def _keys(frame: pd.DataFrame) -> pd.DataFrame:
    keys = pd.DataFrame(index=range(len(frame)))
    if "state" in frame:
        _refuse(frame, "state", frame["state"].isna(), "must not be missing")
        keys["state"] = frame["state"].array
    if "injury_type" in frame:
        keys["injury_type"] = _translate(frame, "injury_type", _INJURY_NAMES)
    if "report" in frame:
        report = pd.to_numeric(frame["report"], errors="coerce").astype(float)
        whole = report.between(1, 1e6) & (report.round() == report)
        _refuse(frame, "report", ~whole, "must be a whole number of at least 1")
        keys["report"] = report.to_numpy(dtype=int)
    return keys


def _plain(label: Any) -> str:
    return " ".join(str(label).lower().replace("_", " ").replace("-", " ").split())


def _translate(frame: pd.DataFrame, column: str, names: dict[str, str]) -> pd.Categorical:
    codes, labels = pd.factorize(frame[column], use_na_sentinel=False)
    known = list(dict.fromkeys(names.values()))
    places = [known.index(names[text]) if text in names else -1 for text in map(_plain, labels)]
    codes = np.array(places, dtype=int)[codes]
    _refuse(frame, column, codes < 0, f"must be one of {known}")
    return pd.Categorical.from_codes(codes, known)


def _refuse(frame: pd.DataFrame, column: str, broken: Any, rule: str) -> None:
    rows = np.flatnonzero(broken)
    if len(rows):
        first = frame.iloc[rows[:1]].to_dict("records")[0]
        group = "".join(f", {key} {first[key]}" for key in GROUP if key in first and key != column)
        others = f" (and {len(rows) - 1:,} more)" if len(rows) > 1 else ""
        place = f"row {frame.index[rows[0]]}{group}"
        raise InputError(f"{place}: {column} {rule}, got {first[column]!r}{others}")
