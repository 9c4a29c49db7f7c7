"""The usual picture of a result."""

from importlib import import_module
from typing import Any

from matplotlib.axes import Axes

from .._result import Result
from .._validate import InputError
from ._figure import figure


def draw(result: Any, ax: Axes | None = None) -> Axes:
    """Draw a fit, a price, a reserve, a curve or a table of excess ratios, and return the axes.

    Pass them to `show`, or save them with ``ax.figure.savefig(path)``.

    Parameters
    ----------
    ax
        The axes to draw on. By default, new ones from `figure`.
    """
    if not isinstance(result, Result):
        raise InputError(
            "result must be a fit, a price, a reserve, a curve or a table of excess ratios, "
            f"got {type(result).__name__}"
        )
    ax = figure() if ax is None else ax
    # Each paper's pictures are in a module named for its package, loaded on first use.
    own = next(kind for kind in type(result).__mro__ if kind.__module__.startswith("stochdev_lite"))
    import_module(f"._{own.__module__.split('.')[1]}", __package__).draw(result, ax)
    return ax
