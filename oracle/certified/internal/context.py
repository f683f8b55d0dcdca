"""The one door to flint's context, which belongs to the process and not to the thread."""

import os
import threading

from flint import ctx

from oracle.certified.internal.errors import LimitError
from oracle.certified.internal.limits import MAX_SERIES_BITS

_LOCK = threading.RLock()

if hasattr(os, "register_at_fork"):
    # A child forked while another thread holds the lock would wait for it for ever.
    os.register_at_fork(
        before=_LOCK.acquire, after_in_parent=_LOCK.release, after_in_child=_LOCK.release
    )


class WorkingPrecision:
    """Hold the lock, set the precision and the series length, and put both back on exit."""

    __slots__ = ("_bits", "_saved", "_series_length")

    def __init__(self, bits: int, series_length: int | None = None) -> None:
        self._bits = bits
        self._series_length = series_length

    def __enter__(self) -> None:
        _LOCK.acquire()
        self._saved = ctx.prec, ctx.cap
        ctx.prec = self._bits
        if self._series_length is not None:
            ctx.cap = self._series_length

    def __exit__(self, *_: object) -> None:
        try:
            ctx.prec, ctx.cap = self._saved
        finally:
            _LOCK.release()


def precision() -> int:
    """The working precision in bits."""
    return ctx.prec


def series_precision() -> int:
    """The same, for a method whose number of terms or of nodes grows with it."""
    if ctx.prec > MAX_SERIES_BITS:
        raise LimitError(
            f"a quadrature or a long sum may work at {MAX_SERIES_BITS} bits at most, and this one "
            f"needs {ctx.prec}; ask for fewer digits, or a lower max_bits"
        )
    return ctx.prec
