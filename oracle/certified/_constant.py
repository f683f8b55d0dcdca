"""A number that keeps its text form and may be irrational, such as 2*7/sqrt(pi)."""

import operator
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import NamedTuple

from flint import arb, fmpq

from oracle.certified import _real
from oracle.certified._errors import DomainError, LimitError, PrecisionError, shown
from oracle.certified._rational import checked_size
from oracle.certified._real import HALF, ONE, ZERO, Real
from oracle.certified._spelling import Spelling, number_spelling
from oracle.certified._value import Value, computed, derived, enclose, rational, sign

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
        root = _real.sqrt(size * arb.pi() ** self.pi_power if size and self.pi_power else size)
        return -root if self.signed_square < 0 else root

    def coefficient(self) -> fmpq | None:
        """The rational multiple of its power of π that it is, if there is one."""
        size = abs(self.signed_square)
        if not (size.p.is_square() and size.q.is_square()):
            return None
        return -size.sqrt() if self.signed_square < 0 else size.sqrt()


@dataclass(frozen=True, eq=False)
class Constant:
    """`identity` is equal only between constants that are proven equal."""

    spelling: Spelling
    identity: Hashable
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
        return Constant(Spelling(repr(value)), ("value", id(value)), None, value)

    def __str__(self) -> str:
        return self.spelling.text

    __repr__ = __str__

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Constant) and self.identity == other.identity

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
        return _real.whole_power(self.real(), 2)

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
        return _general(spelling, operator.add, self, other)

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
        return _general(spelling, operator.mul, self, other)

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
        return _general(spelling, operator.truediv, self, other)

    def __pow__(self, other: "Constant") -> "Constant":
        spelling = self.spelling.joined("^", other.spelling)
        exponent = other.rational
        whole = exponent is not None and _real.is_whole(exponent)
        if (self.sign() < 0 and not whole) or (self.sign() == 0 and other.sign() < 0):
            raise DomainError(f"{shown(spelling.text)} is not a real number")
        if exponent is not None and whole and self._general is None and self.rational is None:
            (square, pi_power), n = _surd_of(self), int(exponent.p)
            if abs(n) <= _MAX_EXACT_POWER:
                return _surd(spelling, _Surd(square**n, pi_power * n))
        if exponent is not None and exponent == HALF:
            return replace(_square_root(self), spelling=spelling)
        return _general(spelling, lambda x, y: x**y, self, other)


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


def _general(spelling: Spelling, build: Callable[..., Value], *operands: Constant) -> Constant:
    value = build(*(operand.value for operand in operands))
    number = rational(value)
    if number is not None:
        return _rational(spelling, number)
    try:
        size = value.ball(4, max_bits=1024)
    except PrecisionError:
        raise DomainError(f"{shown(spelling.text)} is not a number of finite size") from None
    if size.abs_upper() > arb((1, _MAX_SIZE_BITS)) or size.abs_upper() < arb((1, -_MAX_SIZE_BITS)):
        raise _too_large(spelling)
    # A foreign value is spelt with a few digits only, so its text does not identify it.
    identity = ("value", id(value)) if "<" in spelling.text else spelling.text
    return Constant(spelling, identity, None, value)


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
    return _general(spelling, lambda v: derived(_real.sqrt, v), x)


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
    return _general(_call(name, x), lambda v: derived(lambda t: function(arb(t)), v), x)


def _tangent(x: Constant) -> Constant:
    return replace(FUNCTIONS["sin"](x) / FUNCTIONS["cos"](x), spelling=_call("tan", x))


def _logarithm(x: Constant) -> Constant:
    if x.sign() <= 0:
        raise DomainError(f"log({x}) is not a real number")
    return _general(_call("log", x), lambda v: derived(_real.log, v), x)


_MINUS_ONE = Constant.of(-ONE)
UNIT = Constant.of(ONE)
PI = Constant(Spelling("pi"), _Surd(ONE, 2))
FUNCTIONS: dict[str, Callable[[Constant], Constant]] = {
    "sqrt": _square_root,
    "exp": lambda x: _general(_call("exp", x), lambda v: derived(_real.exp, v), x),
    "log": _logarithm,
    "cos": lambda x: _shifted_cosine("cos", x, ZERO),
    "sin": lambda x: _shifted_cosine("sin", x, HALF),
    "tan": _tangent,
}
