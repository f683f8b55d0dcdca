"""The spectrum of exp(-r^α), which has no closed form, from its two series."""

from flint import arb, fmpq

from oracle.certified.internal.errors import LimitError
from oracle.certified.internal.real import ONE, Real, error_ball, negligible, to_arb
from oracle.certified.internal.special import gamma, sphere_area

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
    """The transforms of the powers r^nα. For α > 1 the series is only asymptotic.

    The Bessel kernel is the real part of Hankel's, and r may turn by the angle θ = π/2α or π/2,
    whichever is less. On that ray, what exp(-r^α) leaves after n terms is at most the next one.
    So the error is at most the size of the next transform, over sin θ to the power nα + d/2 + 1.
    """
    sine = arb.sin_pi_fmpq(1 / (2 * max(alpha, ONE)))
    total, factor = arb(0), (2 / t) ** dimension * arb.pi() ** fmpq(dimension - 2, 2)
    before = None
    for n in range(1, MAX_SPECTRUM_TERMS):
        factor *= -((2 / t) ** alpha) / n
        size = to_arb(factor * gamma((n * alpha + dimension) / 2) * gamma(n * alpha / 2 + 1))
        error = abs(size) / sine ** (n * alpha + fmpq(dimension + 2, 2))
        if error < negligible(total):
            return total + error_ball(error)
        if alpha > 1 and n > 2 * dimension and before is not None and not error < before:
            return None
        total, before = total - size * arb.sin_pi_fmpq(n * alpha / 2), error
    return None


def stable_spectrum(alpha: fmpq, t: Real, dimension: int) -> arb:
    """The asymptotic series goes first, since it fails soon where it does not serve."""
    both = _at_low_frequency, _at_high_frequency
    for series in reversed(both) if alpha > 1 else both:
        if (found := series(alpha, to_arb(t), dimension)) is not None:
            return found
    raise LimitError(
        f"frequency must be one at which the series of a stable model needs "
        f"{MAX_SPECTRUM_TERMS} terms at most, and for the exponent {alpha} this is not"
    )
