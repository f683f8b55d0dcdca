"""The pairs of samples in each class of distance, a block of them at a time.

Doubles sort all but the pairs next to a limit. Those are decided exactly, once for each lag.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from oracle.certified.internal.errors import DomainError
from oracle.fast._arrays import EPSILON, Floats, Indices
from oracle.fast._blocks._places import exactly
from oracle.fast._models._distances import sum_error
from oracle.fluctuations.internal import Cone, LagFilter, in_whole_numbers
from oracle.supports.internal import scalar_product

_SAMPLES_A_BLOCK = 192
_DOUBT = 128 * EPSILON
"""Relative to a squared distance of up to 20 coordinates."""
_UNDERFLOW = 1e-290
_MOST_REMEMBERED = 200_000
_NO_CLASS = -1


class PairBlock(NamedTuple):
    """Pairs in the order of their classes. Class classes[k] begins at the pair starts[k]."""

    firsts: Indices
    seconds: Indices
    distances: Floats
    classes: Indices
    starts: Indices


class PairSorter:
    def __init__(
        self, points: Floats, edges: Floats, closed_right: bool, cone: Cone | None
    ) -> None:
        extent = float(np.ptp(points, axis=0).max())
        if not extent < 1e300:
            raise DomainError("samples must keep their distances in the range of doubles")
        # In this unit no square overflows, and one that underflows is in doubt.
        self._unit = math.ldexp(1, max(math.frexp(extent)[1], -900))
        self._points, self._scaled = points, points / self._unit
        self._cone = cone
        self._squares = [edge * edge for edge in exactly(edges)]
        self._bisect = bisect_left if closed_right else bisect_right
        squares = (edges / self._unit) ** 2
        below, above = squares * (1 - _DOUBT) - _UNDERFLOW, squares * (1 + _DOUBT) + _UNDERFLOW
        # An odd place among these is next to an edge.
        self._limits = np.maximum.accumulate(np.column_stack([below, above]).ravel())
        self._decided: dict[bytes, int] = {}
        if cone is not None:
            heading = np.array([float(x.value) for x in cone.direction])
            self._heading = heading / math.hypot(*heading)

    def _blocks(self) -> Iterator[tuple[Indices, Indices]]:
        """Two groups of samples that are close together, whose boxes are within the last edge."""
        order = KDTree(self._scaled).indices
        groups = np.array_split(order, math.ceil(len(order) / _SAMPLES_A_BLOCK))
        lows = np.array([self._scaled[group].min(axis=0) for group in groups])
        highs = np.array([self._scaled[group].max(axis=0) for group in groups])
        for k, group in enumerate(groups):
            gaps = np.maximum(np.maximum(lows[k:] - highs[k], lows[k] - highs[k:]), 0)
            for other in np.flatnonzero((gaps**2).sum(axis=1) <= self._limits[-1]):
                yield group, groups[k + other]

    def _margins(self, cone: Cone, firsts: Indices, seconds: Indices, squares: Floats) -> Floats:
        """A pair is in the direction if this is 0 or more."""
        lags = self._scaled.take(firsts, axis=0) - self._scaled.take(seconds, axis=0)
        along = (lags @ self._heading) ** 2
        margins = along - math.cos(math.radians(float(cone.tolerance))) ** 2 * squares
        if cone.bandwidth is not None:
            width = np.float64(float(cone.bandwidth)) / self._unit
            margins = np.minimum(margins, width**2 - (squares - along))
        return np.asarray(margins)

    def _exact_classes(self, sums: Floats) -> list[int]:
        """Each row is a lag, and then what its rounding lost."""
        dimension = self._points.shape[1]
        parts = (exactly(row) for row in sums)
        lags = [[x + y for x, y in zip(p[:dimension], p[dimension:], strict=True)] for p in parts]
        squares = [scalar_product(lag, lag) for lag in lags]
        found = [self._bisect(self._squares, square) - 1 for square in squares]
        found = [k if k < len(self._squares) - 1 else _NO_CLASS for k in found]
        if self._cone is None:
            return found
        whole, unit = in_whole_numbers([x for lag in lags for x in lag])
        axes = [[*whole[axis::dimension], 0] for axis in range(dimension)]
        direction = LagFilter(self._cone, axes, unit)
        return [
            k if direction.keeps(n, len(lags), int((square * unit**2).p)) else _NO_CLASS
            for n, (k, square) in enumerate(zip(found, squares, strict=True))
        ]

    def _decide(self, firsts: Indices, seconds: Indices) -> Indices:
        starts, ends = self._points[firsts], -self._points[seconds]
        lags = starts + ends
        sums = np.ascontiguousarray(np.hstack([lags, sum_error(starts, ends, lags)]))
        as_bytes = sums.view(np.dtype((np.void, sums[0].nbytes))).ravel()
        distinct, rows, places = np.unique(as_bytes, return_index=True, return_inverse=True)
        keys = distinct.tolist()
        if len(self._decided) > _MOST_REMEMBERED:
            self._decided.clear()
        if new := [n for n, key in enumerate(keys) if key not in self._decided]:
            classes = self._exact_classes(sums[rows[new]])
            self._decided.update(zip((keys[n] for n in new), classes, strict=True))
        return np.array([self._decided[key] for key in keys], dtype=np.intp)[places]

    def __iter__(self) -> Iterator[PairBlock]:
        for group, other in self._blocks():
            table = cdist(self._scaled[group], self._scaled[other], "sqeuclidean")
            is_near = table <= self._limits[-1]
            rows, columns = np.nonzero(np.triu(is_near, 1) if group is other else is_near)
            firsts, seconds, squares = group[rows], other[columns], table[rows, columns]
            is_doubtful = np.zeros(len(squares), dtype=bool)
            if self._cone is not None:
                margins = self._margins(self._cone, firsts, seconds, squares)
                doubts = _DOUBT * squares + _UNDERFLOW
                kept = np.flatnonzero(margins >= -doubts)
                firsts, seconds, squares = firsts[kept], seconds[kept], squares[kept]
                is_doubtful = margins[kept] <= doubts[kept]
            places = self._limits.searchsorted(squares)
            classes = (places >> 1) - 1
            is_doubtful |= (places & 1).astype(bool)
            if is_doubtful.any():
                classes[is_doubtful] = self._decide(firsts[is_doubtful], seconds[is_doubtful])
            small = np.min_scalar_type(-len(self._limits))  # NumPy sorts short integers by radix.
            order = np.argsort(classes.astype(small), kind="stable")
            order = order[np.count_nonzero(classes == _NO_CLASS) :]
            if len(order):
                classes = classes[order]
                starts = np.flatnonzero(np.diff(classes, prepend=_NO_CLASS))
                distances = np.sqrt(squares[order]) * self._unit
                yield PairBlock(firsts[order], seconds[order], distances, classes[starts], starts)
