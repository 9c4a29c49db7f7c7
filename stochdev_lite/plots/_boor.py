"""The pictures of Boor's results: a fit against its claims, and a price with its interval."""

import numpy as np
from matplotlib.axes import Axes

from .._discrete import Discrete
from ..boor import DevelopmentFit, Price
from ._figure import BLUE, RED, ticks


def draw(result: DevelopmentFit | Price, ax: Axes) -> None:
    if isinstance(result, Price):
        _price(result, ax)
    else:
        _fit(result, ax)


def _fit(fit: DevelopmentFit, ax: Axes) -> None:
    if (history := fit._history) is None:
        retentions, actual, fitted = fit.report.index, fit.report["actual"], fit.report["fitted"]
    else:
        late = history.late
        first, last = late.quantile([(1 + late.cdf(0)) / 2, 1])
        retentions = np.geomspace(min(first, last / 10), last, 30)[:-1]
        actual, fitted = late.excess(retentions), history.fitted_excess(fit.factors, retentions)
    ax.loglog(retentions, actual, "o", color="black", markersize=3.5, label="ultimate claims")
    ax.loglog(retentions, fitted, color=BLUE, label="fitted factors")
    if history is not None:
        one = Discrete([history.late.mean() / history.early.mean()])
        flat = history.fitted_excess(one, retentions)
        ax.set_ylim(ax.get_ylim())  # burning cost falls to nothing, and would flatten the rest
        ax.loglog(retentions, np.where(flat > 0, flat, np.nan), "--", color=RED, label="one factor")
    ax.set(xlabel="Retention", ylabel="Excess per claim")
    ax.legend(loc="lower left")
    ticks(ax.xaxis, "dollars")
    ticks(ax.yaxis, "dollars")


def _price(price: Price, ax: Axes) -> None:
    layers = price.to_frame()
    rows = np.arange(len(layers))
    ax.hlines(rows, layers["low"], layers["high"], color=BLUE)
    ax.plot(layers["estimate"], rows, "o", color=BLUE, markersize=7)
    ax.set_yticks(rows, layers.index)
    ax.set(xlabel=f"Expected cost, with its {100 * price.level:g}% interval", ylabel="Layer")
    ax.set(xlim=(0, None), ylim=(-0.6, len(rows) - 0.4))
    ax.locator_params(axis="x", nbins=5)
    ticks(ax.xaxis, "dollars")
