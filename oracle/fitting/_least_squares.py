"""The best nugget and sill at one scale, where the problem is linear.

The best pair has the sill 0, or is the unconstrained least squares of one of two regressions on
the shape's values g: with the nugget held at its bound, or with the nugget free. A regression
leaves the misfit `squares` - N²/D, where N = Σ w·y·g and D = Σ w·g², and has the sill N/D. If the
nugget is free, y and g are first centred on their weighted means.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from flint import arb, arb_poly

from oracle.certified.internal.real import ZERO, Real, is_exactly_zero, sqrt, to_arb, total


class Solution(NamedTuple):
    """`is_inside` is whether each free coefficient is above 0, and None if that is undecided."""

    misfit: Real
    nugget: Real
    sill: Real
    is_inside: bool | None


class Expansions(NamedTuple):
    """Series in the rate: N, D, and D times the nugget."""

    product: arb_poly
    norm: arb_poly
    nugget: arb_poly

    def gain(self, count: int) -> arb_poly:
        """2N'D - ND'. Where N > 0 it has the sign of the misfit's fall as the rate rises."""
        rising = 2 * self.product.derivative() * self.norm
        return (rising - self.product * self.norm.derivative()).truncate(count)


def _weighted(weights: Sequence[Real], numbers: Iterable[Real]) -> Real:
    return total(w * x for w, x in zip(weights, numbers, strict=True))


def _positive_part(x: Real) -> Real:
    return x if x >= 0 else ZERO if x <= 0 else to_arb(x).max(arb(0))


class Regression:
    """`nugget` is None if it is free."""

    def __init__(self, weights: Sequence[Real], data: Sequence[Real], nugget: Real | None) -> None:
        self.is_free = nugget is None
        self._weights, self._weight = weights, total(weights)
        self.level = _weighted(weights, data) / self._weight if nugget is None else nugget
        self._weighted_data = [w * (y - self.level) for w, y in zip(weights, data, strict=True)]
        self.squares = _weighted(self._weighted_data, (y - self.level for y in data))

    def solve(self, values: Sequence[Real]) -> Solution | None:
        """None if its sill is proven not to be above 0."""
        mean = _weighted(self._weights, values) / self._weight if self.is_free else ZERO
        centred = [g - mean for g in values]
        product = _weighted(self._weighted_data, centred)
        norm = _weighted(self._weights, (g * g for g in centred))
        if product <= 0 or is_exactly_zero(norm):
            return None
        sill = product / norm
        nugget = self.level - sill * mean if self.is_free else self.level
        is_inside: bool | None = None
        if self.is_free and nugget <= 0:
            is_inside = False
        elif sill > 0 and (not self.is_free or nugget > 0):
            is_inside = True
        return Solution(self.squares - product * sill, nugget, sill, is_inside)

    def expand(self, values: Sequence[arb_poly], count: int) -> Expansions:
        weights = list(map(to_arb, self._weights))
        mean = product = norm = arb_poly([])
        if self.is_free:
            mean = sum((g * w for g, w in zip(values, weights, strict=True)), mean)
            mean *= to_arb(1 / self._weight)
        for value, weight, datum in zip(values, weights, self._weighted_data, strict=True):
            centred = value - mean
            product += centred * to_arb(datum)
            norm += centred * centred * weight
        nugget = norm * to_arb(self.level) - product * mean
        return Expansions(product, norm.truncate(count), nugget.truncate(count))


class LeastSquares:
    """The whole problem at one working precision. The weights are above 0."""

    def __init__(self, weights: Sequence[Real], data: Sequence[Real], nugget: Real | None) -> None:
        self._weights, self._is_free = weights, nugget is None
        self._least_nugget = ZERO if nugget is None else nugget
        self._data = [y - self._least_nugget for y in data]
        self.regressions = [Regression(weights, data, self._least_nugget)]
        self.size = self.regressions[0].squares
        level = self._least_nugget
        if nugget is None:
            self.regressions.append(Regression(weights, data, None))
            level = _positive_part(self.regressions[1].level)
        self.without_sill = Solution(Regression(weights, data, level).squares, level, ZERO, True)

    def best(self, values: Sequence[Real]) -> Solution:
        """The best solution that is proven to be allowed."""
        best = self.without_sill
        for regression in self.regressions:
            solution = regression.solve(values)
            if solution is not None and solution.is_inside and solution.misfit < best.misfit:
                best = solution
        return best

    def lower_bound(self, values: Sequence[Real], ranges: Sequence[Real]) -> Real:
        """A bound below the least misfit at any shape's values within `ranges`.

        For any residuals r and any model m, ‖y - m‖² ≥ 2⟨r, y - m⟩ - ‖r‖². Here r is that of the
        best fit at `values`. The best m is a projection of y, and so no longer than y, which bounds
        its coefficients. This needs no D, which is near 0 where all the lags are at the sill.
        """
        weights, fit = self._weights, self.best(values)
        if not _weighted(weights, ranges) >= 0:
            return arb.nan()
        rise = fit.nugget - self._least_nugget
        residuals = [y - rise - fit.sill * g for y, g in zip(self._data, values, strict=True)]
        weighted = [w * r for w, r in zip(weights, residuals, strict=True)]
        bound = 2 * _weighted(weighted, self._data) - _weighted(weighted, residuals)
        columns = [ranges, [arb(1)] * len(ranges)] if self._is_free else [ranges]
        for column in columns:
            least = (to_arb(g).abs_lower() for g in column)
            norm = to_arb(_weighted(weights, (g * g for g in least)))
            bound -= 2 * sqrt(self.size / norm) * _positive_part(_weighted(weighted, column))
        return bound
