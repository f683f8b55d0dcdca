"""The points that a program puts in place of a block."""

import itertools
import math
import re
from functools import cache

from flint import arb, fmpq

from oracle.certified._context import WorkingPrecision
from oracle.certified._errors import DomainError, shown
from oracle.certified._inputs import exact_number

_MOST_POINTS_AN_AXIS = 8
Node = tuple[tuple[fmpq, ...], fmpq]


def read_discretisation(given: object) -> str | None:
    match = re.fullmatch(r"(?:regular|gauss)-([1-9])", given) if isinstance(given, str) else None
    if given is not None and not (match and int(match[1]) <= _MOST_POINTS_AN_AXIS):
        raise DomainError(
            f"discretisation must be 'regular-N' or 'gauss-N', with N from 1 to "
            f"{_MOST_POINTS_AN_AXIS} points an axis, got {shown(given)}"
        )
    return match[0] if match else None


def _on_axis(rule: str, count: int) -> list[tuple[fmpq, fmpq]]:
    if rule == "regular":
        return [(fmpq(2 * i + 1 - count, 2 * count), fmpq(1, count)) for i in range(count)]
    with WorkingPrecision(128):
        roots = [arb.legendre_p_root(count, i, weight=True) for i in range(count)]
        pairs = [
            (exact_number(float(x), "node"), exact_number(float(w), "weight")) for x, w in roots
        ]
    total = sum(weight for _, weight in pairs)
    return [(node / 2, weight / total) for node, weight in pairs]


@cache
def block_nodes(discretisation: str, dimension: int) -> list[Node]:
    """The places and the weights in a box of side 1 about the origin."""
    rule, count = discretisation.split("-")
    return [
        (tuple(x for x, _ in node), math.prod((w for _, w in node), start=fmpq(1)))
        for node in itertools.product(_on_axis(rule, int(count)), repeat=dimension)
    ]
