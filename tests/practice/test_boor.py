"""The drills use plain arithmetic. These use the package, SciPy or brute force."""

import numpy as np
from scipy import optimize, stats

import stochdev_lite as sd
from stochdev_lite import boor


def book(claims, factors, chances, retention):
    return sd.developed_excess(claims, sd.Discrete(factors, chances), retention)


def factor_cv(means, deviations):
    # Between two lognormals the factor is lognormal, and the variances of the logs subtract.
    early, late = np.log1p((np.array(deviations) / means) ** 2)
    (variance,) = (late - early)[late > early]
    factor = stats.lognorm(np.sqrt(variance))
    return factor.std() / factor.mean()


def matrix(u, w, claim, retention):
    step = np.log(2)
    z = boor.solve_matrix(boor.Grid(u, step), boor.Grid(w, step, -step), (-step, step))
    return sd.developed_excess([claim], z.factors(), retention)


def repairs(raw, mean, variance):
    kept = boor.Grid(raw, 0.2, -0.2).trim(0, 0.4).rescale()
    return boor.correct_variance(boor.correct_mean(kept, mean), variance).factors().values.max()


def uniform(step, factors, chances, claim, retention):
    density = np.divide(chances, factors) / step
    length = optimize.brentq(lambda length: length * density.mean() - 1, 0.1, 10)
    start = np.dot(factors, density) / density.sum() - length / 2
    return stats.uniform(start, length).expect(
        lambda r: claim * r - retention, lb=retention / claim
    )


def moments(means, variances, claim, retention):
    z = stats.norm(means[1] - means[0], np.sqrt(variances[1] - variances[0]))
    return z.expect(lambda z: claim * np.exp(z) - retention, lb=np.log(retention / claim), ub=10)


def pareto(levels, sizes, claims):
    shape = boor.pareto_shape(levels, sizes)

    def gap(least):
        return stats.pareto.cdf(sizes[1] / np.array(claims), shape, scale=least).mean() - levels[1]

    return optimize.brentq(gap, 0.1, 5)


def waves(u, w):
    # With two frequencies, the point 2 wraps round to 0: solve that circular convolution.
    return np.linalg.solve([u, u[::-1]], [w[0] + w[2], w[1]])[1]


def tried(early, late, factors, limit):
    return sd.developed_excess(early, factors, limit) / len(early) / sd.Discrete(late).excess(limit)


def open_claims(reported, closed, ultimate, claims, retention):
    """The benchmark's own excess for each open claim of 100, with no factor found."""
    return claims * ultimate[2] * (200 - retention) / (reported[1] - closed[1])


def borrowed(claims, factors, chances, ldf, reported, retention):
    scaled = boor.rescale_factors(sd.Discrete(factors, chances), ldf * reported)
    return boor.add_pure_ibnr(sd.developed_excess(claims, scaled, retention), reported)


def low_end(price, spread, counts, losses):
    each = np.repeat(losses, counts)
    t = stats.t.ppf(0.95, len(each) / (1 + stats.variation(each) ** 2)).round(3)
    sigma = optimize.brentq(
        lambda s: stats.lognorm.std(s) / stats.lognorm.mean(s) - spread / price, 0.01, 1
    )
    return stats.lognorm.ppf(stats.norm.cdf(-t), sigma, scale=price)


def young_year(year, trend, claims, factors, chances, reported, retention, width, cap):
    trended = np.minimum(np.array(claims) * (1 + trend) ** (2025 - year), cap)
    cost = boor.layer_loss(
        trended, sd.Discrete(factors, chances), retention, min(retention + width, cap)
    )
    return boor.add_pure_ibnr(cost, reported)


def test_each_answer_a_second_way(work_again):
    work_again(
        "boor",
        {
            "BP1.1": book,
            "BP1.2": factor_cv,
            "BP1.3": matrix,
            "BP1.4": repairs,
            "BP1.5": uniform,
            "BP1.6": moments,
            "BP1.7": pareto,
            "BP1.8": waves,
            "BP1.9": tried,
            "BP1.10": borrowed,
            "BP1.11": open_claims,
            "BP1.12": low_end,
            "BP1.13": young_year,
        },
    )
