"""The exercises of Note 106 whose solutions are closed forms."""

from collections.abc import Callable
from dataclasses import dataclass, field

from flint import arb, fmpq, fmpq_poly

from oracle.certified.internal.errors import DomainError
from oracle.certified.internal.inputs import (
    NumberLike,
    VectorLike,
    exact_number,
    items,
    non_negative,
    positive,
    whole_number,
)
from oracle.certified.internal.limits import MAX_ITEMS
from oracle.certified.internal.real import HALF, ZERO, Real, exp, expm1, sqrt, times, to_arb, total
from oracle.certified.internal.value import Value, computed, rational_value

MAX_DIRECTIONS = 100_000
MAX_HARMONICS = 1000


@dataclass(frozen=True)
class ContinuousDriftEstimator:
    covariance: tuple[tuple[Value, ...], ...]
    _density: Callable[[NumberLike, NumberLike], Value] = field(repr=False, compare=False)

    def density(self, l: NumberLike, x: NumberLike) -> Value:  # noqa: E741
        """The density at x of the estimator of a_l."""
        return self._density(l, x)


@dataclass(frozen=True)
class WindRoseFilter:
    weights: tuple[Value, ...]
    variance: Value


@dataclass(frozen=True)
class ExponentialInverse:
    """A measure: a polynomial density, by its coefficients, and a mass at each end."""

    density: tuple[Value, ...]
    start_mass: Value
    end_mass: Value


def _cosine(half_turns: fmpq) -> Real:
    cosine = arb.cos_pi_fmpq(half_turns)
    return cosine.fmpq() if cosine.is_exact() else cosine


def continuous_drift_estimator(
    nugget: NumberLike, half_length: NumberLike, degree: NumberLike
) -> ContinuousDriftEstimator:
    r"""The best estimators of a drift from the whole segment (-R, R), for γ = r - C·δ.

    .. math:: a_l^* = \int_{-R}^{R} \lambda_l(x)\, Z(x)\,dx

    C is the intensity of a white noise: a mean over a length l gains the variance C/l. The result
    has the `covariance` of the estimators of a_1 and a_2, and their densities `.density(l, x)`.

    Domain: nugget C > 0, half_length R > 0, and the degree 1 or 2.

    Source: Note 106, §1-2.

    >>> continuous_drift_estimator("1/3", half_length=3, degree=2).density(1, 1).decimal(12)
    '0.00349625261117'
    """
    noise, r = positive(nugget, "nugget"), positive(half_length, "half_length")
    order = whole_number(degree, "degree", most=2)

    def rate() -> arb:
        return to_arb(sqrt(2 / noise))

    def variance(index: int) -> arb:
        z = rate() * r
        if index == 1:
            return 1 / (r * (1 - z.tanh() / z))
        return 1 / (4 * r**3 * (fmpq(1, 3) - z.coth() / z + 1 / (z * z)))

    def density(which: NumberLike, x: NumberLike) -> Value:
        index, place = whole_number(which, "l", most=order), exact_number(x, "x")
        if abs(place) > r:
            raise DomainError(f"x must be at most half_length, which is {r}, in size, got {place}")

        def compute() -> Real:
            a = rate()
            if index == 1:
                return times(variance(1), a * (a * place).sinh()) / (2 * (a * r).cosh())
            return variance(2) * (a * r * (a * place).cosh() / (a * r).sinh() - 1)

        return computed(compute)

    def entry(i: int, j: int) -> Value:
        return computed(lambda: variance(i)) if i == j else rational_value(ZERO)

    indices = range(1, order + 1)
    return ContinuousDriftEstimator(
        tuple(tuple(entry(i, j) for j in indices) for i in indices), density
    )


