import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import stochdev_lite as sd
from stochdev_lite import boor, plots


def history(seed=1, count=2_000):
    rng = np.random.default_rng(seed)
    early = rng.lognormal(9, 1.2, count)
    return early, early * rng.lognormal(0.3, 0.7, count)


def brute_layer(claims, factors, bottom, top):
    developed = np.clip(np.outer(claims, factors.values), bottom, top) - bottom
    return developed.sum(0) @ factors.probabilities


BOOK = history(2, 300)[0]


@pytest.fixture(scope="module")
def fit():
    return boor.fit_development(*history(), paired=True)


@pytest.fixture(scope="module")
def price(fit):
    return fit.price(BOOK, [0, 50_000, 50_000], [50_000, 100_000, np.inf], rng=1)


def test_the_estimate_is_mahlers_sum_and_the_limit_is_a_width(fit, price):
    ends = [(0, 50_000), (50_000, 150_000), (50_000, np.inf)]
    assert price.estimate == pytest.approx([brute_layer(BOOK, fit.factors, *e) for e in ends])
    assert np.all(price.low < price.estimate) and np.all(price.estimate < price.high)


def test_a_seed_repeats_and_counts_stand_for_claims(fit, price):
    twice = fit.price(sd.Discrete(BOOK, np.full(300, 2)), 50_000, 100_000, rng=1)
    assert isinstance(twice.low, float)
    assert twice.to_frame().iloc[0].tolist() == pytest.approx(2 * price.to_frame().iloc[1])


def test_a_lower_level_gives_a_narrower_interval(fit, price):
    half = fit.price(BOOK, 50_000, level=0.5, rng=1)
    assert price.low[2] < half.low < half.high < price.high[2]


def test_pairing_keeps_the_factors_and_narrows_the_interval(fit, price):
    unpaired = boor.fit_development(*history())
    assert np.array_equal(unpaired.factors.weights, fit.factors.weights)
    wide = unpaired.price(BOOK, 50_000, rng=1)
    assert wide.high - wide.low > 1.2 * (price.high[2] - price.low[2])


@pytest.mark.parametrize("paired", [True, False])
def test_the_interval_of_the_total_is_that_of_a_ratio_of_means(paired):
    early, late = history()
    x, y = early / early.mean(), late / late.mean()
    error = np.sqrt((np.var(y - x) if paired else x.var() + y.var()) / len(x))
    total = boor.fit_development(early, late, paired).price(BOOK, 0, rng=3)
    assert np.log(total.high / total.low) == pytest.approx(2 * 1.645 * error, rel=0.2)


def test_a_constant_factor_leaves_no_doubt():
    early = history()[0]
    sure = boor.fit_development(early, 1.7 * early, paired=True).price(BOOK, 50_000, rng=1)
    exact = np.maximum(1.7 * BOOK - 50_000, 0).sum()
    assert [sure.low, sure.estimate, sure.high] == pytest.approx([exact] * 3, rel=1e-4)


@pytest.mark.parametrize("at_cap", [0.012, 0.3])
def test_layers_below_a_cap_are_within_2_percent_and_nothing_lands_above(at_cap):
    early, late = history(count=5_000)
    cap = np.quantile(late, 1 - at_cap)
    early, late = np.minimum(early, cap), np.minimum(late, cap)
    bottom, top = cap * np.array([[0, 0.1, 0.2, 0.5, 0.5, 1], [0.1, 0.2, 0.5, 1, np.inf, np.inf]])
    fit = boor.fit_development(early, late, paired=True, cap=cap)
    price = fit.price(early, bottom, top - bottom, rng=1)
    actual = (np.clip(late[:, None], bottom, top) - bottom).sum(0)
    assert price.estimate == pytest.approx(actual, rel=0.02)
    assert price.high[-1] == 0 and price.high[3] == pytest.approx(price.high[4], rel=1e-12)
    assert fit.report["fitted / actual"].to_numpy() == pytest.approx(1, rel=0.02)


def test_a_layer_that_no_factors_can_match_under_a_cap_warns():
    # Thirty claims stop at 80% of the cap, which leaves a step that the immature claims lack.
    early = np.geomspace(1, 60, 1_000)
    late = np.append(early[:-40], [80] * 30 + [100] * 10)
    with pytest.warns(UserWarning, match="under the cap, the layer .* on the fitted claims"):
        fit = boor.fit_development(early, late, paired=True, cap=100)
    with pytest.warns(UserWarning, match="5 xs 80 comes out") as caught:
        price = fit.price(early, [0, 80], [100, 5], rng=1)
    assert len(caught) == 1 and f"{price.estimate[1] / 50 - 1:.1%} too high" in price.notes[0]


