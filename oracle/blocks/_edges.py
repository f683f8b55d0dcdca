"""The edge integrals that a mean reduces to, gathered line by line and then evaluated.

Edges on one line are cut at each other's ends and their kernels added. So no stretch of a line is
integrated twice, and what cancels does so exactly.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import Any, NamedTuple

from flint import arb, fmpq

from oracle.blocks import _radial
from oracle.blocks._closed_edges import ClosedForms, has_closed_forms
from oracle.blocks._keys import exact_key
from oracle.blocks._path_integrals import MomentFactors, Pole, path_integral
from oracle.blocks._paths import Straight
from oracle.blocks._polynomials import Polynomial
from oracle.blocks._radial import PLAIN, Radial, RadialTerm
from oracle.certified.internal import power_series
from oracle.certified.internal.errors import UndecidedError
from oracle.certified.internal.quadrature import Sector
from oracle.certified.internal.real import (
    ZERO,
    Real,
    either,
    error_ball,
    is_exactly_zero,
    magnitude,
    sqrt,
    times,
    to_arb,
    total,
    whole_power,
)
from oracle.models.internal import Shape

_ITSELF = RadialTerm(0, PLAIN)


class EdgeLine(NamedTuple):
    """R² = square + slope·(τ - foot)². A pole is R² at the foot of a triangle on the line."""

    slope: Real
    foot: Real
    square: Real
    pole: Real | None
    key: str
    """The same for edges on one line with one pole, whether or not the numbers are exact."""


def _plus(first: list[Real], second: list[Real], sign: int = 1) -> list[Real]:
    pairs = zip_longest(first, second, fillvalue=ZERO)
    return [x + y for x, y in pairs] if sign > 0 else [x - y for x, y in pairs]


def _without_zeros(kernel: dict[RadialTerm, list[Real]]) -> dict[RadialTerm, list[Real]]:
    return {term: p for term, p in kernel.items() if not all(map(is_exactly_zero, p))}


class Edges:
    def __init__(self, shape: Shape) -> None:
        self._shape = shape
        self._lines: dict[str, tuple[EdgeLine, dict[fmpq, dict[RadialTerm, list[Real]]]]] = {}
        self._points: dict[object, tuple[Real, Real, Radial]] = {}
        self._slack: Real = ZERO
        self._closed = ClosedForms(shape) if has_closed_forms(shape) else None
        even = shape.even_terms(1)
        self._polynomial = even[0] if even is not None and not even[1] else None

    def add_point(self, square: Real, weight: Real, radial: Radial) -> None:
        key: object = exact_key(square, radial) if isinstance(square, fmpq) else object()
        before = self._points[key][1] if key in self._points else ZERO
        self._points[key] = square, before + weight, radial

    def add(
        self, line: EdgeLine, ends: tuple[fmpq, fmpq], weight: Polynomial, radial: Radial
    ) -> None:
        """∫ weight(τ)·radial(R) dτ between the ends."""
        coefficients = [weight.get((n,), ZERO) for n in range(max(weight)[0] + 1)]
        _, changes = self._lines.setdefault(line.key, (line, {}))
        for end, sign in zip(ends, (1, -1), strict=True):
            change = changes.setdefault(end, {})
            for term, c in radial:
                change[term] = _plus(change.get(term, []), [c * x for x in coefficients], sign)

    def add_triangle(
        self, line: EdgeLine, ends: tuple[fmpq, fmpq], weight: Real, radial: Radial
    ) -> None:
        """weight times ∫∫ t·radial(R) dt dτ, over the triangle from the pole to the edge."""
        assert line.pole is not None
        if line.square > line.pole:
            self.add(line, ends, {(0,): weight}, _radial.potential(radial))
            return
        # The triangle is flat, or too nearly so for the balls to tell: it is as small as they are.
        farthest = either(
            *(line.square + line.slope * whole_power(end - line.foot, 2) for end in ends)
        )
        distances = to_arb(sqrt(either(line.pole, farthest)))
        largest = magnitude(_radial.evaluate(radial, self._shape, distances))
        self._slack = self._slack + error_ball(magnitude(weight) * (ends[1] - ends[0]) * largest)

    def _stretches(self) -> Iterator[tuple[EdgeLine, Real, Real, MomentFactors]]:
        """Each stretch with its ends and its kernel, in the parameter t = τ - foot."""
        for line, changes in self._lines.values():
            kernel: dict[RadialTerm, list[Real]] = {}
            for start, end in pairwise(sorted(changes)):
                for term, change in changes[start].items():
                    kernel[term] = _plus(kernel.get(term, []), change)
                kernel = _without_zeros(kernel)
                if kernel:
                    centred = {
                        term: power_series.shifted(p, line.foot) for term, p in kernel.items()
                    }
                    yield line, start - line.foot, end - line.foot, centred

    def _through_origin(
        self, line: EdgeLine, low: Real, high: Real, coefficients: Sequence[Real]
    ) -> Real:
        """R is proportional to abs(t), so the integral is made of moments."""
        speed = sqrt(line.slope)

        def primitive(t: Real) -> Real:
            if not (t >= 0 or t <= 0):
                size = magnitude(t).abs_upper()  # type: ignore[union-attr]
                weights = power_series.evaluate([magnitude(c) for c in coefficients], size)
                return error_ball(
                    weights * self._shape.absolute_integral_bound(size * speed) / speed
                )
            step = (1 if t >= 0 else -1) / speed
            moments = self._shape.moments(times(magnitude(t), speed), len(coefficients))
            return total(
                times(c, whole_power(step, n) * moment)
                for n, (c, moment) in enumerate(zip(coefficients, moments, strict=True), start=1)
            )

        return primitive(high) - primitive(low)

    def _of_flat_cone(self, line: EdgeLine, low: Real, high: Real, kernel: MomentFactors) -> Real:
        """The line may hold the origin, and then the cone's height makes the kernel tiny."""
        reach = either(magnitude(low), magnitude(high)).abs_upper()
        farthest = to_arb(sqrt(line.square + line.slope * reach * reach)).abs_upper()
        sides = [
            self._shape.moment_bounds(Sector(arb(0), farthest, arb(0)), 0, inside=x)
            for x in (True, False)
        ]
        if line.pole is not None or None in sides or any(a + k + 1 for a, k in kernel):
            raise UndecidedError
        # Each term is γ or a mean of it along a ray.
        size = total(power_series.evaluate([*map(magnitude, p)], reach) for p in kernel.values())
        return error_ball(size * (high - low) * total(side[0] for side in sides if side))

    def _of_polynomial(self, line: EdgeLine, low: Real, high: Real, kernel: MomentFactors) -> Real:
        """For an even power of R the integrand is a polynomial in t, and the result is exact."""
        result: Real = ZERO
        for term, coefficients in kernel.items():
            in_square = self._in_square(term)
            if line.pole is not None:  # The divided difference, by synthetic division.
                for j in range(len(in_square) - 2, 0, -1):
                    in_square[j] = in_square[j] + times(in_square[j + 1], line.pole)
                in_square = in_square[1:]
            for j, size in enumerate(power_series.shifted(in_square, line.square)):
                for i, weight in enumerate(coefficients, start=2 * j + 1):
                    span = (whole_power(high, i) - whole_power(low, i)) / i
                    result = result + times(weight, size * whole_power(line.slope, j) * span)
        return result

    def _in_square(self, term: RadialTerm) -> list[Real]:
        """R^a M_k(R) as a polynomial in R²."""
        assert self._polynomial is not None
        (a, k), terms = term, enumerate(self._polynomial)
        shift: list[Real] = [ZERO] * ((a + k + 1) // 2)
        return shift + [c / (1 if k == PLAIN else 2 * n + k + 1) for n, c in terms]

    def _along(self, line: EdgeLine, low: Real, high: Real, kernel: MomentFactors) -> Real:
        if self._polynomial is not None:
            return self._of_polynomial(line, low, high, kernel)
        if is_exactly_zero(line.square) and set(kernel) == {_ITSELF}:
            return self._through_origin(line, low, high, kernel[_ITSELF])
        if not line.square > 0:
            return self._of_flat_cone(line, low, high, kernel)
        pole = None
        if line.pole is not None:
            constants: Any = tuple((term, p[0]) for term, p in kernel.items())
            at_pole = _radial.evaluate(constants, self._shape, sqrt(line.pole))
            pole = Pole(to_arb(line.pole), to_arb(at_pole), to_arb(line.square - line.pole))
        if self._closed is not None:
            stretch = to_arb(low), to_arb(high)
            found = self._closed.along(
                to_arb(line.square), to_arb(line.slope), stretch, kernel, pole
            )
            if found is not None:
                return found
        path = Straight(to_arb(sqrt(line.square)), 1 / to_arb(sqrt(line.slope)))
        ends = path.parameter(low), path.parameter(high)
        return path_integral(self._shape, path, *ends, kernel, pole)

    def _at_point(self, square: Real, radial: Radial) -> Real:
        if radial == _radial.VARIOGRAM:
            return self._shape.variogram_at_square(square)
        if self._polynomial is not None:
            return total(c * power_series.evaluate(self._in_square(x), square) for x, c in radial)
        return _radial.evaluate(radial, self._shape, sqrt(square))

    def total(self) -> Real:
        points = (
            times(weight, self._at_point(square, radial))
            for square, weight, radial in self._points.values()
            if not is_exactly_zero(weight)
        )
        lines = (self._along(*stretch) for stretch in self._stretches())
        return total(points) + total(lines) + self._slack
