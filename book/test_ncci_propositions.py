"""A numerical test of each numbered statement of Corro and Engl (2006).

One side of each test is the paper's formula or the package. The other is a definition, worked
by brute force or by quadrature.
"""

from functools import partial

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, stats

from stochdev_lite import Discrete, InputError, ncci

# The loss variable X has a mean of 1, and the splice point l is 2.
X, SPLICE = stats.lognorm(0.8, scale=np.exp(-0.32)), 2.0
# A tail that is too heavy on purpose, so that splicing moves the mean.
WEIGHTS, MEANS = np.array([0.7, 0.3]), np.array([0.8, 4.0])
ABOVE, LIMITS = X.sf(SPLICE), [0.3, 1.0, 1.9, 2.1, 4.0, 9.0]


def integral(function, low=0.0, high=np.inf, kink=SPLICE):
    middle = min(max(kink, low), high)
    pieces = [(low, middle), (middle, high)]
    return sum(integrate.quad(function, *piece)[0] for piece in pieces)


def mean_of(density, kink=SPLICE):
    return integral(lambda x: x * density(x), kink=kink)


def ratio_of(density, limit, kink=SPLICE):
    """The excess ratio, straight from its definition."""
    excess = integral(lambda x: (x - limit) * density(x), limit, kink=kink)
    return excess / mean_of(density, kink)


def density(x):
    """That of X, written out because SciPy's is slow inside an integral."""
    z = (np.log(x) + 0.32) / 0.8
    return np.exp(-(z**2) / 2) / (0.8 * x * np.sqrt(2 * np.pi))


def tail_density(y):
    return WEIGHTS / MEANS @ np.exp(-y / MEANS)


def spliced_density(x):
    return density(x) if x <= SPLICE else ABOVE * tail_density(x - SPLICE)


MU = mean_of(spliced_density)


def normalised_density(r):
    return MU * spliced_density(MU * r)


def spliced(unit=1.0):
    """The package's curve, on X cut into thin slices with an edge at the splice point."""
    edges = np.append(np.linspace(0, SPLICE, 20_001), np.inf)
    values = np.append((edges[:-2] + edges[1:-1]) / 2, 2 * SPLICE)
    claims = Discrete(values / unit, np.diff(X.cdf(edges)))
    return ncci.Spliced(claims, SPLICE / unit, Discrete(MEANS / unit, WEIGHTS))


def slope(function, x, step=1e-4):
    return (function(x + step) - function(x - step)) / (2 * step)


def test_01():
    rng = np.random.default_rng(1)
    claims, weights = rng.lognormal(size=(400, 2)), rng.uniform(1, 3, 400)
    place = np.arange(400)
    every, closed, moved = place >= 0, place < 300, place < 20

    def moments(rows, x=claims):
        mean = np.average(x[rows], 0, weights[rows])
        return mean, np.average((x[rows] - mean) ** 2, 0, weights[rows]).sum()

    # As vectors of indemnity and medical cost, by the paper's formulas.
    (mc, vc), (ma, va), (md, vd) = map(moments, (every, closed, moved))
    p = weights[moved].sum() / weights[closed].sum()
    w = (1 - p) * weights[closed].sum() / weights.sum()
    mean_a = ma - p / (1 - p) * (md - ma)
    mean_b = (mc - w * mean_a) / (1 - w)
    var_a = (va - p * vd) / (1 - p) - p * np.sum((mean_a - md) ** 2)
    var_b = (vc - w * var_a) / (1 - w) - w * np.sum((mean_a - mean_b) ** 2)
    sets = closed & ~moved, ~closed | moved
    for rows, mean, variance in zip(sets, (mean_a, mean_b), (var_a, var_b), strict=True):
        assert np.hstack(moments(rows)) == approx([*mean, variance])

    # As totals, by the package.
    total = claims.sum(axis=1)
    (ma, va), (md, vd) = moments(closed, total), moments(moved, total)
    before = [Discrete(total[rows], weights[rows]) for rows in (closed, ~closed)]
    after = ncci.reopen(*before, p, md / ma, np.sqrt(vd / va) * ma / md)
    for rows, result in zip(sets, after, strict=True):
        assert (result.mean(), result.std() ** 2) == approx(moments(rows, total))
        assert result.weights.sum() == approx(weights[rows].sum())


