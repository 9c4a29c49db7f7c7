"""Mack's range, and what every result and distribution of the package answers to."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from stochdev_lite import InputError, data_path, kreps, plots

pytestmark = pytest.mark.filterwarnings("error")
P = np.array([0.005, 0.05, 0.5, 0.95, 0.995])


def mack(reserve, error):
    return kreps.Mack(reserve, error, pd.DataFrame())


def test_macks_range_is_the_lognormal_with_his_two_moments():
    # A coefficient of variation of 3/4 makes exp(σ²) = 25/16.
    expected = stats.lognorm(np.sqrt(np.log(25 / 16)), scale=80)
    assert (expected.mean(), expected.std()) == pytest.approx((100, 75))
    assert mack(100, 75).quantile(P) == pytest.approx(expected.ppf(P))
    assert mack(100, 75).cdf([-1, 0, 50, np.inf]) == pytest.approx([0, 0, expected.cdf(50), 1])


@pytest.mark.parametrize("n", [3, 5, 30])
def test_with_n_the_effective_deviate_replaces_the_normal(n):
    z = kreps.z_eff(n).ppf(P)
    assert mack(100, 75).quantile(P, n) == pytest.approx(80 * np.exp(np.log(25 / 16) ** 0.5 * z))
    assert mack(-20, 8).quantile(P, n) == pytest.approx(-20 + 8 * z)
    for result in (mack(100, 75), mack(0, 8), mack(-20, 8)):
        assert result.cdf(result.quantile(P, n), n) == pytest.approx(P)
    assert mack(100, 75).quantile([0, 1], n).tolist() == [0, np.inf]


@pytest.mark.parametrize("n", [None, 5])
@pytest.mark.parametrize("reserve", [-3, 0, 7])
def test_with_no_standard_error_the_reserve_is_certain(reserve, n):
    assert mack(reserve, 0).quantile([0, 0.5, 1], n).tolist() == [reserve] * 3
    assert mack(reserve, 0).cdf([reserve - 0.1, reserve], n).tolist() == [0, 1]


@pytest.mark.parametrize("n", [2, 4.5, "five", [5, 6]])
def test_a_bad_n_is_named(n):
    with pytest.raises(InputError, match="n must be"):
        mack(7, 0).quantile(0.5, n)


def test_a_layer_of_a_reserve_is_the_average_over_its_outcomes(small):
    result = kreps.reserve(small, simulations=2_000, rng=1)
    for year in (None, 2024):
        outcomes = result.outcomes(year)
        expected = [np.clip(outcomes - low, 0, 30).mean() for low in (0, 90)]
        assert result.layer([0, 90], 30, year) == pytest.approx(expected)
        assert result.sf(100, year) == np.mean(outcomes > 100)


def test_an_unlimited_layer_is_infinite_just_where_the_mean_is(small):
    exact = kreps.reserve(small, last_sigma=0, simulations=2_000, rng=1)
    assert exact.layer([0, 1e300, np.inf], np.inf).tolist() == [np.inf, np.inf, 0]
    assert exact.layer(0, np.inf, year=2023) == np.inf
    assert exact.layer(0, np.inf, year=2022) == pytest.approx(190 * 5 / 165)
    plug_in = kreps.reserve(small, "plug_in", rng=1)
    assert plug_in.layer(0, np.inf) == pytest.approx(plug_in.mean(), rel=0.002)


@pytest.mark.parametrize("function", [kreps.reserve, kreps.mack])
def test_a_result_has_a_table_a_page_and_a_picture(small, function):
    result = function(small.rename({2024: "<b>"}))
    assert result.to_frame().index.tolist() == [2021, 2022, 2023, "<b>", "Total"]
    assert "<b>" not in result._repr_html_()
    x, p = plots.draw(result).lines[0].get_data()
    assert result.cdf(x) == pytest.approx(p, abs=1e-4)


def test_a_large_triangle_has_a_short_repr():
    amounts = np.random.default_rng(1).uniform(1, 2, (80, 80)).cumsum(axis=1)
    amounts[np.add.outer(range(80), range(80)) >= 80] = np.nan
    exclude = [(year, 1) for year in range(1, 70)]
    assert len(repr(kreps.mack(amounts, exclude=exclude))) < 1_000
    assert len(repr(kreps.reserve(amounts, window=80, simulations=100, exclude=exclude))) < 2_000


@pytest.mark.parametrize(
    "simulate",
    [
        lambda size, rng: kreps.reserve([[1, 2], [1, 3], [1, None]], simulations=size, rng=rng),
        lambda size, rng: kreps.simulate_z_eff(5, size, rng=rng),
        lambda size, rng: kreps.posterior([1, 2, 4]).simulate(size, rng),
        lambda size, rng: kreps.predictive([1, 2, 4]).simulate(size, rng),
    ],
)
def test_every_simulation_checks_its_size_and_its_seed(simulate):
    with pytest.raises(InputError, match="must be at most"):
        simulate(10**9, 1)
    with pytest.raises(InputError, match="rng must be"):
        simulate(10, "one")


@pytest.mark.slow
def test_on_schedule_p_the_range_at_n_5_is_calibrated_and_macks_own_is_not():
    data = pd.read_csv(data_path("real/schedule_p/paid.csv"))
    triangles = data.loc[:, "1":"10"].to_numpy().reshape(-1, 10, 10)
    latest = triangles[:, range(10), range(9, -1, -1)]
    outcomes = (data["outcome"].to_numpy().reshape(-1, 10) - latest).sum(axis=1)
    around = outcomes[:, None] + [-1e-6, 1e-6]  # a tie counts as half below
    results = [kreps.mack(triangle) for triangle in triangles]
    own, wider = (
        np.array([result.cdf(x, n).mean() for result, x in zip(results, around, strict=True)])
        for n in (None, 5)
    )
    assert np.mean(abs(own - 0.5) <= 0.45) < 0.75
    assert 0.85 < np.mean(abs(wider - 0.5) <= 0.45) < 0.95
    assert stats.kstest(wider, "uniform").statistic < 0.07
