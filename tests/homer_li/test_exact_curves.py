"""The promise of `ELT.oep` and `ELT.aep`: a PML within 0.1% from 2 to 10,000 years."""

import numpy as np
import pytest
from scipy import special, stats

from stochdev_lite.homer_li import ELT

RETURN_PERIODS = np.append(np.geomspace(2, 10_000, 60), [10, 100, 250, 1000])


def assert_within_a_thousandth(curve, exceedance, periods=RETURN_PERIODS):
    """The true PML lies between two losses if the true curve crosses 1/r between them."""
    pml = curve.pml(periods)
    assert (exceedance(pml * 1.001) <= 1 / periods).all()
    assert (exceedance(pml * 0.999) >= 1 / periods)[pml > 0].all()


def gamma_event(shape, mean):
    """With a vast exposure a beta is a gamma, whose sums have a closed form."""
    return mean, mean / np.sqrt(shape), 0, mean * 1e9


def compound_gamma(rate, shape, mean):
    n = np.arange(max(1, int(rate - 9 * np.sqrt(rate))), rate + 9 * np.sqrt(rate) + 30)

    def exceedance(x):
        tails = special.gammaincc(n * shape, np.maximum(x, 0)[:, None] * shape / mean)
        return np.where(x < 0, 1, tails @ stats.poisson.pmf(n, rate))

    return exceedance


@pytest.mark.parametrize(
    ("events", "variation", "headroom"),
    [
        (1, (0.5, 0.6), (3, 4)),
        (1000, (0.3, 1.5), (5, 50)),
        (300, (0.5, 3), (20, 200)),
        (1000, (0.001, 0.02), (2, 5)),  # a comb of narrow peaks
        (20, (1e-5, 0.01), (1.1, 4)),
        (100, (0.5, 2), (1.1, 4)),  # U-shaped: a spike at each exposure
        (2000, (0.5, 3), (2, 30)),  # smooth and U-shaped events together
    ],
)
def test_oep_against_the_beta_distribution(events, variation, headroom):
    rng = np.random.default_rng(events)
    rate, mean = rng.exponential(2 / events, events), rng.lognormal(13, 2, events)
    exposure = mean * rng.uniform(*headroom, events)
    bound = np.sqrt(mean * (exposure - mean))
    spread = np.minimum(mean * rng.uniform(*variation, events), 0.9 * bound)
    size = (bound / spread) ** 2 - 1
    loss = stats.beta(size * mean / exposure, size * (1 - mean / exposure), scale=exposure)
    curve = ELT(rate, mean, spread, None, exposure).oep()
    assert_within_a_thousandth(curve, lambda x: -np.expm1(-loss.sf(x[:, None]) @ rate))


def test_oep_between_the_points_that_it_checks():
    """Here an interpolation that is right at its midpoints can be 0.12% out beside them."""
    rate, exposure = np.array([0.055317015, 6.06229375]), np.array([105837734, 16139.6321])
    loss = stats.beta([0.0485028484, 0.212311179], [10.941447, 0.0055649855], scale=exposure)
    assert_within_a_thousandth(
        ELT(rate, loss.mean(), loss.std(), None, exposure).oep(),
        lambda x: -np.expm1(-loss.sf(x[:, None]) @ rate),
        np.geomspace(2, 10_000, 1000),
    )


@pytest.mark.parametrize("rate", [0.002, 0.3, 0.7, 5, 200, 5000])
@pytest.mark.parametrize("shape", [0.5, 30])
def test_aep_against_a_compound_gamma(rate, shape):
    curve = ELT(rate, *gamma_event(shape, 1234.5)).aep()
    assert_within_a_thousandth(curve, compound_gamma(rate, shape, 1234.5))


@pytest.mark.parametrize(
    ("rate", "giant_rate", "giant"),
    [(20, 1e-4, 1e9), (20, 1e-3, 1e12), (20, 1e-7, 1e15), (3000, 2e-4, 1e8), (3000, 0.01, 2e4)],
)
@pytest.mark.slow
def test_a_rare_giant_beside_frequent_small_events(rate, giant_rate, giant):
    rows = [(rate, *gamma_event(2, 1.0)), (giant_rate, giant, 0, 0, giant)]
    small = compound_gamma(rate, 2, 1.0)
    assert_within_a_thousandth(
        ELT(*zip(*rows, strict=True)).aep(),
        lambda x: sum(stats.poisson.pmf(k, giant_rate) * small(x - k * giant) for k in range(6)),
    )


@pytest.mark.parametrize("rate", [0.05, 3, 4000])
def test_one_certain_loss_is_a_poisson_count(rate):
    expected = np.pi * stats.poisson.isf(1 / RETURN_PERIODS, rate)
    assert ELT([rate], [np.pi]).aep().pml(RETURN_PERIODS) == pytest.approx(expected, rel=1e-3)


def test_round_losses_give_panjer_s_recursion_exactly():
    rate, units = np.array([2, 0.3, 0.01]), np.array([1, 7, 60])
    chance = [np.exp(-rate.sum())]
    for n in range(1, 200):
        chance.append(
            sum(r * u * chance[n - u] for r, u in zip(rate, units, strict=True) if u <= n) / n
        )
    elt, x = ELT(rate, 250 * units), 250 * np.arange(200)
    for curve in (elt.aep(), elt.aep(grid=(250, 400))):
        assert curve.probability(x) == pytest.approx(1 - np.cumsum(chance), abs=1e-10)


def test_tvar_against_a_closed_form():
    curve, n = ELT(3, *gamma_event(2, 10.0)).aep(), np.arange(1, 40)
    for r in (2, 100, 10_000):
        above = stats.gamma.sf(curve.pml(r), 2 * n + 1, scale=5) * 10 * n @ stats.poisson.pmf(n, 3)
        assert curve.tvar(r) == pytest.approx(above * r, rel=3e-3)


def test_a_rate_beyond_the_grid_gets_a_warning():
    with pytest.warns(UserWarning, match="cannot assure"):
        assert ELT([2e5], [1]).aep().pml(2) == 2e5
