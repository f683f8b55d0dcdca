"""Transitive covariograms and coregionalisation: 1963 note, chapters 3 to 5."""

from oracle.transitive._admissibility import (
    Admissibility,
    admissible_coregionalisation,
    power_cross_bound,
)
from oracle.transitive._cavalieri import (
    CavalieriVariance,
    cavalieri_error,
    ellipsoid_cavalieri_error,
)
from oracle.transitive._coregionalisation import (
    chayes_closure,
    codispersion,
    cross_dispersion_covariances,
    cross_estimation_covariances,
    dispersion_correlations,
)
from oracle.transitive._covariograms import (
    LocalVariogram,
    PhaseCovariograms,
    RatioVariance,
    independence_departure,
    local_variogram,
    phase_covariograms,
    ratio_variance,
    transitive_covariogram,
    transitive_estimation_covariance,
)
from oracle.transitive._geometric import geometric_covariogram

__all__ = [
    "Admissibility",
    "CavalieriVariance",
    "LocalVariogram",
    "PhaseCovariograms",
    "RatioVariance",
    "admissible_coregionalisation",
    "cavalieri_error",
    "chayes_closure",
    "codispersion",
    "cross_dispersion_covariances",
    "cross_estimation_covariances",
    "dispersion_correlations",
    "ellipsoid_cavalieri_error",
    "geometric_covariogram",
    "independence_departure",
    "local_variogram",
    "phase_covariograms",
    "power_cross_bound",
    "ratio_variance",
    "transitive_covariogram",
    "transitive_estimation_covariance",
]
