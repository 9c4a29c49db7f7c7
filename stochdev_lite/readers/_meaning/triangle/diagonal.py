"""A grid of origins by ages: where its past ends, and what kind of amounts it holds."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...._validate import Floats, InputError
from ..._table.names import CLAIM, matching
from ..._table.table import Mask, Table
from ..._words import check_size, listed
from ..repeats import keys_of, repeats, require_one_table, twice, where
from .ages import Entries
from .labels import is_range
from .layouts import MAX_TRIANGLE_CELLS, is_long

_INCREMENTS = r"increment|incr.?(paid|loss)|paid.?incr|movement|paid.?(in|during).?(period|year)"


@dataclass(frozen=True)
class Grid:
    """Amounts by origin and age, with the file's row for each, or -1 where it has none."""

    name: str
    amounts: Floats
    rows: NDArray[np.int64]
    origins: pd.Index
    ages: pd.Index
    entries: Entries
    starts: NDArray[np.int64]

    def notes(self, cells: Mask, what: str) -> list[str]:
        if not cells.any():
            return []
        origin, age = np.argwhere(cells)[0]
        more = f" and {cells.sum() - 1:,} more" if cells.sum() > 1 else ""
        row = f", row {self.rows[origin, age]}" if self.rows[origin, age] >= 0 else ""
        place = f"origin {self.origins[origin]}, age {self.ages[age]}{more}"
        return [f"{self.name}{row} ({place}): {what}"]


def as_grid(table: Table, entries: Entries) -> Grid:
    down, across = np.unique(entries.start), np.unique(entries.age)
    if entries.step and entries.by_date:  # a period in which nothing was paid is still an age
        oldest = (entries.start + entries.age).max() - down[0]
        across = np.union1d(across, np.arange(oldest, 0, -entries.step))
    shape = (len(down), len(across))
    check_size(f"the triangle in {table.name}", shape[0] * shape[1], MAX_TRIANGLE_CELLS, "cells")
    cells = np.searchsorted(down, entries.start) * shape[1] + np.searchsorted(across, entries.age)
    if not entries.step and repeats(keys := keys_of(cells)):
        what = "origin {origin} at " + ("{age}" if entries.by_date else "age {age}")
        advice = "if the rows are payments, pass incremental=True, period='year'"
        if not is_long(table):
            advice = "if the file holds two triangles, give each its own file or sheet"
        elif matching(table.spare, rf"{CLAIM}|claim"):
            advice += ". If they are claims' running totals, add them up by origin and age first"
        else:
            require_one_table(table, keys, what, table.spare)
        raise InputError(f"{twice(table, keys, what)}; {advice}")
    rows, known = np.full(shape, -1), ~np.isnan(entries.amount)
    rows.ravel()[cells] = table.cells.index
    amounts = np.bincount(cells[known], entries.amount[known], rows.size).astype(float)
    amounts[np.bincount(cells[known], minlength=rows.size) == 0] = np.nan
    index = pd.Index([entries.names[start] for start in down], name="origin")
    header = pd.Index(across if (across % 1).any() else across.astype(np.int64), name="age")
    return Grid(table.name, amounts.reshape(shape), rows, index, header, entries, down)


def running_totals(
    grid: Grid, table: Table, incremental: bool, cumulative: bool
) -> tuple[pd.DataFrame, list[str]]:
    """Return running totals, with NaN beyond the latest diagonal."""
    _require_whole_years(grid, table)
    amounts, time = grid.amounts.copy(), _calendar(grid)
    notes = _gaps(grid, "origins", grid.origins, grid.starts)
    notes += _gaps(grid, "ages", grid.ages, grid.ages)
    filled = np.abs(amounts) > 0
    latest, youngest = time[filled].max(), time[filled.any(axis=1)][-1, 0]
    if incremental:
        # A period in which nothing moved often has no row, or a blank, before a later amount.
        absent = np.isnan(amounts) & (time <= latest)
        absent &= _at_or_before(~np.isnan(amounts) | (absent & (grid.rows < 0)))
        if not grid.entries.step:
            if np.count_nonzero(absent[:, 0] & (time[:, 0] < time[filled].min())) > 1:
                what = "the increments start after this year began, so they give no running total"
                raise InputError(grid.notes(absent, what)[0])
            notes += grid.notes(absent, "no amount, so taken as zero")
        amounts[absent] = 0
    zeros = (amounts == 0) & (time > latest)
    notes += grid.notes(zeros, "zeros beyond the latest diagonal were read as not yet known")
    # Running totals over blank cells carry each year's latest amount into its future.
    future = (time > youngest)[:, 1:]
    amounts[zeros] = np.nan
    if not incremental and future.sum() >= 3 and (amounts[:, 1:] == amounts[:, :-1])[future].all():
        latest = youngest
        what = "amounts that only repeat the latest were read as not yet known"
        notes += grid.notes(time > latest, what)
        amounts[time > latest] = np.nan

    known = ~np.isnan(amounts)
    before = np.maximum.accumulate(known, axis=1)
    after = _at_or_before(known)
    advice = "; write 0 if nothing moved" if incremental else ""
    if holes := grid.notes(~known & after & before, "a blank leaves a hole"):
        raise InputError(holes[0])
    notes += grid.notes(
        ~before & after, "blanks before a year's first amount were left as not known"
    )
    what = f"blank, though another year is known at that date or later{advice}"
    notes += grid.notes(~after & (time <= latest), what)
    doubts = [] if cumulative else _doubts(amounts, table, incremental, grid.entries.by_date)
    notes += [f"{grid.name} {doubt}" for doubt in doubts]
    if incremental:
        amounts = amounts.cumsum(axis=1)
    else:
        zeros = (amounts == 0) & (np.fmax.accumulate(amounts, axis=1) > 0)
        notes += grid.notes(zeros, "a cumulative amount falls to zero, and was kept")
    notes += grid.notes(~after[:, :1], "no amounts, so set aside")
    triangle = pd.DataFrame(amounts, grid.origins, grid.ages)
    return triangle.loc[known.any(axis=1), known.any(axis=0)], notes


