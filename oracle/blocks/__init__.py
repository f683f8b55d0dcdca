"""Means of a variogram over supports, and the montée."""

from oracle.blocks._expansions import PowerExpansion, auxiliary_f_expansion, montee_expansion
from oracle.blocks._means import (
    auxiliary_chi,
    auxiliary_f,
    auxiliary_h,
    dispersion_covariance,
    dispersion_variance,
    estimation_covariance,
    estimation_variance,
    mean_variogram,
)
from oracle.blocks._montee import montee, montee_mean, oblique_montee, parallelogram_montee

__all__ = [
    "PowerExpansion",
    "auxiliary_chi",
    "auxiliary_f",
    "auxiliary_f_expansion",
    "auxiliary_h",
    "dispersion_covariance",
    "dispersion_variance",
    "estimation_covariance",
    "estimation_variance",
    "mean_variogram",
    "montee",
    "montee_expansion",
    "montee_mean",
    "oblique_montee",
    "parallelogram_montee",
]
