"""The second route: each quantity again in mpmath, straight from its definition.

It shares no formula with the certified route, so the two together catch a wrong formula, which
ball arithmetic cannot. Its digits are checked at two precisions but not proven, it is slow, and
its cost grows with the count.

Each function takes the arguments of the quantity of its name, then `digits` and `atol` by keyword.
It returns an `mpmath.mpf` that is good to so many digits, or to `atol`, which a result that may be
0 needs. A record computes each field when it is read.

>>> from oracle import definitions
>>> float(definitions.grid_variance("spherical(10)", mesh=1, counts=8)) == 4003 / 1280000
True
"""

from oracle.definitions._blocks._block_expansions import auxiliary_f_expansion, montee_expansion
from oracle.definitions._blocks._means import (
    auxiliary_chi,
    auxiliary_f,
    auxiliary_h,
    dispersion_covariance,
    dispersion_variance,
    estimation_covariance,
    estimation_variance,
    mean_variogram,
    montee,
    montee_mean,
    oblique_montee,
    parallelogram_montee,
)
from oracle.definitions._fluctuations import (
    experimental_variogram_fluctuation,
    increment_covariance,
    local_variance_bias,
    local_variance_dispersion,
    local_variance_fluctuation,
    local_variogram_fluctuation,
    second_variogram,
    variogram_estimation_variance,
)
from oracle.definitions._grids._expansions import (
    border_effect,
    euler_maclaurin,
    extension_covariance_expansion,
    variance_expansion,
)
from oracle.definitions._grids._lines import floating_variance
from oracle.definitions._grids._on_line import (
    composed_variance,
    extension_approximation,
    extension_covariance,
    grid_variance,
    hexagonal_grid_variance,
    oblique_grid_variance,
    oblique_transitive_variance,
    transitive_variance,
)
from oracle.definitions._kernels import covariance, variogram
from oracle.definitions._kriging._exercises import (
    continuous_drift_estimator,
    continuous_exponential_inverse,
    continuous_residual_variogram,
    exponential_inverse,
    wind_rose_filter,
)
from oracle.definitions._kriging._operators import (
    covariance_blocks,
    intrinsic_kriging,
    kriging_operators,
    representation_covariance,
)
from oracle.definitions._kriging._systems import (
    drift_estimator,
    dual_krige,
    residual_variogram,
)
from oracle.definitions._kriging._workflow import (
    cokrige,
    cross_validate,
    krige,
    krige_many,
    kriging_covariance,
    kriging_diagnostics,
    log_likelihood,
    neighbours,
)
from oracle.definitions._schemes import (
    descente,
    integral_range,
    origin_slope,
    positive_definite,
    randomise,
    spectrum,
    transitive_montee,
)
from oracle.definitions._summation import (
    bernoulli_function,
    bernoulli_number,
    correspondence,
    summation_constant,
)
from oracle.definitions._transitive._coregionalisation import (
    admissible_coregionalisation,
    codispersion,
    cross_dispersion_covariances,
    cross_estimation_covariances,
    dispersion_correlations,
    power_cross_bound,
)
from oracle.definitions._transitive._covariograms import (
    cavalieri_error,
    ellipsoid_cavalieri_error,
    geometric_covariogram,
    independence_departure,
    local_variogram,
    phase_covariograms,
    ratio_variance,
    transitive_covariogram,
    transitive_estimation_covariance,
)
from oracle.definitions._variography import experimental_variogram, fit_variogram, variogram_misfit

__all__ = [
    "admissible_coregionalisation",
    "auxiliary_chi",
    "auxiliary_f",
    "auxiliary_f_expansion",
    "auxiliary_h",
    "bernoulli_function",
    "bernoulli_number",
    "border_effect",
    "cavalieri_error",
    "codispersion",
    "cokrige",
    "composed_variance",
    "continuous_drift_estimator",
    "continuous_exponential_inverse",
    "continuous_residual_variogram",
    "correspondence",
    "covariance",
    "covariance_blocks",
    "cross_dispersion_covariances",
    "cross_estimation_covariances",
    "cross_validate",
    "descente",
    "dispersion_correlations",
    "dispersion_covariance",
    "dispersion_variance",
    "drift_estimator",
    "dual_krige",
    "ellipsoid_cavalieri_error",
    "estimation_covariance",
    "estimation_variance",
    "euler_maclaurin",
    "experimental_variogram",
    "experimental_variogram_fluctuation",
    "exponential_inverse",
    "extension_approximation",
    "extension_covariance",
    "extension_covariance_expansion",
    "fit_variogram",
    "floating_variance",
    "geometric_covariogram",
    "grid_variance",
    "hexagonal_grid_variance",
    "increment_covariance",
    "independence_departure",
    "integral_range",
    "intrinsic_kriging",
    "krige",
    "krige_many",
    "kriging_covariance",
    "kriging_diagnostics",
    "kriging_operators",
    "local_variance_bias",
    "local_variance_dispersion",
    "local_variance_fluctuation",
    "local_variogram",
    "local_variogram_fluctuation",
    "log_likelihood",
    "mean_variogram",
    "montee",
    "montee_expansion",
    "montee_mean",
    "neighbours",
    "oblique_grid_variance",
    "oblique_montee",
    "oblique_transitive_variance",
    "origin_slope",
    "parallelogram_montee",
    "phase_covariograms",
    "positive_definite",
    "power_cross_bound",
    "randomise",
    "ratio_variance",
    "representation_covariance",
    "residual_variogram",
    "second_variogram",
    "spectrum",
    "summation_constant",
    "transitive_covariogram",
    "transitive_estimation_covariance",
    "transitive_montee",
    "transitive_variance",
    "variance_expansion",
    "variogram",
    "variogram_estimation_variance",
    "variogram_misfit",
    "wind_rose_filter",
]
