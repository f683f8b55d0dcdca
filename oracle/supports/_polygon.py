"""Polygons, whose means are sums over their edges."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from flint import fmpq, fmpq_poly

from oracle.certified.internal.real import ONE, ZERO
from oracle.certified.internal.value import Value, computed
from oracle.supports._support import Bounds, Elementary, Vector, cross


@dataclass(frozen=True, repr=False)
class Polygon(Elementary):
    """A simple polygon, in either sense of rotation."""

    vertices: tuple[Vector, ...]

    @property
    def edges(self) -> list[tuple[Vector, Vector]]:
        return list(pairwise((*self.vertices, self.vertices[0])))

    @cached_property
    def signed_area(self) -> fmpq:
        return sum((cross(start, end) for start, end in self.edges), ZERO) / 2

    def extent(self) -> Bounds:
        return tuple((min(axis), max(axis)) for axis in zip(*self.vertices, strict=True))

    def moment(self, powers: Sequence[int]) -> fmpq:
        """Green's formula: the integral of x^(a+1) y^b / (a + 1) dy round the outline."""
        a, b = powers
        result = ZERO
        for start, end in self.edges:
            x, y = (fmpq_poly([p, q - p]) for p, q in zip(start, end, strict=True))
            result += (x ** (a + 1) * y**b).integral()(ONE) * (end[1] - start[1])
        return result / ((a + 1) * self.signed_area)

    def overlap(self, lag: Vector) -> Value:
        return computed(lambda: self._common_area(lag))

    def _graphs(self, shift: Vector) -> Iterator[tuple[int, fmpq, fmpq, fmpq, fmpq]]:
        """Each edge that is not upright: its sense, its least and greatest x, and y = a + b·x."""
        for start, end in self.edges:
            x, y, run = start[0] + shift[0], start[1] + shift[1], end[0] - start[0]
            if run:
                slope = (end[1] - start[1]) / run
                yield 1 if run > 0 else -1, min(x, x + run), max(x, x + run), y - slope * x, slope

    def _common_area(self, lag: Vector) -> fmpq:
        """An indicator is a signed sum of the regions under the edges, and min = mean - gap/2."""
        area, moved = ZERO, list(self._graphs(lag))
        for sense, low, high, a, b in self._graphs((ZERO, ZERO)):
            for other_sense, other_low, other_high, c, d in moved:
                left, right = max(low, other_low), min(high, other_high)
                if left < right:
                    u, v = (a - c + (b - d) * x for x in (left, right))
                    gap = abs(u + v) if u * v >= 0 else (u * u + v * v) / abs(u - v)
                    area -= sense * other_sense * gap * (right - left) / 4
        return area
