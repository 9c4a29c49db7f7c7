"""What the second stage hands on: cells under their headers, as labels or as numbers."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._validate import Floats, InputError
from .._cells.cells import HEAD, NO_RESULT, Notes, Row
from .._words import listed, text
from .names import LOSS, QUANTITY, key, matching
from .numbers import CURRENCY, decimal_marks, number

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Table:
    """A table is never changed: each step returns another, with its notes added."""

    name: str
    cells: pd.DataFrame  # the index holds each row's number in the file
    notes: Notes = ()
    header: Row = ()  # as written, before blanks and repeats were given names
    title: str = ""  # the sheet's name and the words above the header
    decimal: str | None = None  # as the caller gave it
    usual_decimal: str | None = None  # what to assume where no cell settles it
    percents: Row | None = ()
    merged: Row = ()
    roles: Mapping[str, str] = field(default_factory=dict)  # the column that plays each part
    chosen: Mapping[str, Any] = field(default_factory=dict)  # the roles that the caller pinned
    where: Mapping[str, Any] = field(default_factory=dict)  # the rows that the caller chose

    @property
    def names(self) -> list[str]:
        return self.cells.columns.tolist()

    @property
    def spare(self) -> list[str]:
        """The columns that play no part, and that `where` did not name."""
        return [name for name in self.names if name not in (*self.roles.values(), *self.where)]

    def keep(self, rows: Mask) -> "Table":
        return self if rows.all() else replace(self, cells=self.cells[rows])

    def noting(self, what: str, rows: Mask | None = None) -> "Table":
        """Return the table with a note on the whole of it, or on these rows if there are any."""
        place = self.name
        if rows is not None:
            if not rows.any():
                return self
            found = self.cells.index[rows].unique()
            place += f", row{'s' * (len(found) > 1)} {listed(found, 3)}"
        return replace(self, notes=(*self.notes, f"{place}: {what}"))

    def without(self, rows: Mask, why: str) -> "Table":
        return self.noting(f"set aside{why}", rows).keep(~rows)

    def require(self, column: str, holds: Mask, rule: str, advice: str = "") -> None:
        """Refuse the first row for which `holds` is false."""
        if holds.all():
            return
        first, others = int(holds.argmin()), (~holds).sum() - 1
        cell = text(self.cells[column].iloc[first])
        got = repr(cell[:60]) if cell else "an empty cell"
        more = f" (and {others:,} more)" if others else ""
        problem = f"{column!r} {rule}, got {got}{more}{advice and '; '}{advice}"
        place = f"{self.name}, row {self.cells.index[first]}"
        raise InputError(f"{place}: {cell if cell.endswith(NO_RESULT) else problem}")

    def named(self, name: object, argument: str) -> str:
        """Return the column that the caller means, whatever its case or padding."""
        if text(name) in self.names:
            return text(name)
        found = [column for column in self.names if column.lower() == text(name).lower()]
        found = found or [column for column in self.names if key(column) == key(text(name)) != ""]
        if len(found) != 1:
            raise InputError(
                f"{argument} must name one column of {self.name}, got {name!r}; "
                f"its columns are {listed(self.names, 20)}"
            )
        return found[0]

    def labels(self, column: str) -> tuple[NDArray[np.intp], list[str]]:
        """Return a code for each row, and the trimmed text that each code stands for."""
        series = self.cells[column]
        if getattr(series.dtype, "storage", "") == "python":  # as objects it factorizes faster
            series = pd.Series(np.asarray(series), dtype=object, copy=False)
        codes, cells = pd.factorize(series)
        found = cells.tolist()
        if cells.dtype.kind in "iO" and codes.min(initial=0) >= 0:  # a long column of plain ids
            if cells.dtype.kind == "i":
                return codes, [*map(str, found)]
            if cells.inferred_type == "string" and not re.search("[^!-~]", "".join(found)):
                return codes, found
        spelt = [text(cell) for cell in found] + [""] * bool((codes < 0).any())
        merged, texts = pd.factorize(np.array(spelt, dtype=object))
        return merged[codes], texts.tolist()

    def rows_with(self, column: str, test: Callable[[str], object]) -> Mask:
        """Return the rows whose text passes a test, which is run once for each label."""
        codes, labels = self.labels(column)
        return np.array([bool(test(label)) for label in labels], dtype=np.bool_)[codes]

    def sample(self, column: str) -> list[str]:
        """Return the first of a column's cells that are not blank, as text."""
        cells = self.cells[column].head(20 * HEAD).dropna().head(2 * HEAD)
        return [*filter(None, map(text, cells.tolist()))]

    def numbers(self, column: str, percent: bool = False) -> Floats:
        """Return a column that must hold a finite number, not below zero, in every row."""
        values = self.parse(column, percent)
        if not 0 <= values.min() <= values.max() < math.inf:
            self.require(column, np.isfinite(values), "must be a number")
            self.require(column, values >= 0, "must not be negative")
        return values

    def parse(self, column: str, percent: bool = False) -> Floats:
        """Return a column as numbers, with NaN for a blank or for text that is no number."""
        series = self.cells[column]
        if series.dtype.kind in "iuf":
            return np.asarray(series, dtype=float)
        if series.dtype == object or series.dtype.kind == "b":  # or True would be taken for 1
            series = series.astype(object).map(lambda x: str(x) if isinstance(x, bool) else x)
        codes, found = pd.factorize(series)
        cells = found.tolist()
        texts = [text(cell) if isinstance(cell, str) else "" for cell in cells]
        decimal = self._decimal(column, texts, codes)
        signs = sorted(set(CURRENCY.findall("\n".join(texts).replace("USD", "$"))))
        if len(signs) > 1:
            same = np.array([signs[0] not in cell for cell in [*texts, ""]])
            self.require(column, same[codes], f"mixes the currencies {listed(signs)}")
        values = [
            number(spelt, decimal, percent) if isinstance(cell, str) else _stored(cell)
            for cell, spelt in zip(cells, texts, strict=True)
        ]
        return np.array([*values, math.nan])[codes]

    def _decimal(self, column: str, texts: list[str], codes: NDArray[np.intp]) -> str:
        if self.decimal:
            return self.decimal
        marks = decimal_marks(texts)
        if len(marks) == 2:
            self.require(
                column,
                codes != texts.index(max(marks.values(), key=texts.index)),
                f"mixes two decimal marks, as in {listed(list(marks.values()))}",
            )
        if not marks:
            head = self.cells.head(HEAD).to_numpy(object)
            rows = ([text(cell) if isinstance(cell, str) else "" for cell in row] for row in head)
            marks = marks_shown(self.names, rows)
        if len(marks) == 1:
            return next(iter(marks))
        in_euros = any("€" in cell and "." in cell for cell in texts)  # 1.234 € is hardly 1.234
        if self.usual_decimal and not marks and not in_euros:
            return self.usual_decimal
        unsure = [abs(number(cell, ".") - number(cell, ",")) > 0 for cell in texts]
        self.require(
            column,
            ~np.array([*unsure, False])[codes],
            "could have a decimal mark or a thousands separator",
            "pass decimal='.' or decimal=','",
        )
        return "."


def marks_shown(names: Row, rows: Iterable[Row]) -> dict[str, str]:
    """Return the decimal marks that a file's cells show, which a code such as 19.4 does not."""
    labels = set(matching(names, r".*((?<!pa)id|no|number|ref|code)"))
    quantities = set(matching(names, rf"{QUANTITY}|{LOSS}|.*\d.*"))
    return decimal_marks(
        cell
        for row in rows
        for name, cell in zip(names, row, strict=False)
        if name not in labels and (name in quantities or not re.fullmatch(r"[1-9]\d*\.\d+", cell))
    )


def is_whole(column: pd.Series) -> bool:
    if column.dtype.kind not in "iuf" or column.hasnans:
        return False
    return column.dtype.kind == "i" or bool(((column % 1 == 0) & (column.abs() < 2**53)).all())


def _stored(cell: Any) -> float:
    try:
        return math.nan if isinstance(cell, np.bool_) else float(cell)
    except (TypeError, OverflowError):  # a date, say
        return math.nan
