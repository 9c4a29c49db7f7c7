"""Adding up the parts of a portfolio that the same events strike."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._validate import InputError, list_of, require, require_type
from ._elt import ELT
from ._rows import require_alike
from ._yelt import YELT, common_years, unchecked


def join_yelts(yelts: Sequence[YELT]) -> YELT:
    """Add YELTs from the same simulated years, matching their rows by year and event.

    Where an event strikes twice in a year, first is matched with first and second with second.

    References
    ----------
    Homer and Li (2017), section 3.1.

    Examples
    --------
    >>> homes = YELT([1, 3], [100, 500], years=4, event=["Ada", "Bo"])
    >>> shops = YELT([3, 3], [40, 70], years=4, event=["Bo", "Cy"])
    >>> join_yelts([homes, shops]).loss.tolist()
    [100.0, 540.0, 70.0]
    """
    yelts = list_of("yelts", yelts, YELT)
    years, ids = common_years(yelts), [yelt.event for yelt in yelts if yelt.event is not None]
    if len(ids) < len(yelts):
        raise InputError("yelts must all have event ids, to tell which losses are one event's")
    require_alike("yelts", ids)
    year, loss = (np.concatenate([getattr(y, name) for y in yelts]) for name in ("year", "loss"))
    codes, names = pd.factorize(np.concatenate([each for each in ids if each.size] or ids))
    key = year.astype(np.int64) * len(names) + codes  # too large for a 32-bit index
    parts = np.split(key, np.cumsum([len(each) for each in ids])[:-1])
    strike = np.concatenate([_earlier_repeats(part) for part in parts])
    _, first, row = np.unique(
        key * (strike.max(initial=0) + 1) + strike, return_index=True, return_inverse=True
    )
    return unchecked(year[first], np.bincount(row, loss).astype(float), years, names[codes[first]])


def _earlier_repeats(key: NDArray[np.int64]) -> NDArray[np.int64]:
    """Count, for each row, the earlier rows with the same key."""
    order, position = np.argsort(key, kind="stable"), np.arange(len(key))
    starts = np.where(np.diff(key[order], prepend=-1) > 0, position, 0)
    repeats = np.empty_like(key)
    repeats[order] = position - np.maximum.accumulate(starts)
    return repeats


def combine_elts(parts: Sequence[ELT]) -> ELT:
    """Add the ELTs of sub-categories, such as lines or regions, matching their rows by event id.

    Means, exposures and correlated standard deviations add. Independent ones add in squares.
    An event that a part leaves out costs that part nothing. Its rate must be the same wherever
    it appears.

    References
    ----------
    Homer and Li (2017), equations 38 to 41.

    Examples
    --------
    >>> homes = ELT([0.1], [300], [400], [300], [3000])
    >>> shops = ELT([0.1], [200], [300], [200], [1000])
    >>> combine_elts([homes, shops]).to_frame().iloc[0].tolist()
    [0.1, 500.0, 500.0, 500.0, 4000.0]
    """
    parts = list_of("parts", parts, ELT)
    require_alike("parts", [part.event for part in parts])
    if len({part.exposure is None for part in parts}) > 1:
        raise InputError("parts must all have an exposure, or none of them")
    rows = pd.concat([part.to_frame() for part in parts])
    events = rows.assign(sdi=rows["sdi"] ** 2).groupby("event", sort=False)
    total, least, most = events.sum(), events["rate"].min(), events["rate"].max()
    for event in most.index[most > least * (1 + 1e-9)][:1]:
        raise InputError(
            f"parts must agree on each event's rate, got {least[event]:.12g} and "
            f"{most[event]:.12g} for event {event}"
        )
    sdi = np.sqrt(total["sdi"])
    return ELT(most, total["mean"], sdi, total["sdc"], total.get("exposure"), total.index)


def allocate(yelt: YELT, parts: Sequence[ELT]) -> list[YELT]:
    """Share each simulated loss among the sub-categories, in proportion to their mean losses.

    The shares add up to the loss. A part's own standard deviation is not kept, and its share can
    exceed its own exposure: that is the price of the approximation.

    References
    ----------
    Homer and Li (2017), equation 42.

    Examples
    --------
    >>> yelt = YELT([1], [1000], years=1, event=[1])
    >>> [part.aal() for part in allocate(yelt, [ELT([0.1], [300]), ELT([0.1], [200])])]
    [600.0, 400.0]
    """
    require_type("yelt", yelt, YELT)
    whole = combine_elts(parts)
    if yelt.event is None:
        raise InputError("yelt must have event ids, to find each loss's shares")
    require_alike("yelt and parts", [yelt.event, whole.event])
    row = pd.Index(whole.event).get_indexer(yelt.event)
    known = (yelt.loss == 0) | ((row >= 0) & (whole.mean[row] > 0))
    require("loss", yelt.loss, known, "needs an event with a mean in parts", yelt.event)
    divisor = np.where(whole.mean > 0, whole.mean, 1)
    means = (pd.Series(p.mean, p.event).reindex(whole.event, fill_value=0) for p in parts)
    losses = (yelt.loss * (mean.to_numpy() / divisor)[row] for mean in means)
    return [unchecked(yelt.year, loss, yelt.years, yelt.event) for loss in losses]
