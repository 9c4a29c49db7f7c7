"""From claims to occurrences, by a collective risk model."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from .._discrete import Discrete, discrete
from .._validate import like_input, non_negative, require, zero_or_more
from ._curve import Curve, curve

# The paper says only that the mean is about 3 and that most have 2. The rest is our choice.
_COUNTS = Discrete([2, 3, 4, 6, 10], [0.60, 0.20, 0.10, 0.05, 0.05])
_STEPS = 2048


def per_occurrence(
    single: Curve,
    limits: ArrayLike,
    *,
    multiple: Curve | None = None,
    share: float = 0.002,
    counts: Discrete | None = None,
) -> Any:
    """Return excess ratios for a limit that applies to all the claims of an accident together.

    Parameters
    ----------
    single
        The severity of a claim that is alone in its occurrence: a `Discrete`, a `Spliced` or a
        `Mixture`.
    limits
        One limit or an array of them.
    multiple
        The severity of a claim in an occurrence with several, which are taken as independent.
        By default it is `single`. The paper finds it more severe, but prints no figure.
    share
        The share of all claims that belong to an occurrence with several.
    counts
        The number of claims in such an occurrence. By default it is 2, 3, 4, 6 or 10, with
        probabilities of 60%, 20%, 10%, 5% and 5%. That is our assumption: it has the paper's
        mean of 3, with 2 in most cases.

    References
    ----------
    Corro and Engl (2006), §5.

    Examples
    --------
    >>> round(per_occurrence(Discrete([100]), 100, share=0.5, counts=Discrete([2])), 6)
    0.25
    """
    single = curve("single", single)
    multiple = single if multiple is None else curve("multiple", multiple)
    limits, share = non_negative("limits", limits), zero_or_more("share", share, below=1)
    counts = _COUNTS if counts is None else discrete("counts", counts)
    whole = (counts.values >= 2) & (counts.values % 1 == 0)
    require("counts", counts.values, whole, "must be whole numbers of at least 2")
    alone = single.excess_ratio(limits)
    if share == 0:
        return alone
    loss_share = share * multiple.mean() / (share * multiple.mean() + (1 - share) * single.mean())
    together = np.reshape(
        [_compound(multiple, counts, limit) for limit in limits.flat], limits.shape
    )
    return like_input(alone + loss_share * (together - alone))


def _compound(claim: Curve, counts: Discrete, limit: float) -> float:
    """Return the excess ratio of a sum of claims, on a grid of its own from 0 to the limit."""
    if limit == 0 or np.isinf(limit):
        return float(limit == 0)
    grid, step = np.linspace(0, limit, _STEPS + 1, retstep=True)
    ratios = claim.excess_ratio(grid)
    # Second differences put each claim on its two nearest points, in shares that keep its mean.
    chance = np.diff(1 + claim.mean() * np.diff(ratios) / step, prepend=0)
    # Sums past the end of the transform wrap round. Damping shrinks them by a factor of e^-20.
    damping = np.exp(-5 * np.arange(_STEPS) / _STEPS)
    transform = fft.rfft(chance * damping, 4 * _STEPS)
    summed = counts.probabilities @ transform ** counts.values[:, np.newaxis]
    below = fft.irfft(summed)[:_STEPS] / damping
    limited = step * (1 - np.cumsum(below)).sum()
    # A sum's excess ratio is never below one claim's, whatever the last bits say.
    return float(np.clip(1 - limited / (counts.mean() * claim.mean()), ratios[-1], 1))
