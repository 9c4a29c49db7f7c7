import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import stochdev_lite as sd
from stochdev_lite import boor


def evenly(count):
    return (np.arange(count) + 0.5) / count


TRUTHS = {
    "smooth": sd.Discrete(stats.lognorm(0.7, scale=1.3).ppf(evenly(200))),
    "two-point": sd.Discrete([1, 4], [0.8, 0.2]),
    "downward": sd.Discrete([0, 0.4, 0.9, 1.5], [0.1, 0.3, 0.4, 0.2]),
    "constant": sd.Discrete([1.7]),
}
SIZES = {
    "narrow": stats.lognorm(0.5, scale=8_000),
    "wide": stats.lognorm(1.5, scale=8_000),
    "gamma": stats.gamma(0.7, scale=20_000),
    "pareto": stats.lomax(2.5, scale=25_000),
}


def product_quantiles(size, factors, p):
    y, above = np.geomspace(1e-4, 1e9, 3_000), factors.values > 0
    zero = factors.probabilities[~above].sum()
    cdf = zero + size.cdf(y[:, None] / factors.values[above]) @ factors.probabilities[above]
    return np.where(p < zero, 0, np.exp(np.interp(p, cdf, np.log(y))))


def brute_excess(claims, factors, limits):
    developed = np.outer(claims, factors.values)
    return np.array([np.maximum(developed - x, 0).sum(0) @ factors.probabilities for x in limits])


def samples(seed, count, spreads=(1.0, 1.3)):
    rng = np.random.default_rng(seed)
    return rng.lognormal(9, spreads[0], count), rng.lognormal(9.3, spreads[1], count)


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("truth", TRUTHS)
def test_it_prices_other_claims_within_3_percent(size, truth):
    size, truth, p = SIZES[size], TRUTHS[truth], evenly(20_000)
    fit = boor.fit_development(size.ppf(p), product_quantiles(size, truth, p))
    other = stats.lognorm(1.0, scale=1.3 * size.median()).ppf(evenly(2_000))
    limits = np.quantile(other, [0.5, 0.75, 0.9, 0.95, 0.99, 0.995])
    assert brute_excess(other, fit.factors, limits) == pytest.approx(
        brute_excess(other, truth, limits), rel=0.03
    )
    assert fit.linked
    assert fit.gap < 0.01


def test_it_is_within_5_percent_on_workers_compensation_claims(shared_data):
    rows = pd.read_csv(shared_data / "loss_run" / "lossrx_claim_snapshots.csv.gz")
    by_age = rows[rows["coverage"] == "WC"].pivot(
        index="claim_id", columns="age_months", values="incurred"
    )
    early, late = by_age[[12, 60]].dropna().to_numpy().T
    limits = [25e3, 50e3, 100e3, 250e3]
    fit = boor.fit_development(early, late)
    actual = [np.maximum(late - limit, 0).sum() for limit in limits]
    assert len(early) == 1_868
    assert brute_excess(early, fit.factors, limits) == pytest.approx(actual, rel=0.05)
    assert fit.linked


claims = st.lists(st.sampled_from([0.0, 1.0, 500.0]) | st.floats(0.01, 1e7), min_size=1).filter(any)


@given(claims, claims)
@pytest.mark.filterwarnings("ignore:no distribution of factors")
def test_any_two_samples_give_a_true_distribution_with_the_right_mean(early, late):
    factors = boor.fit_development(early, late).factors
    assert factors.weights.min() > 0
    assert factors.weights.sum() == pytest.approx(1)
    assert factors.mean() == pytest.approx(np.mean(late) / np.mean(early))


@pytest.mark.parametrize("unit", [1e-9, 1e-3, 1e9])
def test_the_currency_does_not_matter(unit):
    early, late = samples(1, 300)
    one, other = boor.fit_development(early, late), boor.fit_development(unit * early, unit * late)
    assert other.factors.excess([0.5, 2, 5]) == pytest.approx(one.factors.excess([0.5, 2, 5]), 1e-5)


