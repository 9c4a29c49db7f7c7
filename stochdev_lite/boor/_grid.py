"""Distributions of logarithms on evenly spaced points: the paper's [U], [Z] and [W]."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._discrete import Discrete
from .._result import spell
from .._validate import Floats, InputError, floats, freeze, number, positive, require
from ._samples import loggable

Span = tuple[float, float]
# As a share of a step: 0.1 × 3 and 0.3 are the same point.
SLACK = 1e-6
_TAIL = 1e-9
_MOST_POINTS = 100_000


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Grid:
    """Probabilities at evenly spaced values of a logarithm.

    Parameters
    ----------
    probabilities
        Kept as given. A matrix solution may hold negative ones, and need not sum to one.
    step
        The grid size, g in the paper.
    start
        The first point. It is negative for a factor below one.

    Examples
    --------
    >>> z = Grid([0.25, 0.5, 0.25], step=0.5, start=-0.5)
    >>> z.mean(), z.variance(), z.factors().values.round(2).tolist()
    (0.0, 0.125, [0.61, 1.0, 1.65])
    """

    probabilities: Floats
    step: float
    start: float

    def __init__(self, probabilities: ArrayLike, step: float, start: float = 0.0) -> None:
        array = floats("probabilities", probabilities).copy()
        if array.ndim != 1 or array.size == 0:
            raise InputError(f"probabilities must be a list, not empty: the shape is {array.shape}")
        require("probabilities", array, np.isfinite(array), "must be finite")
        freeze(self, probabilities=array, step=positive("step", step), start=number("start", start))

    def __repr__(self) -> str:
        # Rounded, as a point that stands for zero may be 1e-17.
        first, last = (spell(point) for point in self.points[[0, -1]].round(10))
        return (
            f"<Grid: {len(self.probabilities):,} points from {first} to {last}, "
            f"step {spell(self.step)}, sum {spell(self.probabilities.sum())}>"
        )

    @property
    def points(self) -> Floats:
        """The logarithms at which the probabilities stand."""
        return self.start + self.step * np.arange(len(self.probabilities))

    def mean(self) -> float:
        """Return the mean of the logarithm, with the probabilities scaled to sum to one."""
        return float(self.points @ self.rescale().probabilities)

    def variance(self) -> float:
        """Return the variance of the logarithm, with the probabilities scaled to sum to one."""
        return float((self.points - self.mean()) ** 2 @ self.rescale().probabilities)

    def trim(self, low: float = -np.inf, high: float = np.inf) -> "Grid":
        """Return the points from `low` to `high`, both included, with their probabilities."""
        slack = SLACK * self.step
        kept = (self.points >= low - slack) & (self.points <= high + slack)
        if not kept.any():
            raise InputError(f"the grid must have a point between {low:g} and {high:g}")
        return Grid(self.probabilities[kept], self.step, self.points[kept][0])

    def rescale(self) -> "Grid":
        """Return the grid with its probabilities scaled to sum to one (section 3.3)."""
        total = self.probabilities.sum()
        if total <= 0:
            raise InputError(f"the probabilities must have a positive sum, got {total:g}")
        return Grid(self.probabilities / total, self.step, self.start)

    def density(self) -> Floats:
        """Return the density of the factor itself at each exp(point) (equation 18)."""
        return self.probabilities * np.exp(-self.points) / self.step

    def factors(self) -> Discrete:
        """Return the factors exp(point) with their probabilities, for equation 19."""
        rule = "must not be negative (trim the grid, or solve with constrained=True)"
        require("probabilities", self.probabilities, self.probabilities >= 0, rule)
        return Discrete(np.exp(self.points), self.probabilities)


def require_grids(**grids: object) -> None:
    """Refuse claims or bare probabilities where a `Grid` is needed."""
    for name, grid in grids.items():
        if not isinstance(grid, Grid):
            raise InputError(
                f"{name} must be a Grid (log_grid makes one from claims), got {type(grid).__name__}"
            )


def grid_points(step: float, span: Span) -> Floats:
    """Return the points from the start of `span` that do not pass its end."""
    ends = floats("span", span)
    if ends.shape != (2,) or not np.isfinite(ends).all() or ends[0] > ends[1]:
        raise InputError(f"span must be two finite numbers, the lower first, got {span!r}")
    steps = (ends[1] - ends[0]) / positive("step", step)
    if steps > _MOST_POINTS:
        raise InputError(f"span must hold at most {_MOST_POINTS:,} steps, got {steps:,.0f}")
    return ends[0] + step * np.arange(int(steps + SLACK) + 1)


def _whole_steps(step: float, low: float, high: float) -> Span:
    step = positive("step", step)
    return step * np.floor(low / step), step * np.ceil(high / step)


def discretise(distribution: Any, step: float, span: Span | None = None) -> Grid:
    """Put the distribution of a logarithm on a grid: the step times the density at each point.

    Parameters
    ----------
    distribution
        A frozen continuous SciPy distribution of U, Z or W.
    step
        The grid size.
    span
        The first and last points. By default they take in all but a billionth of each tail.

    References
    ----------
    Boor (2017), equation 11 and Appendix C.

    Examples
    --------
    >>> from scipy import stats
    >>> discretise(stats.norm(2.5, 0.5), 0.1, (2.4, 2.6)).probabilities.round(5).tolist()
    [0.07821, 0.07979, 0.07821]
    """
    if span is None:
        span = _whole_steps(step, distribution.ppf(_TAIL), distribution.isf(_TAIL))
    points = grid_points(step, span)
    return Grid(step * distribution.pdf(points), step, points[0])


def log_grid(claims: Any, step: float, span: Span | None = None) -> Grid:
    """Put the logarithm of the claim size on a grid.

    Parameters
    ----------
    claims
        A frozen continuous SciPy distribution of the size itself, whose density is converted
        by the change of variable. Or a sample above zero: each claim goes to the nearest point.
    step
        The grid size.
    span
        The first and last points, as logarithms. By default they take in everything. What lies
        outside is left off, and the probabilities then sum to less than one.

    References
    ----------
    Boor (2017), equations 9 to 11.

    Examples
    --------
    >>> u = log_grid([1, 1, 2, 4], step=np.log(2))
    >>> u.probabilities.tolist()
    [0.5, 0.25, 0.25]
    """
    if hasattr(claims, "pdf"):
        if not claims.support()[0] >= 0:
            raise InputError(f"claims must not be negative, but start at {claims.support()[0]:g}")
        if span is None:
            span = _whole_steps(step, np.log(claims.ppf(_TAIL)), np.log(claims.isf(_TAIL)))
        points = grid_points(step, span)
        return Grid(step * claims.pdf(np.exp(points)) * np.exp(points), step, points[0])
    sizes = loggable("claims", claims)
    logs = np.log(sizes.values)
    points = grid_points(step, _whole_steps(step, logs[0], logs[-1]) if span is None else span)
    edges = np.append(points, points[-1] + step) - step / 2
    return Grid(np.histogram(logs, edges, weights=sizes.probabilities)[0], step, points[0])


def steps_between(first: Grid, second: Grid, shift: float = 0.0) -> int:
    """Return how many steps the second grid starts above the first one moved by `shift`."""
    if abs(first.step / second.step - 1) > SLACK:
        raise InputError(f"the grids must share a step, got {first.step:g} and {second.step:g}")
    steps = (second.start - first.start - shift) / first.step
    if abs(steps - round(steps)) > SLACK:
        raise InputError(f"the grids' points must line up, but they are {steps:g} steps apart")
    return round(steps)
