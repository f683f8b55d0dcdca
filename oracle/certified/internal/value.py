"""`Value`: a real number that gives any number of proven digits."""

import math
import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Self, SupportsIndex, overload

from flint import arb, fmpq

from oracle.certified._formatting import DEFAULT_DIGITS, Digits, formatted
from oracle.certified._lazy import Recipe
from oracle.certified._operands import is_scalar, is_truth_value, unrounded_base
from oracle.certified.internal import real as reals, rounding
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.errors import (
    DomainError,
    OracleError,
    PrecisionError,
    UndecidedError,
    shown,
)
from oracle.certified.internal.limits import MAX_BITS, MAX_DIGITS, REACH
from oracle.certified.internal.rational import fraction_of, rational_of
from oracle.certified.internal.real import Real
from oracle.certified.internal.rounding import Rounded
from oracle.certified.internal.ulps import ulps_between

_DOUBLE_BITS = 53
_LONGEST_SHOWN_FRACTION_BITS = 100


def _bounded(given: Any, name: str, least: int, most: int) -> int:
    if not isinstance(given, bool) and hasattr(given, "__index__"):
        number = operator.index(given)
        if least <= number <= most:
            return number
    raise DomainError(f"{name} must be a whole number from {least} to {most}, got {shown(given)}")


def checked_digits(digits: object) -> int:
    return _bounded(digits, "digits", 1, MAX_DIGITS)


def _checked_limit(max_bits: object) -> int | None:
    return None if max_bits is None else _bounded(max_bits, "max_bits", 2, MAX_BITS)


def bits_for(digits: int) -> int:
    return digits * 3322 // 1000 + 1


def _quotient(x: Real, y: Real) -> Real:
    if reals.is_exactly_zero(y):
        raise DomainError("a divisor must not be 0")
    return x / y


def _raised(base: Real, exponent: Real) -> Real:
    if reals.is_exactly_zero(base) and exponent < 0:
        raise DomainError("0 has no negative power")
    if isinstance(exponent, fmpq) and reals.is_whole(exponent):
        return reals.power(base, exponent)
    may_be_whole = isinstance(exponent, arb) and exponent.contains_integer()
    if base < 0 and not may_be_whole:
        raise DomainError("a negative number has only whole powers")
    if not base >= 0:
        raise UndecidedError
    return reals.power(base, exponent) if isinstance(exponent, fmpq) else arb(base) ** exponent


def _sign_of(x: Real) -> int | None:
    return 0 if reals.is_exactly_zero(x) else 1 if x > 0 else -1 if x < 0 else None


