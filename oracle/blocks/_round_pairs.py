"""The choice of a method for a pair of parts of which the first is a disc or a ball."""

import itertools
import math
from collections import defaultdict
from dataclasses import dataclass
from operator import sub

from flint import fmpq

from oracle.blocks import _axes, _isotropic_balls, _smoothing
from oracle.blocks._balls import ball_edges, square_along
from oracle.blocks._cells import LagIntegral
from oracle.blocks._discs import CircleFlux
from oracle.blocks._geometry import Geometry
from oracle.blocks._patches import ORIGIN
from oracle.blocks._polygons import polygon_and_parallelotope
from oracle.blocks._term_mean import Pair, TermMean, sum_of_cells
from oracle.certified.internal.monomial_sums import Monomial
from oracle.certified.internal.real import ONE, ZERO, Real, times, total
from oracle.certified.internal.strips import polynomial
from oracle.models.internal import PowerSum, Shape
from oracle.supports.internal import (
    Ball,
    Elementary,
    Parallelotope,
    Polygon,
    Vector,
    cross,
    difference,
    scalar_product,
)

_MOST_EVEN_POWERS = 11
_Cells = tuple[tuple[LagIntegral, fmpq], ...]


@dataclass(frozen=True)
class _BallPair:
    """Two radii, of which the smaller may be 0, and the square of the distance of the centres."""

    dimension: int
    larger: fmpq
    smaller: fmpq
    square: fmpq

    def enclose(self, shape: Shape, geometry: Geometry) -> Real:
        unit = geometry.unit()
        if self.dimension == 3:
            return _isotropic_balls.ball_mean(shape, unit, self.larger, self.smaller, self.square)
        if self.smaller:
            return _isotropic_balls.concentric_discs_mean(shape, unit, self.larger, self.smaller)
        return _isotropic_balls.disc_point_mean(shape, unit, self.larger, self.square)


@dataclass(frozen=True)
class _Smoothed:
    """A series in R², averaged over balls of some radii and then over the cells."""

    radii: tuple[fmpq, ...]
    cells: _Cells
    longest_lag: Vector

    def enclose(self, shape: Shape, geometry: Geometry) -> Real:
        metric, dimension = geometry.metric(), len(self.longest_lag)
        reach = metric.product(self.longest_lag, self.longest_lag)
        series, rest = _smoothing.truncated(shape, reach)
        for radius in self.radii:
            along = (radius, *[ZERO] * (dimension - 1))
            series = _smoothing.smoothed(series, metric.product(along, along), dimension)
        cells: dict[LagIntegral, fmpq] = defaultdict(fmpq)
        for cell, weight in self.cells:
            cells[cell] += weight
        # The constant apart, since a shape is 0 at the origin.
        terms = tuple(Monomial(c, fmpq(2 * n)) for n, c in enumerate(series) if n)
        return series[0] + sum_of_cells(PowerSum(terms), metric, cells) + rest


@dataclass(frozen=True)
class _EvenPowers:
    """A polynomial in R², from the moments of the two parts, which keeps the mean rational."""

    first: Elementary
    second: Elementary

    def _moment(self, powers: tuple[int, ...]) -> fmpq:
        """That of the lag."""
        terms = (
            math.prod(map(math.comb, powers, taken))
            * (-1) ** sum(taken)
            * self.first.moment(tuple(map(sub, powers, taken)))
            * self.second.moment(taken)
            for taken in itertools.product(*(range(n + 1) for n in powers))
        )
        return sum(terms, ZERO)

    def enclose(self, shape: Shape, geometry: Geometry) -> Real:
        (a, b), (_, c) = geometry.form()
        square, result = polynomial(c, 2 * b, a), list[Real]()
        for n, size in enumerate(_smoothing.truncated(shape, ZERO)[0]):
            terms = enumerate((square**n).coeffs())
            result += [times(size, x * self._moment((i, 2 * n - i))) for i, x in terms]
        return total(result)


def _admit(mean: TermMean, pair: Pair) -> None:
    if pair.first.dimension == 3 and not mean.geometry.is_isotropic:
        raise mean.refusal(pair, "a ball needs an isotropic model")
    if not mean.geometry.is_regular:
        raise mean.refusal(pair, "a disc needs a matrix that is invertible")
    for (a, b), (c, d) in zip(pair.first.bounds, pair.second.bounds, strict=True):
        mean.round_lengths += [b - a, d - c, a - c, b - d]


