"""Kriging and the steps around it, with one system for each target."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq

from oracle import kriging
from oracle.certified.internal.inputs import is_absent, word
from oracle.certified.internal.rational import fraction_of
from oracle.definitions._convergence import Context, Number, Route, items_of, second_route
from oracle.definitions._kriging._problem import Problem, monomial_means, number
from oracle.kriging.internal import (
    IS_RESTRICTED,
    MAX_SEARCHED,
    Datum,
    Neighbourhood,
    Site,
    blocks_at,
    read_datum,
    read_degree,
    read_means,
    read_neighbourhood,
    read_sample_sites,
    read_target_site,
    read_target_sites,
    read_variables,
)
from oracle.transitive.internal import read_models


def _ranked(
    samples: Sequence[Site], target: Site, neighbourhood: Neighbourhood
) -> tuple[list[Site], bool]:
    """Every sample's distance, in Python's own fractions."""
    nearest, limit, matrix = neighbourhood

    def square(site: Site) -> Fraction:
        ends = zip(site.support.centroid, target.support.centroid, strict=True)
        lag = [fraction_of(x) - fraction_of(y) for x, y in ends]
        if matrix is not None:
            lag = [sum(fraction_of(a) * x for a, x in zip(r, lag, strict=True)) for r in matrix]  # type: ignore[misc]
        return sum((x * x for x in lag), Fraction(0))

    within = [site for site in samples if limit is None or square(site) <= fraction_of(limit)]
    within.sort(key=square)
    taken = within[:nearest]
    return taken, any(square(site) == square(taken[-1]) for site in within[len(taken) :])


def _constant(value: int) -> Route:
    return lambda mp: value


def _mean(given: Any) -> list[Datum]:
    return [fmpq(0) if is_absent(given) else read_datum(given, "mean")]


def _samples(samples: Any, values: Any, given: dict[str, Any]) -> list[Site]:
    drift, errors = given.get("drift"), given["errors"]
    return read_sample_sites(samples, values, drift, errors, most=MAX_SEARCHED)


def _problem(
    model: Any, samples: Sequence[Site], target: Site, degree: Any, given: dict[str, Any]
) -> Problem:
    neighbourhood = read_neighbourhood(given["nearest"], given["radius"], given["search"])
    taken, _ = _ranked(samples, target, neighbourhood)
    return Problem([[model]], sorted(taken, key=lambda site: site.row or 0), degree)


def _kriging(
    model: Any, samples: Sequence[Site], target: Site, degree: Any, given: dict[str, Any]
) -> dict[str, Any]:
    problem = _problem(model, samples, target, degree, given)
    solution, rows = problem.solution(target), (site.row for site in problem.samples)
    weights = dict(zip(rows, items_of(solution, problem.weights), strict=True))
    has_values = samples[0].value is not None
    return {
        "weights": [weights.get(site.row, _constant(0)) for site in samples],
        "multipliers": items_of(solution, problem.border, -1),
        "variance": problem.covariance(target, target),
        "estimate": problem.estimate(target, _mean(given["mean"])) if has_values else None,
        "condition": problem.condition,
    }


@second_route(kriging.neighbours)
def neighbours(samples: Any, target: Any, nearest: Any, radius: Any, search: Any) -> dict[str, Any]:
    """A stable sort of all the samples."""
    sites = read_sample_sites(samples, most=MAX_SEARCHED)
    neighbourhood = read_neighbourhood(nearest, radius, search)
    taken, tied = _ranked(sites, read_target_site(sites[0], target), neighbourhood)
    return {"indices": [_constant(site.row or 0) for site in taken], "tied": _constant(tied)}


@second_route(kriging.krige)
def krige(
    model: Any, samples: Any, target: Any, degree: Any, values: Any, **given: Any
) -> dict[str, Any]:
    """The system (34)."""
    sites = _samples(samples, values, given)
    place = read_target_site(sites[0], target, given["target_drift"])
    return _kriging(model, sites, place, degree, given)


@second_route(kriging.krige_many)
def krige_many(
    model: Any, samples: Any, targets: Any, degree: Any, values: Any, **given: Any
) -> list[Any]:
    """The system (34), once for each target."""
    sites = _samples(samples, values, given)
    places = blocks_at(read_target_sites(sites[0], targets, given["target_drifts"]), given["block"])
    return [_kriging(model, sites, place, degree, given) for place in places]


@second_route(kriging.cross_validate)
def cross_validate(
    model: Any, samples: Any, values: Any, degree: Any, **given: Any
) -> dict[str, Any]:
    """One system for each sample that is left out."""
    sites = _samples(samples, values, given)
    found = [
        _kriging(model, sites[:i] + sites[i + 1 :], site, degree, given)
        for i, site in enumerate(sites)
    ]

    def mean(term: Callable[[Number, Number], Number]) -> Route:
        return lambda mp: mp.fsum(
            term(
                number(mp, site.value) - each["estimate"](mp),
                each["variance"](mp) + mp.rational(site.error),
            )
            / len(sites)
            for site, each in zip(sites, found, strict=True)
        )

    return {
        "estimates": [each["estimate"] for each in found],
        "variances": [each["variance"] for each in found],
        "mean_error": mean(lambda error, _: error),
        "mean_squared_error": mean(lambda error, _: error**2),
        "mean_squared_standardised_error": mean(lambda error, variance: error**2 / variance),
    }


@second_route(kriging.kriging_covariance)
def kriging_covariance(
    model: Any, samples: Any, targets: Any, degree: Any, errors: Any
) -> list[Any]:
    """The bilinear form of two errors."""
    sites = read_sample_sites(samples, errors=errors)
    problem, places = Problem([[model]], sites, degree), read_target_sites(sites[0], targets)
    return [[problem.covariance(first, second) for second in places] for first in places]


@second_route(kriging.kriging_diagnostics)
def kriging_diagnostics(
    model: Any, samples: Any, target: Any, degree: Any, **given: Any
) -> dict[str, Any]:
    """The weights in the quadratic forms of the covariance."""
    sites = _samples(samples, None, given)
    place = read_target_site(sites[0], target)
    problem = _problem(model, sites, place, degree, given)
    simple, rows = Problem([[model]], problem.samples, None), problem.weights
    weights = problem.solution(place)

    def of_target(mp: Context) -> Number:
        return simple.mean_kernel(mp, place, place)

    def of_estimator(mp: Context) -> Number:
        w, matrix = weights(mp), simple.matrix(mp)
        return mp.fsum(w[i] * matrix[i, j] * w[j] for i in rows for j in rows)

    def covariance(mp: Context) -> Number:
        return mp.fdot(zip(simple.right_side(place)(mp), weights(mp), strict=False))

    return {
        "target_variance": of_target,
        "estimator_variance": of_estimator,
        "slope": lambda mp: covariance(mp) / of_estimator(mp),
        "efficiency": lambda mp: 1 - problem.covariance(place, place)(mp) / of_target(mp),
    }


@second_route(kriging.cokrige)
def cokrige(
    models: Any, samples: Any, target: Any, degree: Any, values: Any, means: Any
) -> dict[str, Any]:
    """One system for each variable, and the bilinear form of two errors."""
    matrix = read_models(models)
    variables = read_variables(samples, values, len(matrix))
    problem = Problem(matrix, [site for sites in variables for site in sites], degree)
    place, centres = read_target_site(variables[0][0], target), read_means(means, len(matrix), None)
    places = [place._replace(variable=k) for k in range(len(matrix))]

    def weights(estimated: Site) -> list[list[Route]]:
        routes = iter(items_of(problem.solution(estimated), problem.weights))
        return [[next(routes) for _ in sites] for sites in variables]

    return {
        "estimates": None if is_absent(values) else [problem.estimate(p, centres) for p in places],
        "weights": [*map(weights, places)],
        "covariance": [[problem.covariance(p, q) for q in places] for p in places],
    }


@second_route(kriging.log_likelihood)
def log_likelihood(
    model: Any, samples: Any, values: Any, degree: Any, mean: Any, errors: Any, method: Any
) -> Route:
    """The density of the values, or of orthonormal contrasts of them, by a Cholesky factor."""
    sites, order = read_sample_sites(samples, values, errors=errors), read_degree(degree)
    problem, (centre,) = Problem([[model]], sites, None), _mean(mean)

    def log_density(mp: Context, covariance: Any, data: Any) -> tuple[Number, Number]:
        """Its constant and its exponent."""
        try:
            factor = mp.cholesky(covariance)
        except ValueError:
            raise ZeroDivisionError from None  # It is singular at this precision.
        scales = (mp.log(2 * mp.pi * factor[i, i] ** 2) for i in range(factor.rows))
        return -mp.fsum(scales) / 2, -(mp.norm(mp.lu_solve(factor, data)) ** 2) / 2

    def route(mp: Context) -> Number:
        covariance = problem.matrix(mp)
        data = mp.matrix([number(mp, site.value) - number(mp, centre) for site in sites])
        constant, exponent = log_density(mp, covariance, data)
        if order is None:
            return constant + exponent
        drift = mp.matrix([monomial_means(mp, site, order) for site in sites])
        of_contrasts = mp.zero, mp.zero
        if drift.cols < drift.rows:
            contrasts = mp.qr(drift)[0][:, drift.cols :]
            of_contrasts = log_density(mp, contrasts.T * covariance * contrasts, contrasts.T * data)
        is_restricted = word(method, "method", IS_RESTRICTED)
        return (of_contrasts[0] if is_restricted else constant) + of_contrasts[1]

    return route
