"""Bernoulli numbers of real index and the Hurwitz zeta function of any order, in float64."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from oracle import summation
from oracle.certified.internal.inputs import word
from oracle.certified.internal.value import Value
from oracle.fast._arrays import (
    EPSILON,
    Floats,
    broadcast,
    elementwise,
    floats,
    require,
    result,
    whole_numbers,
)
from oracle.fast._models._structures import by_oracle
from oracle.summation.internal import REGULAR_LAYOUTS, Layout

_PI_ROUNDING = 3.8981718325193755e-17  # log(π / the double nearest to π)
_LARGEST_EXPONENT = 250
_OVERFLOWING_INDEX = 300
_TAYLOR_TERMS = 72
_CHUNK = 1024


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


def _hurwitz_by_taylor(alpha: Floats, offset: Floats, first_term: Any) -> Floats:
    """Σ binom(α, k) ζ(k - α, c) x^k about the nearest of c = 1/2 and 1, for α > -1."""
    near_half = np.abs(offset - 0.5) <= 0.25
    x = np.where(near_half, offset - 0.5, np.where(offset > 0.5, offset - 1, offset))
    total = np.where((offset < 0.25) & first_term, offset**alpha, 0.0)
    k = np.arange(_TAYLOR_TERMS)[:, None]
    # At a whole α the pole of ζ meets the factor α - k + 1 of the binomial: keep them together.
    factor, close = np.where(k > 0, alpha - (k - 1), 1.0), (alpha - k < -0.5) & (k > 0)
    value = np.where(
        close,
        -_zeta_times_gap(np.where(close, -factor, 1.0)),
        factor * zeta_of_minus(np.where(close, 0.0, alpha - k)),
    )
    doubling = np.where(
        np.abs(k - alpha) < 1, np.expm1((k - alpha) * np.log(2)), 2.0**k * 2.0**-alpha - 1
    )
    weight = np.cumprod([np.ones_like(alpha), *(factor * x / (k + 1))[:-1]], axis=0)
    terms = weight * value * np.where(near_half, doubling, 1.0)
    return np.asarray(total + terms[::-1].cumsum(axis=0)[-1])


def bernoulli_number(index: ArrayLike) -> Any:
    """B_λ = 2 Γ(1+λ) ζ(λ) / (2π)^λ, for λ > 1."""
    order = floats(index, "index")
    require(order, order > 1, "index", "greater than 1")
    with np.errstate(over="ignore"):
        return result(_scaled_gamma(order) * special.zeta(order))


def _hurwitz(alpha: Floats, start: Floats, first_term: Any = True) -> Floats:
    """ζ(-α, start) for 0 < start ≤ 1, and NaN beyond the largest exponent."""
    values, moderate = np.full(alpha.shape, np.nan), alpha <= _LARGEST_EXPONENT
    first_term = np.broadcast_to(first_term, alpha.shape)
    plain, convergent = (start == 1) & moderate, (alpha < -1) & (start < 1)
    continued = (alpha > -1) & (start < 1) & moderate
    with np.errstate(over="ignore", under="ignore"):
        values[plain] = zeta_of_minus(alpha[plain])
        values[convergent] = special.zeta(-alpha[convergent], start[convergent])
        for chunk in np.array_split(np.flatnonzero(continued), continued.size // _CHUNK + 1):
            if len(chunk):
                parts = (x.flat[chunk] for x in (alpha, start, first_term))
                values.flat[chunk] = _hurwitz_by_taylor(*parts)
    return values


def _completed(values: Floats, hard: Any, quantity: Callable[..., Value], *arrays: Floats) -> Any:
    """The oracle gives the derivatives in the exponent, and the values next to overflow."""
    values = np.array(values)
    values[hard] = elementwise(lambda *x: by_oracle(quantity(*x)), *(a[hard] for a in arrays))
    return result(values)


def summation_constant(exponent: ArrayLike, offset: ArrayLike = 0, log_power: ArrayLike = 0) -> Any:
    """S_α(ε) = ζ(-α, ε), and ζ(-α) for the offset 0."""
    alpha, start, logs = broadcast(
        exponent=exponent, offset=offset, log_power=whole_numbers(log_power, "log_power", 0)
    )
    require(alpha, alpha != -1, "exponent", "finite and not -1")
    require(start, (start >= 0) & (start <= 1), "offset", "from 0 to 1")
    values = _hurwitz(alpha, np.where(start == 0, 1.0, start))
    hard = (logs != 0) | (alpha > _LARGEST_EXPONENT)
    return _completed(values, hard, summation.summation_constant, alpha, start, logs)


def bernoulli_function(index: ArrayLike, x: ArrayLike) -> Any:
    """B_λ(x) = λ ζ(1 - λ, x), of period 1, for λ > 0."""
    order, point = broadcast(index=index, x=x)
    require(order, order > 0, "index", "greater than 0")
    whole = point == np.floor(point)
    require(point, ~(whole & (order < 1)), "x", "finite, and not whole if index is below 1")
    start = np.where(whole, 1.0, point - np.floor(point))
    # Below the index 1/2, 1 - λ is rounded. So the pole is taken at the rounded exponent, and the
    # first term of the sum, which is steep in it, at the true one.
    alpha = np.maximum(order - 1, -1 + EPSILON / 2)
    with np.errstate(all="ignore"):
        steep = (order < 0.5) & (start < 0.25)
        first = np.where(steep, order * start**order / start, 0.0)
        moved = _hurwitz(alpha, start, first_term=~steep)
        values = np.where(whole & (order == 1), 0.0, (alpha + 1) * moved + first)
    return _completed(values, alpha > _LARGEST_EXPONENT, summation.bernoulli_function, order, point)


@dataclass(frozen=True)
class Correspondence:
    """The oracle's fields, as arrays."""

    first: Any
    second: Any


