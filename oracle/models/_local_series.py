"""γ and its moments from Taylor series about a few fixed points.

A quadrature asks for them at thousands of points, and a polynomial costs far less than a Bessel or
a hypergeometric function.
"""

import math
from functools import lru_cache

from flint import arb, arb_poly

from oracle.certified._context import precision
from oracle.certified._quadrature import Sector
from oracle.certified._real import ONE, error_ball, to_arb
from oracle.models._shape import Shape

_CENTRES_AN_OCTAVE = 8
_REACH = 15
"""A series serves up to its centre over this. Cauchy's estimate is taken at half the centre."""


@lru_cache(maxsize=512)
def _series(shape: Shape, centre: float, count: int, bits: int) -> list[tuple[arb_poly, arb]]:
    """Each polynomial with its remainder. `bits` is the working precision."""
    c, length = arb(centre), bits * 7 // 20 + 2
    bounds = shape.moment_bounds(Sector(c / 2, 3 * c / 2, arb(0.53)), count, inside=True)
    assert bounds is not None
    integrand = arb_poly([to_arb(x) for x in shape.taylor(c, length)])
    polynomials = [integrand]
    for moment in shape.moments(c, count):
        polynomials.append(integrand.integral() + to_arb(moment))
        integrand = (integrand * arb_poly([c, ONE])).truncate(length)
    tail = 2 * (arb(2) / _REACH) ** length
    return [(p, error_ball(bound * tail)) for p, bound in zip(polynomials, bounds, strict=True)]


def values_near(shape: Shape, x: arb, count: int) -> list[arb] | None:
    """γ(x) and then `count` moments, for a gaussian mixture; None if no series serves."""
    mantissa, exponent = math.frexp(float(x))
    if not (0 < mantissa < 1 and abs(exponent) < 1000):
        return None
    slots = 2 * _CENTRES_AN_OCTAVE
    centre = math.ldexp((int(mantissa * slots) + 0.5) / slots, exponent)
    offset = x - centre
    if not abs(offset) * _REACH < centre:
        return None
    return [p(offset) + rest for p, rest in _series(shape, centre, count, precision())]
