"""One sheet of an xlsx workbook."""

import io
import re
import warnings
import zipfile
import zlib
from typing import Any

import pandas as pd

from .._validate import InputError
from ._bytes import MAX_CELLS, MAX_WORKBOOK_BYTES, check_size, wrong_kind
from ._cells import listed, text
from ._headers import HEAD

_NO_RESULT = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")


def read_workbook(data: bytes, name: str, sheet: str | None) -> tuple[pd.DataFrame, set[int]]:
    """Return the sheet's values, and the columns that are formatted as percentages."""
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl's, about styles and extensions
            return _read_sheet(data, name, sheet)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, OSError, LookupError, SyntaxError, ValueError):
        raise InputError(f"{name} is a damaged workbook") from None


def _read_sheet(data: bytes, name: str, sheet: str | None) -> tuple[pd.DataFrame, set[int]]:
    from openpyxl import load_workbook  # slow to import, and most files are text

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise wrong_kind(name, "a zip archive but not an xlsx workbook")
        unpacked = sum(member.file_size for member in archive.infolist())
        check_size(f"{name}, once unpacked,", unpacked, MAX_WORKBOOK_BYTES)
        parts = [part for part in archive.namelist() if part.startswith("xl/worksheets/")]
        uncalculated = any(_NO_RESULT.search(archive.read(part)) for part in parts)

    page = _choose(load_workbook(io.BytesIO(data), read_only=True, data_only=True), name, sheet)
    rows, percents, width = [], set(), 0
    for cells in page.iter_rows():
        row = [cell.value for cell in cells]
        while row and row[-1] is None:
            row.pop()
        rows.append(row)
        width = max(width, len(cells))
        check_size(name, len(rows) * width, MAX_CELLS, "cells")
        if len(rows) <= 2 * HEAD:
            percents |= {
                column
                for column, cell in enumerate(cells)
                if isinstance(cell.value, int | float) and "%" in cell.number_format
            }
    if uncalculated:
        formulas = load_workbook(io.BytesIO(data), read_only=True)[page.title]
        formulas.reset_dimensions()
        for results, cells in zip(page.iter_rows(), formulas.iter_rows(), strict=True):
            for result, cell in zip(results, cells, strict=True):
                if cell.data_type == "f" and result.data_type == "n" and result.value is None:
                    raise InputError(
                        f"{name}, row {cell.row}: the formula in {cell.coordinate} has no stored "
                        "result; open the workbook in a spreadsheet program and save it"
                    )
    return pd.DataFrame(rows, range(1, len(rows) + 1), dtype=object), percents


def _choose(book: Any, name: str, sheet: str | None) -> Any:
    pages = {page.title: page for page in book.worksheets}
    for page in pages.values():
        page.reset_dimensions()  # some programs store a wrong size, which would cut rows off
    if sheet is not None:
        same = [title for title in pages if text(title).lower() == text(sheet).lower()]
        if not same:
            raise InputError(f"{name} has no sheet {sheet!r}, only {listed(list(pages), 20)}")
        return pages[same[0]]
    used = [
        title
        for title, page in pages.items()
        if any(cell is not None for row in page.iter_rows(values_only=True) for cell in row)
    ]
    if not used:
        raise InputError(f"{name} is empty")
    if len(used) > 1:
        raise InputError(
            f"{name} has the sheets {listed(used, 20)}; choose one, as in sheet={used[0]!r}"
        )
    return pages[used[0]]
