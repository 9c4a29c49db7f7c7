"""How a result that ends a user's job shows itself: a heading, a short table and notes."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from html import escape
from math import isfinite, isnan
from numbers import Real
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS, _MOST_NOTES = 14, 5


def steady(value: float) -> float:
    """Drop the last bits, which differ between processors."""
    return float(f"{value:.11g}") + 0.0


def literal(words: str) -> str:
    """Return text as HTML. Jupyter would read a bare dollar sign as the start of a formula."""
    return escape(words, quote=False).replace("$", "<span>$</span>")


def spell(value: Any) -> str:
    """Write a number to four figures or to the unit, so that its last bits never show."""
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value)
    number = steady(float(value))
    if not isfinite(number):
        return "" if isnan(number) else str(number).replace("inf", "∞")
    return format(number, ",.0f" if 1e3 <= abs(number) < 1e15 else "z.4g")


class Result(ABC):
    """A subclass that is a dataclass needs ``repr=False``. `plots.draw` has its picture."""

    @abstractmethod
    def to_frame(self) -> "pd.DataFrame":
        """Return the result as a table."""

    @abstractmethod
    def _heading(self) -> str: ...

    def _notes(self) -> Sequence[str]:
        return ()

    def _shown(self) -> tuple["pd.DataFrame", list[str]]:
        frame, notes = self.to_frame(), list(self._notes())
        if len(notes) > _MOST_NOTES:
            notes[_MOST_NOTES:] = [f"And {len(notes) - _MOST_NOTES:,} more in .notes."]
        if len(frame) > _MOST_ROWS:
            notes.insert(0, f"The last {_MOST_ROWS} of the {len(frame):,} rows of to_frame().")
        return frame.tail(_MOST_ROWS).map(spell), notes

    def __repr__(self) -> str:
        cells, notes = self._shown()
        return "\n".join([self._heading(), cells.to_string(), *notes])

    def _repr_html_(self) -> str:
        cells, notes = self._shown()
        footer = "".join(f"<p><small>{escape(note)}</small></p>" for note in notes)
        return (
            '<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">'
            f"<p><strong>{escape(self._heading())}</strong></p>{html_table(cells)}{footer}</div>"
        )


def html_table(cells: "pd.DataFrame", index: bool = True) -> str:
    if index and cells.index.nlevels == cells.columns.nlevels == 1 and cells.index.name:
        # pandas would give the index's name a header row to itself.
        cells = cells.rename_axis(index=None, columns=cells.index.name)
    return cells.to_html(index=index, border=0)
