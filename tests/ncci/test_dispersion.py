import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from stochdev_lite import Discrete, InputError, developed_excess, ncci


@given(st.floats(0.01, 3), st.floats(0.5, 4), st.floats(0.1, 20))
def test_the_factors_have_exactly_the_mean_and_a_little_less_spread(cv, tau, mean):
    factors = ncci.dispersion(ncci.alpha_for_cv(cv, tau), tau, mean)
    assert len(factors.values) == 173
    assert factors.weights.sum() == pytest.approx(1, rel=1e-14)
    assert factors.mean() == pytest.approx(mean, rel=1e-13)
    assert 0.5 * cv < factors.std() / mean < cv


def test_each_factor_comes_from_the_mean_of_a_gamma_interval():
    gamma, factors = stats.gamma(8.7775), ncci.dispersion(8.7775, 0.8)
    theta = 1 / gamma.expect(lambda g: g**-1.25)
    for position, low, high in [
        (0, 0, 1e-6),
        (10, 1e-5, 2e-5),
        (85, 0.49, 0.5),
        (170, 1 - 2e-6, 1 - 1e-6),
    ]:
        inside = gamma.expect(lb=gamma.ppf(low), ub=gamma.ppf(high), conditional=True, epsabs=0)
        assert factors.values[position] == pytest.approx(theta / inside**1.25, rel=1e-6)
        assert factors.weights[position] == pytest.approx(0.99 * (high - low))


@pytest.mark.parametrize(("cv", "tau"), [(0.01, 0.8), (0.1, 3), (0.9, 0.8), (0.9, 1), (5, 0.8)])
def test_a_target_cv_is_reached(cv, tau):
    factor = ncci.inverse_transformed_gamma(ncci.alpha_for_cv(cv, tau), tau, mean=2)
    assert (factor.mean(), factor.std()) == pytest.approx((2, 2 * cv), rel=1e-6)


def test_with_tau_of_one_it_is_the_inverse_gamma():
    assert ncci.alpha_for_cv(0.9, tau=1) == pytest.approx(2 + 1 / 0.81)


def test_the_open_factor_gives_the_developed_total():
    closed, still_open = np.array([0, 600, 900]), np.array([50, 200, 1])
    total = closed + ncci.open_factor(1.2, closed, still_open) * still_open
    assert total == pytest.approx(1.2 * (closed + still_open))
    assert ncci.open_factor(1, 500, 0) == 1


@given(st.lists(st.floats(0, 1e6), min_size=1, max_size=20))
def test_dispersion_keeps_the_developed_loss_and_reports_the_floor(amounts):
    claims, factors = (
        Discrete(amounts, np.arange(len(amounts)) + 1),
        ncci.dispersion(8.7775, 0.8, 1.3),
    )
    developed = 1.3 * claims.values @ claims.weights
    plain, floored = ncci.disperse(claims, factors), ncci.disperse(claims, factors, floor=1)
    assert plain.added_by_floor == 0
    assert plain.claims.values @ plain.claims.weights == pytest.approx(developed, rel=1e-12)
    assert floored.claims.values.min() >= 1
    total = floored.claims.values @ floored.claims.weights
    assert total == pytest.approx(developed + floored.added_by_floor, rel=1e-12)
    excess = plain.claims.excess(1e5) * claims.weights.sum()
    assert excess == pytest.approx(developed_excess(claims, factors, 1e5), abs=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: ncci.open_factor(1.1, 100, 0),
            "must be 1 where there are no open claims, got 1.1",
        ),
        (lambda: ncci.open_factor(0.7, 80, 20), "must be above 0.8"),
        (lambda: ncci.open_factor(1, np.inf, 20), "closed_loss must be finite"),
        (lambda: ncci.open_factor(1, [1, 2], [1, 2, 3]), "must pair up"),
        (lambda: ncci.dispersion(1, 0.8), "above 1/tau = 1.25"),
        (lambda: ncci.dispersion(8, -1), "tau must be positive"),
        (lambda: ncci.dispersion(8, 1, mean=0), "mean must be positive"),
        (lambda: ncci.dispersion(0.01, 200), "alpha is too small"),
        (lambda: ncci.dispersion(1e6, 0.001), "overflows"),
        (lambda: ncci.alpha_for_cv(1e-9), "cv must be 0.001 to 1,000"),
        (lambda: ncci.disperse([1], [1], floor=-1), "floor must be"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
