"""Testing an estimate of R: does X × R look like Y?"""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._discrete import Discrete
from .._factors import discrete_factors, is_continuous
from .._validate import Seed, amounts, generator, simulation_size
from ._samples import Claims, sample


def monte_carlo_test(
    immature: Claims,
    factors: Any,
    ultimate: Claims,
    limits: ArrayLike,
    *,
    draws: int = 100_000,
    rng: Seed = None,
) -> pd.DataFrame:
    """Draw immature claims and factors at random, and compare their products with ultimate.

    Parameters
    ----------
    immature, ultimate
        Claim sizes.
    factors
        The distribution of R: a `Discrete`, a `Grid` or a frozen SciPy distribution.
    limits
        Where to compare them.
    draws, rng
        The number of products, and a seed or a generator.

    Returns
    -------
    DataFrame
        By limit: the share of claims above it and the excess per claim, simulated and actual,
        and the standard error of the simulated excess. That error is the simulation's alone.
        It leaves out the noise in the two samples, and means little if R's variance is infinite.

    References
    ----------
    Boor (2017), section 3.8.

    Examples
    --------
    >>> test = monte_carlo_test([10, 20], Discrete([1, 3]), [10, 20, 30, 60], [25], rng=1)
    >>> test[["simulated excess", "actual excess"]].round().to_numpy().tolist()
    [[10.0, 10.0]]
    """
    x, y = sample("immature", immature), sample("ultimate", ultimate)
    limits, draws = amounts("limits", limits), simulation_size("draws", draws, least=2)
    random = generator(rng)
    if is_continuous(factors):
        r = factors.rvs(size=draws, random_state=random)
    else:
        known = discrete_factors(factors)
        r = random.choice(known.values, draws, p=known.probabilities)
    products = Discrete(r * random.choice(x.values, draws, p=x.probabilities))
    spread = np.array([np.maximum(products.values - limit, 0).std(ddof=1) for limit in limits])
    columns = {
        "simulated share above": 1 - products.cdf(limits),
        "actual share above": 1 - y.cdf(limits),
        "simulated excess": products.excess(limits),
        "standard error": spread / np.sqrt(draws),
        "actual excess": y.excess(limits),
    }
    return pd.DataFrame(columns, pd.Index(limits, name="limit"))
