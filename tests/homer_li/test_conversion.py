from itertools import product

import numpy as np
import pytest
from scipy import stats

from stochdev_lite import Discrete, InputError
from stochdev_lite.homer_li import (
    Curve,
    EmpiricalCount,
    NegativeBinomial,
    Poisson,
    implied_rate,
    oep_from_severity,
    severity_from_oep,
    simulate_years,
)

SEVERITY = Discrete([500, 100, 300, 900], [2, 5, 3, 1e-7])
N = np.arange(200)
COUNTS = [
    (Poisson(1.5), stats.poisson.pmf(N, 1.5)),
    (NegativeBinomial(1.5, 0.5), stats.nbinom.pmf(N, 2, 1 / 1.75)),
    (EmpiricalCount([0.2, 0.3, 0, 0.5]), np.pad([0.2, 0.3, 0, 0.5], (0, 196))),
    (EmpiricalCount([0, 0, 1]), np.pad([0, 0, 1], (0, 197))),
]
PARTIAL = Curve([20, 50, 90], [0.2, 0.05, 0.01])


@pytest.mark.parametrize(("count", "chances"), COUNTS)
def test_there_and_back(count, chances):
    x = np.array([0, 100, 299, 300, 500, 900])
    pgf = SEVERITY.cdf(x)[:, None] ** N @ chances
    assert count.pgf(SEVERITY.cdf(x)) == pytest.approx(pgf)
    curve = oep_from_severity(SEVERITY, count)
    assert curve.probability(x) == pytest.approx(1 - pgf)
    back = severity_from_oep(curve, count)
    assert back.cdf(x) == pytest.approx(SEVERITY.cdf(x), abs=1e-12)
    assert back.excess(600) == pytest.approx(SEVERITY.excess(600), rel=1e-9)


@pytest.mark.parametrize(("count", "chances"), COUNTS)
def test_simulated_counts_and_sizes(count, chances):
    yelt = simulate_years(SEVERITY, count, 50_000, rng=0)
    assert np.bincount(yelt.counts(), minlength=200) / 50_000 == pytest.approx(chances, abs=0.01)
    expected = 1 - 0.5**N @ chances
    assert yelt.oep().probability(100) == pytest.approx(expected, abs=0.01)


def test_the_largest_of_two_by_enumeration():
    values = [1, 2, 2, 7]
    curve = oep_from_severity(Discrete(values), EmpiricalCount([0, 0, 1]))
    for x in range(9):
        assert curve.probability(x) == np.mean([max(p) > x for p in product(values, repeat=2)])


@pytest.mark.parametrize("contagion", [0, 0.7])
def test_a_partial_curve_is_reproduced(contagion):
    rate = implied_rate(PARTIAL, contagion=contagion)
    count = NegativeBinomial(rate, contagion) if contagion else Poisson(rate)
    assert count.pgf(0) == pytest.approx(0.8)
    severity = severity_from_oep(PARTIAL, count, largest=200)
    assert severity.cdf(20) == pytest.approx(0, abs=1e-12)
    again = oep_from_severity(severity, count).probability([20, 50, 90, 200])
    assert again == pytest.approx([0.2, 0.05, 0.01, 0])


def test_the_poisson_mean_does_not_move_the_rate_of_large_events():
    for mean in (0.3, 10):
        severity = severity_from_oep(PARTIAL, Poisson(mean), largest=200)
        assert mean * (1 - severity.cdf([50, 90])) == pytest.approx(-np.log([0.95, 0.99]))


def test_a_curve_with_no_loss():
    assert simulate_years(severity_from_oep(Curve([0], [0])), Poisson(0), 5, rng=0).aal() == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: severity_from_oep(PARTIAL), "stops at 90.*largest"),
        (lambda: severity_from_oep(PARTIAL, largest=90), "above 90"),
        (lambda: severity_from_oep(PARTIAL, Poisson(0.1), largest=99), "at least 0.2 of years"),
        (lambda: severity_from_oep(PARTIAL, 2.0), "Poisson or NegativeBinomial or EmpiricalCount"),
        (lambda: implied_rate(Curve([0, 5], [1, 0])), "some years do not exceed"),
        (lambda: severity_from_oep(Curve([0, 5], [1, 0])), "start below a probability of 1"),
        (lambda: Poisson(-1), "mean must be"),
        (lambda: NegativeBinomial(1, 0), "contagion must be positive"),
        (lambda: EmpiricalCount([0.5, 0.4]), "sum to one"),
        (lambda: simulate_years(SEVERITY, Poisson(1e4), 10**6), "100,000,000 in all"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
