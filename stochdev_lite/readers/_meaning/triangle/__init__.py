"""Reading a loss triangle: its layout, then its ages, then its latest diagonal."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ...._validate import InputError, choice
from ..._cells import Source, load
from ..._table.header import tabulate
from ..._words import warn
from .ages import PERIODS, in_time
from .diagonal import as_grid, running_totals
from .layouts import header_score, one_cell_a_row, with_origins


def read_triangle(
    path: Source,
    *,
    incremental: bool = False,
    cumulative: bool = False,
    period: str | None = None,
    year_start: int | None = None,
    where: Mapping[str, Any] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    encoding: str | None = None,
    **columns: str | list[str] | None,
) -> pd.DataFrame:
    """Read a triangle that is wide or long, by age or by valuation date.

    Parameters
    ----------
    path
        A file or a frame, or a chainladder triangle. A wide triangle has a row for each origin
        and a column for each age or date. A long one has a row for each amount.
    incremental
        Whether the file holds each period's movement, which is then summed along each row.
    cumulative
        True confirms that the amounts are running totals. They are read so by default, but with
        a warning or a refusal if they behave like increments or factors.
    period
        For a list of payments: "year", "half", "quarter" or "month", to add them up by.
    year_start
        The month in which an origin year starts, such as 7, where ages come from dates.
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
    if incremental and cumulative:
        raise InputError("incremental=True and cumulative=True cannot both hold")
    if not cumulative and getattr(path, "is_cumulative", None) is False:  # chainladder's
        incremental = True
    size = None if period is None else PERIODS[choice("period", period, tuple(PERIODS))]
    if size and not incremental:
        raise InputError("period= adds up payments, so it needs incremental=True")
    if year_start not in (None, *range(1, 13)):
        raise InputError(f"year_start must be a month from 1 to 12, got {year_start!r}")
    table = tabulate(load(with_origins(path), sheet, encoding), header_score(columns), decimal)
    table = one_cell_a_row(table, columns, where)
    table, entries = in_time(table, incremental, size, year_start, dayfirst)
    triangle, notes = running_totals(as_grid(table, entries), table, incremental, cumulative)
    warn([*table.notes, *notes])
    return triangle
