"""Certified integration over a box in two or three variables, by products of Gauss rules.

The error of a product rule is at most the sum of the errors along each axis, with the other
variables real. With n nodes on (-1, 1), that along one axis is at most 64M / (15(ρ - 1)ρ^(2n-1))
for a function that is analytic and at most M inside the Bernstein ellipse ρ.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Protocol, TypeAlias

from flint import acb, arb, fmpq

from oracle.certified.internal.context import precision, series_precision
from oracle.certified.internal.errors import LimitError, UndecidedError
from oracle.certified.internal.quadrature import Region
from oracle.certified.internal.real import Real, error_ball

Cuboid: TypeAlias = tuple[tuple[fmpq, fmpq], ...]
Plan: TypeAlias = list[tuple[Cuboid, list[int], arb]]

MAX_NODES = 5_000_000
_MOST_BOXES = 20_000
_ELLIPSES = (2.5, 3, 4, 6, 10, 20, 100, 10_000)


class Field(Protocol):
    def at(self, point: Sequence[arb]) -> Real:
        """The value at a narrow real point."""

    def bound(self, regions: Sequence[Region]) -> arb | None:
        """At least the absolute value on a product of rectangles, if it is analytic there."""


@lru_cache(maxsize=256)
def gauss_rule(count: int, bits: int) -> list[tuple[arb, arb]]:
    """`bits` is the working precision, which the result depends on."""
    return [arb.legendre_p_root(count, k, weight=True) for k in range(count)]


def real_regions(box: Cuboid) -> list[Region]:
    return [acb(arb(low).union(arb(high))) for low, high in box]


def _along(field: Field, box: Cuboid, axis: int, tolerance: arb) -> tuple[int, arb] | None:
    """The fewest nodes on an axis that bring the error of the mean within the tolerance."""
    regions, (low, high) = real_regions(box), box[axis]
    centre, half, best = arb((low + high) / 2), arb((high - low) / 2), None
    for size in _ELLIPSES:
        rho = arb(size)
        width, height = (error_ball(half * (rho + sign / rho) / 2) for sign in (1, -1))
        regions[axis] = acb(centre + width, height)
        largest = field.bound(regions)
        if largest is None or not largest.is_finite():
            break
        first = (largest * rho * 32 / (15 * (rho - 1))).abs_upper()
        excess = float((first / tolerance).max(arb(1)).log())
        count = max(1, math.ceil(excess / (2 * math.log(size))))
        count += -count % (1 << max(0, count.bit_length() - 4))  # So that few rules are computed.
        if best is not None and count > best[0]:
            break
        best = count, first / rho ** (2 * count)
    return best


def halves(box: Cuboid, axis: int) -> Iterator[Cuboid]:
    low, high = box[axis]
    for ends in ((low, (low + high) / 2), ((low + high) / 2, high)):
        yield (*box[:axis], ends, *box[axis + 1 :])


def _volume(box: Cuboid) -> fmpq:
    return math.prod((high - low for low, high in box), start=fmpq(1))


def _plan(field: Field, whole: Cuboid, tolerance: arb) -> Plan:
    """Boxes with their node counts and errors. The first axes that admit no rule are halved."""
    plan: Plan = []
    pending = [(whole, (0,) * len(whole))]
    for _ in range(_MOST_BOXES):
        box, depths = pending.pop()
        rules = [_along(field, box, axis, tolerance) for axis in range(len(box))]
        if failed := [axis for axis, rule in enumerate(rules) if rule is None]:
            axis = min(failed, key=depths.__getitem__)
            # A wide real interval on another axis may be what spoils the bound.
            if depths[axis] > min(depths) + 3 and field.bound(real_regions(box)) is None:
                axis = depths.index(min(depths))
            if depths[axis] > precision():
                raise UndecidedError
            deeper = (*depths[:axis], depths[axis] + 1, *depths[axis + 1 :])
            pending += [(half, deeper) for half in halves(box, axis)]
        else:
            found = [rule for rule in rules if rule is not None]
            plan.append((box, [n for n, _ in found], sum((e for _, e in found), arb(0))))
        if not pending:
            return plan
    raise LimitError(f"an integral in space may take {_MOST_BOXES} cells at most; this needs more")


def cubature(parts: Sequence[tuple[Field, Cuboid]], size: arb) -> arb:
    """The sum of the integrals, to the working precision beside `size`."""
    tolerance = (size * arb((1, -series_precision()))).abs_upper()
    if not tolerance > 0:
        raise UndecidedError
    plans, nodes = [], 0
    for field, whole in parts:
        plans.append((field, _plan(field, whole, tolerance / _volume(whole))))
        nodes += sum(math.prod(counts) for _, counts, _ in plans[-1][1])
        if nodes > MAX_NODES:
            raise LimitError(
                f"an integral in space may take {MAX_NODES} nodes at most, and needs more at "
                f"{precision()} bits; ask for fewer digits"
            )
    result = arb(0)
    for field, plan in plans:
        for box, counts, error in plan:
            axes = [
                [(((a + b) + (b - a) * x) / 2, w / 2) for x, w in gauss_rule(n, precision())]
                for (a, b), n in zip(box, counts, strict=True)
            ]
            mean = error_ball(error)
            for outer in itertools.product(*axes[:-1]):
                place = [x for x, _ in outer]
                line = sum((w * field.at([*place, x]) for x, w in axes[-1]), arb(0))
                mean += math.prod((w for _, w in outer), start=line)
            result += mean * _volume(box)
    return result
