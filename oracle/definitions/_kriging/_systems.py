"""Kriging systems built entry by entry and solved by mpmath's LU."""

from collections.abc import Callable, Sequence
from typing import Any

from flint import fmpq

from oracle import kriging
from oracle.certified._inputs import exact_number, is_absent, whole_number
from oracle.definitions._blocks import _cubature
from oracle.definitions._blocks._supports import sum_of_means
from oracle.definitions._convergence import Context, Number, Route, per_precision, second_route
from oracle.definitions._models import distance, shape_at
from oracle.kriging._drift import monomials, read_degree
from oracle.kriging._sites import Site, read_sample_sites, read_target_site, read_target_sites
from oracle.kriging._variances import refuse_early
from oracle.models import as_model
from oracle.models._model import radial_terms


def kernel(mp: Context, model: Any, lag: Sequence[Number], sill: bool = False) -> Number:
    terms = radial_terms(as_model(model))
    return mp.fsum(
        mp.number(t.coefficient) * (sill - shape_at(mp, t, distance(mp, t, lag))) for t in terms
    )


def solved(mp: Context, matrix: Any, right: Sequence[Number]) -> list[Number]:
    return list(mp.lu_solve(matrix, mp.matrix(right)))


def items_of(solution: Callable[[Context], Any], rows: range, sign: int = 1) -> list[Route]:
    def item(i: int) -> Route:
        return lambda mp: sign * solution(mp)[i]

    return list(map(item, rows))


class Problem:
    def __init__(self, model: Any, samples: Sequence[Site], degree: Any) -> None:
        self.model, self.samples, self._degree = as_model(model), samples, read_degree(degree)
        self._monomials = monomials(samples[0].dimension, self._degree)
        self.size = len(samples) + len(self._monomials) + len(samples[0].external)
        self.weights, self.border = range(len(samples)), range(len(samples), self.size)
        self.matrix = per_precision(self._matrix)

    def _matrix(self, mp: Context) -> Any:
        matrix = mp.zeros(self.size)
        for i, x in enumerate(self.samples):
            for j, y in enumerate(self.samples[: i + 1]):
                matrix[i, j] = matrix[j, i] = self.mean_kernel(mp, x, y)
            matrix[i, i] += mp.rational(x.error)
            for j, f in zip(self.border, self.drift(mp, x), strict=True):
                matrix[i, j] = matrix[j, i] = f
        return matrix

    def condition(self, mp: Context) -> Number:
        return mp.mnorm(self.matrix(mp), 1) * mp.mnorm(mp.inverse(self.matrix(mp)), 1)

    def mean_kernel(self, mp: Context, first: Site, second: Site) -> Number:
        if first.point and second.point:
            lag = [mp.rational(a - b) for a, b in zip(first.point, second.point, strict=True)]
            return kernel(mp, self.model, lag, self._degree is None)
        sill = kernel(mp, self.model, [0] * first.dimension, self._degree is None)
        return sill - sum_of_means(mp, self.model, [(1, first.support, second.support)])

    def drift(self, mp: Context, site: Site) -> list[Number]:
        rule = _cubature.support_rule(mp, site.support)
        functions = (
            mp.fsum(w * mp.fprod(c**n for c, n in zip(x, powers, strict=True)) for w, x in rule)
            for powers in self._monomials
        )
        return [*functions, *map(mp.rational, site.external)]

    def right_side(self, mp: Context, target: Site) -> list[Number]:
        return [*(self.mean_kernel(mp, x, target) for x in self.samples), *self.drift(mp, target)]

    def kriging(self, target: Site, mean: Any) -> dict[str, Any]:
        side = per_precision(lambda mp: self.right_side(mp, target))
        solution = per_precision(lambda mp: solved(mp, self.matrix(mp), side(mp)))
        centre = fmpq(0) if is_absent(mean) else exact_number(mean, "mean")

        def variance(mp: Context) -> Number:
            """The variance of the error, as the quadratic form that it is."""
            weights = solution(mp)[: len(self.samples)]
            pairs = (
                (v * w, self.matrix(mp)[i, j])
                for i, v in enumerate(weights)
                for j, w in enumerate(weights)
            )
            return (
                self.mean_kernel(mp, target, target)
                - 2 * mp.fdot(weights, side(mp)[: len(weights)])
                + mp.fdot(pairs)
            )

        def estimate(mp: Context) -> Number:
            data = (mp.rational(site.value - centre) for site in self.samples)
            return mp.rational(centre) + mp.fdot(zip(data, solution(mp), strict=False))

        return {
            "weights": items_of(solution, self.weights),
            "multipliers": items_of(solution, self.border, -1),
            "variance": variance,
            "estimate": None if self.samples[0].value is None else estimate,
            "condition": self.condition,
        }

    def estimator(self, index: int) -> Callable[[Context], Any]:
        unit = [int(i == index) for i in range(self.size)]
        return per_precision(lambda mp: solved(mp, self.matrix(mp), unit))


