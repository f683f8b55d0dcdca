"""Boxes and hexagons as the cells of a grid: the means that each lag between two cells brings."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from operator import mul

from flint import fmpq, fmpq_poly

from oracle.blocks._combination import Combination
from oracle.certified._matrices import Rows, identity
from oracle.certified._real import HALF, ONE, ZERO, factorial
from oracle.grids._by_lags import Cells
from oracle.grids._far_lags import Tiling
from oracle.grids._in_space import MAX_CELLS, Axis, cell_count
from oracle.models._model import Term
from oracle.summation._correspondence import Layout
from oracle.supports._parallelotope import single_point
from oracle.supports._polygon import Polygon
from oracle.supports._support import Support, Vector

MAX_HEXAGONS = 2500

_ORIGIN = (ZERO, ZERO)
_VERTICES = [
    (fmpq(x, 3), fmpq(y, 3)) for x, y in [(1, 1), (-1, 2), (-2, 1), (-1, -1), (1, -2), (2, -1)]
]
"""Those of a hexagon, in the two vectors of the grid."""


def _weights(axes: Sequence[Axis], layout: Layout) -> tuple[fmpq, fmpq, fmpq]:
    """Of the means within the field, from it to the samples, and between the samples."""
    return {
        Layout.CENTRED: (-ONE, 2 * ONE, -ONE),
        Layout.CLOSED: (-ONE, 2 * ONE, -ONE),
        Layout.FLOATING: (ONE, ZERO, -ONE),
        Layout.RANDOM: (fmpq(1, cell_count(axes)), ZERO, ZERO),
    }[layout]


def boxes(axes: Sequence[Axis], layout: Layout) -> Cells:
    weights, closed = _weights(axes, layout), layout is Layout.CLOSED

    def near_lags(_: Term, near: Sequence[int]) -> Combination:
        by_axis = (axis.laws(n, closed=closed) for axis, n in zip(axes, near, strict=True))
        laws = zip(*by_axis, strict=True)
        return Combination.of_products(*(x for x in zip(weights, laws, strict=True) if x[0]))

    def moments(length: int) -> tuple[Rows, Rows]:
        """Each of the three laws is a product over the axes."""
        halves = [ZERO if n % 2 else HALF**n / factorial(n) for n in range(length)]
        cell = fmpq_poly([x / (n + 1) for n, x in enumerate(halves)])
        samples = fmpq_poly(halves if closed else [ONE])
        laws = cell * cell, cell * samples, samples * samples
        table = [[law[n] for law in laws] for n in range(length)]
        return [[*map(mul, weights, row)] for row in table], table

    tiling = Tiling(weights, moments, ONE, tuple(axis.mesh for axis in axes))
    return Cells(near_lags, tiling, True, MAX_CELLS)


def hexagon(centre: Vector = _ORIGIN) -> Polygon:
    return Polygon(tuple((centre[0] + x, centre[1] + y) for x, y in _VERTICES))


def _equivalent_lag(x: int, y: int, *, is_regular: bool) -> tuple[int, int]:
    """The opposite lag gives the same, and so do ten more if the term sees regular hexagons."""
    turns = [(x, y), (-y, x + y), (-x - y, x)] if is_regular else [(x, y)]
    turns += [(v, u) for u, v in turns] if is_regular else []
    return max(*turns, *((-u, -v) for u, v in turns))


def _hexagon_series(length: int) -> fmpq_poly:
    """The mean of x^i y^j/(i! j!) over a hexagon, as the coefficient 2·length·i + j.

    The hexagon is six triangles from 0. Over that to p and q, the mean of z^n/n! is
    2·Σ z(p)^k z(q)^(n-k)/(n + 2)! for any linear z, and opposite triangles cancel if n is odd.
    """
    forms = [fmpq_poly([y, x]) for x, y in _VERTICES[:4]]
    sums, powers = [fmpq_poly([ONE])] * 3, [fmpq_poly([ONE])] * 3
    coefficients = [ZERO] * (2 * length * length)
    for n in range(2 * length - 1):
        if n % 2 == 0:
            mean = sum(sums, fmpq_poly([])) * 2 / (3 * factorial(n + 2))
            for i in range(max(0, n - length + 1), min(n + 1, length)):
                coefficients[2 * length * i + n - i] = mean[i]
        powers = [*map(mul, powers, forms)]
        sums = [s * q + p for s, q, p in zip(sums, forms[1:], powers, strict=True)]
    return fmpq_poly(coefficients)


def hexagons(axes: Sequence[Axis], layout: Layout) -> Cells:
    weights, (m, n) = _weights(axes, layout), (axis.count for axis in axes)

    def near_lags(term: Term, near: Sequence[int]) -> Combination:
        assert term.metric is not None
        (a, b), (_, c) = term.metric
        is_regular = a.rational is not None and a.rational == c.rational == (b + b).rational
        shares: dict[tuple[int, int], fmpq] = defaultdict(fmpq)
        for x, y in itertools.product(*(range(-k, k + 1) for k in near)):
            share = fmpq((m - abs(x)) * (n - abs(y)), (m * n) ** 2)
            shares[_equivalent_lag(x, y, is_regular=is_regular)] += share
        cell, centre = hexagon(), single_point(_ORIGIN)
        means: list[tuple[fmpq, Support, Support]] = []
        for (x, y), share in shares.items():
            other = hexagon(lag := (fmpq(x), fmpq(y)))
            pairs = (other, cell), (other, centre), (single_point(lag), centre)
            means += [(share * w, *pair) for w, pair in zip(weights, pairs, strict=True) if w]
        return Combination.of_means(*means)

    def moments(length: int) -> tuple[Rows, Rows]:
        cell, (within, across, between) = _hexagon_series(length), weights
        law = cell * (within * cell + across) + between
        table = [[law[2 * length * i + j] for j in range(length)] for i in range(length)]
        return table, identity(length)

    tiling = Tiling(weights, moments, fmpq(4, 3), (ONE, ONE))
    return Cells(near_lags, tiling, False, MAX_HEXAGONS)
