"""A rounded table, whose stored output is the same on every processor."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import pandas as pd

from .._result import html_table, steady


@dataclass(frozen=True, repr=False)
class _Shown:
    cells: pd.DataFrame
    index: bool

    def __repr__(self) -> str:
        return self.cells.to_string(index=self.index)

    def _repr_html_(self) -> str:
        grid = html_table(self.cells, self.index)
        return f'<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">{grid}</div>'


def table(data: Any, formats: str | Mapping[Any, str] = ",.0f", *, index: bool = True) -> _Shown:
    """Return a DataFrame, a Series or a dict of numbers as a table to show, with every row.

    Parameters
    ----------
    formats
        A format such as ``".1%"`` for all numbers, or one for each column (for each row of a
        Series or a dict). Those left out get ``",.6g"``. Text stays text, and NaN is blank.
    index
        Whether to show the row labels.

    Examples
    --------
    >>> table({"mean": 1234.5678, "share": 0.25}, {"mean": ",.0f", "share": ".0%"})
           Value
    mean   1,235
    share    25%
    """

    def spell(value: Any, key: Any) -> str:
        if pd.isna(value):
            return ""
        if isinstance(value, bool) or not isinstance(value, Real):
            return str(value)
        spec = formats if isinstance(formats, str) else formats.get(key, ",.6g")
        # Last-bit noise would tip a tie such as 0.125.
        text = format(steady(value) if isinstance(value, float) and value else value, spec)
        is_zero = not set(text) & set("123456789i")
        return (text.replace("-", "") if is_zero else text).replace("inf", "∞")

    if isinstance(data, pd.DataFrame):
        lines = [
            [spell(value, key) for key, value in zip(data.columns, line, strict=True)]
            for line in data.itertuples(index=False)
        ]
        return _Shown(pd.DataFrame(lines, data.index, data.columns), index)
    series = pd.Series(data, dtype=object)
    cells = [spell(value, key) for key, value in series.items()]
    return _Shown(pd.DataFrame({series.name or "Value": cells}, series.index), index)
