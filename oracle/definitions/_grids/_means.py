"""Grids, as sums of means over their cells and samples."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from flint import fmpq

from oracle.certified.internal.real import HALF, ONE, ZERO
from oracle.definitions import _quadrature
from oracle.definitions._blocks._supports import Means, metric
from oracle.definitions._convergence import Context, Number, require_few_cells
from oracle.definitions._models import UnitShape
from oracle.models import as_model
from oracle.models.internal import Term, radial_terms
from oracle.summation.internal import Layout
from oracle.supports import Support
from oracle.supports.internal import Points, Polygon, Vector, box_between, single_point


def between_errors(
    first: Sequence[tuple[fmpq, Support]], second: Sequence[tuple[fmpq, Support]]
) -> Means:
    """The covariance of two combinations of supports whose weights add up to 0."""
    return [(-v * w, a, b) for v, a in first for w, b in second]


def _samples(sides: Vector, counts: Sequence[int], closed: bool) -> Points:
    require_few_cells(math.prod(counts))
    axes = [
        [((HALF if i in (0, n) else ONE) / n, i * a) for i in range(n + 1)]
        if closed
        else [(ONE / n, (i + HALF) * a) for i in range(n)]
        for a, n in zip(sides, counts, strict=True)
    ]
    nodes = list(itertools.product(*axes))
    weights = (math.prod((w for w, _ in node), start=ONE) for node in nodes)
    return Points(tuple(tuple(x for _, x in node) for node in nodes), tuple(weights))


def layout_means(
    whole: Support, cell: Support, list_samples: Callable[[], Points], count: int, layout: Layout
) -> Means:
    if layout in (Layout.RANDOM, Layout.STRATIFIED):
        field = whole if layout is Layout.RANDOM else cell
        return [(ONE / count, field, field)]
    samples = list_samples()
    if layout is Layout.FLOATING:
        return [(1, whole, whole), (-1, samples, samples)]
    return [(2, whole, samples), (-1, whole, whole), (-1, samples, samples)]


def grid_means(sides: Vector, counts: Sequence[int], layout: Layout) -> Means:
    origin = (ZERO,) * len(sides)
    whole = box_between(origin, tuple(a * n for a, n in zip(sides, counts, strict=True)))
    samples = partial(_samples, sides, counts, layout is Layout.CLOSED)
    return layout_means(whole, box_between(origin, sides), samples, math.prod(counts), layout)


def cell_means(sides: Vector, lag: Sequence[fmpq | int]) -> Means:
    """The covariance of the errors on two cells, each estimated by its centre."""

    def error(place: Sequence[fmpq | int]) -> list[tuple[fmpq, Support]]:
        low, centre, high = (
            tuple((n + fmpq(k, 2)) * a for n, a in zip(place, sides, strict=True)) for k in range(3)
        )
        return [(ONE, single_point(centre)), (-ONE, box_between(low, high))]

    return between_errors(error(lag), error([0] * len(lag)))


def section_means(sides: Vector, counts: Sequence[int], spread: Sequence[int], axis: int) -> Means:
    """The variance of one line, plane or block from its sections across `axis`."""

    def slab(low: fmpq, high: fmpq) -> Support:
        ends = [
            (low, high) if i == axis else (ZERO, a * counts[i] * int(i in spread))
            for i, a in enumerate(sides)
        ]
        return box_between(*zip(*ends, strict=True))

    a, n = sides[axis], counts[axis]
    require_few_cells(n)
    error = [(-ONE, slab(ZERO, n * a))]
    error += [(ONE / n, slab((i + HALF) * a, (i + HALF) * a)) for i in range(n)]
    return between_errors(error, error)


def hexagon_field(counts: Sequence[int]) -> tuple[Polygon, Points]:
    """The outline of all the hexagons, and their centres, in the coordinates of the grid."""
    require_few_cells(math.prod(counts))
    centres = [(fmpq(i), fmpq(j)) for i in range(counts[0]) for j in range(counts[1])]
    neighbours = [(1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1), (1, 0)]
    # A vertex is the centroid of three centres, and an edge that two cells share is inside.
    ring = [(fmpq(a + c, 3), fmpq(b + d, 3)) for (a, b), (c, d) in itertools.pairwise(neighbours)]
    edges = {
        ((x + p[0], y + p[1]), (x + q[0], y + q[1]))
        for x, y in centres
        for p, q in itertools.pairwise([*ring, ring[0]])
    }
    following = {p: q for p, q in edges if (q, p) not in edges}
    outline = [min(following)]
    while len(outline) < len(following):
        outline.append(following[outline[-1]])
    return Polygon(tuple(outline)), Points(tuple(centres), (ONE / len(centres),) * len(centres))


def _lattice_excess(mp: Context, term: Term, size: int) -> Number:
    gamma, form = UnitShape(mp, term), metric(mp, term, size)
    cell = mp.sqrt(mp.fsum(form[i, i] for i in range(size)))
    width = cell * mp.dps / 10
    half = width * mp.sqrt(mp.dps * mp.log(10))
    end = mp.one
    while not term.shape.cut_off and end < 2 * half and abs(1 - gamma(end)) > mp.eps * 4:
        end *= 1.2
    faded = not term.shape.cut_off and end >= 2 * half

    def covariance(r: Number) -> Number:
        return (1 - gamma(r)) * (mp.erfc((r - half) / width) / 2 if faded else 1)

    inverse = mp.inverse(form)
    reaches = [int(end * mp.sqrt(inverse[i, i])) + 1 for i in range(size)]
    entries = [(i, j, form[i, j]) for i in range(size) for j in range(size)]
    squares = Counter(
        mp.fsum(q * (k[i] * k[j]) for i, j, q in entries)
        for k in itertools.product(*(range(-n, n + 1) for n in reaches))
    )
    total = mp.fsum(n * covariance(mp.sqrt(s)) for s, n in squares.items() if s <= end * end)
    shells = _quadrature.piecewise(
        mp,
        lambda r: r ** (size - 1) * covariance(r),
        [0, min(1, end), *mp.linspace(0, end, 9)],
        [1] * term.shape.cut_off,
    )
    return total - 2 * (size - 1) * mp.pi * shells / mp.sqrt(mp.det(form))


def lattice_excess(mp: Context, model: Any, size: int) -> Number:
    """Σ C(k) - ∫C on the unit grid, both faded out together if C falls slowly."""
    return mp.fsum(
        mp.number(t.coefficient) * _lattice_excess(mp, t, size)
        for t in radial_terms(as_model(model))
    )
