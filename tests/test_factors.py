"""Whatever takes factors takes them in every form."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import stochdev_lite as sd
from stochdev_lite import boor, ncci

CLAIMS = [40.0, 100.0]
# Each is a factor of 1 or 3, equally likely: (0 + 20 + 0 + 200) / 2 lies above 100.
ONE_OR_THREE = [
    [1, 3],
    sd.Discrete([1, 3]),
    boor.Grid([0.5, 0.5], step=np.log(3)),
    stats.rv_discrete(values=([1, 3], [0.5, 0.5])),
    stats.rv_discrete(values=([0, 2], [0.5, 0.5]))(loc=1),
]


@pytest.mark.parametrize("factors", ONE_OR_THREE)
def test_every_form_gives_the_same_loss(factors):
    assert sd.developed_excess(CLAIMS, factors, 100) == pytest.approx(110)
    assert boor.layer_loss(CLAIMS, factors, 100, 200) == pytest.approx(60)
    assert boor.rescale_factors(factors, 4).values == pytest.approx([2, 6])
    assert ncci.disperse(sd.Discrete(CLAIMS), factors).claims.excess(100) == pytest.approx(55)
    test = boor.monte_carlo_test(CLAIMS, factors, CLAIMS, [100], rng=1).iloc[0]
    assert abs(test["simulated excess"] - 55) < 4 * test["standard error"]


def test_a_scipy_count_serves_as_factors():
    assert sd.developed_excess([10], stats.poisson(2), 10) == pytest.approx(10 + 10 * np.exp(-2))


@pytest.mark.parametrize("sigma", [0.05, 0.5, 1.5])
def test_a_density_is_exact_and_its_slices_are_close(sigma):
    factors, limit = stats.lognorm(sigma), np.exp(sigma * np.array([0.3, 2.0]))
    z = np.log(limit) / sigma
    truth = np.exp(sigma**2 / 2) * stats.norm.sf(z - sigma) - limit * stats.norm.sf(z)
    assert sd.developed_excess([1], factors, limit) == pytest.approx(truth, rel=1e-8)
    slices = ncci.disperse(sd.Discrete([1]), factors).claims
    assert slices.mean() == pytest.approx(factors.mean(), rel=1e-7)
    assert slices.excess(limit) == pytest.approx(truth, rel=0.005)


@pytest.mark.parametrize(
    ("claims", "factors", "message"),
    [
        (pd.Series(pd.date_range("2020", periods=3)), [1], "claims must be numbers: got dates"),
        (pd.Series(pd.date_range("2020", periods=3, tz="UTC")), [1], "got dates"),
        (CLAIMS, stats.norm(), "factors must not be negative"),
        (CLAIMS, stats.lognorm, "must be given its parameters"),
        (CLAIMS, stats.pareto(0.9), "finite mean"),
        (CLAIMS, boor.Grid([1.1, -0.1], 1), "must not be negative"),
    ],
)
def test_what_cannot_be_claims_or_factors_is_refused(claims, factors, message):
    with pytest.raises(sd.InputError, match=message):
        sd.developed_excess(claims, factors, 100)
