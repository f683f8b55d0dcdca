"""Kriging, its dual, and the best estimators of a drift."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from flint import fmpq

from oracle.certified._errors import DomainError, shown
from oracle.certified._inputs import (
    MatrixLike,
    NumberLike,
    VectorLike,
    exact_number,
    is_absent,
    whole_number,
)
from oracle.certified._matrices import SharedSolution, first_bad_pivot
from oracle.certified._real import ONE, ZERO, Real, times, total
from oracle.certified._value import Value, rational_value
from oracle.kriging._admissibility import generalised_order
from oracle.kriging._drift import MAX_DEGREE, read_degree
from oracle.kriging._sites import (
    Site,
    TargetLike,
    read_sample_sites,
    read_target_site,
    read_target_sites,
)
from oracle.kriging._system import System, system_of
from oracle.kriging._variances import never_negative, refuse_early
from oracle.models._model import ModelLike
from oracle.models._registry import as_model


@dataclass(frozen=True)
class Kriging:
    """`estimate` is None if no values were given.

    `condition` is the 1-norm condition number of [[K, F], [Fᵀ, 0]]. A solver in doubles can be
    expected to keep 16 digits less its decimal logarithm.
    """

    weights: tuple[Value, ...]
    multipliers: tuple[Value, ...]
    variance: Value
    estimate: Value | None
    condition: Value


@dataclass(frozen=True)
class DualKriging:
    """Called with a point or any support, it gives the kriging estimate there."""

    coefficients: tuple[Value, ...]
    drift: tuple[Value, ...]
    condition: Value
    _estimate: Callable[[TargetLike], Value] = field(repr=False, compare=False)

    def __call__(self, *target: TargetLike) -> Value:
        return self._estimate(target[0] if len(target) == 1 else target)  # type: ignore[arg-type]


@dataclass(frozen=True)
class DriftEstimator:
    """weights[l-1][i] is that of sample i in the estimator of a_l."""

    weights: tuple[tuple[Value, ...], ...]
    covariance: tuple[tuple[Value, ...], ...]


def _dot(first: Sequence[Real], solution: SharedSolution, column: int) -> Real:
    return total(times(x, row[column]) for x, row in zip(first, solution(), strict=False))


def _krige_all(system: System, targets: Sequence[Site], mean: object) -> tuple[Kriging, ...]:
    count, condition = system.count, system.condition()
    data = [site.value for site in system.samples if site.value is not None] or None
    if not is_absent(mean) and system.size > count:
        raise DomainError(
            f"mean is for simple kriging, with degree=None and no drift, got {shown(mean)}"
        )
    centre = ZERO if is_absent(mean) else exact_number(mean, "mean")
    sides = [system.right_side(target) for target in targets]
    solution = system.solution(lambda: [side() for side in sides])

    def on_sample(i: int) -> Kriging:
        weights = tuple(rational_value(fmpq(int(i == j))) for j in range(count))
        zero, estimate = rational_value(ZERO), None if data is None else rational_value(data[i])
        return Kriging(weights, (zero,) * (system.size - count), zero, estimate, condition)

    def elsewhere(column: int, target: Site) -> Kriging:
        own = system.function.kernel([target])

        def of_error() -> Real:
            return own()[0][0] - _dot(sides[column](), solution, column)

        variance = system.value(
            never_negative(of_error, system.function.model, "the error of kriging")
        )
        if not system.function.is_proven:
            refuse_early(variance)
        return Kriging(
            weights=system.entries(solution, column, range(count)),
            multipliers=system.entries(solution, column, range(count, system.size), -1),
            variance=variance,
            estimate=None
            if data is None
            else system.value(lambda: centre + _dot([z - centre for z in data], solution, column)),
            condition=condition,
        )

    places = (system.sample_at(target) for target in targets)
    return tuple(
        elsewhere(k, targets[k]) if i is None else on_sample(i) for k, i in enumerate(places)
    )


def krige(
    model: ModelLike,
    samples: MatrixLike,
    target: TargetLike,
    degree: NumberLike | None = 0,
    values: VectorLike | None = None,
    *,
    drift: MatrixLike | None = None,
    target_drift: VectorLike | None = None,
    mean: NumberLike | None = None,
    errors: VectorLike | None = None,
) -> Kriging:
    """The best linear unbiased estimator of the mean over a target, from point samples.

    The weights λ and multipliers μ solve Kλ = k + Fμ and Fᵀλ = f. K is -γ, and F holds the
    monomials up to `degree` in the coordinates as given, ordered 1, x, y, x², xy, y², and then the
    columns of the external `drift`, whose means over the target are `target_drift`. With the degree
    None, K is the covariance, about a known `mean` that is 0 by default. `errors` are the variances
    of the errors of measurement, or one for all. They are filtered where a nugget is not.

    Domain: samples that identify the drift, and a model that is finite at 0 and admissible for
    them. Of the samples at one place, all but one have an error. The target is any support, or a
    point's coordinates.

    Source: Note N-695, (34).

    >>> found = krige("linear()", samples=[0, 1, 4], target="point(2)", values=[5, 3, 6])
    >>> [str(weight) for weight in found.weights], found.variance.exact, found.estimate.exact
    (['0', '2/3', '1/3'], Fraction(4, 3), Fraction(4, 1))
    """
    sites = read_sample_sites(samples, values, drift, errors)
    system = system_of(as_model(model), sites, read_degree(degree))
    return _krige_all(system, [read_target_site(sites[0], target, target_drift)], mean)[0]


def krige_many(
    model: ModelLike,
    samples: MatrixLike,
    targets: Sequence[TargetLike] | str,
    degree: NumberLike | None = 0,
    values: VectorLike | None = None,
    *,
    drift: MatrixLike | None = None,
    target_drifts: MatrixLike | None = None,
    mean: NumberLike | None = None,
    errors: VectorLike | None = None,
) -> tuple[Kriging, ...]:
    """`krige` for each of a list of targets, on one factorisation.

    Domain: as for `krige`. `target_drifts` has a row for each target.

    Source: Note N-695, (34).

    >>> [str(k.estimate) for k in krige_many("linear()", [0, 4], [1, "box(0, 4)"], values=[0, 8])]
    ['2', '4']
    """
    sites = read_sample_sites(samples, values, drift, errors)
    system = system_of(as_model(model), sites, read_degree(degree))
    return _krige_all(system, read_target_sites(sites, targets, target_drifts), mean)


def dual_krige(
    model: ModelLike, samples: MatrixLike, values: VectorLike, degree: NumberLike | None = 0
) -> DualKriging:
    """Kriging as an interpolator: z*(x) = Σ b K(x - x_α) + Σ a f(x), with K and f as in `krige`.

    The `coefficients` b and the `drift` a solve Kb + Fa = z and Fᵀb = 0. The result is callable.

    Domain: as for `krige`.

    Source: Note N-695, (7') and (34).

    >>> spline = dual_krige("-1*power(3)", samples=[0, 1, 2], values=[0, 1, 0], degree=1)
    >>> spline("1/2").exact
    Fraction(11, 16)
    """
    sites = read_sample_sites(samples, values)
    system = system_of(as_model(model), sites, read_degree(degree))
    data = [exact_number(site.value, "values") for site in sites]
    solution = system.solution(lambda: [[*data, *[ZERO] * (system.size - system.count)]])

    def estimate(given: TargetLike) -> Value:
        target = read_target_site(sites[0], given)
        i = system.sample_at(target)
        if i is not None:
            return rational_value(data[i])
        side = system.right_side(target)
        return system.value(lambda: _dot(side(), solution, 0))

    coefficients = system.entries(solution, 0, range(system.count))
    drift = system.entries(solution, 0, range(system.count, system.size))
    return DualKriging(coefficients, drift, system.condition(), estimate)


def drift_solution(system: System) -> SharedSolution:
    """Column l - 1 holds the weights of the estimator of a_l, and then minus its covariances."""
    rows = range(system.size)
    return system.solution(
        lambda: [[fmpq(int(i == j)) for i in rows] for j in rows[system.count + 1 :]]
    )


def _drift_covariance(
    system: System, solution: SharedSolution, degree: int
) -> tuple[tuple[Value, ...], ...]:
    indices = range(system.size - system.count - 1)

    def entry(i: int, j: int) -> Real:
        return -solution()[system.count + 1 + j][i]

    def value(i: int, j: int) -> Value:
        compute: Callable[[], Real] = partial(entry, i, j)
        if i == j:
            compute = never_negative(compute, system.function.model, f"the estimator of a_{i + 1}")
        return system.value(compute)

    covariance = tuple(tuple(value(i, j) for j in indices) for i in indices)
    order = generalised_order(system.function.model, system.function.dimension, degree)
    authorised = [i for i in indices if sum(system.function.monomials[i + 1]) > order]

    def least_pivot() -> Real:
        found = first_bad_pivot([[entry(i, j) for j in authorised] for i in authorised])
        return ONE if found is None else found[1]

    # The system was checked only on the combinations that filter the whole drift.
    if authorised and not system.function.is_proven:
        for i in authorised:
            refuse_early(covariance[i][i])
        what = "a combination of the estimators"
        refuse_early(system.value(never_negative(least_pivot, system.function.model, what)))
    return covariance


def drift_estimator(model: ModelLike, samples: MatrixLike, degree: NumberLike) -> DriftEstimator:
    """The best estimators of the coefficients a_1, a_2, ... of a drift, and their covariance.

    The constant a_0 is left out, since a variogram does not fix it. For a generalised covariance of
    order k, `covariance` is a covariance only between the monomials of degree above k. A negative
    item on the rest of its diagonal is refused when it is read, and the weights still hold.

    Domain: degree ≥ 1. The rest is as for `krige`.

    Source: Note 106, §1-1 and §1-3.

    >>> drift_estimator("linear()", [1, 2, "7/2", 6, 10], degree=2).covariance[0][1].exact
    Fraction(-22, 215)
    """
    highest = whole_number(degree, "degree", 1, MAX_DEGREE)
    system = system_of(as_model(model), read_sample_sites(samples), highest)
    solution, others = drift_solution(system), range(system.count + 1, system.size)
    return DriftEstimator(
        weights=tuple(system.entries(solution, k, range(system.count)) for k in range(len(others))),
        covariance=_drift_covariance(system, solution, highest),
    )
