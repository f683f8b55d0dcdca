"""The estimators of a semivariogram in float64."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import is_absent, word
from oracle.fast._arrays import Floats, Indices, floats
from oracle.fast._kriging._inputs import read_column, read_points
from oracle.fast._models._distances import sum_error
from oracle.fast._variography._pairs import PairBlock, PairSorter
from oracle.fluctuations.internal import read_cone


@dataclass(frozen=True)
class ExperimentalVariogram:
    """The oracle's fields as arrays. A class with no pair has NaN but for its count."""

    semivariances: Floats
    pairs: Indices
    distances: Floats


class _Estimator(NamedTuple):
    """The semivariance is `finish` of the mean, or the median, of the terms and of their count."""

    term: Callable[[Floats], Floats]
    finish: Callable[[Floats, Floats], Floats]
    takes_median: bool = False


def _root(differences: Floats) -> Floats:
    return np.sqrt(np.abs(differences))


_ESTIMATORS = {
    "matheron": _Estimator(np.square, lambda mean, _: mean / 2),
    "madogram": _Estimator(np.abs, lambda mean, _: mean / 2),
    "cressie": _Estimator(_root, lambda mean, n: mean**4 / 2 / (0.457 + 0.494 / n + 0.045 / n**2)),
    "cressie_short": _Estimator(_root, lambda mean, n: mean**4 / 2 / (0.457 + 0.494 / n)),
    "dowd": _Estimator(np.abs, lambda median, _: 1.099 * median**2, takes_median=True),
}


class _Means:
    """One for each class. The sums keep what their rounding loses."""

    def __init__(self, count: int) -> None:
        self._sums, self._lost = np.zeros(count), np.zeros(count)

    def add(self, block: PairBlock, terms: Floats) -> None:
        before, more = self._sums[block.classes], np.add.reduceat(terms, block.starts)
        self._sums[block.classes] = after = before + more
        self._lost[block.classes] += np.nan_to_num(sum_error(before, more, after))

    def found(self, counts: Indices) -> Floats:
        return (self._sums + self._lost) / counts


class _Medians:
    """One for each class. They keep every term."""

    def __init__(self, count: int) -> None:
        self._terms: list[list[Floats]] = [[] for _ in range(count)]

    def add(self, block: PairBlock, terms: Floats) -> None:
        for k, some in zip(block.classes, np.split(terms, block.starts[1:]), strict=True):
            self._terms[k].append(some)

    def found(self, counts: Indices) -> Floats:
        pairs = zip(self._terms, counts, strict=True)
        return np.array([np.median(np.concatenate(terms)) if n else np.nan for terms, n in pairs])


def _read_edges(given: ArrayLike) -> Floats:
    edges = floats(given, "edges")
    is_list = edges.ndim == 1 and len(edges) > 1 and np.isfinite(edges).all()
    if not (is_list and edges[0] >= 0 and (np.diff(edges) > 0).all()):
        raise DomainError(f"edges must be two or more rising distances, got {shown(given)}")
    return edges


def experimental_variogram(
    samples: ArrayLike,
    values: ArrayLike,
    edges: ArrayLike,
    *,
    estimator: str = "matheron",
    other: ArrayLike | None = None,
    direction: ArrayLike | None = None,
    tolerance: float | None = None,
    bandwidth: float | None = None,
    closed: str = "left",
) -> ExperimentalVariogram:
    """The oracle's `experimental_variogram`. Classes are exact for the doubles that are given.

    >>> found = experimental_variogram([0, 1, 2, 4], values=[1, 3, 2, 6], edges=[0, 2, 5])
    >>> found.semivariances.tolist(), found.pairs.tolist(), found.distances.tolist()
    ([1.25, 6.375], [2, 4], [1.0, 2.75])
    """
    points, bounds = read_points(samples, "samples"), _read_edges(edges)
    if np.isnan(points).any():
        row = np.isnan(points).any(axis=1).argmax()
        raise DomainError(f"samples[{row}] must have no missing coordinate, since it is counted")
    first = read_column(values, "values", len(points))
    second = None if is_absent(other) else read_column(other, "other", len(points))
    rule = word(estimator, "estimator", _ESTIMATORS)
    if second is not None and rule is not _ESTIMATORS["matheron"]:
        raise DomainError(f"estimator must be matheron when other is given, got {shown(estimator)}")
    closed_right = word(closed, "closed", {"left": False, "right": True})
    width = None if is_absent(bandwidth) else floats(bandwidth, "bandwidth").tolist()
    cone = read_cone(direction, tolerance, width, points.shape[1])

    counts = np.zeros(len(bounds) - 1, dtype=np.intp)
    distances = _Means(len(counts))
    centres = _Medians(len(counts)) if rule.takes_median else _Means(len(counts))
    with np.errstate(all="ignore"):
        for block in PairSorter(points, bounds, closed_right, cone):
            counts[block.classes] += np.diff(block.starts, append=len(block.firsts))
            distances.add(block, block.distances)
            differences = first[block.firsts] - first[block.seconds]
            if second is None:
                centres.add(block, rule.term(differences))
            else:
                centres.add(block, differences * (second[block.firsts] - second[block.seconds]))
        semivariances = rule.finish(centres.found(counts), counts.astype(np.float64))
        return ExperimentalVariogram(semivariances, counts, distances.found(counts))
