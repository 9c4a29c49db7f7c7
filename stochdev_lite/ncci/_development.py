"""Steps 1 and 2 of the whole procedure, on a frame of claims."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from .._discrete import Discrete
from .._result import spell
from .._validate import Floats, InputError, naming
from ._claims import GROUP, group_name
from ._dispersion import dispersion, open_factor, variants
from ._grouping import Grouping, Severities
from ._refusals import Refusals
from ._reopening import reopen

_BAND = 0.002
_FEW_POINTS = 5_000
# An open-only factor gets a note if it is this many times the group's factor, or that much less.
_ABSURD = 3


def reopen_all(
    claims: pd.DataFrame, assumptions: tuple[float, ...], notes: list[str]
) -> pd.DataFrame:
    """Reopen each injury type, all states together, as §2 does."""
    amount, weight = claims["amount"].to_numpy(copy=True), claims["weight"].to_numpy(copy=True)
    is_open = claims["open"].to_numpy()
    types = claims["injury_type"].cat
    for code, injury_type in enumerate(types.categories):
        rows = np.flatnonzero(types.codes.to_numpy() == code)
        parts = rows[~is_open[rows]], rows[is_open[rows]]
        if not amount[parts[0]].any():
            continue
        if not len(parts[1]):
            notes.append(
                f"{injury_type}: no claim is open, so none can stand for those that reopen."
            )
            continue
        closed, still_open = (Discrete(amount[part], weight[part]) for part in parts)
        try:
            after = reopen(closed, still_open, *assumptions)
        except InputError as error:
            notes.append(
                f"{injury_type}: reopening is skipped, with {len(parts[0]):,} closed and "
                f"{len(parts[1]):,} open in all states ({error})."
            )
            continue
        for part, result in zip(parts, after, strict=True):
            amount[part], weight[part] = result.values, result.weights
    return claims.assign(amount=amount, weight=weight)


def refuse_low_factors(groups: pd.DataFrame, refusals: Refusals) -> None:
    """Refuse a factor that leaves the open claims nothing, unless only its state is that thin."""
    closed, still_open = groups["closed_loss"].to_numpy(), groups["open_loss"].to_numpy()
    left = (closed + still_open) * groups["factor"].to_numpy() - closed
    low = (left <= 0) & (still_open > 0)
    if low.any():
        by_type_and_report = pd.Series(left, groups.index).groupby(GROUP[1:], observed=True)
        low &= by_type_and_report.transform("sum").to_numpy() <= 0
        for group in groups[low].itertuples():
            with refusals.collecting(), naming(group_name(*group.Index)):
                open_factor(group.factor, group.closed_loss, group.open_loss)


def _split_factor(group: Any, notes: list[str]) -> tuple[float, float]:
    """Return the factors for a group's closed claims and for its open ones."""
    name = group_name(*group.Index)
    try:
        factor = open_factor(group.factor, group.closed_loss, group.open_loss)
    except InputError:
        why = "too little of the loss is open" if group.open_loss else "no open loss"
        notes.append(f"{name}: {why}, so every claim takes the factor of {spell(group.factor)}.")
        return group.factor, group.factor
    if not 1 / _ABSURD <= factor / group.factor <= _ABSURD:
        share = group.open_loss / (group.open_loss + group.closed_loss)
        # First, so that a result that shows only a few of its notes shows these.
        notes.insert(
            0,
            f"{name}: the open-only factor is {spell(factor)}, since {100 * share:.2g}% of the "
            f"loss carries all of a factor of {spell(group.factor)}. It is used, but check it.",
        )
    return 1.0, factor


def develop(
    claims: pd.DataFrame, grouping: Grouping, groups: pd.DataFrame, floor: float, notes: list[str]
) -> tuple[pd.DataFrame, Severities, Severities]:
    """Return each group's factors, its claims at the open-only factor, and its dispersed claims."""
    developed: dict[Any, list[Discrete]] = {}
    dispersed: dict[Any, list[Discrete]] = {}
    found = []
    for (amount, weight, is_open), group in zip(
        grouping.parts(claims), groups.itertuples(), strict=True
    ):
        key: Any = group.Index
        closed_factor, factor = _split_factor(group, notes)
        developed.setdefault(key[:2], []).append(
            Discrete(amount * np.where(is_open, factor, closed_factor), weight)
        )
        pieces, added = dispersed.setdefault(key[:2], []), 0.0
        if not is_open.all():
            pieces.append(Discrete(closed_factor * amount[~is_open], weight[~is_open]))
        if is_open.any():
            has_spread = group.alpha < np.inf
            spread = dispersion(group.alpha, group.tau, factor) if has_spread else Discrete(factor)
            still_open = condense(Discrete(amount[is_open], weight[is_open]))
            values, weights, added = variants(still_open, spread, floor)
            pieces.append(_merged(values, weights))
        found.append((factor, added))
    open_factors, added_by_floor = np.transpose(found)
    return (
        groups.assign(open_factor=open_factors, added_by_floor=added_by_floor),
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
    return claims if len(claims.values) <= _FEW_POINTS else _merged(claims.values, claims.weights)


def _merged(values: Floats, weights: Floats) -> Discrete:
    if len(values) <= _FEW_POINTS or (mean := values @ weights / weights.sum()) == 0:
        return Discrete(values, weights)
    # In place: this runs on every variant of every open claim.
    scaled = values / mean
    np.log(np.maximum(scaled, 1e-15, out=scaled), out=scaled)
    scaled /= _BAND
    scaled += 0.5
    band = np.floor(scaled, out=scaled).astype(np.intp)
    band -= band.min()
    weight = np.bincount(band, weights)
    loss = np.bincount(band, np.multiply(weights, values, out=scaled))
    return Discrete(loss[weight > 0] / weight[weight > 0], weight[weight > 0])
