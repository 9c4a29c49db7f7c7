"""One sheet of a workbook: xlsx by openpyxl, which sees formats and errors, others by calamine."""

import io
import re
import struct
import warnings
import zipfile
from collections.abc import Callable
from itertools import islice
from typing import Any

import pandas as pd

from ..._validate import InputError
from .._words import check_size, listed, text
from .cells import HEAD, MAX_CELLS, MAX_WORKBOOK_BYTES, NO_RESULT, Cells, Notes, first_rows
from .files import wrong_kind

Merge = tuple[int, int, int, int]  # first column, first row, last column, last row, from 0
Sheet = tuple[str, list[list[Any]], list[Merge], frozenset[int] | None, Notes]

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</)')
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_UNCALCULATED = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_XLSB_EXTENT = re.compile(rb"\x94\x01\x10(.{16})", re.DOTALL)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _XLS))


def read_workbook(data: bytes, name: str, sheet: str | int | None) -> Cells:
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl's, about styles and extensions
            title, rows, merges, percents, notes = _sheet(data, name, sheet)
    except (InputError, ImportError, MemoryError):
        raise
    except Exception:  # each of the two libraries has a dozen ways to say so
        kind = "an old .xls workbook that is damaged" if data[:4] == _XLS else "a damaged workbook"
        raise InputError(f"{name} is {kind}, or one with a password") from None
    frame, merged = _unmerged(pd.DataFrame(rows, range(1, len(rows) + 1), dtype=object), merges)

    def below(top: int, names: list[str], *_: Any) -> tuple[pd.DataFrame, Notes]:
        return frame.iloc[top + 1 :].set_axis(names, axis=1).infer_objects(), ()

    head = first_rows(frame)
    return Cells(name, head, below, notes, sheet=title, percents=percents, merged=merged)


def _sheet(data: bytes, name: str, sheet: str | int | None) -> Sheet:
    ods: list[list[Merge]] = []
    if data.startswith(_ZIP):
        archive = zipfile.ZipFile(io.BytesIO(data))
        unpacked, parts = sum(x.file_size for x in archive.infolist()), archive.namelist()
        check_size(f"{name}, once unpacked,", unpacked, MAX_WORKBOOK_BYTES)
        if "xl/workbook.xml" in parts:
            return _xlsx(data, archive, name, sheet)
        if not {"xl/workbook.bin", "content.xml"} & {*parts}:
            raise wrong_kind(name, "a zip archive but not an xlsx, xlsb or ods workbook")
        if "content.xml" in parts:
            ods = _ods_merges(archive.read("content.xml"), name)
        for part in parts:  # calamine lays out every cell of a sheet's extent, filled or not
            if extent := "sheets/" in part and _XLSB_EXTENT.search(archive.open(part).read(999)):
                _, height, _, width = struct.unpack("<4I", extent[1])
                check_size(name, (height + 1) * (width + 1), MAX_CELLS, "cells")

    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    get = book.get_sheet_by_name
    title, notes = _choose(book.sheet_names, lambda x: get(x).to_python(nrows=HEAD), name, sheet)
    page = get(title)
    check_size(name, (page.total_height + 1) * (page.total_width + 1), MAX_CELLS, "cells")
    rows = [[None if x == "" else x for x in row] for row in page.to_python(skip_empty_area=False)]
    merges = [(a[1], a[0], b[1], b[0]) for a, b in page.merged_cell_ranges or []]
    return title, rows, ods[book.sheet_names.index(title)] if ods else merges, None, notes


def _ods_merges(xml: bytes, name: str) -> list[list[Merge]]:
    """Return each sheet's merged cells, which calamine does not, and refuse too large an extent."""
    sheets: list[list[Merge]] = []
    row = end = column = width = 0
    for tag in re.finditer(rb"<table:(?:covered-)?table(-row|-cell|)(?=[ />])([^>]*)>", xml):
        counts = {k: int(n) for k, n in re.findall(rb'number-(\w+-\w)\w+="(\d+)"', tag[2])}
        if not tag[1]:
            sheets.append([])
            end = width = 0
        elif tag[1] == b"-row":
            row, end, column = end, end + counts.get(b"rows-r", 1), 0
        else:
            across, down = counts.get(b"columns-s", 1), counts.get(b"rows-s", 1)
            if across * down > 1:
                sheets[-1].append((column, row, column + across - 1, row + down - 1))
            column += counts.get(b"columns-r", 1)
            if b"value-type" in tag[2]:
                check_size(name, end * (width := max(width, column)), MAX_CELLS, "cells")
    return sheets


