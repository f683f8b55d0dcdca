"""The exact means of monomials over a support."""

import math
from collections.abc import Sequence

from flint import fmpq, fmpq_poly

from oracle.certified._real import ONE, ZERO
from oracle.supports._support import Ball, Points, Polygon, Support, Vector


def monomial(point: Vector, powers: Sequence[int]) -> fmpq:
    return math.prod((x**n for x, n in zip(point, powers, strict=True) if n), start=ONE)


def _over_polygon(polygon: Polygon, a: int, b: int) -> fmpq:
    """Green's formula: the integral of x^(a+1) y^b / (a + 1) dy round the outline."""
    result = ZERO
    for start, end in polygon._edges:
        x, y = (fmpq_poly([p, q - p]) for p, q in zip(start, end, strict=True))
        result += (x ** (a + 1) * y**b).integral()(ONE) * (end[1] - start[1])
    return result / ((a + 1) * polygon._signed_area)


def _over_ball(ball: Ball, powers: Sequence[int]) -> fmpq:
    # by_order[m] gathers the terms of degree 2m in the offset from the centre.
    by_order = fmpq_poly([1])
    for centre, n in zip(ball._centre, powers, strict=True):
        by_order *= fmpq_poly(
            [
                math.comb(n, k) * math.prod(range(1, k, 2)) * centre ** (n - k)
                for k in range(0, n + 1, 2)
            ]
        )
    result, factor = ZERO, ONE
    for m, c in enumerate(by_order.coeffs(), start=1):
        result += c * factor
        factor *= ball._radius**2 / (ball.dimension + 2 * m)
    return result


def monomial_mean(support: Support, powers: Sequence[int]) -> fmpq:
    if isinstance(support, Points):
        pairs = zip(support._weights, support._points, strict=True)
        return sum((w * monomial(point, powers) for w, point in pairs), ZERO)
    if isinstance(support, Polygon):
        return _over_polygon(support, *powers)
    if isinstance(support, Ball):
        return _over_ball(support, powers)
    means = (
        a**n if a == b else (b ** (n + 1) - a ** (n + 1)) / ((n + 1) * (b - a))
        for (a, b), n in zip(support._bounds, powers, strict=True)
    )
    return math.prod(means, start=ONE)
