"""The shapes that oscillate for ever, whose pieces would be as many as their waves."""

import math

import numpy as np
from scipy import special

from oracle.fast._arrays import Floats
from oracle.fast._models._curves import Curve
from oracle.models.internal import JBessel

_SINE_SERIES = [(-1) ** n / math.factorial(2 * n + 3) for n in range(11)]


class Cosine(Curve):
    def variogram(self, x: Floats) -> Floats:
        return np.asarray(2 * np.sin(x / 2) ** 2)

    def covariance(self, x: Floats) -> Floats:
        return np.cos(x)

    def slope(self, x: Floats) -> Floats:
        return np.sin(x)


class Sine(Curve):
    def variogram(self, x: Floats) -> Floats:
        square = x * x
        values = square * _SINE_SERIES[-1]
        for coefficient in _SINE_SERIES[-2::-1]:
            values += coefficient
            values *= square
        far = np.flatnonzero(x >= 2)
        values.put(far, 1 - self.covariance(x.take(far)))
        return np.asarray(values)

    def covariance(self, x: Floats) -> Floats:
        return np.where(x == 0, 1.0, np.sin(x) / x)


class Bessel(Curve):
    def __init__(self, shape: JBessel) -> None:
        super().__init__(shape)
        self._order = float(shape.order)
        self._start = 64 + 4 * self._order

    def _far(self, x: Floats) -> Floats:
        size = special.gammaln(self._order + 1) - self._order * np.log(x / 2)
        return np.asarray(np.exp(size) * special.jv(self._order, x))

    def variogram(self, x: Floats) -> Floats:
        values, far = super().variogram(np.minimum(x, self._start)), x > self._start
        values[far] = 1 - self._far(x[far])
        return values

    def covariance(self, x: Floats) -> Floats:
        values, far = super().covariance(np.minimum(x, self._start)), x > self._start
        values[far] = self._far(x[far])
        return values
