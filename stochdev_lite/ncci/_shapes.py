"""Steps 3 and 4 of the whole procedure: a shape for every state and injury type."""

from typing import Any

import numpy as np
import pandas as pd

from .._discrete import Discrete
from .._validate import InputError
from ._claims import INJURY_TYPES, group_name
from ._curve import Curve
from ._development import condense, together
from ._grouping import Severities
from ._pooling import adjust, blend, own_weight
from ._tail import FEWEST_IN_TAIL, fit_tail

# A state with fewer claims of a type than this gets a note.
_FEW_CLAIMS = 10


def pool_all(
    dispersed: Severities, mix: pd.DataFrame, methods: dict[str, str | None], notes: list[str]
) -> Severities:
    """Pool each injury type, and add each state's own weight to `mix`."""
    pooled, weights = {}, {}
    every_count = dict(zip(mix.index, mix["claims"], strict=True))
    for injury_type in mix.index.unique("injury_type"):
        method, standard = methods[injury_type], INJURY_TYPES[injury_type].standard
        if method == "paper":
            method = INJURY_TYPES[injury_type].pooling
        counts = {state: n for (state, kind), n in every_count.items() if kind == injury_type}
        own = {
            state: Discrete(claims.values, claims.probabilities * counts[state])
            for (state, kind), claims in dispersed.items()
            if kind == injury_type and claims.mean() > 0
        }
        lenders = {state: claims for state, claims in own.items() if _has_a_shape(claims)}
        everyone = sum(counts[state] for state in lenders)
        for state in counts:
            key = state, injury_type
            if state not in own:
                notes.append(f"{group_name(*key)}: no loss, so it has no weight in that state.")
            elif state in lenders and counts[state] < _FEW_CLAIMS:
                notes.append(
                    f"{group_name(*key)}: its mean and spread rest on a claim count of only "
                    f"{counts[state]:.3g}."
                )
            if method and state in lenders:
                weight = own_weight(counts[state], standard) if len(lenders) > 1 else 1.0
                pooled[key] = condense(_pool(lenders, key, weight, method, notes))
                weights[key] = weight, everyone if weight < 1 else counts[state]
            elif method and lenders:
                scaled = (Discrete(c.values / c.mean(), c.weights) for c in lenders.values())
                pooled[key], weights[key] = condense(together(scaled)), (0.0, everyone)
                if state in own:
                    notes.append(
                        f"{group_name(*key)}: claims of one size, so the shape is borrowed."
                    )
            elif state in own:
                pooled[key], weights[key] = own[state], (1.0, counts[state])
    found = [weights.get(key, (np.nan, 0.0)) for key in mix.index]
    mix["own_weight"], mix["behind"] = np.transpose(found)
    return pooled


def _pool(
    lenders: dict[Any, Discrete], key: tuple[Any, str], weight: float, method: str, notes: list[str]
) -> Discrete:
    """Do as `pool` does, but only rescale a state's claims where the method cannot adjust them."""
    own = lenders[key[0]]
    if weight == 1:
        return Discrete(own.values, own.probabilities)
    adjusted, failures = [], []
    for state, claims in lenders.items():
        if claims is own:
            continue
        try:
            adjusted.append(adjust(claims, own, method))
        except InputError as error:
            adjusted.append(adjust(claims, own, "mean"))
            failures.append(f"for {state}, {error}")
    if failures:
        notes.append(
            f"{group_name(*key)}: the {method} method fails for {len(failures)} of {len(adjusted)} "
            f"other states, whose claims are only scaled to its mean ({failures[0]})."
        )
    return blend(own, adjusted, weight)


def _has_a_shape(claims: Discrete) -> bool:
    paid = claims.values[claims.values > 0]
    return bool(paid.max() > paid.min() * (1 + 1e-9))


def fit_all(
    pooled: Severities, mix: pd.DataFrame, tails: dict[str, float | None], notes: list[str]
) -> dict[Any, Curve]:
    """Fit each tail, and add each fit's largest error to `mix`."""
    fitted: dict[Any, Curve] = dict(pooled)
    errors = {}
    for key, claims in pooled.items():
        if (probability := tails[key[1]]) is None:
            continue
        # Dispersion makes 173 points of one claim, so count the claims and not the points.
        behind = mix.at[key, "behind"]
        try:
            if behind * probability < FEWEST_IN_TAIL:
                raise InputError(
                    f"too few claims in the tail: a fit needs at least {FEWEST_IN_TAIL}, "
                    f"got {behind * probability:.3g}, which is {probability:.0%} of {behind:,.0f}"
                )
            fit = fit_tail(Discrete(claims.values, claims.probabilities * behind), probability)
        except InputError as error:
            notes.append(f"{group_name(*key)}: no tail is fitted ({error}).")
            continue
        fitted[key], errors[key] = fit, fit.largest_error
    mix["largest_error"] = [errors.get(key, np.nan) for key in mix.index]
    return fitted
