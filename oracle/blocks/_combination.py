"""A linear combination of means γ̄(A, B), which is what every quantity on supports is.

The pieces of all the means are collected before any is computed. So what cancels does so exactly,
and what repeats is computed once.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from flint import fmpq

from oracle.blocks import _axes
from oracle.blocks._axes import LagDensity
from oracle.blocks._geometry import PROBE_BITS
from oracle.blocks._pairs import add_pair
from oracle.blocks._term_mean import Pair, TermMean
from oracle.certified.internal.constant import UNIT
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.errors import DomainError, LimitError, shown
from oracle.certified.internal.inputs import MAX_DIMENSION
from oracle.certified.internal.limits import COSTLY_REACH
from oracle.certified.internal.real import ZERO, times, total
from oracle.certified.internal.value import Value, computed
from oracle.models import Model
from oracle.models.internal import Term, is_radial, radial_terms, require_dimension, sum_over_points
from oracle.supports import Support
from oracle.supports.internal import only_point, read_support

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


def require_affordable(pieces: int, what: str) -> None:
    if pieces > MAX_PIECES:
        raise LimitError(f"{what} may make {MAX_PIECES} at most, got {pieces}")


class Combination(NamedTuple):
    """Σ weight·γ̄ over pairs of supports, and over products of laws on the axes."""

    dimension: int
    pairs: tuple[tuple[fmpq, Pair], ...] = ()
    products: tuple[tuple[fmpq, Sequence[LagDensity]], ...] = ()

    @staticmethod
    def of_means(*means: tuple[fmpq | int, Support, Support]) -> "Combination":
        require_affordable(
            sum(len(a.parts()) * len(b.parts()) for _, a, b in means), "the pairs of points"
        )
        pairs: list[tuple[fmpq, Pair]] = []
        for weight, first, second in means:
            label = f"{shown(first)} and {shown(second)}"
            for (v, a), (w, b) in itertools.product(first.parts(), second.parts()):
                pairs.append((weight * v * w, Pair(a, b, label)))
        return Combination(means[0][1].dimension, pairs=tuple(pairs))

    @staticmethod
    def of_products(*products: tuple[fmpq | int, Sequence[LagDensity]]) -> "Combination":
        weighted = tuple((fmpq(weight), laws) for weight, laws in products)
        return Combination(len(products[0][1]), products=weighted)

    def mass(self) -> fmpq:
        of_products = (math.prod(map(_axes.mass, laws), start=w) for w, laws in self.products)
        return sum((weight for weight, _ in self.pairs), sum(of_products, ZERO))

    def of_term(self, term: Term, model: Model) -> TermMean:
        with WorkingPrecision(PROBE_BITS):
            mean = TermMean(term, self.dimension, model)
            for weight, pair in self.pairs:
                add_pair(mean, weight, pair)
            for weight, laws in self.products:
                mean.add_product(weight, laws)
            mean.close(self.mass())
        return mean

    def value(
        self, model: Model, guard: int = 0, shared: dict[Term, TermMean] | None = None
    ) -> Value:
        """It refuses at once a model that is infinite here, or that has no method here.

        Calls that are given one dictionary compute once the terms that their models share.
        """
        if not is_radial(model) or self.dimension > MAX_DIMENSION:
            ends = [(w, only_point(pair.first), only_point(pair.second)) for w, pair in self.pairs]
            points = [(w, x, y) for w, x, y in ends if x and y]
            if len(points) == len(self.pairs) + len(self.products):
                return sum_over_points(model, points)
        means = {} if shared is None else shared
        terms = [(t.coefficient, replace(t, coefficient=UNIT)) for t in radial_terms(model)]
        found = []
        for coefficient, term in terms:
            if term not in means:
                means[term] = self.of_term(term, model)
            found.append((coefficient, means[term]))
        return computed(
            lambda: total(times(c.real(), mean.enclose()) for c, mean in found),
            guard=12 + guard + max([0, *(mean.cancellation for _, mean in found)]),
            reach=COSTLY_REACH // 2,
        )
