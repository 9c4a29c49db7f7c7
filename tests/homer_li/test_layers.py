import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from stochdev_lite import Discrete, InputError
from stochdev_lite.homer_li import ELT, YELT, Curve

BETAS = ELT([0.1, 0.5, 2], [500, 200, 30], [500, 300, 1], [500, 400, 2], [10_000, 4000, 50])
BROKER = Curve([20, 45, 95], [0.2, 0.1, 0.04])


@pytest.mark.parametrize(("retention", "limit"), [(0, 10), (25, 10), (1000, 2000), (3999, 7000)])
def test_an_elt_layer_is_the_area_under_the_rates(retention, limit):
    def rate_above(x):
        return BETAS.rate @ stats.beta.sf(x, *BETAS.beta_parameters(), scale=BETAS.exposure)

    area, _ = integrate.quad(rate_above, retention, retention + limit, points=[4000, 10_000])
    assert BETAS.layer(retention, limit) == pytest.approx(area, rel=1e-7)


def test_layers_stack_up_to_the_aal():
    costs = BETAS.layer([[0, 100, 5000, 10_000]], [100, 4900, np.inf, 5])
    assert costs.shape == (1, 4)
    assert costs.sum() == pytest.approx(0.1 * 500 + 0.5 * 200 + 2 * 30)
    assert costs[0, 3] == BETAS.layer(np.inf, np.inf) == BETAS.layer(5, 0) == 0


def test_certain_and_all_or_nothing_losses():
    assert ELT([0.1, 0.5], [500, 200]).layer(150, 200) == pytest.approx(0.1 * 200 + 0.5 * 50)
    unfit = ELT(0.1, 300, 400, 800, 5000)
    with pytest.raises(InputError, match="no beta distribution fits event 1"):
        unfit.layer(1000, 2000)
    with pytest.warns(UserWarning, match="capped"):
        assert unfit.layer(1000, 2000, infeasible="cap") == pytest.approx(0.1 * 0.06 * 2000)


@given(st.lists(st.integers(0, 12), min_size=1, max_size=30), st.integers(0, 14), st.floats(0, 15))
def test_a_sample_curve_is_the_distribution_of_its_years(annual, retention, limit):
    n, annual = len(annual), np.array(annual)
    curve, x = YELT(np.arange(n) + 1, annual, n).aep(), np.arange(-1, 14, 0.5)
    np.testing.assert_allclose(curve.cdf(x), Discrete(annual).cdf(x), atol=1e-12)
    np.testing.assert_allclose(curve.sf(x), (annual > x[:, None]).mean(axis=1))
    assert curve.quantile(np.arange(n + 1) / n).tolist() == [min(annual), *sorted(annual)]
    paid = np.clip(annual - retention, 0, limit).mean()
    assert curve.layer(retention, limit) == pytest.approx(paid, abs=1e-12)


def test_an_exact_aep_has_the_mean_of_its_table():
    assert BETAS.aep().layer(0, np.inf) == pytest.approx(BETAS.aal(), rel=1e-3)


def test_a_partial_curve_answers_up_to_its_ends():
    assert BROKER.layer(20, 75) == pytest.approx(25 * 0.2 + 50 * 0.1)
    assert BROKER.quantile([0.8, 0.9, 0.96]).tolist() == [20, 45, 95]
    assert Curve([0.1, 0.3], [0.5, 0.1]).layer(0.1, 0.2) == pytest.approx(0.1)
    assert Curve([1, 2, 3], [1e-3, 1e-4, 1e-5]).quantile([0.9999, 0.99999]).tolist() == [2, 3]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: BROKER.layer(10, 20), "retention must be from 20 to 95"),
        (lambda: BROKER.layer(50, np.inf), r"retention \+ limit must be from 20 to 95"),
        (lambda: BROKER.cdf(96), "x must be from 20 to 95"),
        (lambda: BROKER.quantile(0.5), "p must be from 0.8 to 0.96"),
        (lambda: BROKER.quantile(1), "p must be from 0.8 to 0.96"),
        (lambda: YELT([1], [5], 4).oep().quantile(0.99), "p must be from 0 to 0.75"),
        (lambda: BETAS.layer(-1, 5), "retention must not be negative"),
        (lambda: BETAS.layer([1, 2], [1, 2, 3]), "must pair up"),
        (lambda: BETAS.simulate(5, rng="seed"), "rng must be"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
