"""The 1963 note, chapter 8: the fluctuations of second moments."""

from typing import NamedTuple

from oracle.blocks import auxiliary_chi, estimation_variance
from oracle.certified import Value
from oracle.errata._calculus import HALF, ONE, PI, ZERO, cos_pi, gamma, integral, span, sqrt, total
from oracle.errata._erratum import GARBLED, WORDING, Part, Sides
from oracle.fluctuations import (
    experimental_variogram_fluctuation,
    local_variance_bias,
    local_variance_dispersion,
    local_variance_fluctuation,
    local_variogram_fluctuation,
    variogram_estimation_variance,
)
from oracle.models import linear, logarithmic, power
from oracle.summation import summation_constant
from oracle.supports import box, points

part = Part("1963")
part.unchecked(GARBLED, "(155)", "the integrand is (2/ν)ε(M, h)", "it is ε²(M, h)")
part.unchecked(
    WORDING,
    "(161), (163)",
    "L = L - h, and h/L at the head of the table after (163)",
    "ℓ = L - h, and h/ℓ. The letter ℓ is transcribed as L or p throughout the section",
)


@part.checked(
    "(162)",
    "ℓ^2λ (h/ℓ)⁶ has the coefficient λ(1 - λ)/(4(2λ - 5)) times "
    "[2(2λ - 1)(2λ - 3)(2λ - 5)/45 + (8λ - 18)/15 + (λ - 3)(λ - 4)(λ - 5)/45]",
    "it has the coefficient λ²(1 - λ)²(λ - 3)/(12(2λ - 5))",
    "that coefficient, from (161) less the first three terms, at h = 1; λ = 1/3, ℓ = 1000",
    within="1e-5",
)
def _sixth_order(lam: Value, ell: Value) -> Sides:
    w = sqrt(PI) * gamma(1 + lam) / gamma(lam + 3 * HALF)
    first = w * (1 - 1 / cos_pi(lam)) * (1 - 2 ** (1 - 2 * lam)) / ell
    second = (w / 4**lam - 2 / (1 + 2 * lam)) / ell**2
    third = lam**2 * (1 - lam) / (2 * (3 - 2 * lam)) * ell ** (2 * lam - 4)
    rest = local_variogram_fluctuation(power(lam), ell + 1, 1) - first - second - third
    odd = 2 * (2 * lam - 1) * (2 * lam - 3) * (2 * lam - 5)
    bracket = (odd + 3 * (8 * lam - 18) + (lam - 3) * (lam - 4) * (lam - 5)) / 45
    factor = lam * (1 - lam) / (4 * (2 * lam - 5))
    return factor * bracket, factor * lam * (1 - lam) * (lam - 3) / 3, rest * ell ** (6 - 2 * lam)


def _de_wijs(printed: Value, h: Value, ell: Value) -> Sides:
    z = h / ell
    series = PI**2 * (z - z**2 / 3) + z**4 / 6 + z**6 / 20
    return printed, series, local_variogram_fluctuation(logarithmic(), ell + h, h)


@part.checked(
    "after (162)",
    "the limit of D²/λ² is π²h/6 - π²h²/6ℓ² + h⁴/6ℓ⁴ + h⁶/20ℓ⁶ + ...",
    "it is π²h/ℓ - π²h²/3ℓ² + h⁴/6ℓ⁴ + h⁶/20ℓ⁶ + ...",
    "D²[γ_V(h)] for γ = log r; h = 1, ℓ = 10",
    within="1e-8",
)
def _de_wijs_limit(h: Value, ell: Value) -> Sides:
    z = h / ell
    return _de_wijs(PI**2 * (h - z**2) / 6 + z**4 / 6 + z**6 / 20, h, ell)


@part.checked(
    "after (162)",
    "for γ = log r, the derivative of (162) in λ gives D² = (2/5)(h/ℓ)⁶",
    "D² is quadratic in γ, so it is the limit of (162) over λ², which begins with π²h/ℓ",
    "D²[γ_V(h)] for γ = log r, with the limit taken to h⁶; h = 1, ℓ = 10",
    within="1e-8",
)
def _de_wijs_order(h: Value, ell: Value) -> Sides:
    return _de_wijs(2 * (h / ell) ** 6 / 5, h, ell)


