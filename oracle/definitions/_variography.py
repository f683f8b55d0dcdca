"""Experimental variograms pair by pair, with lengths and angles."""

import itertools
import statistics
from collections.abc import Callable, Sequence
from typing import Any

from oracle import fluctuations
from oracle.certified._errors import DomainError
from oracle.certified._inputs import constant, exact_number, is_absent, items
from oracle.definitions._convergence import Context, Number, Route, per_precision, second_route
from oracle.fluctuations._experimental import MAX_EXPERIMENTAL_SAMPLES
from oracle.supports._samples import read_samples
from oracle.supports._support import difference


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