def _xlsx(data: bytes, archive: zipfile.ZipFile, name: str, sheet: str | int | None) -> Sheet:
    from openpyxl import load_workbook, utils  # slow to import, and most files are text

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    parts = {page.title: page._worksheet_path for page in book.worksheets}
    for page in book.worksheets:
        page.reset_dimensions()
    title, notes = _choose(list(parts), lambda x: islice(book[x].values, HEAD), name, sheet)
    # The stored extent may be wrong, and openpyxl would walk to a stray cell row by row.
    xml, height, letters = archive.read(parts[title]), 0, set()
    for cell in _FILLED.finditer(xml):
        height = int(cell[2])
        letters.add(cell[1])
    width = max((utils.column_index_from_string(x.decode()) for x in letters), default=0)
    check_size(name, height * width, MAX_CELLS, "cells")

    rows, percents = [], set()
    for cells in book[title].iter_rows(max_row=height or None, max_col=width or None):
        rows.append([cell.value for cell in cells])
        width = max(width, len(cells))
        check_size(name, len(rows) * width, MAX_CELLS, "cells")  # if cells have no addresses
        for column, cell in enumerate(cells if len(rows) <= 2 * HEAD else ()):
            # A quoted or escaped % is only a letter, and scales nothing.
            is_number = isinstance(cell.value, int | float)
            if is_number and "%" in re.sub(r'"[^"]*"|[\\_*].', "", cell.number_format):
                percents.add(column)
    for address in map(bytes.decode, _UNCALCULATED.findall(xml)):
        row, column = utils.coordinate_to_tuple(address)
        rows[row - 1][column - 1] = f"the formula in {address} {NO_RESULT}"
    ranges = (utils.range_boundaries(found.decode()) for found in _MERGED.findall(xml))
    merges = [(a - 1, b - 1, c - 1, d - 1) for a, b, c, d in ranges]
    return title, rows, merges, frozenset(percents), notes


def _choose(
    titles: list[str], head: Callable[[str], Any], name: str, sheet: Any
) -> tuple[str, Notes]:
    """Return the sheet asked for, or else the only one that holds more than a column of words."""
    if sheet is not None:
        same = [title for title in titles if text(title).lower() == text(sheet).lower()]
        if not same and sheet not in range(-len(titles), len(titles)):
            raise InputError(f"{name} has no sheet {sheet!r}, only {listed(titles, 20)}")
        return same[0] if same else titles[int(sheet)], ()
    heads = {title: [[*filter(None, map(text, row))] for row in head(title)] for title in titles}
    if not (used := [title for title in titles if any(heads[title])]):
        raise InputError(f"{name} is empty in its first {HEAD} rows")
    tables = [
        x for x in used if any(r[1:] or not re.search("[A-Za-z]", r[0]) for r in heads[x] if r)
    ]
    best = max(tables or used, key=lambda title: sum(map(len, heads[title])))
    sheets = f"{name} has the sheets {listed(used, 20)}"
    if len(used) > 1 and len(tables) != 1:
        raise InputError(f"{sheets}; choose one, as in sheet={best!r}")
    note = f"{sheets}, and the only table among them was read; pass sheet={best!r} to confirm it"
    return best, (note,) * (len(used) > 1)


def _unmerged(frame: pd.DataFrame, merges: list[Merge]) -> tuple[pd.DataFrame, frozenset[int]]:
    """Give a cell merged downwards to each of its rows, and make one header of two tiers."""
    cells, numbers = frame.to_numpy(object, copy=True), set()
    merges = [m for m in merges if m[1] < cells.shape[0] and m[0] < cells.shape[1]]
    tiers = {top for _, top, _, bottom in merges if bottom == top + 1 < min(HEAD, len(cells))}
    tiers &= {top for left, top, right, bottom in merges if left < right and top == bottom}
    tiers = {top for top in tiers if not any(isinstance(x, int | float) for x in cells[top])}
    lower = [text(cell) for cell in cells[min(tiers) + 1]] if tiers else []
    for left, top, right, bottom in merges:
        cell = cells[top, left]
        cells[top : bottom + 1, left] = cell
        if bottom > top and isinstance(cell, int | float):
            numbers.add(left)
        if top == bottom == min(tiers, default=None):  # "Medical" under both "Paid" and "Reserve"
            for at, word in enumerate(lower[left : right + 1], left):
                if word and lower.count(word) > 1 and not re.search(r"\d", word):
                    cells[top + 1, at] = f"{text(cell)} {word}"
    for top in sorted(tiers)[:1]:
        cells[top + 1] = [b if text(b) else a for a, b in zip(*cells[top : top + 2], strict=True)]
        cells[top] = None
    return pd.DataFrame(cells, frame.index, dtype=object), frozenset(numbers)
