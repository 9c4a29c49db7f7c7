"""Making, labelling and showing a figure."""

import io
from base64 import b64encode
from collections.abc import Callable
from html import escape
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter
from PIL import Image

from .._plotted import Plotted, metadata, plotted
from .._validate import choice

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, RED, GREEN, ORANGE = "#0072b2", "#d55e00", "#009e73", "#e69f00"
PURPLE, SKY, GREY = "#cc79a7", "#56b4e9", "#595959"
WIDTH_PIXELS = 640

_STYLE: dict[Any, Any] = {
    # Large type on a narrow figure stays legible on a phone.
    "font.size": 11.5,
    "axes.titlesize": 11.5,
    "axes.titlelocation": "left",
    "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, ORANGE, PURPLE, SKY, GREY]),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#ebebeb",
    "lines.linewidth": 2,
    "legend.frameon": False,
    "legend.fontsize": 10.5,
}


def figure(rows: int = 1, columns: int = 1, *, height: float = 3.7, **options: Any) -> Any:
    """Return new axes in the book's style: one, or an array for several panels.

    `height` is in inches. The options go to `Figure.subplots`. The style is set in
    matplotlib's `rcParams`, so it holds for later figures too.
    """
    mpl.rcParams.update(_STYLE)
    return Figure(figsize=(6.2, height), layout="constrained").subplots(rows, columns, **options)


def label(ax: Axes, x: float, y: float, text: str, color: str = GREY, **options: Any) -> None:
    """Write a curve's name beside the point (x, y), in place of a legend."""
    defaults: dict[str, Any] = {"xytext": (4, 4), "textcoords": "offset points", "fontsize": 10.5}
    ax.annotate(text, (x, y), color=color, **(defaults | options))


def _short(value: float) -> str:
    for size, suffix in ((1e9, "B"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:g}{suffix}"
    return f"{value:g}"


_UNITS: dict[str, Callable[[float], str]] = {
    "dollars": lambda value: "−" * int(value < 0) + rf"\${_short(abs(value))}",
    "percent": lambda value: f"{100 * value:z.10g}%",
    "plain": lambda value: f"{value:z,.10g}",
}


def ticks(axis: Axis, unit: str) -> None:
    """Write an axis's ticks as "dollars" ($100k), "percent" or "plain". Set its scale first."""
    choice("unit", unit, tuple(_UNITS))
    axis.set_major_formatter(FuncFormatter(lambda x, _: _UNITS[unit](x).replace("-", "−")))
    axis.set_minor_formatter(NullFormatter())


def show(ax: Any, caption: str, *, alt: str) -> None:
    """Show a figure in a notebook.

    Parameters
    ----------
    ax
        What `figure` returned.
    caption
        What to notice, as plain text.
    alt
        What is drawn, for a reader who cannot see it.
    """
    from IPython.display import HTML, display

    picture, record = render(ax)
    about = {"image/png": {"width": WIDTH_PIXELS, "alt": alt}} | metadata([record], [picture])
    display({"image/png": picture, "text/plain": f"Figure: {alt}"}, metadata=about, raw=True)
    display(HTML(caption_html(caption)))


def caption_html(caption: str) -> str:
    return f'<p class="figure-caption tex2jax_ignore mathjax_ignore"><em>{escape(caption)}</em></p>'


def render(ax: Any) -> tuple[str, Plotted]:
    """Return the figure as a PNG in base64, and what it plots."""
    figure = np.ravel(ax)[0].figure
    canvas, dpi = figure.canvas, figure.dpi
    try:
        # One pass, where savefig would make two and compress a picture that is thrown away.
        figure.set_dpi(160)
        agg = FigureCanvasAgg(figure)
        agg.draw()
        full, record = Image.fromarray(np.asarray(agg.buffer_rgba())), plotted(figure)
    finally:
        figure.set_canvas(canvas)
        figure.set_dpi(dpi)
    small = io.BytesIO()
    # A palette makes the stored notebook a third of the size.
    full.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(small, "png")
    return b64encode(small.getvalue()).decode(), record
