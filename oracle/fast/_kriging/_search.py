"""Neighbourhoods from a k-d tree. What rounding leaves in doubt is decided in exact arithmetic."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import is_absent, whole_number
from oracle.fast._arrays import EPSILON, Floats, Indices, floats
from oracle.fast._blocks._places import Places, exactly
from oracle.fast._kriging._inputs import finite_rows, read_places, read_target_alone
from oracle.supports.internal import Vector, difference, scalar_product

_PAIRS_AT_ONCE = 1 << 17
_TARGETS_AT_ONCE = 1 << 14
_MOST_NAMED = 6


@dataclass(frozen=True)
class Neighbours:
    """The oracle's fields: `indices` is an array of integers."""

    indices: Indices
    tied: bool


def _read_radius(given: Any) -> float:
    if is_absent(given):
        return np.inf
    radius = floats(given, "radius")
    if radius.ndim or not 0 <= radius < np.inf:
        raise DomainError(f"radius must be a finite number of 0 or more, got {shown(given)}")
    return float(radius)


def _read_matrix(given: Any, dimension: int) -> Floats:
    if is_absent(given):
        return np.eye(dimension)
    matrix = finite_rows(given, "search", None, dimension)
    if np.isnan(matrix).any() or not matrix.any():
        raise DomainError(f"search must be a matrix of numbers, not all 0, got {shown(given)}")
    return matrix.copy()


def _tie(target: str, taken: list[int], tied: list[int]) -> DomainError:
    names = [f"samples[{i}]" for i in tied[:_MOST_NAMED]]
    if len(tied) > _MOST_NAMED:
        names.append(f"{len(tied) - _MOST_NAMED} more")
    before = len(set(taken) - set(tied))
    choices = " or ".join(f"nearest={n}" for n in (before, before + len(tied)) if n)
    return DomainError(
        f"the {len(taken)} nearest samples of {target} are not determined: "
        f"{', '.join(names[:-1])} and {names[-1]} tie for the last place; {choices} would settle "
        "it there"
    )


class _Centroids:
    """Those of some places: in doubles, how far those may be off, and exactly."""

    def __init__(self, places: Places) -> None:
        self._places, self.rounded = places, places.anchors
        self.rounding = np.zeros(places.dimension)
        if not places.are_points:
            self.rounded = places.anchors + places.templates.centroids[places.kinds]
            sizes = np.nan_to_num(np.abs(self.rounded) + np.abs(places.anchors))
            self.rounding = EPSILON * sizes.max(axis=0, initial=0)

    def exact(self, n: int) -> Vector:
        if self._places.are_points:
            return exactly(self.rounded[n])
        pairs = zip(self._places.template(n).centroid, self._places.shift(n), strict=True)
        return tuple(x + y for x, y in pairs)


