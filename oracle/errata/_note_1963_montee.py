"""The 1963 note, chapter 6: the montée. The transcription's ρ, φ, f and 𝓛 are all ℓ here."""

from oracle.blocks import (
    auxiliary_f,
    auxiliary_h,
    montee,
    montee_mean,
    oblique_montee,
    parallelogram_montee,
)
from oracle.certified import Value
from oracle.errata._calculus import (
    HALF,
    ONE,
    PI,
    factorial,
    falling,
    gamma,
    gauss,
    integral,
    log,
    power_mean,
    span,
    sqrt,
    total,
)
from oracle.errata._erratum import GARBLED, Part, Sides
from oracle.models import linear, power, power_log

part = Part("1963")
_AT = "for γ = r^λ; λ = 1/2, r = 7/10, ℓ = 2"
_RECTANGLE = "for γ = r^λ; λ = 1/2, h = 7/10, ℓ = 2"


def _singular(lam: Value) -> Value:
    return sqrt(PI) * gamma(-(1 + lam) / 2) / gamma(-lam / 2)


@part.checked(
    "(90)",
    "γₙ₋₁(h) = (2/ℓ²)∫(ℓ - t)[γ(h + tu) - γ(tu)] dt over (0, ℓ)",
    "γₙ₋₁(h) = (1/ℓ²)∫(ℓ - |t|)[γ(h + tu) - γ(tu)] dt over (-ℓ, ℓ); the same at a right angle",
    "γₙ₋₁ for γ = r², the lag (h, 0) and the segment (p, q); h = 1, p = 1/2, q = 2",
)
def _oblique(h: Value, p: Value, q: Value) -> Sides:
    def weighted(t: Value) -> Value:
        return (1 - abs(t)) * ((h + t * p) ** 2 - (t * p) ** 2)

    direct = oblique_montee(power(2), [h, 0], [p, q])
    return 2 * integral(weighted, 0, 1), integral(weighted, -1, 0, 1), direct


@part.checked(
    "(92)",
    "γₙ₋₂(h) = (4/ℓ²ℓ'²)∬(ℓ - t)(ℓ' - t')[γ(h + tu + t'u') - γ(tu + t'u')] over t, t' > 0",
    "the same over all four quadrants, with the weight (ℓ - |t|)(ℓ' - |t'|)/ℓ²ℓ'²",
    "γₙ₋₂ for γ = r², the lag (h, 0, 0) and the sides (p, 2, 0), (q, 1, 1); h = 1, p = 1, q = 1/2",
)
def _parallelogram(h: Value, p: Value, q: Value) -> Sides:
    def form(*ends: int) -> Value:
        def inner(t: Value) -> Value:
            return integral(lambda s: (1 - abs(s)) * (h**2 + 2 * h * (t * p + s * q)), *ends)

        return integral(lambda t: (1 - abs(t)) * inner(t), *ends)

    direct = parallelogram_montee(power(2), [h, 0, 0], [p, 2, 0], [q, 1, 1])
    return 4 * form(0, 1), form(-1, 0, 1), direct


@part.checked(
    "after (94)", "γₙ₋₁(r) = γ_λ(r) - γ(0)", "γₙ₋₁(r) = γ_λ(r) - γ_λ(0)", f"γₙ₋₁(r) {_AT}"
)
def _constant(lam: Value, r: Value, ell: Value) -> Sides:
    mean = _large_lags(lam, r, ell)
    return mean, mean - power_mean(lam, ell), montee(power(lam), r, ell)


def _large_lags(lam: Value, r: Value, ell: Value) -> Value:
    z = -((ell / r) ** 2)
    return r**lam * (2 * gauss(-lam / 2, HALF, z) - gauss(-lam / 2, ONE, z))


