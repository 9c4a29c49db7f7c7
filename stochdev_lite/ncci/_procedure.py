"""The paper's steps in one call."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._validate import InputError, amounts, naming, zero_or_more
from ._claims import by_injury_type, checked_claims, group_factors
from ._curve import Curve, curve
from ._development import develop, refuse_low_factors, reopen_all
from ._grouping import Grouping
from ._mixture import add_large_losses
from ._occurrences import per_occurrence
from ._pooling import require_method
from ._refusals import Refusals
from ._reopening import checked_assumptions
from ._result import ExcessRatios
from ._shapes import fit_all, pool_all
from ._states import mixture, more_severe, parts_of_states, ratios_at, state_mix
from ._tail import checked_tail_probability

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
    multiple: float | Mapping[str, float] | Curve = 1,
    multiple_mix: Mapping[str, float] | None = None,
    provision: float = 0.003,
) -> ExcessRatios:
    """Turn a list of claims into excess ratios by state and limit.

    The claims are reopened, developed, dispersed, pooled and given a fitted tail. That sets the
    shape of each state's curve for each injury type. Its scale and its weight come from the
    state's own reported loss times the factor. Occurrences and large losses are added last.

    A group that is too thin for a step skips it or borrows from all states, and the result's
    `notes` says which and why:

    - An injury type whose claims cannot take the moments of reopening skips that step.
    - A group with no open loss, or too little for a factor below 1, gives every claim its factor.
    - Claims that the pooling method cannot adjust to a state are only scaled to its mean.
    - A state whose claims of a type are all of one size takes the other states' shape.
    - A type with no loss in a state has no weight there. A state with no loss at all takes the
      ratios of all states together.
    - A pool with under 10 claims in its tail keeps its empirical tail.

    An open-only factor over 3 times the group's factor, or under a third of it, is used and noted.
    So are a mean and a spread that rest on under 10 claims. In a list of more than 5,000 points,
    those within 0.2% of each other are merged before and after dispersion, which keeps every total.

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
    multiple
        How many times as much a claim costs when it shares its occurrence, for all injury types
        or by type: §5's a. The paper finds it above 1 but prints no figure, so by default such
        claims are like the others. The fitted curves stand for the claims that are alone. A
        severity, as for `per_occurrence`, is used as it is in every state.
    multiple_mix
        How many times as frequent each injury type is among such claims, relative to the types
        left out. It turns §5's w into w'.
    provision
        As for `add_large_losses`.

    Raises
    ------
    InputError
        With every fault in one list: bad rows and settings, groups with no factor or no
        dispersion, and factors that would leave the open claims of all states nothing.

    References
    ----------
    Corro and Engl (2006), §2 to §6.

    Examples
    --------
    >>> amount = np.exp(np.linspace(6, 13, 400))
    >>> claims = pd.DataFrame({"amount": amount, "status": ["closed", "open"] * 200})
    >>> claims = claims.assign(state="A", injury_type="PP", report=5)
    >>> result = excess_ratios(claims, 1.1, [250_000])
    >>> result.waterfall("A").loc[["reported", "large losses"], 250_000].round(2).tolist()
    [0.12, 0.18]
    """
    refusals = Refusals()
    notes: list[str] = []
    reported = checked_claims(claims, refusals)
    with refusals.collecting(), naming("reopening"):
        reopening = _checked_reopening(reopening)
    # How low a factor may be depends on the open loss after reopening, so that step comes first.
    rows_are_sound = not refusals
    reopened = reopen_all(reported, reopening, notes) if rows_are_sound and reopening else reported
    grouping = Grouping(reported)
    sums, groups = grouping.totals(reported), grouping.totals(reopened)
    by_type = partial(by_injury_type, list(sums.index.unique("injury_type")))
    with refusals.collecting():
        groups = pd.concat([groups, group_factors(groups.index, factors, refusals)], axis=1)
        if rows_are_sound:
            refuse_low_factors(groups, refusals)
    with refusals.collecting():
        limits = amounts("limits", limits)
    with refusals.collecting():
        years = by_type("years", years, 1)
    with refusals.collecting():
        floor = zero_or_more("floor", floor)
    with refusals.collecting():
        methods = by_type("pooling", pooling, "paper", _checked_method)
    with refusals.collecting():
        tails = by_type("tail_probability", tail_probability, _TAIL_PROBABILITY, _checked_tail)
    with refusals.collecting():
        occurrence_share = zero_or_more("occurrence_share", occurrence_share, below=1)
    with refusals.collecting():
        given = curve("multiple", multiple) if hasattr(multiple, "excess_ratio") else None
        if given is not None and multiple_mix is not None:
            raise InputError("multiple_mix must be None when multiple is a severity")
        scales = by_type("multiple", multiple if given is None else 1, 1)
        frequencies = by_type("multiple_mix", 1 if multiple_mix is None else multiple_mix, 1)
    with refusals.collecting():
        provision = zero_or_more("provision", provision, below=1)
    refusals.raise_any()

    groups, developed, dispersed = develop(reopened, grouping, groups, floor, notes)
    mix = state_mix(sums, groups, years, notes)
    pooled = pool_all(dispersed, mix, methods, notes)
    fitted = fit_all(pooled, mix, tails, notes)
    curves: dict[str, Mapping[Any, Curve]] = {
        "reported": grouping.severities(reported),
        "reopened": grouping.severities(reopened),
        "developed": developed,
        "dispersed": dispersed,
        "pooled": pooled,
        "fitted": fitted,
    }

    rows = {}
    for state, parts in parts_of_states(mix).items():
        for step, shapes in curves.items():
            loss = "reported" if step in ("reported", "reopened") else "ultimate"
            single = mixture(shapes, parts, loss)
            rows[state, step] = ratios_at(single, limits)
        shared = more_severe(single, parts, scales, frequencies) if given is None else given
        rows[state, "occurrences"] = per_occurrence(
            single, limits, multiple=shared, share=occurrence_share
        )
        rows[state, "large losses"] = add_large_losses(
            rows[state, "occurrences"], limits, provision
        )
    index = pd.MultiIndex.from_tuples(list(rows), names=["state", "step"])
    steps = pd.DataFrame(list(rows.values()), index, pd.Index(limits, name="limit"))
    return ExcessRatios(steps, groups, mix.drop(columns="behind"), curves, tuple(notes))


def _checked_reopening(reopening: Any) -> tuple[float, float, float] | None:
    if reopening is not None and np.shape(reopening) != (3,):
        raise InputError(f"must be three numbers or None, got {reopening!r}")
    return None if reopening is None else checked_assumptions(*reopening)


def _checked_method(method: Any) -> str | None:
    if method not in (None, "paper"):
        require_method(method)
    return method


def _checked_tail(probability: Any) -> float | None:
    return None if probability is None else checked_tail_probability(probability)
