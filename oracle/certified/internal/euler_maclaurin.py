"""Long sums of a smooth function, by the Euler-Maclaurin formula with its remainder as a radius.

The sum is Σ_i ∫ f((i + ε)·step) dμ(ε) over a run of cells i, where the *rule* μ is a positive
measure on [0, 1]: one point, or a density. With β_k = ∫ b_k dμ, it is

    β_0 ∫f / step + Σ_{k=1}^{m} β_k step^(k-1) [f^(k-1)] / k! + R,
    abs(R) ≤ β_0 step^(m-1) · 2ζ(m)/(2π)^m · ∫ abs(f^(m)).
"""

from collections.abc import Sequence
from typing import Protocol

from flint import arb

from oracle.certified.internal import power_series
from oracle.certified.internal.real import Real, error_ball, factorial, to_arb, total, whole_power


class Smooth(Protocol):
    """A function with as many derivatives as are asked of it on the run of cells."""

    def integral(self, x: Real) -> Real:
        """A primitive."""

    def taylor(self, x: Real, length: int) -> list[Real]: ...

    def variation_bound(self, order: int, low: Real, high: Real | None) -> Real:
        """At least the integral of abs(f^(order)) from low to high, which is None for ∞."""


class CellRule:
    """The formula of order m ≥ 2 for a rule, given the rule's moments ∫ ε^j dμ for j ≤ m."""

    def __init__(self, function: Smooth, step: Real, moments: Sequence[Real]) -> None:
        self._function = function
        self._step = step
        self._order = len(moments) - 1
        inverse_factorials = power_series.exponential(arb(1), len(moments))
        # Σ β_k t^k / k! is t/(exp(t) - 1) times the rule's generating function of moments.
        self._weights = power_series.product(
            [arb.bernoulli(k) * w for k, w in enumerate(inverse_factorials)],
            [moment * w for moment, w in zip(moments, inverse_factorials, strict=True)],
        )

    def end_terms(self, cell: int) -> Real:
        """What the formula takes from an end of the run at the start of `cell`."""
        x = cell * self._step
        coefficients = self._function.taylor(x, self._order)
        scaled = [
            weight * c * factorial(k)
            for k, (weight, c) in enumerate(zip(self._weights[1:], coefficients, strict=True))
        ]
        mean = self._weights[0] * self._function.integral(x) / self._step
        return mean + power_series.evaluate(scaled, to_arb(self._step))

    def remainder(self, first: int, last: int | None) -> arb:
        """A ball around 0 that holds R for the cells from `first` up to `last`, or up to ∞."""
        high = None if last is None else last * self._step
        variation = self._function.variation_bound(self._order, first * self._step, high)
        kernel = 4 / (2 * arb.pi()) ** self._order  # ζ(m) < 2.
        scale = whole_power(to_arb(self._step), self._order - 1)
        return error_ball(self._weights[0] * scale * kernel * variation)

    def run(self, first: int, last: int) -> Real:
        """The sum over the cells from `first` up to, but without, `last`."""
        return total([self.end_terms(last), -self.end_terms(first), self.remainder(first, last)])
