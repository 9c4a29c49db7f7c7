"""Fitting a mixed exponential to the claims above a splice point."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import optimize, special

from .._discrete import Discrete, discrete
from .._validate import Floats, InputError, choice, count, positive
from ._spliced import Spliced

FEWEST_IN_TAIL = 10
_POINTS = 200
# A further term is kept only if it takes this share off the squared error.
_WORTHWHILE = 0.01


def fit_tail(
    severity: Discrete,
    tail_probability: float = 0.10,
    *,
    terms: int | None = None,
    method: str = "least_squares",
) -> Spliced:
    """Keep the small claims as they are, and fit a mixed exponential to the large ones.

    The fitted tail keeps the mean of the claims that it replaces. So the overall mean, and every
    excess ratio up to the splice point, stay as they were. Look at the result's `largest_error`:
    a mixed exponential cannot follow a tail that is lighter than an exponential, nor one that
    rests on a single huge claim.

    The search is local, so last bits can decide between two close fits. A least-squares term may
    shrink to a mean near zero, which puts some of the tail's claims at the splice point.

    Parameters
    ----------
    severity
        The claims, in any unit. At least 10 must lie above the splice point.
    tail_probability
        The most weight that may lie above the splice point. Claims tied at that point stay
        below it, so the result's own `tail_probability` can be smaller.
    terms
        The number of exponentials, 2 to 4. By default a third and a fourth are added if they
        help.
    method
        ``"least_squares"`` fits the tail's excess ratio, as the paper does, at 200 limits evenly
        spaced on a log scale. ``"likelihood"`` fits the claims, for comparison.

    References
    ----------
    Corro and Engl (2006), §4 and Appendix E.

    Examples
    --------
    >>> from scipy import stats
    >>> claims = Discrete(stats.lognorm(1.2, scale=5000).ppf((np.arange(2000) + 0.5) / 2000))
    >>> curve = fit_tail(claims)
    >>> round(curve.excess_ratio(100_000), 2), curve.largest_error < 0.002
    (0.03, True)
    """
    severity = discrete("severity", severity)
    tail_probability = checked_tail_probability(tail_probability)
    if terms is not None and count("terms", terms, least=2) > 4:
        raise InputError(f"terms must be 2, 3 or 4, got {terms}")
    choice("method", method, tuple(_METHODS))

    # The nudge keeps rounding from moving the splice point by one claim.
    splice_point = severity.quantile((1 - tail_probability) * (1 - 1e-10))
    # Round amounts that were added up, or put in other units, can differ in their last bits.
    splice_point = severity.values[severity.values <= splice_point * (1 + 1e-12)].max()
    above = (severity.values > splice_point) & (severity.weights > 0)
    claims = max(above.sum(), severity.weights[above].sum())
    if claims < FEWEST_IN_TAIL:
        raise InputError(
            f"too few claims in the tail: a fit needs at least {FEWEST_IN_TAIL} above the splice "
            f"point {splice_point:,.6g}, got {claims:g}"
        )
    over = severity.values[above] - splice_point
    unit = np.average(over, weights=severity.weights[above])
    improve = _METHODS[method](Discrete(over / unit, severity.weights[above]))

    weights, means, loss = np.ones(1), np.ones(1), np.inf
    for size in range(2, int(terms or 4) + 1):
        best = min((improve(*start) for start in _starts(weights, means)), key=lambda fit: fit[2])
        needed = _WORTHWHILE * loss + 1e-12 if method == "least_squares" else 1e-7
        if terms is None and size > 2 and loss - best[2] < needed:
            break
        weights, means, loss = best
    order = np.argsort(means)
    return Spliced(severity, splice_point, Discrete(unit * means[order], weights[order]))


def checked_tail_probability(value: float) -> float:
    if positive("tail_probability", value) >= 1:
        raise InputError(f"tail_probability must be below 1, got {value}")
    return float(value)


Fit = tuple[Floats, Floats, float]  # weights, means, and the loss that was minimised


def _starts(weights: Floats, means: Floats) -> list[tuple[Floats, Floats]]:
    """Add one term to a fit: above its means, far above them, or below them."""
    new_means = (3 * means.max(), 30 * means.max(), means.min() / 3)
    return [(np.append(weights, 0.1 / max(new, 1)), np.append(means, new)) for new in new_means]


def _pack(weights: Floats, means: Floats) -> Floats:
    return np.log(np.concatenate([weights, means]))


def _unpack(parameters: Floats) -> tuple[Floats, Floats]:
    """Return weights that sum to one, and means whose weighted average is one."""
    weights, means = np.exp(np.minimum(np.maximum(parameters, -30), 30)).reshape(2, -1)
    weights = weights / weights.sum()
    return weights, means / (weights @ means)


def _least_squares(tail: Discrete) -> Callable[[Floats, Floats], Fit]:
    limits = np.geomspace(0.02, 2 * tail.values.max(), _POINTS)
    target = tail.excess_ratio(limits)

    @lru_cache(maxsize=1)  # the slopes are wanted where the residuals were just found
    def terms(parameters: bytes) -> tuple[Floats, ...]:
        """Return a row for each term: its weight, share of loss, scaled limits and excess ratio."""
        weights, means = _unpack(np.frombuffer(parameters))
        shares, scaled = (weights * means)[:, np.newaxis], limits / means[:, np.newaxis]
        return weights[:, np.newaxis], shares, scaled, shares * np.exp(-scaled)

    def improve(weights: Floats, means: Floats) -> Fit:
        start = np.clip(_pack(weights, means), -29, 29)
        # _unpack ignores a shift of all log weights or of all log means. Two more residuals
        # hold those sums where they start, so that the problem has one answer.
        sums = np.repeat(np.eye(2), len(weights), axis=0)

        def residuals(padded: Floats) -> Floats:
            fitted = terms(padded[:-1].tobytes())[-1].sum(axis=0)
            return np.concatenate([fitted - target, (padded[:-1] - start) @ sums])

        def jacobian(padded: Floats) -> Floats:
            weights, shares, scaled, by_weight = terms(padded[:-1].tobytes())
            by_mean = by_weight * (1 + scaled)
            # The chain rule through the two rescalings of _unpack.
            all_weights, all_means = by_weight.sum(axis=0), by_mean.sum(axis=0)
            by_weight = by_weight - weights * all_weights - (shares - weights) * all_means
            by_mean -= shares * all_means
            slopes = np.concatenate([np.concatenate([by_weight, by_mean]), sums], axis=1)
            return np.concatenate([slopes, np.zeros((1, _POINTS + 2))])

        # MINPACK takes its steps in compiled code: a quarter of the time of least_squares.
        # When two terms coincide, SciPy 1.17 reads past the last column of slopes, so its steps
        # vary with stray memory. An idle last parameter, whose slopes are all zero, prevents that.
        with np.errstate(all="ignore"):  # it also works out a covariance, which we do not use
            found, _, details, *_ = optimize.leastsq(
                residuals,
                np.append(start, 0),
                Dfun=jacobian,
                col_deriv=True,
                full_output=True,
                ftol=1e-10,
                xtol=1e-12,
                maxfev=200,
                diag=np.ones(len(start) + 1),
                factor=1,
            )
        return *_unpack(found[:-1]), float(np.sum(details["fvec"][:_POINTS] ** 2) / 2)

    return improve


def _likelihood(tail: Discrete) -> Callable[[Floats, Floats], Fit]:
    claims, chance = tail.values, tail.probabilities

    def loss(parameters: Floats) -> tuple[float, Floats]:
        log_weights, log_means = parameters.reshape(2, -1)
        weights, rates = special.softmax(log_weights), np.exp(-log_means)
        # The slowest decay is taken out of every term, so that no density underflows.
        terms = (weights * rates)[:, np.newaxis] * np.exp(np.outer(rates.min() - rates, claims))
        density = terms.sum(axis=0)
        shares, losses = terms @ (chance / density), terms @ (chance * claims / density)
        slopes = np.concatenate([shares - weights, rates * losses - shares])
        return chance @ (rates.min() * claims - np.log(density)), -slopes

    def improve(weights: Floats, means: Floats) -> Fit:
        start = _pack(weights, means)
        # Without a floor on the means, one term could collapse onto the smallest claim.
        bounds = [(-30, 30)] * len(weights) + [(np.log(0.02), 30)] * len(means)
        options = {"ftol": 1e-14, "gtol": 1e-10}
        found = optimize.minimize(loss, start, jac=True, bounds=bounds, options=options)
        return *_unpack(found.x), found.fun

    return improve


_METHODS = {"least_squares": _least_squares, "likelihood": _likelihood}
