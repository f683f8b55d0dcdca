"""K between places: the covariance for simple kriging, and otherwise -γ."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from scipy.spatial.distance import cdist

from oracle.fast._arrays import Floats, Indices
from oracle.fast._blocks._lag_cells import dots
from oracle.fast._blocks._means import support_mean
from oracle.fast._blocks._pair_means import pair_means
from oracle.fast._blocks._places import Places, Templates, exactly, part_pairs
from oracle.fast._models._distances import arguments_of_pairs
from oracle.fast._models._kernels import places_in_doubles, sill, values_at, values_between
from oracle.fast._models._pointwise import CHUNK, at_distances
from oracle.fast._models._structures import Structure, cached_model, read
from oracle.models.internal import ModelLike, is_on_sphere, is_radial, only_between_points
from oracle.supports import Support
from oracle.supports.internal import difference, single_point, translated

_HARMLESS_CANCELLATION = 32
"""It moves K by so many ULPs of its largest entry at most, which kriging's bound allows."""
_NEAR_NODE = 2.0**-8
_NEAR_NULL = 2.0**-16


def _is_tame(structure: Structure) -> bool:
    """Whether plain arithmetic on a lag gives its argument well enough."""
    if not 1e-100 < structure.scale < 1e100:
        return False
    if structure.matrix is None:
        return True
    sizes = np.abs(structure.matrix)
    if not 1e-100 < sizes.max() < 1e100:
        return False
    if np.count_nonzero(sizes, axis=1).max() <= 1:
        return True
    stretches = np.linalg.svd(structure.matrix, compute_uv=False)
    is_regular = len(stretches) == sizes.shape[1]
    return is_regular and bool(np.linalg.norm(sizes, 2) <= _HARMLESS_CANCELLATION * stretches[-1])


def _lengths(vectors: Floats) -> Floats:
    """The items of a vector are on the first axis."""
    squares = np.einsum("i...,i...", vectors, vectors)
    return np.asarray(np.sqrt(squares, out=squares))


def _coordinates(points: Places, rows: Indices) -> Floats:
    return np.ascontiguousarray(np.moveaxis(points.anchors.take(rows, axis=0), -1, 0))


def _to_nodes(structure: Structure, lags: Floats, block: Templates) -> Floats:
    """The curve's mean from each lag to a template of points, or NaN if one is too near it."""
    images = structure.images(lags.shape[1]).T
    centre = block.offsets.mean(axis=0)
    nodes, places = (block.offsets - centre) @ images, (lags - centre) @ images
    reaches = dots(nodes, nodes)
    left = np.column_stack([places, dots(places, places), np.ones(len(lags))])
    right = np.vstack([-2 * nodes.T, np.ones(len(nodes)), reaches])
    bare = (np.abs(lags) + np.abs(block.offsets).max(axis=0)) @ np.abs(images)
    least = _NEAR_NODE * (left[:, -2] + reaches.max()) + _NEAR_NULL * dots(bare, bare)
    is_close = np.sqrt(left[:, -2]) <= np.sqrt(reaches.max()) + np.sqrt(least)
    means, step = np.ones(len(lags)), CHUNK // len(nodes) + 1
    close = np.flatnonzero(is_close)
    for start in range(0, 0 if structure.is_nugget else len(lags), step):
        squares = left[start : start + step] @ right
        arguments = np.sqrt(np.abs(squares, out=squares), out=squares)
        means[start : start + step] = structure.curve.quick_variogram(arguments) @ block.weights
    for start in range(0, len(close), step):
        rows = close[start : start + step]
        means[rows[(left[rows] @ right).min(axis=1) <= least[rows]]] = np.nan
    return means


def _as_pair(first: Places, i: int, second: Places, j: int) -> tuple[Support, Support]:
    """Two supports that lie to each other as the two places do."""
    if first.are_points:
        place = difference(exactly(first.anchors[i]), second.shift(j))
        return single_point(place), second.template(j)
    if second.are_points:
        return _as_pair(second, j, first, i)
    shift = difference(second.shift(j), first.shift(i))
    return first.template(i), translated(second.template(j), shift)


