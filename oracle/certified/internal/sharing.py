"""Work that many values read from, done once at the precision that they need."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from oracle.certified.internal.context import WorkingPrecision, precision
from oracle.certified.internal.errors import LimitError, UndecidedError
from oracle.certified.internal.limits import MAX_BITS, MAX_MATRIX_BITS
from oracle.certified.internal.matrices import Dense

MOST_LOST_BITS = 16_384
SOLUTION_GUARD = 16
"""The bits that a `SharedSolution` may lack, and that a value which reads it adds."""

_SPARE_BITS = 32
_Result = TypeVar("_Result")


class Remembered(Generic[_Result]):
    """It computes again only when it is called at a higher working precision than before."""

    __slots__ = ("_compute", "_latest")

    def __init__(self, compute: Callable[[], _Result]) -> None:
        self._compute = compute
        self._latest: tuple[int, _Result] | None = None

    def __call__(self) -> _Result:
        if self._latest is None or self._latest[0] < precision():
            self._latest = precision(), self._compute()
        return self._latest[1]


@dataclass
class Effort:
    """The bits to add to those wanted. Solves that share it learn them from the first."""

    extra: int
    step: int = 1
    """The working precision is a multiple of it."""

    def working(self) -> int:
        return -(-(precision() + self.extra) // self.step) * self.step


def elimination_effort(size: int, *, is_tame: bool = True) -> Effort:
    """A guess of what elimination will lose. A started word of 64 bits costs as a whole one."""
    return Effort(2 * size.bit_length() + (8 if is_tame else 64), step=64)


class SharedSolution:
    """Rows that come from a system of `size` equations, each good to the working precision.

    It finds the bits that the system's condition costs, so that a value that may be exactly 0 can
    be given up on early.
    """

    def __init__(self, solve: Callable[[], Dense], size: int, effort: Effort) -> None:
        self._solve, self._size, self.effort = solve, size, effort
        self._solution: Dense | None = None
        self._bits, self.lost = -MAX_BITS, 0

    def _require_affordable(self, working: int) -> None:
        if self._size**2 * working > MAX_MATRIX_BITS:
            raise LimitError(
                f"a system of {self._size} equations may be solved at "
                f"{MAX_MATRIX_BITS // self._size**2} bits at most, and this one needs "
                f"{working}; ask for fewer digits, or take fewer samples"
            )

    def __call__(self) -> Dense:
        wanted, effort = precision(), self.effort
        while wanted > self._bits and effort.extra <= MOST_LOST_BITS:
            working = effort.working()
            self._require_affordable(working)
            with WorkingPrecision(working):
                try:
                    self._solution = self._solve()
                    lost = self._solution.lost_bits()
                except UndecidedError:
                    lost = working
            self.lost = lost
            if lost >= working:
                effort.extra = 2 * working - wanted
            elif working - lost + SOLUTION_GUARD < wanted:
                effort.extra = lost + _SPARE_BITS
            else:
                is_exact = self._solution is not None and self._solution.is_exact
                self._bits = 2 * MAX_BITS if is_exact else working - lost + SOLUTION_GUARD
        if self._solution is None:
            raise UndecidedError
        return self._solution
