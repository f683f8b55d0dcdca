"""The montée of r^λ in float64.

With ρ = lag/thickness, the mean is 2 ∫ (1 - t)(ρ² + t²)^(λ/2) dt over (0, 1) at unit thickness.
Up to t = 2ρ a Gauss rule has it to the last bit. Beyond, the binomial series in ρ/t is integrated
term by term through expm1, so a whole λ is no special case.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from oracle.fast._arrays import Floats, broadcast, powers, require, result
from oracle.fast._gauss import NODES, WEIGHTS
from oracle.models._model import ModelLike

_SERIES_TERMS = 30
_LARGEST_EXPONENT = 8
_WIDEST_RATIO = 2e30


def _power_less_one(x: Floats, exponent: float) -> Floats:
    """x^λ - 1. A large logarithm would pass its rounding error on to expm1."""
    growth = exponent * np.log(x)
    return np.where(np.abs(growth) < 1, np.expm1(growth), x**exponent - 1)


def _far_term(cut: Floats, exponent: float, k: int) -> Floats:
    """cut^(2k) ∫ (1 - t) t^(λ-2k) dt from the cut to 1."""
    parts = []
    for n in (1, 2):
        gap = exponent + (n - 2 * k)
        growth = gap * np.log(cut)
        if not gap:
            parts.append(-(cut ** (2 * k)) * np.log(cut))
            continue
        near = -(cut ** (2 * k)) * np.expm1(np.minimum(growth, 1))
        parts.append(
            np.where(np.abs(growth) < 1, near, cut ** (2 * k) - cut**n * cut**exponent) / gap
        )
    return np.asarray(parts[0] - parts[1])


def _far_part(cut: Floats, exponent: float, first: int) -> Floats:
    weight, terms = 1.0, []
    for k in range(_SERIES_TERMS):
        if k >= first:
            terms.append(weight * _far_term(cut, exponent, k))
        weight *= (exponent / 2 - k) / (4 * (k + 1))
    return np.asarray(sum(reversed(terms)))


def _near_part(cut: Floats, values: Floats) -> Floats:
    return np.asarray(((1 - cut[:, None] * NODES) * values * WEIGHTS).sum(axis=1))


def _unit_mean(ratio: Floats, exponent: float) -> Floats:
    cut = np.minimum(2 * ratio, 1)
    near = _near_part(cut, np.hypot((ratio / cut)[:, None], NODES) ** exponent)
    return 2 * (cut * cut**exponent * near + _far_part(cut, exponent, 0))


def _unit_montee(ratio: Floats, exponent: float) -> Floats:
    cut = np.minimum(2 * ratio, 1)
    distances = np.hypot((ratio / cut)[:, None], NODES)
    if exponent > 1:
        at_zero = (1 + (1 - cut) * (exponent + 1)) / ((exponent + 1) * (exponent + 2))
        near = _near_part(cut, distances**exponent) - at_zero
    else:  # Both integrals tend to 1 - cut/2 with λ, so that is taken out of each.
        at_zero = -exponent * (1 / (exponent + 1) - cut / (2 * (exponent + 2)))
        near = _near_part(cut, _power_less_one(distances, exponent)) - at_zero
    return np.asarray(2 * (cut * cut**exponent * near + _far_part(cut, exponent, 1)))


def _over_terms(
    model: ModelLike,
    lag: ArrayLike,
    thickness: ArrayLike,
    unit: Callable[[Floats, float], Floats],
    at_zero: Callable[[float], float],
) -> Any:
    terms = powers(model, -1, _LARGEST_EXPONENT)
    distance, length = broadcast(lag=lag, thickness=thickness)
    require(length, length > 0, "thickness", "greater than 0")
    with np.errstate(over="ignore", under="ignore"):
        ratio = np.abs(distance) / length
        usable = (ratio >= 1 / _WIDEST_RATIO) & (ratio <= _WIDEST_RATIO)
        allowed = usable | (distance == 0) | np.isnan(length)
        require(distance, allowed, "lag", "0 or from 1e-30 to 1e30 times the thickness")
        total = np.where(np.isnan(ratio), np.nan, 0.0)
        for coefficient, exponent in terms:
            values = np.full(ratio.shape, at_zero(exponent))
            values[usable] = unit(ratio[usable], exponent)
            half = length ** (exponent / 2)  # In two halves it overflows only if the result does.
            total = total + coefficient * (half * values * half)
    return result(np.asarray(total))


def montee_mean(model: ModelLike, lag: ArrayLike, thickness: ArrayLike) -> Any:
    """The mean of a sum of powers between two facing segments. Each element is one pair."""
    return _over_terms(model, lag, thickness, _unit_mean, lambda e: 2 / ((e + 1) * (e + 2)))


def montee(model: ModelLike, lag: ArrayLike, thickness: ArrayLike) -> Any:
    """`montee_mean` less its value at the lag 0, without the cancellation."""
    return _over_terms(model, lag, thickness, _unit_montee, lambda _: 0.0)