class Covariances:
    def __init__(self, model: ModelLike, *, simple: bool) -> None:
        self.model = cached_model(model)
        self._is_radial = is_radial(self.model)
        self._structures = read(model)[1] if self._is_radial else ()
        self._simple = simple
        self._tame = [*map(_is_tame, self._structures)]

    @cached_property
    def at_origin(self) -> float:
        return sill(self.model) if self._simple else 0.0

    def _of_points(self, first: Floats, second: Floats, distances: Callable[[], Floats]) -> Floats:
        """The coordinates are on the first axis, and the other axes broadcast."""
        if not self._is_radial:
            points = (np.moveaxis(axes, 0, -1) for axes in (first, second))
            values = values_between(self.model, *points, covariance=self._simple)
            return values if self._simple else -values
        total = np.zeros(np.broadcast_shapes(first.shape, second.shape)[1:])
        lengths = lags = None
        for structure, is_tame in zip(self._structures, self._tame, strict=True):
            if not is_tame:
                x = arguments_of_pairs(
                    structure, np.moveaxis(first, 0, -1), np.moveaxis(second, 0, -1)
                )
            elif structure.matrix is None:
                lengths = distances() if lengths is None else lengths
                x = lengths if structure.scale == 1 else lengths / structure.scale
            else:
                lags = (first - second).reshape(len(first), -1) if lags is None else lags
                x = _lengths(structure.images(len(first)) @ lags).reshape(total.shape)
            factor = structure.coefficient if self._simple else -structure.coefficient
            total += factor * at_distances(structure, x, covariance=self._simple)
        return total

    def of_points(self, first: Floats, second: Floats) -> Floats:
        """The coordinates are on the first axis, and the other axes broadcast."""
        return self._of_points(first, second, lambda: _lengths(first - second))

    def _means(
        self, structure: Structure, first: Places, i: Indices, second: Places, j: Indices
    ) -> Floats:
        means, block = np.full(len(i), np.nan), second.templates
        is_discretised = block.has_points_only and len(block.supports) == 1
        if (
            first.are_points
            and is_discretised
            and not structure.curve.jump
            and block.weights.min() > 0
        ):
            means = _to_nodes(structure, first.anchors[i] - second.anchors[j], block)
        is_known = ~np.isnan(dots(first.anchors[i] * 0, second.anchors[j]))
        means[~is_known] = np.nan
        if (left := np.flatnonzero(np.isnan(means) & is_known)).size:
            means[left] = pair_means(structure, first, i[left], second, j[left])
        for n in np.flatnonzero(np.isnan(means) & is_known):
            pair = _as_pair(first, i[n], second, j[n])
            means[n] = support_mean([structure._replace(coefficient=1.0)], *pair)
        return means

    def _over_nodes(self, first: Places, i: Indices, second: Places, j: Indices) -> Floats:
        """The means of a model that is not radial, which takes supports made of points."""
        if not (first.templates.has_points_only and second.templates.has_points_only):
            raise only_between_points(self.model)
        means = np.zeros(len(i))
        for pairs in part_pairs(first, i, second, j):
            if is_on_sphere(self.model):
                ends = (first, i, pairs.first), (second, j, pairs.second)
                nodes = (places.centres(n[pairs.owners], rows) for places, n, rows in ends)
                here, there = (places_in_doubles(self.model, x, "points") for x in nodes)
                values = values_between(self.model, here, there, covariance=self._simple)
            else:
                values = values_at(self.model, pairs.lags, covariance=self._simple)
            means += np.bincount(pairs.owners, pairs.weights * values, len(i))
        return means if self._simple else -means

    def between(self, first: Places, i: Indices, second: Places, j: Indices) -> Floats:
        """Between first[i] and second[j], for arrays of indices that broadcast."""
        if first.are_points and second.are_points:
            return self.of_points(_coordinates(first, i), _coordinates(second, j))
        if second.are_points:
            return self.between(second, j, first, i)
        i, j = np.broadcast_arrays(i, j)
        if not self._is_radial:
            return self._over_nodes(first, i.ravel(), second, j.ravel()).reshape(i.shape)
        total = np.full(i.size, self.at_origin)
        for structure in self._structures:
            total -= structure.coefficient * self._means(
                structure, first, i.ravel(), second, j.ravel()
            )
        return total.reshape(i.shape)

    def within(self, places: Places) -> Floats:
        """Between each place and itself."""
        templates = places.templates
        if places.are_points:
            return np.full(places.size, self.at_origin)
        if is_on_sphere(self.model):  # A block in degrees narrows towards a pole.
            rows = np.arange(places.size)
            return self.between(places, rows, places, rows)
        kinds = np.arange(len(templates.supports))
        each = Places(templates.origins, kinds, templates)
        return self.between(each, kinds, each, kinds)[places.kinds]

    def matrix(self, first: Places, second: Places) -> Floats:
        """A row for each of the first places."""
        found, step = np.empty((first.size, second.size)), CHUNK // max(second.size, 1) + 1
        axes = np.ascontiguousarray(second.anchors.T)[:, None]
        for start in range(0, first.size, step):
            rows = np.arange(start, min(start + step, first.size))
            if first.are_points and second.are_points:
                points = first.anchors[rows]
                distances = partial(cdist, points, second.anchors)
                found[rows] = self._of_points(points.T[..., None], axes, distances)
            else:
                found[rows] = self.between(first, rows[:, None], second, np.arange(second.size))
        return found

    def among(self, places: Places) -> Floats:
        """The symmetric matrix of the places."""
        if places.are_points:
            return self.matrix(places, places)
        found = np.diag(self.within(places))
        i, j = np.triu_indices(places.size, 1)
        found[i, j] = found[j, i] = self.between(places, i, places, j)
        return found
