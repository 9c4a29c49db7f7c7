"""What the whole procedure returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from .._result import Result, spell
from .._validate import InputError
from ._curve import Curve

_MOST_LIMITS = 8


@dataclass(frozen=True, eq=False, repr=False)
class ExcessRatios(Result):
    """What `excess_ratios` returns: the table, and every step on the way to it.

    `plots.draw` draws the table.

    Attributes
    ----------
    steps
        The excess ratios after each step, with a row for each state and step and a column for
        each limit. The steps are reported, reopened, developed (every open claim at the
        open-only factor), dispersed, pooled, fitted, occurrences and large losses.
    development
        By state, injury type and report: the claims and losses after reopening, the factor, the
        dispersion's α and τ, the open-only factor and the loss that the floor added.
    injury_types
        By state and injury type: the claims, the reported and ultimate loss, the years, the mean
        and weight of §6, the weight of the state's own claims in its pool, and the largest error
        of its fitted tail.
    curves
        The severities of the first six steps, as ``curves[step][state, injury_type]``. Only
        their shapes are used: put them in a `Mixture` to set their means.
    notes
        Each group that skipped a step, borrowed from all states or looks doubtful, and why.
    """

    steps: pd.DataFrame
    development: pd.DataFrame
    injury_types: pd.DataFrame
    curves: Mapping[str, Mapping[Any, Curve]]
    notes: tuple[str, ...]

    @property
    def table(self) -> pd.DataFrame:
        """The final excess ratios, with a row for each state and a column for each limit."""
        return self.steps.xs("large losses", level="step")

    def waterfall(self, state: Any) -> pd.DataFrame:
        """Return one state's excess ratios after each step. Its `diff()` is what each adds."""
        if state not in self.table.index:
            raise InputError(f"state must be one of {list(self.table.index)}, got {state!r}")
        return self.steps.xs(state, level="state")

    def to_frame(self) -> pd.DataFrame:
        """Return a copy of `table`."""
        return self.table.copy()

    def _heading(self) -> str:
        return "Excess ratios by state and limit"

    def _notes(self) -> tuple[str, ...]:
        return self.notes

    def _shown(self) -> tuple[pd.DataFrame, list[str]]:
        cells, notes = super()._shown()
        if cells.shape[1] > _MOST_LIMITS:
            notes.insert(0, f"The first {_MOST_LIMITS} of the {cells.shape[1]:,} limits.")
        return cells.iloc[:, :_MOST_LIMITS].rename(columns=spell), notes
