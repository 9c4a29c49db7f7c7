"""Warnings, and the lists that they and the errors quote."""

import inspect
import warnings
from collections.abc import Sequence
from typing import Any


def report(message: str) -> None:
    """Warn of something that was handled, pointing at the line that called the reader."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def listed(items: Sequence[Any] | Any, most: int = 6) -> str:
    """Return "'a', 'b' and 'c'", or the first few and a count of the rest."""
    words = [repr(item) if isinstance(item, str) else str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
