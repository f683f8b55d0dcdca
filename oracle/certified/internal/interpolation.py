"""Interpolation at Chebyshev's points on a square, for a measure that is known by its moments.

With n points, a function that is analytic and at most M inside the Bernstein ellipse ρ is within
4Mρ^(1-n)/(ρ - 1) of its interpolant, and interpolation magnifies by 1 + log n at most.
"""

import itertools
import math
from collections.abc import Sequence
from functools import lru_cache
from operator import mul
from typing import TypeAlias

from flint import arb, arb_mat, fmpq, fmpz_poly

from oracle.certified.internal.context import WorkingPrecision, precision
from oracle.certified.internal.matrices import Rows

Axis: TypeAlias = tuple[tuple[fmpq, ...], fmpq]
"""One moment about the middle for each node, and half the length of the interval."""


def interpolation_nodes(count: int) -> list[arb]:
    return [arb.cos_pi_fmpq(fmpq(2 * k + 1, 2 * count)) for k in range(count)]


def interpolation_error(
    bounds: Sequence[Sequence[tuple[float, arb]]], bits: int
) -> tuple[list[int], arb]:
    """From ellipses and bounds on two axes: counts, and an error 2^bits times below the bounds."""
    counts, errors = [], []
    for ellipses in bounds:
        needs = (
            (bits * math.log(2) + float((size / ellipses[0][1]).log())) / math.log(rho)
            for rho, size in ellipses
        )
        need, (rho, size) = min(zip(needs, ellipses, strict=True), key=lambda pair: pair[0])
        counts.append(4 * math.ceil((need + 2) / 4))  # So that few bases are computed.
        errors.append(4 * size * arb(rho) ** (1 - counts[-1]) / (arb(rho) - 1))
    return counts, errors[0] + (1 + arb(counts[0]).log()) * errors[1]


@lru_cache(maxsize=32)
def _lagrange(count: int, bits: int) -> arb_mat:
    """Each basic polynomial's coefficients. `bits` is the working precision."""
    cosines = [arb.cos_pi_fmpq(fmpq(k, 2 * count)) * 2 / count for k in range(4 * count)]
    series = [
        [1 / arb(count), *(cosines[j * (2 * k + 1) % (4 * count)] for j in range(1, count))]
        for k in range(count)
    ]
    chebyshev = [fmpz_poly.chebyshev_t(j).coeffs() + [0] * (count - 1 - j) for j in range(count)]
    return arb_mat(series) * arb_mat(chebyshev)


class ConvolvedRule:
    """For a product of two measures, convolved with a third.

    The moments of the third, over i! j!, are Σ left[i][r]·right[j][r].
    """

    def __init__(self, left: Rows, right: Rows) -> None:
        self._sides, self._bits = (left, right), precision() + 3 * len(left)
        self._factors: dict[tuple[int, Axis], arb_mat] = {}

    def _factor(self, side: int, axis: Axis) -> arb_mat:
        """The integrals of the derivatives of each basic polynomial, times that side's table."""
        if (side, axis) not in self._factors:
            moments, half = axis
            count, balls, rows = len(moments), [*map(arb, moments)], []
            for n in range(count):
                shrink = arb(half) ** -n
                row = [balls[n - i] * math.perm(n, i) * shrink for i in range(n + 1)]
                rows.append(row + [arb(0)] * (count - len(row)))
            shifted = arb_mat(rows) * arb_mat(self._sides[side][:count])
            self._factors[side, axis] = _lagrange(count, self._bits) * shifted
        return self._factors[side, axis]

    def applied(self, axes: Sequence[Axis], values: Sequence[Sequence[arb]]) -> arb:
        """The integral of the interpolant of the values at the nodes."""
        with WorkingPrecision(self._bits):
            weights = self._factor(0, axes[0]) * self._factor(1, axes[1]).transpose()
        return sum(map(mul, weights.entries(), itertools.chain(*values)), arb(0))
