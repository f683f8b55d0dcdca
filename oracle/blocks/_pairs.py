"""The method for each pair of kinds of part. A pair that is not in the table is refused."""

from collections.abc import Callable
from typing import Any

from flint import fmpq

from oracle.blocks import _axes, _round_pairs
from oracle.blocks._cells import LagIntegral
from oracle.blocks._polygons import polygon_and_parallelotope, two_polygons
from oracle.blocks._term_mean import Pair, TermMean
from oracle.blocks._zonal import ZonalMean
from oracle.supports.internal import Ball, Parallelotope, Polygon

Method = Callable[[TermMean, fmpq, Any, Any, Pair], None]
"""It adds the weight times the mean between two parts. The pair is for its refusals."""


def _two_parallelotopes(
    mean: TermMean, weight: fmpq, first: Parallelotope, second: Parallelotope, pair: Pair
) -> None:
    if first.is_box and second.is_box:
        mean.add_product(weight, list(map(_axes.lag_density, first.extent(), second.extent())))
    else:
        seen = map(mean.geometry.without_null_edges, (first, second))
        mean.cells[LagIntegral.between(*seen)] += weight


def _by_edges(cells_of: Callable[[Any, Any], Any]) -> Method:
    def add(mean: TermMean, weight: fmpq, first: Polygon, second: Any, pair: Pair) -> None:
        if not mean.geometry.is_regular:
            mean.geometry.require_some_distance()
            mean.direct[ZonalMean(first, second)] += weight
            return
        for cell, factor in cells_of(first, second):
            mean.cells[cell] += weight * factor

    return add


def _over_an_area(method: Method) -> Method:
    """R is 0 on no area of a polygon or a ball, so a nugget is its sill there."""

    def add(mean: TermMean, weight: fmpq, first: Any, second: Any, pair: Pair) -> None:
        if mean.term.shape.is_nugget:
            mean.geometry.require_some_distance()
        else:
            method(mean, weight, first, second, pair)

    return add


_METHODS: dict[tuple[type, type], Method] = {
    (Parallelotope, Parallelotope): _two_parallelotopes,
    (Polygon, Parallelotope): _over_an_area(_by_edges(polygon_and_parallelotope)),
    (Polygon, Polygon): _over_an_area(_by_edges(two_polygons)),
    (Ball, Parallelotope): _over_an_area(_round_pairs.ball_and_parallelotope),
    (Ball, Polygon): _over_an_area(_round_pairs.disc_and_polygon),
    (Ball, Ball): _over_an_area(_round_pairs.two_balls),
}


def add_pair(mean: TermMean, weight: fmpq, pair: Pair) -> None:
    first, second = pair.first, pair.second
    if (type(first), type(second)) not in _METHODS:
        first, second = second, first
    method = _METHODS.get((type(first), type(second)))
    if method is None:
        raise mean.refusal(pair, "each part must be a parallelotope, a polygon or a ball")
    lags = [(a - d, b - c) for (a, b), (c, d) in zip(first.bounds, second.bounds, strict=True)]
    if mean.term.shape.cut_off and mean.geometry.is_beyond_range(mean.probe, lags):
        mean.constant += weight
    else:
        method(mean, weight, first, second, pair)
