"""A number that keeps its text form and may be irrational, such as 2*7/sqrt(pi)."""

import operator
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from flint import arb, fmpq

from oracle.certified import _algebra
from oracle.certified._algebra import E_ATOM, Atom, Form, TooLongError, signed_root
from oracle.certified.internal import real as reals
from oracle.certified.internal.errors import DomainError, LimitError, PrecisionError, shown
from oracle.certified.internal.rational import checked_size
from oracle.certified.internal.real import HALF, ONE, ZERO, Real
from oracle.certified.internal.spelling import Spelling, number_spelling
from oracle.certified.internal.value import Value, computed, derived, enclose, rational, sign

_MAX_SIZE_BITS = 1 << 17
_MAX_EXACT_POWER = 64
# Niven's theorem on cos 2θ: the only rational multiples of π whose cosine has a rational square.
_COSINE_SQUARES = {
    ZERO: ONE,
    fmpq(1, 6): fmpq(3, 4),
    fmpq(1, 4): HALF,
    fmpq(1, 3): fmpq(1, 4),
    HALF: ZERO,
}


class _Surd(NamedTuple):
    """The x with x·abs(x) = signed_square · π^pi_power.

    Products of roots and of π keep this form, so that sqrt(2)*sqrt(8) is known to be 4 and
    cos(pi/2) to be 0, which no ball could show.
    """

    signed_square: fmpq
    pi_power: int = 0

    def real(self) -> Real:
        size = abs(self.signed_square)
        root = reals.sqrt(size * arb.pi() ** self.pi_power if size and self.pi_power else size)
        return -root if self.signed_square < 0 else root

    def coefficient(self) -> fmpq | None:
        """The rational multiple of its power of π that it is, if there is one."""
        return signed_root(self.signed_square)


