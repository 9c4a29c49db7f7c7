"""Least squares over true distributions, which the matrix solver and the estimator share."""

import numpy as np
from scipy.optimize import nnls

from .._validate import Floats

# How much more the two equalities weigh than the data: they then hold to about ten digits.
_HEAVY = 1e5


def nearest_distribution(
    matrix: Floats, target: Floats, values: Floats, mean: float, penalty: Floats
) -> Floats:
    """Minimise ‖matrix p − target‖² + ‖penalty p‖² over probabilities p of `values` with `mean`."""
    # As p sums to one, the target can be taken from every column. That leaves a problem with no
    # scale of its own, so dividing by the sum at the end loses nothing.
    rows = np.vstack([matrix - target[:, np.newaxis], penalty])
    rows /= np.abs(rows).max() or 1.0
    offset = values - mean
    system = np.vstack(
        [rows, _HEAVY * offset / (np.abs(offset).max() or 1.0), np.ones(len(values))]
    )
    goal = np.zeros(len(system))
    goal[-1] = 1.0
    solution = nnls(system, goal, maxiter=100 * len(values))[0]
    return solution / solution.sum()


def roughness(size: int) -> Floats:
    """Return the matrix that takes second differences of `size` probabilities."""
    return np.diff(np.eye(size), 2, axis=0)
