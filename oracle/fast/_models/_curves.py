"""A shape in float64, at unit scale."""

import math
from collections.abc import Callable

import numpy as np

from oracle.certified.internal.real import ONE
from oracle.fast._arrays import Floats
from oracle.fast._gauss import ladder
from oracle.fast._models._pieces import Pieces
from oracle.models.internal import Shape

_WIDEST_WAVE_PANEL = 8.0
_MOST_WAVE_PANELS = 100_000


class HardCaseError(Exception):
    """Doubles cannot vouch for this element. It never leaves a twin."""


class Curve:
    """The methods take x ≥ 0 or NaN, leave it as it is, and expect NumPy's warnings to be off."""

    jump = 0.0
    """The covariance at the range, where a polynomial takes its inner value."""
    degree: float
    """The highest power in it, which a quadrature must resolve."""
    is_power, exponent, log_power = False, math.nan, 0
    """Whether it is x^exponent · (log x)^log_power."""

    def __init__(self, shape: Shape) -> None:
        self.shape, self._pieces = shape, Pieces(shape)
        self.oscillates = shape.oscillates
        self._end = 1.0 if shape.cut_off else math.inf
        self.degree = max((float(term.exponent) for term in shape.monomials() or ()), default=0.0)
        if shape.cut_off:
            self.jump = float(shape.covariance(ONE))

    def _pieced(
        self, method: Callable[[Floats], Floats], x: Floats, at_origin: float, beyond: float
    ) -> Floats:
        values = np.where(x > 0, beyond, x + at_origin)
        inside = (x > 0) & (x < self._end)
        values[inside] = method(x[inside])
        return values

    def condition(self, x: float) -> float:
        """At least the factor by which γ magnifies a relative error of an argument up to x."""
        return max(2, x if self.oscillates else 0, 0 if self.shape.bounded else self.degree)

    def drift(self, x: float) -> float:
        """What rounding an argument up to x may move a wave by, in ULPs of 1."""
        if not self.oscillates:
            return 0.0
        return x * min(x, float(np.hypot(*self.covariance(np.array([x, x + np.pi / 2])))))

    def variogram(self, x: Floats) -> Floats:
        return np.asarray(self._pieced(self._pieces.variogram, x, 0, 1) - (x == 1) * self.jump)

    def quick_variogram(self, x: Floats) -> Floats:
        """For long arrays of lags, at the cost of half a ULP more. The result may be `x` itself."""
        return self.variogram(x)

    def covariance(self, x: Floats) -> Floats:
        return np.asarray(self._pieced(self._pieces.covariance, x, 1, 0) + (x == 1) * self.jump)

    def slope(self, x: Floats) -> Floats:
        return self._pieced(self._pieces.slope, x, math.nan, 0)

    def head(self, x: float) -> float:
        """The integral from 0 to a tiny x, which only a negative power makes count."""
        return x * float(self.variogram(np.array([x / 2]))[0])

    def cuts(self, low: float, high: float) -> list[float]:
        """Where to cut an integral between two ends, besides the ladder towards 0."""
        cuts = [self._end]
        if self.shape.edge_exponent is not None and low < 1 < 2 * high:
            cuts += [1 - gap for gap in ladder(1 / 3, max(1 - high, 1e-12))]
        if self.degree > 20:
            cuts += [min(high, self._end) * (1 - k * 4 / self.degree) for k in range(1, 12)]
        if self.oscillates:
            if high - low > _WIDEST_WAVE_PANEL * _MOST_WAVE_PANELS:
                raise HardCaseError
            cuts += np.arange(low, high, _WIDEST_WAVE_PANEL).tolist()
        return cuts
