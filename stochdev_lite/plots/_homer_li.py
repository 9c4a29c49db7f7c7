"""The picture of an exceedance curve."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from ..homer_li import Curve
from ._figure import BLUE, ticks


def draw(curve: Curve, ax: Axes) -> None:
    """Draw the PML against the return period, over the range of the curve's own table."""
    periods = curve._usual_periods()
    if curve._is_table() or len(periods) < 2:
        ax.plot(periods, curve.pml(periods), "o", color=BLUE, label="PML")
    else:
        periods = np.geomspace(periods[0], periods[-1], 400)
        ax.plot(periods, curve.pml(periods), color=BLUE, label="PML")
    if curve.years and periods.size:
        low, high = curve.pml_interval(periods)
        # An interval with no upper end runs off the top.
        top = 1.15 * curve.losses[-1] or 1.0
        high = np.minimum(high, top)
        ax.fill_between(periods, low, high, color=BLUE, alpha=0.15, lw=0, label="95% interval")
        ax.set_ylim(0, top)
        ax.legend(loc="upper left")
    ax.set(xscale="log", xlabel="Return period (years)", ylabel="PML")
    decades = np.ptp(np.log10(ax.get_xlim()))
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 3 else (1,)))
    ticks(ax.xaxis, "plain")
    ticks(ax.yaxis, "plain")
