"""The paper's steps in one call."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._validate import InputError, amounts, positive, zero_or_more
from ._claims import GROUP, INJURY_TYPES, by_injury_type, checked_claims
from ._curve import Curve
from ._development import develop, reopen_all, severities, totals
from ._mixture import Mixture, add_large_losses
from ._occurrences import per_occurrence
from ._pooling import require_method
from ._result import ExcessRatios
from ._shapes import fit_all, pool_all

_TAIL_PROBABILITY = 0.10


def excess_ratios(
    claims: pd.DataFrame,
    factors: float | Mapping[str, float] | pd.DataFrame,
    limits: ArrayLike,
    *,
    years: float | Mapping[str, float] = 1,
    reopening: tuple[float, float, float] | None = (0.002, 8.0, 0.4),
    floor: float = 0.0,
    pooling: str | Mapping[str, str | None] | None = "paper",
    tail_probability: float | Mapping[str, float | None] | None = _TAIL_PROBABILITY,
    occurrence_share: float = 0.002,
    provision: float = 0.003,
) -> ExcessRatios:
    """Turn a list of claims into excess ratios by state and limit.

    The claims are reopened, developed, dispersed, pooled and given a fitted tail. That sets the
    shape of each state's curve for each injury type. Its scale and its weight come from the
    state's own reported loss times the factor. Occurrences and large losses are added last.

    A state with no loss of some injury type gives it no weight. That state, and one whose claims
    of a type are all of one size, takes the shape of the other states. Such cases are listed in
    the result's `notes`. In a list of more than 5,000 points, those within 0.2% of each other
    are merged before and after dispersion, which keeps every total.

    Parameters
    ----------
    claims
        The columns ``state``, ``injury_type`` (Fatal, PT, PP, TT or Medical Only), ``report``,
        ``status`` (open or closed, or O or C; reopened or R counts as open) and ``amount`` in
        dollars. An optional ``weight`` says how many claims a row stands for.
    factors
        Development factors to ultimate, for open and closed claims together: one number, one for
        each injury type, or a frame with ``factor`` and any of ``state``, ``injury_type`` and
        ``report``. Its optional ``cv`` replaces the paper's dispersion, with τ = 0.8. It is
        needed before the third report for Fatal and PT, and at any but the fifth for the others.
    limits
        In dollars.
    years
        How many years of claims each injury type has. With three reports of Fatal and PT and one
        of the others, as in the paper, pass ``{"Fatal": 3, "PT": 3}``.
    reopening
        The probability, mean ratio and CV ratio of `reopen`, or None to skip it.
    floor
        As for `disperse`.
    pooling
        A method of `adjust`, or None to skip it, for all injury types or by type. ``"paper"`` is
        ``"log"`` for Fatal and PT, and ``"power"`` for the others.
    tail_probability
        As for `fit_tail`, or None to keep the empirical tail, for all injury types or by type.
    occurrence_share
        The `share` of `per_occurrence`. Zero gives excess ratios per claim.
    provision
        As for `add_large_losses`.

    References
    ----------
    Corro and Engl (2005), §2 to §6.

    Examples
    --------
    >>> amount = np.exp(np.linspace(6, 13, 400))
    >>> claims = pd.DataFrame({"amount": amount, "status": ["closed", "open"] * 200})
    >>> claims = claims.assign(state="A", injury_type="PP", report=5)
    >>> result = excess_ratios(claims, 1.1, [250_000])
    >>> result.waterfall("A").loc[["reported", "large losses"], 250_000].round(2).tolist()
    [0.12, 0.18]
    """
    reported = checked_claims(claims)
    limits = amounts("limits", limits)
    floor = zero_or_more("floor", floor)
    occurrence_share = zero_or_more("occurrence_share", occurrence_share, below=1)
    years = by_injury_type("years", years, dict.fromkeys(INJURY_TYPES, 1))
    tails = by_injury_type(
        "tail_probability", tail_probability, dict.fromkeys(INJURY_TYPES, _TAIL_PROBABILITY)
    )
    methods = _pooling_methods(pooling)
    if reopening is not None and np.shape(reopening) != (3,):
        raise InputError(f"reopening must be three numbers or None, got {reopening!r}")

    notes: list[str] = []
    reopened = reported if reopening is None else reopen_all(reported, reopening, notes)
    groups, developed, dispersed = develop(reopened, factors, floor)
    mix = _mix(totals(reported), groups, years)
    pooled = pool_all(dispersed, mix, methods, notes)
    fitted = fit_all(pooled, mix, tails)
    curves: dict[str, Mapping[Any, Curve]] = {
        "reported": severities(reported),
        "reopened": severities(reopened),
        "developed": developed,
        "dispersed": dispersed,
        "pooled": pooled,
        "fitted": fitted,
    }

    rows = {}
    for state in mix.index.unique("state"):
        for step, shapes in curves.items():
            severity = _state_mixture(shapes, mix, state, step in ("reported", "reopened"))
            rows[state, step] = severity.excess_ratio(limits)
        rows[state, "occurrences"] = per_occurrence(severity, limits, share=occurrence_share)
        rows[state, "large losses"] = add_large_losses(
            rows[state, "occurrences"], limits, provision
        )
    index = pd.MultiIndex.from_tuples(list(rows), names=["state", "step"])
    steps = pd.DataFrame(list(rows.values()), index, pd.Index(limits, name="limit"))
    return ExcessRatios(steps, groups, mix.drop(columns="behind"), curves, tuple(notes))


def _pooling_methods(pooling: Any) -> dict[str, str | None]:
    chosen = by_injury_type("pooling", pooling, dict.fromkeys(INJURY_TYPES, "paper"))
    for injury_type, method in chosen.items():
        if method == "paper":
            chosen[injury_type] = INJURY_TYPES[injury_type].pooling
        elif method is not None:
            require_method(method)
    return chosen


def _mix(reported: pd.DataFrame, groups: pd.DataFrame, years: dict[str, float]) -> pd.DataFrame:
    """Return the claims, loss, mean and weight of every state and injury type."""
    loss = reported["closed_loss"] + reported["open_loss"]
    ultimate = loss * groups["factor"] + groups["added_by_floor"]
    mix = reported[["claims"]].assign(reported=loss, ultimate=ultimate)
    mix = mix.groupby(GROUP[:2], observed=True).sum()
    present = [name for name in INJURY_TYPES if name in mix.index.unique("injury_type")]
    every = pd.MultiIndex.from_product([mix.index.unique("state"), present], names=GROUP[:2])
    mix = mix.reindex(every, fill_value=0.0)
    for state, total in mix["reported"].groupby("state", observed=True).sum().items():
        if total == 0:
            raise InputError(f"state {state}: an excess ratio needs a claim above zero, got none")
    mix["years"] = [positive("years", years[injury_type]) for _, injury_type in every]
    annual = mix["ultimate"] / mix["years"]
    mix["mean"] = mix["ultimate"] / mix["claims"]
    mix["weight"] = annual / annual.groupby("state", observed=True).transform("sum")
    return mix


def _state_mixture(
    shapes: Mapping[Any, Curve], mix: pd.DataFrame, state: Any, undeveloped: bool
) -> Mixture:
    own = mix.loc[state]
    own = own[own["reported"] > 0]
    loss = own["reported" if undeveloped else "ultimate"]
    curves = [shapes[state, injury_type] for injury_type in own.index]
    return Mixture(curves, loss / own["years"], loss / own["claims"])
