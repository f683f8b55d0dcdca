"""Estimation variances of regular sampling."""

from oracle.grids._composition import (
    Approximation,
    ComposedVariance,
    composed_variance,
    extension_approximation,
)
from oracle.grids._expansion import VarianceExpansion, border_effect, variance_expansion
from oracle.grids._extension import (
    CovarianceExpansion,
    extension_covariance,
    extension_covariance_expansion,
)
from oracle.grids._floating import floating_variance
from oracle.grids._transitive import oblique_transitive_variance, transitive_variance
from oracle.grids._variance import grid_variance, hexagonal_grid_variance, oblique_grid_variance

__all__ = [
    "Approximation",
    "ComposedVariance",
    "CovarianceExpansion",
    "VarianceExpansion",
    "border_effect",
    "composed_variance",
    "extension_approximation",
    "extension_covariance",
    "extension_covariance_expansion",
    "floating_variance",
    "grid_variance",
    "hexagonal_grid_variance",
    "oblique_grid_variance",
    "oblique_transitive_variance",
    "transitive_variance",
    "variance_expansion",
]
