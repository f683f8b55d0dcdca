"""Variances under a model that may not be admissible. A negative one is refused."""

from collections.abc import Callable
from contextlib import suppress

from oracle.certified.internal.errors import PrecisionError
from oracle.certified.internal.real import Real, not_negative
from oracle.certified.internal.value import Value, sign


def never_negative(compute: Callable[[], Real], model: str, what: str) -> Callable[[], Real]:
    """`compute`, with a refusal at whatever precision proves its result negative.

    `model` is the model as a message shows it.
    """
    refusal = f"model must be admissible, but {model} gives {what} a negative variance"
    return lambda: not_negative(compute(), refusal)


def refuse_early(variance: Value) -> None:
    """Bring forward the refusal of `never_negative`, from the first digit to the call."""
    # An undecided sign lets nothing through: the check runs again at each higher precision.
    with suppress(PrecisionError):
        sign(variance)
