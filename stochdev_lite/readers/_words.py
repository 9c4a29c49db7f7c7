"""A cell as text, and the wording of messages."""

import datetime
import unicodedata
import warnings
from collections.abc import Iterable
from typing import Any

import pandas as pd

from .._validate import InputError

_DASHES = str.maketrans("−–—‐‑’", "-----'", "\u200b\ufeff\u200e\u200f")


def text(cell: Any) -> str:
    """Return a cell as trimmed text, which is empty for a blank."""
    if isinstance(cell, str):
        if not cell.isascii():
            cell = unicodedata.normalize("NFKC", cell).translate(_DASHES)
        return " ".join(cell.split())
    if pd.isna(cell) is True:
        return ""
    if isinstance(cell, datetime.date):
        return f"{cell:%Y-%m-%d}"
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def listed(items: Any, most: int = 6) -> str:
    """Return "'a', 'b' and 'c'", or the first few and a count of the rest."""
    words = [repr(item) if isinstance(item, str) else str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def check_size(what: str, size: int, limit: int, unit: str = "bytes") -> None:
    if size > limit:
        raise InputError(f"{what} is over the limit of {limit:,} {unit}")


def warn(notes: Iterable[str]) -> None:
    """Give a reader's notes as warnings that point at the line which called it."""
    for note in notes:
        warnings.warn(note, stacklevel=3)
