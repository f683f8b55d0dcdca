"""Product Gauss rules over supports: the last resort, which settles only where γ is smooth."""

import itertools
import math
from collections.abc import Sequence

from oracle.certified._errors import PrecisionError
from oracle.definitions._blocks._box_laws import lag_density
from oracle.definitions._convergence import Context, Number
from oracle.supports._support import Ball, Bounds, Polygon, Support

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


def support_rule(mp: Context, support: Support) -> Rule:
    unit = _unit_rule(mp)
    if isinstance(support, Polygon):
        apex, *others = (mp.mpc(*map(mp.rational, vertex)) for vertex in support._vertices)
        area = mp.rational(support._signed_area)
        return [
            (w * s * ((a - apex).conjugate() * (b - apex)).imag / area, [z.real, z.imag])
            for a, b in itertools.pairwise(others)
            for w, (s, t) in _product([unit, unit])
            for z in [apex + s * (a - apex + t * (b - a))]
        ]
    if not isinstance(support, Ball):
        origin = tuple((low - low, low - low) for low, _ in support._bounds)
        return box_lags(mp, support._bounds, origin)
    size, turns = support.dimension, 3 * len(unit) // 2
    around = [(mp.one / turns, mp.expjpi(mp.mpf(2 * k) / turns)) for k in range(turns)]
    heights = unit if size == 3 else [(mp.one, mp.one / 2)]
    rule: Rule = []
    for w, (s, z, height) in _product([unit, around, heights]):
        flat = 2 * mp.sqrt(height * (1 - height)) * z
        offset = zip(support._centre, (flat.real, flat.imag, 2 * height - 1), strict=False)
        place = [mp.rational(c) + s * mp.rational(support._radius) * x for c, x in offset]
        rule.append((w * size * s ** (size - 1), place))
    return rule


def lag_rule(mp: Context, first: Support, second: Support) -> Rule:
    if not any(isinstance(support, Ball | Polygon) for support in (first, second)):
        return box_lags(mp, first._bounds, second._bounds)
    left, right = support_rule(mp, first), support_rule(mp, second)
    _require_few(len(left) * len(right))
    return [(v * w, [s - t for s, t in zip(x, y, strict=True)]) for v, x in left for w, y in right]
