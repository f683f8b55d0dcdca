"""The shapes that have a closed form which does not cancel."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, cast

import numpy as np
from flint import fmpq, fmpq_poly

from oracle.certified.internal.real import HALF, is_whole
from oracle.fast._arrays import Floats
from oracle.fast._elementary import log_of_one_plus, one_less_exp, power
from oracle.fast._models._curves import Curve
from oracle.fast._models._waves import Bessel, Cosine, Sine
from oracle.models.internal import (
    COSINE,
    BallScheme,
    CardinalSine,
    Cauchy,
    CutPowerSum,
    Exponential,
    Gaussian,
    HoleEffect,
    JBessel,
    PowerSum,
    Shape,
    Stable,
)

_HIGHEST_PLAIN_DEGREE = 7


class Power(Curve):
    is_power = True

    def __init__(self, shape: PowerSum) -> None:
        super().__init__(shape)
        self.exponent, self.log_power = self.degree, shape.terms[0].log_power

    def variogram(self, x: Floats) -> Floats:
        if self.log_power:
            return np.where(x == 0, 0.0, x**self.exponent * np.log(x))
        return x if self.exponent == 1 else x**self.exponent if self.exponent else np.sign(x)

    def quick_variogram(self, x: Floats) -> Floats:
        return self.variogram(x) if self.log_power or not self.exponent else power(x, self.exponent)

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
    def __init__(self, shape: Stable) -> None:
        super().__init__(shape)
        self._exponent = float(shape.exponent)

    def _rate(self, x: Floats) -> Floats:
        return x if self._exponent == 1 else x**self._exponent

    def variogram(self, x: Floats) -> Floats:
        return one_less_exp(self._rate(x))

    def covariance(self, x: Floats) -> Floats:
        if self._exponent < 0.5:  # The rounding of the power would cost more than that of the lag.
            return super().covariance(x)
        return np.exp(-self._rate(x))


class _Rational(Curve):
    def __init__(self, shape: Cauchy) -> None:
        super().__init__(shape)
        self._decay = float(shape.decay)

    def _rate(self, x: Floats) -> Floats:
        values = log_of_one_plus(x * x)
        overflowed = x > 1e150
        values[overflowed] = 2 * np.log(x[overflowed])
        values *= self._decay
        return values

    def variogram(self, x: Floats) -> Floats:
        return one_less_exp(self._rate(x))

    def covariance(self, x: Floats) -> Floats:
        return np.where(x < 1, np.exp(-self._rate(x)), np.hypot(1, x) ** (-2 * self._decay))


def _horner(coefficients: list[float], x: Floats) -> Floats:
    total = x * coefficients[-1]
    for coefficient in coefficients[-2:0:-1]:
        if coefficient:
            total += coefficient
        total *= x
    if coefficients[0]:
        total += coefficients[0]
    return total


class _Polynomial(Curve):
    """In the basis x^k (1 - x)^(n-k), which keeps the digits of a small value at either end."""

    def __init__(self, shape: CutPowerSum) -> None:
        super().__init__(shape)
        degree, rising = int(self.degree), fmpq_poly([1, 1])
        terms = [
            (fmpq_poly([*[0] * int(e.p), cast(fmpq, c)]), degree - int(e.p))
            for c, e, _ in shape.terms
        ]
        plain = sum((term for term, _ in terms), fmpq_poly([]))
        variogram = sum((term * rising**rest for term, rest in terms), fmpq_poly([]))
        self._plain, self._variogram, self._covariance = (
            [float(p[k]) for k in range(degree + 1)]
            for p in (plain, variogram, rising**degree - variogram)
        )
        # Horner's rule cancels little for these, which are the quickest and the most accurate.
        self._is_tame = (
            sum(map(abs, self._plain)) <= 2
            and _horner(self._plain, np.ones(1)).item() == 1
            and not self.jump
        )

    @staticmethod
    def _evaluate(coefficients: list[float], x: Floats, beyond: float) -> Floats:
        inner = np.minimum(x, 1)
        gap, monomial = 1 - inner, inner.copy()
        total = gap * coefficients[0]
        for coefficient in coefficients[1:-1]:
            if coefficient:
                total += coefficient * monomial
            total *= gap
            monomial *= inner
        total += coefficients[-1] * monomial
        return total if coefficients[-1] == beyond else np.where(x > 1, beyond, total)

    def variogram(self, x: Floats) -> Floats:
        if self._is_tame:
            return _horner(self._plain, np.minimum(x, 1))
        return self._evaluate(self._variogram, x, 1)

    def covariance(self, x: Floats) -> Floats:
        values = self._evaluate(self._covariance, x, 0)
        return np.where(values < 0.3, values, 1 - self.variogram(x)) if self._is_tame else values


class _Circular(Curve):
    def variogram(self, x: Floats) -> Floats:
        inner = np.minimum(x, 1)
        return np.asarray(
            (inner * np.sqrt((1 - inner) * (1 + inner)) + np.arcsin(inner)) / (np.pi / 2)
        )


class _Hole(Curve):
    def variogram(self, x: Floats) -> Floats:
        rise = one_less_exp(x)
        values, far = rise + x * (1 - rise), x > 3
        values[far] = 1 + (x[far] - 1) * np.exp(-x[far])
        return values


def _polynomial(shape: CutPowerSum) -> Curve:
    is_plain = any(term.exponent for term in shape.terms) and all(
        is_whole(exponent) and exponent <= _HIGHEST_PLAIN_DEGREE and not log_power
        for _, exponent, log_power in shape.terms
    )
    return _Polynomial(shape) if is_plain else Curve(shape)


_CLOSED_FORMS: dict[type[Shape], Callable[[Any], Curve]] = {
    PowerSum: Power,
    CutPowerSum: _polynomial,
    Stable: _Decay,
    Exponential: _Decay,
    Gaussian: _Decay,
    Cauchy: _Rational,
    HoleEffect: _Hole,
    BallScheme: lambda shape: _Circular(shape) if shape.exponent == HALF else Curve(shape),
    CardinalSine: Sine,
    JBessel: lambda shape: Cosine(shape) if shape == COSINE else Bessel(shape),
}


@lru_cache(maxsize=256)
def curve_of(shape: Shape) -> Curve:
    """Its closed form if it has one. Taylor pieces serve any shape."""
    return _CLOSED_FORMS.get(type(shape), Curve)(shape)
