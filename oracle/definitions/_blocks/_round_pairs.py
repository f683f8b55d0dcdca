"""The mean between a disc or a ball and another figure. A point of the plane is complex."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from flint import fmpq

from oracle.definitions._adaptive import Adaptive, Interpolant
from oracle.definitions._blocks import _round_laws
from oracle.definitions._blocks._orthoschemes import orthoschemes
from oracle.definitions._convergence import Context, Number
from oracle.definitions._models import UnitShape
from oracle.supports.internal import Ball, Parallelotope, Polygon, Vector, difference


def _is_isotropic(mp: Context, form: Any) -> bool:
    return bool(mp.mnorm(form - form[0, 0] * mp.eye(form.rows)) < 100 * mp.eps * form[0, 0])


class _Disc:
    """Under a metric. It is moved to 0, and other figures with it."""

    def __init__(self, gamma: UnitShape, disc: Ball, other: Any) -> None:
        self._rules = Adaptive(mp := gamma.mp)
        self.fp, self.mp = self._rules.fp, mp
        self._gamma, self._centre, self.radius = gamma, disc.centre, self.number(disc.radius)
        self.image = self._rules.plane_map(gamma.term, (0, 1))
        sides = zip(other.bounds, disc.centre, (1, 1j), strict=True)
        self._reach = sum(
            abs(self.image(unit)) * (self.radius + self.number(max(abs(a - x), abs(b - x))))
            for (a, b), x, unit in sides
        )

    def number(self, rational: fmpq) -> Number:
        return self.fp.mpf(self.mp.rational(rational))

    def place(self, point: Vector) -> Number:
        return self.fp.mpc(*map(self.number, difference(point, self._centre)))

    def _antiderivative(self, function: Callable[[Number], Number]) -> Interpolant:
        return self._rules.interpolant(function, self._reach, [1]).antiderivative()

    def from_points(self) -> Callable[[Number], Number]:
        """The mean from a point, along the chords through it."""
        fp, radius = self.fp, self.radius
        moment = self._antiderivative(lambda r: r * self._gamma(r))

        def mean(point: Number) -> Number:
            distance = abs(point)
            inward = -point / distance if distance else 1

            def along_chord(angle: Number) -> Number:
                turn = fp.expj(angle)
                speed, middle = abs(self.image(inward * turn)), distance * turn.real
                half = fp.sqrt(max(radius**2 - (distance * turn.imag) ** 2, 0))
                far, near = (
                    (1 if r > 0 else -1) * moment(speed * abs(r))
                    for r in (middle + half, middle - half)
                )
                return (far - near) / speed**2

            widest = fp.asin(radius / distance) if distance > radius else fp.pi / 2
            return self._rules.integral(along_chord, -widest, widest) / (fp.pi * radius**2)

        return mean

    def with_segment(self, start: Number, end: Number) -> Number:
        mean, step = self.from_points(), end - start
        if not step:
            return mean(start)
        crossings = self._rules.line_kinks(start / self.radius, step / self.radius)
        return self._rules.integral(lambda t: mean(start + t * step), 0, 1, crossings)

    def with_outline(self, corners: Sequence[Number]) -> Number:
        """Green's formula twice, with the potential whose Laplacian is γ."""
        fp, radius, image = self.fp, self.radius, self.image
        moment = self._antiderivative(lambda r: r * self._gamma(r))
        potential = self._antiderivative(lambda r: moment(r) / r)

        def of_edge(start: Number, end: Number) -> Number:
            step = image(start - end)

            def at(angle: Number) -> Number:
                point = radius * fp.expj(angle)
                lag = image(point - start)
                kinks = self._rules.line_kinks(lag, step)
                along = self._rules.integral(lambda t: potential(abs(lag + t * step)), 0, 1, kinks)
                return along * (image(1j * point) * step.conjugate()).real

            crossings = self._rules.line_kinks(start / radius, (end - start) / radius)
            angles = (fp.arg(start + t * (end - start)) for t in crossings)
            return self._rules.integral(at, -fp.pi, fp.pi, angles)

        edges = list(pairwise([*corners, corners[0]]))
        area = fp.fsum((a.conjugate() * b).imag for a, b in edges) / 2
        stretch = (image(1).conjugate() * image(1j)).imag
        return fp.fsum(of_edge(*edge) for edge in edges) / (area * fp.pi * (radius * stretch) ** 2)

    def with_disc(self, centre: Number, radius: Number) -> Number:
        """γ under the density of the lag, in polar coordinates about the lag of the centres."""
        fp, lag = self.fp, self.image(centre)
        gamma = self._rules.interpolant(self._gamma, self._reach, [1])

        def along_ray(angle: Number) -> Number:
            step = self.image(fp.expj(angle))

            def at(r: Number) -> Number:
                density = _round_laws.lag_density(fp, 2, self.radius, radius, r)
                return r * density * gamma(abs(lag + r * step))

            kinks = [abs(self.radius - radius), *self._rules.line_kinks(lag, step)]
            return self._rules.integral(at, 0, self.radius + radius, kinks)

        back = fp.arg(-centre)
        return self._rules.integral(along_ray, back, back + 2 * fp.pi, [back + fp.pi])


