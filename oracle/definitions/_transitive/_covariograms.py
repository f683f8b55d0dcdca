"""Covariograms as integrals of the functions, and errors as means over the offset of a grid."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from flint import fmpq, fmpq_mat

from oracle import transitive
from oracle.certified.internal.inputs import exact_number, is_absent, items
from oracle.certified.internal.real import ZERO
from oracle.definitions._blocks._figures import figures
from oracle.definitions._convergence import Context, Number, Route, second_route
from oracle.definitions._kriging._problem import solved
from oracle.definitions._summation import power_limit
from oracle.supports import as_support
from oracle.supports.internal import Ball, Parallelotope, Polygon, Vector, read_vector
from oracle.transitive.internal import Cells

_Step = Callable[[Vector], fmpq]


def _exact(number: fmpq) -> Route:
    return lambda mp: mp.rational(number)


def _pieces(cuts: Sequence[Iterable[fmpq]]) -> Iterator[tuple[fmpq, Vector]]:
    """The measure and the centre of each box between the cuts on the axes."""
    for box in itertools.product(*(itertools.pairwise(sorted(set(axis))) for axis in cuts)):
        size = math.prod((b - a for a, b in box), start=fmpq(1))
        yield size, tuple((a + b) / 2 for a, b in box)


class _Arrays:
    """Step functions on one mesh. `Cells` only reads them."""

    def __init__(self, cells: Any, mesh: Any, other: Any = None, field: Any = None) -> None:
        self._mesh = read_vector(mesh, "mesh")
        read = Cells.read(cells, "cells", self._mesh)
        parts = [read, read.partner(other, "other", read)]
        parts.append(read.partner(field, "field", read.mapped(lambda _: fmpq(1))))
        self.f, self.other, self.field = map(self._function, parts)
        extents = map(max, zip(*(part.shape for part in parts), strict=True))
        self._edges = [
            [k * a for k in range(n + 1)] for a, n in zip(self._mesh, extents, strict=True)
        ]

    def _function(self, cells: Cells) -> _Step:
        def at(x: Vector) -> fmpq:
            index = tuple(int((t / a).floor()) for t, a in zip(x, self._mesh, strict=True))
            return cells.values.get(index, ZERO)

        return at

    def integral(self, integrand: Callable[[Vector, Vector], fmpq], lag: Any) -> fmpq:
        """Of a function of x and x + lag."""
        h = read_vector(lag, "lag")
        cuts = [[*axis, *(x - d for x in axis)] for axis, d in zip(self._edges, h, strict=True)]
        parts = (w * integrand(x, tuple(map(fmpq.__add__, x, h))) for w, x in _pieces(cuts))
        return sum(parts, ZERO)

    def total(self, f: _Step) -> fmpq:
        return sum((w * f(x) for w, x in _pieces(self._edges)), ZERO)

    def covariogram(self, f: _Step, g: _Step, lag: Any) -> fmpq:
        return self.integral(lambda x, y: (f(x) * g(y) + g(x) * f(y)) / 2, lag)

    def error_covariance(self, f: _Step, g: _Step, spacing: Any) -> fmpq:
        axes = list(zip(self._edges, read_vector(spacing, "spacing"), strict=True))
        cell = math.prod((step for _, step in axes), start=fmpq(1))

        def error(function: _Step, start: Vector) -> fmpq:
            nodes = (
                [x + k * step for k in range(int((edges[-1] / step).ceil()))]
                for x, (edges, step) in zip(start, axes, strict=True)
            )
            return cell * sum(map(function, itertools.product(*nodes))) - self.total(function)

        cuts = [[step, *(x - (x / step).floor() * step for x in edges)] for edges, step in axes]
        return sum((w * error(f, x) * error(g, x) for w, x in _pieces(cuts)), ZERO) / cell


@second_route(transitive.transitive_covariogram)
def transitive_covariogram(cells: Any, mesh: Any, lag: Any, other: Any) -> Route:
    """(45), over the pieces on which the integrand is constant."""
    arrays = _Arrays(cells, mesh, other)
    return _exact(arrays.covariogram(arrays.f, arrays.other, lag))


@second_route(transitive.local_variogram)
def local_variogram(cells: Any, mesh: Any, lag: Any, field: Any) -> dict[str, Any]:
    """(32), and the moments over each of the two overlaps."""
    arrays = _Arrays(cells, mesh, field=field)
    f, k = arrays.f, arrays.field
    overlap = arrays.covariogram(k, k, lag)

    def mean(of_ends: Callable[[fmpq, fmpq], fmpq]) -> fmpq:
        return arrays.integral(lambda x, y: k(x) * k(y) * of_ends(f(x), f(y)), lag) / overlap

    ahead, behind = mean(lambda _, b: b), mean(lambda a, _: a)
    spreads = mean(lambda _, b: (b - ahead) ** 2), mean(lambda a, _: (a - behind) ** 2)
    return {
        "semivariance": _exact(mean(lambda a, b: (a - b) ** 2 / 2)),
        "overlap": _exact(overlap),
        "covariogram": _exact(arrays.covariogram(f, f, lag)),
        "means": [_exact(ahead), _exact(behind)],
        "variances": [*map(_exact, spreads)],
    }


@second_route(transitive.independence_departure)
def independence_departure(cells: Any, mesh: Any, lag: Any, other: Any, field: Any) -> Route:
    """(53), from the integrals."""
    arrays = _Arrays(cells, mesh, other, field)
    f, k = arrays.f, arrays.field
    g = k if is_absent(other) else arrays.other
    means = arrays.total(f) * arrays.total(g) / arrays.total(k) ** 2
    return _exact(arrays.covariogram(f, g, lag) - means * arrays.covariogram(k, k, lag))


@second_route(transitive.transitive_estimation_covariance)
def transitive_estimation_covariance(cells: Any, mesh: Any, spacing: Any, other: Any) -> Route:
    """The mean product of the two errors, over the offset of the grid."""
    arrays = _Arrays(cells, mesh, other)
    return _exact(arrays.error_covariance(arrays.f, arrays.other, spacing))


@second_route(transitive.ratio_variance)
def ratio_variance(cells: Any, mesh: Any, spacing: Any, other: Any, field: Any) -> dict[str, Route]:
    """The variance of the difference of the two relative errors."""
    arrays = _Arrays(cells, mesh, other, field)
    f, k = arrays.f, arrays.field
    g = k if is_absent(other) else arrays.other
    first, second = arrays.total(f), arrays.total(g)

    def variance(function: _Step) -> fmpq:
        return arrays.error_covariance(function, function, spacing)

    a, b, volume = (variance(x) / arrays.total(x) ** 2 for x in (f, g, k))
    return {
        "relative": _exact(variance(lambda x: f(x) / first - g(x) / second)),
        "if_independent": _exact(a + b - 2 * volume),
    }


@second_route(transitive.phase_covariograms)
def phase_covariograms(phases: Any, mesh: Any, lag: Any) -> dict[str, Any]:
    """(45) for the indicators, and the overlaps as the sums that (67) makes them."""
    arrays = _Arrays(phases, mesh)
    count = len(transitive.phase_covariograms(phases, mesh, lag).overlaps)

    def indicator(phase: int) -> _Step:
        return lambda x: fmpq(int(arrays.f(x) == phase))

    parts = [*map(indicator, range(1, count + 1))]
    rows = [[arrays.covariogram(f, g, lag) for g in parts] for f in parts]
    return {
        "covariograms": [[*map(_exact, row)] for row in rows],
        "overlaps": [_exact(sum(row, ZERO)) for row in rows],
    }


def _common_area(polygon: Polygon, lag: Vector) -> fmpq:
    """Between the corners and the crossings, the common length of a section is linear."""
    slanted = [(a, b, (b[1] - a[1]) / (b[0] - a[0])) for a, b in polygon.edges if a[0] != b[0]]
    lines = [
        [(a[0] + dx, b[0] + dx, a[1] + dy - slope * (a[0] + dx), slope) for a, b, slope in slanted]
        for dx, dy in ((ZERO, ZERO), lag)
    ]
    cuts = {x for edges in lines for edge in edges for x in edge[:2]}
    cuts |= {(c - a) / (b - d) for _, _, a, b in lines[0] for _, _, c, d in lines[1] if b != d}
    area = ZERO
    for width, (x,) in _pieces([cuts]):
        first, second = (
            sorted(a + b * x for p, q, a, b in edges if (p - x) * (q - x) < 0) for edges in lines
        )
        for i, j in itertools.product(range(0, len(first), 2), range(0, len(second), 2)):
            area += width * max(ZERO, min(first[i + 1], second[j + 1]) - max(first[i], second[j]))
    return area


def _of_parallelotope(body: Parallelotope, lag: Vector) -> Route:
    """In the coordinates of its edges it is the unit cube."""
    reduced, rank = fmpq_mat([*body.edges, lag]).transpose().rref()
    if rank > len(body.edges):
        return _exact(ZERO)
    share = math.prod(max(ZERO, 1 - abs(row[-1])) for row in reduced.tolist()[:rank])

    def route(mp: Context) -> Number:
        edges = mp.matrix([[*map(mp.rational, edge)] for edge in body.edges])
        return mp.rational(share) * mp.sqrt(mp.det(edges * edges.T))

    return route


def _of_ball(ball: Ball, lag: Vector) -> Route:
    def route(mp: Context) -> Number:
        radius, half = mp.rational(ball.radius), mp.norm([*map(mp.rational, lag)]) / 2

        def section(x: Number) -> Number:
            square = radius**2 - x * x
            return 2 * mp.sqrt(square) if len(lag) == 2 else mp.pi * square

        return 2 * mp.quad(section, [min(half, radius), radius])

    return route


_COMMON_PARTS: dict[type, Callable[[Any, Vector], Route]] = {
    Parallelotope: _of_parallelotope,
    Polygon: lambda polygon, lag: _exact(_common_area(polygon, lag)),
    Ball: _of_ball,
}


@second_route(transitive.geometric_covariogram)
def geometric_covariogram(support: Any, lag: Any) -> Route:
    """The integral of the common part of each section."""
    ((_, body),) = figures(as_support(support))
    return _COMMON_PARTS[type(body)](body, read_vector(lag, "lag"))


def _errors(volume: Route, variance: Route) -> dict[str, Route]:
    return {
        "volume": volume,
        "variance": variance,
        "coefficient_of_error": lambda mp: mp.sqrt(variance(mp)) / volume(mp),
    }


@second_route(transitive.cavalieri_error)
def cavalieri_error(areas: Any, spacing: Any, smoothness: Any, noise: Any) -> dict[str, Route]:
    """The fit through three lags as a linear system, and the limit (3-1) of its irregular term."""
    sections, step = items(areas, "areas", exact_number), exact_number(spacing, "spacing")
    exponent = 2 * exact_number(smoothness, "smoothness") + 1
    log_power = int(exponent == 2)

    def variance(mp: Context) -> Number:
        values, alpha = [*map(mp.rational, sections)], mp.rational(exponent)
        lags = [mp.fdot(values[: max(0, len(values) - k)], values[k:]) for k in range(3)]
        errors = mp.rational(exact_number(noise, "noise"))
        lags[0] -= errors
        rows = [[1, k and k**alpha * mp.log(k) ** log_power, k * k] for k in range(3)]
        irregular = solved(mp, mp.matrix(rows), lags)[1]
        sampling = 2 * irregular * power_limit(mp, exponent, ZERO, log_power)
        return mp.rational(step**2) * (max(sampling, 0) + errors)

    return _errors(_exact(step * sum(sections, ZERO)), variance)


@second_route(transitive.ellipsoid_cavalieri_error)
def ellipsoid_cavalieri_error(semi_axes: Any, spacing: Any) -> dict[str, Route]:
    """The mean squared error over the offset of the sections."""
    axes, step = items(semi_axes, "semi_axes", exact_number), exact_number(spacing, "spacing")
    a, b, c = axes * (3 // len(axes))

    def area(mp: Context, x: Number) -> Number:
        return mp.pi * mp.rational(b * c) * max(0, 1 - (x / mp.rational(a) - 1) ** 2)

    def volume(mp: Context) -> Number:
        return mp.quad(lambda x: area(mp, x), [0, mp.rational(2 * a)], method="gauss-legendre")

    def variance(mp: Context) -> Number:
        count, gap, whole = 2 * a / step, mp.rational(step), volume(mp)

        def squared_error(t: Number) -> Number:
            sections = (area(mp, (t + k) * gap) for k in range(int(count.ceil())))
            return (gap * mp.fsum(sections) - whole) ** 2

        cuts = [0, mp.rational(count - count.floor()), 1]
        return mp.quad(squared_error, cuts, method="gauss-legendre")

    return _errors(volume, variance)
