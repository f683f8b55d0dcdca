"""What a support is: a weighted sum of elementary parts. Its coordinates are rational."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import mul
from typing import TypeAlias

from flint import fmpq

from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.real import ONE, ZERO
from oracle.certified.internal.value import Value

Vector: TypeAlias = tuple[fmpq, ...]
Bounds: TypeAlias = tuple[tuple[fmpq, fmpq], ...]
Parts: TypeAlias = Sequence[tuple[fmpq, "Elementary"]]


def difference(first: Vector, second: Vector) -> Vector:
    return tuple(x - y for x, y in zip(first, second, strict=True))


def scalar_product(first: Sequence[fmpq], second: Sequence[fmpq]) -> fmpq:
    return sum(map(mul, first, second), ZERO)


def cross(first: Vector, second: Vector) -> fmpq:
    return first[0] * second[1] - first[1] * second[0]


@dataclass(frozen=True, repr=False, eq=False)
class Support(ABC):
    """A set with a law on it, over which a mean is taken. `str` gives its text form.

    Build one with a constructor such as `box`, or read one with `as_support`. A subclass gives
    its `parts`, and inherits the rest.
    """

    _text: str = field(default="", compare=False, kw_only=True)

    @abstractmethod
    def parts(self) -> Parts:
        """Parallelotopes, polygons and balls, each with its weight. The weights add up to 1."""

    @cached_property
    def bounds(self) -> Bounds:
        """The least and the greatest coordinate on each axis."""
        parts = self.parts()
        if (mass := sum((weight for weight, _ in parts), ZERO)) != 1:
            raise DomainError(f"the weights of the parts of {self} must add up to 1, got {mass}")
        axes = zip(*(part.extent() for _, part in parts), strict=True)
        return tuple((min(a for a, _ in ends), max(b for _, b in ends)) for ends in axes)

    @property
    def dimension(self) -> int:
        """The dimension of the space that it lies in."""
        return len(self.bounds)

    def monomial_mean(self, powers: Sequence[int]) -> fmpq:
        """The exact mean of the product of the coordinates, each to its power."""
        return sum((weight * part.moment(powers) for weight, part in self.parts()), ZERO)

    @property
    def centroid(self) -> Vector:
        """The exact mean of each coordinate."""
        axes = range(self.dimension)
        return tuple(self.monomial_mean([int(i == j) for j in axes]) for i in axes)

    def covariogram(self, lag: Vector) -> Value:
        """The measure of what it shares with its translate, if it is one body."""
        (_, part), *others = self.parts()
        if others or all(low == high for low, high in self.bounds):
            raise DomainError(
                f"support must be one body, such as a box, a ball or a polygon, got {shown(self)}"
            )
        return part.overlap(lag)

    def __str__(self) -> str:
        return self._text or type(self).__name__

    def __repr__(self) -> str:
        return f"<Support {self}>"


class Elementary(Support):
    """A support with a uniform law that is its own only part."""

    def parts(self) -> Parts:
        return ((ONE, self),)

    @abstractmethod
    def extent(self) -> Bounds:
        """The least and the greatest coordinate on each axis."""

    @abstractmethod
    def moment(self, powers: Sequence[int]) -> fmpq:
        """The mean of a monomial."""

    @abstractmethod
    def overlap(self, lag: Vector) -> Value:
        """The measure, in its own dimension, of what it shares with its translate."""


SupportLike: TypeAlias = Support | str
