"""The guard by which no variance comes out negative.

A variance is linear in the model, and a model may be any sum of terms, as a cross variogram is.
So it is the result that is checked, and not the model.
"""

import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any, TypeVar, cast

from oracle.certified.internal.errors import DomainError, PrecisionError, shown
from oracle.certified.internal.real import not_negative
from oracle.certified.internal.value import Value, derived
from oracle.models import Model, as_model
from oracle.models.internal import Kernel, ModelLike, Term, kernels_of, radial_terms

_Quantity = TypeVar("_Quantity", bound=Callable[..., Value])
_PROBE_BITS = 256
_DOUBLE_BITS = 60


def _is_formal_term(term: Term) -> bool:
    return any(
        log_power or not 0 <= exponent <= 2 for _, exponent, log_power in term.shape.powers()
    )


def has_proven_positive_terms(model: Model) -> bool:
    def is_proven_positive(term: Kernel) -> bool:
        try:
            return term.coefficient.sign() > 0
        except DomainError:
            return False

    return all(map(is_proven_positive, kernels_of(model)))


def is_formal(model: Model) -> bool:
    """Whether it adds a term of an expansion that is no variogram, such as r·log r or r³.

    The notes give what such a term brings to a variance, and that has either sign.
    """
    return any(map(_is_formal_term, radial_terms(model))) and has_proven_positive_terms(model)


def as_variance(
    value: Value, model: Model, rule: str = "model must be admissible", *, at_once: bool = False
) -> Value:
    """The value, which refuses to give digits once it is proven negative.

    `at_once` is for a value that an admissible model can make negative too.
    """
    refusal = f"{rule}, but {shown(model)} gives a negative variance here"
    guarded = derived(lambda variance: not_negative(variance, refusal), value)
    # The probe can be dear, so a shape that is admissible on a line is checked with its digits.
    known_shapes = all(kernel.definite_sign(1, 0) > 0 for kernel in kernels_of(model))
    if at_once or not (known_shapes and has_proven_positive_terms(model)):
        with suppress(PrecisionError):
            # The likely case is refused at once, by a pass that will also serve for a double.
            guarded.ball(_DOUBLE_BITS, max_bits=_PROBE_BITS)
    return guarded


def as_variance_unless_formal(value: Value, model: Model) -> Value:
    """For a grid, whose variance the notes expand term by term."""
    return value if is_formal(model) else as_variance(value, model)


def _guarded(quantity: _Quantity, guard: Callable[[Value, Model], Value]) -> _Quantity:
    @wraps(quantity)
    def guarded(model: ModelLike, *arguments: Any, **named: Any) -> Value:
        read = as_model(model)
        return guard(quantity(read, *arguments, **named), read)

    return cast(_Quantity, guarded)


def never_negative(quantity: _Quantity) -> _Quantity:
    """Make a quantity whose first argument is the model go through `as_variance`."""
    return _guarded(quantity, as_variance)


def never_negative_unless_formal(quantity: _Quantity) -> _Quantity:
    """The same with `as_variance_unless_formal`."""
    return _guarded(quantity, as_variance_unless_formal)


def signed(quantity: _Quantity) -> _Quantity:
    """A quantity without `never_negative`, for one term of a sum or for a cross variogram."""
    return cast(_Quantity, inspect.unwrap(quantity))
