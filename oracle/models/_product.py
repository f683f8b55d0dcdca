"""The kernel whose covariance is a product of covariances."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from oracle.certified.internal.constant import UNIT, Constant
from oracle.certified.internal.errors import LimitError
from oracle.certified.internal.real import Real, is_exactly_zero, times
from oracle.models._kernel import Kernel, Matrix, Space, common_space
from oracle.models._pairs import Pairs
from oracle.models._term import Term

MAX_FACTORS = 20


@dataclass(frozen=True)
class Product(Kernel):
    """Each factor has a sill and the coefficient 1, and is no product itself."""

    factors: tuple[Kernel, ...]
    bounded = finite_at_origin = True

    @staticmethod
    def of(*kernels: Kernel) -> "Product":
        coefficient, factors = UNIT, list[Kernel]()
        for kernel in kernels:
            coefficient = coefficient * kernel.coefficient
            factors += (
                kernel.factors
                if isinstance(kernel, Product)
                else [replace(kernel, coefficient=UNIT)]
            )
        if len(factors) > MAX_FACTORS:
            raise LimitError(
                f"a product may have {MAX_FACTORS} factors at most, got {len(factors)}"
            )
        return Product(tuple(factors), coefficient=coefficient)

    @property
    def space(self) -> Space | None:
        return common_space(self.factors)

    def _combined(
        self, values: Callable[[Kernel, bool], list[Real]], covariance: bool
    ) -> list[Real]:
        """1 - C·C' is γ + γ' - γ·γ', which keeps the digits of a small variogram."""
        found, *others = (values(factor, covariance) for factor in self.factors)
        for other in others:
            pairs = zip(found, other, strict=True)
            found = [times(x, y) if covariance else _either_varies(x, y) for x, y in pairs]
        return found

    def between(self, pairs: Pairs, *, covariance: bool) -> list[Real]:
        return self._combined(lambda k, c: k.between(pairs, covariance=c), covariance)

    def at_lag(self, lag: Sequence[Constant], *, covariance: bool) -> Real:
        return self._combined(lambda k, c: [k.at_lag(lag, covariance=c)], covariance)[0]

    def transformed(self, matrix: Matrix) -> Self:
        return replace(self, factors=tuple(k.transformed(matrix) for k in self.factors))

    def simplified(self) -> Self:
        return replace(self, factors=tuple(k.simplified() for k in self.factors))

    def likeness(self) -> Hashable:
        return frozenset(Counter(k.likeness() for k in self.factors).items())

    def definite_sign(self, dimension: int, degree: int) -> int:
        return int(all(k.definite_sign(dimension, 0) > 0 for k in self.factors))

    def separates_points(self, dimension: int) -> bool:
        if any(k.separates_points(dimension) for k in self.factors):
            return True
        # Zonal factors that see every direction between them give part of a Kronecker product.
        terms = [k for k in self.factors if isinstance(k, Term)]
        rows = tuple(row for term in terms for row in term.matrix or ())
        return bool(rows) and replace(terms[0], matrix=rows).separates_points(dimension)


def _either_varies(first: Real, second: Real) -> Real:
    """It is exactly 1 where one of the two is."""
    if is_exactly_zero(1 - second):
        return second
    return first + times(1 - first, second)
