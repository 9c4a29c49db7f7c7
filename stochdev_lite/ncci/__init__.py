"""Corro and Engl (2005): from a list of claims to NCCI's table of excess ratios."""

from ._dispersion import (
    Dispersed,
    alpha_for_cv,
    disperse,
    dispersion,
    inverse_transformed_gamma,
    open_factor,
)
from ._reopening import reopen
from ._spliced import Spliced
from ._tail import fit_tail
from ._transform import match_moments, power_transform

__all__ = [
    "Dispersed",
    "Spliced",
    "alpha_for_cv",
    "disperse",
    "dispersion",
    "fit_tail",
    "inverse_transformed_gamma",
    "match_moments",
    "open_factor",
    "power_transform",
    "reopen",
]
