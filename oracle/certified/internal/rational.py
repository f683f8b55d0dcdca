"""Python's numbers as exact rationals, and rationals as text."""

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import arb, fmpq, fmpz

from oracle.certified.internal.errors import DomainError, LimitError, shown
from oracle.certified.internal.limits import MAX_INPUT_BITS

_MAX_INPUT_DIGITS = MAX_INPUT_BITS * 3 // 10
_LONGEST_PLAIN_FLOAT = 24


def _too_large(name: str, given: object) -> LimitError:
    return LimitError(
        f"{name} must be a ratio of whole numbers of at most {_MAX_INPUT_DIGITS} digits, "
        f"got {shown(given)}"
    )


def _not_finite(name: str, given: object) -> DomainError:
    return DomainError(f"{name} must be a finite number, got {shown(given)}")


def checked_size(number: fmpq, name: str) -> fmpq:
    if number.height_bits() > MAX_INPUT_BITS:
        raise _too_large(name, f"one of {number.height_bits()} bits")
    return number


def scaled(mantissa: int | fmpz, base: int, exponent: int, name: str, given: object) -> fmpq:
    """mantissa · base^exponent, with the exponent bounded before the power is taken."""
    if not mantissa:
        return fmpq(0)
    if abs(exponent) > (MAX_INPUT_BITS if base == 2 else _MAX_INPUT_DIGITS):
        raise _too_large(name, given)
    return checked_size(fmpq(base) ** exponent * mantissa, name)


def _from_decimal(given: Decimal, name: str) -> fmpq:
    sign, digits, exponent = given.as_tuple()
    if not isinstance(exponent, int):
        raise _not_finite(name, given)
    mantissa = fmpz("".join(map(str, digits)))
    return scaled(-mantissa if sign else mantissa, 10, exponent, name, given)


def _from_binary(given: Any, name: str) -> fmpq:
    if isinstance(given, arb) and not (given.is_exact() and given.is_finite()):
        raise DomainError(f"{name} must be exact, got the ball {shown(given)}")
    sign, mantissa, exponent, _ = given._mpf_
    if not mantissa and exponent:
        raise _not_finite(name, given)
    return scaled(-int(mantissa) if sign else int(mantissa), 2, int(exponent), name, given)


def rational_of(given: Any, name: str) -> fmpq | None:
    """The exact value of a number of Python, NumPy, mpmath or flint; None for anything else."""
    if type(given) is float and math.isfinite(given):  # A large file has little else.
        return fmpq(*given.as_integer_ratio())
    if isinstance(given, bool):
        return None
    if isinstance(given, int | fmpz):
        return checked_size(fmpq(given), name)
    if isinstance(given, fmpq):
        return checked_size(given, name)
    if isinstance(given, Fraction | numbers.Rational):
        if type(given).__name__ == "timedelta64":  # NumPy counts a duration as a whole number.
            return None
        return checked_size(fmpq(int(given.numerator), int(given.denominator)), name)
    if isinstance(given, Decimal):
        return _from_decimal(given, name)
    # An mpmath constant such as pi has an `_mpf_` that depends on the precision of the moment.
    if hasattr(given, "_mpf_") and not callable(given):
        return _from_binary(given, name)
    if hasattr(given, "as_integer_ratio") and not callable(given):
        try:
            numerator, denominator = given.as_integer_ratio()
        except (OverflowError, ValueError):
            raise _not_finite(name, given) from None
        return fmpq(int(numerator), int(denominator))
    if getattr(given, "shape", None) == () and hasattr(given, "dtype") and given.ndim == 0:
        item = given[()]
        return None if type(item) is type(given) else rational_of(item, name)
    return None


def fraction_of(number: fmpq) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def decimal_text(number: fmpq) -> str | None:
    """The number written out in full in decimal, or None if its digits never end."""
    places = number.q.bit_length()
    shifted = number * fmpz(10) ** places
    if shifted.q != 1:
        return None
    if number.q == 1:
        return str(number)
    digits = str(abs(shifted.p))
    significant = digits.rstrip("0")
    exponent = len(digits) - len(significant) - places
    return str(Decimal(f"{'-' if number < 0 else ''}{significant}e{exponent}")).lower()


def number_text(number: fmpq, given: object) -> str:
    """A text form of a number that came as an object, in the notation nearest to its type."""
    if isinstance(given, Decimal | float):
        plain = decimal_text(number)
        if plain is not None and (isinstance(given, Decimal) or len(plain) <= _LONGEST_PLAIN_FLOAT):
            return plain
    return given.hex() if isinstance(given, float) else str(number)
