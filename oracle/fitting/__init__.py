"""Weighted least squares fits of a model to an experimental variogram."""

from oracle.fitting._fit import VariogramFit, fit_variogram, variogram_misfit

__all__ = ["VariogramFit", "fit_variogram", "variogram_misfit"]
