"""Mending a matrix solution whose mean or variance is wrong."""

import numpy as np

from .._validate import InputError, number, positive
from ._grid import SLACK, Grid, require_grids


def correct_mean(z: Grid, mean: float) -> Grid:
    """Slide the probabilities along the grid until Z has this mean.

    A move of part of a step splits each probability between two points, which adds up to a
    quarter of the squared step to the variance. So correct the mean first.

    References
    ----------
    Boor (2017), section 3.3 and Table 6.

    Examples
    --------
    >>> correct_mean(Grid([0.5, 0.5], 1.0), 0.75).probabilities.tolist()
    [0.375, 0.5, 0.125]
    """
    require_grids(z=z)
    steps = (number("mean", mean) - z.mean()) / z.step
    whole = np.floor(steps + SLACK)
    part = steps - whole
    split = [1 - part, part] if part > SLACK else [1.0]
    return Grid(np.convolve(z.probabilities, split), z.step, z.start + whole * z.step)


def correct_variance(z: Grid, variance: float, *, keep_step: bool = False) -> Grid:
    """Move the points toward or away from their mean until Z has this variance.

    Parameters
    ----------
    z
        The grid to correct.
    variance
        That of W less that of U.
    keep_step
        Interpolate back to the points of the original grid and rescale to sum to one. The mean
        and variance are then only approximately right.

    References
    ----------
    Boor (2017), equation 24 with its scale inverted, and Tables 7 and 8.

    Examples
    --------
    >>> correct_variance(Grid([0.5, 0.5], 1.0), 1.0).points.tolist()
    [-0.5, 1.5]
    """
    require_grids(z=z)
    if z.variance() <= 0:
        raise InputError(f"z must have a positive variance to stretch, got {z.variance():g}")
    stretch, mean = np.sqrt(positive("variance", variance) / z.variance()), z.mean()
    moved = Grid(z.probabilities, stretch * z.step, mean + stretch * (z.start - mean))
    if not keep_step:
        return moved
    ends = moved.points[[0, -1]] + [-moved.step, moved.step]
    first, last = (ends - z.start) / z.step
    points = z.start + z.step * np.arange(np.floor(first) + 1, np.ceil(last))
    if not len(points):
        raise InputError(f"variance is too small for a step of {z.step:g}, got {variance:g}")
    knots = np.concatenate([ends[:1], moved.points, ends[1:]])
    return Grid(
        np.interp(points, knots, np.pad(moved.probabilities, 1)), z.step, points[0]
    ).rescale()
