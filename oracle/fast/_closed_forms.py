"""The shapes that have a closed form which does not cancel."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import cast

import numpy as np
from flint import fmpq, fmpq_poly

from oracle.certified._real import HALF, is_whole
from oracle.fast._arrays import Floats
from oracle.fast._curves import Curve
from oracle.fast._waves import wave_curve
from oracle.models._families.ball_scheme import _Ball
from oracle.models._families.cauchy import _Cauchy
from oracle.models._families.hole_effect import _HoleEffect
from oracle.models._families.stable import Stable
from oracle.models._power_sums import CutPowerSum, PowerSum
from oracle.models._shape import Shape

_STEPS = 4096
_SATURATION = 38
_RISES = -np.expm1(-np.arange(_SATURATION * _STEPS + 1) / _STEPS)
_HIGHEST_PLAIN_DEGREE = 7


def one_less_exp(y: Floats) -> Floats:
    """1 - exp(-y) for y ≥ 0, from a table and a short series. `expm1` takes three times as long."""
    rest = (y if y.max(initial=0) <= _SATURATION else np.minimum(y, _SATURATION)) * _STEPS
    steps = np.floor(rest)
    rest -= steps
    total = rest * (-1 / (24 * _STEPS**4))
    for k in (3, 2, 1):
        total -= (-1) ** k / (math.factorial(k) * _STEPS**k)
        total *= rest
    steps += 2.0**52  # Its low bits are then the index, sooner than by a cast.
    index = steps.view(np.int64)
    index &= (1 << 20) - 1
    start = _RISES.take(index, mode="clip")
    total *= np.subtract(1, start, out=rest)
    total += start
    return total


class Power(Curve):
    def __init__(self, shape: PowerSum) -> None:
        super().__init__(shape)
        self.exponent, self.log_power = self.degree, shape.terms[0].log_power

    def variogram(self, x: Floats) -> Floats:
        if self.log_power:
            return np.where(x == 0, 0.0, x**self.exponent * np.log(x))
        return x if self.exponent == 1 else x**self.exponent if self.exponent else np.sign(x)

    def covariance(self, x: Floats) -> Floats:
        return 1 - self.variogram(x)

    def slope(self, x: Floats) -> Floats:
        factor = self.exponent * np.log(x) + 1 if self.log_power else self.exponent
        return x**self.exponent / x * factor

    def head(self, x: float) -> float:
        rise = self.exponent + 1
        return float(x * x**self.exponent / rise) * (
            math.log(x) - 1 / rise if self.log_power else 1
        )


class _Decay(Curve):
    """The covariance is exp(-y), for a y that rises with x."""

    def __init__(self, shape: Shape, rate: Callable[[Floats], Floats]) -> None:
        super().__init__(shape)
        self._rate = rate

    def variogram(self, x: Floats) -> Floats:
        return one_less_exp(self._rate(x))

    def covariance(self, x: Floats) -> Floats:
        return np.exp(-self._rate(x))


class _SlowDecay(_Decay):
    """Under a small exponent, the rounding of y would cost more than that of the lag does."""

    def covariance(self, x: Floats) -> Floats:
        return Curve.covariance(self, x)


class _Rational(_Decay):
    def __init__(self, shape: _Cauchy) -> None:
        self._decay = float(shape.decay)
        super().__init__(shape, lambda x: self._decay * self._logarithm(x))

    @staticmethod
    def _logarithm(x: Floats) -> Floats:
        values = np.log1p(x * x)
        overflowed = x > 1e150
        values[overflowed] = 2 * np.log(x[overflowed])
        return values

    def covariance(self, x: Floats) -> Floats:
        return np.where(x < 1, super().covariance(x), np.hypot(1, x) ** (-2 * self._decay))


class _Polynomial(Curve):
    """In the basis x^k (1 - x)^(n-k), which keeps the digits of a small value at either end."""

    def __init__(self, shape: CutPowerSum) -> None:
        super().__init__(shape)
        degree, rising = int(self.degree), fmpq_poly([1, 1])
        variogram = sum(
            (
                fmpq_poly([*[0] * int(e.p), cast(fmpq, c)]) * rising ** (degree - int(e.p))
                for c, e, _ in shape.terms
            ),
            fmpq_poly([]),
        )
        self._variogram, self._covariance = (
            [float(p[k]) for k in range(degree + 1)]
            for p in (variogram, rising**degree - variogram)
        )

    @staticmethod
    def _evaluate(coefficients: list[float], x: Floats, beyond: float) -> Floats:
        inner = np.minimum(x, 1)
        gap, power = 1 - inner, inner.copy()
        total = gap * coefficients[0]
        for coefficient in coefficients[1:-1]:
            if coefficient:
                total += coefficient * power
            total *= gap
            power *= inner
        total += coefficients[-1] * power
        return total if coefficients[-1] == beyond else np.where(x > 1, beyond, total)

    def variogram(self, x: Floats) -> Floats:
        return self._evaluate(self._variogram, x, 1)

    def covariance(self, x: Floats) -> Floats:
        return self._evaluate(self._covariance, x, 0)


class _Circular(Curve):
    def variogram(self, x: Floats) -> Floats:
        inner = np.minimum(x, 1)
        return np.asarray(
            (inner * np.sqrt((1 - inner) * (1 + inner)) + np.arcsin(inner)) / (np.pi / 2)
        )


class _Hole(Curve):
    def variogram(self, x: Floats) -> Floats:
        rise = one_less_exp(x)
        return rise + x * (1 - rise)


def _is_plain_polynomial(shape: CutPowerSum) -> bool:
    return bool(shape.terms) and all(
        is_whole(exponent) and exponent <= _HIGHEST_PLAIN_DEGREE and not log_power
        for _, exponent, log_power in shape.terms
    )


@lru_cache(maxsize=256)
def curve_of(shape: Shape) -> Curve:
    if isinstance(shape, PowerSum):
        return Power(shape)
    if isinstance(shape, Stable):
        exponent = float(shape.exponent)
        kind = _SlowDecay if exponent < 0.5 else _Decay
        return kind(shape, lambda x: x if exponent == 1 else x**exponent)
    if isinstance(shape, _Cauchy):
        return _Rational(shape)
    if isinstance(shape, CutPowerSum) and _is_plain_polynomial(shape):
        return _Polynomial(shape)
    if isinstance(shape, _HoleEffect):
        return _Hole(shape)
    if shape == _Ball(HALF):
        return _Circular(shape)
    return wave_curve(shape) or Curve(shape)
