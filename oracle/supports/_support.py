"""The kinds of support. Their coordinates are rational."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import TypeAlias

from flint import fmpq

Vector: TypeAlias = tuple[fmpq, ...]
Bounds: TypeAlias = tuple[tuple[fmpq, fmpq], ...]


def difference(first: Vector, second: Vector) -> Vector:
    return tuple(x - y for x, y in zip(first, second, strict=True))


def cross(first: Vector, second: Vector) -> fmpq:
    return first[0] * second[1] - first[1] * second[0]


def _hull(points: tuple[Vector, ...]) -> Bounds:
    return tuple((min(axis), max(axis)) for axis in zip(*points, strict=True))


@dataclass(frozen=True, repr=False)
class Support:
    """A set with a law on it, in one to three dimensions. `str` gives its text form.

    Build one with `point`, `points`, `box`, `ball` or `polygon`, or read one with `as_support`.
    """

    _text: str = field(default="", compare=False, kw_only=True)

    @property
    def _bounds(self) -> Bounds:
        """The least and the greatest coordinate on each axis."""
        return ()

    @property
    def dimension(self) -> int:
        """The dimension of the space that it lies in."""
        return len(self._bounds)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<Support {self}>"


@dataclass(frozen=True, repr=False)
class Points(Support):
    _points: tuple[Vector, ...]
    _weights: tuple[fmpq, ...]

    @property
    def _bounds(self) -> Bounds:
        return _hull(self._points)


@dataclass(frozen=True, repr=False)
class Box(Support):
    _sides: Bounds

    @property
    def _bounds(self) -> Bounds:
        return self._sides


@dataclass(frozen=True, repr=False)
class Ball(Support):
    """A disc or a ball, of positive radius."""

    _centre: Vector
    _radius: fmpq

    @property
    def _bounds(self) -> Bounds:
        return tuple((x - self._radius, x + self._radius) for x in self._centre)


@dataclass(frozen=True, repr=False)
class Polygon(Support):
    """A simple polygon, in either sense of rotation."""

    _vertices: tuple[Vector, ...]

    @property
    def _bounds(self) -> Bounds:
        return _hull(self._vertices)

    @property
    def _edges(self) -> list[tuple[Vector, Vector]]:
        return list(pairwise((*self._vertices, self._vertices[0])))

    @property
    def _signed_area(self) -> fmpq:
        return sum((cross(start, end) for start, end in self._edges), fmpq(0)) / 2


SupportLike: TypeAlias = Support | str


def single_point(coordinates: Vector) -> Points:
    return Points((coordinates,), (fmpq(1),))
