"""Functions of the distance R that are built from a shape's moments M_k(R) = ∫ t^k γ(t) dt.

They are closed under the two integrals that take a mean over a cell down to its faces.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple, TypeAlias

from flint import fmpq

from oracle.certified.internal.real import ONE, ZERO, Real, total, whole_power
from oracle.models.internal import Shape

PLAIN = -1
"""In the place of an order k, γ(R) itself."""


class RadialTerm(NamedTuple):
    """R^power · M_moment(R)."""

    power: int
    moment: int


Radial: TypeAlias = tuple[tuple[RadialTerm, fmpq], ...]

VARIOGRAM: Radial = ((RadialTerm(0, PLAIN), ONE),)


def _integral(radial: Radial, power: int) -> Radial:
    """∫ R^power g(R) dR, by parts. No cell leads to ∫ M_k/R, which is not in the family."""
    sums: dict[RadialTerm, fmpq] = defaultdict(fmpq)
    for (a, k), c in radial:
        rise = a + power + 1
        if k == PLAIN:
            sums[RadialTerm(0, rise - 1)] += c
        else:
            sums[RadialTerm(rise, k)] += c / rise
            sums[RadialTerm(0, k + rise)] -= c / rise
    return tuple((term, c) for term, c in sorted(sums.items()) if c)


@cache
def potential(radial: Radial) -> Radial:
    """∫ R g(R) dR, whose gradient is the position times g."""
    return _integral(radial, 1)


@cache
def along_rays(radial: Radial, power: int) -> Radial:
    """∫ t^power g(tR) dt over 0 < t < 1."""
    return tuple((RadialTerm(a - power - 1, k), c) for (a, k), c in _integral(radial, power))


def moments_needed(terms: Iterable[RadialTerm]) -> int:
    return max(term.moment for term in terms) + 1


def powers_in_moment(shape: Shape, k: int, inside: bool) -> list[tuple[fmpq, Real]] | None:
    """M_k as exponents of R with their coefficients, if it is a sum of plain powers."""
    if shape.cut_off and not inside:
        if k == PLAIN:
            return [(ZERO, ONE)]
        return [(fmpq(k + 1), fmpq(1, k + 1)), (ZERO, shape.outer_moments(ZERO, k + 1)[k])]
    terms = shape.monomials()
    if terms is None or any(t.log_power for t in terms):
        return None
    return [(e + k + 1, c if k == PLAIN else c / (e + k + 1)) for c, e, _ in terms]


def evaluate(radial: Radial, shape: Shape, distance: Real) -> Real:
    plain = shape.variogram(distance) if any(k == PLAIN for (_, k), _ in radial) else ZERO
    moments = shape.moments(distance, moments_needed(term for term, _ in radial))
    values = [plain, *moments]
    return total(c * whole_power(distance, a) * values[k + 1] for (a, k), c in radial)
