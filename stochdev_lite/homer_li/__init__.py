"""Homer and Li (2017): working with the results of catastrophe models."""

from ._curve import Curve
from ._elt import ELT
from ._yelt import YELT

__all__ = ["ELT", "YELT", "Curve"]
