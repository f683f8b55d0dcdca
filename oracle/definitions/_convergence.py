"""A private mpmath context, and the check of a result at two precisions."""

import inspect
import threading
from collections.abc import Callable
from functools import cache, partial, wraps
from typing import Any, TypeAlias

import mpmath
from flint import fmpq

from oracle.certified.internal.constant import Constant
from oracle.certified.internal.errors import LimitError, PrecisionError
from oracle.certified.internal.inputs import non_negative
from oracle.certified.internal.value import checked_digits

Number: TypeAlias = Any
"""An mpmath number. mpmath has no type annotations."""

_SPARE_DIGITS = (8, 16, 36, 76, 156, 316)
_MOST_CELLS = 10**7
_THREAD = threading.local()
PUBLISHED: dict[str, Callable[..., Any]] = {}


class Context(mpmath.MPContext):  # type: ignore[misc]
    def rational(self, number: fmpq | int) -> Number:
        exact = fmpq(number)
        return self.mpf(int(exact.p)) / int(exact.q)

    def number(self, constant: Constant) -> Number:
        if constant.rational is not None:
            return self.rational(constant.rational)
        return self.mpf(constant.value.mpf(self.dps + 5))


Route: TypeAlias = Callable[[Context], Number]
Matrix: TypeAlias = list[list[Route]]


def _context() -> Context:
    """One context a thread, kept because it caches the quadrature nodes."""
    if not hasattr(_THREAD, "context"):
        _THREAD.context = Context()
        _THREAD.context._mp = _THREAD.context  # Special functions look for their context there.
    context: Context = _THREAD.context
    return context


def _converged(name: str, route: Route, digits: int, atol: fmpq) -> Number:
    mp, previous = _context(), None
    for spare in _SPARE_DIGITS:
        with mp.workdps(digits + spare):
            try:
                result = mp.mpf(mp.re(route(mp)))
            except ZeroDivisionError:
                continue  # A matrix is singular at this precision.
            # Two zeros may both be total cancellation, so only the last pair is believed.
            informative = result or atol or spare == _SPARE_DIGITS[-1]
            if previous is not None and informative:
                tolerance = abs(result) / mp.mpf(10) ** digits + mp.rational(atol)
                if result == previous or abs(result - previous) <= tolerance:
                    return mpmath.mp.make_mpf(result._mpf_)
        previous = result
    raise PrecisionError(
        f"the definition of {name} does not settle to {digits} digits; it gave "
        f"{mp.nstr(previous, 5)} last. If it may be 0, give atol."
    )


def require_few_cells(count: int) -> None:
    """Refuse a grid whose list of cells would fill the memory."""
    if count > _MOST_CELLS:
        raise LimitError(
            f"the second route sums cell by cell, so a grid may have {_MOST_CELLS} cells at most, "
            f"got {count}"
        )


def per_precision(compute: Callable[[Context], Any]) -> Callable[[Context], Any]:
    """A step that many routes share, run once at each precision."""
    at_digits = cache(lambda mp, _: compute(mp))
    return lambda mp: at_digits(mp, mp.dps)


def items_of(vector: Callable[[Context], Any], rows: range, sign: int = 1) -> list[Route]:
    return [partial(lambda i, mp: sign * vector(mp)[i], i) for i in rows]


def entries_of(entry: Callable[[int, int, Context], Number], rows: int, columns: int) -> Matrix:
    return [[partial(entry, i, j) for j in range(columns)] for i in range(rows)]


class _Record:
    def __init__(self, fields: dict[str, Any], settle: Callable[[Any], Any]) -> None:
        self._fields, self._settle = fields, settle

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._fields:
            raise AttributeError(f"the record has no field {name!r}")
        setattr(self, name, self._settle(self._fields[name]))
        return getattr(self, name)

    def __repr__(self) -> str:
        return f"<record of {', '.join(self._fields)}>"


def second_route(quantity: Callable[..., object]) -> Callable[[Any], Callable[..., Any]]:
    """Publish a function that returns a route, a list of routes or a dict of those."""
    signature = inspect.signature(quantity)

    def publish(build: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(build)
        def defined(*args: Any, digits: int = 20, atol: Any = 0, **kwargs: Any) -> Any:
            quantity(*args, **kwargs)  # It is lazy: this only checks the domain.
            wanted, slack = checked_digits(digits), non_negative(atol, "atol")
            call = signature.bind(*args, **kwargs)
            call.apply_defaults()

            def settle(part: Any) -> Any:
                if isinstance(part, dict):
                    return _Record(part, settle)
                if isinstance(part, list):
                    return tuple(map(settle, part))
                return part and _converged(quantity.__name__, part, wanted, slack)

            return settle(build(**call.arguments))

        extra = list(inspect.signature(defined, follow_wrapped=False).parameters.values())[1:3]
        defined.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
            [*signature.parameters.values(), *extra]
        )
        PUBLISHED[quantity.__name__] = defined
        return defined

    return publish
