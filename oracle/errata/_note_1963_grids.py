"""The 1963 note, chapter 7: the variances of grids."""

from collections.abc import Callable
from itertools import permutations

from oracle.blocks import mean_variogram
from oracle.certified import Value
from oracle.errata._calculus import (
    ONE,
    cos_pi,
    exp,
    factorial,
    integral,
    power_derivative,
    span,
    total,
)
from oracle.errata._erratum import GARBLED, WORDING, Part, Sides
from oracle.grids import extension_covariance, grid_variance, transitive_variance
from oracle.models import exponential, linear, power
from oracle.summation import bernoulli_number, correspondence
from oracle.supports import box

part = Part("1963")
part.unchecked(WORDING, "(111)", "y = Σvᵢ/n", "y = Σyᵢ/n")


def _coefficient(k: Value) -> Value:
    """C_2k, with the right sign."""
    return ((k + 1) / 4 ** (k - 1) - 2) / factorial(2 * k + 2)


@part.checked(
    "(120), (123)",
    "E(εᵢεⱼ) = ΣC_2k a^2k γ^(2k)(h), with C_2k = [2 - (k + 1)/2^(2k - 2)]/(2k + 2)!",
    "C_2k has the opposite sign, so that the series begins with -a⁴γ⁗(h)/576",
    "E(εᵢεⱼ) for γ = r^λ and a = 1, with the series taken to k = 10; λ = 1/2, h = 4",
    within="1e-10",
)
def _covariance_series(lam: Value, h: Value) -> Sides:
    series = total(_coefficient(k) * power_derivative(lam, 2 * k, h) for k in span(2, 10))
    return -series, series, extension_covariance(power(lam), 1, h)


@part.checked(
    "(122), and its footnote",
    "∫f = aΣf(ka) + Σ(-1)^k B_2k a^2k [f^(2k - 1)(na) - f^(2k - 1)(0)]/(2k)! + R, over k < n",
    "the right side lacks (a/2)[f(na) - f(0)]",
    "∫f over (0, na) for f = x³, where R = 0; a = 3/2, n = 4",
)
def _euler_maclaurin(a: Value, n: Value) -> Sides:
    samples = a * total((k * a) ** 3 for k in span(0, n - 1))
    printed = samples - bernoulli_number(2) * a**2 / 2 * 3 * (n * a) ** 2
    return printed, printed + a / 2 * (n * a) ** 3, integral(lambda x: x**3, 0, n * a)


@part.checked(
    "(125)",
    "M_2k = Σ(-1)^p B_2p C_(2k - 2p) (2k - 2p - 1)/(2p)!",
    "M_2k has 2p - 1 for 2k - 2p - 1, and the right side lacks a(L - a)C(a)/L²",
    "the left side for γ = 1 - exp(-ur), with the right C_2k, to k = 12; u = 4/5, a = 3/2, n = 5",
    within="1e-14",
)
def _sum_of_covariances(u: Value, a: Value, n: Value) -> Sides:
    size, near, far = n * a, exp(-u * a), exp(-u * n * a)
    orders = span(2, 12)

    def bernoulli_sum(k: Value, factor: Callable[[Value, Value], Value]) -> Value:
        """Σ(-1)^p B_2p C_(2k - 2p)/(2p)!, times a factor."""
        weights = {
            p: (-1) ** p * bernoulli_number(2 * p) / factorial(2 * p) for p in span(1, k - 2)
        }
        return total(w * _coefficient(k - p) * factor(k, p) for p, w in weights.items())

    def form(factor: Callable[[Value, Value], Value]) -> Value:
        def term(k: Value) -> Value:
            ends = (_coefficient(k) + bernoulli_sum(k, factor)) * (near - far) / u**2
            start = (bernoulli_sum(k, lambda *_: ONE) - _coefficient(k)) * near / u
            return (a * u) ** (2 * k) * (ends + (size - a) * start)

        return 2 / size**2 * total(map(term, orders))

    first = -near * total(_coefficient(k) * (a * u) ** (2 * k) for k in orders)
    right = form(lambda _, p: 2 * p - 1) + a * (size - a) * first / size**2
    lags = total((n - k) * extension_covariance(exponential(1 / u), a, k) for k in span(1, n - 1))
    return form(lambda k, p: 2 * k - 2 * p - 1), right, 2 * lags / n**2


part.unchecked(WORDING, "(127), (128)", "the factor h^λ, where there is no h", "a^λ, as in (140)")


