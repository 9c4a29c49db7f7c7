"""The files of `data/published`: a TOML header in comment lines, then the table as CSV."""

import csv
import hashlib
import tomllib
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from .._compendium import root
from .._validate import InputError
from ._numbers import Number, parse

Cell = tuple[str, str]
_RULES = ("inputs", "truncated", "rounded", "simulated")
_OPTIONAL = ("note", "inferred", "inferred_in", *_RULES)


@dataclass(frozen=True)
class Table:
    paper: str
    name: str
    title: str
    place: str
    note: str
    corner: str
    rows: list[str]
    columns: list[str]
    cells: dict[Cell, Number]
    rules: dict[str, set[Cell]]
    # A setting that the paper does not state, and the results that need it.
    inferred: str
    inferred_in: set[Cell]

    def where(self) -> str:
        """Return the place, to follow the title, unless the title names it already."""
        return "" if self.place in self.title else f" ({self.place})"

    def digest(self) -> str:
        parts = [
            (cell, number.text, [rule for rule in _RULES if cell in self.rules[rule]])
            for cell, number in self.cells.items()
        ]
        return hashlib.sha256(ascii(parts).encode()).hexdigest()[:8]

    def results(self) -> set[Cell]:
        """Return the cells that are not inputs."""
        return self.cells.keys() - self.rules["inputs"]

    def extent(self, cells: Container[Cell]) -> tuple[list[str], list[str]]:
        """Return the rows and the columns that hold any of `cells`, in the printed order."""
        rows = [row for row in self.rows if any((row, c) in cells for c in self.columns)]
        return rows, [c for c in self.columns if any((row, c) in cells for row in rows)]

    def frame(self, cells: Iterable[Cell], read: Callable[[Number], float]) -> pd.DataFrame:
        values = {cell: read(self.cells[cell]) for cell in cells}
        rows, columns = self.extent(values)
        whole = all(row.isdecimal() and str(int(row)) == row for row in rows)
        index = pd.Index([int(row) for row in rows] if whole else rows, name=self.corner)
        data = [[values.get((row, column)) for column in columns] for row in rows]
        return pd.DataFrame(data, index, columns, dtype=float)


def read_toml(text: str, path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {error}") from None


def papers() -> dict[str, dict[str, Any]]:
    """Return each paper's `paper.toml`, by the name of its folder."""
    found = {}
    for folder in sorted(path for path in (root() / "data/published").iterdir() if path.is_dir()):
        path = folder / "paper.toml"
        found[folder.name] = read_toml(path.read_text("utf-8"), path) if path.is_file() else {}
        if not {"name", "title"} <= found[folder.name].keys():
            raise InputError(f"{path} must exist and give the paper's name and title")
    return dict(sorted(found.items(), key=lambda item: item[1].get("order", len(found))))


def table_names(paper: str) -> list[str]:
    return sorted(path.stem for path in (root() / "data/published" / paper).glob("*.csv"))


def load(paper: str, name: str) -> Table:
    path = root() / "data/published" / paper / f"{name}.csv"
    if not path.is_file():
        raise InputError(f"{paper} has no published table {name!r}; it has {table_names(paper)}")
    lines = [line for line in path.read_text("utf-8-sig").splitlines() if line.strip()]
    header = read_toml("\n".join(line[1:] for line in lines if line.startswith("#")), path)
    if not {"title", "place"} <= header.keys() <= {"title", "place", *_OPTIONAL}:
        raise InputError(f"{path}: the header needs title and place, and may add {_OPTIONAL}")
    grid = list(csv.reader(line for line in lines if not line.startswith("#")))
    if len(grid) < 2:
        raise InputError(f"{path}: a table needs a line of headings and at least one row")
    (corner, *columns), rows = grid[0], [line[0] for line in grid[1:]]
    if len(set(rows)) < len(rows) or len(set(columns)) < len(columns):
        raise InputError(f"{path}: row labels and column headings must not repeat")
    try:
        cells = _cells(grid[1:], columns)
        rules = {rule: _select(header.get(rule, []), cells) for rule in _RULES}
        inferred = header.get("inferred", "")
        needing = _select(header.get("inferred_in", "all"), cells) if inferred else set()
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    title, place, note = header["title"], header["place"], header.get("note", "")
    layout = corner, rows, columns, cells
    return Table(
        paper, name, title, place, note, *layout, rules, inferred, needing - rules["inputs"]
    )


def _cells(lines: list[list[str]], columns: list[str]) -> dict[Cell, Number]:
    cells = {}
    for row, *texts in lines:
        if len(texts) != len(columns):
            raise InputError(f"row {row!r} has {len(texts)} cells for {len(columns)} columns")
        for column, text in zip(columns, texts, strict=True):
            if text not in ("", "—"):
                try:
                    cells[row, column] = parse(text)
                except InputError as error:
                    raise InputError(f"row {row!r}, column {column!r}: {error}") from None
    return cells


def _select(selectors: Any, cells: dict[Cell, Number]) -> set[Cell]:
    """Read a rule: "all", or a list of column names and of {rows = […], columns = […]}."""
    if selectors == "all":
        return set(cells)
    chosen: set[Cell] = set()
    for selector in selectors:
        block = {"columns": [selector]} if isinstance(selector, str) else selector
        known = {"rows": {row for row, _ in cells}, "columns": {column for _, column in cells}}
        if any(key not in known or not set(block[key]) <= known[key] for key in block):
            raise InputError(f"the header names {selector!r}, which is not in the table")
        wanted = known | block
        chosen |= {c for c in cells if c[0] in wanted["rows"] and c[1] in wanted["columns"]}
    return chosen


def inputs(paper: str, table: str) -> pd.DataFrame:
    """Return what a published table assumes, and none of its results.

    Percentages come as fractions. Row labels are integers if all are, and text otherwise.

    Examples
    --------
    >>> inputs("homer_li", "table_3")["Rate"].tolist()
    [0.1, 0.1, 0.5]
    """
    source = load(paper, table)
    if not source.rules["inputs"]:
        raise InputError(f"{paper} {table} has no inputs: every number in it is a result")
    return source.frame(source.rules["inputs"], lambda number: number.value)


def printed(paper: str, table: str) -> pd.DataFrame:
    """Return every number of a published table, to study a difference or to draw it.

    What is passed to `check` must come from `inputs`, never from the table's own results.
    """
    source = load(paper, table)
    return source.frame(source.cells, lambda number: number.value)


def half_units(paper: str, table: str) -> pd.DataFrame:
    """Return half a unit of the last printed digit of every number of a published table."""
    source = load(paper, table)
    return source.frame(source.cells, lambda number: number.half_unit)
