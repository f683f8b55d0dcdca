"""The points that a package puts in place of a block."""

import itertools
import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import TypeAlias

from flint import arb, fmpq

from oracle.certified.internal.real import HALF, ONE, ZERO, Real
from oracle.certified.internal.value import computed
from oracle.supports._parallelotope import Parallelotope, Points

MAX_GAUSS_NODES = 100

Rule: TypeAlias = Sequence[tuple[fmpq, fmpq]]
"""Nodes on [0, 1] in rising order, each with its weight. The weights add up to 1."""


def _regular(count: int) -> Rule:
    return [((i + HALF) / count, fmpq(1, count)) for i in range(count)]


def _rounded_to_double(compute: Callable[[], Real]) -> fmpq:
    return fmpq(*float(computed(compute)).as_integer_ratio())


@cache
def _gauss(count: int) -> Rule:
    """It is the rule on [-1, 1] that is rounded, as a package's table of it is."""

    def rounded(k: int, item: int) -> fmpq:
        return _rounded_to_double(lambda: arb.legendre_p_root(count, k, weight=True)[item])

    rising = range(count - 1, -1, -1)
    nodes = [ZERO if 2 * k + 1 == count else rounded(k, 0) for k in rising]
    weights = [rounded(k, 1) for k in rising]
    mass = sum(weights, ZERO)
    return [((1 + x) / 2, w / mass) for x, w in zip(nodes, weights, strict=True)]


RULES: dict[str, Callable[[int], Rule]] = {"regular": _regular, "gauss": _gauss}


def product_of_rules(body: Parallelotope, rules: Sequence[Rule]) -> Points:
    """One rule along each edge. The last edge runs fastest."""
    coordinates, weights = [], []
    for choice in itertools.product(*rules):
        place = body.origin
        for (node, _), edge in zip(choice, body.edges, strict=True):
            place = tuple(x + node * step for x, step in zip(place, edge, strict=True))
        coordinates.append(place)
        weights.append(math.prod((weight for _, weight in choice), start=ONE))
    return Points(tuple(coordinates), tuple(weights))
