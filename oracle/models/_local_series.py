"""γ and its moments from Taylor series about a few fixed points.

A quadrature asks for them at thousands of points, and a polynomial costs far less than a Bessel or
a hypergeometric function.
"""

import math
from collections.abc import Hashable
from functools import lru_cache
from typing import Protocol

from flint import arb, arb_poly

from oracle.certified._context import precision, series_precision
from oracle.certified._quadrature import Sector
from oracle.certified._real import ONE, Real, error_ball, to_arb

HALF_DISC_ANGLE = arb(0.53)
"""The disc about x of radius x/2 lies within this angle, which exceeds π/6."""

_PIECES_AN_OCTAVE = 8
_REACH = 15
"""A series serves up to its centre over this. Cauchy's estimate is taken at half the centre."""
_MOST_OCTAVES = 1000


class _Function(Hashable, Protocol):
    def taylor(self, x: Real, length: int) -> list[Real]: ...

    def growth_bound(self, x: Sector) -> arb | None: ...

    def moments(self, x: Real, count: int) -> list[Real]: ...


def _growth(shape: _Function, low: arb, high: arb) -> arb:
    bound = shape.growth_bound(Sector(low, high, HALF_DISC_ANGLE))
    assert bound is not None
    return bound


def _expanded(shape: _Function, c: arb, count: int) -> list[arb_poly]:
    """γ, and then `count` moments from c, as polynomials in x - c with their errors at the head."""
    length = precision() * 7 // 20 + 2
    tail = 2 * (arb(2) / _REACH) ** length * _growth(shape, c / 2, 3 * c / 2)
    integrand = arb_poly([to_arb(x) for x in shape.taylor(c, length)])
    polynomials = [integrand + error_ball(tail)]
    for _ in range(count):
        tail *= 3 * c / 2
        polynomials.append(integrand.integral() + error_ball(tail))
        integrand = (integrand * arb_poly([c, ONE])).truncate(length)
    return polynomials


@lru_cache(maxsize=512)
def _series(shape: _Function, centre: float, count: int, bits: int) -> list[arb_poly]:
    """`bits` is the working precision, which the result depends on."""
    plain, *integrals = _expanded(shape, arb(centre), count)
    moments = shape.moments(arb(centre), count)
    return [plain, *(p + to_arb(moment) for p, moment in zip(integrals, moments, strict=True))]


def _centre(piece: int) -> arb:
    """The pieces are numbered from 0 at x = 1, and are equal within an octave."""
    octave, place = divmod(piece, _PIECES_AN_OCTAVE)
    return (1 + arb(place + 0.5) / _PIECES_AN_OCTAVE) * arb((1, octave))


def _piece_of(x: arb) -> int | None:
    """The piece whose series serves all over the ball, if there is one."""
    mantissa, exponent = math.frexp(float(x))
    if not (0 < mantissa < 1 and abs(exponent) < _MOST_OCTAVES):
        return None
    piece = int((exponent - 2 + 2 * mantissa) * _PIECES_AN_OCTAVE // 1)
    centre = _centre(piece)
    return piece if abs(x - centre) * _REACH < centre else None


def values_near(shape: _Function, x: arb, count: int) -> list[arb] | None:
    """γ(x) and then `count` moments, for a shape with no range; None if no series serves."""
    if (piece := _piece_of(x)) is None:
        return None
    centre = _centre(piece)
    return [p(x - centre) for p in _series(shape, float(centre), count, precision())]


@lru_cache(maxsize=8192)
def _from_start(shape: _Function, piece: int, count: int, bits: int) -> list[tuple[arb_poly, arb]]:
    """For each moment, its polynomial from the start of the piece, and its value at the end."""
    half_width = arb((1, piece // _PIECES_AN_OCTAVE)) / (2 * _PIECES_AN_OCTAVE)
    rising = (p - p(-half_width) for p in _expanded(shape, _centre(piece), count)[1:])
    return [(p, p(half_width)) for p in rising]


@lru_cache(maxsize=1024)
def _up_to(shape: _Function, piece: int, count: int, bits: int) -> list[arb]:
    """The moments at the start of the piece. What lies 2^bits times nearer to 0 is only bounded."""
    octave = min(piece // _PIECES_AN_OCTAVE, 0) - bits
    near = arb((1, octave))
    sums = [error_ball(_growth(shape, near, near) * near ** (k + 1)) for k in range(count)]
    for lower in range(octave * _PIECES_AN_OCTAVE, piece):
        wholes = _from_start(shape, lower, count, bits)
        sums = [before + whole for before, (_, whole) in zip(sums, wholes, strict=True)]
    return sums


def moments_by_series(shape: _Function, x: Real, count: int) -> list[Real]:
    """∫ t^k γ(t) dt from 0 to x for k < count, from the Taylor series and the bound alone."""
    end, bits = to_arb(x), series_precision()
    if (piece := _piece_of(end)) is None:
        high = end.abs_upper()
        size = _growth(shape, high, high)
        return [error_ball(size * high ** (k + 1)) for k in range(count)]
    parts = zip(
        _up_to(shape, piece, count, bits), _from_start(shape, piece, count, bits), strict=True
    )
    return [before + p(end - _centre(piece)) for before, (p, _) in parts]
