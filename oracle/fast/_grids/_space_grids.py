"""Variances on grids in the plane and in space, for the models that are no mixture of gaussians."""

import itertools
import math
from functools import reduce

import numpy as np

from oracle import grids
from oracle.blocks.internal import signed
from oracle.certified.internal.value import Value
from oracle.fast._arrays import Floats
from oracle.fast._blocks._means import box_mean
from oracle.fast._gauss import between_cuts, cuts_between, ladder
from oracle.fast._models._curves import Curve, HardCaseError
from oracle.fast._models._structures import Structure, trusted
from oracle.summation.internal import Layout

_MOST_LATTICE_POINTS = 1_000_000
_MOST_DIRECT_CELLS = 100
_MEAN_ULPS = 64
_TRIAL_REACHES = np.array([1.25**k for k in range(1, 50)])


def by_means(structure: Structure, mesh: list[float], counts: list[float], layout: Layout) -> float:
    """(112) as it stands, which keeps its digits on a small grid."""
    if math.prod(counts) > _MOST_DIRECT_CELLS:
        raise HardCaseError
    closed, box = layout is Layout.CLOSED, [(0.0, a * n) for a, n in zip(mesh, counts, strict=True)]
    weights = [np.convolve(np.ones(int(n)), [0.5, 0.5] if closed else [1]) / n for n in counts]
    lags = [a * np.arange(1 - len(w), len(w)) for a, w in zip(mesh, weights, strict=True)]
    pairs = reduce(np.multiply.outer, (np.convolve(w, w) for w in weights))
    values = structure.curve.variogram(
        structure.sure_argument(np.stack(np.meshgrid(*lags, indexing="ij"), -1))
    )
    samples, (whole, doubt) = math.fsum((pairs * values).ravel()), box_mean(structure, box, box)
    plain = _MEAN_ULPS * abs(whole)
    if layout is Layout.FLOATING:
        return trusted(whole - samples, max(plain, doubt))
    axes = [
        [(x, (a * (i + 0.5 * (not closed)),) * 2) for i, x in enumerate(w)]
        for a, w in zip(mesh, weights, strict=True)
    ]
    nodes = (zip(*node, strict=True) for node in itertools.product(*axes))
    means = [(math.prod(w), box_mean(structure, box, point)) for w, point in nodes]
    across = math.fsum(w * mean.value for w, mean in means)
    doubt += 2 * sum(w * mean.doubt for w, mean in means)
    return trusted(2 * across - whole - samples, max(plain, doubt))


def from_oracle(structure: Structure, mesh: list[float], counts: list[float], layout: str) -> Value:
    """Its cost stops growing with the counts beyond a range."""
    return signed(grids.grid_variance)(structure.alone, mesh, [*map(int, counts)], layout)


def _reach(curve: Curve, dimension: int) -> float:
    """Beyond it the covariance is 0, or its integral is far below a ULP."""
    if curve.shape.cut_off:
        return 1.0
    if curve.shape.stable_exponent is None:
        raise HardCaseError  # The oracle words the refusal.
    tails = curve.covariance(_TRIAL_REACHES) * _TRIAL_REACHES**dimension
    if tails[-1] > 1e-20:
        raise HardCaseError
    return float(_TRIAL_REACHES[tails > 1e-20].max(initial=1)) * 1.25


def lattice_excess(curve: Curve, steps: Floats) -> float:
    """Σ C(k) - ∫C in cells, point by point."""
    if curve.jump:
        raise HardCaseError  # A point on the range would count or not by a rounding.
    reach = _reach(curve, len(steps))
    if (reach / steps + 1).prod() > _MOST_LATTICE_POINTS:
        raise HardCaseError
    places = [a * np.arange(reach // a + 1) for a in steps]
    squares = reduce(np.add.outer, (x * x for x in places))
    copies = reduce(np.multiply.outer, (1.0 + (x > 0) for x in places))
    terms = copies.ravel() * curve.covariance(np.sqrt(squares).ravel())
    cuts = [*ladder(1, 1e-9), *curve.cuts(0, reach), *_TRIAL_REACHES]
    r, weights = between_cuts(cuts_between(cuts, 0, reach))
    shells = weights * curve.covariance(r) * r ** (len(steps) - 1) / steps.prod()
    shells *= 2 * np.pi * (len(steps) - 1)
    excess = math.fsum(terms.tolist()) - math.fsum(shells)
    return trusted(excess, 4 * float(np.abs(shells).sum()))