def _add_by_series(
    mean: TermMean, weight: fmpq, radii: tuple[fmpq, ...], cells: _Cells, pair: Pair
) -> bool:
    """Add the mean of a shape that is a series in R², and say whether that serves here."""
    if (even := mean.term.shape.even_terms(1)) is None:
        return False
    if not mean.geometry.is_isotropic:
        if serves := not even[1] and len(even[0]) <= _MOST_EVEN_POWERS:
            mean.direct[_EvenPowers(pair.first, pair.second)] += weight
        return serves
    spans = zip(pair.first.bounds, pair.second.bounds, strict=True)
    longest = tuple(max(abs(a - d), abs(b - c)) for (a, b), (c, d) in spans)
    reach = mean.probe.product(longest, longest)
    if serves := not even[1] or bool(reach <= _smoothing.MAX_SMOOTHED_DISTANCE**2):
        mean.direct[_Smoothed(radii, cells, longest)] += weight
    return serves


def _lag_key(mean: TermMean, base: Vector, edge: Vector = ORIGIN) -> tuple[object, ...]:
    """What the metric sees of the lags base + t·edge."""
    if mean.geometry.is_isotropic:
        return square_along(base, edge)
    return max((*base, *edge), tuple(-x for x in (*base, *edge)))


def two_balls(mean: TermMean, weight: fmpq, first: Ball, second: Ball, pair: Pair) -> None:
    _admit(mean, pair)
    lag, even = difference(first.centre, second.centre), mean.term.shape.even_terms(1)
    smaller, larger = sorted((first.radius, second.radius))
    is_symmetric = mean.geometry.is_isotropic and (len(lag) == 3 or not smaller or not any(lag))
    if is_symmetric and (even is None or even[1]):
        mean.direct[_BallPair(len(lag), larger, smaller, scalar_product(lag, lag))] += weight
        return
    cell = _axes.product_integral(tuple((_axes.Kind.ATOM, abs(x)) for x in lag))
    if not _add_by_series(mean, weight, (larger, smaller), ((cell, ONE),), pair):
        flux = CircleFlux(lag, larger - smaller, _lag_key(mean, lag), gap=2 * smaller)
        mean.direct[flux] += weight * (4 / (smaller * larger**2) if smaller else 2 / larger)


def _add_outline(mean: TermMean, weight: fmpq, disc: Ball, outline: Polygon) -> None:
    for ends in outline.edges:
        # Each edge is taken in one sense about the centre, so that mirrored ones are the same.
        sense = 1 if cross(*(difference(x, disc.centre) for x in ends)) > 0 else -1
        start, end = ends[::sense]
        base, edge = difference(disc.centre, start), difference(start, end)
        flux = CircleFlux(base, disc.radius, _lag_key(mean, base, edge), edge, is_double=True)
        mean.direct[flux] += 2 * sense * weight / (disc.radius * outline.signed_area)


def ball_and_parallelotope(
    mean: TermMean, weight: fmpq, first: Ball, second: Parallelotope, pair: Pair
) -> None:
    if not second.edges:
        two_balls(mean, weight, first, Ball(second.origin, ZERO), pair)
        return
    _admit(mean, pair)
    cell = LagIntegral.between(second, Parallelotope(first.centre))
    if _add_by_series(mean, weight, (first.radius,), ((cell, ONE),), pair):
        return
    corner = difference(second.origin, first.centre)
    if len(corner) == 3:
        for part, share in ball_edges(first.radius, corner, second.edges):
            mean.direct[part] += weight * share
    elif len(second.edges) == 1:
        flux = CircleFlux(
            corner, first.radius, _lag_key(mean, corner, *second.edges), *second.edges
        )
        mean.direct[flux] += 2 * weight / first.radius
    else:
        _add_outline(mean, weight, first, Polygon(second.outline()))


def disc_and_polygon(
    mean: TermMean, weight: fmpq, first: Ball, second: Polygon, pair: Pair
) -> None:
    _admit(mean, pair)
    cells = tuple(polygon_and_parallelotope(second, Parallelotope(first.centre)))
    if not _add_by_series(mean, weight, (first.radius,), cells, pair):
        _add_outline(mean, weight, first, second)
