import numpy as np
import pytest
from scipy import integrate, stats

import stochdev_lite as sd
from stochdev_lite import boor

EVENLY = (np.arange(100_000) + 0.5) / 100_000


@pytest.mark.parametrize("family", [None, stats.logistic, stats.gumbel_r])
def test_moments_of_a_product_give_those_of_the_factor(family):
    early, logs = np.array([10, 50, 700]), np.array([-1, 0, 0.5, 2])
    z = boor.match_moments(early, np.outer(early, np.exp(logs)).ravel(), family)
    assert (z.mean(), z.var()) == pytest.approx((logs.mean(), logs.var()))
    assert z.dist.name == (family or stats.norm).name


@pytest.mark.parametrize(
    ("family", "truth", "start"),
    [
        (boor.shifted_pareto, (2.5, 1.5), (1, 1)),
        (stats.norm, (1, 0.4), (0, 3)),
        (lambda shape, scale: stats.gamma(shape, scale=scale), (4, 0.3), (2, 1)),
    ],
)
def test_a_family_is_recovered_through_the_matrix(family, truth, start):
    u = boor.Grid([0.1, 0.2, 0.3, 0.25, 0.15], 0.25)
    z = 0.25 * family(*truth).pdf(0.25 * np.arange(13))
    w = boor.Grid(np.convolve(u.probabilities, z), 0.25)
    fit = boor.fit_family(u, w, (0, 3), family, start)
    assert fit.parameters == pytest.approx(truth, rel=1e-4)
    assert fit.z.probabilities == pytest.approx(z, abs=1e-6)


def test_the_error_is_the_weighted_sum_of_squares_within_the_bounds():
    u, w = boor.Grid([1], 1), boor.Grid([0.5, 0.3], 1)
    fit = boor.fit_family(
        u, w, (0, 1), lambda x: stats.uniform(-1, x), [20], weights=[1, 3], bounds=(10, 30)
    )
    assert fit.parameters == pytest.approx([10], rel=1e-4)
    assert fit.error == pytest.approx(0.4**2 + 3 * 0.2**2, rel=1e-4)


def test_the_pareto_shape_is_read_from_any_two_percentiles():
    p = (0.8, 0.997)
    assert boor.pareto_shape(p, stats.pareto(1.7, scale=40).ppf(p)) == pytest.approx(1.7)


def test_the_pareto_factor_is_recovered_from_a_product():
    # For X = 1 or 2, and R Pareto(2.5) from 3, P(Y > y) = (1 + 2^2.5) (3 / y)^2.5 / 2 above 6.
    late = 3 * ((1 + 2**2.5) / 2 / (1 - EVENLY)) ** 0.4
    factor = boor.pareto_factor([1, 2], late)
    assert (factor.args[0], factor.support()[0]) == pytest.approx((2.5, 3), rel=0.002)


@pytest.mark.parametrize("shapes", [(3, 1.5), (1.5, 3), (2, 2)])
def test_the_product_density_is_the_convolution_integral(shapes):
    x, r = stats.pareto(shapes[0], scale=2), stats.pareto(shapes[1], scale=3)
    exact = integrate.quad(lambda t: x.pdf(t) * r.pdf(50 / t) / t, 2, 50 / 3)[0]
    found = boor.pareto_product_density([0, 5, 50, np.inf], shapes, 6)
    assert found == pytest.approx([0, 0, exact, 0])


GRID = boor.Grid([0.5, 0.5], 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: boor.match_moments([1, 100], [5, 6]), "must vary more"),
        (lambda: boor.match_moments([0, 1], [1, 9]), "immature must be above zero"),
        (lambda: boor.match_moments([1, 2], [1, 9], stats.cauchy), "family's variance"),
        (lambda: boor.fit_family(GRID, GRID, (0, 1), stats.norm, [0, -1]), "start must give"),
        (lambda: boor.fit_family(GRID, GRID, (0, 1), stats.norm, [0, 1], bounds=(2, 3)), "within"),
        (lambda: boor.shifted_pareto(0, 1), "shape must be positive"),
        (lambda: boor.pareto_shape((0.9, 1), (1, 2)), "p must be two"),
        (lambda: boor.pareto_shape((0.9, 0.99), (2, 2)), "losses must be two"),
        (lambda: boor.pareto_factor([0] * 999 + [1], EVENLY), "must be above zero"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(sd.InputError, match=message):
        call()


def test_the_pareto_methods_name_the_argument_at_fault():
    with pytest.raises(sd.InputError, match="ultimate must have two different percentiles"):
        boor.pareto_factor([1, 2], [3, 4])
    with pytest.raises(sd.InputError, match="shapes must be two numbers"):
        boor.pareto_product_density(2, (1, 2, 3), 1)
