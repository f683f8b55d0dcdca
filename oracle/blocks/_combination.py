"""A linear combination of means γ̄(A, B), which is what every quantity on supports is.

The pieces of all the means are collected before any is computed. So what cancels does so exactly,
and what repeats is computed once.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from flint import fmpq

from oracle.blocks import _axes
from oracle.blocks._axes import AxisLaw
from oracle.blocks._cells import LagIntegral
from oracle.blocks._term_mean import Pair, TermMean
from oracle.certified._errors import DomainError, LimitError, shown
from oracle.certified._limits import COSTLY_REACH
from oracle.certified._real import ONE, ZERO, times, total
from oracle.certified._value import Value, computed
from oracle.models._model import Model, radial_terms, require_dimension
from oracle.supports._constructors import read_support
from oracle.supports._support import Points, Support, single_point

MAX_PIECES = 300_000


def read_supports(model: Model, **given: object) -> list[Support]:
    """Supports that lie in one space, which is the model's."""
    supports = {name: read_support(support, name) for name, support in given.items()}
    (first_name, first), *others = supports.items()
    for name, support in others:
        if support.dimension != first.dimension:
            raise DomainError(
                f"{name} must have the dimension {first.dimension} of {first_name}, "
                f"got {shown(support)}"
            )
    require_dimension(model, first.dimension, f"each point of {first_name}")
    return list(supports.values())


def _members(support: Support) -> Iterator[tuple[fmpq, Support]]:
    if isinstance(support, Points):
        return zip(support._weights, map(single_point, support._points), strict=True)
    return iter([(ONE, support)])


def _size(support: Support) -> int:
    return len(support._points) if isinstance(support, Points) else 1


def require_affordable(pieces: int, what: str) -> None:
    if pieces > MAX_PIECES:
        raise LimitError(f"{what} may make {MAX_PIECES} at most, got {pieces}")


class Combination(NamedTuple):
    """Σ weight·γ̄ over pairs of supports, products of laws on the axes, and cells of mass 1."""

    dimension: int
    pairs: tuple[tuple[fmpq, Pair], ...] = ()
    products: tuple[tuple[fmpq, Sequence[AxisLaw]], ...] = ()
    cells: tuple[tuple[fmpq, LagIntegral], ...] = ()

    @staticmethod
    def of_means(*means: tuple[fmpq | int, Support, Support]) -> "Combination":
        require_affordable(sum(_size(a) * _size(b) for _, a, b in means), "the pairs of points")
        pairs = tuple(
            (weight * v * w, Pair(a, b, f"{shown(first)} and {shown(second)}"))
            for weight, first, second in means
            for v, a in _members(first)
            for w, b in _members(second)
        )
        return Combination(means[0][1].dimension, pairs=pairs)

    @staticmethod
    def of_products(*products: tuple[fmpq | int, Sequence[AxisLaw]]) -> "Combination":
        weighted = tuple((fmpq(weight), laws) for weight, laws in products)
        return Combination(len(products[0][1]), products=weighted)

    def mass(self) -> fmpq:
        masses: Iterable[fmpq] = (
            *(weight for weight, _ in (*self.pairs, *self.cells)),
            *(math.prod(map(_axes.mass, laws), start=w) for w, laws in self.products),
        )
        return sum(masses, ZERO)

    def value(self, model: Model, guard: int = 0) -> Value:
        """It refuses at once a model that is infinite here, or that has no method here."""
        means = [TermMean(term, self, model) for term in radial_terms(model)]
        cancellation = max([0, *(mean.cancellation for mean in means)])
        return computed(
            lambda: total(times(mean.term.coefficient.real(), mean.enclose()) for mean in means),
            guard=12 + guard + cancellation,
            reach=COSTLY_REACH // 2,
        )
