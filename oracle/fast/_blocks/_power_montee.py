"""The montée of r^λ in float64.

With ρ = lag/thickness, the mean is 2 ∫ (1 - t)(ρ² + t²)^(λ/2) dt over (0, 1) at unit thickness.
Up to t = 2ρ a Gauss rule has it to the last bit. Beyond, the binomial series in ρ/t is integrated
term by term through expm1, so a whole λ is no special case.
"""

import numpy as np

from oracle.fast._arrays import Floats
from oracle.fast._gauss import gauss_rule

NODES, WEIGHTS = gauss_rule(24)
_SERIES_TERMS = 30
LARGEST_EXPONENT = 8
WIDEST_RATIO = 2e30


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


def unit_mean(ratio: Floats, exponent: float) -> Floats:
    cut = np.minimum(2 * ratio, 1)
    near = _near_part(cut, np.hypot((ratio / cut)[:, None], NODES) ** exponent)
    return 2 * (cut * cut**exponent * near + _far_part(cut, exponent, 0))


def unit_montee(ratio: Floats, exponent: float) -> Floats:
    cut = np.minimum(2 * ratio, 1)
    distances = np.hypot((ratio / cut)[:, None], NODES)
    if exponent > 1:
        at_zero = (1 + (1 - cut) * (exponent + 1)) / ((exponent + 1) * (exponent + 2))
        near = _near_part(cut, distances**exponent) - at_zero
    else:  # Both integrals tend to 1 - cut/2 with λ, so that is taken out of each.
        at_zero = -exponent * (1 / (exponent + 1) - cut / (2 * (exponent + 2)))
        near = _near_part(cut, _power_less_one(distances, exponent)) - at_zero
    return np.asarray(2 * (cut * cut**exponent * near + _far_part(cut, exponent, 1)))
