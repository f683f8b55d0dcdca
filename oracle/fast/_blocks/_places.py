"""Many points or supports as arrays. Each is a template of weighted parts, put at an anchor.

The anchor is a double and the parts are offsets from it, so map coordinates cost a lag no digits.
"""

import math
from collections.abc import Hashable, Iterator, Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from oracle.certified.internal.real import ZERO
from oracle.fast._arrays import Floats, Indices
from oracle.fast._models._distances import sum_error
from oracle.supports import Support
from oracle.supports.internal import Elementary, Vector, difference, single_point, spanning_edges

NO_EDGES = -1
"""The number of edges that stands for a part which is not a parallelotope."""
_PAIRS_AT_ONCE = 1 << 16
_RESOLUTION = 2.0**-100
"""That of the sum of two doubles."""


def exactly(row: Floats) -> Vector:
    return tuple(fmpq(*x.as_integer_ratio()) for x in row.tolist())


def _centre_and_edges(part: Elementary) -> tuple[Vector, Sequence[Vector] | None]:
    """The centre is that of its bounding box, which is a parallelotope's own."""
    return tuple((low + high) / 2 for low, high in part.extent()), spanning_edges(part)


class Templates:
    """The parts of template k are the rows from starts[k] to starts[k + 1] of the other arrays.

    A part's centre is at origins[k] + offsets + rests. Its first `orders` edges are its own.
    """

    def __init__(self, supports: Sequence[Support], dimension: int, *, anchored: bool) -> None:
        self.supports = supports
        self.origins = np.zeros((len(supports), dimension))
        weights, offsets, spans, starts = [], [], [], [0]
        for origin, support in zip(self.origins, supports, strict=True):
            parts = [(weight, *_centre_and_edges(part)) for weight, part in support.parts()]
            if anchored:
                origin[:] = [*map(float, parts[0][1])]
            exact = exactly(np.nan_to_num(origin))
            for weight, centre, edges in parts:
                weights.append(float(weight))
                offsets += [x - y for x, y in zip(centre, exact, strict=True)]
                spans.append(edges)
            starts.append(len(weights))
        self.starts, self.weights = np.array(starts), np.array(weights)
        rounded = np.array([*map(float, offsets)])
        pairs = zip(offsets, exactly(np.nan_to_num(rounded)), strict=True)
        self.offsets = rounded.reshape(-1, dimension)
        self.rests = np.reshape([float(x - y) for x, y in pairs], self.offsets.shape)
        self.orders = np.array([NO_EDGES if e is None else len(e) for e in spans], dtype=np.intp)
        self.edges = np.zeros((len(spans), max(self.orders, default=0) + 1, dimension))
        for row, edges in zip(self.edges, spans, strict=True):
            if edges:
                row[: len(edges)] = [[*map(float, edge)] for edge in edges]
        self.has_points_only = not self.orders.any()
        self.is_bare = self.has_points_only and len(spans) == len(supports)
        """Whether each template is one point, at its anchor."""
        self.is_bare &= not self.offsets.any()
        self.moments: dict[Hashable, Floats] = {}
        """The means of monomials about the origins, for each list of them that was asked for."""

    @cached_property
    def centroids(self) -> Floats:
        """From each template's origin."""
        pairs = zip(self.supports, self.origins, strict=True)
        rows = (difference(support.centroid, exactly(origin)) for support, origin in pairs)
        return np.reshape([[*map(float, row)] for row in rows], self.origins.shape)


@cache
def _lone_point(dimension: int) -> Templates:
    return Templates([single_point((ZERO,) * dimension)], dimension, anchored=False)


class Places(NamedTuple):
    """Place n is the template kinds[n], with its origin moved to anchors[n]."""

    anchors: Floats
    kinds: Indices
    templates: Templates

    @classmethod
    def of_points(cls, points: Floats, block: Support | None = None) -> "Places":
        """The points themselves, or a block that is moved by each."""
        count, dimension = points.shape
        if block is None:
            templates = _lone_point(dimension)
        else:
            templates = Templates([block], dimension, anchored=False)
        return cls(points, np.broadcast_to(np.intp(0), count), templates)

    @classmethod
    def of_supports(cls, supports: Sequence[Support], dimension: int) -> "Places":
        templates = Templates(supports, dimension, anchored=True)
        return cls(templates.origins, np.arange(len(supports)), templates)

    @property
    def size(self) -> int:
        return len(self.anchors)

    @property
    def dimension(self) -> int:
        return int(self.anchors.shape[1])

    @property
    def are_points(self) -> bool:
        return self.templates.is_bare

    def chosen(self, rows: Any) -> "Places":
        return Places(self.anchors[rows], self.kinds[rows], self.templates)

    def shift(self, n: int) -> Vector:
        """What moves its template's support to the place."""
        origin = self.templates.origins[self.kinds[n]]
        return difference(exactly(self.anchors[n]), exactly(origin))

    def centres(self, n: Indices, rows: Indices) -> Floats:
        """Of those rows of the templates, in the places n. One that is a double is exact."""
        anchors, offsets = self.anchors[n], self.templates.offsets[rows]
        total = anchors + offsets
        return np.asarray(total + (sum_error(anchors, offsets, total) + self.templates.rests[rows]))

    def template(self, n: int) -> Support:
        return self.templates.supports[int(self.kinds[n])]


class PartPairs(NamedTuple):
    """Pairs of parts: the pair of places of each, its rows in their templates, and its lag."""

    owners: Indices
    first: Indices
    second: Indices
    weights: Floats
    lags: Floats


def _lags(first: Places, i: Indices, a: Indices, second: Places, j: Indices, b: Indices) -> Floats:
    """Between the parts' centres, each coordinate to a ULP. Parts at one place have the lag 0."""
    here, there = first.anchors[i], -second.anchors[j]
    own, other = first.templates.offsets[a], -second.templates.offsets[b]
    between, within = here + there, own + other
    lost = sum_error(here, there, between) + sum_error(own, other, within)
    lost += first.templates.rests[a] - second.templates.rests[b]
    lags: Floats = (between + within) + lost
    lags[np.abs(lags) < _RESOLUTION * (np.abs(own) + np.abs(other))] = 0
    return lags


def part_pairs(first: Places, i: Indices, second: Places, j: Indices) -> Iterator[PartPairs]:
    """Each part of first[i[n]] with each part of second[j[n]], for every n, in batches."""
    rows, columns = first.templates.starts[first.kinds[i]], second.templates.starts[second.kinds[j]]
    heights = first.templates.starts[first.kinds[i] + 1] - rows
    widths = second.templates.starts[second.kinds[j] + 1] - columns
    ends = np.concatenate([[0], np.cumsum(heights * widths)])
    for batch in range(math.ceil(ends[-1] / _PAIRS_AT_ONCE)):
        numbers = np.arange(batch * _PAIRS_AT_ONCE, min((batch + 1) * _PAIRS_AT_ONCE, ends[-1]))
        owners = ends.searchsorted(numbers, side="right") - 1
        a, b = np.divmod(numbers - ends[owners], widths[owners])
        a += rows[owners]
        b += columns[owners]
        weights = first.templates.weights[a] * second.templates.weights[b]
        yield PartPairs(owners, a, b, weights, _lags(first, i[owners], a, second, j[owners], b))
