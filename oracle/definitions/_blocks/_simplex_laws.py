"""The mean of γ over an orthoscheme, as an integral against the law of the distance.

A uniform point of a simplex has Dirichlet's law in the corners, and corners that have one lag add
their parameters. There are four lags at most, and then the first is 0: the lag is a point of the
far triangle, shrunk by a factor that has a beta law.
"""

import math
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import groupby, pairwise
from operator import sub

from flint import fmpq_mpoly_ctx

from oracle.definitions import _quadrature
from oracle.definitions._blocks._orthoschemes import Orthoscheme
from oracle.definitions._convergence import Context, Number
from oracle.definitions._models import UnitShape, least_exponent
from oracle.definitions._quadrature import Function
from oracle.models.internal import Term

_PANEL_RATIO = 3
_WAVE_PANEL = 8
"""In scales. Among very many waves the panels are wider, and take a higher precision."""


def _dirichlet_constant(counts: Sequence[int]) -> int:
    return math.factorial(sum(counts) - 1) // math.prod(math.factorial(n - 1) for n in counts)


def _gauss(mp: Context, function: Function, low: Number, high: Number) -> Number:
    width, rule = high - low, _quadrature.gauss_rule(mp, 2 * mp.dps // 3)
    return width * mp.fdot((w, function(low + t * width)) for w, t in rule)


def _interpolant(mp: Context, function: Function, low: Number, high: Number) -> Function:
    """Through Chebyshev's points, as many as there are digits."""
    angles = [mp.mpf(2 * k + 1) / (2 * mp.dps) for k in range(mp.dps)]
    nodes = [low + (high - low) * (1 + mp.cospi(angle)) / 2 for angle in angles]
    differences = [*map(function, nodes)]
    for step in range(1, len(nodes)):
        for k in reversed(range(step, len(nodes))):
            differences[k] = (differences[k] - differences[k - 1]) / (nodes[k] - nodes[k - step])

    def at(x: Number) -> Number:
        value = mp.zero
        for node, difference in zip(reversed(nodes), reversed(differences), strict=True):
            value = value * (x - node) + difference
        return value

    return at


def _primitive(i: int, j: int, cosine: Number, sine: Number, angle: Number) -> Number:
    """Of cos^i·sin^j in the angle."""
    if j > 1:
        return _primitive(i, j - 2, cosine, sine, angle) - _primitive(
            i + 2, j - 2, cosine, sine, angle
        )
    if j:
        return -(cosine ** (i + 1)) / (i + 1)
    if i > 1:
        return (cosine ** (i - 1) * sine + (i - 1) * _primitive(i - 2, 0, cosine, sine, angle)) / i
    return sine if i else angle


class _Arcs:
    """The integrals in the angle of a triangle's density, on circles about its first corner."""

    def __init__(self, mp: Context, b: Number, c: Number, counts: Sequence[int]) -> None:
        self._mp, self._b = mp, b
        y, z = fmpq_mpoly_ctx.get(("y", "z")).gens()
        density = (1 - y) ** (counts[0] - 1) * (y - z) ** (counts[1] - 1) * z ** (counts[2] - 1)
        # The primitives cancel on a thin triangle.
        self._bits = mp.prec + (sum(counts) - 2) * abs(mp.mag(b / c))
        with mp.workprec(self._bits):
            self._terms = [
                (int(i), int(j), mp.rational(k) / b ** int(i) / c ** int(j))
                for (i, j), k in density.to_dict().items()
            ]
            self._at_top = self._primitives(c)
            self._from_bottom = [*map(sub, self._at_top, self._primitives(mp.zero))]

    def _primitives(self, z: Number) -> list[Number]:
        radius = self._mp.hypot(self._b, z)
        direction = self._b / radius, z / radius, self._mp.atan2(z, self._b)
        return [_primitive(i, j, *direction) for i, j, _ in self._terms]

    def _at_radius(self, radius: Number, integrals: Iterable[Number]) -> Number:
        return self._mp.fdot((k * radius ** (i + j) for i, j, k in self._terms), integrals)

    def whole(self, radius: Number) -> Number:
        """Times the radius, which is b at most."""
        return radius * self._at_radius(radius, self._from_bottom)

    def entering(self, z: Number) -> Number:
        """Times z, for the circle that enters the triangle at (b, z)."""
        with self._mp.workprec(self._bits):
            integrals = map(sub, self._at_top, self._primitives(z))
            return z * self._at_radius(self._mp.hypot(self._b, z), integrals)


class SimplexMeans:
    """Of one term at one precision. It keeps the means along rays, which all simplices share."""

    def __init__(self, mp: Context, term: Term) -> None:
        self._mp, self._gamma = mp, cache(UnitShape(mp, term))
        self._exponent = least_exponent(mp, [term])
        self._has_range, self._oscillates = term.shape.cut_off, term.shape.oscillates
        self._singular_range = term.shape.edge_exponent is not None
        self._moment = cache(self._moment_up_to)
        self._on_panel = cache(self._interpolated)

    def _panel(self, r: Number) -> tuple[Number, Number]:
        """The octave that holds r, or a part of it among waves or next to a singular range."""
        mp = self._mp
        low = mp.ldexp(1, mp.frexp(r)[1] - 1)
        if self._oscillates and low > _WAVE_PANEL:
            width = max(_WAVE_PANEL, low / 32)
            return r - r % width, r - r % width + width
        if self._singular_range and 2 * low == 1:
            gap = min(low, mp.ldexp(1, mp.frexp(max(1 - r, mp.sqrt(mp.eps)))[1]))
            return 1 - gap, 1 - gap / 2
        return low, 2 * low

    def _moment_up_to(self, power: int, end: Number) -> Number:
        """`end` is that of a panel."""

        def integrand(r: Number) -> Number:
            return r**power * self._gamma(r)

        if 2 * end <= 1 or end == 1:
            return _quadrature.from_zero(self._mp, integrand, end)
        low, _ = self._panel(end * (1 - 2 * self._mp.eps))
        return self._moment(power, low) + _gauss(self._mp, integrand, low, end)

    def _interpolated(self, near: int, far: int, low: Number, high: Number) -> Function:
        """The mean of γ(t·r) under the density t^(far - 1)·(1 - t)^(near - 1), on a panel of r."""

        def mean(r: Number) -> Number:
            def integrand(t: Number) -> Number:
                return t ** (far - 1) * (1 - t) ** (near - 1) * self._gamma(t * r)

            below = self._mp.fsum(
                (-1) ** j * math.comb(near - 1, j) * self._moment(far - 1 + j, low) / r ** (far + j)
                for j in range(near)
            )
            rest = _gauss(self._mp, integrand, low / r, 1)
            return (below + rest) * _dirichlet_constant([near, far])

        return _interpolant(self._mp, mean, low, high)

    def _along_ray(self, near: int, far: int) -> Function:
        return lambda r: self._on_panel(near, far, *self._panel(r))(r)

    def _integral(
        self, radial: Function, density: Function, offset: Number, end: Number, clearance: Number
    ) -> Number:
        """∫ radial(√(offset + x²))·density(x) dx, which is analytic up to abs(x) = clearance."""
        mp = self._mp

        def integrand(x: Number) -> Number:
            return radial(mp.sqrt(offset + x * x)) * density(x)

        crossing = mp.sqrt(max(1 - offset, 0)) if self._has_range else 0
        cuts, step = {mp.zero, end, min(crossing, end)}, clearance or mp.one
        while step < end:
            cuts.add(step)
            step *= _PANEL_RATIO
        if self._oscillates:
            cuts.update(mp.arange(0, end, max(_WAVE_PANEL, end / 2000)))

        def panel(low: Number, high: Number) -> Number:
            if not (low or clearance):
                return _quadrature.from_zero(mp, integrand, high, self._exponent)
            if self._singular_range and low < crossing < high + 2 * (high - low):
                return _quadrature.between(mp, integrand, low, high, smooth=False)
            return _gauss(mp, integrand, low, high)

        return mp.fsum(panel(low, high) for low, high in pairwise(sorted(cuts)))

    def _over_segment(self, square: Number, leg: Number, counts: Sequence[int]) -> Number:
        def density(x: Number) -> Number:
            return (1 - x / leg) ** (counts[0] - 1) * (x / leg) ** (counts[1] - 1)

        integral = self._integral(self._gamma, density, square, leg, self._mp.sqrt(square))
        return integral * _dirichlet_constant(counts) / leg

    def _over_triangle(
        self, radial: Function, square: Number, legs: Sequence[Number], counts: Sequence[int]
    ) -> Number:
        """The corners are (0, 0), (b, 0) and (b, c), in a plane that is √square from the origin."""
        mp, (b, c) = self._mp, legs
        arcs = _Arcs(mp, b, c, counts)
        within = self._integral(radial, arcs.whole, square, b, mp.sqrt(square))
        beyond = self._integral(radial, arcs.entering, square + b * b, c, b)
        return (within + beyond) * _dirichlet_constant(counts) / (b * c)

    def __call__(self, corners: Orthoscheme) -> Number:
        mp = self._mp
        squares, counts = zip(*((x, len([*same])) for x, same in groupby(corners)), strict=True)
        legs = [mp.sqrt(mp.rational(far - near)) for near, far in pairwise(squares)]
        if len(legs) == 3:
            radial = self._along_ray(counts[0], sum(counts[1:]))
            return self._over_triangle(radial, mp.rational(squares[1]), legs[1:], counts[1:])
        least = mp.rational(squares[0])
        if len(legs) == 2:
            return self._over_triangle(self._gamma, least, legs, counts)
        return self._over_segment(least, legs[0], counts) if legs else self._gamma(mp.sqrt(least))
