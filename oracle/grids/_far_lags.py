"""The part of a plane grid's variance that comes from cells far apart, for a term with no range.

The variance is Σ W(k)·∫ γ(k + x) dν(x) over the whole lags k, where W is the share of the pairs of
cells and ν a signed law that is the same for every lag. On a block of far lags γ is replaced by its
interpolant at Chebyshev's points, to which the sum is applied exactly, through moments.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from flint import arb, fmpq

from oracle.blocks.internal import Patch, PlaneMetric, ShapeOnPatch, length_sector
from oracle.certified.internal.context import WorkingPrecision, precision, series_precision
from oracle.certified.internal.interpolation import (
    ConvolvedRule,
    interpolation_error,
    interpolation_nodes,
)
from oracle.certified.internal.matrices import Rows
from oracle.certified.internal.quadrature import Region, Sector
from oracle.certified.internal.real import ZERO, Real, error_ball, to_arb
from oracle.models.internal import Term
from oracle.supports.internal import Vector

_ELLIPSES = (1.5, 2.2, 3, 3.5, 4, 5, 6, 8, 10, 30)
_LEAST_FOR_BLOCKS = 3
_MOST_GROWTH = 2**30
_PROBE_BITS = 64

Span: TypeAlias = tuple[int, int]
"""The first and the last lag on one axis."""


class Tiling(NamedTuple):
    """ν, which is even, in units of the mesh on each axis."""

    weights: tuple[fmpq, fmpq, fmpq]
    """Of the laws of the lag within a cell, from it to its samples, and between those."""
    moments: Callable[[int], tuple[Rows, Rows]]
    """For i and j below a length, the two tables of which ∫ x^i y^j dν/(i! j!) is the product."""
    margin: fmpq
    """ν lies so near to 0 on each axis."""
    mesh: Vector


class _Block(NamedTuple):
    """`bounds` has, for each axis, Bernstein ellipses with a bound of γ on each."""

    spans: tuple[Span, Span]
    copies: int
    bounds: list[list[tuple[float, arb]]]


def _shifted_moments(span: Span, count: int, length: int) -> list[fmpq]:
    """Σ W(k)·(k - the middle)^n over the span, for n below the length."""
    first, last = span
    terms = [count - abs(k) for k in range(first, last + 1)]
    offsets, sums = range(first - last, last - first + 1, 2), []
    for n in range(length):
        sums.append(fmpq(sum(terms), count * count << n))
        terms = [x * y for x, y in zip(terms, offsets, strict=True)]
    return sums


class FarLags:
    """Those with abs(k) above `near` on some axis. `mirrored` is whether each axis is even."""

    def __init__(
        self, term: Term, tiling: Tiling, counts: Sequence[int], near: Sequence[int], mirrored: bool
    ) -> None:
        self._term, self._tiling, self._counts = term, tiling, counts
        (m, n), (a, b) = (count - 1 for count in counts), near
        # The opposite lags give the same.
        pending = [((-m, m), (b + 1, n), 2), ((a + 1, m), (-b, b), 2)]
        if mirrored:
            pending = [
                ((a + 1, m), (b + 1, n), 4),
                ((-a, a), (b + 1, n), 2),
                ((a + 1, m), (-b, b), 2),
            ]
        self._blocks: list[_Block] = []
        self.is_possible = True
        with WorkingPrecision(_PROBE_BITS):
            self._metric = self._metric_in_cells()
            while pending and self.is_possible:
                across, up, copies = pending.pop()
                if across[0] <= across[1] and up[0] <= up[1]:
                    pending += [(x, y, copies) for x, y in self._take((across, up), copies)]

    def _metric_in_cells(self) -> PlaneMetric:
        return PlaneMetric.of(self._term).in_units(self._tiling.mesh)

    def _interval(self, span: Span) -> tuple[fmpq, fmpq]:
        """The middle and half the length of what ν reaches from a span."""
        return fmpq(span[0] + span[1], 2), fmpq(span[1] - span[0], 2) + self._tiling.margin

    def _bounds(self, spans: tuple[Span, Span], axis: int) -> list[tuple[float, arb]]:
        intervals = [self._interval(span) for span in spans]
        lag = [Region(arb(middle) + error_ball(half)) for middle, half in intervals]
        (middle, half), found = intervals[axis], list[tuple[float, arb]]()
        for size in _ELLIPSES:
            reach, height = (error_ball(half * (arb(size) + s / arb(size)) / 2) for s in (1, -1))
            lag[axis] = Region(middle + reach, height)
            sector = length_sector([lag[0] * x + lag[1] * y for x, y in self._metric.rows])
            if sector is None or not sector.angle < 1.55:
                break
            bounds = self._term.shape.moment_bounds(sector, 0, inside=True)
            if bounds is None or not bounds[0] < _MOST_GROWTH * self._real_bound(sector):
                break
            found.append((size, bounds[0]))
        return found

    def _real_bound(self, sector: Sector) -> arb:
        bounds = self._term.shape.moment_bounds(sector._replace(angle=arb(0)), 0, inside=True)
        return arb.nan() if bounds is None else bounds[0]

    def _take(self, spans: tuple[Span, Span], copies: int) -> list[tuple[Span, Span]]:
        """Keep a block on which few nodes serve, or give its halves."""
        bounds = [self._bounds(spans, axis) for axis in (0, 1)]
        divisible = [axis for axis in (0, 1) if spans[axis][0] < spans[axis][1]]
        if all(bounds) and all(bounds[axis][-1][0] >= _LEAST_FOR_BLOCKS for axis in divisible):
            self._blocks.append(_Block(spans, copies, bounds))
            return []
        if not divisible:
            self.is_possible = False
            return []
        lengths = [
            float(to_arb(self._metric.form[axis][axis]).log()) / 2
            + math.log(spans[axis][1] - spans[axis][0])
            for axis in divisible
        ]
        axis = divisible[lengths.index(max(lengths))]
        first, last = spans[axis]
        halves = (first, (first + last) // 2), ((first + last) // 2 + 1, last)
        return [(spans[0], half) if axis else (half, spans[1]) for half in halves]

    def _values(
        self, block: _Block, lengths: Sequence[int], metric: PlaneMetric
    ) -> list[list[arb]]:
        (x, a), (y, b) = map(self._interval, block.spans)
        patch = Patch.parallelogram((x, y), (a, ZERO), (ZERO, b))
        gamma = ShapeOnPatch(self._term.shape, metric, patch)
        ts = interpolation_nodes(lengths[1])
        return [gamma.along(tau, ts, {}) for tau in interpolation_nodes(lengths[0])]

    def enclose(self, spare: int) -> Real:
        """To `spare` bits short of the working precision."""
        bits = max(series_precision() - spare, precision() // 2)
        sized = [(block, *interpolation_error(block.bounds, bits)) for block in self._blocks]
        longest = max((n for _, lengths, _ in sized for n in lengths), default=1)
        variation = sum(map(abs, self._tiling.weights))
        weights = ConvolvedRule(*self._tiling.moments(longest))
        moments: dict[tuple[Span, int], list[fmpq]] = {}
        result, metric = arb(0), self._metric_in_cells()
        for block, lengths, error in sized:
            axes = []
            for span, count, length in zip(block.spans, self._counts, lengths, strict=True):
                if (span, count) not in moments:
                    moments[span, count] = _shifted_moments(span, count, longest)
                axes.append((tuple(moments[span, count][:length]), self._interval(span)[1]))
            slack = error_ball(error * variation * axes[0][0][0] * axes[1][0][0])
            result += block.copies * (
                weights.applied(axes, self._values(block, lengths, metric)) + slack
            )
        return result
