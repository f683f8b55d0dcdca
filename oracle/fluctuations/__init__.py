"""The fluctuations of variograms and variances, for Gaussian increments: 1963 note, chapter 8."""

from oracle.fluctuations._experimental import ExperimentalVariogram, experimental_variogram
from oracle.fluctuations._increments import (
    experimental_variogram_fluctuation,
    increment_covariance,
    second_variogram,
)
from oracle.fluctuations._local_variance import (
    local_variance_bias,
    local_variance_dispersion,
    local_variance_fluctuation,
)
from oracle.fluctuations._local_variogram import (
    VariogramEstimationVariance,
    local_variogram_fluctuation,
    variogram_estimation_variance,
)

__all__ = [
    "ExperimentalVariogram",
    "VariogramEstimationVariance",
    "experimental_variogram",
    "experimental_variogram_fluctuation",
    "increment_covariance",
    "local_variance_bias",
    "local_variance_dispersion",
    "local_variance_fluctuation",
    "local_variogram_fluctuation",
    "second_variogram",
    "variogram_estimation_variance",
]
