"""A cell of a sheet, and how a printed number or a label is shown in one."""

import math
import re
from dataclasses import dataclass

from .._validate import InputError
from ..ledger._interface import Number, parse

Place = tuple[int, int]  # row and column, from 0
Value = float | str | None


class Skip(Exception):
    """The compendium's tables are not those that a sheet was laid out for."""


@dataclass(frozen=True)
class Cell:
    """A constant or a formula. The two are kept apart, so that no text can become a formula."""

    style: str
    value: Value = None
    shown: str = "General"
    formula: str = ""


def constant(number: Number, style: str) -> Cell:
    if math.isinf(number.value):
        return Cell(style, "∞")
    shown = number_format(number)
    if style == "input" and "." in shown:  # show the further digits that a student may type
        shown = re.sub(r"(\.0+)", r"\1###", shown)
    return Cell(style, number.value, shown)


def number_format(number: Number, more: int = 0) -> str:
    """Return the format that shows a value as `number` is printed, with `more` places."""
    scale = 100 if number.unit == "%" else 1
    places = max(0, -round(math.log10(2 * number.half_unit * scale))) if number.half_unit else 0
    whole = "#,##0" if "," in number.text or number.unit not in ("", "%") else "0"
    digits = f"{whole}.{'0' * (places + more)}".removesuffix(".")
    return f"{'$' if '$' in number.text else ''}{digits}{'%' if number.unit == '%' else ''}"


def label(text: str, style: str) -> Cell:
    """Store a label such as 99.9% or j = 2 as its number, so that formulas can use it."""
    if index := re.fullmatch(r"([jk]) = (-?\d+)", text):
        return Cell(style, float(index[2]), f'"{index[1]} = "0;"{index[1]} = -"0')
    try:
        return constant(parse(text), style)
    except InputError:
        return Cell(style, text)


def address(place: Place, fix_column: bool = False, fix_row: bool = False) -> str:
    row, column = place
    letters = (chr(64 + column // 26) if column >= 26 else "") + chr(65 + column % 26)
    return f"{'$' if fix_column else ''}{letters}{'$' if fix_row else ''}{row + 1}"


def area(first: Place, last: Place) -> str:
    return ":".join(dict.fromkeys(address(place, True, True) for place in (first, last)))
