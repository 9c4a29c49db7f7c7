"""Reading a loss triangle."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._validate import Floats, InputError
from ._bytes import check_size
from ._cells import report, text
from ._dates import period, periods
from ._diagonal import Grid, calendar, known_part, report_gaps
from ._headers import AGE, MONEY, ORIGIN, VALUATION, Merit, Row, matching, roles_named
from ._labels import ages, is_development, month, origins
from ._layouts import development_labels, not_origins, origin_column, stack
from ._open import Source, open_table
from ._rows import data_rows, require_unique, select
from ._table import Mask, Table

_COLUMNS = {
    "origin": ORIGIN,
    "age": AGE,
    "valuation": rf"{VALUATION}|calendar(year|period|quarter|month)|cy|paymentyear|date",
    "amount": MONEY,
}
_MAX_TRIANGLE_CELLS = 5_000_000
_NOT_YET = re.compile(r"x+|n/?a|#n/a|nan|null|none|", re.IGNORECASE)


def read_triangle(
    path: Source,
    *,
    incremental: bool = False,
    where: Mapping[str, Any] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    encoding: str | None = None,
    **columns: str | None,
) -> pd.DataFrame:
    """Read a triangle that is wide or long, by age or by valuation date.

    Parameters
    ----------
    path
        A CSV, TSV or xlsx file, or a DataFrame. A wide triangle has a row for each origin and
        a column for each age or date. A long one has a row for each amount.
    incremental
        Whether the file holds each period's movement, which is then summed along each row.
    where, sheet, decimal, dayfirst, encoding
        As for `read_claims`.
    **columns
        The header for ``origin`` and, in a long file, for ``amount`` and ``age`` or
        ``valuation``, where it is unusual or there are two.

    Returns
    -------
    pandas.DataFrame
        Cumulative amounts, with the oldest origin first and NaN where not yet known. Ages keep
        the file's numbers, and valuation dates become ages in months. A "Prior" row is set
        aside and reported.

    Examples
    --------
    >>> table = pd.DataFrame({"AY": [2024, 2023], "Dec-23": [None, 90], "Dec-24": [100, 150]})
    >>> read_triangle(table)  # doctest: +NORMALIZE_WHITESPACE
    age        12     24
    origin
    2023     90.0  150.0
    2024    100.0    NaN
    """
    named = roles_named(_COLUMNS | {"year": "year"}, columns)

    def score(row: Row) -> Merit:
        is_long = len(row) > 2 and named(row)[1:2] >= (2,)
        return (1,) if is_long or is_development(row) else ()

    table = open_table(_with_origins(path), score, sheet, decimal, encoding)
    words = " ".join([table.title, *table.names]).lower()
    if "incremental" in words and "cumul" not in words and not incremental:
        report(f"{table.name} says that it is incremental: if so, pass incremental=True")
    if not columns.keys() - {"origin"} and is_development(table.names):
        origin = origin_column(table, columns)
        table = stack(not_origins(select(table, where), origin), origin)
        table, found = _upright(table, origin), {role: role for role in table.names}
    else:
        table, found = _long(table, columns, where)
    if table.cells.empty:
        raise InputError(f"{table.name} has a header but no rows of data")
    return _triangle(table, found, incremental, dayfirst)


def _with_origins(path: Source) -> Source:
    """Name a DataFrame's index, which makes it a column, if the origins must be there."""
    if not isinstance(path, pd.DataFrame) or path.index.names != [None]:
        return path
    names = [text(label) for label in path.columns]
    is_wide = all(development_labels(names)) or (
        is_development(names)
        and not matching(names, ORIGIN)
        and period(text(next(iter(path.index), "")))
    )
    return path.rename_axis(index="origin") if is_wide else path


def _upright(table: Table, heading: str) -> Table:
    """Turn a triangle that has its origins across the top and its ages down the side."""
    down, across = (table.labels(column)[1] for column in ("origin", "age"))
    is_ages = None not in ages(down) and (matching([heading], AGE) or ages(down)[:2] == [12, 24])
    if is_ages and None in ages(across):
        report(f"{table.name} has its ages down the side, and was turned round")
        return replace(table, cells=table.cells.rename(columns={"origin": "age", "age": "origin"}))
    return table


def _long(
    table: Table, columns: dict[str, Any], where: Mapping[str, Any] | None
) -> tuple[Table, dict[str, str]]:
    patterns = _COLUMNS if matching(table.names, ORIGIN) else _COLUMNS | {"origin": "year"}
    if columns.get("valuation") is not None:
        columns = {"age": None} | columns
    elif "age" not in columns:  # the Schedule P database has a DevelopmentYear and a DevelopmentLag
        rivals = matching(table.names, AGE)
        lags = matching(rivals, r".*(lag|age|months)")
        columns = columns | ({"age": lags[0]} if len(lags) == 1 < len(rivals) else {})
    if columns.get("age") or ("age" not in columns and matching(table.names, AGE)):
        columns = {"valuation": None} | columns
    found = table.find(patterns, {"amount": None} | columns)
    if "valuation" not in found:
        hint = "name it with age=, or head a wide triangle with ages or dates (12, 24 Months, 2023)"
        table.needs(found, "read_triangle", "age", hint=hint)
    found = table.find(patterns, columns)
    found["age"] = found.get("age") or found["valuation"]
    table.needs(found, "read_triangle", "origin", "amount")
    return not_origins(data_rows(table, found["amount"], where), found["origin"]), found


