import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from stochdev_lite import Discrete, InputError, data_path, ncci

EVEN = (np.arange(50_000) + 0.5) / 50_000
SMOOTH = {f"lognormal {s}": stats.lognorm(s, scale=5_000) for s in (0.1, 0.5, 1, 1.3, 1.6)}
SMOOTH |= {f"Pareto {a}": stats.lomax(a, scale=10_000) for a in (2.2, 3, 10)}
SMOOTH |= {"single-parameter Pareto 2.2": stats.pareto(2.2, scale=10_000)}
ROUGH = {
    "real": pd.read_csv(data_path("real/injuries/claims.csv"))["amount"].to_numpy(),
    "noisy": np.random.default_rng(1).lognormal(8, 1.6, 300),
    "heavy": stats.lomax(1.1, scale=10_000).ppf(EVEN[::10]),
    "capped": np.minimum(stats.lognorm(1.2, scale=5_000).ppf(EVEN[::10]), 50_000),
    "round": np.round(stats.lognorm(1.2, scale=5_000).ppf(EVEN[::10]) / 5_000) * 5_000,
}


def gap(curve, claims, points=300):
    claims = np.sort(claims)
    limits = np.concatenate([[0], np.geomspace(claims.mean() / 100, 5 * claims.max(), points)])
    empirical = [(claims[claims.searchsorted(limit) :] - limit).sum() for limit in limits]
    return np.abs(curve.excess_ratio(limits) - empirical / claims.sum()).max()


@pytest.mark.parametrize("name", SMOOTH)
def test_a_smooth_tail_is_followed_at_every_limit(name):
    claims = SMOOTH[name].ppf(EVEN)
    curve = ncci.fit_tail(Discrete(claims))
    assert gap(curve, claims) <= curve.largest_error + 1e-9 < 0.002
    assert curve.tail_probability == pytest.approx(0.1)
    assert 2 <= len(curve.terms.values) <= 4


@pytest.mark.parametrize("name", ROUGH)
def test_a_rough_tail_gives_a_valid_curve_in_any_unit_and_reports_its_error(name):
    claims = ROUGH[name]
    curve, in_millions = ncci.fit_tail(Discrete(claims)), ncci.fit_tail(Discrete(claims / 1e6))
    assert curve.largest_error == pytest.approx(gap(curve, claims, 5000), rel=0.02)
    assert curve.mean() == pytest.approx(claims.mean(), rel=1e-12)
    limits = np.concatenate([[0], np.geomspace(10, 5 * claims.max(), 500)])
    ratios = curve.excess_ratio(limits)
    assert in_millions.excess_ratio(limits / 1e6) == pytest.approx(ratios, abs=1e-7)
    slopes = np.diff(ratios) / np.diff(limits) * claims.mean()
    assert ratios[0] == 1 and (slopes <= 0).all() and (np.diff(slopes) > -1e-9).all()
    assert (curve.excess_ratio(np.inf), curve.cdf(np.inf), curve.cdf(-1)) == (0, 1, 0)


def test_a_fit_with_more_terms_than_it_needs_does_not_depend_on_stray_memory():
    rng = np.random.default_rng(1)
    for _ in range(15):
        claims, fits = Discrete(rng.lognormal(8, 1, 1_000)), set()
        for stray in (0.0, 1e-3, 1.0, 1e3):
            litter = [np.full(size, stray) for size in range(100, 4_000, 20)]
            del litter
            fits.add(ncci.fit_tail(claims, terms=4).terms.values.tobytes())
        assert len(fits) == 1


def test_claims_tied_at_the_splice_point_stay_below_it():
    claims = ROUGH["round"]
    curve = ncci.fit_tail(Discrete(claims))
    assert curve.splice_point == 25_000
    assert curve.tail_probability == pytest.approx((claims > 25_000).mean())
    assert curve.cdf(25_000.001) == pytest.approx((claims <= 25_000).mean())