def _ball_and_flat(gamma: UnitShape, form: Any, ball: Ball, figure: Any) -> Number:
    """The ball's mean from a point, under the law of the distance to its centre."""
    mp, centre = gamma.mp, Parallelotope(ball.centre)
    rules, radius = Adaptive(mp), mp.sqrt(form[0, 0]) * mp.rational(ball.radius)
    fp, simplices = rules.fp, orthoschemes(mp, gamma.term, centre, figure)
    reach = mp.sqrt(mp.rational(max(squares[-1] for squares in simplices)))
    kinks = [fp.mpf(x) for x in (radius, abs(1 - radius), 1 + radius)]
    mean = rules.interpolant(lambda d: _round_laws.point_mean(gamma, 3, radius, d), reach, kinks)

    def along(radial: Any, density: Any, offset: fmpq, end: Number) -> Number:
        square = fp.mpf(mp.rational(offset))
        bends = (fp.sqrt(x * x - square) for x in kinks if x * x > square)
        return rules.integral(lambda x: radial(fp.sqrt(square + x * x)) * density(x), 0, end, bends)

    def along_ray(d: Number) -> Number:
        return rules.integral(lambda t: 3 * t * t * mean(t * d), 0, 1, (x / d for x in kinks))

    def over_simplex(squares: Sequence[fmpq]) -> Number:
        *_, c = legs = [fp.mpf(mp.sqrt(mp.rational(b - a))) for a, b in pairwise(squares)]
        if len(legs) == 1:
            return along(mean, lambda _: 1 / c, squares[0], c)
        radial, b = mean if len(legs) == 2 else along_ray, legs[-2]
        widest = fp.atan(c / b)
        inner = along(radial, lambda x: x * widest, squares[-3], b)
        outer = along(radial, lambda z: z * (widest - fp.atan(z / b)), squares[-2], c)
        return 2 * (inner + outer) / (b * c)

    return mp.fsum(mp.rational(w) * over_simplex(squares) for squares, w in simplices.items())


def two_balls(gamma: UnitShape, form: Any, first: Ball, second: Ball) -> Number:
    mp, size = gamma.mp, len(first.centre)
    unit = mp.sqrt(form[0, 0])
    lag = [mp.rational(x - y) for x, y in zip(first.centre, second.centre, strict=True)]
    apart, radius = unit * mp.norm(lag), unit * mp.rational(first.radius)
    is_isotropic = size == 3 or _is_isotropic(mp, form)
    if is_isotropic and not second.radius:
        return _round_laws.point_mean(gamma, size, radius, apart)
    if is_isotropic and (size == 3 or not apart):
        return _round_laws.round_mean(gamma, size, radius, unit * mp.rational(second.radius), apart)
    disc = _Disc(gamma, first, second)
    if not second.radius:
        return disc.from_points()(disc.place(second.centre))
    return disc.with_disc(disc.place(second.centre), disc.number(second.radius))


def ball_and_parallelotope(
    gamma: UnitShape, form: Any, first: Ball, second: Parallelotope
) -> Number:
    if not second.edges:
        return two_balls(gamma, form, first, Ball(second.origin, fmpq(0)))
    if len(first.centre) == 3:
        return _ball_and_flat(gamma, form, first, second)
    disc = _Disc(gamma, first, second)
    start = disc.place(second.origin)
    edges = [disc.fp.mpc(*map(disc.number, edge)) for edge in second.edges]
    if len(edges) == 1:
        return disc.with_segment(start, start + edges[0])
    return disc.with_outline([start, start + edges[0], start + sum(edges), start + edges[1]])


def disc_and_polygon(gamma: UnitShape, form: Any, first: Ball, second: Polygon) -> Number:
    disc = _Disc(gamma, first, second)
    return disc.with_outline([*map(disc.place, second.vertices)])
