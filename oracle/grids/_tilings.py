"""Boxes and hexagons as the cells of a grid: the means that each lag between two cells brings."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from operator import mul

from flint import fmpq, fmpq_poly

from oracle.blocks.internal import Combination, Geometry, LagDensity, folded, has_triangles
from oracle.certified.internal.matrices import Rows, identity
from oracle.certified.internal.real import HALF, ONE, ZERO, Real, factorial, times, total
from oracle.certified.internal.value import Value, computed
from oracle.grids._by_lags import GridCells
from oracle.grids._far_lags import Tiling
from oracle.grids._in_space import MAX_CELLS, Axis, cell_count
from oracle.grids._staircases import staircase_mean
from oracle.models import Model
from oracle.models.internal import Matrix, model_between, radial_terms, require_comparable
from oracle.summation.internal import Layout
from oracle.supports import Support
from oracle.supports.internal import Polygon, Vector, single_point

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


def _lattice_mean(model: Model, laws: Sequence[LagDensity], free_axes: Sequence[bool]) -> Real:
    """Under even laws of atoms. An axis is free if the model is even in it."""
    signed = [axis for axis, is_free in enumerate(free_axes) if not is_free][1:]
    halves = [law if axis in signed else folded(law) for axis, law in enumerate(laws)]
    lags = list(itertools.product(*([end for _, end in law] for law in halves)))
    (values,) = model_between(model, [(ZERO,) * len(laws)], lags, covariance=False)
    for law in reversed(halves):
        starts = range(0, len(values), len(law))
        values = [total(map(times, law.values(), values[i : i + len(law)])) for i in starts]
    return values[0]


def boxes(axes: Sequence[Axis], layout: Layout) -> GridCells:
    weights, closed = _weights(axes, layout), layout is Layout.CLOSED

    def near_lags(alone: Model, near: Sequence[int], guard: int) -> Value:
        by_axis = (axis.laws(n, closed=closed) for axis, n in zip(axes, near, strict=True))
        within, across, between = zip(*by_axis, strict=True)
        (term,), products = radial_terms(alone), [(weights[0], within)]
        geometry = Geometry(term, len(axes))
        by_faces = weights[1] and len(axes) == 3 and has_triangles(term.shape)
        if by_faces := by_faces and geometry.is_regular:
            require_comparable([term], [end for law in across for _, end in law])
        elif weights[1]:
            products.append((weights[1], across))
        by_cells = Combination.of_products(*products).value(alone, guard)

        def rest() -> Real:
            faces = staircase_mean(geometry, across) if by_faces else ZERO
            points = _lattice_mean(alone, between, geometry.free_axes)
            return times(term.coefficient.real(), weights[1] * faces) + weights[2] * points

        return by_cells + computed(rest)

    def moments(length: int) -> tuple[Rows, Rows]:
        """Each of the three laws is a product over the axes."""
        halves = [ZERO if n % 2 else HALF**n / factorial(n) for n in range(length)]
        cell = fmpq_poly([x / (n + 1) for n, x in enumerate(halves)])
        samples = fmpq_poly(halves if closed else [ONE])
        laws = cell * cell, cell * samples, samples * samples
        table = [[law[n] for law in laws] for n in range(length)]
        return [[*map(mul, weights, row)] for row in table], table

    tiling = Tiling(weights, moments, ONE, tuple(axis.mesh for axis in axes))
    return GridCells(near_lags, tiling, True, MAX_CELLS)


def hexagon(centre: Vector = _ORIGIN) -> Polygon:
    return Polygon(tuple((centre[0] + x, centre[1] + y) for x, y in _VERTICES))


def _is_regular(metric: Matrix) -> bool:
    """Whether it is proven that the hexagons are regular in this metric."""
    (a, b), (_, c) = metric
    return a.rational is not None and a.rational == c.rational == (b + b).rational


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


def hexagons(axes: Sequence[Axis], layout: Layout) -> GridCells:
    weights, (m, n) = _weights(axes, layout), (axis.count for axis in axes)

    def near_lags(alone: Model, near: Sequence[int], guard: int) -> Value:
        (term,) = radial_terms(alone)
        is_regular = term.shape.is_nugget if term.metric is None else _is_regular(term.metric)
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
        return Combination.of_means(*means).value(alone, guard)

    def moments(length: int) -> tuple[Rows, Rows]:
        cell, (within, across, between) = _hexagon_series(length), weights
        law = cell * (within * cell + across) + between
        table = [[law[2 * length * i + j] for j in range(length)] for i in range(length)]
        return table, identity(length)

    tiling = Tiling(weights, moments, fmpq(4, 3), (ONE, ONE))
    return GridCells(near_lags, tiling, False, MAX_HEXAGONS)