@pytest.mark.filterwarnings("ignore:under the cap")
def test_claims_above_the_cap_are_fitted_at_it_with_a_warning():
    early, late = history()
    with pytest.warns(UserWarning, match=f"cap of 200,000 in {(late > 2e5).sum()} of its rows"):
        fit = boor.fit_development(early, late, cap=200_000)
    same = boor.fit_development(early, np.minimum(late, 2e5), cap=200_000)
    pd.testing.assert_frame_equal(fit.report, same.report)


def test_a_layer_on_a_handful_of_claims_warns(fit):
    sizes = np.sort(history()[1])
    with pytest.warns(UserWarning, match="handful of claims") as caught:
        thin = fit.price(BOOK, [sizes[-11], sizes[-10], 1e12], 10_000, rng=1)
    assert [str(each.message) for each in caught] == list(thin.notes)
    assert "reached by 9 " in thin.notes[0] and "reached by 0 " in thin.notes[1]
    assert thin.notes[0] in repr(thin) and thin.high[2] == 0


@pytest.mark.filterwarnings("ignore:no distribution of factors")
def test_one_giant_claim_warns_unless_the_limit_cuts_it_off():
    early, late = history()
    late[0] = 1e8
    fit = boor.fit_development(early, late, paired=True)
    with pytest.warns(UserWarning, match="unlimited xs 50,000 .* one of the fit's") as caught:
        fit.price(BOOK, 50_000, [np.inf, 50_000], rng=1)
    assert len(caught) == 1


@pytest.mark.slow
@pytest.mark.parametrize("cap", [None, 100])
@pytest.mark.parametrize(
    ("early", "late"),
    [
        ([5], [7]),
        ([0, 0, 9], [0, 100, 0]),
        ([0, 0, 1], [100, 100, 100]),
        (sd.Discrete([1, 5, 9], [0.999, 0.001, 0]), sd.Discrete([2, 50, 90], [0.999, 0.001, 0])),
    ],
)
def test_tiny_samples_give_an_ordered_interval(early, late, cap):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        price = boor.fit_development(early, late, True, cap).price([0, 3, 20], [0, 10], rng=1)
    assert np.all((price.low >= 0) & (price.low <= price.estimate) & (price.estimate <= price.high))
    assert np.isfinite(price.high).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"claims": [1, -2]}, "claims must not be negative"),
        ({"retention": -1}, "retention must not be negative"),
        ({"limit": np.nan}, "limit must not be missing"),
        ({"level": 90}, "level must be between 0 and 1"),
        ({"rng": "seed"}, "rng must be"),
    ],
)
def test_bad_terms_are_refused(fit, arguments, message):
    with pytest.raises(sd.InputError, match=message):
        fit.price(**{"claims": BOOK, "retention": 1} | arguments)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"ultimate": [1, 2, 3]}, "immature has 2 and ultimate has 3"),
        ({"ultimate": sd.Discrete([1, 4], [1, 2])}, "weights differ"),
        ({"ultimate": pd.Series([4, 1], [1, 0])}, "in one order"),
        ({"paired": 500_000}, "paired must be True or False"),
        ({"cap": 0}, "cap must be positive"),
    ],
)
def test_bad_pairs_and_caps_are_refused(arguments, message):
    good = {"immature": pd.Series([1, 2]), "ultimate": [1, 4], "paired": True}
    with pytest.raises(sd.InputError, match=message):
        boor.fit_development(**good | arguments)


def test_a_fit_made_from_its_four_fields_shows_itself_but_cannot_price(fit):
    bare = boor.DevelopmentFit(fit.factors, fit.gap, fit.linked, fit.report)
    assert "claims above" in repr(bare)
    assert plots.draw(bare).lines[1].get_ydata() == pytest.approx(fit.report["fitted"])
    with pytest.raises(sd.InputError, match="needs the fitted claims"):
        bare.price(BOOK, 1)


def test_results_are_short(fit, price):
    assert "Fitted on 2,000 paired claims." in fit._repr_html_()
    assert "100,000 xs 50,000" in repr(price) and "luck" in repr(price)
    z = boor.discretise(stats.norm(), 0.01, (-6, 6))
    assert repr(z) == "<Grid: 1,201 points from -6 to 6, step 0.01, sum 1>"
    assert repr(boor.FamilyFit(np.ones(2), z, 0.5)) == "<FamilyFit: parameters (1, 1), error 0.5>"


def test_the_pictures_show_the_claims_and_the_interval(fit, price):
    ax = plots.draw(fit)
    retentions, dots = ax.lines[0].get_data()
    assert ax.get_ylim()[0] < dots.min() and dots.max() < ax.get_ylim()[1]
    assert dots == pytest.approx(np.maximum(history()[1][:, None] - retentions, 0).mean(0))
    bars = np.array(plots.draw(price).collections[0].get_segments())[:, :, 0]
    assert bars == pytest.approx(np.column_stack([price.low, price.high]))
