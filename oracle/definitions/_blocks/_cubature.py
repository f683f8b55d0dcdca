"""Product Gauss rules over supports: the last resort, which settles only where γ is smooth."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

from oracle.certified.internal.errors import PrecisionError
from oracle.definitions._blocks._figures import figures
from oracle.definitions._convergence import Context, Number
from oracle.definitions._quadrature import gauss_rule
from oracle.supports import Support
from oracle.supports.internal import Ball, Parallelotope, Polygon

Rule = list[tuple[Number, Sequence[Number]]]
_MOST_NODES = 1_500_000


def _product(axes: Sequence[Sequence[tuple[Number, Number]]]) -> Rule:
    if math.prod(map(len, axes)) > _MOST_NODES:
        raise PrecisionError("the cubature of the definition does not settle: γ is too rough here")
    return [(math.prod(w for w, _ in n), [x for _, x in n]) for n in itertools.product(*axes)]


def box_lags(mp: Context, sides: Sequence[Number]) -> Rule:
    """For the lag between two uniform points of a box."""
    ramp = [(w * (1 - t), sign * t) for w, t in gauss_rule(mp, mp.dps // 2) for sign in (-1, 1)]
    return _product([[(w, t * side) for w, t in ramp] if side else [(1, side)] for side in sides])


def _polygon_rule(mp: Context, polygon: Polygon) -> Rule:
    apex, *others = (mp.mpc(*map(mp.rational, vertex)) for vertex in polygon.vertices)
    area, unit = mp.rational(polygon.signed_area), gauss_rule(mp, mp.dps // 2)
    return [
        (w * s * ((a - apex).conjugate() * (b - apex)).imag / area, [z.real, z.imag])
        for a, b in itertools.pairwise(others)
        for w, (s, t) in _product([unit, unit])
        for z in [apex + s * (a - apex + t * (b - a))]
    ]


def _parallelotope_rule(mp: Context, body: Parallelotope) -> Rule:
    axes = [[*map(mp.rational, axis)] for axis in zip(body.origin, *body.edges, strict=True)]
    nodes = _product([gauss_rule(mp, mp.dps // 2)] * len(body.edges))
    return [(w, [mp.fdot(axis, [1, *steps]) for axis in axes]) for w, steps in nodes]


def _ball_rule(mp: Context, ball: Ball) -> Rule:
    unit = gauss_rule(mp, mp.dps // 2)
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
