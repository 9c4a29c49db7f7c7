"""Homer and Li (2017): working with the results of catastrophe models."""

from ._yelt import YELT

__all__ = ["YELT"]
