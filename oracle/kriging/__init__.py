"""Kriging and its dual: Note N-695 and Note 106."""

from oracle.kriging._closed_forms import (
    ContinuousDriftEstimator,
    ExponentialInverse,
    WindRoseFilter,
    continuous_drift_estimator,
    continuous_exponential_inverse,
    exponential_inverse,
    wind_rose_filter,
)
from oracle.kriging._cokriging import Cokriging, cokrige
from oracle.kriging._diagnostics import KrigingDiagnostics, kriging_diagnostics
from oracle.kriging._dual import DriftEstimator, DualKriging, drift_estimator, dual_krige
from oracle.kriging._joint import kriging_covariance
from oracle.kriging._krige import Kriging, krige, krige_many
from oracle.kriging._likelihood import log_likelihood
from oracle.kriging._neighbours import Neighbours, neighbours
from oracle.kriging._operators import (
    CovarianceBlocks,
    IntrinsicKriging,
    KrigingOperators,
    covariance_blocks,
    intrinsic_kriging,
    kriging_operators,
    representation_covariance,
)
from oracle.kriging._residuals import continuous_residual_variogram, residual_variogram
from oracle.kriging._validation import CrossValidation, cross_validate

__all__ = [
    "Cokriging",
    "ContinuousDriftEstimator",
    "CovarianceBlocks",
    "CrossValidation",
    "DriftEstimator",
    "DualKriging",
    "ExponentialInverse",
    "IntrinsicKriging",
    "Kriging",
    "KrigingDiagnostics",
    "KrigingOperators",
    "Neighbours",
    "WindRoseFilter",
    "cokrige",
    "continuous_drift_estimator",
    "continuous_exponential_inverse",
    "continuous_residual_variogram",
    "covariance_blocks",
    "cross_validate",
    "drift_estimator",
    "dual_krige",
    "exponential_inverse",
    "intrinsic_kriging",
    "krige",
    "krige_many",
    "kriging_covariance",
    "kriging_diagnostics",
    "kriging_operators",
    "log_likelihood",
    "neighbours",
    "representation_covariance",
    "residual_variogram",
    "wind_rose_filter",
]