def test_02():
    x = np.array([-1.0, 0.2, 0.5, 1.5, 1.5])  # k = 2 of n = 5 are largest

    def phi(t):
        return np.sum(t**x) ** 2 / (len(x) * np.sum(t ** (2 * x)))

    assert phi(1.0) == approx(1)
    assert (np.diff([phi(t) for t in np.geomspace(1e-4, 1)]) > 0).all()
    assert (np.diff([phi(t) for t in np.geomspace(1, 1e4)]) < 0).all()
    assert phi(1e12) == approx(2 / 5)


def test_03():
    x, bound = np.array([-1.0, 0.2, 0.5, 1.5, 1.5]), np.sqrt(5 / 2 - 1)
    for cv in (0.01, 0.5, 0.999 * bound):
        m, s = ncci.match_moments(x, mean=70, std=70 * cv)
        y = np.exp(m + s * x)
        assert (y.mean(), y.std()) == approx((70, 70 * cv))
        others = [stats.variation(np.exp(s * k * x)) for k in (0.5, 0.99, 1.01, 2)]
        assert others[0] < others[1] < cv < others[2] < others[3]
    with pytest.raises(InputError):
        ncci.match_moments(x, mean=70, std=70 * bound)


def test_04():
    def phi(s):  # s = ln t, and the density is 2x on [0, 1]
        first, second = (
            integral(lambda x, k=k: np.exp(k * s * (x - 1)) * 2 * x, 0, 1) for k in (1, 2)
        )
        return first**2 / second

    assert phi(0) == approx(1)
    assert (np.diff([phi(s) for s in np.linspace(-20, 0)]) > 0).all()
    assert (np.diff([phi(s) for s in np.linspace(0, 200)]) < 0).all()
    assert phi(1000) == approx(4 / 1000, rel=0.01)  # it falls like 4 / ln t


def test_05():
    nodes, weights = np.polynomial.legendre.leggauss(200)
    x = (nodes + 1) / 2  # the density is 2x on [0, 1]
    powers = []
    for cv in (0.1, 1, 3):
        m, s = ncci.match_moments(x, 70, 70 * cv, weights * 2 * x)

        def moment(k, m=m, s=s):
            def integrand(y):
                return y**k * 2 * (np.log(y) - m) / s / (s * y)

            edges = np.exp(m + s * np.linspace(0, 1, 40))
            return sum(map(partial(integral, integrand), edges[:-1], edges[1:]))

        assert [moment(k) for k in range(3)] == approx([1, 70, 70**2 * (1 + cv**2)])
        powers.append(s)
    assert 0 < powers[0] < powers[1] < powers[2]


def test_06():
    def cv(s):  # of exp(sX), where X is exponential with a mean of 1
        first, second = (integral(lambda x, k=k: np.exp((k * s - 1) * x)) for k in (1, 2))
        return np.sqrt(second - first**2) / first

    for target in (1, 2, 5):  # the last two are beyond the printed bound of 1.554
        s = optimize.brentq(lambda s, target=target: cv(s) - target, 0.1, 0.499)
        assert s**2 / (1 - 2 * s) == approx(target**2)
        # m is real, as in Proposition 5. Its sign goes with the unit of money.
        for mean in (0.5, 70):
            m = np.log(mean * (1 - s))
            assert integral(lambda x, m=m, s=s: np.exp(m + (s - 1) * x)) == approx(mean)
            assert (m > 0) == (mean > 1)
        # The remark's general recipe holds: M(s) = 1 / (1 − s).
        assert np.sqrt((1 - s) ** 2 / (1 - 2 * s) - 1) == approx(target)


