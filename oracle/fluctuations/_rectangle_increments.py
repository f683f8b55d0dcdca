"""The mean of c(x - y)² over a rectangle, where c(s) = γ(s + h) + γ(s - h) - 2γ(s).

The lags are cut into boxes that each have at most one of the singular points 0 and ±h, at a corner.
Such a box is two triangles about that corner.
"""

import itertools
from collections.abc import Iterator, Sequence
from functools import partial

from flint import arb, fmpq

from oracle.blocks.internal import ORIGIN, Patch
from oracle.certified.internal.cut_cubature import Spot, integral_over_square
from oracle.certified.internal.errors import UndecidedError
from oracle.certified.internal.quadrature import Region
from oracle.certified.internal.real import HALF, ONE, ZERO, Real, to_arb, total
from oracle.certified.internal.strips import Locus, geometry_precision
from oracle.fluctuations._superposition import PlaneTerm, Superposition, best_oriented, is_mirrored
from oracle.models.internal import Term
from oracle.supports.internal import Vector, difference

_Density = tuple[fmpq, fmpq]
"""That of the lag on one side of a box, as constant + slope·share."""


def lag_intervals(length: fmpq, step: fmpq, *, folded: bool) -> list[tuple[fmpq, fmpq]]:
    """Those of one axis, each from the end that may be a singular point."""
    h = abs(step)
    if not length:
        return [(ZERO, ZERO)]
    half = [(ZERO, length)]
    if 0 < h <= length:
        half = [(ZERO, h / 2), (h, h / 2), *[(h, length)] * (h < length)]
    return half if folded else [*half, *((-a, -b) for a, b in half)]


def side_density(length: fmpq, start: fmpq, end: fmpq) -> _Density:
    """That of the lag between two points of a length, times the interval from start to end."""
    if not length:
        return ONE, ZERO
    share = abs(end - start) / length**2
    return share * (length - abs(start)), share * (abs(start) - abs(end))


class _WeightedSquare:
    """The shares of the box's sides are τ and t; on a triangle, t·τ and t."""

    def __init__(
        self, c: Superposition, densities: Sequence[_Density], *, is_triangle: bool, is_flat: bool
    ) -> None:
        self._c, self._is_triangle, self.is_flat = c, is_triangle, is_flat
        self.curves, self.branch_curves = c.curves, c.branch_curves
        self._densities = [arb(x) for density in densities for x in density]

    def along(self, tau: arb, ts: Sequence[arb], signs: dict[Locus, int]) -> list[arb]:
        (a, b, c, d), values = self._densities, zip(ts, self._c.along(tau, ts, signs), strict=True)
        b = b * tau
        if self._is_triangle:
            return [x * x * (a + b * t) * (c + d * t) * t for t, x in values]
        c, d = c * (a + b), d * (a + b)
        return [x * x * (c + d * t) for t, x in values]

    def _weighted(self, size: arb | None, tau: Region | arb, t: Region | arb) -> arb | None:
        if size is None:
            return None
        (a, b, c, d), reach = map(abs, self._densities), t.abs_upper()
        growth = reach if self._is_triangle else 1
        return size * size * (a + b * tau.abs_upper() * growth) * (c + d * reach) * growth

    def bound(self, spot: Spot) -> arb | None:
        return self._weighted(self._c.bound(spot), spot.tau, spot.t)

    def largest(self, tau: arb, t: arb) -> arb | None:
        return self._weighted(self._c.largest(tau, t), tau, t)

    def estimate(self) -> arb:
        """Roughly the integral, from a few points."""
        places = [arb(x) / 128 for x in (1, 13, 67, 119)]
        values = (
            self.along(tau, [t], {curve: curve.side(tau, t) for curve in self.curves})[0] * t
            for tau in places[1:]
            for t in places
        )
        return sum((abs(x) for x in values if x.is_finite()), arb(0)) / 6


class RectangleIncrements:
    """`lengths` and `lag` are given on two axes of the model's space."""

    def __init__(
        self, terms: Sequence[Term], axes: Sequence[int], lengths: Vector, lag: Vector
    ) -> None:
        self._terms, self._axes, self._lengths, self._lag = terms, axes, lengths, lag
        self._centres = [(1, lag), (1, difference(ORIGIN, lag)), (-2, ORIGIN)]

    def _mirrors(self) -> list[int]:
        """c is even, and even in each axis across the lag if the metrics are diagonal."""
        spread = [axis for axis in (0, 1) if self._lengths[axis]]
        both = is_mirrored(self._terms, self._axes) and not all(self._lag)
        return spread if both else spread[:1]

    def _fields(self) -> Iterator[_WeightedSquare]:
        terms = [PlaneTerm.of(term, self._axes) for term in self._terms]
        build, mirrors = partial(Superposition, terms, self._centres), self._mirrors()
        intervals = (
            lag_intervals(self._lengths[axis], self._lag[axis], folded=axis in mirrors)
            for axis in (0, 1)
        )
        for (a, b), (c, d) in itertools.product(*intervals):
            corner, sides = (a, c), [(b - a, ZERO), (ZERO, d - c)]
            densities = list(map(side_density, self._lengths, corner, (b, d)))
            if not all(self._lengths):
                first = int(a == b)
                line = build(Patch.parallelogram(corner, sides[first], ORIGIN))
                ordered = densities[first], densities[1 - first]
                yield _WeightedSquare(line, ordered, is_triangle=False, is_flat=True)
            elif all(corner != centre for _, centre in self._centres):
                first, box = best_oriented(corner, sides, build)
                ordered = densities[first], densities[1 - first]
                yield _WeightedSquare(box, ordered, is_triangle=False, is_flat=False)
            else:
                for first in (0, 1):
                    fan = build(Patch.triangle(corner, sides[1 - first], sides[first]))
                    ordered = densities[first], densities[1 - first]
                    yield _WeightedSquare(fan, ordered, is_triangle=True, is_flat=False)

    def enclose(self) -> Real:
        if not self._terms:
            return ZERO
        with geometry_precision():
            fields = list(self._fields())
        size = to_arb(total(field.estimate() for field in fields))
        if not size > 0:
            sizes = [field.largest(arb(HALF), arb(HALF)) for field in fields]
            size = to_arb(total(x for x in sizes if x is not None))
        if not size > 0:
            raise UndecidedError
        integrals = (integral_over_square(field, size) for field in fields)
        return (1 << len(self._mirrors())) * total(integrals)
