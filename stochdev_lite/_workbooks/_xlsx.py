"""A workbook as an .xlsx file: its look, its formulas and their stored values."""

import io
import re
import textwrap
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from typing import Any

import xlsxwriter

from ._cells import Cell, Value
from ._sheet import Sheet
from ._workbook import Values, Workbook

_RIGHT = {"align": "right"}
_HEADER = {"bold": True, "text_wrap": True, "bottom": 1, "bg_color": "#DDE6F0", **_RIGHT}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "font_color": "#1F3F66"},
    "heading": {"bold": True, "font_size": 12, "font_color": "#1F3F66"},
    "note": {"font_color": "#555555"},
    "erratum note": {"font_color": "#A23B00"},
    "text": {},
    "link": {"font_color": "#0B5CAD", "underline": 1},
    "name": {"font_color": "#666666", "italic": True, "indent": 1},
    "label": {"align": "left"},
    "corner": _HEADER | {"align": "left"},
    "header": _HEADER,
    "printed header": _HEADER | {"bg_color": "#E0E0E0"},
    "gap header": _HEADER | {"bg_color": "#F3F3F3"},
    "input": {
        "font_color": "#0000FF",
        "bg_color": "#FFF9DB",
        "border": 1,
        "border_color": "#D9CF9A",
        **_RIGHT,
    },
    "formula": _RIGHT,
    "check": _RIGHT,
    "printed": {"bg_color": "#EEEEEE", **_RIGHT},
    "gap": {"font_color": "#666666", **_RIGHT},
    "erratum": {"bg_color": "#FAD7BE", "font_color": "#7A2C00", "bold": True, **_RIGHT},
}
_NARROWEST = 14
# A file prefixes the functions that came after Excel 2007. XlsxWriter can, but slowly.
_NEWER = re.compile(r"\b(?:[A-Z]+\.[A-Z.]+|MAXIFS|MINIFS)\(")


def to_bytes(book: Workbook, values: Values) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as out:

        @cache
        def look(style: str, shown: str) -> Any:
            return out.add_format(_STYLES[style] | {"num_format": shown})

        for sheet in book.sheets:
            page = out.add_worksheet(sheet.title)
            _write(page, sheet, values[sheet.title], look)
            _size(page, sheet)
        for name, cells in book.names().items():
            out.define_name(name, f"={cells}")
    return file.getvalue()


def _write(page: Any, sheet: Sheet, values: dict[Any, Value], look: Callable[..., Any]) -> None:
    in_arrays = sheet.in_arrays()
    for place, cell in sorted(sheet.cells.items()):
        value = values[place] if cell.formula else cell.value
        style = look(cell.style, _shown(cell, value))
        formula = _NEWER.sub(r"_xlfn.\g<0>", cell.formula)
        if place in sheet.arrays:
            page.write_array_formula(*place, *sheet.arrays[place], formula, style, value)
        elif cell.formula and place not in in_arrays:
            page.write_formula(*place, formula, style, value)
        elif cell.style == "link":
            page.write_url(*place, f"internal:'{value}'!A1", style, value)
        elif isinstance(value, str):
            page.write_string(*place, value, style)
        else:  # an input, or the stored value of an array formula's other cells
            page.write(*place, value, style)
        if cell.style == "check":
            failed = {"type": "cell", "criteria": "!=", "value": '"yes"'}
            page.conditional_format(*place, *place, failed | {"format": look("erratum", "General")})


def _shown(cell: Cell, value: Value) -> str:
    """Give two places to a small fraction that the paper prints as a whole number."""
    is_fraction = isinstance(value, float) and abs(value) < 1000 and round(value, 2) % 1
    return "0.00" if cell.shown == "0" and is_fraction else cell.shown


def _size(page: Any, sheet: Sheet) -> None:
    widths = dict.fromkeys((column for _, column in sheet.cells), _NARROWEST)
    headers: dict[int, list[tuple[int, str]]] = defaultdict(list)
    for (row, column), cell in sheet.cells.items():
        if isinstance(cell.value, str) and cell.style in ("label", "corner", "name"):
            widths[column] = max(widths[column], len(cell.value) + 2)
        elif isinstance(cell.value, str) and cell.style.endswith("header"):
            headers[row].append((column, cell.value))
    for column in range(max(widths) + 1):
        page.set_column(column, column, widths.get(column, 3))
    for row, texts in headers.items():
        lines = max(
            sum(len(textwrap.wrap(part, widths[column] - 1)) for part in text.split("\n"))
            for column, text in texts
        )
        page.set_row(row, 15 * lines + 2)
    page.set_row(0, 24)
    page.freeze_panes(*sheet.frozen)
    page.hide_gridlines(2)
    page.set_landscape()
    page.fit_to_pages(1, 0)
