"""Elementary functions that stay rational for as long as they can.

A formula written with these and the four operations has an exact path and a ball path in one:
it returns an `fmpq` if no step left the rationals, and otherwise a ball at the working precision.

A question about a ball has three answers. `decide_zero`, `decide_sign`, `at_most` and `to_double`
raise `UndecidedError` for the third. `is_exactly_zero` is for a shortcut only.
"""

from collections.abc import Iterable
from typing import TypeAlias

from flint import arb, fmpq, fmpz

from oracle.certified.internal.context import precision
from oracle.certified.internal.errors import DomainError, UndecidedError
from oracle.certified.internal.limits import MAX_EXACT_BITS

Real: TypeAlias = fmpq | arb

ZERO = fmpq(0)
HALF = fmpq(1, 2)
ONE = fmpq(1)

_DOUBLE_BITS = 53 + 8
_BELOW_DOUBLES = arb((1, -1074 - 8))


def to_arb(x: Real) -> arb:
    return x if isinstance(x, arb) else arb(x)


def is_exactly_zero(x: Real) -> bool:
    """Whether x is proven to be 0. Where it is not, the caller must still be right for x = 0."""
    return x.is_zero() if isinstance(x, arb) else not x


def decide_sign(x: Real) -> int:
    """-1, 0 or 1, or send the precision loop round again."""
    if is_exactly_zero(x):
        return 0
    if x > 0:
        return 1
    if x < 0:
        return -1
    raise UndecidedError


def decide_zero(x: Real) -> bool:
    """Decide x = 0, or send the precision loop round again."""
    return decide_sign(x) == 0


def to_double(x: Real) -> float:
    """A double within 0.51 ULP of x, or send the precision loop round again.

    Unlike the nearest double, it exists for a number that may be on a tie.
    """
    enclosure = to_arb(x)
    narrow = enclosure.rel_accuracy_bits() >= _DOUBLE_BITS or enclosure.rad() < _BELOW_DOUBLES
    if not (enclosure.is_finite() and narrow):
        raise UndecidedError
    return float(enclosure.mid())


def magnitude(x: Real) -> Real:
    """abs(x), which flint's stubs do not type on the union."""
    return abs(x) if isinstance(x, arb) else abs(x)  # noqa: RUF034


def is_whole(x: fmpq) -> bool:
    return bool(x.q == 1)


def total(terms: Iterable[Real]) -> Real:
    return sum(terms, ZERO)


def times(x: Real, y: Real) -> Real:
    """The product, which is rational if either factor is 0 whatever the other is."""
    return ZERO if is_exactly_zero(x) or is_exactly_zero(y) else x * y


def not_negative(x: Real, refusal: str) -> Real:
    """x, with a refusal at whatever precision proves it negative."""
    if x < 0:
        raise DomainError(refusal)
    return x


def error_ball(bound: Real) -> arb:
    """The ball around 0 that holds every number no larger than `bound` in size."""
    radius = to_arb(bound)
    return arb(0, radius.abs_upper()) if radius.is_finite() else arb.nan()


def either(x: Real, y: Real) -> arb:
    """A ball that holds both, for a branch that cannot be chosen."""
    return to_arb(x).union(to_arb(y))


def at_most(x: Real, y: Real) -> bool:
    """Decide x ≤ y, or send the precision loop round again."""
    if x <= y:
        return True
    if x > y:
        return False
    raise UndecidedError


def floor_range(x: Real) -> tuple[int, int]:
    """The least and the greatest value that the floor of x can have."""
    if isinstance(x, fmpq):
        return int(x.floor()), int(x.floor())
    if not x.rad() < 4 or not abs(x) < arb((1, MAX_EXACT_BITS)):
        raise UndecidedError
    low, high = x.lower().floor().unique_fmpz(), x.upper().floor().unique_fmpz()
    if low is None or high is None:
        raise UndecidedError
    return int(low), int(high)


def size_in_bits(x: fmpq) -> int:
    """The binary logarithm of abs(x) to within 1, and 0 for 0."""
    return x.p.bit_length() - x.q.bit_length() if x else 0


def negligible(scale: Real) -> arb:
    """A size below which a term no longer shows beside `scale` at the working precision."""
    return to_arb(scale).abs_upper() * arb((1, -precision()))


def _whole_root(n: fmpz, degree: int) -> fmpz | None:
    if n == 1:
        return n
    if degree >= n.bit_length():
        return None
    root = n.root(degree)
    return root if root**degree == n else None


def _rational_power(x: fmpq, exponent: fmpq) -> fmpq | None:
    if x == 1 or (not x and exponent > 0):
        return x
    if not is_whole(exponent):
        degree = int(exponent.q)
        numerator = _whole_root(x.p, degree)
        denominator = None if numerator is None else _whole_root(x.q, degree)
        if numerator is None or denominator is None:
            return None
        x = fmpq(numerator, denominator)
    if x.height_bits() * abs(exponent.p) > MAX_EXACT_BITS:
        return None
    return x ** int(exponent.p)


def whole_power(x: Real, exponent: int) -> Real:
    """x to a whole power, for x of any sign."""
    if exponent == 0:
        return ONE
    if isinstance(x, fmpq):
        if x.height_bits() * abs(exponent) <= MAX_EXACT_BITS or abs(x) in (ZERO, ONE):
            return x ** (exponent if abs(exponent) <= MAX_EXACT_BITS else 2 + exponent % 2)
        x = arb(x)
    if exponent > 0 and x.contains(0):
        return error_ball(x.abs_upper() ** exponent)  # flint gives nan for a ball around 0.
    return x**exponent


def power(x: Real, exponent: fmpq) -> Real:
    """x to a rational power, for x that is known to be 0 or more."""
    if is_whole(exponent):
        return whole_power(x, int(exponent.p))
    if exponent == HALF:
        return sqrt(x)
    if isinstance(x, fmpq):
        exact = _rational_power(x, exponent)
        return arb(x) ** exponent if exact is None else exact
    if exponent > 0 and x.contains(0):
        return either(ZERO, x.abs_upper() ** exponent)
    return x**exponent


def sqrt(x: Real) -> Real:
    """The square root of x that is known to be 0 or more."""
    if isinstance(x, arb):
        return x.nonnegative_part().sqrt()
    return x.sqrt() if x.p.is_square() and x.q.is_square() else arb(x).sqrt()


def exp(x: Real) -> Real:
    return ONE if is_exactly_zero(x) else to_arb(x).exp()


def expm1(x: Real) -> Real:
    return ZERO if is_exactly_zero(x) else to_arb(x).expm1()


def log1p(x: Real) -> Real:
    return ZERO if is_exactly_zero(x) else to_arb(x).log1p()


def log(x: Real) -> Real:
    if isinstance(x, fmpq) and HALF < x < 2:
        return log1p(x - 1)  # Rounding x first would lose the digits of a logarithm near 0.
    return to_arb(x).log()


def factorial(n: int) -> fmpq:
    return fmpq(fmpz.fac_ui(fmpz(n)))


def binomials(exponent: fmpq, length: int) -> list[fmpq]:
    """The first Taylor coefficients of (1 + t) to the power `exponent`."""
    coefficients = [ONE]
    for k in range(1, length):
        coefficients.append(coefficients[-1] * (exponent - (k - 1)) / k)
    return coefficients[:length]