class Value:
    """A real number, computed when it is asked for, with every digit proven.

    The quantities return values, and `as_value` makes one from a number; the constructor is not
    public. Values are immutable. They add, subtract, multiply, divide, raise and compare with each
    other and with exact numbers, and round to whole numbers as a `Fraction` does. What cannot be
    proven within the precision limit raises `PrecisionError`; `max_bits` sets another limit.

    >>> from oracle import as_value
    >>> root = as_value(2) ** Fraction(1, 2)
    >>> root.decimal(25)
    '1.414213562373095048801689'
    >>> f"{root / 1000:.3e}", float(root) == 2**0.5, root.exact
    ('1.414e-03', True, None)
    """

    __slots__ = ("_hash", "_recipe")
    _hash: int
    _recipe: Recipe

    def __init__(self, recipe: Recipe) -> None:
        if not isinstance(recipe, Recipe):
            raise DomainError(f"make a Value with oracle.as_value({shown(recipe)})")
        object.__setattr__(self, "_recipe", recipe)

    def __setattr__(self, name: str, _: object) -> None:
        raise AttributeError(f"a Value is immutable: cannot set {name!r}")

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _: object) -> Self:
        return self

    def __reduce__(self) -> tuple[Callable[[fmpq], "Value"], tuple[fmpq]]:
        exact = self._recipe.rational()
        if exact is None:
            raise TypeError("only a rational Value pickles: send the call's text or its digits")
        return rational_value, (exact,)

    @property
    def exact(self) -> Fraction | None:
        """The value as a fraction, or None when it is not known to be rational."""
        exact = self._recipe.rational()
        return None if exact is None else fraction_of(exact)

    def _significant(self, digits: int, max_bits: int | None = None) -> Rounded:
        return self._recipe.settle(
            lambda x: rounding.round_significant(x, digits),
            bits_for(digits),
            f"round the value to {digits} digits",
            max_bits,
        )

    def _fixed(self, places: int) -> Rounded:
        return self._recipe.settle(
            lambda x: rounding.round_fixed(x, places),
            bits_for(max(places, 0)),
            f"round the value to {places} decimals",
        )

    def decimal(self, digits: int = 30, *, max_bits: int | None = None) -> str:
        """The value to `digits` significant digits, rounded half to even. Zero is '0'."""
        rounded = self._significant(checked_digits(digits), _checked_limit(max_bits))
        return rounding.decimal_string(rounded)

    def __float__(self) -> float:
        return self._recipe.settle(
            rounding.round_double, _DOUBLE_BITS, "round the value to a double"
        )

    def __floor__(self) -> int:
        return self._recipe.settle(rounding.round_down, _DOUBLE_BITS, "round the value down")

    def __ceil__(self) -> int:
        return self._recipe.settle(rounding.round_up, _DOUBLE_BITS, "round the value up")

    def __trunc__(self) -> int:
        return self._recipe.settle(
            rounding.round_towards_zero, _DOUBLE_BITS, "find the whole part of the value"
        )

    __int__ = __trunc__

    @overload
    def __round__(self, ndigits: None = None) -> int: ...

    @overload
    def __round__(self, ndigits: SupportsIndex) -> "Value": ...

    def __round__(self, ndigits: SupportsIndex | None = None) -> "int | Value":
        if ndigits is None:
            return int(self._fixed(0).mantissa)
        mantissa, exponent = self._fixed(_bounded(ndigits, "ndigits", -MAX_DIGITS, MAX_DIGITS))
        return rational_value(fmpq(10) ** exponent * mantissa)

    def ball(self, bits: int = 128, *, max_bits: int | None = None) -> arb:
        """A flint ball that holds the value, with `bits` bits of relative accuracy.

        Where the precision limit comes first, as for a zero that cannot be proven, it is the
        narrowest ball found.
        """
        bits = _bounded(bits, "bits", 1, bits_for(MAX_DIGITS))

        def narrow(x: Real) -> arb | None:
            enclosure = reals.to_arb(x)
            accurate = enclosure.is_finite() and enclosure.rel_accuracy_bits() >= bits
            return enclosure if accurate else None

        try:
            return self._recipe.settle(narrow, bits, "enclose the value", _checked_limit(max_bits))
        except PrecisionError as error:
            if error.enclosure is None or not error.enclosure.is_finite():
                raise
            return error.enclosure

    def mpf(self, digits: int = 30, *, max_bits: int | None = None) -> Any:
        """The nearest `mpmath.mpf` with the precision that `mp.dps = digits` would give."""
        import mpmath

        bits = mpmath.libmp.dps_to_prec(checked_digits(digits))
        mantissa, exponent = self._recipe.settle(
            lambda x: rounding.round_significant(x, bits, base=2),
            bits,
            f"round the value to {bits} bits",
            _checked_limit(max_bits),
        )
        return mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(int(mantissa), exponent))

    def _sympy_(self) -> Any:
        """SymPy asks this of the other operand, and would else take the nearest double."""
        exact = self.exact
        if exact is None:
            raise DomainError(
                f"SymPy takes only a rational Value, got {self}; give it .mpf(digits) instead"
            )
        return sys.modules["sympy"].Rational(exact.numerator, exact.denominator)

    def ulps(self, x: Any) -> float:
        """How far x is from the value, in units in the last place of the nearest double.

        At 0 the unit is the least subnormal. NaN is infinitely far, and so is an infinity unless
        the value overflows to it.
        """
        special = non_finite(x)
        if special is not None:
            return 0.0 if not math.isnan(special) and float(self) == special else math.inf
        other = _operand(x)
        if other is None or is_truth_value(x):
            raise DomainError(f"x must be a real number, got {shown(x)}")
        return self._recipe.settle(
            lambda truth: ulps_between(other._recipe.enclose(), truth),
            2 * _DOUBLE_BITS + 8,
            "measure the error",
        )

    def _with(self, other: object, operation: Callable[[Real, Real], Real]) -> "Value":
        operand = _operand(other)
        return NotImplemented if operand is None else derived(operation, self, operand)

    def __add__(self, other: object) -> "Value":
        return self._with(other, operator.add)

    def __sub__(self, other: object) -> "Value":
        if other is self:
            return derived(lambda x: reals.times(reals.ZERO, x), self)
        return self._with(other, operator.sub)

    def __mul__(self, other: object) -> "Value":
        return self._with(other, operator.mul)

    def __truediv__(self, other: object) -> "Value":
        return self._with(other, _quotient)

    def __pow__(self, other: object) -> "Value":
        return self._with(other, _raised)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: object) -> "Value":
        return self._with(other, lambda x, y: y - x)

    def __rtruediv__(self, other: object) -> "Value":
        return self._with(other, lambda x, y: _quotient(y, x))

    def __rpow__(self, other: object) -> "Value":
        base = unrounded_base(other, sys._getframe().f_back)
        return self._with(base, lambda x, y: _raised(y, x))

    def __floordiv__(self, other: object) -> int:
        divisor = _operand(other)
        return NotImplemented if divisor is None else math.floor(self / divisor)

    def __rfloordiv__(self, other: object) -> int:
        dividend = _operand(other)
        return NotImplemented if dividend is None else dividend // self

    def __divmod__(self, other: object) -> tuple[int, "Value"]:
        divisor = _operand(other)
        if divisor is None:
            return NotImplemented
        quotient = self // divisor
        return quotient, self - divisor * rational_value(fmpq(quotient))

    def __rdivmod__(self, other: object) -> tuple[int, "Value"]:
        dividend = _operand(other)
        return NotImplemented if dividend is None else divmod(dividend, self)

    def __mod__(self, other: object) -> "Value":
        divisor = _operand(other)
        return NotImplemented if divisor is None else divmod(self, divisor)[1]

    def __rmod__(self, other: object) -> "Value":
        dividend = _operand(other)
        return NotImplemented if dividend is None else dividend % self

    def __neg__(self) -> "Value":
        return derived(operator.neg, self)

    def __pos__(self) -> Self:
        return self

    def __abs__(self) -> "Value":
        return derived(operator.abs, self)

    def _compare(self, other: object, holds: Callable[[float, float], bool]) -> bool:
        special = non_finite(other)
        if special is not None:
            return holds(math.inf if self is INFINITY else 0.0, special)
        operand = _operand(other)
        if operand is None:
            return NotImplemented  # type: ignore[no-any-return]
        if self is INFINITY or operand is INFINITY:
            return holds(self is INFINITY, operand is INFINITY)
        return holds(sign(self - operand), 0)

    def __eq__(self, other: Any) -> bool:
        equal = self._compare(other, operator.eq)
        if equal is not NotImplemented or not is_scalar(other):
            return equal
        # Python would take NotImplemented from both sides for "not equal".
        if type(other.real) is type(other):
            raise DomainError(
                f"a Value compares with exact numbers only, got {shown(other)} of the type "
                f"{type(other).__name__}; give its text form to oracle.as_value"
            )
        return bool(rational_value(reals.ZERO) == other.imag and self == other.real)

    def __lt__(self, other: object) -> bool:
        return self._compare(other, operator.lt)

    def __le__(self, other: object) -> bool:
        return self._compare(other, operator.le)

    def __gt__(self, other: object) -> bool:
        return self._compare(other, operator.gt)

    def __ge__(self, other: object) -> bool:
        return self._compare(other, operator.ge)

    def __bool__(self) -> bool:
        return self != 0

    def __hash__(self) -> int:
        # Work at a higher precision may yet prove the value rational, and a hash must not change.
        if not hasattr(self, "_hash"):
            exact = self.exact
            object.__setattr__(self, "_hash", id(self) if exact is None else hash(exact))
        return self._hash

    def __format__(self, spec: str) -> str:
        return formatted(Digits(self._significant, self._fixed), spec) if spec else str(self)

    def __str__(self) -> str:
        try:
            digits = self.decimal(DEFAULT_DIGITS)
        except PrecisionError as error:
            with WorkingPrecision(_DOUBLE_BITS):
                return rounding.enclosure_text(error.enclosure or arb.nan())
        except OracleError as error:
            return f"no digits: {error}"
        exact = self._recipe.rational()
        short = exact is not None and exact.height_bits() <= _LONGEST_SHOWN_FRACTION_BITS
        return str(exact) if short else digits

    def __repr__(self) -> str:
        return f"<Value {self}>"


