"""Sums of a shape and of its primitives over evenly spaced points, for any shape.

Cells near 0 or the range are added one by one. The runs between them go through the
Euler-Maclaurin formula, so the cost is bounded whatever the count.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from flint import arb, fmpq

from oracle.certified.internal import power_series
from oracle.certified.internal.context import precision
from oracle.certified.internal.errors import LimitError
from oracle.certified.internal.euler_maclaurin import CellRule
from oracle.certified.internal.real import ZERO, Real, factorial, floor_range, to_arb, total
from oracle.models._analytic import Analytic

MAX_DIRECT_CELLS = 200_000


class Summand(NamedTuple):
    """γ integrated so many times, or x·γ if it is weighted."""

    integrations: int
    weighted: bool = False


VARIOGRAM = Summand(0)
WEIGHTED = Summand(0, weighted=True)
PRIMITIVE = Summand(1)
SECOND_PRIMITIVE = Summand(2)


class _Function(NamedTuple):
    shape: Analytic
    summand: Summand

    def at(self, x: Real) -> Real:
        value = self.shape.primitive(self.summand.integrations, x)
        return x * value if self.summand.weighted else value

    def integral(self, x: Real) -> Real:
        if self.summand.weighted:
            return self.shape.moments(x, 2)[1]
        return self.shape.primitive(self.summand.integrations + 1, x)

    def taylor(self, x: Real, length: int) -> list[Real]:
        series = self.shape.sided_taylor(to_arb(x), length, from_left=True)
        if self.summand.weighted:
            return [x * c + lower for c, lower in zip(series, [ZERO, *series], strict=False)]
        for constant in self.shape.primitives(x, self.summand.integrations):
            series = [constant, *(c / k for k, c in enumerate(series[:-1], start=1))]
        return series

    def variation_bound(self, order: int, low: Real, high: Real | None) -> Real:
        if self.shape.cut_off and low > 1:
            return ZERO
        bound = self.shape.variation_bound(order - self.summand.integrations, low, high)
        if not self.summand.weighted:
            return bound
        assert high is not None
        return high * bound + order * self.shape.variation_bound(order - 1, low, high)


def margin() -> int:
    """The cells between a run and a singular point: each order then gains 4 bits."""
    return precision() // 2 + 8


def _smooth_runs(shape: Analytic, step: Real, count: int) -> Iterator[tuple[int, int]]:
    gap = margin()
    runs = [(gap, count)]
    if shape.cut_off and not (count + gap + 1) * step < 1:
        earliest, latest = floor_range(1 / step)
        runs = [(gap, min(count, earliest - gap)), (latest + 2, count)]
    return ((first, last) for first, last in runs if last - first > gap // 4)


def _sum_over_cells(
    function: _Function,
    step: Real,
    count: int,
    direct: Callable[[range], Real],
    rule_moments: Callable[[int], Sequence[Real]],
) -> Real:
    order = function.shape.expansion_order(step) if count > margin() else None
    if order is None:
        if count > MAX_DIRECT_CELLS:
            raise LimitError(
                f"at a mesh this wide, a model that oscillates allows a count of "
                f"{MAX_DIRECT_CELLS} at most, got {count}"
            )
        return direct(range(count))
    rule = CellRule(function, step, rule_moments(order + 1))
    result: Real = ZERO
    done = 0
    for first, last in _smooth_runs(function.shape, step, count):
        result = result + direct(range(done, first)) + rule.run(first, last)
        done = last
    return result + direct(range(done, count))


def _point_moments(offset: fmpq, count: int) -> list[Real]:
    moments: list[Real] = [arb(1)]
    for _ in range(count - 1):
        moments.append(moments[-1] * offset)
    return moments


def lattice_sum(shape: Analytic, summand: Summand, step: Real, offset: fmpq, count: int) -> Real:
    function = _Function(shape, summand)

    def direct(cells: range) -> Real:
        return total(function.at((offset + i) * step) for i in cells if offset + i)

    return _sum_over_cells(function, step, count, direct, partial(_point_moments, offset))


def limit_beyond(shape: Analytic, step: Real, offset: fmpq, count: int) -> Real:
    """What the cells from `count` on bring to the summation limit, for a shape with no range."""
    order = shape.expansion_order(step)
    assert order is not None
    rule = CellRule(_Function(shape, VARIOGRAM), step, _point_moments(offset, order + 1))
    return rule.remainder(count, None) - rule.end_terms(count)


def cell_integrals(shape: Analytic, step: Real, weight: Sequence[Real], cells: range) -> Real:
    """Σ ∫ G((i + ε)·step) w(ε) dε over the cells i, for a polynomial w on (0, 1).

    Integration by parts leaves only primitives at the cells' ends, so a singular point needs no
    care. It loses up to 2 bits for each degree of w.
    """
    if not cells:
        return ZERO

    def end_weights(coefficients: Sequence[Real]) -> list[Real]:
        scale = 1 / to_arb(step)
        weights: list[Real] = []
        for j, c in enumerate(coefficients):
            weights.append(c * factorial(j) * scale)
            scale = -scale / step
        return weights

    at_start, at_end = end_weights(weight), end_weights(power_series.shifted(weight, fmpq(1)))
    result: Real = ZERO
    for node in range(max(cells.start, 1), cells.stop + 1):
        primitives = shape.primitives(node * step, len(weight) + 2)[2:]
        if node > cells.start:
            result = result + total(w * p for w, p in zip(at_end, primitives, strict=True))
        if node < cells.stop:
            result = result - total(w * p for w, p in zip(at_start, primitives, strict=True))
    return result


def weighted_lattice_sum(shape: Analytic, step: Real, weight: Sequence[Real], count: int) -> Real:
    """`cell_integrals` over the first `count` cells, for w that is positive on (0, 1)."""

    def moments(length: int) -> list[Real]:
        return [total(c / (j + k + 1) for k, c in enumerate(weight)) for j in range(length)]

    direct = partial(cell_integrals, shape, step, weight)
    return _sum_over_cells(_Function(shape, SECOND_PRIMITIVE), step, count, direct, moments)
