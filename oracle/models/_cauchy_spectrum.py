"""The spectrum of (1 + r^α)^(-β) for α < 2, by an integral that does not oscillate.

The Bessel kernel is the real part of Hankel's. Turned onto the imaginary axis, with ν = d/2 - 1
and t = 2π·frequency, the transform is

    4 (2π/t)^ν ∫ r^(d/2) K_ν(tr) f(r) dr,    f(r) = -Im (1 + (ir)^α)^(-β).
"""

from itertools import pairwise
from typing import NamedTuple

from flint import arb, fmpq

from oracle.certified.internal.context import series_precision
from oracle.certified.internal.errors import UndecidedError
from oracle.certified.internal.quadrature import Region, integrate
from oracle.certified.internal.real import HALF, Real, error_ball, to_arb, total
from oracle.certified.internal.special import bessel_k, gamma

_PANEL = 3
"""Its width in log r."""


class _Integrand(NamedTuple):
    """In the variable log r."""

    alpha: fmpq
    beta: fmpq
    t: arb
    half: fmpq

    def at(self, x: arb) -> Real:
        r, size = x.exp(), (self.alpha * x).exp()
        sine, cosine = arb.sin_cos_pi_fmpq(self.alpha / 2)
        real, imaginary = 1 + size * cosine, size * sine
        modulus = (real * real + imaginary * imaginary) ** (-self.beta / 2)
        f = modulus * (self.beta * arb.atan2(imaginary, real)).sin()
        return r ** (self.half + 1) * bessel_k(self.half - 1, self.t * r) * f

    def _clearance(self, angle: arb) -> arb:
        """At most abs(1 + (±ir)^α) while abs(arg r) ≤ angle. It is 0 if a cut may be met."""
        turn = (self.alpha * (arb.pi() / 2 + angle)).abs_upper()
        return turn.max(arb.pi() / 2).sin().abs_lower() if turn < arb.pi() else arb(0)

    def bound(self, region: Region, analytic: bool) -> arb | None:
        angle = region.imag.abs_upper()
        low, high = region.real.lower().exp(), region.real.upper().exp()
        # Off the circle abs(r) = 1, the two powers whose difference is 2f continue at any angle.
        from_origin = self._clearance(angle).max(1 - high**self.alpha)
        clear = from_origin.max(low**self.alpha - 1)
        if not (angle < 1.5 and clear > 0):
            return None
        size = clear**-self.beta
        if from_origin > 0:  # Each power is 1 at the origin.
            size = size.min(self.beta * high**self.alpha / from_origin ** (self.beta + 1))
        kernel = bessel_k(self.half - 1, (self.t * low * angle.cos()).abs_lower())
        return high ** (self.half + 1) * kernel * size

    def end(self, x: arb, order: fmpq) -> arb:
        """At least the integral from x towards the side on which r^(d/2 + α + 1 - order) falls.

        It takes K_ν(z) ≤ Γ(order)/2·(2/z)^order, which holds for order ≥ abs(ν).
        """
        rise = self.half + self.alpha + 1 - order
        size = self.beta / self._clearance(arb(0)) ** (self.beta + 1)
        return to_arb(
            size * gamma(order) / 2 * (2 / self.t) ** order * (rise * x).exp() / abs(rise)
        )


def generalised_cauchy_spectrum(alpha: fmpq, beta: fmpq, t: arb, dimension: int) -> Real:
    half, bits = fmpq(dimension, 2), series_precision()
    integrand = _Integrand(alpha, beta, t, half)
    middle = -t.log().mid()
    size = to_arb(total(abs(to_arb(integrand.at(x))) for x in (middle, middle.min(arb(0)))))
    if not (size.is_finite() and size.abs_upper() > 0):
        raise UndecidedError
    cuts, rest = [middle], arb(0)
    for step, order in ((-_PANEL, max(half - 1, HALF)), (1, half + bits + 4)):
        x = middle
        while not (end := integrand.end(x, order)).abs_upper() < size.abs_upper() / (1 << bits):
            if not end.is_finite():
                raise UndecidedError
            x = (x + step).mid()
            cuts.append(x)
        rest += error_ball(end)
    panels = (integrate(integrand, a, b, size) for a, b in pairwise(sorted(cuts, key=float)))
    return 4 * (2 * arb.pi() / t) ** (half - 1) * (total(panels) + rest)
