"""Whether a polygon's outline meets itself."""

from flint import fmpq

from oracle.supports._support import Vector, cross, difference, scalar_product

Edge = tuple[Vector, Vector]


def _side(edge: Edge, point: Vector) -> fmpq:
    return cross(difference(edge[1], edge[0]), difference(point, edge[0]))


def _meet(first: Edge, second: Edge) -> bool:
    for (a, b), (c, d) in zip(zip(*first, strict=True), zip(*second, strict=True), strict=True):
        if max(a, b) < min(c, d) or max(c, d) < min(a, b):
            return False
    pairs = ((first, second), (second, first))
    return all(_side(edge, other[0]) * _side(edge, other[1]) <= 0 for edge, other in pairs)


def _folds_back(first: Edge, second: Edge) -> bool:
    forward, onward = difference(first[1], first[0]), difference(second[1], second[0])
    return not cross(forward, onward) and scalar_product(forward, onward) < 0


def meeting_edges(edges: list[Edge]) -> tuple[int, int] | None:
    """Two edges that share more than the vertex between neighbours, if there are any."""
    for j, second in enumerate(edges):
        for i, first in enumerate(edges[:j]):
            neighbours = j - i in (1, len(edges) - 1)
            if _folds_back(first, second) if neighbours else _meet(first, second):
                return i, j
    return None
