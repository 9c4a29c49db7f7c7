"""Where a triangle's past ends, and what stands in the cells beyond it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._validate import Floats, InputError
from ._cells import listed, report
from ._table import Mask


@dataclass(frozen=True)
class Grid:
    """Amounts by origin and age, with the file's row for each."""

    name: str
    amounts: Floats
    rows: NDArray[np.int64]
    origins: pd.Index
    ages: pd.Index

    def place(self, cells: Mask) -> str:
        origin, age = np.argwhere(cells)[0]
        row = self.rows[origin, age]
        more = f" and {cells.sum() - 1:,} more" if cells.sum() > 1 else ""
        where = f", row {row}" if row >= 0 else ""
        return f"{self.name}{where} (origin {self.origins[origin]}, age {self.ages[age]}{more})"

    def report(self, cells: Mask, what: str) -> None:
        if cells.any():
            report(f"{self.place(cells)}: {what}")

    def refuse(self, cells: Mask, what: str) -> None:
        if cells.any():
            raise InputError(f"{self.place(cells)}: {what}")


def calendar(grid: Grid, starts: NDArray[np.number], is_dated: bool) -> Floats:
    """Return a number for each cell that is the same along a diagonal, and rises with time."""
    ages = grid.ages.to_numpy(float)
    if is_dated and np.diff(ages).min(initial=12) in (3, 4, 6, 12):  # ages are in months
        return starts[:, None] + ages
    # The labels do not say how many ages make one origin, so the triangle's own slope must.
    filled = np.abs(grid.amounts) > 0
    reached = len(ages) - filled[:, ::-1].argmax(axis=1)
    origin = (starts - starts[0]) / np.diff(starts).min(initial=np.iinfo(np.int64).max)
    slope = np.median(-np.diff(reached)) if len(starts) > 1 else 1
    return origin[:, None] * (slope if slope in (2, 3, 4, 12) else 1) + np.arange(len(ages))


def known_part(grid: Grid, time: Floats, incremental: bool) -> Floats:
    """Return cumulative amounts, with NaN beyond the latest diagonal."""
    amounts = grid.amounts.copy()
    known = ~np.isnan(amounts)
    filled = known & (amounts != 0)
    latest, youngest = time[filled].max(), time[filled.any(axis=1)][-1, 0]
    zeros = known & (time > latest)
    grid.report(zeros, "zeros beyond the latest diagonal were read as not yet known")
    amounts[zeros] = np.nan

    # Running totals over blank cells carry each year's latest amount into its future.
    future = (time > youngest)[:, 1:]
    if not incremental and future.sum() >= 3 and (amounts[:, 1:] == amounts[:, :-1])[future].all():
        latest = youngest
        grid.report(time > latest, "amounts that only repeat the latest were read as not yet known")
        amounts[time > latest] = np.nan

    known = ~np.isnan(amounts)
    column, width = np.arange(known.shape[1]), known.shape[1]
    before = known.any(axis=1, keepdims=True) & (column >= known.argmax(axis=1)[:, None])
    after = before[:, -1:] & (column < width - known[:, ::-1].argmax(axis=1)[:, None])
    advice = "; write 0 if nothing moved" if incremental else ""
    grid.refuse(~known & after & (before | incremental), f"a blank leaves a hole{advice}")
    grid.report(~before & after, "blanks before a year's first amount were left as not known")
    grid.report(
        ~after & (time <= latest),
        f"blank, though another year is known at that date or later{advice}",
    )
    if incremental:
        moves = np.diff(amounts)
        if np.isfinite(moves).sum() >= 6 and not (moves < 0).any():
            report(f"{grid.name} never falls along a row: if it is cumulative, omit incremental=")
        return amounts.cumsum(axis=1)

    peak = np.fmax.accumulate(amounts, axis=1)
    grid.report((amounts == 0) & (peak > 0), "a cumulative amount falls to zero, and was kept")
    fallen = (amounts < peak / 2)[known.sum(axis=1) > 1].any(axis=1)
    if fallen.sum() > fallen.size / 2:
        report(f"{grid.name} falls along most rows: if it is incremental, pass incremental=True")
    return amounts


def report_gaps(name: str, what: str, labels: pd.Index, positions: NDArray[np.number]) -> None:
    gaps = np.diff(positions)
    if gaps.size and (wide := gaps > 1.001 * gaps.min()).any():
        after = listed(labels[:-1][wide].tolist())
        report(f"{name}: the {what} are not evenly spaced, with a gap after {after}")
