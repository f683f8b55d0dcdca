"""The errors of the twins of the workflow, in ULPs of the scales that their bounds state."""

import math

import numpy as np

import oracle

_NEIGHBOURHOOD = "nearest", "radius", "search"


def rounded(values):
    """Values, or tuples of them, as doubles. `float` would refuse one that may be exactly 0."""
    if isinstance(values, oracle.Value):
        return float(values.ball(70).mid())
    return np.array([rounded(value) for value in values])


def _ulps(found, truth, size):
    errors = np.abs(np.subtract(found, truth)) / np.spacing(size)
    return float(np.nan_to_num(errors, nan=math.inf).max())


def _as_support(place):
    return place if isinstance(place, oracle.Support) else oracle.point(*place)


def _largest_kernel(model, places, degree):
    """At most the largest size in K, which is the sill for simple kriging."""
    if degree is None:
        return rounded(oracle.krige(model, places[:1], places[0], None, errors=2.0**200).variance)
    first = _as_support(places[0])
    return max(abs(rounded(oracle.mean_variogram(model, first, _as_support(x)))) for x in places)


def _kriging_scales(given, truth):
    """Those of the weights, of the estimate and of the variance."""
    size = rounded(truth.condition) * max(1, np.abs(rounded(truth.weights)).sum())
    kernel = _largest_kernel(given["model"], [*given["samples"], given["target"]], given["degree"])
    data = max(map(abs, [*given["values"], given.get("mean", 0)]))
    return size, size * data, size * max(kernel, np.max(given.get("errors", 0)))


def of_kriging(found, given, truth):
    scales = _kriging_scales({"degree": 0} | given, truth)
    return max(
        _ulps(getattr(found, field), rounded(getattr(truth, field)), size)
        for field, size in zip(("weights", "estimate", "variance"), scales, strict=True)
    )


def _without(given, i):
    call = given | {"target": given["samples"][i]}
    for key in ("samples", "values", "errors"):
        if np.ndim(given.get(key, 0)):
            call[key] = given[key][:i] + given[key][i + 1 :]
    return call


def of_cross_validation(found, given, truth):
    calls = [_without(given, i) for i in range(len(given["samples"]))]
    scales = np.array([_kriging_scales(call, oracle.krige(**call)) for call in calls])
    if not given.keys() & _NEIGHBOURHOOD:
        whole = oracle.krige(**given, target=given["samples"][0])
        scales = np.maximum(scales, _kriging_scales(given | {"target": given["samples"][0]}, whole))
    _, of_estimates, of_variances = scales.T
    estimates, variances = rounded(truth.estimates), rounded(truth.variances)
    misses, spreads = np.abs(given["values"] - estimates), variances + given.get("errors", 0)
    of_squares = 2 * misses * of_estimates
    of_means = {
        "mean_error": of_estimates,
        "mean_squared_error": of_squares,
        "mean_squared_standardised_error": (of_squares + misses**2 * of_variances / spreads)
        / spreads,
    }
    return max(
        _ulps(found.estimates, estimates, of_estimates),
        _ulps(found.variances, variances, of_variances),
        *(
            _ulps(getattr(found, field), rounded(getattr(truth, field)), sizes.mean())
            for field, sizes in of_means.items()
        ),
    )


def of_cokriging(found, given, truth):
    variables = range(len(given["models"]))
    places = [[*samples, given["target"]] for samples in given["samples"]]
    direct = [given["models"][k][k] for k in variables]
    units = np.sqrt([_largest_kernel(direct[k], places[k], given["degree"]) for k in variables])
    own = np.repeat(units, [*map(len, given["samples"])])
    weights = np.array([np.concatenate([*map(rounded, row)]) for row in truth.weights])
    size = found.condition * max(1, np.abs(weights * own / units[:, None]).sum(axis=1).max())
    data = max(1.0 * ("means" in given), np.abs(np.concatenate(given["values"]) / own).max())
    return max(
        _ulps([*map(np.concatenate, found.weights)], weights, size * units[:, None] / own),
        _ulps(found.estimates, rounded(truth.estimates), size * data * units),
        _ulps(found.covariance, rounded(truth.covariance), size * np.outer(units, units)),
    )


def of_likelihood(found, given, truth):
    samples, count = np.array(given["samples"]), len(given["samples"])
    supports = [*map(_as_support, given["samples"])]
    means = [[oracle.mean_variogram(given["model"], x, y) for x in supports] for y in supports]
    matrix = _largest_kernel(given["model"], given["samples"], None) - rounded(means)
    matrix += np.eye(count) * given.get("errors", 0)
    condition, residuals = (
        np.linalg.cond(matrix),
        np.subtract(given["values"], given.get("mean", 0)),
    )
    if given["degree"] is not None:
        residuals -= np.median(residuals)
    if given["degree"]:
        local = (samples - samples.mean(axis=0)) / np.ptp(samples, axis=0)
        condition *= np.linalg.cond(np.column_stack([np.ones(count), local]))
    size = condition * (count + residuals @ np.linalg.solve(matrix, residuals))
    return _ulps(found, rounded(truth), size + abs(rounded(truth)))


def of_neighbours(found, _, truth):
    is_same = found.indices.tolist() == [*map(int, truth.indices)] and found.tied == truth.tied
    return 0 if is_same else math.inf


def of_variography(found, given, truth):
    if found.pairs.tolist() != [*map(int, truth.pairs)]:
        return math.inf
    filled = np.flatnonzero(found.pairs)
    if not np.isnan(np.delete([found.semivariances, found.distances], filled, axis=1)).all():
        return math.inf

    def of_classes(field):
        return rounded([field[k] for k in filled])

    sizes = semivariances = of_classes(truth.semivariances)
    if "other" in given:
        direct = (given | {"values": given[key], "other": None} for key in ("values", "other"))
        first, second = (
            of_classes(oracle.experimental_variogram(**x).semivariances) for x in direct
        )
        sizes = np.sqrt(first * second)
    distances = of_classes(truth.distances)
    pairs = (found.semivariances, semivariances, sizes), (found.distances, distances, distances)
    return max(_ulps(x[filled], y, size) for x, y, size in pairs) if len(filled) else 0


ERRORS = {
    "krige": of_kriging,
    "cross_validate": of_cross_validation,
    "cokrige": of_cokriging,
    "log_likelihood": of_likelihood,
    "neighbours": of_neighbours,
    "experimental_variogram": of_variography,
}