class _Infinity(Value):
    """+∞, as a bound that bounds nothing. It prints and compares, but has no arithmetic."""

    __slots__ = ()

    @property
    def exact(self) -> None:
        return None

    def decimal(self, digits: int = 30, *, max_bits: int | None = None) -> str:
        checked_digits(digits)
        return "Infinity"

    def __float__(self) -> float:
        return math.inf

    def ball(self, bits: int = 128, *, max_bits: int | None = None) -> arb:
        return arb.pos_inf()

    def mpf(self, digits: int = 30, *, max_bits: int | None = None) -> Any:
        import mpmath

        return mpmath.inf

    def ulps(self, x: Any) -> float:
        return 0.0 if non_finite(x) == math.inf else math.inf

    def __hash__(self) -> int:
        return hash(math.inf)

    def __format__(self, spec: str) -> str:
        return format(math.inf, spec) if spec else str(self)

    def __str__(self) -> str:
        return self.decimal()


def computed(compute: Callable[[], Real], guard: int = 0, reach: int = REACH) -> Value:
    """The value that `compute` encloses. It must make its balls itself, each time it is called."""
    return Value(Recipe(compute, (), guard, reach))


def derived(operation: Callable[..., Real], *operands: Value) -> Value:
    """The value of `operation` on the enclosures of the operands."""
    recipes = tuple(operand._recipe for operand in operands)
    guard, reach = max(r.guard for r in recipes), min(r.reach for r in recipes)
    return Value(Recipe(operation, recipes, guard, reach))


