"""The one door through which every reader gets its table."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from .._validate import InputError
from ._bytes import as_utf8, read_bytes
from ._cells import is_number, listed, report, text
from ._delimited import read_delimited
from ._headers import HEAD, Row, Score, column_names, find_header
from ._table import Table
from ._workbook import read_workbook

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame


def open_table(
    source: Source, score: Score, sheet: str | None, decimal: str | None, encoding: str | None
) -> Table:
    """Return the cells below the row that `score` rates highest as a header."""
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', got {decimal!r}")
    if isinstance(source, pd.DataFrame):
        data, name = b"", "the DataFrame"
    elif isinstance(source, str | os.PathLike):
        path = Path(os.path.expanduser(source))
        data, name = read_bytes(path), path.name
    else:
        raise InputError(f"path must be a file's path or a DataFrame, got {type(source).__name__}")

    if data.startswith(b"PK\x03\x04"):
        frame, percents = read_workbook(data, name, sheet)
        rows = _head(frame)
        if not any(map(any, rows)):
            raise InputError(f"{name} has nothing in its first {HEAD} rows")
        top = find_header(rows, score)[0]
        cells = frame.iloc[top + 1 :].set_axis(column_names(rows[top], frame.shape[1]), axis=1)
        fractions = frozenset(cells.columns[list(percents)])
        table, above = Table(name, cells.infer_objects(), decimal, None, fractions), rows[:top]
    elif sheet is not None:
        raise InputError(f"{name} is not a workbook, so it has no sheet {sheet!r}")
    elif isinstance(source, pd.DataFrame):
        table, above = _from_frame(source, name, score, decimal), []
    else:
        data = as_utf8(data, name, encoding)
        if not re.search(rb'[^\s,;"]', data):
            raise InputError(f"{name} is empty")
        table, above = read_delimited(data, name, score, decimal)

    nameless = [column for column in table.names if re.fullmatch(r"column \d+", column)]
    if empty := [column for column in nameless if table.cells[column].isna().all()]:
        table = replace(table, cells=table.cells.drop(columns=empty))
    # A title or a line of export details is passed over. A row as wide as the table may be data.
    full = [
        position + 1
        for position, row in enumerate(above)
        if sum(map(bool, row)) >= max(len(table.names), 2) and is_number([*filter(None, row)][-1])
    ]
    if full:
        report(f"{name}: the numbers above the header, in row {listed(full)}, were not read")
    return replace(table, title=" ".join(cell for row in above for cell in row))


def _from_frame(frame: pd.DataFrame, name: str, score: Score, decimal: str | None) -> Table:
    """Return a frame as a table whose rows are numbered by position, from 0."""
    if frame.columns.empty:
        raise InputError(f"{name} is empty")
    is_named = any(level is not None and level not in frame.columns for level in frame.index.names)
    if is_named or (frame.index.dtype.kind == "O" and frame.index.names == [None]):
        frame = frame.reset_index(allow_duplicates=True)
    header = [
        " ".join(map(text, label)).strip() if isinstance(label, tuple) else text(label)
        for label in frame.columns
    ]
    header = [re.sub(r"^Unnamed: \d+$", "", label) for label in header]
    rows: list[Row] = [header]
    if "" in header or not score(header):  # it may have been read with its title as the header
        rows += _head(frame)
    top, merit = find_header(rows, score)
    top = top if merit else 0
    cells = frame.iloc[top:].set_axis(column_names(rows[top], len(header)), axis=1)
    return Table(name, cells.set_axis(np.arange(top, len(frame))), decimal)


def _head(frame: pd.DataFrame) -> list[Row]:
    return [[text(cell) for cell in row] for row in frame.head(HEAD).to_numpy(object)]
