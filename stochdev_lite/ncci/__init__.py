"""Corro and Engl (2006): from a list of claims to NCCI's table of excess ratios."""

from ._dispersion import (
    Dispersed,
    alpha_for_cv,
    disperse,
    dispersion,
    inverse_transformed_gamma,
    open_factor,
)
from ._mixture import Mixture, add_large_losses
from ._occurrences import per_occurrence
from ._pooling import adjust, pool
from ._procedure import excess_ratios
from ._reopening import reopen
from ._result import ExcessRatios
from ._spliced import Spliced
from ._tail import fit_tail
from ._transform import match_moments, power_transform

__all__ = [
    "Dispersed",
    "ExcessRatios",
    "Mixture",
    "Spliced",
    "add_large_losses",
    "adjust",
    "alpha_for_cv",
    "disperse",
    "dispersion",
    "excess_ratios",
    "fit_tail",
    "inverse_transformed_gamma",
    "match_moments",
    "open_factor",
    "per_occurrence",
    "pool",
    "power_transform",
    "reopen",
]
