"""The Hurwitz zeta function at rational arguments, and the power sums that it gives."""

from functools import lru_cache

from flint import arb, fmpq, fmpq_poly

from oracle.certified.internal import power_series
from oracle.certified.internal.context import WorkingPrecision, precision
from oracle.certified.internal.errors import LimitError
from oracle.certified.internal.limits import MAX_EXACT_BITS, MAX_NEARNESS_BITS
from oracle.certified.internal.real import (
    HALF,
    ONE,
    ZERO,
    Real,
    error_ball,
    factorial,
    is_whole,
    log,
    power,
    size_in_bits,
    times,
    total,
    whole_power,
)

_LONGEST_DIRECT_SUM = 12
_FOURIER_TERMS_BITS = 6
_LEAST_FOURIER_EXPONENT = 20


@lru_cache(maxsize=64)
def _bernoulli_coefficients(degree: int) -> fmpq_poly:
    return fmpq_poly.bernoulli_poly(degree)


def bernoulli_polynomial(degree: int, x: fmpq) -> Real:
    """The modern b_n(x), for which b_1(x) = x - 1/2."""
    if degree * x.height_bits() > MAX_EXACT_BITS:
        return arb(x).bernoulli_poly(degree)
    return _bernoulli_coefficients(degree)(x)


def bits_from_whole(x: fmpq) -> int:
    """About -log2 of the distance from x to the nearest whole number, and 0 at one."""
    bits = max(0, -size_in_bits(x - (x + HALF).floor()))
    if bits > MAX_NEARNESS_BITS:
        raise LimitError(
            "an exponent or an index that is not whole may be no nearer to a whole number than "
            f"1e-1000, got one within 2^-{bits - 1}"
        )
    return bits


def _by_fourier_series(exponent: fmpq, offset: fmpq) -> arb:
    """Hurwitz's formula, which needs few terms where Euler-Maclaurin cancels most."""
    index = arb(exponent + 1)
    count = 1 << (int((precision() / exponent).floor()) + 1)
    terms = (
        arb.sin_pi_fmpq(2 * p * offset - exponent / 2) / arb(p) ** index
        for p in range(1, count + 1)
    )
    tail = error_ball(arb(count) ** -exponent / exponent)
    return 2 * index.gamma() / (2 * arb.pi()) ** index * (total(terms) + tail)


def _cancellation(exponent: fmpq, offset: fmpq) -> int:
    """The bits that flint loses: near a zero or the pole, and in Euler-Maclaurin's first terms."""
    growth = max(0, int(exponent.ceil()) + 1) * (precision().bit_length() - 1)
    return bits_from_whole(exponent) + (growth if offset < precision() else 0)


def zeta(exponent: fmpq, offset: fmpq = ONE) -> Real:
    """Σ (k + offset)^exponent over k ≥ 0, continued analytically: ζ(-exponent, offset).

    The offset is positive, and the exponent is not -1.
    """
    if is_whole(exponent) and exponent >= 0:
        degree = int(exponent.p) + 1
        return -bernoulli_polynomial(degree, offset) / degree
    if offset == 1:
        with WorkingPrecision(precision() + bits_from_whole(exponent)):
            return arb(-exponent).zeta()
    if offset < 1 and exponent > max(_LEAST_FOURIER_EXPONENT, precision() // _FOURIER_TERMS_BITS):
        return _by_fourier_series(exponent, offset)
    with WorkingPrecision(precision() + _cancellation(exponent, offset)):
        return arb(-exponent).zeta(arb(offset))


def zeta_series(exponent: fmpq, offset: fmpq, length: int) -> list[Real]:
    """The Taylor coefficients of `zeta` in its exponent."""
    if length == 1:
        return [zeta(exponent, offset)]
    with WorkingPrecision(precision() + _cancellation(exponent, offset)):
        argument = power_series.padded([-exponent, -ONE], length)
        coefficients = power_series.apply(lambda s: s.zeta(arb(offset)), argument)
    if is_whole(exponent) and exponent >= 0:
        coefficients[0] = zeta(exponent, offset)
    return coefficients


def zeta_derivative(exponent: fmpq, offset: fmpq, log_power: int) -> Real:
    """Σ (k + offset)^exponent · log(k + offset)^log_power, continued analytically."""
    if not log_power:
        return zeta(exponent, offset)
    return zeta_series(exponent, offset, log_power + 1)[log_power] * factorial(log_power)


def power_sum(exponent: fmpq, log_power: int, offset: fmpq, count: int) -> Real:
    """Σ x^exponent · log(x)^log_power over x = offset + k, k < count, for offset > 0."""
    if count <= 0:
        return ZERO
    if count <= _LONGEST_DIRECT_SUM:
        points = (offset + k for k in range(count))
        if not log_power:
            return total(power(x, exponent) for x in points)
        return total(times(power(x, exponent), whole_power(log(x), log_power)) for x in points)
    return zeta_derivative(exponent, offset, log_power) - zeta_derivative(
        exponent, offset + count, log_power
    )
