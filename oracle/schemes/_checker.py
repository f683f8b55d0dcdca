"""The checker of a proof that a cut-off polynomial is positive definite. It does no search.

In one and in three dimensions, with t = 2π·frequency, the spectrum is a positive multiple of
G·(A + B sin t + C cos t), for rational polynomials with G the gcd. A certificate is a list of cuts.
The spectrum has the sign of its first Taylor term up to the first cut. Between two cuts, and beyond
the last, either A > 0 and D = A² - B² - C² ≥ 0, or a Taylor model of the bracket is positive.
"""

import itertools
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb, arb_poly, fmpq, fmpq_poly

from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.errors import DomainError, LimitError, shown
from oracle.certified.internal.inputs import NumberLike, VectorLike, exact_number, whole_number
from oracle.certified.internal.real import ONE, ZERO, factorial
from oracle.models.internal import X, read_coefficients

MAX_DECIDED_DEGREE = 40
MAX_DECIDED_BITS = 4096
_WIDEST_MODEL = 4
_WAVE_TERMS = 80


@dataclass(frozen=True)
class Certificate:
    """The `dimension` of the proof, 1 or 3, which serves for any lower one, and its `cuts` in t."""

    dimension: int
    cuts: tuple[Fraction, ...]


def read_polynomial(
    coefficients: VectorLike, name: str = "coefficients", first: int = 1
) -> fmpq_poly:
    g = fmpq_poly(read_coefficients(coefficients, name, first))
    if g.degree() > MAX_DECIDED_DEGREE:
        raise LimitError(f"{name} may reach the degree {MAX_DECIDED_DEGREE}, got {g.degree()}")
    if max(x.height_bits() for x in (g.numer(), g.denom())) > MAX_DECIDED_BITS:
        raise LimitError(f"{name} may have {MAX_DECIDED_BITS} bits at most over one denominator")
    return g


def _outweighs(polynomial: fmpq_poly, middle: fmpq, radius: fmpq) -> bool:
    first, *rest = polynomial(middle + radius * X).coeffs() or [ZERO]
    return bool(first >= sum(map(abs, rest), ZERO))


class Form(NamedTuple):
    g: fmpq_poly
    dimension: int
    gcd: fmpq_poly
    a: fmpq_poly
    b: fmpq_poly
    c: fmpq_poly
    d: fmpq_poly

    @staticmethod
    def of(g: fmpq_poly, dimension: int) -> "Form":
        """∫ p(x) exp(itx) dx by parts, for p = g or xg, and its real or its imaginary part."""
        p = g * X ** (dimension // 2)
        at_ends = [[fmpq_poly([]), fmpq_poly([])], [fmpq_poly([]), fmpq_poly([])]]
        for k, power in enumerate(range(p.degree(), -1, -1)):
            for end in (0, 1):  # The factor -i^(k+1) is imaginary, then real, with these signs.
                at_ends[end][1 - k % 2] += (-1, 1, 1, -1)[k % 4] * p(fmpq(end)) * X**power
            p = p.derivative()
        (start_real, start_imaginary), (real, imaginary) = at_ends
        waves = {1: (-start_real, -imaginary, real), 3: (-start_imaginary, real, imaginary)}
        a, b, c = waves[dimension]
        gcd = a.gcd(b).gcd(c)
        a, b, c = a // gcd, b // gcd, c // gcd
        return Form(g, dimension, gcd, a, b, c, a * a - b * b - c * c)

    @property
    def bits(self) -> int:
        return 256 + 8 * self.g.degree() + 2 * max(c.height_bits() for c in self.g.coeffs())

    def sign_changes_of_gcd(self) -> list[arb]:
        rest = fmpq_poly(list(itertools.dropwhile(lambda c: not c, self.gcd.coeffs())))
        roots: Any = rest.complex_roots()  # With their multiplicities, whatever the stubs say.
        return [z.real for z, times in roots if times % 2 and z.imag.is_zero() and not z.real < 0]

    def first_term(self) -> tuple[int, fmpq, fmpq]:
        """The n and m of the first Taylor term m·t^2n, and a bound of the rest over t^(2n+2)."""
        for n in itertools.count():
            k = 2 * n + self.dimension
            moment = (self.g * X ** (k - 1)).integral()(ONE)
            if moment:
                break
        scale = 2 * n + self.dimension // 2
        rest = sum((abs(c) / (j + k + 2) for j, c in enumerate(self.g.coeffs())), ZERO)
        return n, (-1) ** n * moment / factorial(scale), rest / factorial(scale + 2)

    def holds_up_to(self, t: fmpq) -> bool:
        _, first, rest = self.first_term()
        return bool(first >= rest * t * t)

    def holds_beyond(self, t: fmpq) -> bool:
        return all(c >= 0 for p in (self.a, self.d) for c in p(t + X).coeffs())

    def holds_between(self, low: fmpq, high: fmpq) -> bool:
        middle, radius = (low + high) / 2, (high - low) / 2
        if _outweighs(self.a, middle, radius) and _outweighs(self.d, middle, radius):
            return True
        if radius > _WIDEST_MODEL:
            return False
        a, b, c = (arb_poly(p(middle + radius * X)) for p in (self.a, self.b, self.c))
        sine, cosine = arb(middle).sin_cos()
        turns, size = (sine, cosine, -sine, -cosine), arb(1)
        waves: tuple[list[arb], list[arb]] = [], []
        for k in range(_WAVE_TERMS):
            for shift, wave in enumerate(waves):
                wave.append(turns[(k + shift) % 4] * size)
            size *= radius / (k + 1)
        first, *rest = (a + b * arb_poly(waves[0]) + c * arb_poly(waves[1])).coeffs()
        left_out = size * sum(map(abs, b.coeffs() + c.coeffs()), arb(0))
        return bool(first > sum(map(abs, rest), left_out))


def check_certificate(
    coefficients: VectorLike, certificate: Certificate, dimension: NumberLike = 3
) -> bool:
    """Whether the certificate proves that this cut-off polynomial is positive definite.

    >>> check_certificate([1, -2, 1], Certificate(3, (Fraction(1),)))
    False
    """
    g, size = read_polynomial(coefficients), whole_number(dimension, "dimension", most=3)
    if not isinstance(certificate, Certificate):
        raise DomainError(f"certificate must come from positive_definite, got {shown(certificate)}")
    cuts = [exact_number(cut, "a cut") for cut in certificate.cuts]
    if certificate.dimension not in (1, 3) or certificate.dimension < size or not cuts:
        return False
    form = Form.of(g, certificate.dimension)
    with WorkingPrecision(form.bits):
        return (
            not form.sign_changes_of_gcd()
            and cuts[0] >= 0
            and form.holds_up_to(cuts[0])
            and all(a < b and form.holds_between(a, b) for a, b in itertools.pairwise(cuts))
            and form.holds_beyond(cuts[-1])
        )
