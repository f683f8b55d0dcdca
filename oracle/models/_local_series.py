"""γ and its moments from Taylor series about a few fixed points.

A quadrature asks for them at thousands of points, and a polynomial costs far less than a Bessel or
a hypergeometric function.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache, lru_cache

from flint import arb, arb_poly

from oracle.certified.internal.context import precision, series_precision
from oracle.certified.internal.quadrature import Sector
from oracle.certified.internal.real import ONE, Real, error_ball, to_arb
from oracle.models._analytic import HALF_DISC_ANGLE, Analytic

_PIECES_AN_OCTAVE = 8
_REACH = 15
"""A series serves up to its centre over this. Cauchy's estimate is taken at half the centre."""
_MOST_OCTAVES = 1000
_FEWEST_FOR_PIECES = 64
_FARTHEST_PIECE = 256


def _growth(shape: Analytic, low: arb, high: arb) -> arb:
    bound = shape.growth_bound(Sector(low, high, HALF_DISC_ANGLE))
    assert bound is not None
    return bound


def _truncation(shape: Analytic, c: arb, bits: int) -> tuple[int, arb]:
    """The length of a series about c, and a bound of what it leaves out within its reach."""
    length = bits * 7 // 20 + 2
    return length, 2 * (arb(2) / _REACH) ** length * _growth(shape, c / 2, 3 * c / 2)


def _expanded(shape: Analytic, c: arb, count: int, bits: int) -> list[arb_poly]:
    """γ, and then `count` moments from c, as polynomials in x - c with their errors at the head."""
    length, tail = _truncation(shape, c, bits)
    integrand = arb_poly([to_arb(x) for x in shape.taylor(c, length)])
    polynomials = [integrand + error_ball(tail)]
    for _ in range(count):
        tail *= 3 * c / 2
        polynomials.append(integrand.integral() + error_ball(tail))
        integrand = (integrand * arb_poly([c, ONE])).truncate(length)
    return polynomials


@lru_cache(maxsize=512)
def _series(shape: Analytic, centre: float, count: int, bits: int) -> list[arb_poly]:
    """`bits` is the working precision, which the result depends on."""
    plain, *integrals = _expanded(shape, arb(centre), count, bits)
    moments = shape.moments(arb(centre), count)
    return [plain, *(p + to_arb(moment) for p, moment in zip(integrals, moments, strict=True))]


def _centre(piece: int) -> arb:
    """The pieces are numbered from 0 at x = 1, and are equal within an octave."""
    octave, place = divmod(piece, _PIECES_AN_OCTAVE)
    return (1 + arb(place + 0.5) / _PIECES_AN_OCTAVE) * arb((1, octave))


def _number(x: float) -> int:
    mantissa, exponent = math.frexp(x)
    return (exponent - 2) * _PIECES_AN_OCTAVE + int(2 * _PIECES_AN_OCTAVE * mantissa)


def _piece_of(x: arb) -> int | None:
    """The piece whose series serves all over the ball, if there is one."""
    if not 2.0**-_MOST_OCTAVES < float(x) < 2.0**_MOST_OCTAVES:
        return None
    piece = _number(float(x))
    centre = _centre(piece)
    return piece if abs(x - centre) * _REACH < centre else None


class LocalValues:
    """γ and then `count` moments at many points, at one precision, for a shape with no range."""

    def __init__(self, shape: Analytic, count: int) -> None:
        self._shape, self._count = shape, count
        self._pieces: dict[int, tuple[arb, arb, list[arb_poly]]] = {}  # A shape is slow to hash.

    def __call__(self, x: arb, skip: int = 0) -> list[arb] | None:
        """Without the first `skip` of them. It is None if no series serves."""
        if not 2.0**-_MOST_OCTAVES < (size := float(x)) < 2.0**_MOST_OCTAVES:
            return None
        if (piece := _number(size)) not in self._pieces:
            centre = _centre(piece)
            series = _series(self._shape, float(centre), self._count, precision())
            self._pieces[piece] = centre, centre / _REACH, series
        centre, reach, series = self._pieces[piece]
        offset = x - centre
        return [p(offset) for p in series[skip:]] if abs(offset) < reach else None


@lru_cache(maxsize=1024)
def _value_series(
    shape: Analytic, piece: int, covariance: bool, bits: int
) -> tuple[arb, arb, arb_poly]:
    """The centre, the reach and the polynomial, which keeps the digits of a small value."""
    centre = _centre(piece)
    value = to_arb(shape.covariance(centre) if covariance else shape.variogram(centre))
    bits += min(2 * _FARTHEST_PIECE, max(0, -math.frexp(float(value))[1]))
    length, tail = _truncation(shape, centre, bits)
    rest = (to_arb(-c if covariance else c) for c in shape.taylor(centre, length)[1:])
    return centre, centre / _REACH, arb_poly([value + error_ball(tail), *rest])


def values_by_pieces(
    shape: Analytic, squares: Sequence[Real], at: Callable[[Real], Real], *, covariance: bool
) -> list[Real]:
    """`at` each square, which is γ or the covariance at its root, for a shape with no range."""
    if len(squares) < _FEWEST_FOR_PIECES:
        return [at(square) for square in squares]
    return [*map(by_pieces(shape, at, covariance=covariance), squares)]


def by_pieces(
    shape: Analytic, at: Callable[[Real], Real], *, covariance: bool
) -> Callable[[Real], Real]:
    """A quicker `at`, for many calls at the working precision."""
    bits, least = precision(), 2.0**-_MOST_OCTAVES

    @cache  # A shape is slow to hash.
    def series(piece: int) -> tuple[arb, arb, arb_poly]:
        return _value_series(shape, piece, covariance, bits)

    def value(square: Real) -> Real:
        x = arb(square).sqrt()
        if least < (size := float(x)) < _FARTHEST_PIECE:
            centre, reach, polynomial = series(_number(size))
            if abs(offset := x - centre) < reach:
                return polynomial(offset)
        return at(square)

    return value


@lru_cache(maxsize=8192)
def _from_start(shape: Analytic, piece: int, count: int, bits: int) -> list[tuple[arb_poly, arb]]:
    """For each moment, its polynomial from the start of the piece, and its value at the end."""
    half_width = arb((1, piece // _PIECES_AN_OCTAVE)) / (2 * _PIECES_AN_OCTAVE)
    rising = (p - p(-half_width) for p in _expanded(shape, _centre(piece), count, bits)[1:])
    return [(p, p(half_width)) for p in rising]


@lru_cache(maxsize=1024)
def _up_to(shape: Analytic, piece: int, count: int, bits: int) -> list[arb]:
    """The moments at the start of the piece. What lies 2^bits times nearer to 0 is only bounded."""
    octave = min(piece // _PIECES_AN_OCTAVE, 0) - bits
    near = arb((1, octave))
    sums = [error_ball(_growth(shape, near, near) * near ** (k + 1)) for k in range(count)]
    for lower in range(octave * _PIECES_AN_OCTAVE, piece):
        wholes = _from_start(shape, lower, count, bits)
        sums = [before + whole for before, (_, whole) in zip(sums, wholes, strict=True)]
    return sums


def moments_by_series(shape: Analytic, x: Real, count: int) -> list[Real]:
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
