import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import stochdev_lite as sd
from stochdev_lite import boor

CLAIMS = np.array([0, 3, 5_000, 5_000, 80_000, 2e6])


@pytest.mark.parametrize("spread", [0.001, 0.5, 2.5])
def test_a_lognormal_factor_gives_the_black_scholes_formula(spread):
    limits = np.array([[1.0, 7_000], [1e5, 3e6]])
    x = 1.5 * CLAIMS[1:, None, None]
    d = np.log(x / limits) / spread
    exact = x * np.exp(spread**2 / 2) * stats.norm.cdf(d + spread) - limits * stats.norm.cdf(d)
    factor = stats.lognorm(spread, scale=1.5)
    assert boor.mahler_excess(CLAIMS, factor, limits) == pytest.approx(exact.sum(0), rel=1e-7)


@pytest.mark.parametrize("shape", [1.05, 3])
@pytest.mark.parametrize("limit", [200, 1e12])
def test_a_pareto_factor_gives_its_closed_form(shape, limit):
    exact = 4 * 100**shape * limit ** (1 - shape) / (shape - 1)
    claims = sd.Discrete([50], [4])
    found = boor.mahler_excess(claims, stats.pareto(shape, scale=2), limit)
    assert found == pytest.approx(exact, rel=1e-6, abs=0)


def test_the_ends_of_the_range():
    factor = stats.uniform(1, 2)
    assert boor.mahler_excess([10, 20], factor, [0, 5, 60, np.inf]) == pytest.approx([60, 50, 0, 0])
    assert boor.mahler_excess([0], factor, 5) == 0


sizes = st.lists(st.floats(0.1, 1e4), min_size=1, max_size=20)


@given(sizes, sizes, st.floats(0, 1e6))
def test_burning_cost_never_overstates(claims, factors, limit):
    flat = boor.burning_cost(claims, np.mean(factors), limit)
    assert flat == pytest.approx(
        np.maximum(np.multiply(claims, np.mean(factors)) - limit, 0).sum(), abs=1e-5
    )
    assert flat <= boor.mahler_excess(claims, factors, limit) + 1e-5


def test_layers_are_clipped_products():
    factors = sd.Discrete([0.5, 1, 4], [0.2, 0.5, 0.3])
    edges = np.array([0, 1e4, 1e5, np.inf])
    developed = np.outer(CLAIMS, factors.values)[..., None]
    exact = factors.weights @ (np.clip(developed, edges[:-1], edges[1:]) - edges[:-1]).sum(0)
    assert boor.layer_loss(CLAIMS, factors, edges[:-1], edges[1:]) == pytest.approx(exact)
    assert boor.layer_loss([10], stats.expon(), 0, 10) == pytest.approx(10 * (1 - np.exp(-1)))


@pytest.mark.parametrize("factors", [sd.Discrete([1, 3], [3, 1]), stats.uniform(1, 2)])
def test_the_monte_carlo_test_agrees_with_mahlers_sum(factors):
    test = boor.monte_carlo_test([10, 30], factors, [10, 20, 90], [15, 40], rng=1)
    exact = boor.mahler_excess([10, 30], factors, [15, 40]) / 2
    assert np.all(np.abs(test["simulated excess"] - exact) < 4 * test["standard error"])
    assert test["actual excess"].tolist() == pytest.approx([80 / 3, 50 / 3])
    assert test["actual share above"].tolist() == pytest.approx([2 / 3, 1 / 3])
    assert test.equals(boor.monte_carlo_test([10, 30], factors, [10, 20, 90], [15, 40], rng=1))


def test_the_monte_carlo_error_is_that_of_a_coin():
    test = boor.monte_carlo_test([1], [1, 3], [2], [2], draws=40_000, rng=2)
    assert test["standard error"].item() == pytest.approx(0.5 / 200, rel=0.01)
    assert test["simulated share above"].item() == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: boor.mahler_excess([1], stats.pareto(0.9), 5), "finite mean"),
        (lambda: boor.mahler_excess([1], stats.norm(2), 5), "factors must not be negative"),
        (lambda: boor.mahler_excess([np.nan], stats.expon(), 5), "claims must not be missing"),
        (lambda: boor.mahler_excess([1], stats.expon(), -5), "limits must not be negative"),
        (lambda: boor.burning_cost([1], 0, 5), "factor must be positive"),
        (lambda: boor.layer_loss([1], [2], 5, 4), "top must not be below bottom"),
        (lambda: boor.layer_loss([1], [2], [1, 2], [3, 4, 5]), "must pair up"),
        (lambda: boor.monte_carlo_test([1], [2], [1], [1], draws=1), "draws must be"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(sd.InputError, match=message):
        call()
