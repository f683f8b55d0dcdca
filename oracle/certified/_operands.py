"""What other kinds of number need before they can meet a `Value` in an operator."""

from fractions import Fraction
from types import FrameType
from typing import Any

_FRACTION_POWER = getattr(Fraction.__pow__, "__code__", None)


def unrounded_base(base: object, caller: FrameType | None) -> object:
    """The base of a reflected power, as the user wrote it.

    In Python 3.11 and early 3.12, `Fraction.__pow__` answers an exponent that it does not know
    with `float(base) ** exponent`. Only its frame tells that float from one that the user meant.
    """
    if caller is None or caller.f_code is not _FRACTION_POWER:
        return base
    return caller.f_locals[caller.f_code.co_varnames[0]]


def is_scalar(other: Any) -> bool:
    """Whether it is one number, real or complex, of any library."""
    return hasattr(other, "imag") and not hasattr(other, "__len__")


def is_truth_value(other: Any) -> bool:
    """Whether it is a bool of Python or of NumPy."""
    kind = getattr(getattr(other, "dtype", None), "kind", None)
    return isinstance(other, bool) or (kind == "b" and is_scalar(other))
