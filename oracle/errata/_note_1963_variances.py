"""The 1963 note, chapters 2 and 3: estimation variances, and their transitive forms."""

from oracle.blocks import estimation_variance
from oracle.certified import Value
from oracle.errata._calculus import ZERO, integral, overlap, span, total
from oracle.errata._erratum import GARBLED, Part, Sides
from oracle.models import linear
from oracle.supports import box
from oracle.transitive import local_variogram

part = Part("1963")


@part.checked(
    "(14)",
    "D²(y - z) = 2γ̄(Vᵢ, Vⱼ) - 2γ̄(Vᵢ, Vᵢ) - 2γ̄(Vⱼ, Vⱼ), where γ̄ is the mean of γ",
    "D²(y - z) = 2γ̄(Vᵢ, Vⱼ) - γ̄(Vᵢ, Vᵢ) - γ̄(Vⱼ, Vⱼ)",
    "D²(y - z) for γ = r and two segments that touch; Vᵢ = 1, Vⱼ = 5/2",
)
def _estimation_variance(p: Value, q: Value) -> Sides:
    # For γ = r, dZ is a white noise of intensity 2, and y - z weighs it by a triangle.
    direct = 2 * integral(lambda t: min(t / p, (p + q - t) / q) ** 2, 0, p, p + q)
    across, within = (p + q) / 2, p / 3 + q / 3
    return 2 * across - 2 * within, 2 * across - within, direct


def dispersion_forms(coefficient: Value, small: Value, count: Value) -> Sides:
    """For γ = coefficient·r on a segment of `count` cells, where the print has V for v."""
    large = small * count
    cells = (box((i - 1) * small, i * small) for i in span(1, count))
    # The coefficient stays outside, since that of a cross variogram may be negative.
    errors = coefficient * total(estimation_variance(linear(), box(0, large), v) for v in cells)
    return coefficient * (large - large) / 3, coefficient * (large - small) / 3, errors / count


@part.checked(
    "(18)",
    "σ²(v|V) = γ̄(V, V) - γ̄(V, V), where γ̄ is the mean of γ",
    "σ²(v|V) = γ̄(V, V) - γ̄(v, v)",
    "the mean of (14) over the n cells v of a segment, for γ = Ar; A = 1, v = 1/2, n = 3",
)
def _dispersion_variance(coefficient: Value, small: Value, count: Value) -> Sides:
    return dispersion_forms(coefficient, small, count)


part.unchecked(
    GARBLED,
    "(21)",
    "the second integral is over V' and V', which is not defined",
    "it is over v and v': σ(vv'|V) = γ̄(V, V) - γ̄(v, v')",
)
part.unchecked(GARBLED, "before (25)", "γ(h) is β ∝ log r", "γ(h) is 3α log r, in space")


@part.checked(
    "(35), and before (34)",
    "γ_V(h) = [m²(h) + S²(h) + m²(-h) + S²(-h)]/2 = g(h)/K(h)",
    "γ_V(h) = [m²(h) + S²(h) + m²(-h) + S²(-h)]/2 - g(h)/K(h)",
    "γ_V(1) on four unit cells, with g/K as the printed value; f₁ = 1, f₂ = 3, f₃ = 5/2, f₄ = 5",
)
def _local_variogram(*f: Value) -> Sides:
    local = local_variogram(f, 1, 1)
    ratio = local.covariogram / local.overlap
    squares = total(m**2 for m in local.means) + total(local.variances)
    direct = total((f[i] - f[i - 1]) ** 2 for i in range(1, len(f))) / (2 * (len(f) - 1))
    return ratio, squares / 2 - ratio, direct


@part.checked(
    "(39), (40), (82)",
    "γ(h) = σ²(0|V) + E[m² - g(h)/K(h)] for an intrinsic scheme, by an ergodic limit",
    "that holds for a stationary scheme. If f(0) = 0, the right side is γ(h) + 2γ̄(0, V) "
    "- γ̄(0, V') - γ̄(0, V' + h), where V' = V ∩ (V - h) and γ̄ is the mean of γ",
    "the right side for γ = r, f(0) = 0 and V = (-R, R); R = 1/2, h = 1/4",
)
def _transitive_relation(r: Value, h: Value) -> Sides:
    def moment(x: Value, y: Value) -> Value:
        return 2 * overlap((min(x, ZERO), max(x, ZERO)), (min(y, ZERO), max(y, ZERO)))

    def with_mean(x: Value) -> Value:
        return integral(lambda y: moment(x, y), -r, 0, x, r) / (2 * r)

    squared_mean = integral(with_mean, -r, 0, r) / (2 * r)
    variance = integral(lambda x: moment(x, x), -r, 0, r) / (2 * r) - squared_mean
    products = integral(lambda x: moment(x, x + h), -r, -h, 0, r - h) / (2 * r - h)
    from_origin = (r**2 + (r - h) ** 2) / (2 * (2 * r - h))
    return h, h + r - 2 * from_origin, variance + squared_mean - products
