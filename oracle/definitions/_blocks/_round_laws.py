"""Means over discs and balls, from the law of the distance."""

from itertools import pairwise

from oracle.definitions import _quadrature
from oracle.definitions._convergence import Context, Number
from oracle.definitions._models import UnitShape


def _cosine(side: Number, other: Number, opposite: Number) -> Number:
    return min(1, max(-1, (side * side + other * other - opposite * opposite) / (2 * side * other)))


def point_mean(gamma: UnitShape, dimension: int, radius: Number, distance: Number) -> Number:
    mp = gamma.mp

    def density(r: Number) -> Number:
        cosine = _cosine(r, distance, radius) if distance else -1
        share = mp.acos(cosine) / mp.pi if dimension == 2 else mp.mpf(1 - cosine) / 2
        return dimension * r ** (dimension - 1) / radius**dimension * share

    return gamma.integral(density, [abs(radius - distance), radius + distance])


def lag_density(mp: Context, dimension: int, a: Number, b: Number, s: Number) -> Number:
    """The lens of two balls s apart, over the product of their measures."""
    lens = mp.zero
    for radius, other in ((a, b), (b, a)):
        c = _cosine(radius, s, other)
        cap = (
            mp.acos(c) - c * mp.sqrt(1 - c * c)
            if dimension == 2
            else mp.pi * (1 - c) ** 2 * (2 + c) / 3
        )
        lens += radius**dimension * cap
    return lens / ((a * b) ** dimension * (mp.pi if dimension == 2 else 4 * mp.pi / 3) ** 2)


def round_mean(gamma: UnitShape, dimension: int, a: Number, b: Number, distance: Number) -> Number:
    """Between two balls, or two concentric discs."""
    mp, kinks = gamma.mp, (abs(a - b), a + b)

    def density(r: Number) -> Number:
        if not distance:
            return 2 * mp.pi * r * (2 * r) ** (dimension - 2) * lag_density(mp, dimension, a, b, r)
        low, high = abs(r - distance), r + distance
        cuts = sorted({low, high, *(kink for kink in kinks if low < kink < high)})
        shells = mp.fsum(
            _quadrature.between(mp, lambda s: s * lag_density(mp, 3, a, b, s), *ends)
            for ends in pairwise(cuts)
        )
        return 2 * mp.pi * r / distance * shells

    return gamma.integral(density, [abs(distance + s * k) for k in (0, *kinks) for s in (-1, 1)])
