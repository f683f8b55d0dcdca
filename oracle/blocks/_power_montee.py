"""The mean of r^λ and of log r between two facing segments, in closed form."""

from flint import fmpq

from oracle.certified.internal.real import (
    HALF,
    Real,
    is_exactly_zero,
    is_whole,
    log,
    log1p,
    power,
    to_arb,
)
from oracle.certified.internal.special import binomial_mean
from oracle.models.internal import Term


def power_mean(exponent: fmpq, lag: fmpq, thickness: fmpq) -> Real:
    """2J - 2(d^(λ+2) - r^(λ+2))/((λ+2)ℓ²), with J the mean seen from one end and d² = r² + ℓ².

    Unlike the note's expansions, this form has no pole at a whole λ > -1.
    """
    if not lag:
        return 2 * power(thickness, exponent) / ((exponent + 1) * (exponent + 2))
    slope, half = (thickness / lag) ** 2, exponent / 2
    from_end = binomial_mean(half, HALF, -slope)
    if is_whole(half):
        growth = power(1 + slope, half + 1) - 1
    else:
        growth = to_arb(log1p(slope) * (half + 1)).expm1()
    return power(lag, exponent) * (2 * from_end - growth / ((half + 1) * slope))


def log_mean(lag: fmpq, thickness: fmpq) -> Real:
    """log d - 3/2 + 2u·atan(1/u) - u²·log(d/r), with u = r/ℓ."""
    u = lag / thickness
    plain = log(lag * lag + thickness * thickness) / 2 - 3 * HALF
    if is_exactly_zero(u):
        return plain
    return plain + 2 * u * to_arb(1 / u).atan() - u * u * log1p(1 / (u * u)) / 2


def has_closed_form(term: Term) -> bool:
    if term.matrix is not None or not term.shape.powers():
        return False
    return all(not (exponent and log_power) for _, exponent, log_power in term.shape.powers())


def term_mean(term: Term, lag: fmpq, thickness: fmpq) -> Real:
    ((_, exponent, log_power),) = term.shape.powers()
    return log_mean(lag, thickness) if log_power else power_mean(exponent, lag, thickness)
