"""Limits on how far apart lengths may be in size: the precision, and so the cost, grows with it."""

from collections.abc import Iterable

from flint import arb, fmpq

from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.errors import LimitError
from oracle.certified.internal.real import ONE, ZERO, is_exactly_zero, sqrt, to_arb
from oracle.models._term import Term

DECADES_IN_SUMS = 1000
"""Any two doubles are closer than this."""

DECADES_IN_INTEGRALS = 60
MAX_SWINGS = 10_000
_PROBE_BITS = 64


def _arguments(term: Term, lengths: tuple[fmpq, fmpq]) -> list[arb]:
    """The shape's argument at each length, along each axis on which it varies."""
    axes = range(1 if term.metric is None else len(term.metric))
    squares = (term.square_of([fmpq(int(i == j)) for j in axes]) for i in axes)
    steps = [sqrt(square) for square in squares if not is_exactly_zero(square)]
    return [to_arb(step * x) for step in steps for x in lengths]


def require_comparable(
    terms: Iterable[Term], lengths: Iterable[fmpq], decades: int = DECADES_IN_INTEGRALS
) -> None:
    """Refuse lengths whose ratio, to each other or to a term's scale, exceeds 10^decades."""
    sizes = [abs(x) for x in lengths if x]
    ends = min(sizes, default=ONE), max(sizes, default=ZERO)
    for term in terms:
        if not sizes or term.shape.is_nugget:
            continue
        with WorkingPrecision(_PROBE_BITS):
            arguments = _arguments(term, ends)
            if decades == DECADES_IN_INTEGRALS and term.shape.oscillates:
                _require_few_swings(arguments)
            if not term.shape.has_scale:  # It has a unit of length.
                _require_within(arguments, decades)
                _require_within([*arguments, arb(1)], DECADES_IN_SUMS)
            else:
                _require_within([*arguments, arb(1)], decades)


def _require_within(sizes: list[arb], decades: int) -> None:
    most = arb(10) ** decades
    if any(x > most * y > 0 for x in sizes for y in sizes):
        raise LimitError(
            "the lengths here, with their gaps and the model's scale or unit, may differ by a "
            f"factor 1e{decades} at most; make the least 0, or bring them closer"
        )


def _require_few_swings(arguments: list[arb]) -> None:
    if any(x > MAX_SWINGS for x in arguments):
        raise LimitError(
            f"a model that oscillates may be integrated over {MAX_SWINGS} scales at most, and the "
            "lengths here are more"
        )