@part.checked(
    "(163)",
    "the second line ends in 2ℓ² + ℓ²/3 - 4hℓ/3, with L read as ℓ",
    "it ends in = 2h² + ℓ²/3 - 4hℓ/3",
    "D²[γ_V(h)] for γ = r and h ≥ ℓ; h = 5/2, ℓ = 1",
)
def _long_lag(h: Value, ell: Value) -> Sides:
    rest = ell**2 / 3 - 4 * h * ell / 3
    return 2 * ell**2 + rest, 2 * h**2 + rest, local_variogram_fluctuation(linear(), ell + h, h)


@part.checked(
    "(165)",
    "D²[γ_e(h) - γ_V(h)] ≈ 4γ(h)σ_E²/N' for any γ",
    "that is the principal part for γ = r. For r^λ at the mesh 1 and a long lag h < N', it is "
    "-8ζ(-λ)γ(h)[1 + (1 - 2^(λ - 1))(1 - h/N')]/N'",
    "that variance for γ = r^λ; λ = 3/2, N' = 200, h = 100",
    within="2e-3",
)
def _estimation_of_the_variogram(lam: Value, pairs: Value, h: Value) -> Sides:
    extension = 2 / (lam + 1) * (2**-lam - 1 / (lam + 2))
    cusps = 1 + (1 - 2 ** (lam - 1)) * (1 - h / pairs)
    direct = variogram_estimation_variance(power(lam), 1, pairs + h, h).exact
    right = -8 * summation_constant(lam) * h**lam * cusps / pairs
    return 4 * h**lam * extension / pairs, right, direct


@part.checked(
    "(166)",
    "D²[γ_e - γ] = D²[γ_e - γ_V] + D²[γ_V - γ]",
    "the right side lacks 2Cov(γ_e - γ_V, γ_V)",
    "D²[γ_e - γ] for γ = r and the centres of unit cells; N' = 4, h = 2",
)
def _sum_of_variances(pairs: Value, h: Value) -> Sides:
    def with_field(x: Value) -> Value:
        """The covariance of ε²(x)/2 and γ_V."""
        low, high = max(ZERO, x - h), min(pairs, x + h)
        return integral(lambda y: 2 * (h - abs(x - y)) ** 2, low, x, high) / pairs

    local = local_variogram_fluctuation(linear(), pairs + h, h)
    printed = variogram_estimation_variance(linear(), 1, pairs + h, h).exact + local
    shared = total(with_field(i - HALF) for i in span(1, pairs)) / pairs
    direct = experimental_variogram_fluctuation(linear(), span(1, pairs + h), h)
    return printed, printed + 2 * (shared - local), direct


@part.checked(
    "(172), the first of that number",
    "the last two integrands are x²χ(x) and x(1 - x)χ(x)χ(1 - x)",
    "they are x²χ(x)² and x(L - x)χ(x)χ(L - x)",
    "D²(S²) for γ = r; L = 1/2",
)
def _local_variance(size: Value) -> Sides:
    def form(exponent: int, end: Value) -> Value:
        squares = 4 / size**2 * integral(lambda x: (size - x) * x**2, 0, size)
        both = integral(lambda x: x**2 * (x / 2) ** exponent + (x * (end - x)) ** 2 / 4, 0, size)
        return 2 * (size / 3) ** 2 + squares - 8 * both / size**3

    return form(1, ONE), form(2, size), local_variance_fluctuation(linear(), box(0, size))


@part.checked(
    "after (172), the first of that number",
    "χ(x) = x^λ/(λ + 1/2)",
    "χ(x) = x^λ/(λ + 1)",
    "χ(x) for γ = r^λ; λ = 1/3, x = 2",
)
def _chi(lam: Value, x: Value) -> Sides:
    return x**lam / (lam + HALF), x**lam / (lam + 1), auxiliary_chi(power(lam), x)


@part.checked(
    "(172), the second of that number",
    "S_V² = (1/V²)∭ε(MP)ε(MP')",
    "S_V² = (1/V³)∭ε(MP)ε(MP')",
    "the variance of f(x) = x on a segment; V = 5/2",
)
def _variance_of_a_segment(size: Value) -> Sides:
    triple = integral(lambda x: integral(lambda y: y - x, 0, size) ** 2, 0, size)
    direct = integral(lambda x: (x - size / 2) ** 2, 0, size) / size
    return triple / size**2, triple / size**3, direct


