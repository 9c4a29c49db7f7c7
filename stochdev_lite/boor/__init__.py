"""Boor (2017): develop each claim by a distribution of factors, and price the excess loss.

X is an immature claim, R its development factor and Y an ultimate claim. U, Z and W are their
logarithms. Every method looks for the R that makes X × R distributed as Y.
"""

from ._adjustments import (
    add_pure_ibnr,
    power_claims,
    remove_closed,
    rescale_claims,
    rescale_factors,
    stretch_claims,
)
from ._corrections import correct_mean, correct_variance
from ._excess import burning_cost, layer_loss, mahler_excess
from ._families import FamilyFit, fit_family, match_moments, shifted_pareto
from ._fit import DevelopmentFit, fit_development
from ._grid import Grid, discretise, log_grid
from ._link import link_obstacles
from ._matrix import convolution_matrix, solve_fourier, solve_matrix
from ._monte_carlo import monte_carlo_test
from ._pareto import pareto_factor, pareto_product_density, pareto_shape
from ._price import Price

__all__ = [
    "DevelopmentFit",
    "FamilyFit",
    "Grid",
    "Price",
    "add_pure_ibnr",
    "burning_cost",
    "convolution_matrix",
    "correct_mean",
    "correct_variance",
    "discretise",
    "fit_development",
    "fit_family",
    "layer_loss",
    "link_obstacles",
    "log_grid",
    "mahler_excess",
    "match_moments",
    "monte_carlo_test",
    "pareto_factor",
    "pareto_product_density",
    "pareto_shape",
    "power_claims",
    "remove_closed",
    "rescale_claims",
    "rescale_factors",
    "shifted_pareto",
    "solve_fourier",
    "solve_matrix",
    "stretch_claims",
]
