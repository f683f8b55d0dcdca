"""Special functions with rational parameters, guarded against the ways flint loses accuracy.

Each is monotone in its argument. So where flint loses much on a ball, it is evaluated at the two
exact ends instead, where more bits always help.
"""

from collections.abc import Callable, Sequence

from flint import acb, arb, fmpq

from oracle.certified.internal.context import WorkingPrecision, precision
from oracle.certified.internal.errors import LimitError, UndecidedError
from oracle.certified.internal.real import (
    ONE,
    Real,
    binomials,
    either,
    factorial,
    is_exactly_zero,
    is_whole,
    to_arb,
    total,
    whole_power,
)
from oracle.certified.internal.zeta import bits_from_whole

MAX_WAVES = 500
_SPARE_BITS = 16
_ATTEMPTS = 6
_LONGEST_EXACT_PRODUCT = 2000


def _accurately(function: Callable[[arb], arb], x: Real, guard: int) -> arb:
    wanted = precision()
    working = wanted + guard + _SPARE_BITS
    for _ in range(_ATTEMPTS):
        with WorkingPrecision(working):
            result = function(to_arb(x))
        if result.is_finite() and result.rel_accuracy_bits() >= wanted - _SPARE_BITS:
            break
        working *= 2
    return result


def monotone(function: Callable[[arb], arb], x: Real, guard: int = 0) -> arb:
    """A monotone function at x, with as many more bits as it turns out to need."""
    if isinstance(x, fmpq) or x.is_exact():
        return _accurately(function, x, guard)
    if not x.is_finite():
        raise UndecidedError
    if guard < _SPARE_BITS and x.rel_accuracy_bits() > precision() - _SPARE_BITS:
        direct = function(x)
        if direct.is_finite() and direct.rel_accuracy_bits() > precision() - 2 * _SPARE_BITS:
            return direct
    return either(_accurately(function, x.lower(), guard), _accurately(function, x.upper(), guard))


def gamma(x: fmpq) -> Real:
    """Γ(x) away from its poles."""
    if is_whole(x) and 0 < x <= _LONGEST_EXACT_PRODUCT:
        return factorial(int(x.p) - 1)
    with WorkingPrecision(precision() + (bits_from_whole(x) if x < 0 else 0)):
        return arb(x).gamma()


def bessel_k(order: fmpq, x: Real) -> arb:
    """The modified Bessel function K, for x > 0."""
    if not x > 0:
        raise UndecidedError
    # flint sums a series while 2x is below the precision. That cancels by exp(2x), and where it
    # loses half of the bits flint integrates instead, hundreds of times more slowly.
    guard = bits_from_whole(order)
    if 2 * x < precision() + guard + 2 * _SPARE_BITS:
        size = int(float(to_arb(x).upper())) + 1
        guard = max(2 * guard + 3 * size, 2 * guard + 7 * size - precision())
    return monotone(lambda t: t.bessel_k(arb(order)), x, guard)


def upper_gamma(order: fmpq, x: Real) -> arb:
    """∫ t^(order-1) exp(-t) dt from x > 0 to ∞."""
    if not x > 0:
        raise UndecidedError
    return monotone(lambda t: t.gamma_upper(arb(order)), x)


def lower_gamma(order: fmpq, x: Real) -> arb:
    """The same integral from 0 to x > 0, for order > 0."""
    return monotone(lambda t: t.gamma_lower(arb(order)), x)


def hypergeometric(upper: Sequence[fmpq], lower: Sequence[fmpq], z: Real) -> arb:
    """An entire pFq, p ≤ q, by its series."""
    return to_arb(z).hypgeom([arb(a) for a in upper], [arb(b) for b in lower])


def binomial_mean(exponent: fmpq, weight: fmpq, z: Real) -> Real:
    """The mean of (1 - z·t)^exponent under the density weight · t^(weight-1) on (0, 1).

    It is ₂F₁(-exponent, weight; weight + 1; z), for weight > 0 and z ≤ 1. A ball z is cut at 1,
    where the exponent must exceed -1.
    """
    if is_exactly_zero(z):
        return ONE
    if is_whole(exponent) and 0 <= exponent <= _LONGEST_EXACT_PRODUCT and isinstance(z, fmpq):
        coefficients = enumerate(binomials(exponent, int(exponent.p) + 1))
        return total(c * weight / (weight + k) * whole_power(-z, k) for k, c in coefficients)
    a, b, c = -exponent, weight, weight + 1
    # A false flag gives a narrow wrong ball, so they come from the exact parameters.
    ab, abc = is_whole(a - b), is_whole(a)

    def function(t: arb) -> arb:
        if t >= 1:
            return to_arb(gamma(c) * gamma(1 - a) / gamma(c - a))
        return t.hypgeom_2f1(arb(a), arb(b), arb(c), ab=ab, ac=ab, bc=True, abc=abc)

    # The transformations to 1/z and to 1 - z each have a pair of poles that cancel.
    near_pole = bits_from_whole(a - b) if z < -1 else bits_from_whole(a) if z > 0 else 0
    return monotone(function, z, 2 * near_pole)


def sphere_area(dimension: int) -> Real:
    """The measure of the unit sphere in a space of that dimension."""
    if dimension == 1:
        return fmpq(2)
    return 2 * arb.pi() ** fmpq(dimension, 2) / gamma(fmpq(dimension, 2))


def wave_series(upper: Sequence[fmpq], lower: Sequence[fmpq], frequency: Real) -> Real:
    """pFq(upper; lower; -(π·frequency)²) for q = p + 1, whose terms cancel by exp(2π·frequency)."""
    if is_exactly_zero(frequency):
        return ONE
    if frequency > MAX_WAVES:
        raise LimitError(
            f"frequency times range may be {MAX_WAVES} at most for this model in this dimension, "
            f"got {float(to_arb(frequency)):.6g}"
        )
    with WorkingPrecision(precision() + 10 * int(float(to_arb(frequency)) + 1)):
        return hypergeometric(upper, lower, -((arb.pi() * frequency) ** 2))


def power_wave(exponent: fmpq, frequency: Real) -> tuple[arb, arb]:
    """∫ x^exponent times the cosine, and the sine, of 2π·frequency·x over (0, 1)."""
    z, order = acb(0, -2 * arb.pi() * frequency), arb(exponent + 1)
    integral = z.gamma_lower(order) / z**order
    return integral.real, integral.imag


def sine_series(step: Real, offset: fmpq) -> arb:
    """Σ sin((k + offset)·step)/(k + offset) over k ≥ 0, for offset > 0."""
    if (to_arb(step) / (2 * arb.pi())).contains_integer():
        raise UndecidedError  # The sum jumps there.
    turn = acb(0, step).exp()
    lerch = turn.hypgeom_2f1(1, arb(offset), arb(offset + 1), bc=True, abc=True) / offset
    return (acb(0, step * offset).exp() * lerch).imag