def wind_rose_filter(
    directions: NumberLike, harmonics: NumberLike, diffusion: NumberLike
) -> WindRoseFilter:
    r"""The shortest weights that recover a smoothed rose of directions, at the angle 0.

    .. math:: \text{variance} = \sum_{j=1}^{J} \lambda_j^2

    The data are the diametral variations at J angles evenly spaced round the whole circle. The
    smoothing kernel has the coefficients g_2n = exp(-diffusion·n²)/(2π) for n ≤ N. The `variance`
    is that of the estimate under independent errors of variance 1.

    Domain: harmonics N ≥ 0, directions J ≥ 4N + 1, diffusion ≥ 0.

    Source: Note 106, §1-4.

    >>> wind_rose_filter(directions=16, harmonics=3, diffusion="1/2").variance.decimal(9)
    '0.252597210'
    """
    last = whole_number(harmonics, "harmonics", 0, MAX_HARMONICS)
    count = whole_number(directions, "directions", 4 * last + 1, MAX_DIRECTIONS)
    spread = non_negative(diffusion, "diffusion")

    def gains() -> list[tuple[int, Real]]:
        return [(n, (4 * n * n - 1) * exp(-spread * n * n)) for n in range(1, last + 1)]

    def weight(j: int) -> Value:
        def compute() -> Real:
            waves = (times(gain, _cosine(fmpq(4 * n * j, count))) for n, gain in gains())
            return (HALF - total(waves)) / count

        return computed(compute)

    variance = computed(lambda: (HALF + total(gain * gain for _, gain in gains())) / (2 * count))
    return WindRoseFilter(tuple(map(weight, range(count))), variance)


def exponential_inverse(rate: NumberLike, values: VectorLike) -> tuple[Value, ...]:
    r"""The kriging weights λ on evenly spaced points, under an exponential covariance.

    .. math:: \sum_j \lambda_j\, e^{-\text{rate}\, |i - j|} = \text{values}_i

    Domain: rate > 0.

    Source: Note 106, addendum, with the divisor that its last line lacks.

    >>> exponential_inverse("1/2", [2, -1, 0.5, 3, 1])[2].decimal(5)
    '-0.83706'
    """
    decay, data = positive(rate, "rate"), items(values, "values", exact_number, MAX_ITEMS)

    def item(j: int) -> Value:
        neighbours = [data[i] for i in (j - 1, j + 1) if 0 <= i < len(data)]
        if not neighbours:
            return rational_value(data[j])

        def compute() -> Real:
            e = exp(-decay)
            own = times(data[j], 1 + (len(neighbours) - 1) * e * e)
            return (own - times(total(neighbours), e)) / -expm1(-2 * decay)

        return computed(compute)

    return tuple(map(item, range(len(data))))


def continuous_exponential_inverse(
    rate: NumberLike, coefficients: VectorLike, length: NumberLike
) -> ExponentialInverse:
    r"""The kriging measure λ on a segment, under an exponential covariance.

    .. math:: \int_0^L e^{-a|x - y|}\, \lambda(dx) = g(y)

    The right side g is a polynomial. The density of λ is (a²g - g'')/(2a). Its masses are (a g -
    g')/(2a) at 0 and (a g + g')/(2a) at L.

    Domain: rate a > 0, length L > 0, and the rational coefficients of g from the constant up.

    Source: Note 106, addendum.

    >>> found = continuous_exponential_inverse(2, coefficients=[1], length=3)
    >>> found.density[0].exact, found.start_mass.exact
    (Fraction(1, 1), Fraction(1, 2))
    """
    a, g = positive(rate, "rate"), items(coefficients, "coefficients", exact_number, MAX_ITEMS)
    end, polynomial = positive(length, "length"), fmpq_poly(list(g))
    slope = polynomial.derivative()
    density = (a * polynomial - slope.derivative() / a) / 2
    return ExponentialInverse(
        tuple(rational_value(density[k]) for k in range(len(g))),
        rational_value((polynomial - slope / a)(ZERO) / 2),
        rational_value((polynomial + slope / a)(end) / 2),
    )
