"""The algebraic form of a constant, which proves equalities that no ball could show.

A form is a quotient of two polynomials in atoms such as π, cos(1) and log(2), whose coefficients
are square roots of rationals. Every rule here is an identity, so equal forms are equal numbers.
Forms that differ prove nothing: log(4) and 2*log(2) do.
"""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from flint import fmpq

from oracle.certified.internal.real import HALF, ONE, ZERO

_MOST_SUMMANDS = 48
_MOST_BITS = 1 << 14


class TooLongError(Exception):
    """The form would cost more than it is worth, so the number becomes an atom."""


@dataclass(frozen=True)
class Atom:
    """A number that is not taken apart. `square` is its square, if that is simpler."""

    name: str
    arguments: tuple[Hashable, ...] = ()
    square: "Form | None" = field(default=None, compare=False)


PI_ATOM = Atom("pi")
E_ATOM = Atom("e")

Powers: TypeAlias = frozenset[tuple[Atom, fmpq]]
"""A product of atoms. Only π and e, which are positive, have exponents that are not whole."""

Summand: TypeAlias = tuple[fmpq, Powers]
"""x times the powers, for the x with x·abs(x) equal to the rational."""

Polynomial: TypeAlias = tuple[Summand, ...]

_NO_POWERS: Powers = frozenset()
_UNIT: Polynomial = ((ONE, _NO_POWERS),)


def signed_root(signed_square: fmpq) -> fmpq | None:
    """The x with x·abs(x) = signed_square, if it is rational."""
    size = abs(signed_square)
    if not (size.p.is_square() and size.q.is_square()):
        return None
    return -size.sqrt() if signed_square < 0 else size.sqrt()


def _collected(summands: Iterable[Summand]) -> Polynomial:
    """Summands added where their powers are the same and their roots have a rational ratio."""
    by_powers: dict[Powers, list[fmpq]] = {}
    for square, powers in summands:
        squares = by_powers.setdefault(powers, [])
        for place, other in enumerate(squares):
            ratio = signed_root(square / other)
            if ratio is not None:
                square = squares.pop(place) * (1 + ratio) * abs(1 + ratio)
                break
        if square.height_bits() > _MOST_BITS:
            raise TooLongError
        if square:
            squares.append(square)
    result = tuple((x, powers) for powers, squares in by_powers.items() for x in squares)
    if len(result) > _MOST_SUMMANDS:
        raise TooLongError
    return result


def _joined(first: Powers, second: Powers) -> Powers:
    exponents = dict(first)
    for atom, exponent in second:
        exponents[atom] = exponents.get(atom, ZERO) + exponent
    return frozenset((atom, exponent) for atom, exponent in exponents.items() if exponent)


def _products(first: Polynomial, second: Polynomial) -> Iterator[Summand]:
    if len(first) * len(second) > 8 * _MOST_SUMMANDS:
        raise TooLongError
    return ((x * y, _joined(p, q)) for x, p in first for y, q in second)


def _times(first: Polynomial, second: Polynomial) -> Polynomial:
    return first if second is _UNIT else _collected(_products(first, second))


def _inverse(summand: Summand) -> Polynomial:
    square, powers = summand
    return ((1 / square, frozenset((atom, -exponent) for atom, exponent in powers)),)


def _is_invertible(polynomial: Polynomial) -> bool:
    """Whether it is one summand whose inverse needs no negative power of a sine or a root."""
    return len(polynomial) == 1 and all(atom.square is None for atom, _ in polynomial[0][1])


def _without_squares(polynomial: Polynomial) -> "Form":
    """sin(x)² written as 1 - cos(x)², and sqrt(x)² as x."""
    plain, rewritten = [], []
    for square, powers in polynomial:
        atom = next((a for a, exponent in powers if a.square is not None and exponent >= 2), None)
        if atom is None or atom.square is None:
            plain.append((square, powers))
        else:
            rest = _joined(powers, frozenset({(atom, fmpq(-2))}))
            rewritten.append(Form(((square, rest),)) * atom.square)
    return sum(rewritten, Form(tuple(plain)))


