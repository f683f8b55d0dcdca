"""The means of one term between many points and bodies with flat faces.

A solid is the signed sum of the cones from a point to its faces, and a face that of the triangles
from the point's foot to its edges. Each outline is laid out in the metric once, and neighbouring
blocks share their faces and edges.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from operator import add, mul, sub
from typing import Any, NamedTuple, TypeVar

from flint import arb

from oracle.blocks._geometry import Geometry
from oracle.blocks._keys import exact_key
from oracle.blocks._triangles import Triangles, triangles_of
from oracle.certified.internal.real import ONE, ZERO, Real, to_arb
from oracle.models.internal import Shape
from oracle.supports.internal import Bounds, Elementary, Parallelotope, Polygon, Vector, difference

_MOST_REMEMBERED = 10_000
_Key = TypeVar("_Key")
_Item = TypeVar("_Item")
_Balls = Sequence[arb]


class Face(NamedTuple):
    """An outline in the plane of two directions. `normal` is None if that is the whole space."""

    corners: tuple[Vector, ...]
    directions: tuple[Vector, ...]
    normal: Vector | None
    key: str
    form_key: str
    edge_keys: tuple[str, ...]


class Boundary(NamedTuple):
    """A flat body is one face and has no slopes.

    The cone from x to a face of a solid has the share slope·(x - the face's first corner)/3 of it.
    """

    bounds: Bounds
    faces: list[Face]
    slopes: list[Vector]


class _Side(NamedTuple):
    """In the coordinates of a face: the edge's direction, length, and start across and along it."""

    cosine: arb
    sine: arb
    length: arb
    across: arb
    along: arb


class _Layout(NamedTuple):
    """The rows that give a lag's coordinates in a face, and the factor that gives its height."""

    rows: tuple[_Balls, _Balls]
    rise: arb
    sides: list[_Side]
    area: arb


def _dot(first: Sequence[Any], second: Sequence[Any]) -> Any:
    return sum(map(mul, first, second))


def _normal(u: Vector, v: Vector) -> Vector:
    return tuple(u[i - 2] * v[i - 1] - u[i - 1] * v[i - 2] for i in range(3))


def _face(corners: tuple[Vector, ...], directions: tuple[Vector, ...]) -> Face:
    normal = _normal(*directions) if len(corners[0]) == 3 else None
    names = [*map(exact_key, corners)]
    edge_keys = tuple("".join(sorted(ends)) for ends in pairwise([*names, names[0]]))
    form_key = exact_key(*(difference(corner, corners[0]) for corner in corners))
    return Face(corners, directions, normal, "".join(names), form_key, edge_keys)


def of_parallelogram(body: Parallelotope) -> Face:
    return _face(body.outline(), body.edges)


def _of_polygon(polygon: Polygon) -> Boundary:
    return Boundary(polygon.bounds, [_face(polygon.vertices, ((ONE, ZERO), (ZERO, ONE)))], [])


def _of_parallelotope(body: Parallelotope) -> Boundary | None:
    if len(body.edges) < 2:
        return None
    if len(body.edges) == 2:
        return Boundary(body.bounds, [of_parallelogram(body)], [])
    found = Boundary(body.bounds, [], [])
    for i, edge in enumerate(body.edges):
        others = body.edges[:i] + body.edges[i + 1 :]
        normal = _normal(*others)
        for origin, sign in ((body.origin, 1), (tuple(map(add, body.origin, edge)), -1)):
            found.faces.append(of_parallelogram(Parallelotope(origin, others)))
            found.slopes.append(tuple(sign * x / _dot(normal, edge) for x in normal))
    return found


_BOUNDARIES: dict[type, Callable[[Any], Boundary | None]] = {
    Polygon: _of_polygon,
    Parallelotope: _of_parallelotope,
}


def boundary_of(part: Elementary) -> Boundary | None:
    """None for a part that has no flat faces."""
    return _BOUNDARIES[type(part)](part) if type(part) in _BOUNDARIES else None


def _remember(memory: dict[_Key, _Item], key: _Key, item: _Item) -> _Item:
    if len(memory) >= _MOST_REMEMBERED:
        memory.clear()
    memory[key] = item
    return item


class FaceMeans:
    """For a regular metric, at one working precision. `solid` is whether the faces bound solids."""

    def __init__(self, shape: Shape, geometry: Geometry, *, solid: bool) -> None:
        self._form = [[*map(to_arb, row)] for row in geometry.form()]
        self._triangles: Triangles[Any, Any] = triangles_of(shape, solid=solid)
        self._layouts: dict[str, _Layout] = {}
        self._edges: dict[tuple[str, str], object] = {}
        self._faces: dict[tuple[str, str], arb] = {}

    def _lay_out(self, face: Face) -> _Layout:
        """Gram and Schmidt in the metric."""
        units: list[_Balls] = []
        rows: list[_Balls] = []
        for direction in (*face.directions, *filter(None, [face.normal])):
            vector = [*map(arb, direction)]
            for unit, row in zip(units, rows, strict=True):
                along = _dot(row, vector)
                vector = [x - along * y for x, y in zip(vector, unit, strict=True)]
            image = [_dot(row, vector) for row in self._form]
            length = _dot(image, vector).sqrt()
            units.append([x / length for x in vector])
            rows.append([x / length for x in image])
        rise = length / _dot(face.normal, face.normal) if face.normal else arb(0)
        sides = []
        for start, end in pairwise([*face.corners, face.corners[0]]):
            x, y = (_dot(row, difference(start, face.corners[0])) for row in rows[:2])
            run, climb = (_dot(row, difference(end, start)) for row in rows[:2])
            length = (run * run + climb * climb).sqrt()
            cosine, sine = run / length, climb / length
            sides.append(_Side(cosine, sine, length, x * sine - y * cosine, x * cosine + y * sine))
        area = sum((side.across * side.length for side in sides), arb(0)) / 2
        return _Layout((rows[0], rows[1]), rise, sides, area)

    def over_face(self, face: Face, point: Vector, name: str) -> arb:
        """`name` is the point's key."""
        if (known := self._faces.get((face.key, name))) is not None:
            return known
        layout = self._layouts.get(face.form_key)
        layout = layout or _remember(self._layouts, face.form_key, self._lay_out(face))
        lag = [*map(sub, face.corners[0], point)]
        height = abs(layout.rise * _dot(face.normal, lag)) if face.normal else layout.rise
        balls = [*map(arb, lag)]
        x, y = _dot(layout.rows[0], balls), _dot(layout.rows[1], balls)
        triangles, result = self._triangles, arb(0)
        plane = triangles.plane(height)
        for (cosine, sine, length, across, along), key in zip(
            layout.sides, face.edge_keys, strict=True
        ):
            gap, start = across + x * sine - y * cosine, along + x * cosine + y * sine
            if not (gap > 0 or gap < 0):
                result += triangles.of_flat(gap, length, height + abs(gap) + abs(start) + length)
                continue
            if (edge := self._edges.get((key, name))) is None:
                edge = triangles.edge(gap * gap + height * height, start, start + length)
                _remember(self._edges, (key, name), edge)
            result += triangles.integral(plane, edge, gap)
        return _remember(self._faces, (face.key, name), result / layout.area)

    def mean(self, boundary: Boundary, point: Vector) -> Real:
        name = exact_key(point)
        if not boundary.slopes:
            return self.over_face(boundary.faces[0], point, name)
        result: Real = ZERO
        for face, slope in zip(boundary.faces, boundary.slopes, strict=True):
            if share := _dot(slope, [*map(sub, point, face.corners[0])]):
                result += share * self.over_face(face, point, name)
        return result
