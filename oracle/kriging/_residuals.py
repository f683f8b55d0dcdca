"""The bias of the variogram of the residuals from an estimated drift (Note 106, §2)."""

from flint import fmpq

from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import NumberLike, non_negative, positive, whole_number
from oracle.certified.internal.real import ONE, ZERO, Real, times, total, whole_power
from oracle.certified.internal.value import Value, computed, enclose, rational_value
from oracle.grids.internal import segment_mean
from oracle.kriging._admissibility import is_known_to_be_definite
from oracle.kriging._drift import MAX_DEGREE
from oracle.kriging._dual import drift_solution
from oracle.kriging._sites import read_sample_sites
from oracle.kriging._system import system_of
from oracle.kriging._variances import never_negative, refuse_early
from oracle.models import Model, as_model
from oracle.models.internal import Line, ModelLike, Shape, read_model, require_finite_at_origin

MAX_RESIDUAL_COUNT = 1000
_REACH = 1024


def _semivariance(value: Value, model: Model, degree: int) -> Value:
    """The value, unless the model makes it negative."""
    if is_known_to_be_definite(model, 1, degree):
        return value
    what = "a difference of residuals"
    checked = computed(never_negative(lambda: enclose(value), shown(model), what), reach=_REACH)
    refuse_early(checked)
    return checked


def _weights_of_lags(weights: list[list[Real]], mesh: fmpq, count: int, lag: int) -> list[Real]:
    """What each γ(j·mesh) weighs in Σ E(ρ_{i+lag} - ρ_i)². Rational weights cancel exactly here."""
    starts, points = range(count + 1 - lag), range(count + 1)
    rises = [
        [((i + lag) ** n - i**n) * mesh**n for i in starts] for n in range(1, len(weights) + 1)
    ]
    found: list[Real] = [ZERO] * (count + 1)
    found[lag] = fmpq(2 * len(starts))
    for estimator, rise in zip(weights, rises, strict=True):
        partner: list[Real] = [ZERO] * (count + 1)
        for i in starts:
            partner[i + lag] += 2 * rise[i]
            partner[i] -= 2 * rise[i]
        for other, other_rise in zip(weights, rises, strict=True):
            overlap = total(x * y for x, y in zip(rise, other_rise, strict=True))
            partner = [p - overlap * w for p, w in zip(partner, other, strict=True)]
        for i in points:
            for j in points:
                found[abs(i - j)] += partner[i] * estimator[j]
    return found


def residual_variogram(
    model: ModelLike,
    mesh: NumberLike,
    count: NumberLike,
    lag: NumberLike,
    degree: NumberLike,
    fitted: ModelLike = "linear()",
) -> Value:
    r"""The expected experimental variogram of the residuals ρ from a drift, at k = `lag` steps.

    .. math:: \frac{1}{2(n + 1 - k)} \sum_{i=0}^{n-k} E[\rho_{i+k} - \rho_i]^2

    With n the count, there are n + 1 evenly spaced points. The drift is estimated as if γ were
    `fitted`. The note prints twice these values.

    Domain: mesh > 0, count ≥ degree ≥ 0 and a whole lag from 0 to count. Both models are finite at
    0, and `fitted` is admissible.

    Source: Note 106, §2-3.

    >>> residual_variogram("linear()", mesh="1/2", count=10, lag=3, degree=2).exact
    Fraction(42, 55)
    """
    line, assumed = Line(as_model(model), positive(mesh, "mesh")), read_model(fitted, "fitted")
    order = whole_number(degree, "degree", 0, MAX_DEGREE)
    steps = whole_number(count, "count", max(order, 1), MAX_RESIDUAL_COUNT)
    apart = whole_number(lag, "lag", 0, most=steps)
    require_finite_at_origin(line.model)
    system = system_of(assumed, read_sample_sites([i * line.mesh for i in range(steps + 1)]), order)
    if not apart or steps == order:
        return rational_value(ZERO)
    solution = drift_solution(system)

    def compute() -> Real:
        weights = [solution().rows[k][: steps + 1] for k in range(order)]
        of_lags = list(enumerate(_weights_of_lags(weights, line.mesh, steps, apart)))[1:]
        summed = line.total(
            lambda shape, step: total(times(w, shape.variogram(j * step)) for j, w in of_lags)
        )
        return summed / (2 * (steps + 1 - apart))

    return _semivariance(system.value(compute), line.model, order)


def continuous_residual_variogram(
    model: ModelLike, half_length: NumberLike, lag: NumberLike, degree: NumberLike
) -> Value:
    r"""The expected variogram of the residuals ρ from a drift, on the segment (-R, R).

    .. math:: \frac{1}{2(2R - h)} \int_{-R}^{R - h} E[\rho(x + h) - \rho(x)]^2\,dx

    The drift has the estimator that is best for γ = r, and the lag h is a distance.

    Domain: half_length R > 0, 0 ≤ lag ≤ 2R, and the degree 1 or 2. The model is finite at 0.

    Source: Note 106, (2-1) with its signs corrected, and §2-2.

    >>> continuous_residual_variogram("linear()", half_length=2, lag=1, degree=1).exact
    Fraction(3, 4)
    """
    line = Line(as_model(model), ONE)
    r, h = positive(half_length, "half_length"), non_negative(lag, "lag")
    quadratic = whole_number(degree, "degree", most=2) - 1
    require_finite_at_origin(line.model)
    if h > 2 * r:
        raise DomainError(f"lag must be at most twice half_length, which is {2 * r}, got {h}")
    if h in (ZERO, 2 * r):
        return rational_value(ZERO)
    u = h / r + quadratic * (3 * h / r - 3 * h * h / (2 * r * r))
    v, w = quadratic * 3 * h * h / (2 * r**3), quadratic * 3 * h / (2 * r**3)

    def formula(shape: Shape, step: Real) -> Real:
        def integral(end: fmpq, slope: fmpq) -> Real:
            terms = enumerate(
                zip((u, slope, -w), shape.moments(end * step, 3), strict=True), start=1
            )
            return total(times(c, moment * whole_power(step, -k)) for k, (c, moment) in terms)

        length = 2 * r * step
        across = (integral(2 * r, v) - integral(h, v) - integral(2 * r - h, -v)) / (2 * r - h)
        ends = shape.variogram(length)
        bend = 4 * shape.primitive(1, length) / length - 2 * segment_mean(shape, length) - ends
        of_drift = h * h * ends / (2 * r * r) + times(
            quadratic * 3 * (h * (2 * r - h)) ** 2 / (8 * r**4), bend
        )
        return shape.variogram(h * step) - across + of_drift / 2

    return _semivariance(line.value(formula), line.model, 1 + quadratic)