def test_07():
    x, bound = np.array([2.0, 3, 10, 40, 40]), np.sqrt((5 - 2) / 2)
    for cv in (0, 0.5, 0.999 * bound):
        y = ncci.power_transform(Discrete(x), mean=70, std=70 * cv).values
        assert (y.mean(), y.std()) == approx((70, 70 * cv))
        b, log_a = np.polyfit(np.log(x), np.log(y), 1)
        assert y == approx(np.exp(log_a) * x**b)
        assert stats.variation(x ** (b + 0.01)) > cv
    with pytest.raises(InputError):
        ncci.power_transform(Discrete(x), mean=70, std=70 * bound)


def test_08():
    claims = Discrete(X.ppf((np.arange(100_000) + 0.5) / 100_000))
    expected = [ratio_of(density, r) for r in LIMITS]
    assert claims.excess_ratio(LIMITS) == approx(expected, abs=1e-4)


def test_09():
    for r in LIMITS:
        loss_below = integral(lambda x: x * spliced_density(x), 0, r) / MU
        above = integral(spliced_density, r)
        assert ratio_of(spliced_density, r) == approx(1 - loss_below - r / MU * above)


def test_10():
    for r in LIMITS:
        assert ratio_of(density, r) == approx(integral(X.sf, r) / integral(X.sf))


def test_11():
    curve, r = spliced(), np.linspace(0, 200, 2001)
    for g in (1 - curve.cdf(r), curve.excess_ratio(r)):
        assert g[0] == 1
        assert (np.diff(g) <= 0).all()
        assert g[-1] < 1e-12
    assert curve.cdf(-1) == 0


def test_12():
    ratio = partial(ratio_of, tail_density)
    mean = mean_of(tail_density)
    for r in LIMITS:
        assert slope(ratio, r) == approx(-integral(tail_density, r) / mean, rel=1e-5)


def test_13():
    def falling(x):
        return (1 + x) * np.exp(-x)

    def rising_at_first(x):
        return (1 + 3 * x) * np.exp(-x)

    for r in LIMITS:
        assert falling(r) == approx(stats.gamma(2).sf(r))
        assert -slope(falling, r) == approx(stats.gamma(2).pdf(r))
    assert rising_at_first(0) - rising_at_first(0.5) < 0  # a negative probability


def test_14():
    def convex(x):
        return (1 + x / 2) * np.exp(-x)

    def implied(x):  # −g''(x) / g'(0)
        return 2 * slope(partial(slope, convex, step=1e-3), x, 1e-3)

    assert integral(implied) == approx(1, rel=1e-5)
    for r in LIMITS:
        assert ratio_of(implied, r) == approx(convex(r), rel=1e-5)
    # The other way: an excess ratio function falls and is convex.
    ratios = [ratio_of(density, r) for r in np.linspace(0.1, 5, 25)]
    assert (np.diff(ratios) < 0).all() and (np.diff(ratios, 2) > 0).all()


def test_15():
    # The half-normal density falls. Its survival function is the excess ratio of a Rayleigh.
    for r in LIMITS[:5]:
        assert ratio_of(stats.rayleigh.pdf, r) == approx(stats.halfnorm.sf(r))
    # The gamma(2) density rises at first. Its survival function is not convex, so is none.
    assert np.diff(stats.gamma(2).sf([0, 0.2, 0.4]), 2) < 0


def test_16():
    for r in LIMITS:
        assert ratio_of(lambda x: np.exp(-x / 3) / 3, r) == approx(np.exp(-r / 3))


def test_17():
    parts, by_count = [density, tail_density], np.array([0.9, 0.1])
    by_loss = by_count * [mean_of(f) for f in parts]
    for r in LIMITS:
        whole = ratio_of(lambda x: by_count @ [f(x) for f in parts], r)
        ratios = [ratio_of(f, r) for f in parts]
        assert whole == approx(np.average(ratios, weights=by_loss))


def test_18():
    for r in LIMITS:
        formula = WEIGHTS * MEANS @ np.exp(-r / MEANS) / (WEIGHTS @ MEANS)
        assert ratio_of(tail_density, r) == approx(formula)