def test_claims_tied_but_for_rounding_error_count_as_tied():
    rng = np.random.default_rng(1)
    claims = rng.lognormal(9, 1.5, 4000)
    claims[(claims > 35_000) & (claims < 90_000)] = 60_000
    medical = np.round(claims * rng.uniform(0.1, 0.9, 4000), -3)
    in_millions = medical / 1e6 + (claims - medical) / 1e6
    assert len(set(in_millions[claims == 60_000])) > 1
    curve, limits = ncci.fit_tail(in_millions), np.geomspace(1e4, 5e6, 50)
    assert curve.tail_probability == pytest.approx((claims > 60_000).mean())
    in_dollars = ncci.fit_tail(claims).excess_ratio(limits)
    assert curve.excess_ratio(limits / 1e6) == pytest.approx(in_dollars, abs=1e-7)


def test_weights_act_as_repeats():
    values, counts = np.unique(ROUGH["round"], return_counts=True)
    weighted, repeated = ncci.fit_tail(Discrete(values, counts)), ncci.fit_tail(ROUGH["round"])
    assert weighted.excess_ratio(values) == pytest.approx(repeated.excess_ratio(values), abs=1e-7)


@pytest.mark.parametrize("method", ["least_squares", "likelihood"])
def test_a_known_mixed_exponential_is_recovered(method):
    shape = stats.expon.ppf((np.arange(3000) + 0.5) / 3000)
    weights = np.concatenate([[27_000], np.full(3000, 0.8), np.full(3000, 0.2)])
    claims = Discrete(np.concatenate([[100], 100 + 50 * shape, 100 + 400 * shape]), weights)
    terms = ncci.fit_tail(claims, terms=2, method=method).terms
    assert terms.values == pytest.approx([50, 400], rel=0.02)
    assert terms.weights == pytest.approx([0.8, 0.2], abs=0.005)


def test_a_spliced_curve_has_the_vocabulary_of_a_distribution():
    curve = ncci.Spliced(Discrete([10, 20, 30, 100]), 35, Discrete([5, 400], [0.8, 0.2]))

    def survival(x):
        return 0.2 * np.exp((35 - x) / 5) + 0.05 * np.exp((35 - x) / 400)

    assert curve.sf([-1, 10, 33]).tolist() == [1, 0.75, 0.25]
    far = np.array([36, 500, 20_000])
    assert curve.sf(far) == pytest.approx(survival(far), rel=1e-12, abs=0)
    assert curve.cdf(far) == pytest.approx(1 - survival(far))
    assert curve.quantile([[0, 0.3], [0.75, 1]]).tolist() == [[10, 20], [30, np.inf]]
    for p in (0.7500001, 0.9, 1 - 1e-12):
        assert survival(curve.quantile(p)) == pytest.approx(1 - p, rel=1e-9, abs=0)
    inside = 5 * 0.5 + 5 * 0.25 + integrate.quad(survival, 35, 125)[0]
    assert curve.layer([25, 0, 7], [100, np.inf, 0]) == pytest.approx([inside, curve.mean(), 0])
    assert repr(curve) == "<Spliced: mean 44.75, with 25.0% of claims in a 2-term tail above 35>"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ncci.fit_tail(np.arange(90)), "too few claims in the tail.* at least 10 .* got 9"),
        (lambda: ncci.fit_tail(np.minimum(np.arange(900), 500)), "splice point 500, got 0"),
        (lambda: ncci.fit_tail(EVEN, 1), "tail_probability must be below 1"),
        (lambda: ncci.fit_tail(EVEN, 0), "tail_probability must be positive"),
        (lambda: ncci.fit_tail(EVEN, terms=5), "terms must be 2, 3 or 4"),
        (lambda: ncci.fit_tail(EVEN, method="eye"), "method must be one of"),
        (lambda: ncci.Spliced([1, 2], 2, [1]), "below the largest claim"),
        (lambda: ncci.Spliced([1, 2], 1, [0]), "positive means"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
