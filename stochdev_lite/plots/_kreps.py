"""The picture of a reserve: how likely each amount is to be enough."""

import numpy as np
from matplotlib.axes import Axes

from .._result import spell
from ..kreps import Mack, Reserve
from ._figure import label, ticks

_MARKED = (0.05, 0.5, 0.95)


def draw(result: Mack | Reserve, ax: Axes) -> None:
    # Further out, a heavy tail would squeeze the rest of the curve against the axis.
    p = np.linspace(0.02, 0.98, 193)
    name = "Mack, lognormal" if isinstance(result, Mack) else result.method.replace("_", "-")
    (curve,) = ax.plot(result.quantile(p), p, label=name)
    colour = str(curve.get_color())
    for level, value in zip(_MARKED, result.quantile(_MARKED), strict=True):
        if np.isfinite(value):
            ax.plot(value, level, "o", color=colour)
            side = {"xytext": (-7, 3), "ha": "right"} if level > 0.5 else {"xytext": (8, -5)}
            label(ax, value, level, f"{level:.0%}: {spell(value)}", colour, **side)
    ax.set(xlabel="Total reserve", ylabel="Chance that it is enough", ylim=(0, 1.04))
    ax.locator_params(axis="x", nbins=4)
    ticks(ax.xaxis, "plain")
    ticks(ax.yaxis, "percent")
