"""The mean of a curve over a segment, a parallelogram or a parallelepiped of lags, by its edges.

A parallelepiped is a signed sum of cones from the origin to its faces, and a face is a signed sum
of triangles from the foot of the origin to its edges. A `RayTable` has the integrals along the rays
of both, which leaves one integral along each edge. The origin may be anywhere, and the range only
cuts the edges. Near the range the cones are taken outwards, where the covariance is small.
"""

import itertools
from typing import NamedTuple

import numpy as np

from oracle.fast._arrays import EPSILON, Flags, Floats, Indices
from oracle.fast._blocks._adaptive import integrals
from oracle.fast._blocks._lag_cells import LagCells, Lines
from oracle.fast._blocks._ray_tables import RayTable, from_origin, from_range
from oracle.fast._models._curves import Curve

_SIDES = (-0.5, 0.5)
_NEAR_RANGE = 0.75
_NEAR_FOOT = 0.8
_MOST_DOUBT = 2000
"""In ULPs of the mean's size. It adds up the terms' errors, which leaves a wide margin."""


class _Triangles(NamedTuple):
    """Item [i, n, e] is for the i-th face that meets edge e of cell n."""

    weights: Floats
    floors: Floats
    """The squared distance from the origin to the face's plane."""


def segment_means(curve: Curve, cells: LagCells, allowed: Floats) -> Floats:
    lines = Lines.through(cells.centres, cells.edges[:, 0])

    def values(rows: Indices, places: Floats) -> Floats:
        return curve.variogram(np.sqrt(lines.squares(rows, places)))

    return integrals(values, lines.cuts(at_range=curve.shape.cut_off), allowed)


def _of_parallelograms(cells: LagCells) -> tuple[list[LagCells], _Triangles]:
    feet, floors = cells.feet()
    sides = list(itertools.product(range(2), _SIDES))
    weights = np.column_stack([0.5 - 2 * side * feet[:, axis] for axis, side in sides])
    triangles = _Triangles(weights[None] / 2, np.tile(floors[:, None], (1, 1, len(sides))))
    return [cells.section(*side) for side in sides], triangles


def _of_parallelepipeds(cells: LagCells) -> tuple[list[LagCells], _Triangles]:
    apexes, heights = cells.feet()
    # Three edges in one plane that misses the origin make no cones from it.
    apexes[heights > (64 * EPSILON * cells.distances()[1]) ** 2] = np.nan
    faces = {face: cells.section(*face).feet() for face in itertools.product(range(3), _SIDES)}
    edges, weights, floors = [], [], []
    for pair in itertools.combinations(faces, 2):
        if pair[0][0] == pair[1][0]:
            continue
        edges.append(cells.section(*pair[1]).section(*pair[0]))
        for (axis, side), (other, other_side) in (pair, pair[::-1]):
            feet, floor = faces[axis, side]
            cone = 0.5 - 2 * side * apexes[:, axis]
            triangle = 0.5 - 2 * other_side * feet[:, other - (other > axis)]
            weights.append(cone * triangle / 2)
            floors.append(floor)
    shaped = (np.reshape(x, (len(edges), 2, -1)).transpose(1, 2, 0) for x in (weights, floors))
    return edges, _Triangles(*shaped)


def _along_edges(
    table: RayTable,
    edges: list[LagCells],
    triangles: _Triangles,
    is_outward: Flags,
    allowed: Floats,
    at_range: bool,
) -> Floats:
    points = np.stack([edge.centres for edge in edges], axis=1)
    directions = np.stack([edge.edges[:, 0] for edge in edges], axis=1)
    lines = Lines.through(*(x.reshape(-1, x.shape[-1]) for x in (points, directions)))
    weights, floors = (x.reshape(len(x), -1) for x in triangles)
    is_outward = is_outward.reshape(floors.shape)
    anchors = np.where(is_outward, 1.0, floors)

    def values(rows: Indices, places: Floats) -> Floats:
        squares = lines.squares(rows, places)
        means = table.means_between(anchors[:, rows], squares)
        for face, outward in enumerate(is_outward[:, rows]):
            if outward.any():
                ends = squares[outward]
                inside = np.minimum(ends - 1, 0)
                means[face, outward] *= inside / (ends - floors[face, rows[outward], None])
        return np.asarray(np.einsum("ij,ijk->jk", weights[:, rows], means))

    found = integrals(values, lines.cuts(at_range=at_range), np.repeat(allowed, len(edges)))
    return np.asarray(found.reshape(-1, len(edges)).sum(axis=1))


def _means(curve: Curve, cells: LagCells, sizes: Floats, allowed: Floats, outer: bool) -> Floats:
    nearest, farthest = cells.distances()
    power, split = {2: (None, _of_parallelograms), 3: (2, _of_parallelepipeds)}[cells.order]
    edges, triangles = split(cells)
    spread = np.abs(triangles.weights)
    if outer:
        table = from_range(curve, power)
        least = nearest[:, None] ** 2
        is_outward = triangles.floors < _NEAR_FOOT * least
        spread *= np.where(is_outward, (1 - least) / (least - triangles.floors), 1)
        largest = table.largest(_NEAR_FOOT * nearest**2, farthest**2)
    else:
        table = from_origin(curve, power, float(farthest.min()), float(farthest.max()))
        is_outward = np.zeros(spread.shape, dtype=bool)
        largest = table.largest(0 * farthest, farthest**2)
    noise = 4 + max(curve.condition(float(farthest.max())), curve.degree)
    is_sure = noise * largest * spread.sum(axis=(0, 2)) <= _MOST_DOUBT * sizes
    means = np.full(len(sizes), np.nan)
    if is_sure.any():
        means[is_sure] = outer + _along_edges(
            table,
            [edge.chosen(is_sure) for edge in edges],
            _Triangles(*(x[:, is_sure] for x in triangles)),
            is_outward[:, is_sure],
            allowed[is_sure],
            curve.shape.cut_off,
        )
    return means


def cone_means(curve: Curve, cells: LagCells, sizes: Floats, allowed: Floats) -> Floats:
    """For two or three edges. NaN where the cones cancel too much for a mean of that size."""
    is_outer = (cells.distances()[0] > _NEAR_RANGE) & curve.shape.cut_off
    means = np.empty(len(sizes))
    for outer in (False, True):
        if (rows := is_outer == outer).any():
            means[rows] = _means(curve, cells.chosen(rows), sizes[rows], allowed[rows], outer)
    return means