@dataclass(frozen=True, eq=False)
class Constant:
    """`==` is true only between constants that are proven equal, and false proves nothing.

    The sign of their difference tells two constants apart, or refuses.
    """

    spelling: Spelling
    identity: fmpq | _Surd | Form
    rational: fmpq | None = None
    _general: Value | None = None

    @staticmethod
    def of(number: fmpq, text: str | None = None) -> "Constant":
        return Constant(number_spelling(text or str(number)), number, number)

    @staticmethod
    def of_value(value: Value) -> "Constant":
        number = rational(value)
        if number is not None:
            return Constant.of(number)
        return Constant(Spelling(repr(value)), _opaque(value), None, value)

    def __str__(self) -> str:
        return self.spelling.text

    __repr__ = __str__

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Constant) or type(self.identity) is not type(other.identity):
            return False
        return bool(self.identity == other.identity)

    def __hash__(self) -> int:
        return hash(self.identity)

    def real(self) -> Real:
        """The number at the working precision."""
        if self.rational is not None:
            return self.rational
        return enclose(self.value) if self._general is not None else _surd_of(self).real()

    @property
    def value(self) -> Value:
        return computed(self.real) if self._general is None else self._general

    def sign(self) -> int:
        if self._general is None:
            square = _surd_of(self).signed_square
            return (square > 0) - (square < 0)
        try:
            return sign(self._general)
        except PrecisionError:
            raise DomainError(f"cannot tell {shown(self)} from 0; write it more simply") from None

    def squared(self) -> Real:
        """The square at the working precision, rational where the constant is a root."""
        if self.rational is not None:
            return self.rational * self.rational
        if isinstance(self.identity, _Surd) and not self.identity.pi_power:
            return abs(self.identity.signed_square)
        return reals.whole_power(self.real(), 2)

    @property
    def form(self) -> Form:
        return self.identity if isinstance(self.identity, Form) else Form.of_surd(*_surd_of(self))

    def height_bits(self) -> int:
        """The size of the rational that it holds, if any."""
        held = self.identity.signed_square if isinstance(self.identity, _Surd) else self.rational
        return 0 if held is None else held.height_bits()

    def bracketed(self) -> "Constant":
        return replace(self, spelling=self.spelling.bracketed())

    def __neg__(self) -> "Constant":
        return replace(_MINUS_ONE * self, spelling=self.spelling.negated())

    def __add__(self, other: "Constant") -> "Constant":
        spelling = self.spelling.joined("+", other.spelling)
        if self.rational is not None and other.rational is not None:
            return _rational(spelling, self.rational + other.rational)
        for zero, rest in ((self, other), (other, self)):
            if zero.rational == 0:
                return replace(rest, spelling=spelling)
        ratio = (self / other).rational if self._general is other._general is None else None
        if ratio is not None:
            return replace(Constant.of(ratio + 1) * other, spelling=spelling)
        return _arithmetic(spelling, operator.add, self, other)

    def __sub__(self, other: "Constant") -> "Constant":
        spelling = self.spelling.joined("-", other.spelling)
        difference = Constant.of(ZERO) if self == other else self + -other
        return replace(difference, spelling=spelling)

    def __mul__(self, other: "Constant") -> "Constant":
        spelling = self.spelling.joined("*", other.spelling)
        if self.rational is not None and other.rational is not None:
            return _rational(spelling, self.rational * other.rational)
        for factor, rest in ((self, other), (other, self)):
            if factor.rational is not None and factor.rational in (ZERO, ONE):
                return replace(rest if factor.rational else factor, spelling=spelling)
        if self._general is other._general is None:
            (x, m), (y, n) = _surd_of(self), _surd_of(other)
            return _surd(spelling, _Surd(x * y, m + n))
        return _arithmetic(spelling, operator.mul, self, other)

    def __truediv__(self, other: "Constant") -> "Constant":
        spelling = self.spelling.joined("/", other.spelling)
        if other.sign() == 0:
            raise DomainError(f"{shown(spelling.text)} divides by 0")
        if other.rational is not None:
            return replace(self * Constant.of(1 / other.rational), spelling=spelling)
        if self == other or self.rational == 0:
            return _rational(spelling, ONE if self == other else ZERO)
        if self._general is other._general is None:
            (x, m), (y, n) = _surd_of(self), _surd_of(other)
            return _surd(spelling, _Surd(x / y, m - n))
        return _arithmetic(spelling, operator.truediv, self, other)

    def __pow__(self, other: "Constant") -> "Constant":
        spelling = self.spelling.joined("^", other.spelling)
        exponent = other.rational
        whole = exponent is not None and reals.is_whole(exponent)
        if (self.sign() < 0 and not whole) or (self.sign() == 0 and other.sign() < 0):
            raise DomainError(f"{shown(spelling.text)} is not a real number")
        if exponent is not None and whole and self._general is None and self.rational is None:
            (square, pi_power), n = _surd_of(self), int(exponent.p)
            if abs(n) <= _MAX_EXACT_POWER:
                return _surd(spelling, _Surd(square**n, pi_power * n))
        if exponent is not None and exponent == HALF:
            return replace(_square_root(self), spelling=spelling)
        return _general(spelling, self.value**other.value, lambda: _power_form(self, other))


def _surd_of(constant: Constant) -> _Surd:
    if constant.rational is not None:
        return _Surd(constant.rational * abs(constant.rational))
    assert isinstance(constant.identity, _Surd)
    return constant.identity


def _rational(spelling: Spelling, number: fmpq) -> Constant:
    return Constant(spelling, checked_size(number, "a number"), number)


def _surd(spelling: Spelling, surd: _Surd) -> Constant:
    checked_size(surd.signed_square + surd.pi_power, "a number's square")
    coefficient = surd.coefficient()
    if coefficient is not None and not (surd.pi_power and coefficient):
        return _rational(spelling, coefficient)
    if abs(surd.pi_power) > _MAX_SIZE_BITS:
        raise _too_large(spelling)
    return Constant(spelling, surd)


def _too_large(spelling: Spelling) -> LimitError:
    return LimitError(f"{shown(spelling.text)} must lie within a factor 2^{_MAX_SIZE_BITS} of 1")


def _atom(name: str, *arguments: Hashable) -> Form:
    return Form.of_atom(Atom(name, arguments))


class _Same:
    """Equal only to a holder of the same object, which it keeps alive so that no id is reused."""

    def __init__(self, held: object) -> None:
        self._held = held

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and self._held is other._held

    def __hash__(self) -> int:
        return id(self._held)


def _opaque(value: Value) -> Form:
    return _atom("value", _Same(value))


