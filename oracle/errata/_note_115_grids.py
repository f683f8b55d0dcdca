"""Note 115, §4: centred and closed grids."""

from oracle.certified import Value
from oracle.errata._calculus import HALF, ONE, ZERO, factorial, power_derivative, span, total
from oracle.errata._erratum import WORDING, Part, Sides
from oracle.grids import grid_variance, variance_expansion
from oracle.models import power, spherical
from oracle.summation import (
    bernoulli_function,
    bernoulli_number,
    euler_maclaurin,
    summation_constant,
)

part = Part("115")
part.unchecked(WORDING, "(4-2)", "n = 2n' - 1", "n = 2n', as in (3-1') and (4-2')")


@part.checked(
    "(4-4)",
    "the sum in σ₂² has the term (N - 1)γ((N - a)a)",
    "it has the term (N - 1)γ((N - 1)a), as in (4-11)",
    "σ₂² for γ = r^α; α = 1/2, a = 1/3, N = 4",
)
def _last_lag(alpha: Value, a: Value, n: Value) -> Sides:
    size = n * a

    def form(last: Value) -> Value:
        inner = total(i * (i * a) ** alpha for i in span(1, n - 2))
        ends = (n - 1) * (last * a) ** alpha + n * size**alpha / 2
        return 2 / n**2 * (inner + ends) - 2 * size**alpha / (alpha + 2)

    error = euler_maclaurin(power(alpha + 1), a, n, 0, 2).error + a * size ** (alpha + 1) / 2
    return form(n - a), form(n - 1), 2 * error / size**2


def _bounds(exponent: Value, a: Value, n: Value, terms: Value, factor: Value) -> Sides:
    """The bound on a remainder for x^exponent, which enters the variance with that factor."""
    order = 2 * terms + 1
    scale = factor * a**order * bernoulli_number(order)

    def variation(derivative: Value) -> Value:
        return abs(power_derivative(exponent, derivative - 1, n * a))

    lemma = euler_maclaurin(power(exponent), a, n, 0, order).remainder_bound
    return scale * variation(order - 1), scale * variation(order) / factorial(order), factor * lemma


@part.checked(
    "(4-5)",
    "|R₁| ≤ (2/N) a^2n' B_(2n' + 1) ∫|γ^(2n')| beyond Na",
    "|R₁| ≤ (2/N) a^2n' B_(2n' + 1) ∫|γ^(2n' + 1)|/(2n' + 1)!",
    "the bound that (4-2') gives for γ = r^α; α = 1/2, a = 3/2, N = 4, n' = 2",
)
def _first_bound(alpha: Value, a: Value, n: Value, terms: Value) -> Sides:
    return _bounds(alpha, a, n, terms, 2 / (n * a))


@part.checked(
    "(4-5')",
    "|R₂| ≤ (2/N²) a^(2n' - 1) B_(2n' + 1) ∫|γ₁^(2n')| beyond Na",
    "|R₂| ≤ (2/N²) a^(2n' - 1) B_(2n' + 1) ∫|γ₁^(2n' + 1)|/(2n' + 1)!",
    "the bound that (4-2') gives for γ = r^α; α = 1/2, a = 3/2, N = 4, n' = 2",
)
def _second_bound(alpha: Value, a: Value, n: Value, terms: Value) -> Sides:
    return _bounds(alpha + 1, a, n, terms, 2 / (n * a) ** 2)


@part.checked(
    "(4-5'')",
    "σ₃² = (4/N²a²)[S(a/2; a; χ₁) - Σ a^k χ₁^(k - 1)(Na) B_k(1/2)] + R₃",
    "the same with a^k/k! for a^k",
    "σ₃² of (4-4) for γ = r², where R₃ = 0; a = 3/2, N = 4",
)
def _midpoint_term(a: Value, n: Value) -> Sides:
    size, cube = n * a, 3 * ONE

    def form(divided: bool) -> Value:
        ends = ZERO
        for k in span(1, 4):
            term = a**k * power_derivative(cube, k - 1, size) * bernoulli_function(k, HALF)
            ends += term / factorial(k) if divided else term
        return 4 / size**2 * (a**4 * summation_constant(3, HALF) - ends) / 3

    samples = total(((i - HALF) * a) ** 3 / 3 for i in span(1, n))
    return form(False), form(True), 4 / size**2 * (a * samples - size**4 / 12)


part.unchecked(
    WORDING,
    "(4-6)",
    "the sum runs to k = n + 1",
    "it runs to n': later terms need derivatives that are not assumed",
)


@part.checked(
    "§4-1, the spherical model",
    "σ²_E1 = (1/2)(1/188) 6(a/b)³/N",
    "σ²_E1 = (1/2)(1/288) 6(a/b)³/N, which gives the 1/96 that follows",
    "the centred variance less σ²_E0; a = 1, b = 10, N = 8",
)
def _spherical(a: Value, b: Value, n: Value) -> Sides:
    origin = (a / b / 4 + (a / b) ** 3 / 120) / n
    term = 3 * (a / b) ** 3 / n
    return term / 188, term / 288, grid_variance(spherical(b), a, n) - origin


part.unchecked(
    WORDING,
    "§4-1, the spherical model",
    "the last line, with 3/160, is called σ²_E0",
    "it is σ²_E = σ²_E0 + σ²_E1",
)


@part.checked(
    "§4-2, before (4-10)",
    "(Z*)² = (ΣZᵢ - (Z₀ + Z_N)/2)²",
    "(Z*)² = (ΣZᵢ - (Z₀ + Z_N)/2)²/N²",
    "(Z*)² for Zᵢ = i²; N = 4",
)
def _closed_estimator(n: Value) -> Sides:
    square = (total(i**2 for i in span(0, n)) - n**2 / 2) ** 2
    cells = total((i**2 + (i - 1) ** 2) / 2 for i in span(1, n))
    return square, square / n**2, (cells / n) ** 2


@part.checked(
    "(4-12')",
    "σ²_E1 = (6/N²a²) Σ (-1)^(k + 1) B_2k a^2k γ^(2k - 2)(Na)/(2k)!, from k = 2",
    "the same with 2(2k + 1) in the sum for the factor 6",
    "the closed variance less σ²_E0 for γ = r^α; α = 1/2, a = 1, N = 100, n' = 3",
    within="1e-7",
)
def _closed_end(alpha: Value, a: Value, n: Value, last: Value) -> Sides:
    def term(k: Value) -> Value:
        weight = (-1) ** (k + 1) * bernoulli_number(2 * k) * a ** (2 * k) / factorial(2 * k)
        return weight * power_derivative(alpha, 2 * k - 2, n * a) / (n * a) ** 2

    call = power(alpha), a, n, "closed"
    direct = grid_variance(*call) - variance_expansion(*call).origin
    orders = span(2, last)
    return 6 * total(map(term, orders)), total(2 * (2 * k + 1) * term(k) for k in orders), direct
