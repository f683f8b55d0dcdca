"""γ̄ between one body and many other supports, as a kriging system needs it."""

from collections.abc import Callable, Sequence
from dataclasses import fields
from functools import lru_cache, partial
from typing import TypeAlias

from flint import fmpq

from oracle.blocks._combination import Combination
from oracle.blocks._faces import Boundary, FaceMeans, boundary_of
from oracle.blocks._geometry import PROBE_BITS, Geometry
from oracle.blocks._keys import exact_key
from oracle.blocks._triangles import has_triangles
from oracle.certified.internal.context import WorkingPrecision, precision
from oracle.certified.internal.real import ONE, ZERO, Real, times, total
from oracle.certified.internal.value import Value, enclose
from oracle.models import Model
from oracle.models.internal import Term, radial_terms, require_comparable
from oracle.supports import Support
from oracle.supports.internal import Vector, single_point, translated

_Row: TypeAlias = Callable[[], list[Real]]
"""One mean for each point, at the working precision."""


_Boundaries: TypeAlias = list[tuple[fmpq, Boundary]]


def _boundaries(body: Support) -> _Boundaries | None:
    parts = body.parts()
    found = [(weight, faces) for weight, part in parts if (faces := boundary_of(part))]
    return found if len(found) == len(parts) else None


def _weighted_sum(rows: Sequence[tuple[Real, list[Real]]]) -> list[Real]:
    weights = [weight for weight, _ in rows]
    return [
        total(map(times, weights, column)) for column in zip(*(r for _, r in rows), strict=True)
    ]


class _TermFromPoints:
    """One term, without its coefficient. It keeps the faces of the latest precisions."""

    def __init__(self, term: Term, model: Model, dimension: int) -> None:
        self.term, self._model = term, model
        self._geometry = Geometry(term, dimension)
        with WorkingPrecision(PROBE_BITS):
            self._is_regular = bool(self._geometry.determinant() > 0)
        self._has_triangles = has_triangles(term.shape)
        self._face_means = lru_cache(maxsize=4)(self._new_face_means)

    def _new_face_means(self, solid: bool, bits: int) -> FaceMeans:
        """`bits` is the working precision, which the result depends on."""
        return FaceMeans(self.term.shape, self._geometry, solid=solid)

    def _by_faces(self, boundary: Boundary, points: Sequence[Vector]) -> list[Real]:
        means, metric = (
            self._face_means(bool(boundary.slopes), precision()),
            self._geometry.metric(),
        )

        def is_beyond_range(point: Vector) -> bool:
            lags = [(a - x, b - x) for (a, b), x in zip(boundary.bounds, point, strict=True)]
            return self._geometry.is_beyond_range(metric, lags)

        has_range = self.term.shape.cut_off
        return [
            ONE if has_range and is_beyond_range(x) else means.mean(boundary, x) for x in points
        ]

    def row(self, body: Support, parts: _Boundaries | None, points: Sequence[Vector]) -> _Row:
        if self._is_regular and parts is not None:
            if self.term.shape.is_nugget:
                return lambda: [ONE] * len(points)
            if self._has_triangles:
                return lambda: _weighted_sum([(w, self._by_faces(p, points)) for w, p in parts])
        pairs = (Combination.of_means((1, single_point(x), body)) for x in points)
        means = [pair.of_term(self.term, self._model) for pair in pairs]
        return lambda: [mean.enclose() for mean in means]


def _lengths(body: Support, points: Sequence[Vector]) -> list[fmpq]:
    """The sides of the body's bounding box, and its greatest distance from a point."""
    axes = zip(body.bounds, zip(*points, strict=True), strict=True)
    farthest = max(max(max(xs) - low, high - min(xs)) for (low, high), xs in axes)
    return [farthest, *(high - low for low, high in body.bounds)]


def _relative_key(first: Support, second: Support) -> str:
    """The same for two pairs that differ by a translation."""
    shift = tuple(-low for low, _ in first.bounds)
    moved = (translated(support, shift).parts() for support in (first, second))
    return exact_key(
        *(
            [
                (w, type(part), *(getattr(part, f.name) for f in fields(part) if f.compare))
                for w, part in parts
            ]
            for parts in moved
        )
    )


class BodyMeans:
    """Of one model that is finite at 0. What its calls have in common is computed once.

    A method refuses at once a pair that has no method, and gives a function that computes.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._terms: list[_TermFromPoints] = []
        self._pairs: dict[str, Value] = {}

    def from_points(self, body: Support, points: Sequence[Vector]) -> _Row:
        terms = radial_terms(self._model)
        if body.dimension > 1:
            require_comparable(terms, _lengths(body, points))
        if not self._terms:
            self._terms = [_TermFromPoints(term, self._model, body.dimension) for term in terms]
        parts = _boundaries(body)
        rows = [(each.term.coefficient, each.row(body, parts, points)) for each in self._terms]
        return lambda: _weighted_sum([(c.real(), row()) for c, row in rows]) or [ZERO] * len(points)

    def of_pair(self, first: Support, second: Support) -> Callable[[], Real]:
        key = _relative_key(first, second)
        if key not in self._pairs:
            self._pairs[key] = Combination.of_means((1, first, second)).value(self._model)
        return partial(enclose, self._pairs[key])
