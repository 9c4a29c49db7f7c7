"""Four Casualty Actuarial Society papers, as functions that you can run on your own data."""

from importlib import import_module as _import_module
from typing import Any as _Any

from ._compendium import data_path
from ._validate import InputError
from .severity import Discrete, developed_excess

__version__ = "0.2.0"

_PAPERS = ("boor", "homer_li", "kreps", "ncci")
_READERS = ("read_claims", "read_elt", "read_oep", "read_triangle", "read_yelt")

__all__ = ["Discrete", "InputError", "data_path", "developed_excess", *_READERS]


def __getattr__(name: str) -> _Any:
    # Loaded on first use: scipy.stats alone would double the time of the import.
    if name in _PAPERS:
        return _import_module(f".{name}", __name__)
    if name in _READERS:
        return getattr(_import_module(".readers", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_PAPERS, *_READERS})
