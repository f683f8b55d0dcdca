"""Note 105: polynomial schemes."""

from oracle.certified import Value
from oracle.errata._calculus import ONE, PI, ZERO, integral
from oracle.errata._erratum import PROOF, WORDING, Part, Sides
from oracle.models import Model, ball_scheme, covariance, randomised, scheme
from oracle.schemes import integral_range, origin_slope

part = Part("105")


def _mixture(lam: Value) -> Model:
    return scheme("g2") * lam + scheme("g1") * (1 - lam)


@part.checked("§1", "the slope of K₅ is -15/18", "it is -15/8", "the slope of K₅")
def _slope_of_the_ball() -> Sides:
    return -15 * ONE / 18, -15 * ONE / 8, origin_slope(ball_scheme(5, 1))


part.unchecked(WORDING, "§1", "g₂(x) = (1 - x)³", "that is g_α at α = 2; from (2-1) on, g₂ differs")


@part.checked("§2-1", "a = -4 + 5λ/2", "a = -3/2 - 5λ/2", "the slope of λg₂ + (1 - λ)g₁; λ = 1/5")
def _slope_of_the_cubics(lam: Value) -> Sides:
    return -4 + 5 * lam / 2, (-3 - 5 * lam) / 2, origin_slope(_mixture(lam))


@part.checked(
    "§2-1", "b = 1/3 + 5λ/12", "b = 3/4 - 5λ/12", "the integral range of λg₂ + (1 - λ)g₁; λ = 1/5"
)
def _range_of_the_cubics(lam: Value) -> Sides:
    return (4 + 5 * lam) / 12, (9 - 5 * lam) / 12, integral_range(_mixture(lam))


@part.checked(
    "§2-1",
    "g'(x) = -(1 - x)[5/2 + 3λ/2 + 3(1/2 - 5λ/2)x]",
    "g'(x) = -(1 - x)[3/2 + 5λ/2 + 3(1/2 - 5λ/2)x]",
    "g(x), as 1 + ∫g'; λ = 2/5, x = 1/3",
)
def _derivative_of_the_cubics(lam: Value, x: Value) -> Sides:
    def form(constant: Value) -> Value:
        return 1 - integral(lambda t: (1 - t) * (constant + 3 * (1 - 5 * lam) * t / 2), 0, x)

    return form((5 + 3 * lam) / 2), form((3 + 5 * lam) / 2), covariance(_mixture(lam), x)


@part.checked(
    "§2-2, before (2-2)",
    "f' is -1 for |x| < a/2, and +1 from there to 1/2",
    "f' is -1/a, and then 1/(1 - a)",
    "∫f'², against (2-2) at h = 0; a = 1/3",
)
def _slopes_of_the_profile(a: Value) -> Sides:
    def form(inner: Value, outer: Value) -> Value:
        return a * inner**2 + (1 - a) * outer**2

    jump = 1 / a + 1 / (1 - a)
    covariogram = 1 / (1 - a) ** 2 + jump**2 * a - 2 / (1 - a) * jump * a
    return form(-ONE, ONE), form(-1 / a, 1 / (1 - a)), covariogram


@part.checked(
    "§2-2, §3-1",
    "the probability density is a²(1 - a)²/30",
    "it is 30a²(1 - a)²; only a constant factor changes in what follows",
    "the mass on (0, 1), which is 1 for a probability",
)
def _density() -> Sides:
    mass = integral(lambda a: a**2 * (1 - a) ** 2, 0, 1)
    return mass / 30, 30 * mass, ONE


part.unchecked(
    PROOF,
    "§2-3, for (2-6)",
    "∫gK ≥ 0 gives α ≥ 3/2",
    "∫gK = (2α + 3)/210 gives only α ≥ -3/2. The bound 3/2 holds, by the zeros of g₁'s spectrum",
)
part.unchecked(
    PROOF,
    "§3-2",
    "g₁, g₃ and g₄ are independent, so the convex set has the dimension 3",
    "three points span only a plane; g₁, g₂, g₃ and g₄ give the dimension 3",
)


@part.checked(
    "(3-5)",
    "-g₁₂'(r) = -(π/64)[(1 - a²)²/r² - 8(1 + a²) + 16r²] for a ≤ |1 - 2r|",
    "the same for a ≥ |1 - 2r|, and 0 otherwise",
    "-g₁₂'(r), the area of the disc in which the spheres meet; a = 1/2, r = 1/5",
)
def _two_balls(a: Value, r: Value) -> Sides:
    def form(applies: bool) -> Value:
        return -PI / 64 * _two_balls_bracket(a, r) if applies else ZERO

    from_centre = (r**2 + (1 - a**2) / 4) / (2 * r)
    disc = PI * max(ZERO, ONE / 4 - from_centre**2)
    return form(a <= abs(1 - 2 * r)), form(a >= abs(1 - 2 * r)), disc


def _two_balls_bracket(a: Value, r: Value) -> Value:
    return (1 - a**2) ** 2 / r**2 - 8 * (1 + a**2) + 16 * r**2


@part.checked(
    "after (3-7)",
    "(π/64r²)[(1 - 4r²)²x² - (1 + 4r²)x⁴ - x⁶/3] between 1 - 2r and 1",
    "(π/64r²)[(1 - 4r²)²x² - (1 + 4r²)x⁴ + x⁶/3] between |1 - 2r| and 1",
    "the integral (3-6) under (3-7); r = 3/5",
)
def _antiderivative(r: Value) -> Sides:
    def form(sign: int, low: Value) -> Value:
        def at(x: Value) -> Value:
            return (1 - 4 * r**2) ** 2 * x**2 - (1 + 4 * r**2) * x**4 + sign * x**6 / 3

        return PI / (64 * r**2) * (at(ONE) - at(low))

    direct = integral(lambda a: _two_balls_bracket(a, r) * 2 * a, abs(1 - 2 * r), 1)
    return form(-1, 1 - 2 * r), form(1, abs(1 - 2 * r)), PI / 64 * direct


@part.checked(
    "§3-5",
    "∫g₁K = 0 over (0, 1), with K = 1 - 8r + 15r² - 8r³",
    "∫g₁K = 1/35. The bound λ ≥ 0 holds, by the zeros of g₁'s spectrum",
    "∫g₁K",
)
def _face_of_the_spherical() -> Sides:
    def product(r: Value) -> Value:
        return covariance(scheme("g1"), r) * (1 - 8 * r + 15 * r**2 - 8 * r**3)

    return ZERO, ONE / 35, integral(product, 0, 1)


@part.checked(
    "(3-11)",
    "g_β = 1 - 3βr/(2(β - 1)) + βr³/(2(β - 2)) - βr^β[1/β - 3/(2(β - 1)) + 1/(2(β - 2))]",
    "the same with β - 3 for β - 2, twice. The logarithms come at β = 1 and 3, not at 1 and 2",
    "g_β(r), the spherical covariance with a random range; β = 3/2, r = 1/3",
)
def _power_family(beta: Value, r: Value) -> Sides:
    def form(pole: int) -> Value:
        first, third = -3 / (2 * (beta - 1)), 1 / (2 * (beta - pole))
        return 1 + beta * (first * r + third * r**3 - r**beta * (1 / beta + first + third))

    return form(2), form(3), covariance(randomised([1, "-3/2", 0, "1/2"], beta, 1), r)