def _power_form(base: Constant, exponent: Constant) -> Form:
    n = exponent.rational
    if n is not None and max(abs(n.p), n.q) <= _MAX_EXACT_POWER:
        root = base.form if n.q == 1 else base.form.root(int(n.q))
        if root is not None:
            return root ** int(n.p)
    return _atom("power", base.form, exponent.form)


def _arithmetic(
    spelling: Spelling, operation: Callable[[Any, Any], Any], left: Constant, right: Constant
) -> Constant:
    value = operation(left.value, right.value)
    return _general(spelling, value, lambda: operation(left.form, right.form))


def _general(spelling: Spelling, value: Value, form_of: Callable[[], Form]) -> Constant:
    """The constant of that value and form, which may turn out to be rational or a surd."""
    number = rational(value)
    if number is not None:
        return _rational(spelling, number)
    try:
        form = form_of()
    except TooLongError:
        # A foreign value is spelt with a few digits only, so its text does not identify it.
        form = _opaque(value) if "<" in spelling.text else _atom("text", spelling.text)
    if (surd := form.surd()) is not None:
        return _surd(spelling, _Surd(*surd))
    try:
        size = value.ball(4, max_bits=1024)
    except PrecisionError:
        raise DomainError(f"{shown(spelling.text)} is not a number of finite size") from None
    if size.abs_upper() > arb((1, _MAX_SIZE_BITS)) or size.abs_upper() < arb((1, -_MAX_SIZE_BITS)):
        raise _too_large(spelling)
    return Constant(spelling, form, None, value)


def _call(name: str, argument: Constant) -> Spelling:
    return Spelling(f"{name}({argument})")


def _square_root(x: Constant) -> Constant:
    spelling = _call("sqrt", x)
    if x.sign() < 0:
        raise DomainError(f"{spelling.text} is not a real number")
    if x._general is None:
        surd = _surd_of(x)
        coefficient = surd.coefficient()
        if coefficient is not None and surd.pi_power % 2 == 0:
            return _surd(spelling, _Surd(coefficient, surd.pi_power // 2))
    return _general(spelling, derived(reals.sqrt, x.value), lambda: _algebra.square_root(x.form))


def _shifted_cosine(name: str, x: Constant, shift: fmpq) -> Constant:
    """cos(x - π·shift)."""
    turns = (x / PI).rational
    if turns is not None:
        turns -= shift
        turns = abs(turns - 2 * ((turns + 1) / 2).floor())
        square = _COSINE_SQUARES.get(min(turns, 1 - turns))
        if square is not None:
            return _surd(_call(name, x), _Surd(-square if turns > HALF else square))
    function = arb.sin if shift else arb.cos
    value = derived(lambda t: function(arb(t)), x.value)
    # One atom serves x and -x, so that a rotation and its inverse cancel.
    is_negative = bool(x.value.ball(4, max_bits=1024) < 0)
    size = -x.form if is_negative else x.form

    def form() -> Form:
        if not shift:
            return _algebra.cosine(size)
        return -_algebra.sine(size) if is_negative else _algebra.sine(size)

    return _general(_call(name, x), value, form)


def _exponential(x: Constant) -> Constant:
    form = Form.of_atom(E_ATOM, x.rational) if x.rational else _atom("exp", x.form)
    return _general(_call("exp", x), derived(reals.exp, x.value), lambda: form)


def _tangent(x: Constant) -> Constant:
    return replace(FUNCTIONS["sin"](x) / FUNCTIONS["cos"](x), spelling=_call("tan", x))


def _logarithm(x: Constant) -> Constant:
    if x.sign() <= 0:
        raise DomainError(f"log({x}) is not a real number")
    return _general(_call("log", x), derived(reals.log, x.value), lambda: _atom("log", x.form))


_MINUS_ONE = Constant.of(-ONE)
UNIT = Constant.of(ONE)
PI = Constant(Spelling("pi"), _Surd(ONE, 2))
FUNCTIONS: dict[str, Callable[[Constant], Constant]] = {
    "sqrt": _square_root,
    "exp": _exponential,
    "log": _logarithm,
    "cos": lambda x: _shifted_cosine("cos", x, ZERO),
    "sin": lambda x: _shifted_cosine("sin", x, HALF),
    "tan": _tangent,
}
