import numpy as np
import pandas as pd
import pytest
from scipy import integrate, special, stats

from stochdev_lite import InputError, kreps
from stochdev_lite.ledger import printed


def unscaled_posterior(v, y, n, theta):
    """Equation 2.29."""
    return np.exp(-n * (1 + v**2) / (2 * y**2)) / y ** (n + theta)


@pytest.mark.parametrize(("n", "theta"), [(4, 0), (5, 0), (5, 1), (8, 0.5), (2, 4)])
def test_the_closed_form_is_the_posterior_average_of_normal_probabilities(n, theta):
    y = np.exp(np.linspace(-4, 12, 800))[:, None]
    v = y * np.linspace(-8, 8, 801)
    weight = unscaled_posterior(v, y, n, theta) * y**2
    for z in (0.5, 3.0, 10.0):
        expected = (weight * special.ndtr((v - z) / y)).sum() / weight.sum()
        assert kreps.z_eff(n, theta).sf(z) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("form", ["t", "beta"])
@pytest.mark.parametrize(("n", "theta"), [(3, 0), (5, 0), (5, 1), (20, 0)])
def test_the_papers_recipe_draws_the_closed_form(n, theta, form):
    draws = kreps.simulate_z_eff(n, 50_000, theta, form=form, rng=1)
    assert stats.kstest(draws, kreps.z_eff(n, theta).cdf).pvalue > 1e-3


def test_the_variance_is_equation_2_48():
    assert kreps.z_eff(9, 1).var() == pytest.approx(10 / 6)
    assert kreps.z_eff(4).var() == np.inf


def test_theta_one_gives_intervals_that_cover_as_they_claim():
    values = np.random.default_rng(1).normal(size=(200_000, 5))
    sample, following = values[:, :4], values[:, 4]
    bound = sample.mean(axis=1) + sample.std(axis=1) * kreps.z_eff(4, 1).ppf(0.95)
    assert np.mean(following > bound) == pytest.approx(0.05, abs=0.002)


@pytest.mark.parametrize("n", [1, 3, 20])
def test_the_large_sample_variances_are_equations_2_22_and_2_24(n):
    assert kreps.z_app(n).var() == pytest.approx(1 + 3 / (2 * n))
    assert kreps.z_app(n, log_sigma=True).var() == pytest.approx(1 / n + np.exp(1 / n))


@pytest.mark.parametrize("log_sigma", [False, True])
def test_the_large_sample_deviates_follow_the_papers_three_draws(log_sigma):
    z, z1, z2 = np.random.default_rng(1).normal(size=(3, 30_000))
    stretch = np.exp(z2 / np.sqrt(6)) if log_sigma else 1 + z2 / np.sqrt(6)
    deviate = kreps.z_app(3, log_sigma=log_sigma)
    assert stats.kstest(z1 / np.sqrt(3) + z * stretch, deviate.cdf).pvalue > 1e-3
    assert stats.kstest(deviate.rvs(30_000, random_state=2), deviate.cdf).pvalue > 1e-3
    assert integrate.quad(deviate.pdf, 1, 4)[0] == pytest.approx(deviate.sf(1) - deviate.sf(4))
    assert deviate.cdf(deviate.ppf([0.01, 0.995])) == pytest.approx([0.01, 0.995])


def test_the_posterior_is_equation_2_29_and_has_the_stated_margins():
    fit = kreps.posterior([1, 2, 4, 4, 9], theta=1, family="normal")
    assert (fit.mu0, fit.sigma0**2, fit.n) == pytest.approx((4, 7.6, 5))
    v, y = np.array([0, 1, -2]), np.array([1, 0.7, 3])
    ratio = fit.pdf(4 + v * fit.sigma0, y * fit.sigma0) / unscaled_posterior(v, y, 5, 1)
    assert ratio == pytest.approx(ratio[0])
    assert integrate.quad(lambda s: fit.pdf(6, s), 0, np.inf)[0] == pytest.approx(fit.mu.pdf(6))
    mu, sigma = fit.simulate(30_000, rng=1)
    assert stats.kstest(mu, fit.mu.cdf).pvalue > 1e-3
    assert stats.kstest(sigma, fit.sigma.cdf).pvalue > 1e-3
    assert stats.kstest((mu - 4) / sigma * np.sqrt(5), "norm").pvalue > 1e-3


def test_the_download_is_the_exact_appendix_a(checkout):
    table = pd.read_csv(checkout / "book/downloads/kreps_appendix_a.csv", index_col=0)
    paper = printed("kreps", "appendix_a").drop("100%")
    assert list(table.columns) == list(paper.columns)
    assert table.index.to_numpy() == pytest.approx([float(p[:-1]) / 100 for p in paper.index])
    p = table.index.to_numpy()
    assert table.pop("Infinite").to_numpy() == pytest.approx(special.ndtri(p), abs=5.1e-5)
    for size, column in table.items():
        n = int(size)
        rest = special.betaincinv((n - 2) / 2, 0.5, 2 * (1 - p))
        assert column.to_numpy() == pytest.approx(np.sqrt((n + 1) * (1 / rest - 1)), abs=6e-5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kreps.z_eff(2), r"n \+ theta must exceed 2.*n=2"),
        (lambda: kreps.z_eff(4.5), "n must be a whole number"),
        (lambda: kreps.z_eff(5, np.inf), "theta must be finite"),
        (lambda: kreps.z_eff(5, [0, 1]), "theta must be one number"),
        (lambda: kreps.z_app(0), "n must be a whole number"),
        (lambda: kreps.simulate_z_eff(5, 10, form="gamma"), "form must be one of.*gamma"),
        (lambda: kreps.posterior([1, 2]), r"n \+ theta"),
        (lambda: kreps.posterior([1, 2, 3]).pdf(0, 0), "sigma must be positive"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_narrow_integer_does_not_overflow():
    assert kreps.z_eff(np.int8(127)).var() == pytest.approx(128 / 123)
