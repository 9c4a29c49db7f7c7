"""A layer's expected cost under fitted factors, with an interval for the error of the fit."""

import warnings
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from .._discrete import Discrete, discrete
from .._result import Result, spell
from .._validate import Floats, InputError, Seed, generator, layer_terms, like_input, number
from ._estimator import Problem, layer_by_factor
from ._samples import Claims, History, claim_count

_REFITS = 200
_HANDFUL = 10
_CLOSE = 0.02


@dataclass(frozen=True, eq=False, repr=False)
class Price(Result):
    """What `DevelopmentFit.price` returns. Amounts are numbers, or arrays for several layers.

    Attributes
    ----------
    estimate
        The layer's expected total cost on the priced claims.
    low, high, level
        The interval for that expected cost, and its level. It allows for the error of the fit,
        and not for the luck of the priced claims.
    retention, limit
        The layer's start and width, as given.
    notes
        Each warning that was given.
    """

    estimate: Any
    low: Any
    high: Any
    level: float
    retention: Any
    limit: Any
    notes: tuple[str, ...]

    def to_frame(self) -> pd.DataFrame:
        """Return the estimate and its interval, with a row for each layer."""
        columns = {name: np.ravel(getattr(self, name)) for name in ("estimate", "low", "high")}
        names = list(map(_name, np.ravel(self.retention), np.ravel(self.limit)))
        return pd.DataFrame(columns, pd.Index(names, name="layer"))

    def _heading(self) -> str:
        return f"Expected cost, with a {spell(100 * self.level)}% interval for the error of the fit"

    def _notes(self) -> list[str]:
        return ["The luck of the priced claims is not in the interval.", *self.notes]


def price_layers(
    history: History,
    factors: Discrete,
    claims: Claims,
    retention: ArrayLike,
    limit: ArrayLike,
    level: float,
    rng: Seed,
) -> Price:
    """Do the work of `DevelopmentFit.price`."""
    book, random = discrete("claims", claims)._tail, generator(rng)
    retention, limit = layer_terms(retention, limit)
    if not 0 < (level := number("level", level)) < 1:
        raise InputError(f"level must be between 0 and 1, such as 0.9, got {level:g}")
    bottom, top = (np.minimum(end.ravel(), history.cap) for end in (retention, retention + limit))
    estimate = layer_by_factor(book, factors.values, bottom, top) @ factors.probabilities

    problem = Problem.of(history.early, history.late, history.cap, coarse=True)
    ratios = problem.ratios * history.late.mean() / history.early.mean()
    costs = layer_by_factor(book, ratios, bottom, top)
    refits = np.array(list(islice(problem.refits(history.paired, random), _REFITS))) @ costs.T

    notes, worth = [], np.ones(len(bottom))
    counts = history.late.probabilities * claim_count(history.late)
    for i in np.flatnonzero(top > bottom):
        losses = np.clip(history.late.values, bottom[i], top[i]) - bottom[i]
        if counts @ losses > 0:
            # How many equal claims the layer's uneven ones are worth.
            worth[i] = max((counts @ losses) ** 2 / (counts @ losses**2), 1)
        if reason := _thin(losses, counts):
            notes.append(
                f"The layer {_name(retention.flat[i], limit.flat[i])} rests on a handful of "
                f"claims: {reason}. Trust neither the estimate nor its interval."
            )
        elif reason := misfit(history, factors, bottom[[i]], top[[i]]):
            notes.append(f"Under the cap, {reason}.")
    for note in notes:
        warnings.warn(note, stacklevel=3)
    low, high = _interval(estimate, refits.std(axis=0, ddof=1), stdtrit(worth, (1 + level) / 2))
    full = book.weight[0] * np.subtract(top, bottom, out=np.zeros(len(top)), where=top > bottom)
    high = np.minimum(high, np.maximum(full, estimate))
    estimate, low, high, retention, limit = (
        like_input(each.reshape(retention.shape).copy())
        for each in (estimate, low, high, retention, limit)
    )
    return Price(estimate, low, high, level, retention, limit, tuple(notes))


def misfit(history: History, factors: Discrete, bottom: Floats, top: Floats) -> str:
    """Name the layer that a fit with a cap misses most on its own claims, if by over 2%."""
    if history.cap == np.inf:
        return ""
    fitted = history.fitted_excess(factors, bottom) - history.fitted_excess(factors, top)
    actual = history.late.layer(bottom, top - bottom)
    errors = np.divide(fitted - actual, actual, out=np.zeros(len(top)), where=actual > 0)
    if abs(errors[i := np.abs(errors).argmax()]) <= _CLOSE:
        return ""
    return (
        f"the layer {_name(bottom[i], top[i] - bottom[i])} comes out {abs(errors[i]):.1%} too "
        f"{'high' if errors[i] > 0 else 'low'} on the fitted claims themselves"
    )


def _interval(estimate: Floats, error: Floats, t: Floats) -> tuple[Floats, Floats]:
    """Return the ends of a lognormal interval, as a cost's error is skewed to the right."""
    relative = np.divide(error, estimate, out=np.zeros(len(error)), where=estimate > 0)
    with np.errstate(over="ignore"):
        stretch = np.exp(t * np.sqrt(np.log1p(relative**2)))
    # An estimate near zero cannot be stretched as far as its refits went.
    return estimate / stretch, np.maximum(estimate * stretch, estimate + t * error)


def _thin(losses: Floats, counts: Floats) -> str:
    """Say why a layer rests on a handful of the fitted claims, if it does."""
    if (reach := round(counts[losses > 0].sum())) < _HANDFUL:
        return f"it is reached by {reach} of the fit's ultimate claims"
    share = (np.minimum(counts, 1) * losses).max() / (counts @ losses)
    return f"one of the fit's ultimate claims has {share:.0%} of its loss" if share > 0.5 else ""


def _name(retention: float, limit: float) -> str:
    return f"{'unlimited' if limit == np.inf else spell(limit)} xs {spell(retention)}"
