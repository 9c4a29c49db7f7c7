"""Blending models: by simulated years, by probabilities and by PMLs."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .._validate import InputError, Seed, choice, column, generator, list_of, require
from ._curve import Curve
from ._rows import weights_of
from ._yelt import YELT, common_years, unchecked


def blend_years(
    yelts: Sequence[YELT],
    weights: ArrayLike,
    rng: Seed = None,
    *,
    uniforms: ArrayLike | None = None,
) -> YELT:
    """Take each year whole from one model, chosen at random: ELT/YELT blending.

    Parameters
    ----------
    yelts
        One table for each model, all of the same number of years. Event ids are kept if every
        table has them, as text if any has text.
    weights
        Each model's chance of being chosen. They sum to one.
    rng
        A seed or a generator. Blend two portfolios with the same seed to keep their dependence.
    uniforms
        One draw for each year, in place of `rng`. A draw below the first weight chooses the
        first model, and so on.

    References
    ----------
    Homer and Li (2017), section 4.1 and Table 12.

    Examples
    --------
    >>> low, high = YELT([1, 2], [10, 20], years=2), YELT([1, 2], [100, 200], years=2)
    >>> blend_years([low, high], [0.5, 0.5], uniforms=[0.9, 0.1]).totals().tolist()
    [100.0, 20.0]
    """
    yelts = list_of("yelts", yelts, YELT)
    weights, years = weights_of("weights", weights, len(yelts)), common_years(yelts)
    if uniforms is None:
        uniforms = generator(rng).random(years)
    elif rng is not None:
        raise InputError("give rng or uniforms, not both")
    uniforms = column("uniforms", uniforms, years)
    require("uniforms", uniforms, uniforms <= 1, "must be at most 1")
    used = np.flatnonzero(weights)
    model = used[np.searchsorted(weights[used].cumsum()[:-1], uniforms, side="right")]
    chosen = [(yelt, (model == k)[yelt.year - 1]) for k, yelt in enumerate(yelts)]
    year = np.concatenate([yelt.year[rows] for yelt, rows in chosen])
    loss = np.concatenate([yelt.loss[rows] for yelt, rows in chosen])
    ids = [yelt.event[rows] for yelt, rows in chosen if yelt.event is not None]
    if len({each.dtype for each in ids}) > 1:
        ids = [each.astype(str).astype(object) for each in ids]
    return unchecked(year, loss, years, np.concatenate(ids) if len(ids) == len(yelts) else None)


def blend_probabilities(curves: Sequence[Curve], weights: ArrayLike) -> Curve:
    """Weight the curves' probabilities at each loss: the curve that `blend_years` tends to.

    It covers the losses for which every curve with a weight is known.

    References
    ----------
    Homer and Li (2017), equation 43.

    Examples
    --------
    >>> low, high = Curve([0, 100], [0.5, 0]), Curve([0, 300], [0.1, 0])
    >>> blend_probabilities([low, high], [0.5, 0.5]).probability([0, 100]).tolist()
    [0.3, 0.05]
    """
    models = _weighted(curves, weights)
    starts, ends = zip(*(curve._loss_range() for curve, _ in models), strict=True)
    x = np.unique(np.concatenate([curve.losses for curve, _ in models]))
    x = x[(x >= max(starts)) & (x <= min(ends))]
    if not x.size:
        raise InputError("curves must have some losses in common, but their ranges do not meet")
    p = np.minimum(sum(weight * curve.probability(x) for curve, weight in models), 1)
    return Curve(x, p, longest=min(curve.longest for curve, _ in models))


def blend_pmls(
    curves: Sequence[Curve], weights: ArrayLike, method: Literal["step", "linear"] = "step"
) -> Curve:
    """Weight the curves' losses at each return period: what the trade calls OEP blending.

    It covers the return periods for which every curve with a weight is known. Read the result
    with the same `method`, which says how each curve is read between its points.

    References
    ----------
    Homer and Li (2017), equation 44 and Table 13.

    Examples
    --------
    >>> low, high = Curve([50, 100], [0.1, 0.01]), Curve([70, 300], [0.1, 0.01])
    >>> blend_pmls([low, high], [0.5, 0.5]).pml([10, 100]).tolist()
    [60.0, 200.0]
    """
    choice("method", method, ("step", "linear"))
    models = _weighted(curves, weights)
    lows, highs = zip(*(curve._probability_range() for curve, _ in models), strict=True)
    p = np.unique(np.concatenate([curve.probabilities for curve, _ in models]))[::-1]
    p = p[(p >= max(lows)) & (p <= min(highs))]
    if not p.size:
        raise InputError("curves must have some return periods in common, but they do not meet")
    # Where a curve is flat its PML jumps, so each probability gets a point on either side.
    sides = np.zeros((len(p), 2))
    for curve, weight in models:
        first = curve._loss_at(p, method)
        last = curve.losses[np.searchsorted(-curve.probabilities, -p, side="right") - 1]
        flat = np.isin(p, curve.probabilities) & (p > 0)
        sides += weight * np.column_stack([first, np.where(flat, last, first)])
    kept = np.column_stack([np.ones(len(p), bool), sides[:, 1] > sides[:, 0]])
    losses = np.maximum.accumulate(sides[kept])
    return Curve(losses, p.repeat(kept.sum(axis=1)), longest=min(c.longest for c, _ in models))


def _weighted(curves: Sequence[Curve], weights: ArrayLike) -> list[tuple[Curve, float]]:
    curves = list_of("curves", curves, Curve)
    shares = weights_of("weights", weights, len(curves))
    return [(curve, share) for curve, share in zip(curves, shares, strict=True) if share > 0]
