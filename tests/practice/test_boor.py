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


def young_year(year, trend, claims, factors, chances, reported, retention, cap):
    trended = np.minimum(np.array(claims) * (1 + trend) ** (2025 - year), cap)
    cost = boor.layer_loss(trended, sd.Discrete(factors, chances), retention, cap)
    return boor.add_pure_ibnr(cost, reported)


def test_each_answer_a_second_way(work_again):
    work_again(
        "boor",
        {
            "BP1.1": book,
            "BP1.2": factor_cv,
            "BP1.3": matrix,
            "BP1.4": repairs,
            "BP1.5": moments,
            "BP1.6": pareto,
            "BP1.7": waves,
            "BP1.8": borrowed,
            "BP1.9": low_end,
            "BP1.10": young_year,
        },
    )
