"""Estimation variances of regular sampling."""

from oracle.grids._expansion import VarianceExpansion, border_effect, variance_expansion
from oracle.grids._extension import extension_covariance
from oracle.grids._floating import floating_variance
from oracle.grids._transitive import transitive_variance
from oracle.grids._variance import grid_variance

__all__ = [
    "VarianceExpansion",
    "border_effect",
    "extension_covariance",
    "floating_variance",
    "grid_variance",
    "transitive_variance",
    "variance_expansion",
]
