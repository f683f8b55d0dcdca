"""Sums over a lattice in the plane and in space, for a model that is no mixture of gaussians."""

import math
from functools import reduce

import numpy as np

from oracle.fast._arrays import Floats
from oracle.fast._gauss import between_cuts, cuts_between, ladder
from oracle.fast._models._curves import Curve, HardCaseError
from oracle.fast._models._structures import trusted

_MOST_LATTICE_POINTS = 1_000_000
_TRIAL_REACHES = np.array([1.25**k for k in range(1, 50)])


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
