"""The dual system, and the estimators of a drift and of its residuals."""

from typing import Any

from oracle import kriging
from oracle.certified.internal.inputs import exact_number, whole_number
from oracle.definitions._convergence import (
    Context,
    Number,
    Route,
    entries_of,
    items_of,
    per_precision,
    second_route,
)
from oracle.definitions._kernels import kernel
from oracle.definitions._kriging._problem import Problem, number, solved
from oracle.kriging.internal import read_sample_sites, refuse_early


@second_route(kriging.dual_krige)
def dual_krige(model: Any, samples: Any, values: Any, degree: Any) -> dict[str, Any]:
    """The same matrix, with the data on the right."""
    problem = Problem([[model]], read_sample_sites(samples, values), degree)
    data = [site.value for site in problem.samples]
    zeros = [0] * len(problem.border)
    solution = per_precision(
        lambda mp: solved(mp, problem.matrix(mp), [*(number(mp, z) for z in data), *zeros])
    )
    coefficients, drift = (items_of(solution, rows) for rows in (problem.weights, problem.border))
    return {"coefficients": coefficients, "drift": drift, "condition": problem.condition}


@second_route(kriging.drift_estimator)
def drift_estimator(model: Any, samples: Any, degree: Any) -> dict[str, Any]:
    """The system of each estimator, and the covariances as quadratic forms."""
    problem = Problem([[model]], read_sample_sites(samples), degree)
    estimators, rows = [*map(problem.estimator, problem.border[1:])], problem.weights

    certified = kriging.drift_estimator(model, samples, degree).covariance

    def covariance(k: int, m: int, mp: Context) -> Number:
        if k == m:
            refuse_early(certified[k][k])  # The domain leaves out a negative variance.
        return problem.between(mp, estimators[k], estimators[m])

    return {
        "weights": [items_of(estimator, rows) for estimator in estimators],
        "covariance": entries_of(covariance, len(estimators), len(estimators)),
    }


@second_route(kriging.residual_variogram)
def residual_variogram(
    model: Any, mesh: Any, count: Any, lag: Any, degree: Any, fitted: Any
) -> Route:
    """The variance of each difference of residuals, as a combination of the data."""
    side, steps = exact_number(mesh, "mesh"), whole_number(count, "count")
    apart = whole_number(lag, "lag", 0)
    points = range(steps + 1)
    problem = Problem([[fitted]], read_sample_sites([i * side for i in points]), degree)
    estimators = [*map(problem.estimator, problem.border[1:])]

    def route(mp: Context) -> Number:
        at_lag = [kernel(mp, model, [mp.rational(i * side)]) for i in points]

        def residual(i: int, j: int) -> Number:
            drift = (
                e(mp)[j] * mp.rational(i * side) ** n for n, e in enumerate(estimators, start=1)
            )
            return (i == j) - mp.fsum(drift)

        rises = [
            [residual(i + apart, j) - residual(i, j) for j in points]
            for i in points[: steps + 1 - apart]
        ]
        squares = (c[i] * c[j] * at_lag[abs(i - j)] for c in rises for i in points for j in points)
        return mp.fsum(squares) / (2 * len(rises))

    return route
