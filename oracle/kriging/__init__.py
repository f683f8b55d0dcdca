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
from oracle.kriging._krige import (
    DriftEstimator,
    DualKriging,
    Kriging,
    drift_estimator,
    dual_krige,
    krige,
    krige_many,
)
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

__all__ = [
    "ContinuousDriftEstimator",
    "CovarianceBlocks",
    "DriftEstimator",
    "DualKriging",
    "ExponentialInverse",
    "IntrinsicKriging",
    "Kriging",
    "KrigingOperators",
    "WindRoseFilter",
    "continuous_drift_estimator",
    "continuous_exponential_inverse",
    "continuous_residual_variogram",
    "covariance_blocks",
    "drift_estimator",
    "dual_krige",
    "exponential_inverse",
    "intrinsic_kriging",
    "krige",
    "krige_many",
    "kriging_operators",
    "representation_covariance",
    "residual_variogram",
    "wind_rose_filter",
]
