"""Homer and Li (2017): working with the results of catastrophe models."""

from ._blending import blend_pmls, blend_probabilities, blend_years
from ._combining import allocate, combine_elts, join_yelts
from ._conversion import implied_rate, oep_from_severity, severity_from_oep, simulate_years
from ._counts import EmpiricalCount, NegativeBinomial, Poisson
from ._curve import Curve
from ._elt import ELT
from ._yelt import YELT

__all__ = [
    "ELT",
    "YELT",
    "Curve",
    "EmpiricalCount",
    "NegativeBinomial",
    "Poisson",
    "allocate",
    "blend_pmls",
    "blend_probabilities",
    "blend_years",
    "combine_elts",
    "implied_rate",
    "join_yelts",
    "oep_from_severity",
    "severity_from_oep",
    "simulate_years",
]
