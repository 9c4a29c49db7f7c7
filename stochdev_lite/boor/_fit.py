"""An estimator of the development factor's distribution that works on raw claims."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._discrete import Discrete, discrete
from .._result import Result, spell
from .._validate import Floats, InputError, Seed, positive
from ._estimator import SLICES, Problem
from ._link import excess_tolerance
from ._price import Price, misfit, price_layers
from ._samples import Claims, History, claim_count, sample


@dataclass(frozen=True, eq=False, repr=False)
class DevelopmentFit(Result):
    """What `fit_development` returns. `to_frame` gives the report, and `plots.draw` a picture.

    Attributes
    ----------
    factors
        The distribution of the development factor R. It knows nothing of a cap: `price` does.
    gap
        The largest difference, at any retention, between the excess loss of the developed
        claims and that of the ultimate claims, as a share of all loss.
    linked
        False if that difference is too large to put down to sampling. True says nothing of how
        well other claims will be priced.
    report
        By retention: the ultimate claims above it, their actual excess per claim, the fitted
        excess per claim, and fitted over actual.
    """

    factors: Discrete
    gap: float
    linked: bool
    report: pd.DataFrame
    _history: History | None = None

    def price(
        self,
        claims: Claims,
        retention: ArrayLike,
        limit: ArrayLike = np.inf,
        level: float = 0.9,
        rng: Seed = None,
    ) -> Price:
        """Return a layer's expected total cost on `claims`, with an interval for the fit's error.

        The interval comes from refitting with random weights on the fitted claims. It leaves out
        the luck of the priced claims themselves, so their actual cost will often fall outside
        it. It also assumes that they develop as the fitted claims did. With a few hundred fitted
        claims it is too narrow: lesson B7 measures by how much.

        Parameters
        ----------
        claims
            The claims to develop, at the age of the fit's immature ones. None is added for
            claims not yet reported: see `add_pure_ibnr`.
        retention, limit
            Where the layer starts on each claim, and its width. It stops at the fit's cap.
            Lists give several layers, which share the refits and so take no longer than one.
        level
            The share of such intervals that should hold the true expected cost.
        rng
            A seed or a generator for the weights. The estimate does not depend on it.

        Warns
        -----
        UserWarning
            If a layer rests on a handful of the fit's ultimate claims: under 10 reach it, or one
            has over half of its loss. With a cap, also if the fit misses that layer's cost on its
            own claims by over 2%.

        Examples
        --------
        >>> early = np.geomspace(1_000, 100_000, 200)
        >>> fit = fit_development(early, 2 * early, paired=True)
        >>> round(fit.price([40_000, 90_000], 50_000, limit=100_000).estimate)
        130000
        """
        if self._history is None:
            raise InputError("price needs the fitted claims: make the fit with fit_development")
        return price_layers(self._history, self.factors, claims, retention, limit, level, rng)

    def to_frame(self) -> pd.DataFrame:
        """Return a copy of `report`."""
        return self.report.copy()

    def _shown(self) -> tuple[pd.DataFrame, list[str]]:
        cells, notes = super()._shown()
        return cells.rename(index=spell), notes

    def _heading(self) -> str:
        return f"Development factors with a mean of {spell(self.factors.mean())}: excess per claim"

    def _notes(self) -> list[str]:
        notes = [] if self.linked else ["No distribution of factors links the two samples."]
        if (history := self._history) is None:
            return notes
        early, late = (f"{claim_count(each):,.0f}" for each in (history.early, history.late))
        claims = f"{early} paired" if history.paired else f"{early} immature and {late} ultimate"
        cap = f", with a cap of {spell(history.cap)}" if history.cap < np.inf else ""
        return [*notes, f"Fitted on {claims} claims{cap}."]


def fit_development(
    immature: Claims, ultimate: Claims, paired: bool = False, cap: float | None = None
) -> DevelopmentFit:
    """Fit the distribution of R for which immature × R has the ultimate claims' excess losses.

    The probabilities are not negative and sum to one. The developed claims have the ultimate
    claims' mean, and factors below one are allowed. Within those rules, the fit minimises the
    squared error of the expected excess over a range of retentions, with light smoothing.

    Many distributions price almost alike, so trust the excess losses and not the probability
    of any one factor. The fit knows nothing of claims beyond the largest in `ultimate`, so it
    tends to fall short where the tail is heavy.

    Parameters
    ----------
    immature, ultimate
        Claim sizes at an early age and at ultimate, in the same unit. They need not be the
        same claims, nor as many. Zeros and ties are welcome. A `Discrete` gives claim counts.
    paired
        True if they are the same claims, in the same order. The factors are the same either way.
        But much of the noise in paired samples cancels, so `price` gives a narrower interval.
    cap
        A policy limit on each claim. The model becomes min(immature × R, cap), and `price` puts
        nothing above it. If claims reach it, the fit also aims at the cost of each fifth of the
        cap, and of the two lowest tenths. With some 50 claims at the cap those usually come
        within 2%. With fewer, or for thinner layers, there may be no distribution of factors that
        does so well: lesson B8 shows why.

    Warns
    -----
    UserWarning
        If no distribution links the two samples: the best one misses the excess loss by over
        2% of all loss, and by more than sampling explains. It is returned all the same. Small
        samples can miss by far more without a warning, so read `gap` and `report` too.
        Also if ultimate claims exceed `cap`. They are fitted at the cap. And if one of those six
        layers of `cap` is missed by over 2% on the fitted claims.

    References
    ----------
    Beyond the paper. The model is that of Boor (2017), equation 3.

    Examples
    --------
    >>> early = np.geomspace(1_000, 100_000, 200)
    >>> late = np.concatenate([early, 3 * early])  # half stay put and half treble
    >>> factors = fit_development(early, late).factors
    >>> round(factors.mean(), 6), round(factors.std(), 1)
    (2.0, 1.0)
    """
    history = _history(immature, ultimate, paired, cap)
    early, late = sample("immature", history.early), sample("ultimate", history.late)
    problem = Problem.of(early, late, history.cap)
    chances, errors = problem.solve()

    used, scale = chances > 0, late.mean() / early.mean()
    if history.cap == np.inf:
        scale /= float(problem.ratios @ chances)  # the solver holds the mean to ten digits only
    factors = Discrete(scale * problem.ratios[used], chances[used])
    gaps = np.abs(errors)
    linked = bool(np.all(gaps <= excess_tolerance(problem.x, problem.y, problem.retentions)))
    if not linked:
        worst = float(f"{problem.retentions[gaps.argmax()] * late.mean():.2g}")
        warnings.warn(
            f"no distribution of factors links these samples: at a retention of {worst:,.15g} "
            f"the best one misses the excess loss by {gaps.max():.1%} of all loss. An "
            "independent factor can only add spread: check that the samples are in the right "
            "order, and that no one immature claim dominates",
            stacklevel=2,
        )
    elif history.cap < np.inf:
        ends = history.cap * SLICES
        if reason := misfit(history, factors, ends[:-1], ends[1:]):
            warnings.warn(
                f"under the cap, {reason}. Factors cannot follow every cluster and gap among a few "
                "large claims",
                stacklevel=2,
            )
    return DevelopmentFit(factors, float(gaps.max()), linked, _report(history, factors), history)


def _history(immature: Claims, ultimate: Claims, paired: bool, cap: float | None) -> History:
    early, late = discrete("immature", immature), discrete("ultimate", ultimate)
    if not isinstance(paired, bool | np.bool_):
        raise InputError(f"paired must be True or False, got {paired!r}")
    if paired:
        if len(early.values) != len(late.values):
            raise InputError(
                "paired samples must be the same claims, but immature has "
                f"{len(early.values):,} and ultimate has {len(late.values):,}"
            )
        if not np.array_equal(early.weights, late.weights):
            raise InputError("paired samples must be the same claims, but their weights differ")
        if isinstance(immature, pd.Series) and isinstance(ultimate, pd.Series):
            first, second = immature.index, ultimate.index
            if not first.equals(second) and set(first) == set(second):
                raise InputError("paired samples must be in one order, but their indexes are not")
    top = np.inf if cap is None or np.array_equal(cap, np.inf) else positive("cap", cap)
    if late.sf(top) > 0:
        warnings.warn(
            f"ultimate is above the cap of {spell(top)} in {(late.values > top).sum():,} of its "
            f"rows, up to {spell(late.values.max())}: those claims are fitted at the cap",
            stacklevel=3,
        )
        late = Discrete(np.minimum(late.values, top), late.weights)
    return History(early, late, bool(paired), top)


def _report(history: History, factors: Discrete) -> pd.DataFrame:
    late = history.late
    retentions: Floats = np.unique([0, *late.quantile([0.5, 0.75, 0.9, 0.95, 0.99, 0.995])])
    retentions = retentions[late.sf(retentions) > 0]
    actual, fitted = late.excess(retentions), history.fitted_excess(factors, retentions)
    columns = {
        "claims above": [late.weights[late.values > limit].sum() for limit in retentions],
        "actual": actual,
        "fitted": fitted,
        "fitted / actual": fitted / actual,
    }
    return pd.DataFrame(columns, pd.Index(retentions, name="retention"))
