"""What a careful programmer would write from the printed formulas, for the table of accuracy.

Where a formula is a difference, each of its terms is taken correctly rounded from the oracle.
"""

import itertools
from types import SimpleNamespace

import numpy as np
from scipy import special

import oracle
from oracle import fast
from oracle.models._model import radial_terms

_POINTS_AN_AXIS = 10


def bernoulli_number(index):
    return 2 * special.gamma(1 + index) * special.zeta(index) / np.float64(2 * np.pi) ** index


def bernoulli_function(index, x):
    p = np.arange(1.0, 10_001)
    waves = np.cos(2 * np.pi * p * x - index * np.pi / 2) / (2 * np.pi * p) ** index
    return 2 * special.gamma(1 + index) * waves.sum()


def summation_constant(exponent, offset):
    return special.zeta(-exponent, offset) if offset else special.zeta(-exponent)


def correspondence(exponent, layout):
    factor = {"centred": exponent - 1 + 2**-exponent, "closed": exponent + 3}
    second = 2 * special.zeta(-1 - exponent) * factor.get(layout, exponent + 1) / (exponent + 1)
    return SimpleNamespace(first=-2 * special.zeta(-exponent), second=second)


def variogram(model, lag):
    if not all(term.shape.bounded for term in radial_terms(model)):
        return float(oracle.variogram(model, lag))
    sill = oracle.covariance(model, np.zeros(np.shape(lag)))
    return float(sill) - float(oracle.covariance(model, lag))


def covariance(model, lag):
    return 1 - float(oracle.variogram(model, lag))


def mean_variogram(model, first, second):
    """The regular discretisation."""
    places = (np.arange(_POINTS_AN_AXIS) + 0.5) / _POINTS_AN_AXIS
    axes = []
    for ends in zip(first.bounds, second.bounds, strict=True):
        x, y = (float(low) + float(high - low) * places for low, high in ends)
        lags, counts = np.unique(np.subtract.outer(x, y), return_counts=True)
        axes.append((lags, counts / counts.sum()))
    lags, weights = (np.stack(np.meshgrid(*part), -1) for part in zip(*axes, strict=True))
    if not all(term.shape.finite_at_origin for term in radial_terms(model)):
        weights, lags = weights[lags.any(axis=-1)], lags[lags.any(axis=-1)]
    return (weights.prod(axis=-1) * fast.variogram(model, lags, vectors=True)).sum()


def _auxiliary(flat_axes):
    def mean(model, sides):
        face, origin = [*itertools.repeat(0, flat_axes), *sides[flat_axes:]], [0] * len(sides)
        return mean_variogram(
            model, oracle.box(origin, sides), oracle.box(origin, face[: len(sides)])
        )

    return mean


auxiliary_f, auxiliary_chi, auxiliary_h = map(_auxiliary, (0, 1, 3))


def montee_mean(model, lag, thickness):
    if not str(model).startswith("power("):
        segments = (oracle.box([x, 0], [x, thickness]) for x in (0, lag))
        return mean_variogram(model, *segments)
    e, r = float(radial_terms(model)[0].shape.terms[0].exponent), np.float64(lag)
    along = 2 * r**e * special.hyp2f1(-e / 2, 0.5, 1.5, -((thickness / r) ** 2))
    return along - 2 * (np.hypot(r, thickness) ** (e + 2) - r ** (e + 2)) / (e + 2) / thickness**2


def montee(model, lag, thickness):
    there, here = (float(oracle.montee_mean(model, h, thickness)) for h in (lag, 0))
    return there - here


def _as_difference(variance, mean):
    return float(variance + mean) - float(mean)


def grid_variance(model, mesh, counts, layout):
    variance = oracle.grid_variance(model, mesh, counts, layout)
    if layout in ("random", "stratified"):
        return float(variance)
    return _as_difference(variance, oracle.auxiliary_f(model, np.multiply(mesh, counts)))


def floating_variance(model, mesh, count, **fractions):
    variance = oracle.floating_variance(model, mesh, count, **fractions)
    return _as_difference(variance, oracle.auxiliary_f(model, mesh * count))


def transitive_variance(model, mesh):
    return _as_difference(
        oracle.transitive_variance(model, mesh), oracle.spectrum(model, 0, np.size(mesh))
    )


def krige(model, samples, target, degree, values):
    """NumPy's solver on the bordered matrix in the given coordinates."""
    x, size = np.array(samples), len(samples[0])
    block = target if isinstance(target, oracle.Support) else oracle.point(target)
    powers = oracle.kriging._drift.monomials(size, degree)
    sill = fast.covariance(model, 0) if degree is None else 0
    functions = np.array([(x**p).prod(axis=1) for p in powers]).reshape(-1, len(x))
    kernel = sill - fast.variogram(model, x[:, None] - x, vectors=True)
    matrix = np.block([[kernel, functions.T], [functions, np.zeros((len(powers),) * 2)]])
    means = [float(block.monomial_mean(p)) for p in powers]
    right = [*(sill - mean_variogram(model, oracle.point(p), block) for p in samples), *means]
    solution = np.linalg.lstsq(matrix, right, rcond=0)[0]
    variance = sill - mean_variogram(model, block, block) - solution @ right
    return SimpleNamespace(
        weights=solution[: len(x)], variance=variance, estimate=solution[: len(x)] @ values
    )
