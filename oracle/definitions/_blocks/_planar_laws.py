"""Means over polygons, each as one integral over the distance. Points are complex numbers."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from oracle.definitions._convergence import Context, Number
from oracle.definitions._models import UnitShape

Outline = Sequence[Number]


def _edges(outline: Outline) -> list[tuple[Number, Number]]:
    return list(pairwise([*outline, outline[0]]))


def _area(outline: Outline) -> Number:
    return sum((a.conjugate() * b).imag for a, b in _edges(outline)) / 2


def _sides(outline: Outline) -> list[tuple[Number, Number, Number]]:
    """Each edge's signed distance from 0, and the places of its ends from the foot."""
    turned = ((a / unit, b / unit) for a, b in _edges(outline) for unit in [(b - a) / abs(b - a)])
    return [(-a.imag, a.real, b.real) for a, b in turned if a.imag]


def _beyond(mp: Context, sides: Sequence[tuple[Number, ...]], r: Number) -> Iterator[Number]:
    """The parts of the edges that lie outside the circle of radius r."""
    for height, start, end in sides:
        half = mp.sqrt(max(r * r - height * height, 0))
        for low, high in ((start, min(end, -half)), (max(start, half), end)):
            if low < high:
                yield height, low, high


def _kinks(mp: Context, sides: Sequence[tuple[Number, ...]]) -> list[Number]:
    return [mp.hypot(h, s) for h, a, b in sides for s in (a, b, min(max(a, 0), b))]


def point_mean(gamma: UnitShape, outline: Outline) -> Number:
    """Between 0 and a polygon, in which a circle has the angle of the edges that are beyond it."""
    mp, sides = gamma.mp, _sides(outline)

    def arc(r: Number) -> Number:
        return r * mp.fsum(mp.atan(b / h) - mp.atan(a / h) for h, a, b in _beyond(mp, sides, r))

    return gamma.integral(arc, _kinks(mp, sides)) / _area(outline)


def polygon_mean(gamma: UnitShape, first: Outline, second: Outline) -> Number:
    """Green's formula twice, with the potential ∫ t γ(t) log⁺(R/t) dt, whose Laplacian is γ.

    The lags between two edges fill a parallelogram. Edges are turned by a negligible angle, with
    twice the digits, so that none is flat.
    """
    mp, pairs = gamma.mp, []
    tilt, digits = mp.mpc(1, mp.eps), 2 * mp.dps + 5
    with mp.workdps(digits):
        for a, b in _edges(first):
            for c, d in _edges(second):
                e, f = b - a, (d - c) * tilt
                turn = e.conjugate() * f
                corners = [a - c, b - c, b - c - f, a - c - f]
                pairs.append((turn.real / turn.imag, _sides(corners)))

    def density(t: Number) -> Number:
        def primitive(h: Number, s: Number) -> Number:
            angle = mp.atan(s / h)
            return h * s * (mp.log((h * h + s * s) / (t * t)) - 3) + (2 * h * h + t * t) * angle

        with mp.workdps(digits):
            parts = ((w, *part) for w, sides in pairs for part in _beyond(mp, sides, t))
            return t / 4 * mp.fsum(w * (primitive(h, b) - primitive(h, a)) for w, h, a, b in parts)

    kinks = [kink for _, sides in pairs for kink in _kinks(mp, sides)]
    return gamma.integral(density, kinks) / (_area(first) * _area(second))
