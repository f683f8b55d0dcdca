"""Note 115, §1 to §3: the first example, Euler-Maclaurin and the correspondence rule."""

from itertools import count, takewhile

from oracle.certified import Value
from oracle.errata._calculus import PI, cos_pi, exp, sin_pi, span, total
from oracle.errata._erratum import GARBLED, WORDING, Part, Sides
from oracle.grids import floating_variance
from oracle.models import linear, polynomial
from oracle.schemes import spectrum
from oracle.summation import bernoulli_number, summation_constant

part = Part("115")


@part.checked(
    "§1",
    "Z* = (1/n)ΣZ(x₀ + ia) from i = 0 to n + 1, for εa < x₀ < a",
    "the sum ends at n - 1",
    "the mean of Z(x) = x over the samples in (0, L); a = 1, n = 4, ε = 1/3, x₀ = 2/3",
)
def _estimator(a: Value, n: Value, eps: Value, start: Value) -> Sides:
    def form(last: Value) -> Value:
        return total(start + i * a for i in span(0, last)) / n

    inside = list(takewhile(lambda x: x < (n + eps) * a, (start + i * a for i in count())))
    return form(n + 1), form(n - 1), total(inside) / len(inside)


@part.checked(
    "§1",
    "σ²(x₀) = [n(2n + 1)a²/3 + na(2x₀ - L) + 2x₀² - 2x₀L + L²]/L - L²/3 - n(n + 2)a/(3(n + 1))",
    "the same with -L/3 for -L²/3",
    "σ²(x₀) for γ = r and x₀ ≤ εa; a = 1, n = 4, ε = 1/3, x₀ = 1/4",
)
def _early_start(a: Value, n: Value, eps: Value, x: Value) -> Sides:
    size = (n + eps) * a
    bracket = n * (2 * n + 1) * a**2 / 3 + n * a * (2 * x - size) + x**2 + (size - x) ** 2
    rest = bracket / size - n * (n + 2) * a / (3 * (n + 1))
    return rest - size**2 / 3, rest - size / 3, floating_variance(linear(), a, n, eps, x / a)


@part.checked(
    "§1",
    "σ²(x₀) = [n(2n - 1)a²/3 + (n - 1)a(2x₀ - L) + 2x₀² - 2x₀L + L²]/L - L²/3 - (n² - 1)a/3n",
    "the same with (n - 1)(2n - 1) for n(2n - 1), and -L/3 for -L²/3",
    "σ²(x₀) for γ = r and x₀ > εa; a = 1, n = 4, ε = 1/3, x₀ = 2/3",
)
def _late_start(a: Value, n: Value, eps: Value, x: Value) -> Sides:
    size = (n + eps) * a

    def form(factor: Value, mean: Value) -> Value:
        squares = factor * (2 * n - 1) * a**2 / 3 + x**2 + (size - x) ** 2
        return (squares + (n - 1) * a * (2 * x - size)) / size - mean - (n**2 - 1) * a / (3 * n)

    direct = floating_variance(linear(), a, n, eps, x / a)
    return form(n, size**2 / 3), form(n - 1, size / 3), direct


@part.checked(
    "§1, before (1-2)",
    "σ² = [(n - 1)(2n - 1)a²/3 + ε(4n - 1)a²/3 + a²ε² - aLε + (n - 1/3)a² - naL + L²]/L - L²/3 "
    "- (a/3)[(n² - 1)/n + ε(n² + n + 1)/(n(n + 1))]",
    "the same with -L/3 for -L²/3",
    "the mean of σ²(x₀) for γ = r; a = 3/2, n = 4, ε = 1/3",
)
def _mean_over_starts(a: Value, n: Value, eps: Value) -> Sides:
    size = (n + eps) * a
    squares = (n - 1) * (2 * n - 1) + eps * (4 * n - 1) + 3 * eps**2 + 3 * n - 1
    bracket = squares * a**2 / 3 - a * size * eps - n * a * size + size**2
    rest = bracket / size - a / 3 * ((n**2 - 1) / n + eps * (n**2 + n + 1) / (n * (n + 1)))
    return rest - size**2 / 3, rest - size / 3, floating_variance(linear(), a, n, eps)


@part.checked(
    "(2-4)",
    "ρ_p = ∫f⁽ⁿ⁺¹⁾(x) exp(-2iπpx) dx over (0, L)",
    "ρ_p = ∫f⁽ⁿ⁺¹⁾(x) exp(-2iπpx/L) dx",
    "the real part of the Fourier coefficient of x², by (2-3) with n = 0; L = 5/3, p = 2",
)
def _fourier_remainder(size: Value, p: Value) -> Sides:
    def form(frequency: Value) -> Value:
        turns, pulsation = 2 * frequency * size, 2 * PI * frequency
        imaginary = 2 * (PI * turns * cos_pi(turns) - sin_pi(turns)) / pulsation**2
        return imaginary / (2 * PI * p)

    # The constant of 1 - x²/L² brings nothing at a whole number of turns.
    direct = -size / 2 * spectrum(polynomial([1, 0, -1], size), p / size, dimension=1)
    return form(p), form(p / size), direct


part.unchecked(GARBLED, "(2-6)", "the factor 2iπpx₀/a, in S_N and in R_N", "exp(2iπpx₀/a)")


@part.checked(
    "§2, its end",
    "a term h^(2k - 1) of g brings (-1)^(k + 1) 2a^2k B_2k/2k",
    "it brings (-1)^k 2a^2k B_2k/2k, since its coefficient in exp(-bh) is negative",
    "that term, which is 2S(a; x^(2k - 1)); k = 2, a = 3/2",
)
def _odd_powers(k: Value, a: Value) -> Sides:
    term = (-1) ** k * a ** (2 * k) * bernoulli_number(2 * k) / k
    return -term, term, 2 * summation_constant(2 * k - 1) * a ** (2 * k)


part.unchecked(
    WORDING,
    "§3, before (3-2)",
    "S(a, f) is of the order a^(2n' + 1) if the even derivatives of f vanish at 0",
    "if the odd ones do: only they occur in (2-9)",
)


@part.checked(
    "§3, before (3-4)",
    "f(x) = g(x₀ + x) = (x₀ + x)^α exp(-bx)",
    "f(x) = (x₀ + x)^α exp(-b(x₀ + x))",
    "f(x) for g(x) = x^α exp(-bx); α = 1/2, b = 1, x₀ = 1/3, x = 2",
)
def _shift(alpha: Value, b: Value, start: Value, x: Value) -> Sides:
    def g(y: Value) -> Value:
        return y**alpha * exp(-b * y)

    printed = (start + x) ** alpha * exp(-b * x)
    return printed, printed * exp(-b * start), g(start + x)


part.unchecked(
    WORDING,
    "§3, (4-8)",
    "T_α is 2S_α in §3 and -2S_α in (4-8)",
    "both hold: the first is for a covariogram, the second for a variogram",
)
