"""Stage 1: a file, a buffer or a frame becomes cells. Only this stage knows about formats."""

import os
from typing import IO, Any, TypeAlias

import pandas as pd

from ..._validate import InputError
from .cells import Cells
from .delimited import split_text
from .files import as_utf8, read_bytes
from .frames import as_frame, frame_cells, read_parquet
from .workbook import is_workbook, read_workbook

Source: TypeAlias = str | os.PathLike[str] | IO[Any] | pd.DataFrame


def load(source: Source, sheet: str | int | None, encoding: str | None) -> list[Cells]:
    """Return the ways to cut a source into cells: one, or for text one for each separator."""
    frame, data, name = as_frame(source), b"", "the DataFrame"
    if frame is None:
        data, name, encoding = read_bytes(source, encoding)
    if is_workbook(data):
        return [read_workbook(data, name, sheet)]
    if sheet is not None:
        raise InputError(f"{name} is not a workbook, so it has no sheet {sheet!r}")
    if data.startswith(b"PAR1"):
        frame = read_parquet(data, name)
    if frame is not None:
        return [frame_cells(frame, name)]
    return split_text(*as_utf8(data, name, encoding), name)
