"""The distribution of a year's total loss, by the fast Fourier transform on nested grids.

Whether the total passes x does not depend on how far an event passes x. So a short grid with
the events capped at its end is right for all that it covers. Each grid here is a quarter of
the length of the one before, and every loss is read from a grid that is fine at its own size.
"""

import warnings
from collections.abc import Callable

import numpy as np
from scipy import fft

from .._discrete import sums_from
from .._validate import Floats, InputError, count, positive
from ._curve import NEGLIGIBLE, Curve, staircase

_RATIO = 4
_FEWEST_POINTS, _MOST_POINTS = 2**14, 2**22
_LARGEST_RATE = 100_000
# Damping by exp(-_TILT) over a grid's length shrinks whatever wraps round from its end to its
# start. Undoing it magnifies rounding errors by as much, which sets the limit.
_TILT = 10.0


def aggregate_curve(losses: Floats, rates: Floats) -> Curve:
    """Return the AEP of Poisson events with these positive, sorted losses."""
    if not losses.size:
        return Curve([0], [0])
    above = sums_from(rates)
    if above[0] > _LARGEST_RATE:
        warnings.warn(
            f"the total rate is {above[0]:,.0f}; above {_LARGEST_RATE:,} the grid cannot assure "
            "a PML within 0.1%",
            stacklevel=3,
        )
    end, unit = _negligible_total(losses, rates), _common_unit(losses)
    # Each event is moved by up to a step, and those errors add like a random walk.
    points = int(np.clip(12_000 * np.sqrt(above[0]), _FEWEST_POINTS, _MOST_POINTS))
    points = fft.next_fast_len(points, real=True)
    transform = _transform(points)
    pieces: list[tuple[Floats, Floats]] = []
    while True:
        if end <= unit * _RATIO * points:  # the losses lie on this grid, so it is exact
            size = fft.next_fast_len(int(end / unit) + 1, real=True)
            x, chance = unit * np.arange(size), _transform(size)(losses, rates, unit)
            pieces.append((x[x < end], chance[x < end]))
            return _curve(pieces, losses, above, staircase)
        x, chance = np.arange(points) * (end / points), transform(losses, rates, end / points)
        cut = np.searchsorted(x, end / _RATIO)
        # Below this no year has a loss, or the return period is well under two years.
        if x[cut] < losses[0] / 2 or chance[cut] > 0.6:
            pieces.append((x, chance))
            return _curve(pieces, losses, above, Curve)
        pieces.append((x[cut:], chance[cut:]))
        end = x[cut]


def single_grid_curve(losses: Floats, rates: Floats, grid: tuple[float, int]) -> Curve:
    """Return the AEP on the caller's own grid."""
    if np.shape(grid) != (2,):
        raise InputError(f"grid must be a step and a number of points, got {grid!r}")
    step, points = positive("the grid's step", grid[0]), count("the grid's points", grid[1], 2)
    if points > _MOST_POINTS:
        raise InputError(f"the grid's points must be at most {_MOST_POINTS:,}, got {points:,}")
    chance = _transform(points, padding=1)(losses, rates, step)
    np.minimum.accumulate(np.clip(chance, 0, 1, out=chance), out=chance)
    return Curve(step * np.arange(points), chance)


def _transform(points: int, padding: int = 2) -> Callable[[Floats, Floats, float], Floats]:
    """Return a function that gives P(total > k × step) for k below `points`.

    With R(z) the transform of the rate of losses above each point, the total has the
    generating function exp((z − 1) R(z)). Working with tails throughout keeps a small
    probability from being the difference of two large ones.
    """
    size, decay = padding * points, -_TILT / points
    damping = np.exp(decay * np.arange(points))
    sine = np.sin(np.pi / size * np.arange(size // 2 + 1))  # of half the angle of z
    z_less_one = np.expm1(decay) - 2 * np.exp(decay) * sine * (sine + 1j * np.sqrt(1 - sine**2))

    def exceedance(losses: Floats, rates: Floats, step: float) -> Floats:
        # In place, because fresh memory costs as much here as the arithmetic does.
        spectrum = fft.rfft(_rates_on_grid(losses, rates, step, points) * damping, size)
        spectrum *= z_less_one
        np.expm1(spectrum, out=spectrum)
        spectrum /= z_less_one
        chance = fft.irfft(spectrum, size, overwrite_x=True)[:points]
        return np.divide(chance, damping, out=chance)

    return exceedance


def _rates_on_grid(losses: Floats, rates: Floats, step: float, points: int) -> Floats:
    """Return the rate of losses above each point of the grid.

    A loss is split between the points on either side of it, which keeps its mean.
    """
    inside = np.searchsorted(losses, step * points)
    position = losses[:inside] / step
    cell = np.minimum(position.astype(np.intp), points - 1)
    above = np.full(points, rates[inside:].sum())
    if inside:
        by_cell = np.bincount(cell, rates[:inside]).astype(float, copy=False)
        above[: cell[-1] + 1] += sums_from(by_cell)[1:]
        above[: cell[-1] + 1] += np.bincount(cell, rates[:inside] * (position - cell))
    return above


def _negligible_total(losses: Floats, rates: Floats) -> float:
    """Return a total that is passed with negligible probability, by Bernstein's inequality."""
    c, largest = -np.log(NEGLIGIBLE), losses[-1]
    spread = largest * np.sqrt(rates @ (losses / largest) ** 2)
    return float(rates @ losses + np.sqrt(2 * c) * spread + 2 / 3 * c * largest)


def _common_unit(losses: Floats) -> float:
    """Return the largest whole number that divides every loss, or zero if there is none."""
    if losses[-1] > 2**53 or (losses != np.floor(losses)).any():
        return 0.0
    return float(np.gcd.reduce(losses.astype(np.int64)))


def _curve(
    pieces: list[tuple[Floats, Floats]],
    losses: Floats,
    above: Floats,
    make: Callable[[Floats, Floats], Curve],
) -> Curve:
    x, chance = (np.concatenate(parts[::-1]) for parts in zip(*pieces, strict=True))
    # The AEP starts with the OEP and never falls below it. Rounding must not say otherwise.
    occurrence = -np.expm1(-above[np.searchsorted(losses, x, side="right")])
    chance = np.maximum(np.minimum.accumulate(np.minimum(chance, occurrence[0])), occurrence)
    kept = min(int(np.count_nonzero(chance > NEGLIGIBLE)), len(x) - 1)
    return make(x[: kept + 1], np.append(chance[:kept], min(NEGLIGIBLE, occurrence[0])))
