"""Product Gauss rules over supports: the last resort, which settles only where γ is smooth."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

from oracle.certified.internal.errors import PrecisionError
from oracle.definitions._blocks._box_laws import lag_density
from oracle.definitions._blocks._figures import figures
from oracle.definitions._convergence import Context, Number
from oracle.supports.internal import Ball, Bounds, Box, Parallelotope, Polygon, Support

Rule = list[tuple[Number, Sequence[Number]]]
_MOST_NODES = 1_500_000


def _unit_rule(mp: Context) -> list[tuple[Number, Number]]:
    """Its order grows with the precision, so the check at two precisions tests the rule too."""
    nodes, weights = mp.gauss_quadrature(mp.dps // 2, "legendre")
    return [(w / 2, (1 + x) / 2) for x, w in zip(nodes, weights, strict=True)]


def _require_few(count: int) -> None:
    if count > _MOST_NODES:
        raise PrecisionError("the cubature of the definition does not settle: γ is too rough here")


def _product(axes: Sequence[Sequence[tuple[Number, Number]]]) -> Rule:
    _require_few(math.prod(map(len, axes)))
    return [(math.prod(w for w, _ in n), [x for _, x in n]) for n in itertools.product(*axes)]


def box_lags(mp: Context, first: Bounds, second: Bounds) -> Rule:
    axes = []
    for a, b in zip(first, second, strict=True):
        knots = sorted({x - y for x in a for y in b})
        axis = [(mp.one, mp.rational(knots[0]))] if len(knots) == 1 else []
        for low, high in itertools.pairwise(knots):
            u, v = (mp.rational(lag_density(a, b, low + (high - low) * k / 3)) for k in (1, 2))
            start, width = mp.rational(low), mp.rational(high - low)
            axis += [
                (w * width * (u + (v - u) * (3 * t - 1)), start + t * width)
                for w, t in _unit_rule(mp)
            ]
        axes.append(axis)
    return _product(axes)


def _polygon_rule(mp: Context, polygon: Polygon) -> Rule:
    apex, *others = (mp.mpc(*map(mp.rational, vertex)) for vertex in polygon.vertices)
    area, unit = mp.rational(polygon.signed_area), _unit_rule(mp)
    return [
        (w * s * ((a - apex).conjugate() * (b - apex)).imag / area, [z.real, z.imag])
        for a, b in itertools.pairwise(others)
        for w, (s, t) in _product([unit, unit])
        for z in [apex + s * (a - apex + t * (b - a))]
    ]


def _box_rule(mp: Context, box: Box) -> Rule:
    return box_lags(mp, box.sides, tuple((low - low, low - low) for low, _ in box.sides))


def _parallelotope_rule(mp: Context, body: Parallelotope) -> Rule:
    axes = [[*map(mp.rational, axis)] for axis in zip(body.origin, *body.edges, strict=True)]
    nodes = _product([_unit_rule(mp)] * len(body.edges))
    return [(w, [mp.fdot(axis, [1, *steps]) for axis in axes]) for w, steps in nodes]


def _ball_rule(mp: Context, ball: Ball) -> Rule:
    unit = _unit_rule(mp)
    size, turns = len(ball.centre), 3 * len(unit) // 2
    around = [(mp.one / turns, mp.expjpi(mp.mpf(2 * k) / turns)) for k in range(turns)]
    heights = unit if size == 3 else [(mp.one, mp.one / 2)]
    rule: Rule = []
    for w, (s, z, height) in _product([unit, around, heights]):
        flat = 2 * mp.sqrt(height * (1 - height)) * z
        offset = zip(ball.centre, (flat.real, flat.imag, 2 * height - 1), strict=False)
        place = [mp.rational(c) + s * mp.rational(ball.radius) * x for c, x in offset]
        rule.append((w * size * s ** (size - 1), place))
    return rule


_RULES: dict[type, Callable[[Context, Any], Rule]] = {
    Box: _box_rule,
    Parallelotope: _parallelotope_rule,
    Polygon: _polygon_rule,
    Ball: _ball_rule,
}


def support_rule(mp: Context, support: Support) -> Rule:
    return [
        (mp.rational(weight) * w, place)
        for weight, figure in figures(support)
        for w, place in _RULES[type(figure)](mp, figure)
    ]
