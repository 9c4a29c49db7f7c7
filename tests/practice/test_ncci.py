"""The drills use plain arithmetic. These use the package, SciPy or brute force."""

import numpy as np
from scipy import integrate, optimize, stats

import stochdev_lite as sd
from stochdev_lite import ncci


def open_only(losses, factors, still_open):
    closed, ultimate = sum(losses) - still_open, np.dot(losses, factors)
    return optimize.brentq(lambda factor: closed + factor * still_open - ultimate, 0, 100)


def dispersed(closed, claim, factor, limit, multiples, chances):
    endings = claim * ncci.open_factor(factor, sum(closed), claim) * np.array(multiples)
    return sd.Discrete([*closed, *endings], [1] * len(closed) + chances).excess_ratio(limit)


def power(claims, mean, cv):
    return ncci.match_moments(np.log(claims), mean, cv * mean)[1]


def nearest_cv(n, zeros, tied, target):
    claims = [0] * zeros + [*np.linspace(0.1, 0.9, n - zeros - tied)] + [1] * tied
    return np.clip(target, *(stats.variation(np.power(claims, b)) for b in (1e-9, 1e3)))


def restated(claim, mu, sigma):
    lender, borrower = (stats.lognorm(s, scale=np.exp(m)) for m, s in zip(mu, sigma, strict=True))
    return borrower.isf(lender.sf(claim))


def pooled(n, standard, means, excesses):
    """Give each side two claims, at its own mean and excess, and weight all four."""
    limit, z = 1000, (n / standard) ** 0.5
    large = limit + 10 * np.array(excesses)
    small = (np.array(means) - 0.1 * large) / 0.9
    weights = np.outer([0.9, 0.1], [z, 1 - z]).ravel()
    return sd.Discrete([*small, *large], weights).excess_ratio(limit)


def spliced(mean, splice, tail, limit, chances, means):
    def survival(x):
        return tail * np.dot(chances, stats.expon.sf(x, splice, means))

    return integrate.quad(survival, limit, np.inf)[0] / mean


def worst_case(share, cost, sizes, chances):
    """The bound is reached when every shared claim equals the limit."""
    accidents = share * np.array(chances) / np.dot(sizes, chances)
    amounts = [1, *(cost * np.array(sizes))]
    return sd.Discrete(amounts, [1 - share, *accidents]).excess_ratio(cost)


def state_ratio(years, counts, losses, factors, limit):
    """A Pareto with a shape of 2 has the question's curve."""
    ultimate = np.multiply(losses, factors)
    claims = [stats.lomax(2, scale=mean) for mean in ultimate / counts]
    excess = [integrate.quad(claim.sf, limit, np.inf)[0] for claim in claims]
    return np.dot(np.divide(counts, years), excess) / (ultimate / years).sum()


def charge(premium, expected, handling, fitted):
    """A fair charge leaves the expected bill as it was."""
    loss = expected * premium
    limited = loss * (1 - ncci.add_large_losses(fitted, 250_000))
    return optimize.brentq(lambda x: handling * limited + x - handling * loss, 0, premium) / 1000


def thin_state(closed, small, factor, limit):
    grown = small * ncci.open_factor(factor, sum(closed), small)
    all_closed = sd.Discrete([*closed, small]).excess_ratio(limit / factor)
    return all_closed - sd.Discrete([*closed, grown]).excess_ratio(limit)


def score(past, early, final, limit):
    closed, claim = early
    grown = claim * ncci.open_factor(past[1] / past[0], closed, claim)
    estimate, actual = (sd.Discrete([closed, x]).excess_ratio(limit) for x in (grown, final))
    return estimate / actual


def test_each_answer_a_second_way(work_again):
    work_again(
        "ncci",
        {
            "NP1.1": open_only,
            "NP1.2": dispersed,
            "NP1.3": power,
            "NP1.4": nearest_cv,
            "NP1.5": restated,
            "NP1.6": pooled,
            "NP1.7": spliced,
            "NP1.8": worst_case,
            "NP1.9": state_ratio,
            "NP1.10": thin_state,
            "NP1.11": score,
            "NP1.12": charge,
        },
    )
