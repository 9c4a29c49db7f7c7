"""The frames that the whole procedure takes, and what the paper assumes for each injury type."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._validate import InputError, amounts, naming, positive, zero_or_more
from ._dispersion import alpha_for_cv
from ._refusals import Refusals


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
_MOST_VALUES_NAMED = 10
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


def checked_claims(claims: pd.DataFrame, refusals: Refusals) -> pd.DataFrame:
    """Return a new frame with standard labels, `open` in place of `status`, and a weight.

    Faults go to `refusals`. The frame is then good only for seeing which groups there are.
    """
    _require_columns("claims", claims, [*GROUP, "status", "amount"])
    columns = _keys(claims, refusals) | {"amount": 0.0, "weight": 1.0}
    with refusals.collecting():
        columns["amount"] = amounts("amount", claims["amount"])
        if not np.any(columns["amount"]):
            raise InputError("an excess ratio needs a claim above zero, got none")
    columns["open"] = _translate(claims, "status", _STATUS_NAMES, refusals) == "open"
    if "weight" in claims:
        with refusals.collecting():
            columns["weight"] = amounts("weight", claims["weight"])
    _refuse(claims, "weight", columns["weight"] == 0, "must be positive", refusals)
    table = pd.DataFrame(columns)
    return table[table["report"] > 0] if refusals else table


def group_factors(groups: pd.MultiIndex, factors: Any, refusals: Refusals) -> pd.DataFrame:
    """Return the factor, α and τ of each state, injury type and report: NaN where refused."""
    if isinstance(factors, Mapping | pd.Series):
        factors = pd.DataFrame(factors.items(), columns=["injury_type", "factor"])
    elif not isinstance(factors, pd.DataFrame):
        factors = pd.DataFrame({"factor": [positive("factors", factors)]})
    _require_columns("factors", factors, ["factor"])
    if unknown := [name for name in factors if name not in (*GROUP, "factor", "cv")]:
        raise InputError(f"factors may have the columns {[*GROUP, 'factor', 'cv']}, got {unknown}")
    faults = Refusals()
    keys = _keys(factors, faults)
    faults.raise_any()
    cvs = factors["cv"] if "cv" in factors else [np.nan] * len(factors)
    given = {}
    for factor, cv, *key in zip(factors["factor"], cvs, *keys.values(), strict=True):
        if tuple(key) in given:
            which = ", ".join(map(str, key)) or "all claims"
            refusals.append(f"factors must have one row for {which}, got more")
        given[tuple(key)] = factor, cv
    rows = np.full((len(groups), 3), np.nan)
    for row, group in zip(rows, groups, strict=True):
        wanted = tuple(value for name, value in zip(GROUP, group, strict=True) if name in keys)
        factor, cv = given.get(wanted, (np.nan, np.nan))
        with refusals.collecting(), naming(group_name(*group)):
            if wanted not in given:
                raise InputError("factors has no row for this group")
            row[0] = positive("factor", factor)
        with refusals.collecting(), naming(group_name(*group)):
            row[1:] = _shapes(group[1], group[2], cv)
    return pd.DataFrame(rows, groups, ["factor", "alpha", "tau"])


def by_injury_type(
    present: list[str],
    name: str,
    setting: Any,
    default: Any,
    check: Callable[[Any], Any] | None = None,
) -> dict[str, Any]:
    """Spread one setting over the types present, or let a mapping change the default for some.

    Each value goes through `check`. Without one, it must be a positive number.
    """
    if isinstance(setting, Mapping | pd.Series):
        if unknown := [key for key, _ in setting.items() if _plain(key) not in _INJURY_NAMES]:
            known = list(INJURY_TYPES)
            raise InputError(f"{name} must name injury types of {known}, got {unknown}")
        chosen = dict.fromkeys(INJURY_TYPES, default)
        chosen |= {_INJURY_NAMES[_plain(key)]: value for key, value in setting.items()}
    else:
        chosen = dict.fromkeys(INJURY_TYPES, setting)
    return {key: check(chosen[key]) if check else positive(name, chosen[key]) for key in present}


def group_name(state: Any, injury_type: str, report: int | None = None) -> str:
    return f"state {state}, {injury_type}" + (f", report {report}" if report else "")


def _shapes(injury_type: str, report: int, cv: Any) -> tuple[float, float]:
    if not pd.isna(cv):
        cv = zero_or_more("cv", cv)
        return (alpha_for_cv(cv), 0.8) if cv else (np.inf, 0.8)
    shapes = INJURY_TYPES[injury_type].shapes
    if report not in shapes:
        raise InputError(
            f"the paper has a dispersion only for the reports {list(shapes)}. "
            "Give factors a cv column"
        )
    return shapes[report]


def _require_columns(name: str, frame: Any, columns: list[str]) -> None:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{name} must be a DataFrame, got a {type(frame).__name__}")
    if missing := [column for column in columns if list(frame).count(column) != 1]:
        raise InputError(f"{name} must have one column each for {missing}, got {list(frame)}")


def _keys(frame: pd.DataFrame, refusals: Refusals) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    if "state" in frame:
        _refuse(frame, "state", frame["state"].isna(), "must not be missing", refusals)
        keys["state"] = frame["state"].array
    if "injury_type" in frame:
        keys["injury_type"] = _translate(frame, "injury_type", _INJURY_NAMES, refusals)
    if "report" in frame:
        report = pd.to_numeric(frame["report"], errors="coerce").to_numpy(float, na_value=np.nan)
        whole = (report >= 1) & (report <= 1e6) & (report.round() == report)
        _refuse(frame, "report", ~whole, "must be a whole number of at least 1", refusals)
        keys["report"] = np.where(whole, report, 0).astype(int)
    return keys


def _plain(label: Any) -> str:
    return " ".join(str(label).lower().replace("_", " ").replace("-", " ").split())


def _translate(
    frame: pd.DataFrame, column: str, names: dict[str, str], refusals: Refusals
) -> pd.Categorical:
    codes, labels = pd.factorize(frame[column], use_na_sentinel=False)
    known = list(dict.fromkeys(names.values()))
    places = [known.index(names[text]) if text in names else -1 for text in map(_plain, labels)]
    codes = np.array(places, dtype=int)[codes]
    _refuse(frame, column, codes < 0, f"must be one of {known}", refusals)
    return pd.Categorical.from_codes(codes, known)


def _refuse(frame: pd.DataFrame, column: str, broken: Any, rule: str, refusals: Refusals) -> None:
    rows = np.flatnonzero(broken)
    if len(rows):
        first = frame.iloc[rows[:1]].to_dict("records")[0]
        group = "".join(f", {key} {first[key]}" for key in GROUP if key in first and key != column)
        message = f"row {frame.index[rows[0]]}{group}: {column} {rule}, got {first[column]!r}"
        if len(rows) > 1:
            values = list(dict.fromkeys(map(repr, frame[column].iloc[rows].tolist())))
            named = ", ".join(values[:_MOST_VALUES_NAMED])
            rest = " and others" if len(values) > _MOST_VALUES_NAMED else ""
            message += f" (and {len(rows) - 1:,} more"
            message += f", with the values {named}{rest})" if len(values) > 1 else ")"
        refusals.append(message)
