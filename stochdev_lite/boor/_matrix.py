"""Solving U + Z ~ W for Z: by least squares, or by Fourier transform."""

import numpy as np
from numpy.typing import ArrayLike

from .._validate import Floats, InputError, amounts, number, positive
from ._constrained import nearest_distribution
from ._grid import Grid, Span, grid_points, require_grids, steps_between

# Beyond this condition number, rounding alone leaves fewer than four good digits.
_SINGULAR = 1e12
# How far from one a grid's sum may be for its mean to stand for the distribution's.
_WHOLE = 0.05
# Smoothing grows with the noise, but only until it removes the waves that adding U has already
# damped to a few per cent. More would flatten what the data does show.
_SMOOTHING, _MOST_SMOOTHING = 200.0, 0.004


def convolution_matrix(u: Grid, w: Grid, span: Span) -> Floats:
    """Return [U*]: a row for each point of `w`, and a column for each point of Z in `span`.

    Each entry is the probability that U is the row's point less the column's.

    References
    ----------
    Boor (2017), equations 15, 21 and 22.

    Examples
    --------
    >>> u, w = Grid([0.4, 0.6], 1.0), Grid([0.2, 0.5, 0.3], 1.0)
    >>> convolution_matrix(u, w, (0, 1)).tolist()
    [[0.4, 0.0], [0.6, 0.4], [0.0, 0.6]]
    """
    require_grids(u=u, w=w)
    z = grid_points(u.step, span)
    rows = steps_between(u, w, z[0]) + np.arange(len(w.probabilities))
    index = rows[:, np.newaxis] - np.arange(len(z))
    inside = (index >= 0) & (index < len(u.probabilities))
    return np.where(inside, u.probabilities.take(index, mode="clip"), 0.0)


def weighted_system(
    u: Grid, w: Grid, span: Span, weights: ArrayLike | None
) -> tuple[Floats, Floats]:
    """Return [U*] and [W], scaled so that each squared error carries its weight."""
    matrix = convolution_matrix(u, w, span)
    rows = len(matrix)
    roots = np.ones(rows) if weights is None else np.sqrt(amounts("weights", weights))
    if len(roots) != rows:
        raise InputError(f"weights must have one for each of w's {rows} points, got {len(roots)}")
    matrix = roots[:, np.newaxis] * matrix
    if not matrix.any():
        raise InputError(f"the system is singular: no Z in the span {span} takes u to w")
    return matrix, roots * w.probabilities


def solve_matrix(
    u: Grid,
    w: Grid,
    span: Span,
    *,
    weights: ArrayLike | None = None,
    constrained: bool = False,
    mean: float | None = None,
) -> Grid:
    """Return the [Z] for which [U*] × [Z] is nearest to [W] in least squares.

    There is one equation for each point of `w`. So a long `w` gives the overdetermined system,
    and ``w.trim(low)`` the one for the upper tail.

    Parameters
    ----------
    u, w
        The logarithms of the immature and the ultimate claims, on grids with the same step.
    span
        The first and last points of Z.
    weights
        A weight for each equation's squared error. To multiply an equation by k, pass k².
    constrained
        Beyond the paper: keep the probabilities non-negative, summing to one, with the right
        mean and lightly smoothed, as `fit_development` does. Otherwise they may be negative.
    mean
        The mean of Z for a constrained solution. By default, that of `w` less that of `u`.

    Raises
    ------
    InputError
        If the system is singular, so that no one unconstrained solution is best.

    References
    ----------
    Boor (2017), equation 16, section 3.2 and the end of Appendix C.

    Examples
    --------
    >>> u, w = Grid([0.4, 0.6], 1.0), Grid([0.2, 0.5, 0.3], 1.0)
    >>> solve_matrix(u, w, (0, 1)).probabilities.round(6).tolist()
    [0.5, 0.5]
    """
    matrix, target = weighted_system(u, w, span, weights)
    z = grid_points(u.step, span)
    if constrained:
        most = _MOST_SMOOTHING * np.linalg.norm(matrix, 2) * u.variance() / u.step**2
        chances = nearest_distribution(
            matrix, target, z, _mean(u, w, z, mean), lambda noise: min(_SMOOTHING * noise, most)
        )
        return Grid(chances, u.step, z[0])
    if mean is not None:
        raise InputError(f"mean applies only with constrained=True, got mean={mean!r}")
    solution, _, rank, _ = np.linalg.lstsq(matrix, target, rcond=1 / _SINGULAR)
    if rank < len(z):
        raise InputError(
            f"the system is singular: its {len(target)} equations fix only {rank} of the "
            f"{len(z)} probabilities. Use a longer step or a narrower span, or constrained=True"
        )
    return Grid(solution, u.step, z[0])


def _mean(u: Grid, w: Grid, z: Floats, mean: float | None) -> float:
    if mean is None:
        for name, grid in (("u", u), ("w", w)):
            if abs((total := grid.probabilities.sum()) - 1) > _WHOLE:
                raise InputError(f"mean must be given when {name} is cut: it sums to {total:.3g}")
        mean = w.mean() - u.mean()
    if not z[0] - 1e-9 <= number("mean", mean) <= z[-1] + 1e-9:
        raise InputError(f"span must hold the mean of Z, {mean:g}, got ({z[0]:g}, {z[-1]:g})")
    return mean


def solve_fourier(u: Grid, w: Grid, *, floor: float = 1e-6) -> Grid:
    """Return [Z] by dividing the transform of `w` by that of `u`. It may dip below zero.

    Parameters
    ----------
    u, w
        Grids with the same step, each holding its whole distribution.
    floor
        The division magnifies any error in `w`. So the transform of Z is cut off from the
        first frequency at which that of `u` falls below this in size. For a sample of n
        claims the error is about 1/√n, and the floor should be a few times that.

    References
    ----------
    Boor (2017), equations 34 and 35.

    Examples
    --------
    >>> z = solve_fourier(Grid([0.4, 0.6], 1.0), Grid([0.2, 0.5, 0.3], 1.0))
    >>> z.trim(0, 1).probabilities.round(6).tolist()
    [0.5, 0.5]
    """
    require_grids(u=u, w=w)
    steps_between(u, w, w.start - u.start)
    # Room for every difference of a point of w and a point of u, so that nothing wraps round.
    size = len(u.probabilities) + len(w.probabilities) - 1
    below, above = np.fft.rfft(u.probabilities, size), np.fft.rfft(w.probabilities, size)
    kept = np.logical_and.accumulate(np.abs(below) >= positive("floor", floor))
    if not kept[0]:
        raise InputError(f"floor must be below the sum of u, {abs(below[0]):g}, got {floor:g}")
    cyclic = np.fft.irfft(above[kept] / below[kept], size)
    return Grid(np.roll(cyclic, len(u.probabilities) - 1), u.step, w.start - u.points[-1])
