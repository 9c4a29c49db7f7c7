"""Steps 3 and 4 of the whole procedure: a shape for every state and injury type."""

from typing import Any

import numpy as np
import pandas as pd

from .._validate import InputError, naming, positive
from ..severity import Discrete
from ._claims import INJURY_TYPES, group_name
from ._curve import Curve
from ._development import Severities, condense, together
from ._pooling import own_weight, pool
from ._tail import FEWEST_IN_TAIL, fit_tail


def pool_all(
    dispersed: Severities, mix: pd.DataFrame, methods: dict[str, str | None], notes: list[str]
) -> Severities:
    """Pool each injury type, and add each state's own weight to `mix`."""
    pooled, weights = {}, {}
    for injury_type in mix.index.unique("injury_type"):
        method, standard = methods[injury_type], INJURY_TYPES[injury_type].standard
        counts = mix["claims"].xs(injury_type, level="injury_type")
        own = {
            state: Discrete(claims.values, claims.probabilities * counts[state])
            for (state, kind), claims in dispersed.items()
            if kind == injury_type and claims.mean() > 0
        }
        lenders = {state: claims for state, claims in own.items() if _has_a_shape(claims)}
        everyone = counts[list(lenders)].sum()
        for state in counts.index:
            key = state, injury_type
            if state not in own:
                notes.append(f"{group_name(*key)}: no loss, so it has no weight in that state.")
            if method and state in lenders:
                with naming(f"pooling {injury_type}", "Choose another pooling for it"):
                    pooled[key] = condense(pool(lenders, state, standard, method))
                weight = own_weight(counts[state], standard) if len(lenders) > 1 else 1.0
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
    mix[["own_weight", "behind"]] = [weights.get(key, (np.nan, 0.0)) for key in mix.index]
    return pooled


def _has_a_shape(claims: Discrete) -> bool:
    paid = claims.values[claims.values > 0]
    return bool(paid.max() > paid.min() * (1 + 1e-9))


def fit_all(
    pooled: Severities, mix: pd.DataFrame, tails: dict[str, float | None]
) -> dict[Any, Curve]:
    """Fit each tail, and add each fit's largest error to `mix`."""
    fitted: dict[Any, Curve] = dict(pooled)
    errors = {}
    for key, claims in pooled.items():
        if (probability := tails[key[1]]) is None:
            continue
        with naming(group_name(*key), "Raise its tail_probability, or pass None to fit no tail"):
            # Dispersion makes 173 points of one claim, so count the claims and not the points.
            behind = mix.at[key, "behind"]
            if behind * positive("tail_probability", probability) < FEWEST_IN_TAIL:
                raise InputError(
                    f"too few claims in the tail: a fit needs at least {FEWEST_IN_TAIL}, "
                    f"got {behind * probability:.3g} ({probability:.0%} of {behind:,.0f})"
                )
            fit = fit_tail(Discrete(claims.values, claims.probabilities * behind), probability)
        fitted[key], errors[key] = fit, fit.largest_error
    mix["largest_error"] = [errors.get(key, np.nan) for key in mix.index]
    return fitted
