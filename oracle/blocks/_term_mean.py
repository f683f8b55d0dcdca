"""A combination of means for one term of a model: the choice of a method for each pair."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq

from oracle.blocks import _axes, _rounds, _smoothing
from oracle.blocks._axes import AxisLaw, Corner
from oracle.blocks._cells import LagIntegral, Metric, Reduction
from oracle.blocks._edges import Edges
from oracle.blocks._geometry import Geometry
from oracle.blocks._polygons import polygon_cells
from oracle.certified._context import WorkingPrecision
from oracle.certified._errors import DomainError, UnsupportedError, shown
from oracle.certified._monomials import Monomial
from oracle.certified._real import (
    ZERO,
    Real,
    size_in_bits,
    total,
)
from oracle.models._model import Model, Term
from oracle.models._power_sums import NUGGET, PowerSum
from oracle.models._shape import Shape
from oracle.models._spread import require_comparable
from oracle.supports._support import Ball, Points, Polygon, Support, difference, single_point

if TYPE_CHECKING:
    from oracle.blocks._combination import Combination

_PROBE_BITS = 128


class Pair(NamedTuple):
    """Two supports, of which a set of points has one point. `label` names them in an error."""

    first: Support
    second: Support
    label: str


def sum_of_cells(shape: Shape, metric: Metric, cells: dict[LagIntegral, fmpq]) -> Real:
    edges = Edges(shape)
    reduction = Reduction(metric, edges)
    for (frame, weight, radial), factor in cells.items():
        reduction.add(frame, {powers: c * factor for powers, c in weight}, radial)
    return edges.total()


class TermMean:
    """The work is laid out at once, in rationals. `enclose` does it at the working precision."""

    def __init__(self, term: Term, combination: Combination, model: Model) -> None:
        self.term, self._model = term, model
        self._geometry = Geometry(term, combination.dimension)
        self._constant = ZERO
        self._corners: dict[Corner, fmpq] = defaultdict(fmpq)
        self._cells: dict[LagIntegral, fmpq] = defaultdict(fmpq)
        self._rounds: dict[tuple[object, ...], tuple[fmpq, Callable[[], Real]]] = {}
        self._round_lengths: list[fmpq] = []
        with WorkingPrecision(_PROBE_BITS):
            self._probe = self._geometry.metric()
            for weight, pair in combination.pairs:
                self._add_pair(weight, pair)
            for weight, laws in combination.products:
                self._add_product(weight, laws)
            for weight, cell in combination.cells:
                self._cells[cell] += weight
            for corner, weight in self._corners.items():
                if weight:
                    self._cells[_axes.corner_cell(corner)] += weight
            self._cells = {cell: weight for cell, weight in self._cells.items() if weight}
            is_doubtful = not (self._probe.is_rational or self._geometry.determinant() > 0)
            if term.shape == NUGGET or not term.shape.finite_at_origin or is_doubtful:
                self._settle_origin(combination.mass())
        if combination.dimension > 1:
            require_comparable([term], self._lengths())

    def _lengths(self) -> Iterator[fmpq]:
        """Those of the pieces that take a quadrature."""
        yield from self._round_lengths
        for base, directions, bounds in (cell.frame for cell in self._cells):
            for direction, ends in zip(directions, bounds, strict=True):
                yield from (x * end for x in direction if x for end in ends if end)
            yield from base if directions else ()

    @property
    def cancellation(self) -> int:
        """About how many bits are lost between cells that are far larger than their sum."""
        sizes = (
            size_in_bits(weight * c)
            + sum(
                (n + 1) * size_in_bits(b - a)
                for n, (a, b) in zip(powers, cell.frame.bounds, strict=True)
            )
            for cell, weight in itertools.islice(self._cells.items(), 100)
            for powers, c in cell.weight[:1]
        )
        return max([0, *sizes])

    def _settle_origin(self, mass: fmpq) -> None:
        """Deal with the cells on which R is 0 throughout, the only ones that can weigh γ(0)."""
        is_null = partial(self._geometry.is_null, self._probe)
        at_origin = {
            cell: weight
            for cell, weight in self._cells.items()
            if all(map(is_null, (*cell.frame.directions, cell.frame.base)))
        }
        if self.term.shape == NUGGET:
            volume = sum((weight * cell.volume() for cell, weight in at_origin.items()), ZERO)
            self._constant, self._cells, self._rounds = mass - volume, {}, {}
        elif self.term.shape.finite_at_origin:
            # γ is 0 there, but a ball around 0 has no square root.
            self._cells = {cell: w for cell, w in self._cells.items() if cell not in at_origin}
        elif at_origin:
            raise DomainError(
                "model must be finite at the lag 0, since two points of the supports coincide, "
                f"got {shown(self._model)}"
            )

    def _add_product(self, weight: fmpq, laws: Sequence[AxisLaw]) -> None:
        free = self._geometry.free_axes
        folded = [_axes.folded(law) if f else law for law, f in zip(laws, free, strict=True)]
        for corner, factor in _axes.corners(folded):
            self._corners[self._geometry.canonical(corner)] += weight * factor

    def _refuse(self, pair: Pair, reason: str) -> UnsupportedError:
        return UnsupportedError(
            f"there is no certified method for {pair.label} with {shown(self._model)}: {reason}"
        )

    def _add_pair(self, weight: fmpq, pair: Pair) -> None:
        first, second = sorted(
            pair[:2], key=lambda s: (not isinstance(s, Ball), not isinstance(s, Polygon))
        )
        shape = self.term.shape
        if shape.cut_off and self._geometry.is_beyond_range(self._probe, first, second):
            self._constant += weight
        elif not isinstance(first, Ball | Polygon):
            laws = map(_axes.axis_law, first._bounds, second._bounds)
            self._add_product(weight, list(laws))
        elif shape == NUGGET:
            self._geometry.require_some_distance()  # Then R is 0 on a set of no area.
        elif isinstance(first, Ball):
            self._add_round(weight, first, second, pair)
        elif not self._geometry.is_regular:
            raise self._refuse(pair, "a polygon needs a matrix that is invertible")
        else:
            for cell, factor in polygon_cells(first, second):
                self._cells[cell] += weight * factor

    def _add_round(self, weight: fmpq, first: Ball, second: Support, pair: Pair) -> None:
        if not self._geometry.is_isotropic:
            raise self._refuse(pair, "a disc or a ball needs an isotropic model")
        shape, dimension = self.term.shape, first.dimension
        spans = zip(first._bounds, second._bounds, strict=True)
        self._round_lengths += [x for (a, b), (c, d) in spans for x in (b - a, d - c, a - c, b - d)]
        even = shape.even_terms(1)
        method: Callable[..., Real] | None = None
        arguments: tuple[object, ...] = ()
        if isinstance(second, Ball | Points) and (even is None or even[1]):
            centre, radius = _centre_and_radius(second)
            square = sum((x * x for x in difference(first._centre, centre)), ZERO)
            radii = max(first._radius, radius), min(first._radius, radius)
            if dimension == 3:
                method, arguments = _rounds.ball_mean, (*radii, square)
            elif not radius:
                method, arguments = _rounds.disc_point_mean, (first._radius, square)
            elif not square:
                method, arguments = _rounds.concentric_discs_mean, radii
        if method is not None:
            compute = partial(self._at_unit_scale, method, arguments)
        elif even is not None:
            _smoothing.truncated(shape, self._reach(self._probe, first, second))
            compute, arguments = partial(self._smoothed, first, second), (frozenset(pair[:2]),)
        else:
            raise self._refuse(
                pair,
                "a ball goes with points and balls, and a disc with points and concentric discs; "
                "only gaussian, cardinal_sine, cosine, j_bessel and even powers take the others",
            )
        key = (method, *arguments)
        self._rounds[key] = self._rounds.get(key, (ZERO,))[0] + weight, compute

    def _at_unit_scale(self, method: Callable[..., Real], arguments: tuple[object, ...]) -> Real:
        return method(self.term.shape, self._geometry.unit(), *arguments)

    @staticmethod
    def _reach(metric: Metric, first: Support, second: Support) -> Real:
        spans = zip(first._bounds, second._bounds, strict=True)
        longest = tuple(max(abs(a - d), abs(b - c)) for (a, b), (c, d) in spans)
        return metric.product(longest, longest)

    def _smoothed(self, first: Ball, second: Support) -> Real:
        metric = self._geometry.metric()
        series, rest = _smoothing.truncated(self.term.shape, self._reach(metric, first, second))
        for support in (first, second):
            if isinstance(support, Ball):
                along = (support._radius, *[ZERO] * (first.dimension - 1))
                series = _smoothing.smoothed(series, metric.product(along, along), first.dimension)
        centre = single_point(first._centre)
        other = single_point(second._centre) if isinstance(second, Ball) else second
        cells: dict[LagIntegral, fmpq] = defaultdict(fmpq)
        if isinstance(other, Polygon):
            pieces = list(polygon_cells(other, centre))
        else:
            laws = list(map(_axes.axis_law, other._bounds, centre._bounds))
            pieces = [(_axes.corner_cell(corner), w) for corner, w in _axes.corners(laws)]
        for cell, weight in pieces:
            cells[cell] += weight
        # The constant apart, since a shape is 0 at the origin.
        terms = tuple(Monomial(c, fmpq(2 * n)) for n, c in enumerate(series) if n)
        return series[0] + sum_of_cells(PowerSum(terms), metric, cells) + rest

    def enclose(self) -> Real:
        rounds = total(weight * compute() for weight, compute in self._rounds.values() if weight)
        cells = sum_of_cells(self.term.shape, self._geometry.metric(), self._cells)
        return self._constant + rounds + cells


def _centre_and_radius(support: Ball | Points) -> tuple[tuple[fmpq, ...], fmpq]:
    if isinstance(support, Ball):
        return support._centre, support._radius
    return support._points[0], ZERO
