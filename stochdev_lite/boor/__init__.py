"""Boor (2017): develop each claim by a distribution of factors, and price the excess loss."""

from ._fit import DevelopmentFit, fit_development

__all__ = ["DevelopmentFit", "fit_development"]
