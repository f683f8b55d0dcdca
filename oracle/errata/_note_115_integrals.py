"""Note 115, §7: Bernoulli numbers as integrals. φ(x) is x/(1 - exp(-x)) - 1 - x/2."""

from flint import arb, fmpq

from oracle.certified import Value
from oracle.certified.internal import real as reals
from oracle.certified.internal.context import precision
from oracle.certified.internal.inputs import exact_number
from oracle.certified.internal.real import Real
from oracle.certified.internal.special import hypergeometric, upper_gamma
from oracle.certified.internal.value import computed
from oracle.errata._calculus import PI, ZERO, cos_pi, gamma, sin_pi, whole
from oracle.errata._erratum import GARBLED, Part, Sides
from oracle.summation import bernoulli_number, summation_constant

part = Part("115")
_CUT = 100
_DIVERGES = f"whose printed integral diverges and is stopped at {_CUT}"


def exponential_integral(rate: Value, exponent: Value) -> Value:
    """∫(T - exp(-xy)) dy/y^(1 + s) over y > 0, where T is the Taylor polynomial of degree ⌊s⌋.

    The series of the exponential serves up to y = 1, and the integral of T beyond continues it.
    """
    x, s = exact_number(rate, "rate"), exact_number(exponent, "exponent")
    return computed(
        lambda: hypergeometric([-s], [1 - s], -x) / s - arb(x) ** s * upper_gamma(-s, x)
    )


def phi_integral(exponent: Value, removed: int = 0, cut: int | None = None) -> Value:
    """∫(φ less its first `removed` Taylor terms) dx/x^s, from 0 to the cut or to infinity."""
    s = exact_number(exponent, "exponent")
    least = max(2, 2 * removed + 1) if cut is None else 1
    if not least < s < 2 * removed + 3:  # The series would give a continuation, and no warning.
        raise ArithmeticError(f"the integral needs {least} < s < {2 * removed + 3}, got {s}")

    def taylor(k: int) -> fmpq:
        return fmpq.bernoulli(2 * k) / reals.factorial(2 * k)

    def up_to_one() -> Real:
        # Beyond `last` each term is below 4/36^k.
        last = removed + precision() // 5 + 2
        terms = (taylor(k) / (2 * k + 1 - s) for k in range(removed + 1, last + 1))
        return reals.total(terms) + reals.error_ball(fmpq(1, 36) ** last)

    def beyond(y: int) -> Real:
        """The integral of x^(1 - s)/(exp x - 1), a sum whose p-th term is below exp(-py)."""
        last = 7 * precision() // (10 * y) + 1
        terms = (arb(p) ** (s - 2) * upper_gamma(2 - s, fmpq(p * y)) for p in range(1, last + 1))
        return reals.total(terms) + reals.error_ball(arb(-last * y).exp())

    def monomial(degree: int) -> Real:
        rise = degree + 1 - s
        return ((0 if cut is None else arb(cut) ** rise) - 1) / rise

    def enclose() -> Real:
        taken = reals.total(taylor(k) * monomial(2 * k) for k in range(removed + 1))
        decaying = beyond(1) if cut is None else beyond(1) - beyond(cut)
        return up_to_one() + decaying + monomial(1) / 2 - taken

    return computed(enclose)


def _power_forms(x: Value, alpha: Value, n: Value) -> Sides:
    s = alpha + n
    scaled = exponential_integral(x, s) / PI
    right = (-1) ** n * gamma(1 + s) * sin_pi(alpha) * scaled
    return gamma(1 + alpha) * sin_pi(alpha / 2) * scaled, right, x**s


@part.checked(
    "(7-3)",
    "x^α = (sin(απ/2)/π) Γ(1 + α) ∫(1 - exp(-xy)) dx/x^(1 + α)",
    "x^α = (sin(απ)/π) Γ(1 + α) ∫(1 - exp(-xy)) dy/y^(1 + α)",
    "x^α, with both integrals taken in y; x = 2, α = 1/3",
)
def _power(x: Value, alpha: Value) -> Sides:
    return _power_forms(x, alpha, ZERO)


@part.checked(
    "(7-3'), numbered 7'3",
    "x^(α + N) = (sin(απ/2)/π) Γ(1 + α) ∫(Σ(-xy)^j/j! - exp(-xy)) dx/x^(1 + N + α), j ≤ N",
    "x^(α + N) = (-1)^N (sin(απ)/π) Γ(1 + N + α) ∫(Σ(-xy)^j/j! - exp(-xy)) dy/y^(1 + N + α)",
    "x^(α + N), with both integrals taken in y; x = 2, α = 1/3, N = 1",
)
def _higher_power(x: Value, alpha: Value, n: Value) -> Sides:
    return _power_forms(x, alpha, n)


part.unchecked(
    GARBLED,
    "before (7-4)",
    "the limit for S_α(a) has broken brackets, and sin(απ/2)",
    "the next line, with sin(απ), is right",
)


@part.checked(
    "(7-4)",
    "S_α = -Γ(1 + α)(sin(απ)/π) ∫φ(x) dx/x^(1 + α), with φ(x) = x/(1 - exp(-x)) - 1 - x/2",
    "the same with x^(2 + α), here and in the next line",
    f"S_α, {_DIVERGES}; α = 1/3",
)
def _constant(alpha: Value) -> Sides:
    factor = -gamma(1 + alpha) * sin_pi(alpha) / PI
    printed = factor * phi_integral(1 + alpha, cut=_CUT)
    return printed, factor * phi_integral(2 + alpha), summation_constant(alpha)


@part.checked(
    "(7-5)",
    "B_(1 + α) = (2/π) Γ(1 + α) cos(απ/2) ∫φ(x) dx/x^(1 + α), with φ as in (7-4)",
    "B_(1 + α) = (2/π) Γ(2 + α) cos(απ/2) ∫φ(x) dx/x^(2 + α)",
    f"B_(1 + α), {_DIVERGES}; α = 1/3",
)
def _bernoulli(alpha: Value) -> Sides:
    def form(s: Value, cut: int | None) -> Value:
        return 2 / PI * gamma(s) * cos_pi(alpha / 2) * phi_integral(s, cut=cut)

    return form(1 + alpha, _CUT), form(2 + alpha, None), bernoulli_number(1 + alpha)


@part.checked(
    "(7-6)",
    "S_(α + n) = (-1)^(n + 1)(sin(απ)/π) Γ(n + 1 + α) ∫(φ(x) + Σ(-1)^k B_2k x^2k/(2k)!) "
    "dx/x^(1 + n + α), with φ as in (7-4) and k up to the least n' with 2n' ≥ n - 1",
    "the same with x^(2 + n + α), and the least n' with 2n' ≥ n",
    "S_(α + n); α = 1/3, n = 3",
)
def _higher_constant(alpha: Value, n: Value) -> Sides:
    def form(order: Value) -> Value:
        factor = (-1) ** (n + 1) * sin_pi(alpha) / PI * gamma(n + 1 + alpha)
        return factor * phi_integral(1 + order + alpha, removed=whole(order) // 2)

    return form(n), form(n + 1), summation_constant(alpha + n)
