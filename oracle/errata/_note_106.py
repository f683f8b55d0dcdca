"""Note 106: exercises on universal kriging."""

from oracle.certified import Value
from oracle.errata._calculus import ZERO, exp, integral, span, sqrt, total
from oracle.errata._erratum import GARBLED, Part, Sides
from oracle.kriging import DriftEstimator, continuous_drift_estimator, drift_estimator, dual_krige
from oracle.models import exponential, linear, nugget

part = Part("106")
_FOUR_POINTS = "for γ = r; x₀ = 1, x₁ = 5/2, x₂ = 6, x₃ = 10"


def _trapezoid_weights(x: tuple[Value, ...]) -> list[Value]:
    return [(high - low) / 2 for low, high in zip((x[0], *x[:-1]), (*x[1:], x[-1]), strict=True)]


def _denominator(x: tuple[Value, ...], divisor: int = 2) -> Value:
    """That of (1-4) and (1-5), with c₂ = -1 over it."""
    moment = total(p * point**2 for p, point in zip(_trapezoid_weights(x), x, strict=True))
    return (x[-1] - x[0]) * (x[-1] ** 2 + x[0] ** 2) / divisor - moment


def _best(x: tuple[Value, ...]) -> DriftEstimator:
    return drift_estimator(linear(), x, 2)


@part.checked(
    "(1-4)",
    "b₂ = (x₀ + xₙ)/[(xₙ - x₀)(xₙ² + x₀²) - Σpᵢxᵢ²]",
    "b₂ = (x₀ + xₙ)/[(xₙ - x₀)(xₙ² + x₀²)/2 - Σpᵢxᵢ²]",
    f"b₂, the weight of x₁ in A₁ over p₁, {_FOUR_POINTS}",
)
def _slope_weights(*x: Value) -> Sides:
    ends, solved = x[0] + x[-1], _best(x).weights[0][1] / _trapezoid_weights(x)[1]
    return ends / _denominator(x, 1), ends / _denominator(x), solved


@part.checked(
    "§1-1 d",
    "-∫λ₁|x - xⱼ| has the term [2b₁ - b₂(x₀ + xₙ)]xⱼ",
    "it has the term [2b₁ + b₂(x₀ + xₙ)]xⱼ",
    f"that coefficient, which is μ₁₁, {_FOUR_POINTS}",
)
def _slope_variance(*x: Value) -> Sides:
    first, second = 2 / (x[-1] - x[0]), (x[0] + x[-1]) ** 2 / _denominator(x)
    return first - second, first + second, _best(x).covariance[0][0]


@part.checked(
    "§1-1 d",
    "-∫λ₂|x - xⱼ| has the term -c₂(x₀ + xₙ)xⱼ, and μ₁₂ = -c₂(x₀ + xₙ)",
    "it has the term +c₂(x₀ + xₙ)xⱼ, and μ₁₂ = +c₂(x₀ + xₙ)",
    f"μ₁₂ {_FOUR_POINTS}",
)
def _cross_covariance(*x: Value) -> Sides:
    product = -(x[0] + x[-1]) / _denominator(x)
    return -product, product, _best(x).covariance[0][1]


@part.checked("§1-1 d", "μ₂₂ = c₂", "μ₂₂ = -c₂, as in §1-1 e", f"μ₂₂ {_FOUR_POINTS}")
def _curvature_variance(*x: Value) -> Sides:
    return -1 / _denominator(x), 1 / _denominator(x), _best(x).covariance[1][1]


part.unchecked(GARBLED, "§1-2, (1-7)", "the choice of a, and (1-7), are lost", "a² = 2/C")


@part.checked(
    "§1-2",
    "μ₂₂ = D, the constant of the density λ₂",
    "μ₂₂ = -D, with D = (sh aR/aR)/[(4R/a²) ch aR - 4(R²/3a + 1/a³) sh aR]",
    "μ₂₂ for γ = r - Cδ, with a² = 2/C; C = 1/3, R = 3",
)
def _continuous_curvature_variance(c: Value, r: Value) -> Sides:
    a = sqrt(2 / c)
    sh, ch = (exp(a * r) - exp(-a * r)) / 2, (exp(a * r) + exp(-a * r)) / 2
    constant = sh / (a * r) / (4 * r / a**2 * ch - 4 * (r**2 / (3 * a) + 1 / a**3) * sh)
    return constant, -constant, continuous_drift_estimator(c, r, 2).covariance[1][1]


