"""The mean of a power over a cell of lags that has a corner at the origin, for a plain metric.

The cell is a pyramid from the origin to each of its far faces. Along a ray the power and the
density give beta integrals, which leaves a smooth positive function to integrate over each face.
"""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from oracle.fast._arrays import Floats
from oracle.fast._gauss import between_cuts, gauss_rule, ladder

_POINTS = 24
_WIDEST_PANEL = 4
"""In heights of the pyramid, which is how far the singular points are from the face."""


def _rule(height: float, side: float) -> tuple[Floats, Floats]:
    if side <= _WIDEST_PANEL * height:
        return gauss_rule(_POINTS)
    return between_cuts([0.0, *reversed(ladder(1, height / side))])


def _along_rays(exponent: float, dimension: int) -> list[float]:
    """∫ s^(λ+d-1) · s^k (1 - s)^(d-k) ds, for k from 0 to d."""
    return [
        math.factorial(dimension - k)
        / math.prod(exponent + j for j in range(dimension + k, 2 * dimension + 1))
        for k in range(dimension + 1)
    ]


def pyramid_mean(exponent: float, sides: Sequence[float], ends: Sequence[Sequence[float]]) -> float:
    """`ends` has the density times the side at both ends of each side, none of which is 0."""
    unit, betas, total = max(sides), _along_rays(exponent, len(sides)), 0.0
    for axis, height in enumerate(sides):
        squares, densities = np.array((height / unit) ** 2), []
        for other, (side, (first, last)) in enumerate(zip(sides, ends, strict=True)):
            if other != axis:
                nodes, weights = _rule(height, side)
                squares = squares[..., None] + (side / unit * nodes) ** 2
                # On a ray the density is (1 - s) times that at the origin, and s that on the face.
                on_face = first + (last - first) * nodes
                densities.append(np.array([first * weights, on_face * weights]))
        moments = squares ** (exponent / 2)
        for density in reversed(densities):
            moments = (moments @ density.T).T
        degrees = map(sum, itertools.product((0, 1), repeat=len(densities)))
        first, last = ends[axis]
        for k, moment in zip(degrees, moments.ravel().tolist(), strict=True):
            total += moment * (first * betas[k] + last * betas[k + 1])
    return float(total * np.float64(unit) ** exponent)