@part.checked(
    "after (95)",
    "I₁ = (2/ℓ²)∫(x² + r²)^(λ/2) dx over (0, ℓ)",
    "I₁ = (2/ℓ)∫(x² + r²)^(λ/2) dx",
    "γ_λ(r) = I₁ - I₂ for γ = r⁴; r = 7/10, ℓ = 2",
)
def _first_integral(r: Value, ell: Value) -> Sides:
    first = 2 * integral(lambda x: (x**2 + r**2) ** 2, 0, ell)
    second = 2 / ell**2 * integral(lambda x: x * (x**2 + r**2) ** 2, 0, ell)
    return first / ell**2 - second, first / ell - second, montee_mean(power(4), r, ell)


part.unchecked(
    GARBLED,
    "(100), and before it",
    "F(-λ/2, -1, -λ/2, -λ/2, -r²/ℓ²), with five arguments",
    "F(-λ/2, -1 - λ/2; -λ/2; -r²/ℓ²), which is (1 + r²/ℓ²)^(1 + λ/2)",
)


@part.checked(
    "(100)",
    "one sum, whose second line opens with -2ℓ^λ F(-λ/2, -(1 + λ)/2; (1 - λ)/2; -r²/ℓ²)/(1 + λ)",
    'two equal forms: the second line opens with "=" and has no minus sign',
    f"γ_λ(r) {_AT}",
)
def _two_forms(lam: Value, r: Value, ell: Value) -> Sides:
    z = -((r / ell) ** 2)
    opening = 2 * ell**lam / (1 + lam) * gauss(-lam / 2, -(1 + lam) / 2, z)
    last_line = r ** (2 + lam) / ell**2 - ell**lam * gauss(-lam / 2, -1 - lam / 2, z)
    rest = _singular(lam) * r ** (1 + lam) / ell + 2 * last_line / (2 + lam)
    printed = _large_lags(lam, r, ell) - opening + rest
    return printed, opening + rest, montee_mean(power(lam), r, ell)


@part.checked(
    "(103)", "γ₄(r) = r⁴ + ℓ²r²/2 + ℓ⁴/15", "γ₄(r) = r⁴ + ℓ²r²/3 + ℓ⁴/15", "γ₄(r); r = 7/10, ℓ = 2"
)
def _fourth_power(r: Value, ell: Value) -> Sides:
    rest, middle = r**4 + ell**4 / 15, (ell * r) ** 2
    return rest + middle / 2, rest + middle / 3, montee_mean(power(4), r, ell)


part.unchecked(GARBLED, "before (104)", "the expansions in ε are garbled", "(104) itself is right")


@part.checked(
    "(105)",
    "γ₁(r) = 1/3 + (r²/ℓ)[log(2ℓ/r) - 1/2] + 2r³/3ℓ² - r⁴/8ℓ³ + r⁶/96ℓ⁵ + ...",
    "the first term is ℓ/3",
    "γ₁(r); r = 1/10, ℓ = 2",
    within="1e-11",
)
def _linear_series(r: Value, ell: Value) -> Sides:
    u = r / ell
    rest = ell * (u**2 * (log(2 / u) - HALF) + 2 * u**3 / 3 - u**4 / 8 + u**6 / 96)
    return ONE / 3 + rest, ell / 3 + rest, montee_mean(linear(), r, ell)


@part.checked(
    "after (105)",
    "γ₁(r) = d/3 + 2r²(r - d)/3ℓ² + (r²/ℓ) log((ℓ + d)/2), with d = √(ℓ² + r²)",
    "the logarithm is log((ℓ + d)/r)",
    "γ₁(r); r = 7/10, ℓ = 2",
)
def _linear(r: Value, ell: Value) -> Sides:
    def form(divisor: Value) -> Value:
        d = sqrt(ell**2 + r**2)
        return d / 3 + 2 * r**2 * (r - d) / (3 * ell**2) + r**2 / ell * log((ell + d) / divisor)

    return form(2 * ONE), form(r), montee_mean(linear(), r, ell)