part.unchecked(
    GARBLED,
    "§1-3, (1-10)",
    "(1-10), b, μ₁₁ and f are lost or illegible",
    "with α = exp θ and t = i - n/2: λ₁ = sh θt/(hΣt sh θt), and λ₂ is ch θt less its mean, scaled",
)


@part.checked(
    "§1-3",
    "μ₂₂ = g/h",
    "μ₂₂ = -g/h, where λ₂ = f(α^t + α^-t) + g at t = i - n/2",
    "μ₂₂ for γ = r with a nugget C; C = 1/3, h = 3/2, n = 4",
)
def _discrete_curvature_variance(c: Value, h: Value, n: Value) -> Sides:
    alpha = 1 + h / c + sqrt((1 + h / c) ** 2 - 1)
    steps = [i - n / 2 for i in span(0, n)]
    mean = total(alpha**t + alpha**-t for t in steps) / (n + 1)
    g = -mean / total((t * h) ** 2 * (alpha**t + alpha**-t - mean) for t in steps)
    solved = drift_estimator(nugget() * c + linear(), [t * h for t in steps], 2)
    return g / h, -g / h, solved.covariance[1][1]


part.unchecked(
    GARBLED,
    "§1-4",
    "in the example the weights are lost, and the variance is cut short",
    "λⱼ = [1/2 - Σrₙ cos(4πnj/K)]/K and D² = σ²[1/4 + Σrₙ²/2]/K, with rₙ = (4n² - 1) exp(-tn²)",
)


@part.checked(
    "(2-1)",
    "as far as legible, (2R - h)T₁ = ∫(u - vz - wz²)γ over (0, 2R - h), less the same over (h, 2R)",
    "(2R - h)T₁ = ∫(u + vz - wz²)γ over (h, 2R), less ∫(u - vz - wz²)γ over (0, 2R - h). "
    "In both, u = 4h/R - 3h²/2R², v = 3h²/2R³ and w = 3h/2R³",
    "T₁, the mean covariance of an increment and of its estimated drift, for γ = r; R = 3, h = 3/2",
)
def _residual_variogram(r: Value, h: Value) -> Sides:
    u, v, w = 4 * h / r - 3 * h**2 / (2 * r**2), 3 * h**2 / (2 * r**3), 3 * h / (2 * r**3)

    def mean(sign: int, low: Value) -> Value:
        length = 2 * r - h
        return integral(lambda z: (u + sign * v * z - w * z**2) * z, low, low + length) / length

    # For γ = r, dZ is a white noise of intensity 2, with A₁ = ∫dZ/2R and A₂ = 3∫t dZ/4R³.
    def covariance(x: Value) -> Value:
        squares = (x + h) ** 2 - x**2
        return 2 * integral(lambda t: h / (2 * r) + squares * 3 * t / (4 * r**3), x, x + h)

    near, direct = mean(-1, ZERO), integral(covariance, -r, r - h) / (2 * r - h)
    return near - mean(-1, h), mean(1, h) - near, direct


part.unchecked(
    GARBLED,
    "§2-3",
    "(b) and (e) are partly illegible",
    "they are twice what `residual_variogram` gives",
)


@part.checked(
    "addendum b",
    "λⱼ = (e^a - 1)(1 - e^-a)gⱼ - Δ²gⱼ - e^-a δ₀ⱼ - e^-a δₙⱼ",
    "λⱼ = [(e^a - 1)(1 - e^-a)gⱼ - Δ²gⱼ - e^-a (δ₀ⱼ + δₙⱼ)gⱼ]/(e^a - e^-a)",
    "λ₀ in the solution of the system (b); a = 1/2, g₀ = 2, g₁ = -1, g₂ = 1/2, g₃ = 3",
)
def _exponential_inverse(a: Value, *g: Value) -> Sides:
    inner = (exp(a) - 1) * (1 - exp(-a)) * g[0] - (g[1] - 2 * g[0])
    solved = dual_krige(exponential(1 / a), span(0, len(g) - 1), g, degree=None)
    return inner - exp(-a), (inner - exp(-a) * g[0]) / (exp(a) - exp(-a)), solved.coefficients[0]
