"""A cumulative triangle, checked, and the rule for a σ that the data cannot give."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._validate import Floats, InputError


@dataclass(frozen=True)
class Triangle:
    amounts: Floats
    years: pd.Index
    ages: list[Any]
    # For each year, the position of its latest age.
    reached: NDArray[np.intp]

    @property
    def latest(self) -> Floats:
        return self.amounts[np.arange(len(self.amounts)), self.reached]

    @property
    def steps(self) -> list[str]:
        return [f"{a} to {b}" for a, b in zip(self.ages, self.ages[1:], strict=False)]

    def pairs(self, age: int, window: int | None = None) -> tuple[Floats, Floats]:
        """Return the amounts at an age and the next, for the latest years that have both."""
        both = self.amounts[:, age : age + 2]
        rows = np.flatnonzero(~np.isnan(both).any(axis=1))[-(window or 0) :]
        if rows.size == 0:
            raise InputError(
                f"triangle has no year with amounts at both age {self.ages[age]} and age "
                f"{self.ages[age + 1]}, so there is no factor between them"
            )
        if both[rows].min() <= 0:
            row, offset = np.argwhere(both[rows] <= 0)[0]
            raise self.not_positive(rows[row], age + offset)
        return both[rows, 0], both[rows, 1]

    def error(self, row: Any, age: Any, problem: str) -> InputError:
        return InputError(f"triangle, year {self.years[row]}, age {self.ages[age]}: {problem}")

    def not_positive(self, row: Any, age: Any) -> InputError:
        return self.error(
            row,
            age,
            f"a cumulative amount must be positive, got {self.amounts[row, age]:z.12g}. Write NaN "
            "for what is not yet known. Leave out a year with no claims, and reserve it apart",
        )


def checked(triangle: Any) -> Triangle:
    """Return a copy of the caller's triangle, or say which year and age is at fault."""
    frame = _frame(triangle)
    try:
        amounts = frame.to_numpy(dtype=float, na_value=np.nan, copy=True)
    except (TypeError, ValueError):
        amounts = frame.map(_number_or_infinity).to_numpy(dtype=float)
    known = ~np.isnan(amounts)
    last = known.shape[1] - 1
    first, reached = known.argmax(axis=1), last - known[:, ::-1].argmax(axis=1)
    result = Triangle(amounts, frame.index, list(frame.columns), reached)
    for row, age in np.argwhere(np.isinf(amounts)):
        raise result.error(row, age, f"an amount must be a number, got {frame.iat[row, age]}")
    for row in np.flatnonzero(~known.any(axis=1)):
        raise result.error(row, 0, "the year has no amount at any age")
    if reached[0] < reached[-1] and (np.diff(reached) >= 0).all():
        raise result.error(0, reached[0] + 1, "not known, but the oldest year must come first")
    # Early diagonals may be missing altogether, but no year starts later than an older one.
    positions = np.arange(last + 1)
    due = (positions >= np.minimum.accumulate(first)[:, None]) & (positions <= reached[:, None])
    for row, age in np.argwhere(due & ~known):
        raise result.error(row, age, "the amount is missing, which leaves a hole")
    for row in np.flatnonzero((reached[:-1] <= reached[1:]) & (reached[:-1] < last)):
        raise result.error(
            row,
            reached[row] + 1,
            f"the amount is missing, though the younger year {frame.index[row + 1]} has reached "
            f"age {result.ages[reached[row + 1]]}",
        )
    for row in np.flatnonzero(result.latest <= 0):
        raise result.not_positive(row, reached[row])
    return result


def _frame(triangle: Any) -> pd.DataFrame:
    if isinstance(triangle, pd.DataFrame):
        frame = triangle
    else:
        masked = isinstance(triangle, np.ma.MaskedArray)
        array = triangle.astype(float).filled(np.nan) if masked else np.array(triangle, object)
        if array.ndim != 2:
            raise InputError(
                "triangle must be a table of years by ages, with NaN where not yet known, "
                f"got the shape {array.shape}"
            )
        frame = pd.DataFrame(array, range(1, len(array) + 1), range(1, array.shape[1] + 1))
    if len(frame) < 1 or frame.shape[1] < 2:
        raise InputError(f"triangle must have a year and two ages, got the shape {frame.shape}")
    for name, labels in (("year", frame.index), ("age", frame.columns)):
        if labels.has_duplicates:
            raise InputError(f"triangle has the {name} {labels[labels.duplicated()][0]} twice")
    if frame.columns.dtype.kind in "iuf" and not frame.columns.is_monotonic_increasing:
        raise InputError(f"triangle must have its ages in rising order, got {list(frame.columns)}")
    # A triangle on its side has the same shape, so only its labels give it away.
    if all(re.fullmatch(r"(19|20)\d\d", str(age)) for age in frame.columns):
        raise InputError(
            f"triangle must have a column for each age, got the years {frame.columns[0]} to "
            f"{frame.columns[-1]}. Transpose it if they are accident years. If they are valuation "
            "years, read_triangle turns them into ages"
        )
    return frame


def _number_or_infinity(cell: Any) -> float:
    try:
        return np.nan if pd.isna(cell) else float(cell)
    except (TypeError, ValueError):
        return np.inf


def next_sigma(before: Sequence[float]) -> float:
    """Carry on the fall from the last σ but one to the last, and never rise (Mack's rule)."""
    earlier, later = before[-2:][0], before[-1]
    return earlier if later >= earlier else later**2 / earlier
