import numpy as np
import pytest
from scipy import stats

import stochdev_lite as sd
from stochdev_lite import boor

CLAIMS = np.array([400.0, 900, 1_000, 2_500])


def test_scaling_the_factors_or_the_claims_comes_to_the_same():
    benchmark = sd.Discrete([1, 5], [3, 1])
    exact = np.maximum(np.outer(CLAIMS, [1.5, 7.5]) - 3_000, 0).sum(0) @ [0.75, 0.25]
    by_factors = sd.developed_excess(CLAIMS, boor.rescale_factors(benchmark, 3), 3_000)
    by_claims = sd.developed_excess(boor.rescale_claims(CLAIMS, 3, 2), benchmark, 3_000)
    assert [by_factors, by_claims] == pytest.approx([exact, exact])


@pytest.mark.parametrize("cv", [0.2, 0.9])
def test_stretching_keeps_the_mean_and_the_order(cv):
    stretched = boor.stretch_claims(CLAIMS[::-1], cv)
    assert (stretched.mean(), stats.variation(stretched)) == pytest.approx((1_200, cv))
    assert np.all(np.diff(stretched) < 0)


def test_the_power_turns_one_lognormal_into_another():
    p = (np.arange(50_000) + 0.5) / 50_000
    found = boor.power_claims(stats.lognorm.ppf(p, 0.4, scale=900), np.sqrt(np.expm1(0.8**2)))
    np.testing.assert_allclose(found, stats.lognorm.ppf(p, 0.8, scale=900), rtol=1e-3)


def test_the_count_factor_restores_unreported_claims():
    reported = sd.developed_excess(np.tile(CLAIMS, 9), [1, 3], [0, 2_000])
    everything = sd.developed_excess(np.tile(CLAIMS, 10), [1, 3], [0, 2_000])
    assert boor.add_pure_ibnr(reported, 0.9) == pytest.approx(everything)


def test_removing_closed_claims_leaves_the_open_ones():
    claims = np.random.default_rng(1).lognormal(8, 1, 500)
    closed, still_open = claims[300:], claims[:300]
    whole = boor.log_grid(claims, 0.25)
    found = boor.remove_closed(whole, boor.log_grid(closed, 0.25, (0, 15)), 500, 200)
    expected = boor.log_grid(still_open, 0.25, whole.points[[0, -1]])
    assert found.probabilities == pytest.approx(expected.probabilities)
    assert found.start == whole.start


GRID = boor.Grid([0.5, 0.5], 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: boor.stretch_claims(CLAIMS, 3), "must not fall below zero"),
        (lambda: boor.stretch_claims([5, 5], 1), "must differ"),
        (lambda: boor.power_claims([0, 5], 1), "must be above zero"),
        (lambda: boor.rescale_claims([-1], 2, 3), "claims must not be negative"),
        (lambda: boor.rescale_factors(sd.Discrete([0]), 2), "mean of factors"),
        (lambda: boor.add_pure_ibnr(1, 90), "at most 1"),
        (lambda: boor.remove_closed(GRID, GRID, 10, 10), "must be below count"),
        (lambda: boor.remove_closed(GRID, boor.Grid([1], 1, 1), 10, 7), "point 1 it has 2 claims"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(sd.InputError, match=message):
        call()


def test_plain_factors_are_rescaled_as_equally_likely():
    factors = boor.rescale_factors([1, 3], 3)
    assert factors.values.tolist() == [1.5, 4.5]
    assert factors.probabilities.tolist() == [0.5, 0.5]
