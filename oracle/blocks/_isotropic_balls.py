"""Means between a disc or a ball and a point or another, for an isotropic shape at unit scale."""

from collections.abc import Sequence
from itertools import pairwise

from flint import arb, fmpq

from oracle.blocks import _radial
from oracle.blocks._path_integrals import path_integral
from oracle.blocks._paths import Circle
from oracle.blocks._polygons import DOUBLE_FLUX, FLUX
from oracle.blocks._radial import Radial, RadialTerm
from oracle.certified.internal import power_series
from oracle.certified.internal.real import (
    ONE,
    ZERO,
    Real,
    error_ball,
    factorial,
    is_exactly_zero,
    magnitude,
    sqrt,
    times,
    to_arb,
    total,
    whole_power,
)
from oracle.models.internal import Shape


def _odd_integral(shape: Shape, polynomial: Sequence[Real], end: Real) -> Real:
    """∫ polynomial(r)·r·γ(abs r) dr from 0 to an end of either sign."""
    if not (end >= 0 or end <= 0):
        size = to_arb(end).abs_upper()
        largest = power_series.evaluate([magnitude(c) for c in polynomial], size)
        return error_ball(largest * size * shape.absolute_integral_bound(size))
    sign = 1 if end >= 0 else -1
    moments = shape.moments(magnitude(end), len(polynomial) + 1)[1:]
    return total(
        times(c, sign**n * m) for n, (c, m) in enumerate(zip(polynomial, moments, strict=True))
    )


def _projected_law(first: fmpq, second: fmpq) -> list[tuple[fmpq, fmpq, list[Real]]]:
    """The density of one coordinate of the difference of points of two balls, piece by piece.

    It is the convolution of two parabolas. Each has jumps of its first two derivatives at its ends,
    so it is a sum of truncated powers (t - knot)^n/n!, and so is the convolution.
    """

    def knots(radius: fmpq) -> list[tuple[fmpq, int, fmpq]]:
        if not radius:
            return [(ZERO, -1, ONE)]
        slope, bend = 3 / (2 * radius**2), 3 / (2 * radius**3)
        return [(-radius, 1, slope), (-radius, 2, -bend), (radius, 1, slope), (radius, 2, bend)]

    terms = [(x + y, m + n + 1, c * d) for x, m, c in knots(first) for y, n, d in knots(second)]
    pieces = []
    for low, high in pairwise(sorted({knot for knot, _, _ in terms})):
        begun = ((knot, [*[ZERO] * n, c / factorial(n)]) for knot, n, c in terms if knot <= low)
        parts = [power_series.shifted(power_series.padded(p, 6), -knot) for knot, p in begun]
        pieces.append((low, high, [total(column) for column in zip(*parts, strict=True)]))
    return pieces


def ball_mean(shape: Shape, unit: Real, first: fmpq, second: fmpq, square: fmpq) -> Real:
    """Between balls of two radii, the second perhaps 0, whose centres are √square apart.

    r·γ(r), continued as an odd function, is averaged over a sphere by a mean along one coordinate.
    """
    distance = times(sqrt(square), unit)
    result: Real = ZERO
    for low, high, density in _projected_law(first, second):
        rescaled = [times(c, whole_power(unit, -n)) for n, c in enumerate(density, start=1)]
        # At the distance 0 the quotient below is a derivative.
        weight = power_series.shifted(rescaled, -distance)
        weight = weight if square else power_series.derivative(weight)
        ends = (distance + times(end, unit) for end in (high, low))
        upper, lower = (_odd_integral(shape, weight, end) for end in ends)
        result = result + upper - lower
    return result / distance if square else -result


def _round_circle(
    shape: Shape, nearest: Real, spread: Real, radial: Radial, weight: list[Real]
) -> Real:
    """The mean of weight(R²)·radial(R) over φ, where R² = nearest² + spread·sin²φ."""
    kernel: dict[RadialTerm, list[Real]] = {}
    for (a, k), c in radial:
        for n, w in enumerate(weight):
            if not is_exactly_zero(w):
                term = RadialTerm(a + 2 * n, k)
                kernel[term] = [kernel.get(term, [ZERO])[0] + c * w]
    path = Circle(to_arb(whole_power(nearest, 2)), to_arb(spread))
    return 2 * path_integral(shape, path, arb(0), arb.pi() / 2, kernel) / arb.pi()


def disc_point_mean(shape: Shape, unit: Real, radius: fmpq, square: fmpq) -> Real:
    """The flux through the circle, where twice the radius times n·h is R² + radius² - square."""
    if not square:
        return 2 * _radial.evaluate(FLUX, shape, radius * unit)
    distance, area = sqrt(square), radius * radius * unit * unit
    weight: list[Real] = [1 - square / radius**2, 1 / area]
    nearest = times(radius - distance, unit)
    return _round_circle(shape, nearest, 4 * radius * distance * unit * unit, FLUX, weight)


def concentric_discs_mean(shape: Shape, unit: Real, first: fmpq, second: fmpq) -> Real:
    """The double flux, whose weight is R⁴ - (first² - second²)² over the squares of the radii."""
    scale = (first * second) ** 2
    constant = -((first**2 - second**2) ** 2) / scale
    weight: list[Real] = [constant, ZERO, whole_power(unit, -4) / scale]
    nearest = times(first - second, unit)
    return _round_circle(shape, nearest, 4 * first * second * unit * unit, DOUBLE_FLUX, weight)
