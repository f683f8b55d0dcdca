"""Elementary functions from a table and a few cheap passes, to about a ULP.

Without AVX-512, NumPy calls the C library for each element, which takes two or three times as long.
"""

import math
import sys
from functools import lru_cache

import numpy as np

from oracle.fast._arrays import Floats
from oracle.fast._models._loops import Loop


def _numpy_has_vector_functions() -> bool:
    """NumPy links them on Linux alone, and only tells of its choice from its release 2."""
    introspect = getattr(np.lib, "introspect", None)
    if sys.platform != "linux" or introspect is None:
        return False
    loops = introspect.opt_func_info("^expm1$", "float64").get("expm1", {}).values()
    return any("AVX512" in loop["current"] or "X86_V4" in loop["current"] for loop in loops)


_VECTORISED = _numpy_has_vector_functions()

_STEP_BITS = 11
_SATURATION = 38
_RISES = -np.expm1(-np.arange((_SATURATION << _STEP_BITS) + 1) * 2.0**-_STEP_BITS)
_ROUNDER = np.float64(2.0 ** (52 - _STEP_BITS))
"""Adding it rounds to a whole step, and leaves the number of steps in the low bits."""
_ROUNDER_BITS = _ROUNDER.view(np.int64)

_DROPPED_BITS = 42
_FIRST_KNOT, _LAST_KNOT = np.array([2.0**-32, 2.0**32]).view(np.int64) >> _DROPPED_BITS
_LEAST_FOR_TABLE = 4096


def _stays_below(x: Floats, limit: float) -> bool:
    """False if there is a NaN. `argmax` takes half the time of `max`."""
    return not x.size or bool(x.item(x.argmax()) < limit)


def _rise_at_each(y: Floats, table: Floats, out: Floats) -> bool:
    for i in range(len(y)):
        step = (y[i] + _ROUNDER) - _ROUNDER
        rest = 0.0 if y[i] > _SATURATION else y[i] - step
        out[i] = rest / ((rest * (1 / 12) + 0.5) * rest + 1)
    for i in range(len(y)):  # Apart, so that the loop above is vectorised.
        step = ((y[i] if y[i] < _SATURATION else _SATURATION) + _ROUNDER) - _ROUNDER
        start = table[max(int(step * (1 << _STEP_BITS)), 0)]
        out[i] = out[i] * (1 - start) + start
    return True


_RISE_LOOP = Loop(_rise_at_each, axes=(1, 1, 1))


def one_less_exp(y: Floats) -> Floats:
    """1 - exp(-y) for y ≥ 0: that of the nearest step, and a Padé approximant for the rest."""
    if _VECTORISED:
        rises = np.negative(y)
        return np.negative(np.expm1(rises, out=rises), out=rises)
    if (compiled := _RISE_LOOP.filled(y, _RISES)) is not None:
        return compiled
    if not _stays_below(y, _ROUNDER):
        y = np.minimum(y, _SATURATION)
    rounded = y + _ROUNDER
    rest = rounded - _ROUNDER
    np.subtract(y, rest, out=rest)
    divisor = rest * (1 / 12)
    divisor += 0.5
    divisor *= rest
    divisor += 1
    rest /= divisor
    index = rounded.view(np.int64)
    index -= _ROUNDER_BITS
    start = _RISES.take(index, mode="clip", out=divisor)
    rest *= np.subtract(1, start, out=rounded)
    rest += start
    return rest


def log_of_one_plus(y: Floats) -> Floats:
    """For finite y ≥ 0: the logarithm of the rounded sum, and what the rounding took from it."""
    if _VECTORISED:
        return np.log1p(y)
    total = y + 1
    lost = y - (total - 1)
    lost /= total
    lost += np.log(total, out=total)
    return lost


@lru_cache(maxsize=16)
def _powers_of_knots(exponent: float) -> Floats:
    """Its ends are NaN, and stand for every knot beyond them."""
    knots = np.arange(_FIRST_KNOT, _LAST_KNOT, dtype=np.int64) << _DROPPED_BITS
    table = knots.view(np.float64) ** exponent
    table[[0, -1]] = math.nan
    return table


def power(x: Floats, exponent: float) -> Floats:
    """x^exponent for x ≥ 0: that of the knot which x's leading bits make, times a binomial series.

    A short array is not worth the table, but takes the same knots, so that it gets the same bits.
    """
    if _VECTORISED or not 0 < exponent < 2 or exponent in (0.5, 1):
        return x if exponent == 1 else x**exponent
    index = x.view(np.int64) >> _DROPPED_BITS
    knots = (index << _DROPPED_BITS).view(np.float64)
    index -= _FIRST_KNOT
    if x.size < _LEAST_FOR_TABLE:
        start = np.where(
            (index > 0) & (index < _LAST_KNOT - _FIRST_KNOT - 1), knots**exponent, math.nan
        )
    else:
        start = _powers_of_knots(exponent).take(index, mode="clip")
    rest = np.subtract(x, knots, out=index.view(np.float64))
    rest /= knots
    total = np.multiply(rest, _binomial(exponent, 4), out=knots)
    for k in (3, 2, 1):
        total += _binomial(exponent, k)
        total *= rest
    total *= start
    total += start
    if not _stays_below(total, math.inf):
        beyond = np.isnan(total)
        total[beyond] = x[beyond] ** exponent
    return total


def _binomial(top: float, count: int) -> float:
    return math.prod((top - k) / (k + 1) for k in range(count))
