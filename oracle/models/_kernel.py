"""What a model is a sum of."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from operator import add
from typing import Self, TypeAlias

from flint import arb

from oracle.certified.internal.constant import UNIT, Constant
from oracle.certified.internal.errors import DomainError
from oracle.certified.internal.real import ZERO, Real, to_arb
from oracle.models._pairs import Pairs

Matrix: TypeAlias = tuple[tuple[Constant, ...], ...]


class Space(Enum):
    FLAT = "a flat space"
    SPHERE = "a sphere"


@dataclass(frozen=True, kw_only=True)
class Kernel(ABC):
    """A coefficient times a variogram between two points, whose sill is 1 if it has one.

    The values are those of the variogram alone, at the working precision.
    """

    coefficient: Constant = UNIT

    @property
    @abstractmethod
    def bounded(self) -> bool: ...

    @property
    @abstractmethod
    def finite_at_origin(self) -> bool: ...

    @property
    @abstractmethod
    def space(self) -> Space | None:
        """Where its points lie, or None if it serves anywhere."""

    @abstractmethod
    def between(self, pairs: Pairs, *, covariance: bool) -> list[Real]:
        """γ, or the covariance, for each pair of points."""

    def weighted_between(self, pairs: Pairs, *, covariance: bool) -> list[Real]:
        """The same, times the coefficient."""
        return multiples(self.coefficient, self.between(pairs, covariance=covariance))

    @abstractmethod
    def at_lag(self, lag: Sequence[Constant], *, covariance: bool) -> Real:
        """γ, or the covariance, at one lag that may be irrational."""

    @abstractmethod
    def transformed(self, matrix: Matrix) -> Self:
        """The kernel at the lag matrix · h."""

    @abstractmethod
    def definite_sign(self, dimension: int, degree: int) -> int:
        """The sign of a coefficient with which it is known to be admissible, or 0."""

    @abstractmethod
    def separates_points(self, dimension: int) -> bool:
        """Whether, with that sign, it is proven strictly admissible on any distinct points."""

    @abstractmethod
    def likeness(self) -> Hashable:
        """What like kernels have in common: they differ by a factor."""

    def coefficient_like(self, like: Self) -> Constant:
        """The coefficient that it has when it is written as that like kernel is."""
        return self.coefficient

    def simplified(self) -> Self:
        """The same function in its plainest form."""
        return self


def common_space(kernels: Iterable[Kernel]) -> Space | None:
    spaces = {kernel.space for kernel in kernels} - {None}
    if len(spaces) > 1:
        raise DomainError(
            "the terms of a model must all be on a sphere, or none of them, but for a nugget; "
            "put the whole sum or each factor inside on_sphere"
        )
    return next(iter(spaces), None)


def multiples(factor: Constant, values: list[Real]) -> list[Real]:
    if factor.rational == 1:
        return values
    if factor.rational == -1:
        return [-x for x in values]
    c = factor.real()
    ball = to_arb(c)
    return [ball * x if isinstance(x, arb) else c * x if x else x for x in values]


def sum_between(kernels: Sequence[Kernel], pairs: Pairs, *, covariance: bool) -> list[Real]:
    """`between`, of the sum of the kernels with their coefficients."""
    found: list[Real] = [ZERO] * len(pairs)
    for place, kernel in enumerate(kernels if found else ()):
        values = kernel.weighted_between(pairs, covariance=covariance)
        found = list(map(add, values, found)) if place else values
    return found
