"""A cumulative triangle, checked, and the rule for a σ that the data cannot give."""

import re
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from textwrap import shorten
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._validate import Floats, InputError
from ._lookalikes import USE_THE_READER, doubt, refuse_long

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Triangle:
    """The masks have a column for each factor, at the age that it starts from."""

    amounts: Floats
    years: pd.Index
    ages: list[Any]
    # For each year, the position of its latest age.
    reached: NDArray[np.intp]
    used: Mask
    excluded: Mask
    # Left out, unasked, because the year had not yet begun to pay.
    dropped: Mask
    doubt: str

    @cached_property
    def latest(self) -> Floats:
        return self.amounts[np.arange(len(self.amounts)), self.reached]

    @cached_property
    def steps(self) -> list[str]:
        return [f"{a} to {b}" for a, b in zip(self.ages, self.ages[1:], strict=False)]

    def pairs(self, age: int) -> tuple[Floats, Floats]:
        """Return the amounts at an age and the next, for the years whose factor is used."""
        rows = self.used[:, age]
        return self.amounts[rows, age], self.amounts[rows, age + 1]

    def report(self) -> tuple[str, ...]:
        """Warn the caller of `reserve` or `mack` of what was not asked for. Return the notes."""
        notes = [self.doubt] if self.doubt else []
        if self.dropped.any():
            notes.append(
                "Factors that start from a zero or a blank were left out, with both of their "
                f"amounts. To confirm, pass exclude=[{self.named(self.dropped | self.excluded)}]"
            )
        for note in notes:
            warnings.warn(note, stacklevel=3)
        if self.excluded.any():
            notes.append(f"Factors left out as asked: {self.named(self.excluded)}.")
        return tuple(notes)

    def named(self, factors: Mask) -> str:
        """Write factors as `exclude` takes them."""

        def literal(label: Any) -> str:
            return str(label) if isinstance(label, int | float | np.number) else repr(str(label))

        cells = np.argwhere(factors)
        return ", ".join(f"({literal(self.years[i])}, {literal(self.ages[j])})" for i, j in cells)

    def error(self, row: Any, age: Any, problem: str) -> InputError:
        message = f"triangle, year {self.years[row]}, age {self.ages[age]}: {problem}"
        return InputError(f"{message}. {self.doubt}" if self.doubt else message)


def some(items: Sequence[str], most: int = 10) -> str:
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest


def abridged(notes: Sequence[str]) -> list[str]:
    return [shorten(note, 240, placeholder=" … The rest is in .notes.") for note in notes]


def checked(triangle: Any, exclude: Any, window: int | None = None, tail: float = 1) -> Triangle:
    """Return a copy of the caller's triangle, or say which year and age is at fault."""
    cells, years, ages = _table(triangle)
    amounts = _numbers(cells)
    known = ~np.isnan(amounts)
    positions = np.arange(len(ages))
    reached = positions[-1] - known[:, ::-1].argmax(axis=1)
    exists = positions[:-1] < reached[:, None]
    excluded = _excluded(exclude, years, ages, exists)
    due = exists & (positions[:-1] >= _first_recorded(known)[:, None])
    if window is not None:
        due &= exists[::-1].cumsum(axis=0)[::-1] <= window
    begun = np.logical_or.accumulate(known & (amounts != 0), axis=1)[:, :-1]
    wanted = due & ~excluded
    suspect = doubt(amounts, ages, finished=tail == 1 and exists.all())
    data = Triangle(
        amounts, years, ages, reached, wanted & begun, excluded, wanted & ~begun, suspect
    )
    for row, age in np.argwhere(np.isinf(amounts)):
        raise data.error(row, age, f"an amount must be a number, got {cells[row, age]}")
    _check_diagonal(data, known)
    _check_factors(data, holes=~known[:, :-1] & begun & exists)
    return data


def _first_recorded(known: Mask) -> NDArray[np.intp]:
    """Return where each year's record starts, if early diagonals are missing altogether."""
    first = known.argmax(axis=1)
    late = np.count_nonzero(first)
    is_staircase = late > 1 and (np.diff(first[: late + 1]) < 0).all()
    return first if is_staircase else np.zeros_like(first)


def _check_diagonal(data: Triangle, known: Mask) -> None:
    reached = data.reached
    for row in np.flatnonzero(~known.any(axis=1)):
        raise data.error(row, 0, "the year has no amount at any age")
    if reached[0] < reached[-1] and (np.diff(reached) >= 0).all():
        raise data.error(0, reached[0] + 1, "not known, but the oldest year must come first")
    for row in np.flatnonzero((reached[:-1] <= reached[1:]) & (reached[:-1] < len(data.steps))):
        raise data.error(
            row,
            reached[row] + 1,
            f"the amount is missing, though the younger year {data.years[row + 1]} has reached "
            f"age {data.ages[reached[row + 1]]}",
        )
    for row in np.flatnonzero(data.latest <= 0):
        raise data.error(
            row,
            reached[row],
            f"a cumulative amount must be positive, got {data.latest[row]:z.12g}, and no factor "
            "can develop it. Write NaN for what is not yet known. Leave out a year with no "
            "claims, and reserve it apart",
        )


