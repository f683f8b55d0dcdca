"""Quadrature that copes with singular ends and with integrands of any size."""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache
from itertools import pairwise

from oracle.definitions._convergence import Context, Number

Function = Callable[[Number], Number]
_WIDEST_RATIO = 4


@cache
def _gauss_rule(mp: Context, count: int, digits: int) -> list[tuple[Number, Number]]:
    """`digits` is the precision, which the result depends on."""
    nodes, weights = mp.gauss_quadrature(count, "legendre")
    return [(w / 2, (1 + x) / 2) for x, w in zip(nodes, weights, strict=True)]


def gauss_rule(mp: Context, count: int) -> list[tuple[Number, Number]]:
    """Weights and nodes on (0, 1). A count that grows with the precision is checked with it."""
    return _gauss_rule(mp, count, mp.dps)


def _on_unit_interval(mp: Context, function: Function, method: str) -> Number:
    # mpmath's tolerance is absolute, so the integrand is brought to about 1.
    size = max(abs(function(mp.mpf(k) / 7)) for k in (1, 3, 6)) or 1
    return size * mp.quad(lambda t: function(t) / size, [0, 1], method=method)


def from_zero(mp: Context, function: Function, end: Number, exponent: Number = 0) -> Number:
    """The integral from 0 of a function that may grow there like x^exponent, exponent > -1."""
    power = 1 / (1 + min(exponent, 0))
    return _on_unit_interval(
        mp, lambda t: function(end * t**power) * end * power * t ** (power - 1), "tanh-sinh"
    )


def between(
    mp: Context, function: Function, low: Number, high: Number, *, smooth: bool = True
) -> Number:
    method = "gauss-legendre" if smooth else "tanh-sinh"
    return (high - low) * _on_unit_interval(mp, lambda t: function(low + t * (high - low)), method)


def _graded(points: list[Number]) -> Iterator[tuple[Number, Number]]:
    """The intervals between the points, cut until none is long beside its distance from 0."""
    for low, high in pairwise(points):
        start = low
        while start and high > _WIDEST_RATIO * start * 1.01:
            yield start, _WIDEST_RATIO * start
            start *= _WIDEST_RATIO
        yield start, high


def piecewise(
    mp: Context,
    function: Function,
    points: Iterable[Number],
    singular: Collection[Number] = (),
    exponent: Number = 0,
) -> Number:
    """The integral over points ≥ 0, between which the function is smooth.

    It may be singular at 0 and at the `singular` points.
    """

    def piece(low: Number, high: Number) -> Number:
        if not low:
            return from_zero(mp, function, high, exponent)
        near = any(low - (high - low) / 4 <= x <= high + (high - low) / 4 for x in singular)
        return between(mp, function, low, high, smooth=not near)

    return mp.fsum(piece(low, high) for low, high in _graded(sorted(set(points))))


def over_roots(mp: Context, function: Function, points: list[Number], *, rough: bool) -> Number:
    """The integral over points > 0, at which the function may behave like a square root."""

    def piece(low: Number, high: Number) -> Number:
        def smoothed(t: Number) -> Number:
            return function(low + (high - low) * t * t * (3 - 2 * t)) * 6 * t * (1 - t)

        return (high - low) * between(mp, smoothed, 0, 1, smooth=not rough)

    return mp.fsum(piece(low, high) for low, high in _graded(points))


def summation_limit(
    mp: Context,
    function: Function,
    offset: Number,
    integral: Callable[[Function, list[Number]], Number],
    last_singularity: Number = 0,
) -> Number:
    """The limit (3-1) of Note 115 at the mesh 1.

    The function is faded out smoothly, far from the origin, in both the sum and the integral. All
    the end terms of (3-1) then vanish. `integral(w, points)` integrates function · w from 0.
    """
    width = mp.mpf(mp.dps) / 8
    half = width * mp.sqrt(mp.dps * mp.log(10) * 1.5)
    centre = mp.ceil(last_singularity + half)

    def window(x: Number) -> Number:
        return mp.erfc((x - centre) / width) / 2

    count = int(centre + half) + 1
    total = mp.fsum(function(k + offset) * window(k + offset) for k in range(count) if k + offset)
    return total - integral(window, mp.linspace(centre - half + 1, count, 8))
