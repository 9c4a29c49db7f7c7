"""The drills use plain arithmetic. Here the package, or a numerical method, works them again."""

import numpy as np
from scipy import optimize, stats

from stochdev_lite import homer_li


def point(years, year, loss, x, kind):
    yelt = homer_li.YELT(year, loss, years)
    return (yelt.oep() if kind == "OEP" else yelt.aep()).sf(x)


def simulated_year(rate, loss, first, draws):
    strikes = int(stats.poisson.ppf(first, sum(rate)))
    events = homer_li.ELT(rate, loss).replay([strikes], draws[:strikes], [1] * strikes)
    return sum(loss[event - 1] for event in events.to_frame()["event"])


def exact_layer(rate, exposure, terms):
    top = np.array(exposure)
    return homer_li.ELT(rate, top / 2, top / np.sqrt(12), exposure=top).layer(*terms)


def sample_pml(years, year, loss, period, kind):
    yelt = homer_li.YELT(year, loss, years)
    return (yelt.oep() if kind == "occurrence" else yelt.aep()).pml(period)


def sliced_layer(pmls, periods):
    def rate(x):
        chance = np.exp(-np.interp(x, pmls, np.log(periods)))
        return optimize.brentq(lambda mean: stats.poisson.sf(0, mean) - chance, 0, 10)

    edges = np.linspace(*pmls, 3)
    return np.diff(edges) @ [rate(x) for x in (edges[:-1] + edges[1:]) / 2]


def first_shape(mean, sdi, sdc, exposure):
    lines = [homer_li.ELT(1, *row) for row in zip(mean, sdi, sdc, exposure, strict=True)]
    return homer_li.combine_elts(lines).beta_parameters()[0][0]


def ceded_aal(years, year, lines, terms):
    tables = [homer_li.YELT(year, loss, years, event=range(len(year))) for loss in lines]
    return homer_li.join_yelts(tables).ceded(*terms[:2], aggregate_limit=terms[2]).aal()


def blended_pml(a, b, weight, period, kind):
    models, weights = stats.pareto(2, scale=[a, b]), np.array([weight, 1 - weight])
    if kind == "PMLs":
        return weights @ models.isf(1 / period)
    return optimize.brentq(lambda x: weights @ models.sf(x) - 1 / period, b, 1e6)


def margin(years, periods, pmls, z):
    """The error in the chance, over the density of the Pareto through both points."""

    def pareto(shape):
        return stats.pareto(shape, scale=pmls[0] / periods[0] ** (1 / shape))

    shape = optimize.brentq(lambda s: pareto(s).sf(pmls[1]) - 1 / periods[1], 0.5, 10)
    return z * stats.poisson.std(years / periods[0]) / years / pareto(shape).pdf(pmls[0])


def rate_on_line(years, damage, terms, loading):
    ceded = homer_li.YELT([1, 2, 3, 4], damage, years).ceded(*terms)
    return (ceded.aal() + loading * ceded.std()) / terms[1]


def test_each_answer_a_second_way(work_again):
    ways = {
        "HP1.1": lambda **given: homer_li.YELT(**given).std(),
        "HP1.2": point,
        "HP1.3": sample_pml,
        "HP1.4": lambda **given: homer_li.ELT(**given).std(),
        "HP1.5": sliced_layer,
        "HP1.6": simulated_year,
        "HP1.7": first_shape,
        "HP1.8": ceded_aal,
        "HP1.9": blended_pml,
        "HP1.10": exact_layer,
        "HP1.11": lambda rate, loss, x: homer_li.ELT(rate, loss).aep().sf(x),
        "HP1.12": margin,
        "HP1.13": rate_on_line,
    }
    work_again("homer_li", ways)