def _next_zeta(alpha: Floats) -> Floats:
    """ζ(-1 - α), whose zeros the rounding of 1 + α would blur."""
    size = np.maximum(alpha, 0)
    odd = 2 * np.floor(size / 2) + 1
    cosine = np.where(odd % 4 == 1, 1.0, -1.0) * np.sin(np.pi / 2 * (odd - size))
    reflected = (
        -cosine * (1 + size) / (2 * np.pi) ** 2 * _scaled_gamma(size) * special.zeta(2 + size)
    )
    return np.where(alpha < 0, zeta_of_minus(1 + alpha), reflected)


def correspondence(
    exponent: ArrayLike, layout: str = "centred", log_power: ArrayLike = 0
) -> Correspondence:
    """The coefficients of 1/N and 1/N² that r^α (log r)^k brings to a variance."""
    alpha, logs = broadcast(exponent=exponent, log_power=whole_numbers(log_power, "log_power", 0))
    require(alpha, alpha > -1, "exponent", "greater than -1")
    chosen, rise = word(layout, "layout", REGULAR_LAYOUTS), alpha + 1
    with np.errstate(all="ignore"):
        # α - 1 + 2^-α has zeros at 0 and -1.
        near = np.where(alpha < -0.5, rise, alpha)
        centred = near + np.where(alpha < -0.5, 2, 1) * np.expm1(-np.log(2) * near)
        factor = {Layout.CENTRED: centred, Layout.CLOSED: alpha + 3}.get(chosen, rise) / rise
        fields = {"first": -2 * zeta_of_minus(alpha), "second": 2 * _next_zeta(alpha) * factor}
    hard = (logs != 0) | (alpha > _LARGEST_EXPONENT)

    def certified(name: str) -> Callable[..., Value]:
        return lambda a, k: getattr(summation.correspondence(a, layout, k), name)

    return Correspondence(
        *(_completed(x, hard, certified(name), alpha, logs) for name, x in fields.items())
    )
