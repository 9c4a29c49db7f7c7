"""A file's cells under their headers, with the row numbers that messages quote."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._validate import Floats, InputError
from ._cells import CURRENCY, decimal_marks, is_number, listed, number, report, text
from ._headers import HEAD, key, matching, other_kind, spelling_cells

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Table:
    """Cells as they were found. The index holds each row's number in the file."""

    name: str
    cells: pd.DataFrame
    decimal: str | None = None  # as the caller gave it
    usual_decimal: str | None = None  # what to assume where no cell settles it
    fractions: frozenset[str] = frozenset()  # formatted as % in a workbook
    title: str = ""  # the words above the header

    @property
    def names(self) -> list[str]:
        return self.cells.columns.tolist()

    def keep(self, rows: Mask) -> "Table":
        return self if rows.all() else replace(self, cells=self.cells[rows])

    def place(self, rows: Mask) -> str:
        found = self.cells.index[rows].unique()
        return f"{self.name}, row{'s' * (len(found) > 1)} {listed(found, 3)}"

    def report(self, rows: Mask, what: str) -> None:
        if rows.any():
            report(f"{self.place(rows)}: {what}")

    def require(self, column: str, holds: Mask, rule: str, advice: str = "") -> None:
        """Refuse the first row for which `holds` is false."""
        if holds.all():
            return
        first, others = int(holds.argmin()), (~holds).sum() - 1
        cell = text(self.cells[column].iloc[first])
        got = repr(cell[:60]) if cell else "an empty cell"
        more = f" (and {others:,} more)" if others else ""
        raise InputError(
            f"{self.name}, row {self.cells.index[first]}: {column!r} {rule}, got {got}{more}"
            + (advice and f"; {advice}")
        )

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

    def find(self, patterns: Mapping[str, str], chosen: Mapping[str, Any]) -> dict[str, str]:
        """Return the column for each role that has one. A role chosen as None gets none."""
        if unknown := [role for role in chosen if role not in patterns]:
            raise InputError(
                f"there is no argument {unknown[0]}=; the columns that can be named are "
                f"{listed(list(patterns), 20)}"
            )
        found = {r: self.named(name, f"{r}=") for r, name in chosen.items() if name is not None}
        if len(set(found.values())) < len(found):
            raise InputError(f"one column cannot play two parts, got {found}")
        for role, pattern in patterns.items():
            if role in chosen:
                continue
            rivals = [name for name in matching(self.names, pattern) if name not in found.values()]
            if len(rivals) > 1:
                rivals = [name for name in rivals if self._could_be(role, name)] or rivals
            if rivals:
                found[role] = self.only(role, rivals)
        return found

    def only(self, role: str, rivals: list[str]) -> str:
        if len(rivals) > 1:
            raise InputError(
                f"{self.name}: {listed(rivals)} could each be the {role.replace('_', ' ')}; "
                f"choose one, as in {role}={rivals[0]!r}"
            )
        return rivals[0]

    def _could_be(self, role: str, column: str) -> bool:
        filled = self.cells[column].dropna().head(HEAD)
        if role in ("amount", "loss", "mean"):
            return any(is_number(text(cell)) for cell in filled)
        return not filled.empty

    def needs(self, found: Mapping[str, str], reader: str, *roles: str, hint: str = "") -> None:
        """Refuse a table that has no column for one of these roles."""
        for role in roles:
            if role not in found:
                kind = other_kind(self.names, reader)
                raise InputError(
                    f"{self.name} has no {role.replace('_', ' ')} column among "
                    f"{listed(self.names, 12)}; "
                    + (f"it {kind}" if kind else hint or f"name it with {role}=")
                )

    def labels(self, column: str) -> tuple[NDArray[np.intp], list[str]]:
        """Return a code for each row, and the trimmed text that each code stands for."""
        series = self.cells[column]
        # On bare objects, pandas skips a copy of the text.
        is_text = series.dtype.kind == "O" and series.dtype != "category"
        codes, cells = pd.factorize(np.asarray(series) if is_text else series, size_hint=100)
        if cells.dtype == np.int64:
            return codes, list(map(str, cells.tolist()))
        spelt = [text(cell) for cell in cells] + [""] * bool((codes < 0).any())
        merged, texts = pd.factorize(np.array(spelt, dtype=object))
        return merged[codes], texts.tolist()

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
            marks = decimal_marks(spelling_cells(self.names, rows))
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


def _stored(cell: Any) -> float:
    try:
        return math.nan if isinstance(cell, np.bool_) else float(cell)
    except (TypeError, OverflowError):  # a date, say
        return math.nan
