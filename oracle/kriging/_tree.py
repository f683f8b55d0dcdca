"""A k-d tree that finds, among rational points, all that may be nearest to another.

It works on the coordinates rounded down to a fine lattice, with a margin for that rounding. So its
cost does not depend on their denominators, and the caller ranks the few candidates exactly.
"""

from collections.abc import Sequence
from math import isqrt
from operator import mul

from flint import fmpq

from oracle.certified.internal.real import size_in_bits
from oracle.supports.internal import Vector

_LATTICE_BITS = 44
_LEAF_SIZE = 12
_AXIS_SAMPLE = 64


class _Node:
    """A leaf, or else the points up to `cut` on an axis and those from `cut` on."""

    __slots__ = ("axis", "children", "cut", "members")

    def __init__(self, members: list[int]) -> None:
        self.members = members
        self.children: tuple[_Node, _Node] | None = None
        self.axis = self.cut = 0


class Tree:
    """A node is split when a search first comes to it, so one search costs about one sort."""

    def __init__(self, points: Sequence[Vector]) -> None:
        axes = list(zip(*points, strict=True))
        extent = max(max(axis) - min(axis) for axis in axes)
        self._scale = fmpq(2) ** (_LATTICE_BITS - size_in_bits(extent))
        self._axes = [self._on_lattice(axis) for axis in axes]
        self._points = list(zip(*self._axes, strict=True))
        self._squares = [sum(map(mul, point, point)) for point in self._points]
        # Rounding moves each item of a lag by less than 1, and so its length by less than this.
        self._margin = isqrt(len(axes)) + 1
        self._root = _Node(list(range(len(points))))

    def _on_lattice(self, numbers: Sequence[fmpq]) -> list[int]:
        return [int((x * self._scale).floor()) for x in numbers]

    def _widened(self, square: int, margins: int) -> int:
        return (isqrt(square) + 1 + margins * self._margin) ** 2

    def _split(self, node: _Node) -> tuple[_Node, _Node]:
        some = node.members[:: 1 + len(node.members) // _AXIS_SAMPLE]
        spreads = [max(x := [axis[i] for i in some]) - min(x) for axis in self._axes]
        node.axis = spreads.index(max(spreads))
        coordinates = self._axes[node.axis]
        ranked, half = sorted(node.members, key=coordinates.__getitem__), len(node.members) // 2
        node.cut = coordinates[ranked[half]]
        node.children = _Node(ranked[:half]), _Node(ranked[half:])
        node.members = []
        return node.children

    def candidates(self, place: Vector, count: int, square_radius: fmpq | None) -> list[int]:
        """At least the points within the radius that are as close as the `count`-th closest."""
        target = self._on_lattice(place)
        twice, own = [2 * x for x in target], sum(map(mul, target, target))
        limit = None
        if square_radius is not None:
            limit = self._widened(int((square_radius * self._scale**2).ceil()), 1)
        found: list[tuple[int, int]] = []
        pending, due = [(0, self._root)], count
        while pending:
            least, node = pending.pop()
            if limit is not None and least > limit:
                continue
            if node.children or len(node.members) > _LEAF_SIZE:
                below, above = node.children or self._split(node)
                gap = target[node.axis] - node.cut
                near, far = (below, above) if gap < 0 else (above, below)
                pending += [(max(least, gap * gap), far), (least, near)]
                continue
            for i in node.members:
                square = own + self._squares[i] - sum(map(mul, twice, self._points[i]))
                if limit is None or square <= limit:
                    found.append((square, i))
            if len(found) >= due:
                found.sort()
                # One margin is for the point that sets the limit, and one for its rivals.
                reach = self._widened(found[count - 1][0], 2)
                limit = reach if limit is None else min(limit, reach)
                while found[-1][0] > limit:
                    found.pop()
                due = len(found) + 1 + len(found) // 4
        return [i for _, i in found]
