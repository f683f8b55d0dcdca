"""The law of the distance from a disc or a ball to another figure, or None if there is none."""

from typing import Any

from flint import fmpq

from oracle.definitions._blocks import _round_laws
from oracle.definitions._convergence import Number
from oracle.definitions._models import Radial
from oracle.supports._ball import Ball
from oracle.supports._parallelotope import Box
from oracle.supports._polygon import Polygon


def two_balls(gamma: Radial, form: Any, first: Ball, second: Ball) -> Number | None:
    mp, size = gamma.mp, len(first.centre)
    unit = mp.sqrt(form[0, 0])
    lag = [mp.rational(x - y) for x, y in zip(first.centre, second.centre, strict=True)]
    apart, radius = unit * mp.norm(lag), unit * mp.rational(first.radius)
    if not second.radius:
        return _round_laws.point_mean(gamma, size, radius, apart)
    if size == 2 and apart:
        return None
    return _round_laws.round_mean(gamma, size, radius, unit * mp.rational(second.radius), apart)


def ball_and_box(gamma: Radial, form: Any, first: Ball, second: Box) -> Number | None:
    low, high = zip(*second.sides, strict=True)
    return two_balls(gamma, form, first, Ball(low, fmpq(0))) if low == high else None


def disc_and_polygon(gamma: Radial, form: Any, first: Ball, second: Polygon) -> Number | None:
    return None