def _check_factors(data: Triangle, holes: Mask) -> None:
    """Refuse a factor that cannot be formed, and give the `exclude` that gets past them all."""
    hole = np.column_stack([holes, np.zeros(len(holes), bool)])
    low = data.amounts <= 0
    by_hole = (hole[:, :-1] | hole[:, 1:]) & ~data.excluded
    broken = by_hole | (low[:, :-1] | low[:, 1:]) & data.used
    for row, start in np.argwhere(broken):
        age = start if hole[row, start] or low[row, start] else start + 1
        problem = f"a cumulative amount must be positive, got {data.amounts[row, age]:z.12g}"
        if hole[row, age]:
            problem = "the amount is missing, which leaves a hole"
        advice = f"Correct it, or pass exclude=[{data.named(broken | data.excluded)}]"
        raise data.error(row, age, f"{problem}. {advice}")
    for age in np.flatnonzero(~data.used.any(axis=0)):
        lost = (data.excluded | data.dropped)[:, age].any()
        raise InputError(
            f"triangle has no year with amounts at both age {data.ages[age]} and age "
            f"{data.ages[age + 1]}, so there is no factor between them"
            + (", once zeros, blanks and excluded factors are left out" if lost else "")
        )


def _excluded(exclude: Any, years: pd.Index, ages: list[Any], exists: Mask) -> Mask:
    mask = np.zeros_like(exists)
    if exclude is None:
        return mask
    is_list = isinstance(exclude, Iterable) and not isinstance(exclude, str)
    for pair in exclude if is_list else [exclude]:
        if not is_list or not isinstance(pair, tuple | list | np.ndarray) or len(pair) != 2:
            raise InputError(
                f"exclude must be a list of (year, age) pairs such as [(2020, 12)], got {exclude!r}"
            )
        row, age = _position("year", pair[0], list(years)), _position("age", pair[1], ages)
        if age == len(ages) - 1 or not exists[row, age]:
            raise InputError(
                f"exclude names a factor by the age that it starts from, and year {years[row]} "
                f"has no amount after age {ages[age]}"
            )
        mask[row, age] = True
    return mask


def _position(name: str, wanted: Any, labels: list[Any]) -> int:
    """Find a label. A file's headings are often text, so 12 finds "12" too."""
    for position, label in enumerate(labels):
        if str(wanted) in (str(label), str(label).removesuffix(" 00:00:00")) or label == wanted:
            return position
    known = some([str(label) for label in labels], 20)
    raise InputError(f"exclude names the {name} {wanted}, but the triangle's are {known}")


def _table(triangle: Any) -> tuple[NDArray[Any], pd.Index, list[Any]]:
    """Return the cells, the years and the ages."""
    if isinstance(triangle, pd.DataFrame):
        cells = triangle.to_numpy()
    elif isinstance(triangle, np.ma.MaskedArray):
        cells = np.ma.filled(triangle.astype(float), np.nan)
    else:
        cells = np.array(triangle, object)
    if cells.ndim != 2:
        raise InputError(
            "triangle must be a table of years by ages, with NaN where not yet known, "
            f"got the shape {cells.shape}. {USE_THE_READER}"
        )
    if len(cells) < 1 or cells.shape[1] < 2:
        raise InputError(
            f"triangle must have a year and two ages, got the shape {cells.shape}. {USE_THE_READER}"
        )
    if not isinstance(triangle, pd.DataFrame):
        return cells, pd.RangeIndex(1, len(cells) + 1), list(range(1, cells.shape[1] + 1))
    refuse_long(triangle)
    years, ages = triangle.index, triangle.columns
    for name, labels in (("year", years), ("age", ages)):
        if labels.has_duplicates:
            twice = labels[labels.duplicated()][0]
            raise InputError(f"triangle has the {name} {twice} twice. {USE_THE_READER}")
    if ages.dtype.kind in "iuf" and not ages.is_monotonic_increasing:
        raise InputError(f"triangle must have its ages in rising order, got {list(ages)}")
    # A triangle on its side has the same shape, so only its labels give it away.
    if all(re.fullmatch(r"(19|20)\d\d", str(age)) for age in ages):
        raise InputError(
            f"triangle must have a column for each age, got the years {ages[0]} to {ages[-1]}. "
            "Transpose it if they are accident years. If they are valuation years, "
            "read_triangle turns them into ages"
        )
    return cells, years, list(ages)


def _numbers(cells: NDArray[Any]) -> Floats:
    """Return floats, with infinity for a cell that is no number."""
    try:
        return cells.astype(float)
    except (TypeError, ValueError):
        return np.vectorize(_number_or_infinity, otypes=[float])(cells)


def _number_or_infinity(cell: Any) -> float:
    try:
        return np.nan if pd.isna(cell) else float(cell)
    except (TypeError, ValueError):
        return np.inf


def next_sigma(before: Sequence[float]) -> float:
    """Carry on the fall from the last σ but one to the last, and never rise (Mack's rule)."""
    earlier, later = before[-2:][0], before[-1]
    return earlier if later >= earlier else later**2 / earlier
