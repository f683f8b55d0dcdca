"""Note 115, §5 and §6: the border effect."""

from oracle.certified import Value
from oracle.errata._calculus import ONE, ZERO, factorial, power_derivative, power_mean, span, total
from oracle.errata._erratum import GARBLED, Part, Sides
from oracle.grids import border_effect, floating_variance, grid_variance
from oracle.models import power
from oracle.summation import bernoulli_function, bernoulli_number, summation_constant

part = Part("115")


def _pairs(alpha: Value, a: Value, n: Value) -> Value:
    """The mean of r^α between two of the n + 1 samples."""
    return 2 * total((n + 1 - i) * (i * a) ** alpha for i in span(1, n)) / (n + 1) ** 2


def _pairs_end_term(alpha: Value, count: Value) -> Value:
    """F less the mean of r^α over the pairs of samples at the mesh 1, less the terms in S."""
    origin = summation_constant(alpha + 1) / count**2 - summation_constant(alpha) / count
    return grid_variance(power(alpha), 1, count, "floating") - 2 * origin


def _origin_terms(alpha: Value, n: Value, eps: Value, sign: int = -1) -> Value:
    first, second = summation_constant(alpha), summation_constant(alpha + 1)
    return sign * 2 * first / n + 2 * (eps * first + second) / n**2


@part.checked(
    "(5-2)",
    "the integral in H₁ has the factor 2/(N + 1)²",
    "it has the factor 2/((N + 1)a)²",
    "H₁ for γ = r^α; α = 1/2, a = 3/2, N = 4",
)
def _first_term(alpha: Value, a: Value, n: Value) -> Sides:
    size = (n + 1) * a
    twice = 2 * size ** (alpha + 2) / ((alpha + 1) * (alpha + 2))
    direct = grid_variance(power(alpha), a, n + 1, "floating")
    return twice / (n + 1) ** 2 - _pairs(alpha, a, n), twice / size**2 - _pairs(alpha, a, n), direct


@part.checked(
    "(5-4-2)",
    "the first sum has G^(2k + 1)(Na), and the bracket is closed twice",
    "it has G^(2k - 1)(Na), and both sums are in the bracket",
    "E(H₂) for γ = r², where nothing remains; a = 3/2, N = 2, ε = 1/3",
)
def _second_term(a: Value, n: Value, eps: Value) -> Sides:
    size = (n + eps) * a

    def at_end(k: Value, order: Value) -> Value:
        return a**k * power_derivative(4 * ONE, order, n * a) / (12 * factorial(k))

    def form(shift: int) -> Value:
        bracket = a**5 * (summation_constant(4) - summation_constant(4, eps)) / 12
        for k in span(1, 2):
            bracket -= (-1) ** k * bernoulli_number(2 * k) * at_end(2 * k, 2 * k + shift)
        bracket += total(bernoulli_function(k, eps) * at_end(k, k - 1) for k in span(1, 5))
        means = n * (n * a) ** 2 / (12 * (n + eps)) - (1 - eps) * size**2 / 6
        return (2 * bracket / (n * a**2 * size) + means) / (n + 1)

    def over_starts(low: Value, high: Value, count: Value) -> Value:
        return total((i + high) ** 4 - (i + low) ** 4 for i in span(0, count - 1)) / (12 * count)

    starts = over_starts(ZERO, eps, n + 1) + over_starts(eps, ONE, n)
    return form(1), form(-1), 2 * a**3 * starts / size - size**2 / 6


@part.checked(
    "(5-5'')",
    "= 2S_α a^α/N + 2(εS_α + S_(1 + α))a^α/N²",
    "-2S_α a^α/N + 2(εS_α + S_(1 + α))a^α/N²",
    "the variance less the border effect, for γ = r^α and a = 1; α = 1/2, N = 10000, ε = 1/3",
    within="1e-6",
)
def _origin(alpha: Value, n: Value, eps: Value) -> Sides:
    call = power(alpha), 1, n, eps
    direct = floating_variance(*call) - border_effect(*call)
    return _origin_terms(alpha, n, eps, sign=1), _origin_terms(alpha, n, eps), direct


@part.checked(
    "(5-6-1')",
    "H₁' ≈ -γ(Na)/6N²",
    "H₁' ≈ +γ(Na)/6N², which (5-7) needs",
    "the mean of H₁ less its terms in S, for γ = r^α and a = 1; α = 1/2, N = 10^6",
    within="1e-5",
)
def _first_border_term(alpha: Value, n: Value) -> Sides:
    term = n**alpha / (6 * n**2)
    return -term, term, (_pairs_end_term(alpha, n) + _pairs_end_term(alpha, n + 1)) / 2


part.unchecked(
    GARBLED,
    "(6-1), the first of that number",
    '"- =" at the break in the second expansion, and likewise in the mean of H₁',
    "a minus sign",
)


@part.checked(
    "§6, after (6-1)",
    "the second term of σ²(x₀) is -2(n + 1)^α/((α + 1)(α + 2))",
    "it is -2(n + ε)^α/((α + 1)(α + 2)), which is -F(L)",
    "σ²(x₀) for γ = r^α; α = 1/2, n = 4, ε = 1/3, x₀ = 1/4",
)
def _fixed_start(alpha: Value, n: Value, eps: Value, x: Value) -> Sides:
    reach = total((x + i) ** (alpha + 1) + (n + eps - x - i) ** (alpha + 1) for i in span(0, n))
    rest = 2 * reach / ((n + 1) * (n + eps) * (alpha + 1)) - _pairs(alpha, ONE, n)
    direct = floating_variance(power(alpha), 1, n, eps, x)
    return rest - power_mean(alpha, n + 1), rest - power_mean(alpha, n + eps), direct


@part.checked(
    "(6-1), the second of that number",
    "H₁(x₀) has the term -(n + 1)^(α - 2)/6",
    "it has the term +(n + 1)^(α - 2)/6",
    "H₁(x₀) less its other terms; α = 1/2, n = 1000",
    within="1e-6",
)
def _pairs_expansion(alpha: Value, n: Value) -> Sides:
    term = (n + 1) ** (alpha - 2) / 6
    return -term, term, _pairs_end_term(alpha, n + 1)


@part.checked(
    "(6-3)",
    "the last term is 1/6 - α(ε - ε²)/(α + 2)",
    "it is that times n^(α - 2)",
    "the variance less its terms in S, for γ = r^α; α = 1/2, n = 10^6, ε = 1/3",
    within="1e-5",
)
def _border(alpha: Value, n: Value, eps: Value) -> Sides:
    term = ONE / 6 - alpha * (eps - eps**2) / (alpha + 2)
    direct = floating_variance(power(alpha), 1, n, eps) - _origin_terms(alpha, n, eps)
    return term, term * n ** (alpha - 2), direct


@part.checked(
    "(6-4)",
    "the last term is 2/(6n²(α + 2))",
    "it is that times n^α",
    "the mean over ε of the variance less its terms in S, for γ = r^α; α = 1/2, n = 10^6",
    within="1e-5",
)
def _mean_border(alpha: Value, n: Value) -> Sides:
    term = 2 / (6 * n**2 * (alpha + 2))
    direct = floating_variance(power(alpha), 1, n) - _origin_terms(alpha, n, ONE / 2)
    return term, term * n**alpha, direct
