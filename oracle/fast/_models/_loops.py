"""Loops that Numba compiles on request. Each makes in one pass what NumPy makes in several.

A loop has the same operations in the same order as the passes beside it, so that no bit changes.
"""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np

from oracle.certified.internal.errors import DomainError, shown
from oracle.fast._arrays import Floats


class Loop:
    """`axes` has the number of axes of each argument. The last is the output, and all are doubles.

    A loop returns False when it has met an element that it leaves to NumPy.
    """

    every: ClassVar[list["Loop"]] = []
    wanted = False

    def __init__(self, source: Callable[..., bool], axes: tuple[int, ...]) -> None:
        self._source, self._axes = source, axes
        self._compiled: Any = None
        Loop.every.append(self)

    def compile(self, numba: Any) -> None:
        if self._compiled is None:
            double = numba.float64
            given = [numba.types.Array(double, n, "C", True) if n else double for n in self._axes]
            signature = numba.boolean(*given[:-1], double[::1])
            self._compiled = numba.njit(signature, nogil=True, error_model="numpy")(self._source)

    def filled(self, x: Floats, *others: Floats | float) -> Floats | None:
        """The result in the shape of x, or None if NumPy has to make it."""
        if not Loop.wanted or not x.flags.aligned:
            return None
        out = np.empty(x.size)
        return out.reshape(x.shape) if self._compiled(x.ravel(), *others, out) else None


def use_numba(wanted: bool = True) -> None:
    """Compile the innermost loops of the models, or with False go back to NumPy's.

    It needs the extra `jit`, takes about a second, and holds for the whole process. Results keep
    every bit.
    """
    if not isinstance(wanted, bool):
        raise DomainError(f"wanted must be True or False, got {shown(wanted)}")
    if wanted:
        try:
            import numba
        except ImportError as error:
            raise ImportError(
                "use_numba needs Numba: install matheron-oracle with the extra [jit]"
            ) from error
        for loop in Loop.every:
            loop.compile(numba)
    Loop.wanted = wanted