def _at_or_before(cells: Mask) -> Mask:
    return np.maximum.accumulate(cells[:, ::-1], axis=1)[:, ::-1]


def _calendar(grid: Grid) -> Floats:
    """Return a number for each cell that is the same along a diagonal, and rises with time."""
    ages, starts = grid.ages.to_numpy(float), grid.starts
    is_months = grid.entries.is_dated and np.diff(ages).min(initial=12) in (3, 4, 6, 12)
    if grid.entries.by_date or is_months:
        return starts[:, None] + ages
    # The labels do not say how many ages make one origin: take the slope with the fullest past.
    filled = np.abs(grid.amounts) > 0
    origin = (starts - starts[0]) / np.diff(starts).min(initial=np.iinfo(np.int64).max)
    is_whole = (ages % 1 == 0).all() and np.diff(ages).min(initial=1) == 1
    age = ages if is_whole else np.arange(len(ages))
    times = (origin[:, None] * slope + age for slope in (1, 2, 3, 4, 12))
    return min(times, key=lambda time: (time <= time[filled].max()).sum())


def _require_whole_years(grid: Grid, table: Table) -> None:
    """Refuse a last diagonal whose ages all fall between those of the others."""
    filled, ages = np.abs(grid.amounts) > 0, grid.ages.to_numpy(float)
    last = filled & (np.cumsum(filled[:, ::-1], axis=1)[:, ::-1] == 1)
    regular, ends = ages[(filled & ~last).any(axis=0)], ages[last.any(axis=0)]
    if min(len(regular), len(ends)) > 1 and ((ends - regular[0]) % np.diff(regular).min()).all():
        keep = where(table, {table.roles["age"]: grid.ages[np.isin(ages, regular)].tolist()})
        advice = "leave it out" + f" with {keep}" * (is_long(table) and not grid.entries.by_date)
        raise InputError(
            f"{grid.name}: the last diagonal is a part year, at ages "
            f"{listed(grid.ages[last.any(axis=0)].tolist())}, and its factors would not compare "
            f"with the others; {advice}"
        )


def _doubts(amounts: Floats, table: Table, incremental: bool, by_date: bool) -> list[str]:
    """Say if the amounts behave as something other than what they were taken for."""
    known, moves = ~np.isnan(amounts), np.diff(amounts)
    if incremental:
        never_falls = np.isfinite(moves).sum() >= 6 and not (moves < 0).any()
        doubt = "never falls along a row: if it is cumulative, omit incremental="
        return [doubt] * bool(never_falls)
    values, oldest = amounts[known], amounts[0][known[0]]
    are_small = 0.5 < values.min() <= values.max() < 100 and (values % 1).any() and oldest.size
    is_links = not by_date and table.rows_with(table.roles["age"], is_range).any()
    if are_small and is_links:
        raise InputError(
            f"{table.name} holds age-to-age factors, so read the amounts behind them; "
            "if they are amounts after all, pass incremental=True or cumulative=True"
        )
    if are_small and abs(oldest[-1] - 1) < 0.5 and oldest[0] > oldest[-1]:
        return ["looks like age-to-age factors: if they are amounts, pass cumulative=True"]
    advice = "if it is incremental, pass incremental=True, and if not, cumulative=True"
    words = f"{table.title} {table.roles['amount']} {table.header[0]}".lower()
    if re.search(_INCREMENTS, words) and "cumul" not in words:
        return [f"says that it is incremental: {advice}"]
    # The average year, by volume-weighted factors, would end well below its peak.
    pairs = known[:, 1:] & known[:, :-1]
    earlier, later = (x.sum(axis=0, where=pairs) for x in (amounts[:, :-1], amounts[:, 1:]))
    pattern = np.cumprod([1, *(later[earlier > 0] / earlier[earlier > 0])])
    fallen = (amounts < np.fmax.accumulate(amounts, axis=1) / 2)[known.sum(axis=1) > 1].any(axis=1)
    is_falling = pattern[-1] < 0.8 * pattern.max() and (moves < 0).sum() > (moves > 0).sum()
    if is_falling or fallen.sum() > fallen.size / 2:
        return [f"falls along most rows: {advice}"]
    return [f"has ranges of ages, as increments do: {advice}"] * bool(is_links)


def _gaps(grid: Grid, what: str, labels: pd.Index, positions: NDArray[np.number]) -> list[str]:
    gaps = np.diff(positions)
    if not gaps.size or not (wide := gaps > 1.001 * gaps.min()).any():
        return []
    after = listed(labels[:-1][wide].tolist())
    return [f"{grid.name}: the {what} are not evenly spaced, with a gap after {after}"]
