"""Experimental variograms pair by pair, and their fits by a scan of the scale."""

import itertools
import statistics
from collections.abc import Callable, Sequence
from typing import Any

from oracle import fitting, fluctuations
from oracle.certified.internal.errors import DomainError
from oracle.certified.internal.inputs import constant, exact_number, is_absent, items
from oracle.definitions._convergence import Context, Number, Route, per_precision, second_route
from oracle.definitions._kernels import kernel_at
from oracle.definitions._models import shape_at
from oracle.fluctuations.internal import MAX_EXPERIMENTAL_SAMPLES
from oracle.models import as_model
from oracle.models.internal import radial_terms
from oracle.supports.internal import difference, read_samples

_Fit = tuple[Number, ...]
"""The misfit, the nugget, the sill, and then the scale if there is one."""

_STEPS = 120
_VALLEYS = 3


def _numbers(mp: Context, given: Any) -> list[Number]:
    return [mp.number(x) for x in items(given, "a list", constant)]


def _mean(mp: Context, numbers: Sequence[Number]) -> Number:
    return mp.fsum(numbers) / len(numbers)


def _robust(mp: Context, sizes: Sequence[Number], last_term: str) -> Number:
    n = len(sizes)
    bias = mp.mpf("0.457") + mp.mpf("0.494") / n + mp.mpf(last_term) / n**2
    return _mean(mp, [mp.sqrt(d) for d in sizes]) ** 4 / bias / 2


_ESTIMATORS: dict[str, Callable[[Context, list[Number]], Number]] = {
    "madogram": lambda mp, sizes: _mean(mp, sizes) / 2,
    "cressie": lambda mp, sizes: _robust(mp, sizes, "0.045"),
    "cressie_short": lambda mp, sizes: _robust(mp, sizes, "0"),
    "dowd": lambda mp, sizes: mp.mpf("2.198") * statistics.median(sizes) ** 2 / 2,
}


def _is_in_direction(
    mp: Context, lag: list[Number], direction: list[Number], tolerance: Any, bandwidth: Any
) -> bool:
    """What is within rounding of a limit is taken to be on it."""
    length, slack = mp.norm(lag), 1000 * mp.eps
    if not length:
        return False
    unit = [x / mp.norm(direction) for x in direction]
    along = mp.fdot(lag, unit)
    across = mp.norm([h - along * u for h, u in zip(lag, unit, strict=True)])
    if mp.atan2(across, abs(along)) > mp.radians(*_numbers(mp, tolerance)) + slack:
        return False
    return is_absent(bandwidth) or bool(across <= _numbers(mp, bandwidth)[0] + slack * length)


@second_route(fluctuations.experimental_variogram)
def experimental_variogram(
    samples: Any,
    values: Any,
    edges: Any,
    estimator: Any,
    other: Any,
    direction: Any,
    tolerance: Any,
    bandwidth: Any,
    closed: Any,
) -> dict[str, Any]:
    """One pass over the pairs for each class."""
    places = read_samples(samples, "samples", MAX_EXPERIMENTAL_SAMPLES)
    bounds = list(itertools.pairwise(x * x for x in items(edges, "edges", exact_number)))
    indices = itertools.combinations(range(len(places)), 2)
    lags = {(i, j): difference(places[i], places[j]) for i, j in indices}
    squares = {pair: sum(x * x for x in lag) for pair, lag in lags.items()}
    name = estimator.strip().lower()

    @per_precision
    def classes(mp: Context) -> list[list[tuple[int, int]]]:
        kept = list(lags)
        if not is_absent(direction):
            cone = _numbers(mp, direction), tolerance, bandwidth
            kept = [p for p in kept if _is_in_direction(mp, [*map(mp.rational, lags[p])], *cone)]
        if closed.strip().lower() == "right":
            return [[p for p in kept if low < squares[p] <= high] for low, high in bounds]
        return [[p for p in kept if low <= squares[p] < high] for low, high in bounds]

    def pairs(mp: Context, k: int) -> Any:
        if not classes(mp)[k]:
            raise DomainError(f"class {k} is empty: no pair of samples is in it")
        return classes(mp)[k]

    def semivariance(mp: Context, k: int) -> Number:
        z, w = _numbers(mp, values), _numbers(mp, values if is_absent(other) else other)
        if name == "matheron":
            return _mean(mp, [(z[i] - z[j]) * (w[i] - w[j]) for i, j in pairs(mp, k)]) / 2
        return _ESTIMATORS[name](mp, [abs(z[i] - z[j]) for i, j in pairs(mp, k)])

    def distance(mp: Context, k: int) -> Number:
        return _mean(mp, [mp.norm([*map(mp.rational, lags[p])]) for p in pairs(mp, k)])

    def by_class(field: Callable[[Context, int], Number]) -> list[Route]:
        return [lambda mp, k=k: field(mp, k) for k in range(len(bounds))]  # type: ignore[misc]

    return {
        "semivariances": by_class(semivariance),
        "pairs": by_class(lambda mp, k: len(classes(mp)[k])),
        "distances": by_class(distance),
    }


