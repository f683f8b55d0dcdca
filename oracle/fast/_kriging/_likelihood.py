"""The Gaussian log-likelihood in float64, from Cholesky's factor."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import is_absent, word
from oracle.fast._arrays import Floats
from oracle.fast._kriging._bordered import noise, warn_of
from oracle.fast._kriging._drift import Basis
from oracle.fast._kriging._inputs import read_column
from oracle.fast._kriging._samples import Samples
from oracle.models.internal import ModelLike

_IS_RESTRICTED = {"maximum": False, "restricted": True}


def _factor(samples: Samples) -> Floats:
    """The lower factor of Σ."""
    matrix = samples.covariances.among(samples.places) + np.diag(samples.errors)
    if not np.isfinite(matrix).all():
        raise samples.out_of_range()
    try:
        factor = linalg.cholesky(matrix, lower=True, check_finite=False)
    except linalg.LinAlgError:
        eigenvalues = np.linalg.eigvalsh(matrix)
        if eigenvalues[0] <= -noise(samples.count) * eigenvalues[-1]:
            raise samples.inadmissible() from None
        raise DomainError(
            f"the covariance matrix of the samples under {shown(samples.model)} is singular in "
            "doubles; add a nugget or errors, or use oracle.log_likelihood"
        ) from None
    reciprocal, _ = linalg.lapack.dpocon(factor, np.abs(matrix).sum(axis=0).max(), uplo="L")
    warn_of(1 / max(reciprocal, 1e-300), stacklevel=3, result="the likelihood")
    return np.asarray(factor)


def _log_determinant(triangle: Floats) -> float:
    """That of the triangle's product with its transpose."""
    return 2 * math.fsum(np.log(np.abs(triangle.diagonal())))


def log_likelihood(
    model: ModelLike,
    samples: ArrayLike,
    values: ArrayLike,
    degree: int | None = None,
    *,
    mean: float | None = None,
    errors: ArrayLike | None = None,
    method: str = "maximum",
) -> Any:
    """The oracle's `log_likelihood`, by the `maximum` or the `restricted` method.

    >>> round(log_likelihood("nugget()", [0, 1], [1, -1]).item(), 12)
    -2.837877066409
    """
    is_restricted = word(method, "method", _IS_RESTRICTED)
    known = Samples(model, samples, degree, None, errors, simple=True)
    data = read_column(values, "values", known.count) - known.read_mean(mean)
    if known.is_missing or np.isnan(data).any():
        return np.float64(np.nan)
    with np.errstate(all="ignore"):
        factor, rows = _factor(known), np.arange(known.count)
        if not is_absent(degree):
            data -= np.median(data)  # The drift takes any constant, and a large one would cancel.
        residuals = linalg.solve_triangular(factor, data, lower=True)
        terms = [known.count * math.log(math.tau), _log_determinant(factor)]
        if known.border:
            basis = Basis.around(known.powers, known.places.anchors, known.external)
            functions = basis.functions(known.places, rows, known.external)
            if np.linalg.matrix_rank(functions) < known.border:
                known.require_identifiable(rows)
            # With orthonormal functions, log det FᵀF is 0.
            whitened = linalg.solve_triangular(factor, np.linalg.qr(functions)[0], lower=True)
            span, triangle = np.linalg.qr(whitened)
            residuals -= span @ (span.T @ residuals)
            if is_restricted:
                terms += [-known.border * math.log(math.tau), _log_determinant(triangle)]
        return np.float64(-math.fsum([*terms, residuals @ residuals]) / 2)
