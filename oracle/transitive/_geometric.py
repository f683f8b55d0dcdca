"""The geometric covariogram of a support."""

import math
from collections.abc import Iterator

from flint import arb, fmpq

from oracle.certified._errors import DomainError, shown
from oracle.certified._inputs import VectorLike
from oracle.certified._real import ONE, ZERO, Real, sqrt, to_arb
from oracle.certified._value import Value, computed
from oracle.fluctuations._increments import read_lag
from oracle.supports._constructors import read_support
from oracle.supports._support import Ball, Points, Polygon, Support, SupportLike, Vector


def _of_ball(support: Ball, lag: Vector) -> Real:
    square, radius = sum((x * x for x in lag), ZERO), support._radius
    room = 4 * radius * radius - square
    if room <= 0:
        return ZERO
    distance = sqrt(square)
    if support.dimension == 3:
        return arb.pi() * (4 * radius + distance) * (room / (2 * radius + distance)) ** 2 / 12
    chord = sqrt(room)
    return 2 * radius * radius * arb.atan2(to_arb(chord), to_arb(distance)) - distance * chord / 2


def _graphs(polygon: Polygon, shift: Vector) -> Iterator[tuple[int, fmpq, fmpq, fmpq, fmpq]]:
    """Each edge that is not upright: its sense, its least and greatest x, and y = a + b·x."""
    for start, end in polygon._edges:
        (x, y), run = (start[0] + shift[0], start[1] + shift[1]), end[0] - start[0]
        if run:
            slope = (end[1] - start[1]) / run
            yield 1 if run > 0 else -1, min(x, x + run), max(x, x + run), y - slope * x, slope


def _of_polygon(polygon: Polygon, lag: Vector) -> fmpq:
    """An indicator is a signed sum of the regions under the edges, and min = mean - gap/2."""
    area, moved = ZERO, list(_graphs(polygon, lag))
    for sense, low, high, a, b in _graphs(polygon, (ZERO, ZERO)):
        for other_sense, other_low, other_high, c, d in moved:
            left, right = max(low, other_low), min(high, other_high)
            if left < right:
                u, v = (a - c + (b - d) * x for x in (left, right))
                gap = abs(u + v) if u * v >= 0 else (u * u + v * v) / abs(u - v)
                area -= sense * other_sense * gap * (right - left) / 4
    return area


def _of_box(support: Support, lag: Vector) -> fmpq:
    sides = ((high - low, abs(h)) for (low, high), h in zip(support._bounds, lag, strict=True))
    return math.prod((max(ZERO, side - h) if side or h else ONE for side, h in sides), start=ONE)


def geometric_covariogram(support: SupportLike, lag: VectorLike) -> Value:
    """K(h), the length, area or volume of V ∩ (V + h). It is not divided by that of V.

    Domain: a box, a ball or a polygon, and a vector of its dimension. A flat box is measured in its
    own dimension.

    Source: 1963 note, (28) and (29).

    >>> geometric_covariogram("box([0, 0], [3, 2])", [1, "1/2"]).exact
    Fraction(3, 1)
    """
    body = read_support(support, "support")
    if isinstance(body, Points):
        raise DomainError(f"support must be a box, a ball or a polygon, got {shown(support)}")
    h = read_lag(lag, "lag", body.dimension, "each point of support")
    if isinstance(body, Ball):
        return computed(lambda: _of_ball(body, h))
    return computed(lambda: _of_polygon(body, h) if isinstance(body, Polygon) else _of_box(body, h))
