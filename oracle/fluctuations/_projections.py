"""The Legendre series of a model on one box of lags, and the norm of what it leaves out."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from flint import arb, fmpq

from oracle.blocks.internal import ORIGIN, Patch
from oracle.certified.internal.cut_cubature import Spot, plan
from oracle.certified.internal.legendre import extended_precision, legendre_bound, legendre_tables
from oracle.certified.internal.matrices import Table, transposed
from oracle.certified.internal.real import ZERO, to_arb
from oracle.certified.internal.strips import Locus
from oracle.fluctuations._superposition import PlaneTerm, Superposition, best_oriented
from oracle.supports.internal import Vector

_MANY_BOXES = 512
"""The errors of about so many add up."""


class Projection(NamedTuple):
    """In the shares x and y of the box's sides, which run from its corner."""

    coefficients: Table
    """Of P_k(2x - 1)·P_l(2y - 1), for k and l below the length."""
    squares: Table
    """The means of γ²·x^k·y^l, for k and l below 2."""
    residual: arb
    """At least the root mean square of γ less its terms for k and l below the length less 2."""


class _Tested:
    """γ, with bounds that cover both `typical`·γ·P_k·P_l and γ²·x·y.

    The shares are τ and t; on a triangle they are t·τ and t, and the Jacobian is t.
    """

    is_flat = False

    def __init__(self, gamma: Superposition, length: int, typical: arb, is_triangle: bool) -> None:
        self._gamma, self._degree, self._typical = gamma, length, typical
        self.is_triangle = is_triangle
        self.curves, self.branch_curves = gamma.curves, gamma.branch_curves

    def along(self, tau: arb, ts: Sequence[arb], signs: dict[Locus, int]) -> list[arb]:
        return self._gamma.along(tau, ts, signs)

    def bound(self, spot: Spot) -> arb | None:
        size = self._gamma.bound(spot)
        if size is None or size.is_zero():
            return size
        x, y = spot.tau * spot.t if self.is_triangle else spot.tau, spot.t
        tested = self._typical * math.prod(legendre_bound(z, self._degree - 1) for z in (x, y))
        squared = size * x.abs_upper().max(1) * y.abs_upper().max(1)
        return size * tested.max(squared) * (y.abs_upper() if self.is_triangle else 1)

    def largest(self, tau: arb, t: arb) -> arb | None:
        size = self._gamma.largest(tau, t)
        if size is None:
            return None
        return size * size.max(self._typical) * (t.abs_upper() if self.is_triangle else 1)


def projection(
    terms: Sequence[PlaneTerm],
    corner: Vector,
    sides: Vector,
    length: int,
    typical: arb,
    share: fmpq,
) -> Projection | None:
    """On a box that is that share of the domain, where γ is about `typical`; None if it is 0."""

    def build(patch: Patch) -> Superposition:
        return Superposition(terms, [(1, ORIGIN)], patch)

    edges = [(sides[0], ZERO), (ZERO, sides[1])]
    with extended_precision(length):
        if any(corner):
            patches = [best_oriented(corner, edges, build)]
        else:
            patches = [(i, build(Patch.triangle(corner, edges[1 - i], edges[i]))) for i in (0, 1)]
    size, found = typical * typical / (share * _MANY_BOXES), []
    for first, gamma in patches:
        field = _Tested(gamma, length, typical, not any(corner))
        pieces, error = plan(field, size)
        if pieces or not error.is_zero():
            errors = error / typical, error
            tables = legendre_tables(pieces, length, errors, is_triangle=field.is_triangle)
            found.append([transposed(table) if first else table for table in tables])
    if not found:
        return None
    coefficients, squares = found[0] if len(found) == 1 else map(_added, *found)
    shrinks = [1 / arb(2 * k + 1) for k in range(length - 2)]
    rows = (sum(x * x * w for x, w in zip(row, shrinks, strict=False)) for row in coefficients)
    kept = sum(x * w for x, w in zip(rows, shrinks, strict=False))
    return Projection(coefficients, squares, to_arb(squares[0][0] - kept).abs_upper().sqrt())


def _added(first: Table, second: Table) -> Table:
    return [[x + y for x, y in zip(*rows, strict=True)] for rows in zip(first, second, strict=True)]