@part.checked(
    "(106)",
    "the last line has -(1/8)(r/ℓ)⁴",
    "it has -(7/8)(r/ℓ)⁴",
    "the montée of r² log r, with the series taken to k = 20; r = 7/10, ℓ = 2",
    within="1e-20",
)
def _power_log(r: Value, ell: Value) -> Sides:
    u = r / ell
    series = total((-(u**2)) ** k / (falling(k, 3 * ONE) * (2 * k - 3)) for k in span(3, 20))
    logarithms = log(ell) * (ONE / 6 + u**2 - u**4 / 2) + u**4 * log(r) / 2
    rest = ell**2 * (logarithms + 2 * PI * u**3 / 3 - 7 * ONE / 72 - u**2 + series / 2)
    eighth = ell**2 * u**4 / 8
    return rest - eighth, rest - 7 * eighth, montee_mean(power_log(2), r, ell)


@part.checked(
    "before (107)",
    "I₁ has the bracket [(h² + ℓ²)^(1 + λ/2)/ℓ² - h^(λ + 2)]",
    "it has the bracket [(h² + ℓ²)^(1 + λ/2) - h^(λ + 2)]/ℓ²",
    f"F_λ(h, ℓ) = I₁(h, ℓ) + I₁(ℓ, h) {_RECTANGLE}",
)
def _triangle(lam: Value, h: Value, ell: Value) -> Sides:
    def half(a: Value, b: Value, divisor: Value) -> Value:
        bracket = (a**2 + b**2) ** (1 + lam / 2) / b**2 - a ** (lam + 2) / divisor
        mean = a**lam * gauss(-lam / 2, HALF, -((b / a) ** 2))
        return 4 * (mean - bracket / (lam + 4)) / ((lam + 2) * (lam + 3))

    printed = half(h, ell, ONE) + half(ell, h, ONE)
    right = half(h, ell, ell**2) + half(ell, h, h**2)
    return printed, right, auxiliary_f(power(lam), [h, ell])


@part.checked(
    "(108)",
    "the last term has h^(1 + λ)/ℓ²",
    "it has h^(1 + λ)/ℓ",
    f"F_λ(ℓ, h), with the series taken to k = 20, {_RECTANGLE}",
    within="1e-20",
)
def _rectangle(lam: Value, h: Value, ell: Value) -> Sides:
    def term(k: Value) -> Value:
        divisor = (lam + 1 - 2 * k) * (1 + 2 * k) * factorial(k + 1)
        return falling(lam / 2, k - 1) * (h / ell) ** (2 * k) / divisor

    rest = power_mean(lam, ell) + ell**lam * total(map(term, span(1, 20)))
    rest += 4 * h ** (2 + lam) / (falling(4 + lam, 3 * ONE) * ell**2)
    last = 2 * _singular(lam) * h ** (1 + lam) / ((2 + lam) * (3 + lam))
    return rest + last / ell**2, rest + last / ell, auxiliary_f(power(lam), [h, ell])


@part.checked(
    "after (109)",
    "the last term is c h^(λ - 1) ℓ/(1 + λ/2), with c = √π Γ(-(1 + λ)/2)/Γ(-λ/2)",
    "it is c h^(1 + λ)/(2(2 + λ)ℓ)",
    f"K_λ(h, ℓ) {_RECTANGLE}",
)
def _corner(lam: Value, h: Value, ell: Value) -> Sides:
    z, c = -((h / ell) ** 2), _singular(lam)
    both = gauss(-lam / 2, -(1 + lam) / 2, z) / (1 + lam) + gauss(-lam / 2, HALF, z)
    rest = ell**lam * both / (2 + lam)
    printed = rest + c * h ** (lam - 1) * ell / (1 + lam / 2)
    right = rest + c * h ** (1 + lam) / (2 * (2 + lam) * ell)
    return printed, right, auxiliary_h(power(lam), [h, ell])
