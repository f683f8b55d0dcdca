"""The choice of a method for a pair of parts of which the first is a disc or a ball."""

from collections import defaultdict
from dataclasses import dataclass

from flint import fmpq

from oracle.blocks import _axes, _rounds, _smoothing
from oracle.blocks._cells import LagIntegral, Metric
from oracle.blocks._geometry import Geometry
from oracle.blocks._polygons import polygon_and_parallelotope
from oracle.blocks._term_mean import Pair, TermMean, sum_of_cells
from oracle.certified._monomials import Monomial
from oracle.certified._real import ONE, ZERO, Real
from oracle.models._power_sums import PowerSum
from oracle.models._shape import Shape
from oracle.supports._ball import Ball
from oracle.supports._parallelotope import Parallelotope
from oracle.supports._polygon import Polygon
from oracle.supports._support import Vector, difference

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
            return _rounds.ball_mean(shape, unit, self.larger, self.smaller, self.square)
        if self.smaller:
            return _rounds.concentric_discs_mean(shape, unit, self.larger, self.smaller)
        return _rounds.disc_point_mean(shape, unit, self.larger, self.square)


@dataclass(frozen=True)
class _Smoothed:
    """A series in R², averaged over balls of some radii and then over the cells."""

    radii: tuple[fmpq, ...]
    cells: _Cells
    longest_lag: Vector

    def series(self, shape: Shape, metric: Metric) -> tuple[list[Real], Real]:
        return _smoothing.truncated(shape, metric.product(self.longest_lag, self.longest_lag))

    def enclose(self, shape: Shape, geometry: Geometry) -> Real:
        metric, dimension = geometry.metric(), len(self.longest_lag)
        series, rest = self.series(shape, metric)
        for radius in self.radii:
            along = (radius, *[ZERO] * (dimension - 1))
            series = _smoothing.smoothed(series, metric.product(along, along), dimension)
        cells: dict[LagIntegral, fmpq] = defaultdict(fmpq)
        for cell, weight in self.cells:
            cells[cell] += weight
        # The constant apart, since a shape is 0 at the origin.
        terms = tuple(Monomial(c, fmpq(2 * n)) for n, c in enumerate(series) if n)
        return series[0] + sum_of_cells(PowerSum(terms), metric, cells) + rest


def _admit(mean: TermMean, pair: Pair) -> None:
    if not mean.geometry.is_isotropic:
        raise mean.refusal(pair, "a disc or a ball needs an isotropic model")
    for (a, b), (c, d) in zip(pair.first.bounds, pair.second.bounds, strict=True):
        mean.round_lengths += [b - a, d - c, a - c, b - d]


def _add_smoothed(
    mean: TermMean, weight: fmpq, radii: tuple[fmpq, ...], cells: _Cells, pair: Pair
) -> None:
    if mean.term.shape.even_terms(1) is None:
        raise mean.refusal(
            pair,
            "a ball goes with points and balls, and a disc with points and concentric discs; "
            "only gaussian, cardinal_sine, cosine, j_bessel and even powers take the others",
        )
    spans = zip(pair.first.bounds, pair.second.bounds, strict=True)
    longest = tuple(max(abs(a - d), abs(b - c)) for (a, b), (c, d) in spans)
    smoothed = _Smoothed(radii, cells, longest)
    smoothed.series(mean.term.shape, mean.probe)  # It refuses a lag that is too long.
    mean.rounds[smoothed] += weight


def two_balls(mean: TermMean, weight: fmpq, first: Ball, second: Ball, pair: Pair) -> None:
    _admit(mean, pair)
    lag, even = difference(first.centre, second.centre), mean.term.shape.even_terms(1)
    smaller, larger = sorted((first.radius, second.radius))
    if (even is None or even[1]) and (len(lag) == 3 or not smaller or not any(lag)):
        mean.rounds[_BallPair(len(lag), larger, smaller, sum((x * x for x in lag), ZERO))] += weight
    else:
        cell = _axes.corner_cell(tuple((_axes.Kind.ATOM, abs(x)) for x in lag))
        _add_smoothed(mean, weight, (larger, smaller), ((cell, ONE),), pair)


def ball_and_parallelotope(
    mean: TermMean, weight: fmpq, first: Ball, second: Parallelotope, pair: Pair
) -> None:
    if not second.edges:
        two_balls(mean, weight, first, Ball(second.origin, ZERO), pair)
        return
    _admit(mean, pair)
    cell = LagIntegral.between(second, Parallelotope(first.centre))
    _add_smoothed(mean, weight, (first.radius,), ((cell, ONE),), pair)


def disc_and_polygon(
    mean: TermMean, weight: fmpq, first: Ball, second: Polygon, pair: Pair
) -> None:
    _admit(mean, pair)
    cells = tuple(polygon_and_parallelotope(second, Parallelotope(first.centre)))
    _add_smoothed(mean, weight, (first.radius,), cells, pair)
