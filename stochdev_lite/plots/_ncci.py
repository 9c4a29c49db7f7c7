"""The picture of a table of excess ratios."""

from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from ..ncci import ExcessRatios
from ._figure import BLUE, GREY, RED, ticks

_MARKERS = "os^Dv"


def draw(result: ExcessRatios, ax: Axes) -> None:
    """Draw a line for each state. Among many, name only the highest and the lowest."""
    table = result.table.sort_index(axis=1)
    limits, ratios = table.columns.to_numpy(), table.to_numpy()
    names = [str(state) for state in table.index]
    if len(table) <= len(_MARKERS):
        lines = [
            ax.plot(limits, row, marker=marker, markersize=5)[0]
            for row, marker in zip(ratios, _MARKERS, strict=False)
        ]
    else:
        low, *middle, high = ratios.sum(axis=1).argsort(kind="stable")
        others = ax.plot(limits, ratios[middle].T, ".-", color=GREY, linewidth=0.7, alpha=0.4)
        lines = [
            *ax.plot(limits, ratios[high], "o-", color=RED, markersize=5),
            others[0],
            *ax.plot(limits, ratios[low], "s--", color=BLUE, markersize=5),
        ]
        names = [
            f"{names[high]}, the highest",
            f"{len(middle)} others",
            f"{names[low]}, the lowest",
        ]
    for text in ax.legend(lines, names).get_texts():
        text.set_parse_math(False)
    # A log axis would hide a zero, or give most of its height to ratios too small to charge for.
    ax.set_xscale("log" if limits.min() > 0 else "linear")
    ax.set_yscale("log" if ratios.min() >= 1e-5 else "linear")
    ax.set(xlabel="Limit", ylabel="Excess ratio")
    for axis, unit, values in ((ax.xaxis, "dollars", limits), (ax.yaxis, "percent", ratios)):
        if axis.get_scale() == "log":
            span = values.max() / values.min()
            steps = (1,) if span > 1000 else (1, 2, 5) if span > 5 else range(1, 10)
            axis.set_major_locator(LogLocator(subs=list(steps)))
        ticks(axis, unit)
