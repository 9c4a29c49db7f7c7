"""Text with commas, semicolons, tabs or bars between its cells."""

import csv
import io
import re
import warnings
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from .._validate import InputError
from ._bytes import MAX_CELLS, MAX_COLUMNS, check_size
from ._cells import decimal_marks, is_number, text
from ._headers import HEAD, Row, Score, column_names, find_header, spelling_cells
from ._table import Table

_NO_SEPARATOR = "\x1f"
_TOO_LONG = "has more cells than the header; put quotes around a cell that holds {!r}"


def read_delimited(
    data: bytes, name: str, score: Score, decimal: str | None
) -> tuple[Table, list[Row]]:
    """Return the table, and the rows above its header.

    The first rows are studied in Python. Then pandas reads the file once, and turns into
    numbers every column that it can be trusted with.
    """
    lines = [line.decode() for line in islice(io.BytesIO(data), 2 * HEAD)]
    separator, rows, ends, top = _split_head(lines, name, score)
    header, body = rows[top], rows[top + 1 :]
    width = max(map(len, [header, *body]))
    check_size(name, width, MAX_COLUMNS, "columns")
    if width > 50:
        check_size(name, data.count(b"\n") * width - len(data), MAX_CELLS, "cells left out of rows")
    names = column_names(header, width)

    usual = "." if separator == "," else None
    marks = decimal_marks(spelling_cells(names, body))
    mark = decimal or (next(iter(marks)) if len(marks) == 1 else None if marks else usual)
    start = len("".join(lines[: ends[top]]).encode())
    if mark is None and data.find(b".", start) >= 0:
        as_text = set(names)
    else:  # a code such as 007 keeps its zeros
        as_text = {n for row in body for n, cell in zip(names, row, strict=False) if _is_code(cell)}

    # As a category, a column of a few labels is studied once for each label and not for each row.
    kinds: dict[str, Any] = dict.fromkeys(as_text, str)
    for column, found in zip(names, map(set, zip(*body, strict=False)), strict=False):
        if 4 * len(found) < len(body) and any(cell[:1].isalpha() for cell in found):
            kinds[column] = "category"
    is_padded = any(f"{separator} " in line for line in lines)  # allowing for it slows pandas

    def read(kinds: dict[str, Any], **options: Any) -> pd.DataFrame:
        stream = io.BytesIO(data)
        stream.seek(start)
        return pd.read_csv(
            stream,
            sep=separator,
            names=names,
            index_col=False,
            dtype=kinds or None,
            decimal=mark or ".",
            skipinitialspace=is_padded,
            skip_blank_lines=False,
            keep_default_na=False,
            na_values=[""],
            **options,
        )

    try:
        with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
            cells = read(kinds)
        # pandas works in chunks, and has lost the spelling where only some were all numbers.
        if mixed := [n for n, kind in cells.dtypes.items() if kind == np.dtype(object)]:
            cells[mixed] = (
                read(dict.fromkeys(mixed, str), usecols=mixed) if len(cells) else cells[mixed]
            )
    except pd.errors.ParserError as error:
        raise _parser_error(str(error), name, top + 1, separator) from None
    cells.index = pd.RangeIndex(top + 2, top + 2 + len(cells))
    table = Table(name, cells, decimal, mark)
    if len(names) > len(header):
        last_named = max(position for position, cell in enumerate(header) if cell)
        spilt = cells.iloc[:, last_named + 1 :].notna().any(axis=1).to_numpy()
        if spilt.any():
            raise InputError(f"{table.place(spilt)}: the row {_TOO_LONG.format(separator)}")
    if b'"' in data and data.count(b"\n", start) > len(cells) - (not data.endswith(b"\n")):
        _report_swallowed_rows(table, separator, len(header))
    return table, rows[:top]


def _is_code(cell: str) -> bool:
    return cell[:1] == "0" and len(cell) > 1 and cell.isdecimal()


def _split_head(lines: list[str], name: str, score: Score) -> tuple[str, list[Row], list[int], int]:
    """Return the best separator, its rows, the line on which each ends, and which is the header."""
    head, tries = "".join(lines), []
    for separator in [mark for mark in "\t;|," if mark in head] or [","]:
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        rows: list[Row] = []
        ends = []
        try:
            for row in islice(reader, HEAD):
                rows.append([text(cell) for cell in row])
                ends.append(reader.line_num)
        except csv.Error:
            raise InputError(f"{name}, row {len(rows) + 1}: a cell is far too long") from None
        if any(map(any, rows)):
            top, merit = find_header(rows, score)
            # One word above numbers is a single column, with commas of its own as in 1,234.50.
            word = top if len(rows[top]) == 1 else top - 1 if top and not merit else None
            if separator == "," and word is not None and len(rows[word]) == 1:
                column: list[Row] = [[",".join(row)] for row in rows]
                if word == top or is_number(column[top][0]):
                    separator, rows, top = _NO_SEPARATOR, column, word
            width = len(rows[top])
            even = sum(len(row) == width > 1 for row in rows[top:])
            rank = (merit, even, width, separator == ",")
            tries.append((rank, (separator, rows, ends, top)))
    if not tries:
        raise InputError(f"{name} has nothing in its first {HEAD} rows")
    return max(tries, key=lambda attempt: attempt[0])[1]


def _parser_error(message: str, name: str, above: int, separator: str) -> InputError:
    if line := re.search(r"fields in line (\d+)", message):
        return InputError(
            f"{name}, row {above + int(line[1])}: the row {_TOO_LONG.format(separator)}"
        )
    if line := re.search(r"inside string starting at row (\d+)", message):
        return InputError(f"{name}, row {above + int(line[1]) + 1}: a quotation mark never closes")
    return InputError(f"{name} cannot be read as a table: {message.strip()}")


def _report_swallowed_rows(table: Table, separator: str, width: int) -> None:
    """Two stray quotation marks turn every row between them into one cell."""
    for column, cells in table.cells.items():
        if cells.dtype.kind == "O":
            odd = ["\n" in x and x.count(separator) >= width - 1 for x in map(str, cells.tolist())]
            table.report(
                np.array(odd, dtype=bool),
                f"a quoted cell of {column!r} runs over several lines and was read as one cell; "
                "if those lines are rows, remove the stray quotation marks",
            )