def rational_value(number: fmpq) -> Value:
    return computed(lambda: number)


def _refusing(reason: str) -> Recipe:
    def refuse() -> Real:
        raise DomainError(reason)

    return Recipe(refuse)


def undefined(reason: str) -> Value:
    """A field that does not exist for arguments at which the rest of its record does."""
    return Value(_refusing(reason))


INFINITY: Value = _Infinity(_refusing("an infinite value has no arithmetic"))


def enclose(value: Value) -> Real:
    """The value at the working precision, for use inside the computation of another."""
    return value._recipe.enclose()


def rational(value: Value) -> fmpq | None:
    return value._recipe.rational()


def sign(value: Value) -> int:
    """-1, 0 or 1, proven."""
    return value._recipe.settle(_sign_of, 16, "find the sign of the value")


def non_finite(x: Any) -> float | None:
    """NaN or an infinity as a float, whatever its type; None for anything else."""
    if isinstance(x, Value | int | Fraction | str) or not hasattr(x, "__float__"):
        return None
    if getattr(x, "ndim", 0) or isinstance(x, complex):
        return None
    try:
        if x != x:
            return math.nan
        return float(x) if abs(x) == math.inf else None
    except (TypeError, ValueError):
        return None


def _operand(other: object) -> Value | None:
    if isinstance(other, Value):
        return other
    number = rational_of(int(bool(other)) if is_truth_value(other) else other, "the operand")
    return None if number is None else rational_value(number)
