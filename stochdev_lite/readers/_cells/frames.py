"""Tables that are typed already: frames of pandas, polars, Arrow or chainladder, and Parquet."""

import io
import re
from typing import Any

import numpy as np
import pandas as pd

from ..._validate import InputError
from .._words import check_size, text
from .cells import MAX_FILE_BYTES, Cells, Notes, first_rows


def as_frame(source: Any) -> pd.DataFrame | None:
    """Return another library's table as a DataFrame, with no import of that library."""
    libraries = {kind.__module__.partition(".")[0] for kind in type(source).__mro__}
    if isinstance(source, pd.DataFrame | pd.Series):
        return pd.DataFrame(source)
    if "chainladder" in libraries and hasattr(source, "valuation_date"):
        frame = source.to_frame(keepdims=True, origin_as_datetime=True).reset_index()
        return frame.drop(columns="Total", errors="ignore")  # its name for having no index
    if "polars" in libraries and hasattr(source, "lazy"):
        return pd.DataFrame({x.name: x.to_numpy() for x in source.lazy().collect().get_columns()})
    return source.to_pandas() if "pyarrow" in libraries and hasattr(source, "schema") else None


def read_parquet(data: bytes, name: str) -> pd.DataFrame:
    try:
        from pyarrow import ArrowException, parquet
    except ImportError:
        raise InputError(f"{name} is a Parquet file: install pyarrow, or save it as CSV") from None
    try:
        file = parquet.ParquetFile(io.BytesIO(data))
        size = 8 * file.metadata.num_rows * file.metadata.num_columns
        check_size(f"{name}, once unpacked,", size, MAX_FILE_BYTES)
        return file.read().to_pandas()
    except (ArrowException, OSError):
        raise InputError(f"{name} is a damaged Parquet file") from None


def frame_cells(frame: pd.DataFrame, name: str) -> Cells:
    """Return a frame's cells, with its rows numbered by position, from 0."""
    if frame.columns.empty:
        raise InputError(f"{name} is empty")
    is_named = any(level is not None and level not in frame.columns for level in frame.index.names)
    if is_named or (frame.index.dtype.kind in "OU" and frame.index.names == [None]):
        frame = frame.reset_index(allow_duplicates=True)
    labels = (label if isinstance(label, tuple) else (label,) for label in frame.columns)
    header = [re.sub(r"^Unnamed: \d+$", "", " ".join(map(text, x)).strip()) for x in labels]

    def below(top: int, names: list[str], *_: Any) -> tuple[pd.DataFrame, Notes]:
        cells = frame.iloc[top:].set_axis(names, axis=1).set_axis(np.arange(top, len(frame)))
        for column in [n for n, x in cells.dtypes.items() if x == np.dtype(object)]:
            if cells[column].dropna().head(1).map(pd.api.types.is_list_like).any():
                cells[column] = cells[column].map(str, na_action="ignore")  # lists have no hash
        # Arrow's own text is the one kind of text whose dtype is not that of objects.
        return cells.astype({n: object for n, x in cells.dtypes.items() if x.kind == "U"}), ()

    return Cells(name, [header, *first_rows(frame)], below, has_header=True)
