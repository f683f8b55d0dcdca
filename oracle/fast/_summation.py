"""Bernoulli numbers of real index and the Hurwitz zeta function of any order, in float64."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from oracle.fast._arrays import Floats, broadcast, floats, require, result

_PI_ROUNDING = 3.8981718325193755e-17  # log(π / the double nearest to π)
_LARGEST_EXPONENT = 250
_OVERFLOWING_INDEX = 300
_TAYLOR_TERMS = 72


def _scaled_gamma(x: Floats) -> Floats:
    """2 Γ(1 + x) / (2π)^x for x ≥ 0, with no rounded argument and no early overflow."""
    rounding = 1 - x * _PI_ROUNDING
    small = np.clip(x, 1e-100, 170)
    plain = 2 * small * special.gamma(small) * (2 * np.pi) ** -small
    # Legendre's duplication formula halves the arguments, and x/2 ± 1/2 is exact from x = 170 on.
    half = np.clip(x, 170, _OVERFLOWING_INDEX) / 2
    first, second = (special.gamma(y) * np.pi**-half for y in (half, half - 0.5))
    doubled = first * (2 * half * (half - 0.5) / np.sqrt(np.pi)) * second
    return np.where(x <= 170, plain, doubled) * rounding


def _zeta_times_gap(gap: Floats) -> Floats:
    """t·ζ(1 + t) for t ≥ -1. It has no pole, so the rounding of 1 + t does not show."""
    s = 1 + gap
    return np.where(s == 1, 1.0, (s - 1) * special.zeta(np.where(s == 1, 2.0, s)))


def _sine_of_quarter_turns(x: Floats) -> Floats:
    """sin(πx/2), with the argument reduced exactly."""
    turns = np.round(x / 2)
    return np.where(turns % 2 == 0, 1.0, -1.0) * np.sin(np.pi / 2 * (x - 2 * turns))


def zeta_of_minus(exponent: Floats) -> Floats:
    """ζ(-α), by the reflection formula for α > 0."""
    alpha = np.where(exponent > 1e-100, exponent, 1.0)
    sine = _sine_of_quarter_turns(alpha)
    reflected = -(sine / alpha / (2 * np.pi)) * _scaled_gamma(alpha) * _zeta_times_gap(alpha)
    direct = special.zeta(np.where(exponent > 1e-100, 2.0, -exponent))
    return np.where(exponent > 1e-100, reflected, direct)


def _hurwitz_by_taylor(alpha: Floats, offset: Floats) -> Floats:
    """Σ binom(α, k) ζ(k - α, c) x^k about the nearest of c = 1/2 and 1, for α > -1."""
    near_half = np.abs(offset - 0.5) <= 0.25
    x = np.where(near_half, offset - 0.5, np.where(offset > 0.5, offset - 1, offset))
    total = np.where(offset < 0.25, offset**alpha, 0.0)
    weight, terms = np.ones_like(alpha), []
    for k in range(_TAYLOR_TERMS):
        # At a whole α the pole of ζ meets the factor α - k + 1 of the binomial: keep them together.
        factor = alpha - (k - 1) if k else np.ones_like(alpha)
        close = (alpha - k < -0.5) & (k > 0)
        value = np.where(
            close,
            -_zeta_times_gap(np.where(close, -factor, 1.0)),
            factor * zeta_of_minus(np.where(close, 0.0, alpha - k)),
        )
        doubling = np.where(
            np.abs(k - alpha) < 1, np.expm1((k - alpha) * np.log(2)), 2.0**k * 2.0**-alpha - 1
        )
        terms.append(weight * value * np.where(near_half, doubling, 1.0))
        weight = weight * factor * x / (k + 1)
    return np.asarray(total + sum(reversed(terms)))


def bernoulli_number(index: ArrayLike) -> Any:
    """B_λ = 2 Γ(1+λ) ζ(λ) / (2π)^λ, for λ > 1."""
    order = floats(index, "index")
    require(order, order > 1, "index", "greater than 1")
    with np.errstate(over="ignore"):
        return result(_scaled_gamma(order) * special.zeta(order))


def summation_constant(exponent: ArrayLike, offset: ArrayLike = 0) -> Any:
    """S_α(ε) = ζ(-α, ε), and ζ(-α) for the offset 0."""
    alpha, start = broadcast(exponent=exponent, offset=offset)
    allowed = (alpha != -1) & (alpha <= _LARGEST_EXPONENT)
    require(alpha, allowed, "exponent", f"at most {_LARGEST_EXPONENT} and not -1")
    require(start, (start >= 0) & (start <= 1), "offset", "from 0 to 1")
    start = np.where(start == 0, 1.0, start)
    values = np.full(alpha.shape, np.nan)
    plain, convergent = start == 1, (alpha < -1) & (start < 1)
    continued = (alpha > -1) & (start < 1)
    with np.errstate(over="ignore", under="ignore"):
        values[plain] = zeta_of_minus(alpha[plain])
        values[convergent] = special.zeta(-alpha[convergent], start[convergent])
        if continued.any():
            values[continued] = _hurwitz_by_taylor(alpha[continued], start[continued])
    return result(values)
