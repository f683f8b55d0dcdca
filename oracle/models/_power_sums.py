"""Shapes that are sums of terms x^α and x^α log x: their sums are Hurwitz's or Faulhaber's."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from flint import arb, arb_poly, fmpq

from oracle.certified.internal import monomial_sums, power_series
from oracle.certified.internal.monomial_sums import Monomial
from oracle.certified.internal.quadrature import Sector
from oracle.certified.internal.real import (
    HALF,
    ONE,
    ZERO,
    Real,
    either,
    floor_range,
    is_exactly_zero,
    is_whole,
    log,
    power,
    times,
    to_arb,
    total,
)
from oracle.certified.internal.special import gamma, power_wave, sphere_area, wave_series
from oracle.models._lattice import Summand
from oracle.models._shape import CutOff, Shape

MAX_EXPONENT = 1000
_ARB_ZERO, _ARB_ONE = arb(0), arb(1)


def _summand_terms(terms: tuple[Monomial, ...], summand: Summand) -> list[Monomial]:
    if summand.weighted:
        return monomial_sums.times_power(terms, 1)
    return monomial_sums.primitive(terms, summand.integrations)


def _moments(terms: tuple[Monomial, ...], x: Real, count: int) -> list[Real]:
    moments: list[Real] = [ZERO] * count
    if is_exactly_zero(x):
        return moments
    for c, e, log_power in terms:
        size, logarithm = c * power(x, e), log(x) if log_power else ZERO
        for k in range(count):
            size, rise = size * x, e + (k + 1)
            plain = size / rise
            moments[k] = moments[k] + (times(plain, logarithm - 1 / rise) if log_power else plain)
    return moments


def _moment_bounds(terms: tuple[Monomial, ...], x: Sector, count: int) -> list[arb]:
    """Each is a sum of terms x^e and x^e log x. For e > 0 they rise with abs(x), up to a factor."""
    bounds = [arb(0)] * (count + 1)
    for c, e, log_power in terms:
        size = abs(to_arb(c)) * x.high**e
        for k in range(count + 1):
            rise = e + k
            bound = (size / rise if k else size) if rise >= 0 else abs(to_arb(c)) * x.low**rise
            if log_power:
                # t^e·abs(log t) is at most high^e·(abs(log high) + 1/e).
                bound *= abs(x.high.log()) + x.angle + (2 / rise if rise > 0 else abs(x.low.log()))
            bounds[k] += bound
            size *= x.high
    return bounds


def _cut_power_spectrum(exponent: fmpq, log_power: int, frequency: Real, dimension: int) -> Real:
    """Over the measure of the unit sphere, so that it is rational at the frequency 0."""
    if dimension in (1, 3) and not log_power and frequency > 1:
        cosine, sine = power_wave(exponent + dimension // 2, frequency)
        return cosine if dimension == 1 else sine / (2 * arb.pi() * frequency)
    rise, copies = exponent + dimension, log_power + 1
    lower = [fmpq(dimension, 2), *[rise / 2 + 1] * copies]
    series = wave_series([rise / 2] * copies, lower, frequency)
    return series * (-1 / rise**2 if log_power else 1 / rise)


@dataclass(frozen=True)
class _Terms(Shape):
    terms: tuple[Monomial, ...]
    costly = False

    @cached_property
    def terms_in_square(self) -> list[Monomial]:
        return [Monomial(c * HALF**k, e / 2, k) for c, e, k in self.terms]

    def monomials(self) -> tuple[Monomial, ...]:
        return self.terms

    def growth_bound(self, x: Sector) -> arb:
        return _moment_bounds(self.terms, x, 0)[0]

    def taylor(self, x: Real, length: int) -> list[Real]:
        return monomial_sums.taylor(self.terms, x, length)

    def origin_terms(self, below: int) -> list[Monomial]:
        return [term for term in self.terms if term.exponent < below]

    def variation_bound(self, order: int, low: Real, high: Real | None) -> Real:
        derivative = monomial_sums.derivative(self.terms, order)
        return monomial_sums.absolute_integral_bound(derivative, to_arb(low), high)


@dataclass(frozen=True)
class PowerSum(_Terms):
    """The sum on the whole line."""

    has_scale = False

    @cached_property
    def is_nugget(self) -> bool:  # type: ignore[override]
        return self == NUGGET

    @property
    def bounded(self) -> bool:
        return self.is_nugget

    @property
    def finite_at_origin(self) -> bool:
        return all(e > 0 or (e == 0 and k == 0) for _, e, k in self.terms)

    @property
    def homogeneity(self) -> fmpq | None:
        (_, exponent, log_power), *others = self.terms
        return None if others or log_power else exponent

    def definite_sign(self, dimension: int, degree: int) -> int:
        # The generalised covariances of order k are r^λ for 2k < λ < 2k + 2, and r^2k log r.
        (_, exponent, log_power), *others = self.terms_in_square
        order = int(exponent.floor())
        if others or not 0 <= order <= degree or is_whole(exponent) != bool(log_power):
            return int(self.is_nugget)
        return -1 if order % 2 else 1

    def has_spectrum(self, dimension: int) -> bool:
        return self.homogeneity is not None and 0 < self.homogeneity < 2

    def spectrum(self, frequency: Real, dimension: int) -> Real:
        """Of -γ, as a distribution: 1963 note, §1-3."""
        ((coefficient, exponent, _),) = self.terms
        ratio = gamma((exponent + dimension) / 2) / gamma(-exponent / 2)
        size = arb.pi() ** -(exponent + fmpq(dimension, 2)) * power(
            frequency, -exponent - dimension
        )
        return -coefficient * ratio * size

    def variogram(self, x: Real) -> Real:
        if self.is_nugget and not (x > 0 or is_exactly_zero(x)):
            return either(ZERO, ONE)
        return monomial_sums.evaluate(self.terms, x)

    def variogram_at_square(self, square: Real) -> Real:
        if self.is_nugget:
            return self.variogram(square)
        return monomial_sums.evaluate(self.terms_in_square, square)

    def covariance_at_square(self, square: Real) -> Real:
        return 1 - self.variogram_at_square(square)

    def at_squares(self, squares: Sequence[Real], *, covariance: bool) -> list[Real]:
        if not self.is_nugget:
            return super().at_squares(squares, covariance=covariance)
        at = self.covariance_at_square if covariance else self.variogram_at_square
        apart = at(ONE)
        return [apart if isinstance(x, fmpq) and x else at(x) for x in squares]

    def moments(self, x: Real, count: int) -> list[Real]:
        return _moments(self.terms, x, count)

    def absolute_integral_bound(self, x: Real) -> Real:
        return monomial_sums.absolute_integral_bound(self.terms, ZERO, x)

    def moment_bounds(self, x: Sector, count: int, *, inside: bool) -> list[arb] | None:
        return _moment_bounds(self.terms, x, count)

    def even_terms(self, length: int) -> tuple[list[Real], fmpq] | None:
        if any(k or not is_whole(e) for _, e, k in self.terms_in_square):
            return None
        listed = {int(e.p): c for c, e, _ in self.terms_in_square}
        return [listed.get(n, ZERO) for n in range(max(listed) + 1)], ZERO

    def lattice_sum(self, summand: Summand, step: Real, offset: fmpq, count: int) -> Real:
        return monomial_sums.lattice_sum(_summand_terms(self.terms, summand), step, offset, count)

    def summation_limit(self, step: Real, offset: fmpq) -> Real:
        return monomial_sums.lattice_constant(self.terms, step, offset)


@dataclass(frozen=True)
class CutPowerSum(_Terms, CutOff):
    """The sum up to x = 1, and 1 beyond. Every exponent is positive."""

    highest_dimension: int = field(default=0, compare=False)
    """The highest in which it is known to be a covariance."""

    def definite_sign(self, dimension: int, degree: int) -> int:
        return int(dimension <= self.highest_dimension)

    def inner_variogram(self, x: Real) -> Real:
        return monomial_sums.evaluate(self.terms, x)

    def variogram_at_square(self, square: Real) -> Real:
        if square <= 1:
            return monomial_sums.evaluate(self.terms_in_square, square)
        return super().variogram_at_square(square)

    def at_squares(self, squares: Sequence[Real], *, covariance: bool) -> list[Real]:
        listed = {int(e.p): c for c, e, log_power in self.terms if is_whole(e) and not log_power}
        if len(listed) < len(self.terms) or not any(degree % 2 for degree in listed):
            return super().at_squares(squares, covariance=covariance)
        inside = arb_poly([to_arb(listed.get(k, ZERO)) for k in range(max(listed) + 1)])
        at, beyond = self.variogram_at_square, ONE
        if covariance:
            at, beyond, inside = self.covariance_at_square, ZERO, 1 - inside

        def value(square: Real) -> Real:
            ball = arb(square)  # Balls compare five times as fast as rationals.
            if ball > _ARB_ONE:
                return beyond
            is_rational = isinstance(square, fmpq) and square.p.is_square() and square.q.is_square()
            return (
                inside(ball.sqrt())
                if _ARB_ZERO < ball < _ARB_ONE and not is_rational
                else at(square)
            )

        return list(map(value, squares))

    def inner_moments(self, x: Real, count: int) -> list[Real]:
        return _moments(self.terms, x, count)

    def absolute_integral_bound(self, x: Real) -> Real:
        if x <= 1:
            return monomial_sums.absolute_integral_bound(self.terms, ZERO, x)
        return monomial_sums.absolute_integral_bound(self.terms, ZERO, ONE) + x

    def moment_bounds(self, x: Sector, count: int, *, inside: bool) -> list[arb] | None:
        if inside:
            return _moment_bounds(self.terms, x, count)
        return super().moment_bounds(x, count, inside=False)

    def spectrum(self, frequency: Real, dimension: int) -> Real:
        covariance = [Monomial(ONE, ZERO), *(Monomial(-c, e, k) for c, e, k in self.terms)]
        radial = total(
            c * _cut_power_spectrum(e, k, frequency, dimension) for c, e, k in covariance
        )
        return times(radial, sphere_area(dimension))

    def _terms_beyond(self, summand: Summand) -> list[Monomial]:
        coefficients: list[Real] = [ZERO, ONE] if summand.weighted else [ONE]
        for at_range in self.primitives(ONE, summand.integrations):
            rising = [c / k for k, c in enumerate(coefficients, start=1)]
            coefficients = [at_range - power_series.evaluate(rising, ONE), *rising]
        return [Monomial(c, fmpq(k)) for k, c in enumerate(coefficients)]

    def lattice_sum(self, summand: Summand, step: Real, offset: fmpq, count: int) -> Real:
        inside = undecided = count
        if not count * step <= 1:
            inside, undecided = (min(count, n + 1) for n in floor_range(1 / step - offset))
        inside = max(inside, 0 if offset else 1)
        undecided = max(undecided, inside)
        inner, outer = _summand_terms(self.terms, summand), self._terms_beyond(summand)
        doubtful = ((offset + i) * step for i in range(inside, undecided))
        unsure = total(
            either(*(monomial_sums.evaluate(f, x) for f in (inner, outer))) for x in doubtful
        )
        beyond = monomial_sums.lattice_sum(outer, step, offset + undecided, count - undecided)
        return monomial_sums.lattice_sum(inner, step, offset, inside) + unsure + beyond


NUGGET = PowerSum((Monomial(ONE, ZERO),))


def polynomial_shape(covariance: list[fmpq], highest_dimension: int) -> CutPowerSum:
    """The shape whose covariance has these coefficients, the first being 1, inside the range."""
    terms = (Monomial(-c, fmpq(k)) for k, c in enumerate(covariance) if k)
    return CutPowerSum(tuple(monomial_sums.collected(terms)), highest_dimension)
