"""Least squares over true distributions, which the matrix solver and the estimator share."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import nnls

from .._validate import Floats

# How much more the mean weighs than the data: it then holds to about ten digits.
_HEAVY = 1e5


def nearest_distribution(
    matrix: Floats,
    target: Floats,
    values: Floats,
    mean: float,
    smoothing: Callable[[float], float],
    atoms: int = 0,
) -> Floats:
    """Return probabilities p of `values`, with that `mean`, for which matrix p is near target.

    `smoothing` turns the noise in the problem into a weight on the second differences of p. The
    first `atoms` probabilities stand apart, and are not smoothed.
    """
    curvature = np.diff(np.eye(len(values))[atoms:], 2, axis=0)
    # What an unsmoothed fit leaves over measures the noise, so clean data is hardly smoothed.
    rough = _solve(matrix, target, values - mean, curvature[:0])
    noise = float(np.linalg.norm(matrix @ rough - target))
    return _solve(matrix, target, values - mean, smoothing(noise) * curvature)


def _solve(matrix: Floats, target: Floats, offsets: Floats, penalty: Floats) -> Floats:
    # As p sums to one, the target can be taken from every column. That leaves a problem with no
    # scale of its own, so dividing by the sum at the end loses nothing.
    rows = np.vstack([matrix - target[:, np.newaxis], penalty])
    rows /= np.abs(rows).max() or 1.0
    centred = _HEAVY * offsets / (np.abs(offsets).max() or 1.0)
    system = np.vstack([rows, centred, np.ones(len(offsets))])
    goal = np.zeros(len(system))
    goal[-1] = 1.0
    solution = nnls(system, goal, maxiter=100 * len(offsets))[0]
    return solution / solution.sum()
