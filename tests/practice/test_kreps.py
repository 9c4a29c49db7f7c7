"""The drills use plain arithmetic. These use the package, SciPy or brute force."""

import numpy as np
import pandas as pd
from scipy import integrate, stats

from stochdev_lite import kreps

# A question states its t point to three places, so each way asks for the level of that very point.


def loss_ratio(ratios, t):
    return kreps.predictive(ratios, family="normal").quantile(stats.t.cdf(t, len(ratios) - 2))


def large_claim(n, theta, mu, sigma, t):
    claim = kreps.Predictive(mu, sigma, n, "exact", theta, "lognormal")
    return claim.quantile(stats.t.cdf(t, n + theta - 2))


def shortfall(n, theta, sigma):
    return sigma * (kreps.z_eff(n, theta).std() - kreps.z_app(n).std())


def one_year(paid, factors, t):
    return paid * kreps.predictive(factors[-5:]).quantile(stats.t.cdf(t, 3)) - paid


def one_trial(paid, mu, sigma, z):
    moving = 0
    for joining, centre, spread, deviate in zip(paid, mu, sigma, z, strict=True):
        moving = (moving + joining) * np.exp(centre + spread * deviate)
    return moving - sum(paid)


def layer(claims, retention, limit, amounts, chances):
    inside = np.array(amounts) <= retention + limit
    parabola = np.polynomial.Polynomial.fit(np.array(amounts)[inside], np.array(chances)[inside], 2)
    return claims * integrate.quad(parabola, retention, retention + limit)[0]


def wild_trial(trials, mean, std, wild):
    return stats.variation(np.append(np.repeat([mean - std, mean + std], trials // 2), wild))


def standard_error(first, second, third):
    triangle = pd.concat(map(pd.Series, [first, second, third]), axis=1)
    return kreps.mack(triangle).standard_error


def wider_range(reserve, error, p, t):
    level = stats.t.cdf(t if p > 0.5 else -t, 3)
    return kreps.Mack(reserve, error, pd.DataFrame()).quantile(level, n=5)


def test_each_answer_a_second_way(work_again):
    work_again(
        "kreps",
        {
            "KP1.1": loss_ratio,
            "KP1.2": large_claim,
            "KP1.3": shortfall,
            "KP1.4": one_year,
            "KP1.5": one_trial,
            "KP1.6": layer,
            "KP1.7": wild_trial,
            "KP1.8": lambda percentiles: stats.kstest(percentiles, "uniform").statistic,
            "KP1.9": standard_error,
            "KP1.10": wider_range,
        },
    )
