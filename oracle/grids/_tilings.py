"""Boxes and hexagons as the cells of a grid: the means that each lag between two cells brings."""

import itertools
from collections import defaultdict
from collections.abc import Sequence

from flint import fmpq

from oracle.blocks._combination import Combination
from oracle.certified._real import HALF, ONE, ZERO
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
        laws = zip(
            *(axis.laws(n, closed=closed) for axis, n in zip(axes, near, strict=True)), strict=True
        )
        return Combination.of_products(*(x for x in zip(weights, laws, strict=True) if x[0]))

    mesh = tuple(axis.mesh for axis in axes)
    corners = tuple(itertools.product((HALF, -HALF), repeat=2))
    quarters = tuple(((x, ZERO), (ZERO, y)) for x, y in corners)
    tiling = Tiling(quarters, corners if closed else (_ORIGIN,), weights, ONE, mesh)
    return Cells(near_lags, tiling, True, MAX_CELLS)


def hexagon(centre: Vector = _ORIGIN) -> Polygon:
    return Polygon(tuple((centre[0] + x, centre[1] + y) for x, y in _VERTICES))


def _equivalent_lag(x: int, y: int, *, is_regular: bool) -> tuple[int, int]:
    """The opposite lag gives the same, and so do ten more if the term sees regular hexagons."""
    turns = [(x, y), (-y, x + y), (-x - y, x)] if is_regular else [(x, y)]
    turns += [(v, u) for u, v in turns] if is_regular else []
    return max(*turns, *((-u, -v) for u, v in turns))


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

    rhombi = tuple((_VERTICES[k - 2], _VERTICES[k]) for k in (0, 2, 4))
    tiling = Tiling(rhombi, (_ORIGIN,), weights, fmpq(4, 3), (ONE, ONE))
    return Cells(near_lags, tiling, False, MAX_HEXAGONS)