def _triangle(
    table: Table, found: dict[str, str], incremental: bool, dayfirst: bool | None
) -> pd.DataFrame:
    codes, labels = table.labels(found["origin"])
    parsed = origins(labels, dayfirst, table.name)
    rule = "must be a year, a quarter, a month or a date"
    table.require(found["origin"], np.array([x is not None for x in parsed])[codes], rule)
    known = [origin for origin in parsed if origin]
    starts, is_dated = np.array([origin.start for origin in known])[codes], known[0].is_dated
    names = {origin.start: origin.label for origin in known}

    amounts = _amounts(table, found["amount"])
    filled = np.abs(amounts) > 0
    if not filled.any():
        raise InputError(f"{table.name} has no amount that is not zero or blank")
    age, by_date = _ages(table, found["age"], starts, filled, dayfirst)
    if by_date and not is_dated:
        raise InputError(
            f"{table.name} is by valuation date, so its origins must be years or dates"
        )
    if by_date:  # such a table has cells from before a year began
        begun = age > 0
        rule = "is dated before its origin, so it must be blank or zero"
        table.require(found["amount"], begun | ~filled, rule)
        table, amounts, age, starts = table.keep(begun), amounts[begun], age[begun], starts[begun]

    (rows, down), (places, across) = (
        pd.factorize(x, sort=True, size_hint=100) for x in (starts, age)
    )
    check_size(
        f"the triangle in {table.name}", len(down) * len(across), _MAX_TRIANGLE_CELLS, "cells"
    )
    index = pd.Index([names[start] for start in down], name="origin")
    header = pd.Index(across if (across % 1).any() else across.astype(np.int64), name="age")
    shape = (len(down), len(across))
    grid = Grid(table.name, np.full(shape, np.nan), np.full(shape, -1), index, header)
    cells = rows * len(across) + places
    grid.amounts.ravel()[cells], grid.rows.ravel()[cells] = amounts, table.cells.index
    if np.count_nonzero(grid.rows >= 0) < len(cells):
        keys = pd.MultiIndex.from_arrays([index[rows], header[places]])
        require_unique(table, keys, "origin {} at age {}", "sum the rows to one for each")
    report_gaps(table.name, "origins", index, down)
    report_gaps(table.name, "ages", header, across)

    time = down[:, None] + across if by_date else calendar(grid, down, is_dated)
    cumulative = known_part(grid, time, incremental)
    is_known = ~np.isnan(cumulative)
    years, columns = (np.asarray(is_known.any(axis=axis)) for axis in (1, 0))
    grid.report(~years[:, None] & (across == across[0]), "no amounts, so set aside")
    return pd.DataFrame(cumulative, index, header, copy=False).loc[years, columns]


def _amounts(table: Table, column: str) -> Floats:
    amounts = table.parse(column)
    is_fine = np.isfinite(amounts)
    if not is_fine.all():
        others = table.cells[column][~is_fine].tolist()
        is_fine[~is_fine] = [bool(_NOT_YET.fullmatch(text(cell))) for cell in others]
    table.require(column, is_fine, "must be a number, or blank where not yet known")
    return amounts


def _ages(
    table: Table, column: str, starts: Any, filled: Mask, dayfirst: bool | None
) -> tuple[Floats, bool]:
    """Return each cell's age, and whether it was worked out from a valuation date."""
    codes, labels = table.labels(column)
    numbers = np.array(ages(labels), dtype=float)
    by_date = bool(np.isnan(numbers).mean() > 0.5)
    if by_date:
        dates = periods(labels, dayfirst, table.name)
        numbers = np.array([month(x.end) + 1 if x else None for x in dates], dtype=float)
    table.require(column, ~np.isnan(numbers)[codes], "must be an age or a valuation date")
    if not by_date:
        return numbers[codes], False
    gaps = np.diff(np.unique(numbers))
    if len(gaps) > 1 and gaps[-1] < gaps[:-1].min():
        rule = "must keep the spacing of the earlier valuation dates"
        table.require(column, (numbers < numbers.max())[codes], rule, "leave that date out")
    age = numbers[codes] - starts
    # 1 January or 1 July stands for the end of the quarter before it.
    is_first = all(x and x.end.day == 1 for x in dates) and (age % 3 == 1).all()
    return age - (is_first and age[filled].min() > 1), True
