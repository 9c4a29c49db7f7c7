"""Kreps (1997): what a small sample does to a normal or lognormal forecast, and to a reserve."""

from ._deviates import simulate_z_eff, z_app, z_eff
from ._mack import Mack, mack
from ._posterior import Posterior, posterior
from ._predictive import Predictive, predictive
from ._reserve import reserve
from ._result import Reserve

__all__ = [
    "Mack",
    "Posterior",
    "Predictive",
    "Reserve",
    "mack",
    "posterior",
    "predictive",
    "reserve",
    "simulate_z_eff",
    "z_app",
    "z_eff",
]