def test_19():
    claims = X.ppf((np.arange(400_000) + 0.5) / 400_000)
    y = claims[claims > SPLICE] - SPLICE
    for r in (2.1, 4.0):
        assert np.mean(y > r - SPLICE) == approx(X.sf(r) / X.sf(SPLICE), rel=1e-3)
        nearby = np.mean(abs(y - (r - SPLICE)) < 0.05) / 0.1
        assert nearby == approx(X.pdf(r) / X.sf(SPLICE), rel=5e-3)
    excess = X.mean() * ratio_of(density, SPLICE)
    assert y.mean() == approx(excess / X.sf(SPLICE), rel=1e-3)
    assert y.mean() != approx(excess / np.mean(y > SPLICE), rel=0.1)  # as printed


def test_20():
    for r in LIMITS:
        formula = 1 - X.sf(SPLICE) * integral(tail_density, max(r - SPLICE, 0))
        formula = X.cdf(r) if r <= SPLICE else formula
        assert integral(spliced_density, 0, r) == approx(formula)
    assert spliced().cdf(LIMITS) == approx([integral(spliced_density, 0, r) for r in LIMITS])


def test_21():
    curve = spliced()
    assert integral(spliced_density) == approx(1)
    for r in LIMITS:
        assert slope(curve.cdf, r, 1e-3) == approx(spliced_density(r), rel=1e-4)
    loss_below = integral(lambda x: x * density(x), 0, SPLICE)
    mean = loss_below + X.sf(SPLICE) * (mean_of(tail_density) + SPLICE)
    assert [mean_of(spliced_density), curve.mean()] == approx([mean, mean])
    # Nothing makes the two pieces meet at the splice point.
    assert spliced_density(SPLICE + 1e-9) != approx(spliced_density(SPLICE), rel=0.01)


def test_22():
    for r in LIMITS:
        if r <= SPLICE:
            formula = 1 - X.mean() / MU * (1 - ratio_of(density, r))
        else:
            at_splice = ratio_of(spliced_density, SPLICE)
            formula = at_splice * ratio_of(tail_density, r - SPLICE)
        assert ratio_of(spliced_density, r) == approx(formula)
        assert spliced().excess_ratio(r) == approx(formula)


def test_23():
    smaller = stats.lognorm(0.8, scale=np.exp(-0.32) / 2.5)  # X / 2.5
    for x in LIMITS:
        assert smaller.pdf(x) == approx(2.5 * X.pdf(2.5 * x))
        assert smaller.cdf(x) == approx(X.cdf(2.5 * x))


def test_24():
    for r in LIMITS:
        if r <= SPLICE / MU:
            formula = X.cdf(MU * r)
        else:
            formula = 1 - X.sf(SPLICE) * integral(tail_density, MU * r - SPLICE)
        assert integral(normalised_density, 0, r, SPLICE / MU) == approx(formula)


def test_25():
    assert mean_of(normalised_density, SPLICE / MU) == approx(1)
    for r in LIMITS:
        if r <= SPLICE / MU:
            formula = 1 - (1 - ratio_of(density, MU * r)) / MU
        else:
            at_splice = ratio_of(spliced_density, SPLICE)
            formula = at_splice * ratio_of(tail_density, MU * r - SPLICE)
        assert ratio_of(normalised_density, r, SPLICE / MU) == approx(formula)


def test_26():
    curve, below = spliced(unit=MU), X.cdf(SPLICE)
    for r in LIMITS:
        tail = 1 - WEIGHTS @ np.exp(-(MU * r - SPLICE) / MEANS)
        formula = X.cdf(MU * r) if r <= SPLICE / MU else below + (1 - below) * tail
        assert integral(normalised_density, 0, r, SPLICE / MU) == approx(formula)
        assert curve.cdf(r) == approx(formula, abs=1e-4)


def test_27():
    curve = ncci.Mixture([spliced()], weights=[1], means=[1])
    for r in LIMITS:
        if r <= SPLICE / MU:
            formula = 1 - (1 - ratio_of(density, MU * r)) / MU
        else:
            tail = WEIGHTS * MEANS @ np.exp(-(MU * r - SPLICE) / MEANS)
            formula = ratio_of(spliced_density, SPLICE) * tail / (WEIGHTS @ MEANS)
        assert ratio_of(normalised_density, r, SPLICE / MU) == approx(formula)
        assert curve.excess_ratio(r) == approx(formula)