@second_route(kriging.krige)
def krige(
    model: Any, samples: Any, target: Any, degree: Any, values: Any, **given: Any
) -> dict[str, Any]:
    """The system (34)."""
    sites = read_sample_sites(samples, values, given["drift"], given["errors"])
    place = read_target_site(sites[0], target, given["target_drift"])
    return Problem(model, sites, degree).kriging(place, given["mean"])


@second_route(kriging.krige_many)
def krige_many(
    model: Any, samples: Any, targets: Any, degree: Any, values: Any, **given: Any
) -> list[Any]:
    """The system (34), once for each target."""
    sites = read_sample_sites(samples, values, given["drift"], given["errors"])
    problem = Problem(model, sites, degree)
    places = read_target_sites(sites, targets, given["target_drifts"])
    return [problem.kriging(place, given["mean"]) for place in places]


@second_route(kriging.dual_krige)
def dual_krige(model: Any, samples: Any, values: Any, degree: Any) -> dict[str, Any]:
    """The same matrix, with the data on the right."""
    problem = Problem(model, read_sample_sites(samples, values), degree)
    data = [site.value for site in problem.samples]
    zeros = [0] * len(problem.border)
    solution = per_precision(
        lambda mp: solved(mp, problem.matrix(mp), [*map(mp.rational, data), *zeros])
    )
    coefficients, drift = (items_of(solution, rows) for rows in (problem.weights, problem.border))
    return {"coefficients": coefficients, "drift": drift, "condition": problem.condition}


@second_route(kriging.drift_estimator)
def drift_estimator(model: Any, samples: Any, degree: Any) -> dict[str, Any]:
    """The system of each estimator, and the covariances as quadratic forms."""
    problem = Problem(model, read_sample_sites(samples), degree)
    estimators, rows = [*map(problem.estimator, problem.border[1:])], problem.weights

    certified = kriging.drift_estimator(model, samples, degree).covariance

    def covariance(k: int, m: int) -> Route:
        def route(mp: Context) -> Number:
            if k == m:
                refuse_early(certified[k][k])  # The domain leaves out a negative variance.
            first, second, matrix = estimators[k](mp), estimators[m](mp), problem.matrix(mp)
            return mp.fsum(first[i] * matrix[i, j] * second[j] for i in rows for j in rows)

        return route

    indices = range(len(estimators))
    return {
        "weights": [items_of(estimator, rows) for estimator in estimators],
        "covariance": [[covariance(k, m) for m in indices] for k in indices],
    }


@second_route(kriging.residual_variogram)
def residual_variogram(
    model: Any, mesh: Any, count: Any, lag: Any, degree: Any, fitted: Any
) -> Route:
    """The variance of each difference of residuals, as a combination of the data."""
    side, steps, apart = (
        exact_number(mesh, "mesh"),
        whole_number(count, "count"),
        whole_number(lag, "lag", 0),
    )
    points = range(steps + 1)
    problem = Problem(fitted, read_sample_sites([i * side for i in points]), degree)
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
