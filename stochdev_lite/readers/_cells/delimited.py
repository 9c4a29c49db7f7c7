"""Text with commas, semicolons, tabs or bars between its cells."""

import csv
import io
import re
import warnings
from functools import partial
from itertools import accumulate, islice
from typing import Any

import numpy as np
import pandas as pd

from ..._validate import InputError
from .._words import check_size, text
from .cells import HEAD, MAX_CELLS, MAX_COLUMNS, Cells, Notes, Row

NO_SEPARATOR = "\x1f"
TOO_LONG = "the row has more cells than the header; put quotes around a cell that holds {!r}"


def split_text(data: bytes, notes: Notes, name: str) -> list[Cells]:
    """Return the text cut at each separator that it holds, and last as a single column."""
    raw = list(islice(io.BytesIO(data), 2 * HEAD))
    lines, offsets = [line.decode() for line in raw], [0, *accumulate(map(len, raw))]
    cuts = []
    for mark in [*([mark for mark in "\t;|," if mark in "".join(lines)] or ","), NO_SEPARATOR]:
        reader = csv.reader(lines, delimiter=mark.replace(NO_SEPARATOR, ","), skipinitialspace=True)
        rows: list[Row] = []
        starts = [0]
        try:
            for row in islice(reader, HEAD):
                check_size(name, len(row), MAX_COLUMNS, "columns")
                cells = [text(cell) for cell in row]
                rows.append([",".join(cells)] if mark == NO_SEPARATOR else cells)
                starts.append(offsets[reader.line_num])
        except csv.Error:
            if mark != NO_SEPARATOR:
                raise InputError(f"{name}, row {len(rows) + 1}: a cell is far too long") from None
        cuts.append(Cells(name, rows, partial(_below, data, name, mark, starts), notes, mark))
    return cuts


def _below(
    data: bytes,
    name: str,
    separator: str,
    starts: list[int],
    top: int,
    names: list[str],
    decimal: str | None,
    as_text: set[str],
) -> tuple[pd.DataFrame, Notes]:
    """Have pandas read the rows, and turn into numbers every column it can be trusted with."""
    start = starts[top + 1]
    if len(names) > 50:
        left_out = data.count(b"\n") * len(names) - len(data)
        check_size(name, left_out, MAX_CELLS, "cells left out of rows")
    if decimal is None and data.find(b".", start) >= 0:
        as_text = set(names)

    def read(as_text: Any, **options: Any) -> pd.DataFrame:
        stream = io.BytesIO(data)
        stream.seek(start)
        return pd.read_csv(
            stream,
            sep=separator,
            names=names,
            index_col=False,
            dtype=dict.fromkeys(as_text, str) or None,
            decimal=decimal or ".",
            skipinitialspace=f"{separator} ".encode() in data[: starts[-1]],  # it slows pandas
            skip_blank_lines=False,
            keep_default_na=False,
            na_values=[""],
            **options,
        )

    try:
        with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
            cells = read(as_text)
        # pandas works in chunks, and has lost the spelling where only some were all numbers.
        kinds = {n: pd.api.types.infer_dtype(x) for n, x in cells.items() if x.dtype == object}
        if mixed := [n for n, kind in kinds.items() if kind not in ("string", "empty")]:
            cells[mixed] = read(mixed, usecols=mixed)
    except pd.errors.ParserError as error:
        if line := re.search(r"fields in line (\d+)", str(error)):
            problem = f", row {top + 1 + int(line[1])}: {TOO_LONG.format(separator)}"
        elif line := re.search(r"inside string starting at row (\d+)", str(error)):
            problem = f", row {top + 2 + int(line[1])}: a quotation mark never closes"
        else:
            problem = f" cannot be read as a table: {str(error).strip()}"
        raise InputError(name + problem) from None
    cells.index = pd.RangeIndex(top + 2, top + 2 + len(cells))

    notes = []  # two stray quotation marks turn every row between them into one cell
    if b'"' in data and data.count(b"\n", start) > len(cells) - (not data.endswith(b"\n")):
        for column in cells.select_dtypes(exclude="number"):
            found = map(str, cells[column].tolist())
            if any(odd := ["\n" in x and x.count(separator) >= len(names) - 1 for x in found]):
                notes.append(
                    f"{name}, row {cells.index[np.argmax(odd)]}: a quoted cell of {column!r} runs "
                    "over several lines; if those lines are rows, remove the stray quotation marks"
                )
    return cells, tuple(notes)
