"""Steps 5 and 6 of the whole procedure: each state's mix of injury types, and its occurrences."""

from collections.abc import Mapping
from typing import Any, cast

import numpy as np
import pandas as pd

from .._discrete import Discrete
from .._validate import Floats
from ._claims import GROUP, INJURY_TYPES
from ._curve import Curve
from ._mixture import Mixture

_WORTH_SHORTENING = 10_000


def state_mix(
    reported: pd.DataFrame, groups: pd.DataFrame, years: dict[str, float], notes: list[str]
) -> pd.DataFrame:
    """Return the claims, loss, mean and weight of every state and injury type."""
    # In NumPy: pandas would take longer over this than the rest of a small call does.
    state_of, states = pd.factorize(reported.index.get_level_values("state"))
    present = [name for name in INJURY_TYPES if name in years]
    type_of = [present.index(key[1]) for key in reported.index]
    loss = reported["closed_loss"].to_numpy() + reported["open_loss"].to_numpy()
    developed = loss * groups["factor"].to_numpy() + groups["added_by_floor"].to_numpy()
    sums = np.zeros((len(states), len(present), 3))
    np.add.at(sums, (state_of, type_of), np.column_stack([reported["claims"], loss, developed]))
    claims, loss, ultimate = sums.transpose(2, 0, 1)
    for state in states[loss.sum(axis=1) == 0]:
        notes.append(f"state {state}: no claim above zero, so it takes all states' ratios.")
    spans = np.tile([years[name] for name in present], (len(states), 1))
    annual = ultimate / spans
    with np.errstate(invalid="ignore"):
        mean, weight = ultimate / claims, np.nan_to_num(annual / annual.sum(axis=1, keepdims=True))
    types = pd.Categorical(present, list(INJURY_TYPES))
    return pd.DataFrame(
        np.stack([claims, loss, ultimate, spans, mean, weight], axis=2).reshape(-1, 6),
        pd.MultiIndex.from_product([states, types], names=GROUP[:2]),
        ["claims", "reported", "ultimate", "years", "mean", "weight"],
    )


def parts_of_states(mix: pd.DataFrame) -> dict[Any, list[Any]]:
    """Return the rows of `mix` that make up each state: its own, or all if it has no loss."""
    paid = [row for row in mix.itertuples() if cast(float, row.reported) > 0]
    return {
        state: [row for row in paid if row.Index[0] == state] or paid
        for state in mix.index.unique("state")
    }


def mixture(shapes: Mapping[Any, Curve], parts: list[Any], loss: str) -> Mixture:
    """Put shapes together, with weights and means from the "reported" or "ultimate" loss."""
    losses, years, claims = (
        np.array([getattr(row, name) for row in parts]) for name in (loss, "years", "claims")
    )
    return Mixture([shapes[row.Index] for row in parts], losses / years, losses / claims)


def ratios_at(whole: Mixture, limits: Floats) -> Floats:
    """Return the excess ratios, without sorting the many claims that reach none of the limits."""
    curves = list(whole.curves)
    for position, claims in enumerate(curves):
        if isinstance(claims, Discrete) and len(claims.values) > _WORTH_SHORTENING:
            values, weights = claims.values, claims.weights
            lowest = limits.min() / whole.means[position] * claims.mean()
            above, small = values > lowest, weights * (values <= lowest)
            if small.any():
                curves[position] = Discrete(
                    np.append(values[above], values @ small / small.sum()),
                    np.append(weights[above], small.sum()),
                )
    return Mixture(curves, whole.weights, whole.means).excess_ratio(limits)


def more_severe(
    single: Mixture, parts: list[Any], scales: dict[str, float], frequencies: dict[str, float]
) -> Mixture:
    """Return §5's Z: a claim that shares its occurrence, with each type scaled and reweighted."""
    scale, frequency = (
        np.array([setting[row.Index[1]] for row in parts]) for setting in (scales, frequencies)
    )
    return Mixture(single.curves, single.weights * frequency * scale, single.means * scale)