@dataclass(frozen=True, eq=False)
class Form:
    """numerator / denominator. Its arithmetic raises `TooLongError` when it grows long."""

    numerator: Polynomial
    denominator: Polynomial = _UNIT

    @staticmethod
    def of_surd(signed_square: fmpq, pi_power: int = 0) -> "Form":
        """The x with x·abs(x) = signed_square · π^pi_power."""
        powers = frozenset({(PI_ATOM, pi_power * HALF)}) if pi_power else _NO_POWERS
        return Form(((signed_square, powers),) if signed_square else ())

    @staticmethod
    def of_atom(atom: Atom, exponent: fmpq = ONE) -> "Form":
        return Form(((ONE, frozenset({(atom, exponent)})),))

    def surd(self) -> tuple[fmpq, int] | None:
        """The arguments of `of_surd` that give this form, if there are any."""
        if not self.numerator:
            return ZERO, 0
        if self.denominator is not _UNIT or len(self.numerator) > 1:
            return None
        square, powers = self.numerator[0]
        exponents = dict(powers)
        pi_power = 2 * exponents.pop(PI_ATOM, ZERO)
        return None if exponents or pi_power.q != 1 else (square, int(pi_power.p))

    def root(self, degree: int) -> "Form | None":
        """The positive root of a surd times powers of π and e, where it is again one."""
        if self.denominator is not _UNIT or len(self.numerator) != 1:
            return None
        square, powers = self.numerator[0]
        if square < 0 or any(atom not in (PI_ATOM, E_ATOM) for atom, _ in powers):
            return None
        root = fmpq(square.p.root(degree), square.q.root(degree))
        if root**degree != square:
            return None
        return Form(((root, frozenset((atom, n / degree) for atom, n in powers)),))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Form):
            return False
        try:
            return self is other or not (self + -other).numerator
        except TooLongError:
            return False

    def __hash__(self) -> int:
        # Equal quotients may share no summand, so nothing of theirs can be hashed.
        return 0

    def __neg__(self) -> "Form":
        return Form(tuple((-x, powers) for x, powers in self.numerator), self.denominator)

    def __add__(self, other: "Form") -> "Form":
        if self.denominator is other.denominator is _UNIT:
            return Form(_collected(self.numerator + other.numerator))
        if set(self.denominator) == set(other.denominator):
            return _quotient(_collected(self.numerator + other.numerator), self.denominator)
        first = _times(self.numerator, other.denominator)
        second = _times(other.numerator, self.denominator)
        return _quotient(_collected(first + second), _times(self.denominator, other.denominator))

    def __mul__(self, other: "Form") -> "Form":
        numerator = _times(self.numerator, other.numerator)
        return _quotient(numerator, _times(self.denominator, other.denominator))

    def __truediv__(self, other: "Form") -> "Form":
        """The divisor must be known not to be 0."""
        return self * Form(other.denominator, other.numerator)

    def __pow__(self, exponent: int) -> "Form":
        result = Form(_UNIT)
        for _ in range(abs(exponent)):
            result = result * self if exponent > 0 else result / self
        return result


def _has_squares(polynomial: Polynomial) -> bool:
    return any(a.square is not None and n >= 2 for _, powers in polynomial for a, n in powers)


def _quotient(numerator: Polynomial, denominator: Polynomial) -> Form:
    """The form of a quotient, without its denominator where that divides in one step."""
    if denominator is _UNIT:
        return _without_squares(numerator)
    if _has_squares(numerator) or _has_squares(denominator):
        return _without_squares(numerator) / _without_squares(denominator)
    if not numerator:
        return Form(())
    if _is_invertible(denominator):
        return Form(_times(numerator, _inverse(denominator[0])))
    if len(denominator) == 2 and denominator[0][1] == denominator[1][1]:
        # a + b times a - b has no root, since a and b differ only in theirs.
        conjugate = denominator[0][0], -denominator[1][0]
        other = tuple((square, _NO_POWERS) for square in conjugate)
        return _quotient(_times(numerator, other), _times(denominator, other))
    if len(numerator) == len(denominator):
        for summand in denominator:
            factor = _times(numerator[:1], _inverse(summand))
            is_plain = all(n > 0 or atom.square is None for atom, n in factor[0][1])
            if is_plain and set(_times(denominator, factor)) == set(numerator):
                return Form(factor)
    return Form(numerator, denominator)


def cosine(x: Form) -> Form:
    return Form.of_atom(Atom("cos", (x,)))


def sine(x: Form) -> Form:
    square = Form(_UNIT) + -(cosine(x) * cosine(x))
    return Form.of_atom(Atom("sin", (x,), square))


def square_root(x: Form) -> Form:
    return x.root(2) or Form.of_atom(Atom("sqrt", (x,), x))
