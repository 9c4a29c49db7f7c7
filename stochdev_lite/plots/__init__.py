"""One look for every figure and table of the book."""

from ._draw import draw
from ._drill import Variant, drill
from ._figure import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, figure, label, show, ticks
from ._slider import slider
from ._table import table

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "ORANGE",
    "PURPLE",
    "RED",
    "SKY",
    "Variant",
    "draw",
    "drill",
    "figure",
    "label",
    "show",
    "slider",
    "table",
    "ticks",
]