def _weights(mp: Context, weights: Any, count: int) -> list[Number]:
    return [mp.one] * count if is_absent(weights) else _numbers(mp, weights)


@second_route(fitting.variogram_misfit)
def variogram_misfit(model: Any, lags: Any, semivariances: Any, weights: Any) -> Route:
    """The sum of squares, expanded."""

    def misfit(mp: Context) -> Number:
        modelled = items(lags, "lags", lambda lag, _: -kernel_at(mp, model, lag))
        data = _numbers(mp, semivariances)
        rows = zip(_weights(mp, weights, len(data)), modelled, data, strict=True)
        return mp.fsum(w * g * g - 2 * w * g * y + w * y * y for w, g, y in rows)

    return misfit


def _best_sills(mp: Context, rows: list[tuple[Number, ...]], nugget: Number | None) -> _Fit:
    """The normal equations with each coefficient free or at its bound, by Cramer's rule.

    A row holds a weight, the two structures at a lag, and a semivariance.
    """

    def moment(i: int, j: int) -> Number:
        return mp.fsum(row[0] * row[i] * row[j] for row in rows)

    nn, ng, gg, ny, gy = moment(1, 1), moment(1, 2), moment(2, 2), moment(1, 3), moment(2, 3)
    least = mp.zero if nugget is None else nugget
    trials = [(least, mp.zero), (least, (gy - least * ng) / gg)]
    if nugget is None:
        trials.append((ny / nn, mp.zero))
        if determinant := nn * gg - ng * ng:
            trials.append(((ny * gg - gy * ng) / determinant, (gy * nn - ny * ng) / determinant))
    return min(
        (mp.fsum(w * (c0 * n + c * g - y) ** 2 for w, n, g, y in rows), c0, c)
        for c0, c in trials
        if c0 >= 0 and c >= 0
    )


def _golden_section(mp: Context, fit: Callable[[Number], _Fit], low: Number, high: Number) -> _Fit:
    ratio = (mp.sqrt(5) - 1) / 2
    inner = low + ratio * (high - low)
    best = fit(inner)
    while abs(high - low) > mp.sqrt(mp.eps) * abs(inner):
        probe = high - ratio * (high - low)
        if (found := fit(probe)) < best:
            high, inner, best = inner, probe, found
        else:
            low, high = high, probe
    return best


@second_route(fitting.fit_variogram)
def fit_variogram(
    shape: Any, lags: Any, semivariances: Any, scales: Any, weights: Any, nugget: Any
) -> dict[str, Route]:
    """A scan of the scale, and golden sections in its deepest valleys. It may miss a narrow one."""
    terms = radial_terms(as_model(shape))

    @per_precision
    def best(mp: Context) -> _Fit:
        # A minimum is located to half the digits of the misfit.
        with mp.extradps(mp.dps):
            distances, data = _numbers(mp, lags), _numbers(mp, semivariances)
            columns = list(zip(_weights(mp, weights, len(data)), distances, data, strict=True))
            fixed = None if is_absent(nugget) else _numbers(mp, nugget)[0]
            low, high = _numbers(mp, scales)

            def curve(x: Number) -> Number:
                return mp.fsum(
                    mp.number(t.coefficient) * shape_at(mp, t, x / mp.number(t.scale))
                    for t in terms
                )

            def fit(scale: Number) -> _Fit:
                rows = [(w, mp.sign(h), curve(h / scale), y) for w, h, y in columns]
                return (*_best_sills(mp, rows, fixed), scale)

            scan = [fit(low * (high / low) ** (mp.mpf(k) / _STEPS)) for k in range(_STEPS + 1)]
            sides = zip([scan[0], *scan[:-1]], scan, [*scan[1:], scan[-1]], strict=True)
            valleys = sorted((b, a[-1], c[-1]) for a, b, c in sides if b[0] <= min(a[0], c[0]))
            refined = [_golden_section(mp, fit, a, c) for _, a, c in valleys[:_VALLEYS]]
            return min(scan + refined)

    names = ("misfit", "nugget", "sill", "scale")
    return {name: lambda mp, k=k: best(mp)[k] for k, name in enumerate(names)}  # type: ignore[misc]
