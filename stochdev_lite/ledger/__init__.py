"""The papers' printed numbers, and the checks that give each of them a verdict."""

from ._check import CheckError, check, check_claim, show_inputs
from ._rounding import carried_rounding
from ._tables import half_units, inputs, printed

__all__ = [
    "CheckError",
    "carried_rounding",
    "check",
    "check_claim",
    "half_units",
    "inputs",
    "printed",
    "show_inputs",
]
