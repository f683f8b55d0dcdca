"""Matheron's estimator of the semivariogram."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from flint import fmpq

from oracle.certified._errors import DomainError, shown
from oracle.certified._inputs import MatrixLike, VectorLike, exact_number, items, non_negative
from oracle.certified._limits import MAX_ITEMS
from oracle.certified._value import Value, computed
from oracle.supports._samples import read_samples
from oracle.supports._support import SupportLike

MAX_EXPERIMENTAL_SAMPLES = 5000


@dataclass(frozen=True)
class ExperimentalVariogram:
    """One item for each class. A class with no pair has no semivariance."""

    semivariances: tuple[Value, ...]
    pairs: tuple[Value, ...]


def _in_whole_numbers(numbers: list[fmpq]) -> tuple[list[int], int]:
    unit = math.lcm(*(int(x.q) for x in numbers))
    return [int(x.p) * (unit // int(x.q)) for x in numbers], unit


def experimental_variogram(
    samples: SupportLike | MatrixLike, values: VectorLike, edges: VectorLike
) -> ExperimentalVariogram:
    """Half the mean of (z_i - z_j)² over the pairs whose distance is in [edge, next edge).

    Each pair counts once, and its class is decided exactly.

    Domain: a list of points, a value for each, and two or more edges that rise from 0 or more.

    Source: 1963 note, §8-2.

    >>> found = experimental_variogram([0, 1, 2, 4], values=[1, 3, 2, 6], edges=[0, 2, 5])
    >>> [x.exact for x in found.semivariances], [x.exact for x in found.pairs]
    ([Fraction(5, 4), Fraction(51, 8)], [Fraction(2, 1), Fraction(4, 1)])
    """
    places = read_samples(samples, "samples", MAX_EXPERIMENTAL_SAMPLES)
    data = items(values, "values", exact_number, MAX_EXPERIMENTAL_SAMPLES)
    bounds = items(edges, "edges", non_negative, MAX_ITEMS)
    if len(data) != len(places):
        raise DomainError(f"values must have {len(places)} items, one a sample, got {len(data)}")
    if len(bounds) < 2 or any(a >= b for a, b in pairwise(bounds)):
        raise DomainError(f"edges must be two or more rising distances, got {shown(edges)}")

    @cache
    def classes() -> tuple[list[int], list[fmpq]]:
        padded = [x for place in places for x in (*place, fmpq(0), fmpq(0))[:3]]
        whole, unit = _in_whole_numbers(padded)
        levels, level_unit = _in_whole_numbers(list(data))
        squares = [int(((edge * unit) ** 2).ceil()) for edge in bounds]
        rows = list(zip(whole[0::3], whole[1::3], whole[2::3], levels, strict=True))
        counts, sums = [0] * (len(bounds) + 1), [0] * (len(bounds) + 1)
        for i, (x, y, z, level) in enumerate(rows):
            for a, b, c, other in rows[:i]:
                place = bisect_right(squares, (x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2)
                counts[place] += 1
                sums[place] += (level - other) ** 2
        return counts[1:-1], [fmpq(s, 2 * level_unit**2) for s in sums[1:-1]]

    def semivariance(k: int) -> fmpq:
        counts, sums = classes()
        if not counts[k]:
            raise DomainError(f"no pair of samples is from {bounds[k]} to {bounds[k + 1]} apart")
        return sums[k] / counts[k]

    indices = range(len(bounds) - 1)
    return ExperimentalVariogram(
        tuple(computed(lambda k=k: semivariance(k)) for k in indices),  # type: ignore[misc]
        tuple(computed(lambda k=k: fmpq(classes()[0][k])) for k in indices),  # type: ignore[misc]
    )
