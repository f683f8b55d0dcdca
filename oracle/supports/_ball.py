"""Discs and balls."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, fmpq, fmpq_poly

from oracle.certified.internal.real import ONE, ZERO, Real, sqrt, to_arb
from oracle.certified.internal.value import Value, computed
from oracle.supports._support import Bounds, Elementary, Vector, scalar_product


@dataclass(frozen=True, repr=False)
class Ball(Elementary):
    """A disc or a ball, of positive radius."""

    centre: Vector
    radius: fmpq

    def extent(self) -> Bounds:
        return tuple((x - self.radius, x + self.radius) for x in self.centre)

    def moment(self, powers: Sequence[int]) -> fmpq:
        # by_order[m] gathers the terms of degree 2m in the offset from the centre.
        by_order = fmpq_poly([1])
        for centre, n in zip(self.centre, powers, strict=True):
            by_order *= fmpq_poly(
                [
                    math.comb(n, k) * math.prod(range(1, k, 2)) * centre ** (n - k)
                    for k in range(0, n + 1, 2)
                ]
            )
        result, factor = ZERO, ONE
        for m, c in enumerate(by_order.coeffs(), start=1):
            result += c * factor
            factor *= self.radius**2 / (self.dimension + 2 * m)
        return result

    def overlap(self, lag: Vector) -> Value:
        return computed(lambda: self._lens(scalar_product(lag, lag)))

    def _lens(self, square: fmpq) -> Real:
        radius, distance = self.radius, sqrt(square)
        room = 4 * radius * radius - square
        if room <= 0:
            return ZERO
        if self.dimension == 3:
            return arb.pi() * (4 * radius + distance) * (room / (2 * radius + distance)) ** 2 / 12
        chord = sqrt(room)
        return 2 * radius**2 * arb.atan2(to_arb(chord), to_arb(distance)) - distance * chord / 2