class Search:
    def __init__(self, samples: Places, nearest: Any, radius: Any, search: Any) -> None:
        self.nearest = None if is_absent(nearest) else whole_number(nearest, "nearest", 1, 10**9)
        self._radius = _read_radius(radius)
        self._matrix = _read_matrix(search, samples.dimension)
        self._rows = [*map(exactly, self._matrix)]
        self._samples, self._count = _Centroids(samples), samples.size
        places = np.nan_to_num(self._samples.rounded)
        self._centre = places.max(axis=0) / 2 + places.min(axis=0) / 2
        self._reach = np.abs(places - self._centre).max(axis=0)
        # In this unit no square overflows, and one that underflows is within the slack.
        size = float((np.abs(self._matrix) @ self._reach).max())
        if not np.isfinite(size):
            raise DomainError("samples must keep their distances in the range of doubles")
        self._unit = float(np.ldexp(1.0, np.frexp(size)[1]))
        self._tree = KDTree(self._images(places))

    def _images(self, points: Floats) -> Floats:
        return np.asarray((points - self._centre) @ self._matrix.T / self._unit)

    def _slack(self, targets: _Centroids, rows: Any) -> Floats:
        """At least twice the error of a distance from each target, in the tree's unit."""
        spans = np.abs(targets.rounded[rows] - self._centre) + self._reach
        errors = (len(self._centre) + len(self._matrix) + 4) * EPSILON * spans
        errors += targets.rounding + self._samples.rounding
        return np.asarray(2 * errors @ np.abs(self._matrix).sum(axis=0) / self._unit + 1e-150)

    def _square(self, place: Vector, sample: int) -> fmpq:
        lag = difference(self._samples.exact(sample), place)
        images = [scalar_product(row, lag) for row in self._rows]
        return scalar_product(images, images)

    def _exactly(self, targets: _Centroids, n: int, own: int | None) -> tuple[list[int], list[int]]:
        """The neighbours of a target but for the sample `own`, and the samples in a tie."""
        image, reach = self._images(targets.rounded[n]), self._radius / self._unit
        if self.nearest is not None and self.nearest + (own is not None) < self._count:
            last = self._tree.query(image, [self.nearest + (own is not None)])[0]
            reach = min(reach, float(np.max(last)))
        near = self._tree.query_ball_point(image, reach + 2 * float(self._slack(targets, n)))
        place = targets.exact(n)
        ranked = sorted((self._square(place, i), i) for i in near if i != own)
        if self._radius < np.inf:
            limit = fmpq(*self._radius.as_integer_ratio()) ** 2
            ranked = [pair for pair in ranked if pair[0] <= limit]
        taken, tied = ranked[: self.nearest], []
        if len(taken) < len(ranked) and ranked[len(taken)][0] == taken[-1][0]:
            tied = [i for square, i in ranked if square == taken[-1][0]]
        return [i for _, i in taken], tied

    def of_one(self, target: Places) -> Neighbours:
        taken, tied = self._exactly(_Centroids(target), 0, None)
        return Neighbours(np.array(taken, dtype=np.intp), bool(tied))

    def _batch(
        self, targets: _Centroids, rows: Indices, own: Indices | None, most: int
    ) -> tuple[Indices, Indices, Indices]:
        """Rows that begin with the neighbours, their counts, and the rows that are in doubt."""
        slack, radius = self._slack(targets, rows)[:, None], self._radius / self._unit
        asked = most + 1 + (own is not None)
        reach = radius + 2 * float(slack.max())
        found = self._tree.query(self._images(targets.rounded[rows]), asked, 0, 2, reach)
        distances, taken = np.asarray(found[0]), np.asarray(found[1])
        if own is not None:
            is_own = taken == own[:, None]
            is_own[:, -1] |= ~is_own.any(axis=1)
            distances, taken = (x[~is_own].reshape(len(rows), -1) for x in (distances, taken))
        is_doubtful = distances[:, most] - distances[:, most - 1] <= slack[:, 0]
        counts = np.full(len(rows), min(most, self._count - (own is not None)))
        if radius < np.inf:
            is_doubtful |= (np.abs(distances - radius) <= slack).any(axis=1)
            counts = (distances[:, :most] <= radius).sum(axis=1)
        return taken, counts, np.flatnonzero(is_doubtful)

    def _most(self, targets: _Centroids, rows: Indices) -> int:
        """No target has more neighbours."""
        most = min(self.nearest or self._count, self._count)
        if self._radius < np.inf and most > 64:
            reach = self._radius / self._unit + 2 * self._slack(targets, rows)
            images = self._images(targets.rounded[rows])
            counts = self._tree.query_ball_point(images, reach, return_length=True)
            most = min(most, int(np.max(counts)))
        return max(most, 1)

    def neighbourhoods(
        self, places: Places, name: str, left_out: bool
    ) -> Iterator[tuple[Indices, Indices]]:
        """Targets that have equally many neighbours, and a row of those for each."""
        for start in range(0, places.size, _TARGETS_AT_ONCE):
            targets = _Centroids(places.chosen(np.s_[start : start + _TARGETS_AT_ONCE]))
            known = np.flatnonzero(~np.isnan(targets.rounded).any(axis=1))
            if not len(known):
                continue
            if not np.abs(self._images(targets.rounded[known])).max() < 1e150:
                raise DomainError("targets must keep their distances in the range of doubles")
            most = self._most(targets, known)
            for rows in np.array_split(
                known, min(len(known) * most // _PAIRS_AT_ONCE + 1, len(known))
            ):
                own = start + rows if left_out else None
                taken, counts, doubtful = self._batch(targets, rows, own, most)
                for k in doubtful:
                    exact, tied = self._exactly(targets, rows[k], None if own is None else own[k])
                    if tied:
                        raise _tie(name.format(start + rows[k]), exact, tied)
                    taken[k, : len(exact)], counts[k] = exact, len(exact)
                if not counts.all():
                    lonely = name.format(start + rows[counts.argmin()])
                    raise DomainError(
                        f"the neighbourhood of {lonely} is empty: "
                        f"no {'other ' * left_out}sample is within the radius {self._radius}"
                    )
                for count in np.unique(counts):
                    yield start + rows[counts == count], taken[counts == count, :count]


def read_search(samples: Places, nearest: Any, radius: Any, search: Any) -> Search | None:
    """None if every target takes every sample."""
    if is_absent(nearest) and is_absent(radius):
        _read_matrix(search, samples.dimension)
        return None
    return Search(samples, nearest, radius, search)


def neighbours(
    samples: ArrayLike,
    target: Any,
    nearest: int | None = None,
    radius: float | None = None,
    search: ArrayLike | None = None,
) -> Neighbours:
    """The oracle's `neighbours`. The order and a tie are exact for the doubles that are given.

    >>> found = neighbours([0, 1, 3, 7], 2, nearest=3)
    >>> found.indices.tolist(), found.tied
    ([1, 2, 0], False)
    """
    places = read_places(samples, "samples")
    place = read_target_alone(target, places.dimension)
    for name, each in (("samples", places), ("target", place)):
        if np.isnan(each.anchors).any():
            raise DomainError(f"{name} must have no missing coordinate, since indices have no NaN")
    with np.errstate(all="ignore"):
        return Search(places, nearest, radius, search).of_one(place)
