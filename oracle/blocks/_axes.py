"""The density of the lag between two boxes or grids, which is a product over the axes.

On one axis it is a signed sum of three kinds of weight, each with one end at the lag 0. Multiplied
out, that gives cells that have a corner at the foot of the origin.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from typing import TypeAlias

from flint import fmpq

from oracle.blocks._cells import LagIntegral, LagRegion
from oracle.certified.internal.real import ONE, ZERO


class Kind(IntEnum):
    ATOM = 0
    """A unit mass at e."""
    FLAT = 1
    """The density 1 between 0 and e."""
    RAMP = 2
    """The density abs(e - t) between 0 and e."""


Component: TypeAlias = tuple[Kind, fmpq]
LagDensity: TypeAlias = dict[Component, fmpq]
ProductDensity: TypeAlias = tuple[Component, ...]
Interval: TypeAlias = tuple[fmpq, fmpq]


def mixed(components: Iterable[tuple[Component, fmpq]]) -> LagDensity:
    density: LagDensity = {}
    for component, weight in components:
        density[component] = density.get(component, ZERO) + weight
    return {
        component: w
        for component, w in density.items()
        if w and (component[1] or component[0] is Kind.ATOM)
    }


def blend(densities: Iterable[tuple[fmpq | int, LagDensity]]) -> LagDensity:
    return mixed((x, factor * w) for factor, density in densities for x, w in density.items())


def lag_density(first: Interval, second: Interval) -> LagDensity:
    """The density of x - y, for x and y uniform in two intervals, which may be points."""
    (a, b), (c, d) = first, second
    if a == b and c == d:
        return {(Kind.ATOM, a - c): ONE}
    if a == b or c == d:
        low, high = a - d, b - c
        ends = ((high, 1), (low, -1))
        return mixed(((Kind.FLAT, e), (s if e > 0 else -s) / (high - low)) for e, s in ends)
    corners = ((b - c, 1), (a - d, 1), (a - c, -1), (b - d, -1))
    return mixed(((Kind.RAMP, e), s / ((b - a) * (d - c))) for e, s in corners)


def density_within(length: fmpq) -> LagDensity:
    return lag_density((ZERO, length), (ZERO, length))


def mass(density: LagDensity) -> fmpq:
    return sum((w * abs(e) ** int(kind) / max(kind, 1) for (kind, e), w in density.items()), ZERO)


def folded(density: LagDensity) -> LagDensity:
    """The density of abs(x - y)."""
    return mixed(((kind, abs(e)), weight) for (kind, e), weight in density.items())


def products(densities: Sequence[LagDensity]) -> Iterator[tuple[ProductDensity, fmpq]]:
    for choice in itertools.product(*(density.items() for density in densities)):
        components, weights = zip(*choice, strict=True)
        yield components, math.prod(weights, start=ONE)


def product_integral(product: ProductDensity) -> LagIntegral:
    units = [tuple(fmpq(int(i == j)) for j in range(len(product))) for i in range(len(product))]
    spread = [(unit, kind, e) for unit, (kind, e) in zip(units, product, strict=True) if kind]
    region = LagRegion(
        base=tuple(ZERO if kind else e for kind, e in product),
        directions=tuple(unit for unit, _, _ in spread),
        bounds=tuple((min(ZERO, e), max(ZERO, e)) for _, _, e in spread),
    )
    factors = [
        [(0, ONE)] if kind is Kind.FLAT else [(0, abs(e)), (1, -e / abs(e))]
        for _, kind, e in spread
    ]
    weight = tuple(
        (tuple(n for n, _ in choice), math.prod((c for _, c in choice), start=ONE))
        for choice in itertools.product(*factors)
    )
    return LagIntegral(region, weight)
