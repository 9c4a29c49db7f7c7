"""Steps 1 and 2 of the whole procedure, on a frame of claims."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from .._validate import naming
from ..severity import Discrete
from ._claims import GROUP, group_factors, group_name
from ._dispersion import disperse, dispersion, open_factor
from ._reopening import reopen

Severities = dict[tuple[Any, str], Discrete]

_BAND = 0.002
_FEW_POINTS = 5_000


def reopen_all(
    claims: pd.DataFrame, assumptions: tuple[float, ...], notes: list[str]
) -> pd.DataFrame:
    """Reopen each injury type, all states together, as §2 does."""
    amount, weight = claims["amount"].to_numpy(copy=True), claims["weight"].to_numpy(copy=True)
    is_open = claims["open"].to_numpy()
    for injury_type, rows in claims.groupby("injury_type", observed=True).indices.items():
        parts = rows[~is_open[rows]], rows[is_open[rows]]
        if not amount[parts[0]].any():
            continue
        if not len(parts[1]):
            notes.append(
                f"{injury_type}: no claim is open, so none can stand for those that reopen."
            )
            continue
        with naming(f"reopening {injury_type}", "Change reopening, or pass None to skip the step"):
            closed, still_open = (Discrete(amount[part], weight[part]) for part in parts)
            after = reopen(closed, still_open, *assumptions)
        for part, result in zip(parts, after, strict=True):
            amount[part], weight[part] = result.values, result.weights
    return claims.assign(amount=amount, weight=weight)


def totals(claims: pd.DataFrame) -> pd.DataFrame:
    loss = claims["amount"] * claims["weight"]
    columns = {
        "claims": claims["weight"],
        "closed_loss": loss * ~claims["open"],
        "open_loss": loss * claims["open"],
    }
    return claims[GROUP].assign(**columns).groupby(GROUP, observed=True).sum()


def severities(claims: pd.DataFrame) -> Severities:
    grouped = claims.groupby(GROUP[:2], observed=True)
    return {key: Discrete(part["amount"], part["weight"]) for key, part in grouped}


def develop(
    claims: pd.DataFrame, factors: Any, floor: float
) -> tuple[pd.DataFrame, Severities, Severities]:
    """Return each group's factors, its claims at the open-only factor, and its dispersed claims."""
    groups = totals(claims)
    groups = groups.join(group_factors(groups.index, factors))
    developed: dict[Any, list[Discrete]] = {}
    dispersed: dict[Any, list[Discrete]] = {}
    found = []
    for (key, part), group in zip(
        claims.groupby(GROUP, observed=True), groups.itertuples(), strict=True
    ):
        with naming(group_name(*key)):
            factor = open_factor(group.factor, group.closed_loss, group.open_loss)
            spread = (
                dispersion(group.alpha, group.tau, factor)
                if group.alpha < np.inf
                else Discrete(factor)
            )
        amount, weight, is_open = (part[name].to_numpy() for name in ("amount", "weight", "open"))
        developed.setdefault(key[:2], []).append(
            Discrete(amount * np.where(is_open, factor, 1), weight)
        )
        pieces, added = dispersed.setdefault(key[:2], []), 0.0
        if not is_open.all():
            pieces.append(Discrete(amount[~is_open], weight[~is_open]))
        if is_open.any():
            result = disperse(condense(Discrete(amount[is_open], weight[is_open])), spread, floor)
            pieces.append(condense(result.claims))
            added = result.added_by_floor
        found.append((factor, added))
    groups[["open_factor", "added_by_floor"]] = found
    return (
        groups,
        {key: together(parts) for key, parts in developed.items()},
        {key: condense(together(parts)) for key, parts in dispersed.items()},
    )


def together(parts: Iterable[Discrete]) -> Discrete:
    values, weights = zip(*((part.values, part.weights) for part in parts), strict=True)
    return Discrete(np.concatenate(values), np.concatenate(weights))


def condense(claims: Discrete) -> Discrete:
    """Merge the points of a long list that lie within 0.2% of each other, at their mean.

    Weight and loss are kept, and so is the excess ratio at the edge of each band. Without this,
    every state's pool would hold 173 points for each open claim in the country.
    """
    if len(claims.values) <= _FEW_POINTS or claims.mean() == 0:
        return claims
    relative = np.maximum(claims.values / claims.mean(), 1e-15)
    band = np.floor(np.log(relative) / _BAND + 0.5).astype(int)
    band -= band.min()
    weight = np.bincount(band, claims.weights)
    loss = np.bincount(band, claims.weights * claims.values)
    return Discrete(loss[weight > 0] / weight[weight > 0], weight[weight > 0])
