"""The spectrum of exp(-r^α), which has no closed form, from its two series."""

from flint import arb, fmpq

from oracle.certified._errors import LimitError
from oracle.certified._real import Real, error_ball, negligible, to_arb
from oracle.certified._special import gamma, sphere_area

MAX_SPECTRUM_TERMS = 5000


def _at_low_frequency(alpha: fmpq, t: arb, dimension: int) -> arb | None:
    """The kernel is a mean of cosines, so its series errs by less than the first term left out."""
    total, factor, before = arb(0), sphere_area(dimension) / alpha, None
    for n in range(MAX_SPECTRUM_TERMS):
        term = to_arb(factor * gamma((2 * n + dimension) / alpha))
        if abs(term) <= negligible(total):
            return total + error_ball(term)
        if alpha < 1 and before is not None and abs(term) > abs(before):
            return None
        total, before = total + term, term
        factor *= -t * t / (2 * (n + 1) * (2 * n + dimension))
    return None


def _at_high_frequency(alpha: fmpq, t: arb, dimension: int) -> arb | None:
    """The transforms of the powers r^nα, for α < 1."""
    total, factor = arb(0), (2 / t) ** dimension * arb.pi() ** fmpq(dimension - 2, 2)
    for n in range(1, MAX_SPECTRUM_TERMS):
        factor *= -((2 / t) ** alpha) / n
        size = to_arb(factor * gamma((n * alpha + dimension) / 2) * gamma(n * alpha / 2 + 1))
        # Γ(a + s)/Γ(a) ≤ a^s bounds the ratio of two sizes by this, which falls with n.
        ratio = ((n * alpha + dimension + 2) / t) ** alpha / (n + 1)
        if ratio < 1 and abs(size) / (1 - ratio) < negligible(total):
            return total + error_ball(size / (1 - ratio))
        total -= size * arb.sin_pi_fmpq(n * alpha / 2)
    return None


def stable_spectrum(alpha: fmpq, t: Real, dimension: int) -> arb:
    found = _at_low_frequency(alpha, to_arb(t), dimension)
    if found is None and alpha < 1:
        found = _at_high_frequency(alpha, to_arb(t), dimension)
    if found is None:
        raise LimitError(
            f"frequency must be one at which the series of a stable model needs "
            f"{MAX_SPECTRUM_TERMS} terms at most, and for the exponent {alpha} this is not"
        )
    return found
