"""Kriging as an interpolator, and the best estimators of a drift."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from flint import fmpq

from oracle.certified.internal.inputs import NumberLike, VectorLike, whole_number
from oracle.certified.internal.matrices import dot, first_bad_pivot
from oracle.certified.internal.real import ONE, ZERO, Real
from oracle.certified.internal.sharing import SharedSolution
from oracle.certified.internal.value import Value, computed
from oracle.kriging._admissibility import generalised_order
from oracle.kriging._drift import MAX_DEGREE
from oracle.kriging._sites import (
    SamplesLike,
    TargetLike,
    read_sample_sites,
    read_target_site,
    real_of,
    require_values,
)
from oracle.kriging._system import System, system_of
from oracle.kriging._variances import never_negative, refuse_early
from oracle.models.internal import ModelLike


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


def dual_krige(
    model: ModelLike, samples: SamplesLike, values: VectorLike, degree: NumberLike | None = 0
) -> DualKriging:
    r"""Dual kriging: the kriging estimate as a function of the target, such as a spline.

    .. math:: z^*(x) = \sum_\alpha b_\alpha K(x - x_\alpha) + \sum_l a_l f_l(x)

    K is -γ, or the covariance for the degree None, and the f are the monomials up to `degree`. The
    `coefficients` b and the `drift` a solve Kb + Fa = z and Fᵀb = 0. The result is callable.

    Domain: up to 2,000 distinct samples, which are points or supports and identify the drift. The
    model is finite at 0 and admissible for them.

    Source: Note N-695, (7') and (34).

    >>> spline = dual_krige("-1*power(3)", samples=[0, 1, 2], values=[0, 1, 0], degree=1)
    >>> spline("1/2").exact
    Fraction(11, 16)
    """
    sites = read_sample_sites(samples, values)
    require_values(sites)
    system = system_of(model, sites, degree)
    data, zeros = [site.value or ZERO for site in sites], [ZERO] * (system.size - system.count)
    shared = system.solutions(lambda: [[*map(real_of, data), *zeros]])

    def solution() -> list[Real]:
        return shared().rows[0]

    def estimate(given: TargetLike) -> Value:
        target = read_target_site(sites[0], given)
        i = system.sample_at(target)
        if i is not None:
            return computed(partial(real_of, data[i]))
        sides = system.right_sides([target])
        return system.value(lambda: dot(sides()[0], solution()))

    coefficients = system.entries(solution, range(system.count))
    drift = system.entries(solution, range(system.count, system.size))
    return DualKriging(coefficients, drift, system.condition(), estimate)


def drift_solution(system: System) -> SharedSolution:
    """Row l - 1 holds the weights of the estimator of a_l, and then minus its covariances."""
    rows = range(system.size)
    return system.solutions(
        lambda: [[fmpq(int(i == j)) for i in rows] for j in rows[system.count + 1 :]]
    )


def _drift_covariance(
    system: System, solution: SharedSolution, degree: int
) -> tuple[tuple[Value, ...], ...]:
    indices = range(system.size - system.count - 1)

    def entry(i: int, j: int) -> Real:
        return -solution().rows[i][system.count + 1 + j]

    def value(i: int, j: int) -> Value:
        compute: Callable[[], Real] = partial(entry, i, j)
        if i == j:
            compute = never_negative(compute, system.function.text, f"the estimator of a_{i + 1}")
        return system.value(compute)

    covariance = tuple(tuple(value(i, j) for j in indices) for i in indices)
    order = generalised_order(system.function.models[0][0], system.function.dimension, degree)
    authorised = [i for i in indices if sum(system.function.monomials[i + 1]) > order]

    def least_pivot() -> Real:
        found = first_bad_pivot([[entry(i, j) for j in authorised] for i in authorised])
        return ONE if found is None else found[1]

    # The system was checked only on the combinations that filter the whole drift.
    if authorised and not system.function.is_proven:
        for i in authorised:
            refuse_early(covariance[i][i])
        what = "a combination of the estimators"
        refuse_early(system.value(never_negative(least_pivot, system.function.text, what)))
    return covariance


def drift_estimator(model: ModelLike, samples: SamplesLike, degree: NumberLike) -> DriftEstimator:
    r"""The best estimators of the coefficients a_1, a_2, ... of a drift, and their covariance.

    .. math:: a_l^* = \sum_\alpha \lambda_l^\alpha Z(x_\alpha)

    The constant a_0 is left out, since a variogram does not fix it. For a generalised covariance of
    order k, `covariance` is a covariance only between the monomials of degree above k. A negative
    item on the rest of its diagonal is refused when it is read, and the weights still hold.

    Domain: degree ≥ 1, and up to 2,000 distinct samples that identify the drift. The model is
    finite at 0 and admissible for them.

    Source: Note 106, §1-1 and §1-3.

    >>> drift_estimator("linear()", [1, 2, "7/2", 6, 10], degree=2).covariance[0][1].exact
    Fraction(-22, 215)
    """
    highest = whole_number(degree, "degree", 1, MAX_DEGREE)
    system = system_of(model, read_sample_sites(samples), highest)
    solution = drift_solution(system)

    def weights(k: int) -> tuple[Value, ...]:
        return system.entries(lambda: solution().rows[k], range(system.count))

    estimated = range(system.size - system.count - 1)
    return DriftEstimator(
        tuple(map(weights, estimated)), _drift_covariance(system, solution, highest)
    )
