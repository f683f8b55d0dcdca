"""Functions of the distance R that are built from a shape's moments M_k(R) = ∫ t^k γ(t) dt.

They are closed under the two integrals that take a mean over a cell down to its faces.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import TypeAlias

from flint import fmpq

from oracle.certified._real import ONE, ZERO, Real, total, whole_power
from oracle.models._shape import Shape

PLAIN = -1
"""In the place of an order k, γ(R) itself."""

Piece: TypeAlias = tuple[int, int]
"""(a, k) for R^a M_k(R)."""

Radial: TypeAlias = tuple[tuple[Piece, fmpq], ...]

VARIOGRAM: Radial = (((0, PLAIN), ONE),)


def _collected(terms: Iterable[tuple[Piece, fmpq]]) -> Radial:
    sums: dict[Piece, fmpq] = {}
    for piece, c in terms:
        sums[piece] = sums.get(piece, ZERO) + c
    return tuple((piece, c) for piece, c in sorted(sums.items()) if c)


def _integral(radial: Radial, power: int) -> Radial:
    """∫ R^power g(R) dR, by parts. No cell leads to ∫ M_k/R, which is not in the family."""
    terms: list[tuple[Piece, fmpq]] = []
    for (a, k), c in radial:
        rise = a + power + 1
        if k == PLAIN:
            terms.append(((0, rise - 1), c))
        else:
            terms += [((rise, k), c / rise), ((0, k + rise), -c / rise)]
    return _collected(terms)


@cache
def potential(radial: Radial) -> Radial:
    """∫ R g(R) dR, whose gradient is the position times g."""
    return _integral(radial, 1)


@cache
def along_rays(radial: Radial, power: int) -> Radial:
    """∫ t^power g(tR) dt over 0 < t < 1."""
    return tuple(((a - power - 1, k), c) for (a, k), c in _integral(radial, power))


def moments_needed(pieces: Iterable[Piece]) -> int:
    return max(k for _, k in pieces) + 1


def combined(radial: Radial, distance: Real, values: Sequence[Real]) -> Real:
    """The function from the list of γ and the moments."""
    return total(c * whole_power(distance, a) * values[k + 1] for (a, k), c in radial)


def evaluate(radial: Radial, shape: Shape, distance: Real) -> Real:
    plain = shape.variogram(distance) if any(k == PLAIN for (_, k), _ in radial) else ZERO
    moments = shape.moments(distance, moments_needed(piece for piece, _ in radial))
    return combined(radial, distance, [plain, *moments])