def test_counts_stand_for_tied_claims_and_order_does_not_matter():
    early, late = (np.round(each, -4) for each in samples(2, 500))
    counted = [sd.Discrete(*np.unique(each, return_counts=True)) for each in (early, late)]
    before = early.copy()
    one, other = boor.fit_development(early, late), boor.fit_development(*counted)
    pd.testing.assert_frame_equal(one.report, other.report, rtol=1e-5)
    assert np.array_equal(early, before)


def test_formula_reserves_give_back_the_ultimate_claims():
    late = stats.gamma(2, scale=500).ppf(evenly(400))
    factors = boor.fit_development([100] * 30, late).factors
    limits = [500, 1_000, 2_500]
    assert brute_excess([100], factors, limits) == pytest.approx(
        [np.maximum(late - limit, 0).mean() for limit in limits], rel=0.01
    )


def test_the_report_is_what_the_factors_give():
    early, late = samples(3, 400)
    fit = boor.fit_development(early[:250], late)
    limits = fit.report.index.to_numpy()
    fitted = brute_excess(early[:250], fit.factors, limits) / 250
    actual = np.maximum(late[:, None] - limits, 0).mean(0)
    above = (late[:, None] > limits).sum(0)
    expected = np.column_stack([above, actual, fitted, fitted / actual])
    assert fit.report.to_numpy() == pytest.approx(expected)
    everywhere = np.geomspace(100, late.max(), 300)
    gaps = brute_excess(early[:250], fit.factors, everywhere) / 250
    gaps -= np.maximum(late[:, None] - everywhere, 0).mean(0)
    assert fit.gap == pytest.approx(np.abs(gaps).max() / late.mean(), rel=0.05)


@pytest.mark.parametrize(
    ("early", "late"),
    [
        samples(4, 2_000, spreads=(1.3, 1.0)),
        samples(4, 60, spreads=(1.5, 0.3)),
        (np.tile([0, 100], 200), np.full(400, 100)),
        (np.append(samples(4, 2_000)[0], 2e7), samples(4, 2_000)[1]),
    ],
    ids=["swapped", "small", "zeros that grow", "one giant claim"],
)
def test_it_warns_when_nothing_links_the_samples(early, late):
    with pytest.warns(UserWarning, match="no distribution of factors links"):
        assert not boor.fit_development(early, late).linked


@pytest.mark.parametrize("count", [40, 500])
def test_sampling_noise_alone_seldom_warns(count):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for seed in range(20):
            boor.fit_development(*samples(seed, count, spreads=(1.2, 1.3)))
    assert len(caught) <= 1


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ([1, np.nan], "must not be missing"),
        ([1, np.inf], "must be finite"),
        ([1, -2], "must not be negative, got -2 in row 2"),
        ([], "must not be empty"),
        ([0, 0], "must hold a claim above zero"),
    ],
)
def test_bad_samples_are_refused_by_name(bad, message):
    with pytest.raises(sd.InputError, match=f"immature {message}"):
        boor.fit_development(bad, [1, 2])
    with pytest.raises(sd.InputError, match=f"ultimate {message}"):
        boor.fit_development([1, 2], bad)


@given(claims, claims)
def test_a_true_product_meets_no_obstacle(early, factors):
    assert boor.link_obstacles(early, np.outer(early, factors).ravel()) == []


@pytest.mark.parametrize(
    ("early", "late", "reason"),
    [
        ([1, 9], [4, 6], "coefficient of variation falls from 0.8 to 0.2"),
        ([np.exp(-4), 1], [1, np.exp(2)], "variance of the logarithms falls from 4 to 1"),
        ([0, 1, 1, 1], [1, 100], "share of zero claims falls from 0.25 to 0"),
        ([1] * 9 + [3], [0, 1], "excess ratio at 2 times the mean falls from 0.05 to 0"),
    ],
)
def test_each_obstacle_is_named(early, late, reason):
    assert f"the {reason}" in boor.link_obstacles(early, late)
