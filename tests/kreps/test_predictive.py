import numpy as np
import pytest
from scipy import integrate, stats

from stochdev_lite import InputError, kreps

CLAIMS = np.array([12_000, 30_000, 45_000, 80_000, 210_000])
METHODS = ["plug_in", "approximate", "exact"]


def test_theta_one_is_the_textbook_prediction_interval():
    p = np.array([0.025, 0.975])
    expected = CLAIMS.mean() + stats.t(4).ppf(p) * CLAIMS.std(ddof=1) * np.sqrt(1 + 1 / 5)
    assert kreps.predictive(CLAIMS, theta=1, family="normal").quantile(p) == pytest.approx(expected)


def test_plug_in_layers_are_the_lognormal_formula():
    mu, sigma = np.log(CLAIMS).mean(), np.log(CLAIMS).std()
    mean, x = np.exp(mu + sigma**2 / 2), np.array([1, 5e4, 1e6, 1e8])
    z = (np.log(x) - mu) / sigma
    excess = mean * stats.norm.sf(z - sigma) - x * stats.norm.sf(z)
    fitted = kreps.predictive(CLAIMS, "plug_in")
    assert fitted.layer(x, np.inf) == pytest.approx(excess, rel=1e-8, abs=0)
    assert fitted.layer(0, x) == pytest.approx(mean - excess, rel=1e-8)


@pytest.mark.parametrize("family", ["lognormal", "normal"])
@pytest.mark.parametrize("method", METHODS)
def test_layers_and_quantiles_agree_with_simulation(method, family):
    fitted = kreps.predictive(CLAIMS, method, family=family)
    draws = fitted.simulate(100_000, rng=1)
    paid = np.clip(draws - 1e5, 0, 4e5)
    assert fitted.layer(1e5, 4e5) == pytest.approx(paid.mean(), abs=4 * stats.sem(paid))
    assert np.mean(draws < fitted.quantile(0.9)) == pytest.approx(0.9, abs=0.004)
    assert fitted.cdf(fitted.quantile(0.9)) == pytest.approx(0.9)


@pytest.mark.parametrize("sample", [CLAIMS, [1, 1e3, 1e7], [1e5, 1e5 + 1, 1e5 + 3]])
def test_layers_agree_with_quadrature_however_wide_or_narrow_the_sample(sample):
    fitted = kreps.predictive(sample)
    points = 1e5 + np.array([-1e3, -30, 0, 30, 1e3])
    expected = integrate.quad(fitted.sf, 5e4, 3e5, points=points, limit=200)[0]
    assert fitted.layer(5e4, 2.5e5) == pytest.approx(expected, rel=1e-7)


def test_an_unlimited_layer_is_infinite_just_where_the_mean_is():
    exact = kreps.predictive(CLAIMS)
    costs = exact.layer([[0], [1e6]], [0, 1e6, np.inf])
    assert costs[1].tolist() == pytest.approx([0, exact.layer(1e6, 1e6), np.inf])
    assert exact.layer(np.inf, np.inf) == 0
    assert kreps.predictive([1, 2, 4], family="normal").layer(0, np.inf) == np.inf
    assert kreps.predictive([1, 1e3, 1e7], "approximate").layer(0, np.inf) == np.inf
    # Half the mean absolute value of a t with 3 degrees of freedom is √3/π.
    normal = kreps.predictive(CLAIMS, family="normal")
    expected = CLAIMS.std() * np.sqrt(2) * np.sqrt(3) / np.pi
    assert normal.layer(CLAIMS.mean(), np.inf) == pytest.approx(expected)


@pytest.mark.parametrize("method", METHODS)
def test_the_ends_of_the_range(method):
    fitted = kreps.predictive(CLAIMS, method)
    assert fitted.cdf([-1, 0, np.inf]).tolist() == [0, 0, 1]
    assert fitted.quantile([0, 1]).tolist() == [0, np.inf]
    assert fitted.layer(0, 0) == 0
    assert fitted.layer([], 1).shape == (0,)
    assert isinstance(fitted.sf(5), float)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sample": [1, 0, 3]}, "sample must be positive for a lognormal, got 0 in row 2"),
        ({"sample": [1, np.nan, 3]}, "sample must not be missing"),
        ({"sample": [1, np.inf, 3]}, "sample must be finite"),
        ({"sample": [5, 5, 5]}, "two different values"),
        ({"sample": []}, "two different values"),
        ({"sample": [[1, 2], [3, 4]]}, "one dimension"),
        ({"sample": [1, 2]}, r"n \+ theta"),
        ({"sample": CLAIMS, "method": "bayes"}, "method must be one of"),
        ({"sample": CLAIMS, "family": "gamma"}, "family must be one of"),
    ],
)
def test_bad_samples_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        kreps.predictive(**arguments)


def test_retentions_and_limits_must_pair_up():
    with pytest.raises(InputError, match=r"retention and limit.*\(2,\) and \(3,\)"):
        kreps.predictive([1, 2, 5]).layer([1, 2], [1, 2, 3])