@part.checked(
    "before (132)",
    "Σkq^k over k < n is nq^(n/2)/(1 - q) + q(1 - qⁿ)/(1 - q)², with q = exp(-au)",
    "it is -nqⁿ/(1 - q) + q(1 - qⁿ)/(1 - q)²",
    "that sum; q = 1/3, n = 5",
)
def _weighted_geometric_sum(q: Value, n: Value) -> Sides:
    rest, direct = q * (1 - q**n) / (1 - q) ** 2, total(k * q**k for k in span(0, n - 1))
    return n * q ** (n / 2) / (1 - q) + rest, -n * q**n / (1 - q) + rest, direct


@part.checked(
    "before (132)",
    'the second line of the exact σₙ² opens with "="',
    "it opens with a minus sign",
    "σₙ² for γ = 1 - exp(-ur), with the first line as the printed value; u = 4/5, a = 3/2, n = 5",
)
def _exponential_variance(u: Value, a: Value, n: Value) -> Sides:
    z, q, far = u * n * a, exp(-a * u), exp(-u * n * a)
    ratio = (1 - far) / (1 - q)
    first = (4 * exp(-a * u / 2) * ratio / z + 2 * ratio - 1) / n - 4 / z + 2 * (z - 1 + far) / z**2
    right = first - 2 * q * ratio / (n**2 * (1 - q)) + 2 * far / (n * (1 - q))
    return first, right, grid_variance(exponential(1 / u), a, n)


@part.checked(
    "(133)",
    "𝓔_a[g] = g(0) + 2aΣg(ka) - 2∫g over (0, ∞)",
    "𝓔_a[g] = a g(0) + 2aΣg(ka) - 2∫g",
    "𝓔_a[g] for g = exp(-ux); u = 4/5, a = 3/2",
)
def _transitive_operator(u: Value, a: Value) -> Sides:
    rest = 2 * a / (exp(a * u) - 1) - 2 / u
    return 1 + rest, a + rest, transitive_variance(exponential(1 / u), a)


@part.checked(
    "(134), and before it",
    "4 exp(-au/2) Σexp(-kau) = (4/a)𝓔_a - (2/a)𝓔_a + 4/au, and then 𝓔_a² for the first 𝓔_a",
    "the first 𝓔 is 𝓔_(a/2), at half the mesh",
    "the left side; u = 4/5, a = 3/2",
)
def _half_mesh(u: Value, a: Value) -> Sides:
    def form(mesh: Value) -> Value:
        first, second = (transitive_variance(exponential(1 / u), x) for x in (mesh, a))
        return (4 * first - 2 * second + 4 / u) / a

    return form(a), form(a / 2), 4 * exp(-a * u / 2) / (1 - exp(-a * u))


part.unchecked(GARBLED, "(136), (137)", "the lower limit -1, where u^(-μ - 1) is not real", "1")


@part.checked(
    "(140)",
    "T₂(λ) = 2cos(λπ/2)(λ - 1 + 2^-λ) B_(1 + λ/2)/((1 + λ)(2 + λ))",
    "T₂ has the opposite sign, as in (141). The index of B is half that of Note 115",
    "n²(σₙ² - T/n) for γ = r^λ and a = 1; λ = 1/2, n = 2000",
    within="1e-5",
)
def _second_coefficient(lam: Value, n: Value) -> Sides:
    weight = (lam - 1 + 2**-lam) / ((1 + lam) * (2 + lam))
    printed = 2 * cos_pi(lam / 2) * weight * bernoulli_number(2 + lam)
    direct = n**2 * (grid_variance(power(lam), 1, n) - correspondence(lam).first / n)
    return printed, -printed, direct


part.unchecked(
    WORDING,
    "(143)",
    "no condition on k",
    "k ≥ 1. At k = 0, B_(1/2) is infinite, and the coefficient is -log 2π",
)


@part.checked(
    "(146)",
    "σₙ² = (1/nv²)∬γ over V and V",
    "σₙ² = (1/nv²)∬γ over v and v",
    "the mean of (112) over the stratified draws on a segment, for γ = r; v = 1/2, n = 3",
)
def _stratified(small: Value, n: Value) -> Sides:
    cells, field = [box((i - 1) * small, i * small) for i in span(1, n)], box(0, n * small)
    pairs = total(mean_variogram(linear(), *pair) for pair in permutations(cells, 2))
    direct = mean_variogram(linear(), field, field) - pairs / n**2
    return (n * small) ** 3 / (3 * n * small**2), small**3 / (3 * n * small**2), direct