@part.checked(
    "(173), the second of that number",
    "S_e² = (1/n²)Σε(MᵢMⱼ)ε(MᵢMₖ)",
    "S_e² = (1/n³)Σε(MᵢMⱼ)ε(MᵢMₖ)",
    "the variance of three values; y₁ = 1, y₂ = 5/2, y₃ = 7",
)
def _variance_of_samples(*y: Value) -> Sides:
    n = len(y)
    triple = total((j - i) * (k - i) for i in y for j in y for k in y)
    return triple / n**2, triple / n**3, total((i - total(y) / n) ** 2 for i in y) / n


@part.checked(
    "(176), and before it",
    "σ_V² - σ_e² = σ²(a)/v²",
    "σ_V² - σ_e² = σ²(a)/V²",
    "the bias for γ = r and the centres of n cells v of a segment; v = 3/2, n = 4",
)
def _bias(a: Value, n: Value) -> Sides:
    size = n * a
    lattice = a * total((size - k * a) * k * a for k in span(1, n))
    transitive = 2 * (integral(lambda h: (size - h) * h, 0, size) - lattice)
    centres = points([[(i - HALF) * a] for i in span(1, n)])
    direct = local_variance_bias(linear(), box(0, size), centres)
    return transitive / a**2, transitive / size**2, direct


class _Moments(NamedTuple):
    """The sums over samples, and integrals over M and M' in (0, V), of (178) for γ = r."""

    one_point: Value
    one_sample: Value
    apart: Value
    squares: Value


def _moments(size: Value, x: tuple[Value, ...]) -> _Moments:
    reach = [(sample**2 + (size - sample) ** 2) / 2 for sample in x]
    return _Moments(
        one_point=integral(lambda m: total(abs(m - sample) for sample in x) ** 2, 0, *x, size),
        one_sample=total(r**2 for r in reach),
        apart=total(reach) ** 2,
        squares=integral(lambda m: total((m - sample) ** 2 for sample in x), 0, size),
    )


_SAMPLED = "for γ = r on the segment (0, V) with two samples; V = 3, x₁ = 1/2, x₂ = 2"


@part.checked(
    "(178), and after it",
    "the four terms have the divisors nV², nV², nV² and nV; the third has 2V² in the next line",
    "they have the divisors n²V, nV², n²V² and nV",
    f"the covariance of S_V² and S_e² {_SAMPLED}",
)
def _covariance_of_variances(v: Value, *x: Value) -> Sides:
    m, n, field, samples = _moments(v, x), len(x), box(0, v), points([[sample] for sample in x])

    def form(first: Value, third: Value) -> Value:
        middle = m.squares / (n * v) - m.one_sample / (n * v**2)
        return 2 * (middle - m.one_point / first + m.apart / third)

    each = total(local_variance_fluctuation(linear(), support) for support in (field, samples))
    direct = (each - local_variance_dispersion(linear(), field, samples)) / 2
    return form(n * v**2, n * v**2), form(n**2 * v, n**2 * v**2), direct


@part.checked(
    "(179)",
    "√γ in the integrals, and the divisors Vn and nV in the last two terms",
    "γ, whose bar was read as a root, and the divisors nV² and n²V",
    f"D²[S_V² - S_e²], with the roots read as bars, {_SAMPLED}",
)
def _dispersion(v: Value, *x: Value) -> Sides:
    m, n, field, samples = _moments(v, x), len(x), box(0, v), points([[sample] for sample in x])
    rows = [total(abs(i - j) for j in x) for i in x]
    local, sampled = v / 3, total(rows) / n**2
    error = estimation_variance(linear(), field, samples)
    rest = (local - sampled) ** 2 - 2 * error * (local + sampled) - error**2
    rest += (
        v**2 / 3 + 2 * total((i - j) ** 2 for i in x for j in x) / n**2 - 4 * m.squares / (n * v)
    )
    rest -= integral(lambda y: (y**2 + (v - y) ** 2) ** 2, 0, v) / v**3
    rest -= 4 * total(row**2 for row in rows) / n**3
    printed = rest + 4 * (m.one_sample + m.one_point) / (n * v)
    right = rest + 4 * m.one_sample / (n * v**2) + 4 * m.one_point / (n**2 * v)
    return printed, right, local_variance_dispersion(linear(), field, samples)
