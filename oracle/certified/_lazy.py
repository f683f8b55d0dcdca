"""A real number as a recipe, and the loop that raises the precision until a question is settled."""

from collections.abc import Callable
from typing import TypeVar

from flint import arb, fmpq

from oracle.certified.internal.context import WorkingPrecision, precision
from oracle.certified.internal.errors import PrecisionError, UndecidedError
from oracle.certified.internal.limits import MAX_EXACT_BITS, REACH
from oracle.certified.internal.real import Real
from oracle.certified.internal.rounding import enclosure_text

_Answer = TypeVar("_Answer")
_SPARE_BITS = 24
_PROBE_BITS = 64


class Recipe:
    """`compute(*operands)` gives a rational, or a ball that narrows as the precision rises.

    `guard` is the number of bits that it is expected to lose, and `reach` the number that may be
    spent in the search for an answer.
    """

    __slots__ = ("_latest", "compute", "guard", "operands", "reach")

    def __init__(
        self,
        compute: Callable[..., Real],
        operands: tuple["Recipe", ...] = (),
        guard: int = 0,
        reach: int = REACH,
    ) -> None:
        self.compute = compute
        self.operands = operands
        self.guard = guard
        self.reach = reach
        self._latest: tuple[int, Real] | None = None

    def _known(self, bits: int) -> Real | None:
        if self._latest and (self._latest[0] >= bits or isinstance(self._latest[1], fmpq)):
            return self._latest[1]
        return None

    def _run(self, bits: int, *operands: Real) -> Real:
        try:
            result = self.compute(*operands)
        except UndecidedError:
            result = arb.nan()
        if isinstance(result, fmpq):
            if result.height_bits() > MAX_EXACT_BITS:
                result = arb(result)
        elif result.is_exact() and result.is_finite() and _is_short(result):
            result = result.fmpq()
        self._latest = bits, result
        return result

    def enclose(self) -> Real:
        """The number at the working precision, which the caller has set."""
        bits = precision()
        if not self.operands:
            known = self._known(bits)
            return self._run(bits) if known is None else known
        # A sum of thousands of values is deeper than Python's stack, so keep one of our own.
        pending: list[Recipe] = [self]
        while (result := self._known(bits)) is None:
            step = pending[-1]
            found = [operand._known(bits) for operand in step.operands]
            ready = [operand for operand in found if operand is not None]
            if len(ready) < len(found):
                pending += [o for o, f in zip(step.operands, found, strict=True) if f is None]
            elif pending.pop()._known(bits) is None:
                step._run(bits, *ready)
        return result

    def rational(self) -> fmpq | None:
        """The number, if it is computed without leaving the rationals."""
        with WorkingPrecision(_PROBE_BITS):
            result = self.enclose()
        return result if isinstance(result, fmpq) else None

    def settle(
        self,
        question: Callable[[Real], _Answer | None],
        bits: int,
        task: str,
        max_bits: int | None = None,
    ) -> _Answer:
        """Ask `question` of ever narrower enclosures until it answers.

        `bits` is the relative accuracy that the question should need, and `task` says in the
        error what could not be done.
        """
        working = bits + _SPARE_BITS + self.guard
        limit = 2 * working + self.reach if max_bits is None else max_bits
        while True:
            working = min(working, limit)
            with WorkingPrecision(working):
                enclosure = self.enclose()
                answer = question(enclosure)
                if answer is not None:
                    return answer
                last = arb(enclosure)
                if working == limit:
                    raise PrecisionError(_refusal(task, limit, last), last)
            accuracy = last.rel_accuracy_bits()
            missing = bits - accuracy + _SPARE_BITS if 0 < accuracy < bits else working
            working += max(missing, working // 2)


def _is_short(exact: arb) -> bool:
    return bool(abs(exact.man_exp()[1]) < MAX_EXACT_BITS // 2)


def _refusal(task: str, limit: int, enclosure: arb) -> str:
    start = f"cannot {task}: at the limit of {limit} bits"
    if not enclosure.is_finite():
        return f"{start} it has no finite enclosure, and may be on a pole or a discontinuity."
    doubt = "may be exactly 0" if enclosure.contains(0) else "may be on the boundary"
    return (
        f"{start} it lies in {enclosure_text(enclosure)} and {doubt}. "
        "Use .ball(), compare with an absolute tolerance, or raise max_bits."
    )
