"""The experimental variogram of scattered samples."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from itertools import pairwise

from flint import fmpq

from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import (
    MatrixLike,
    NumberLike,
    VectorLike,
    constant,
    is_absent,
    items,
    non_negative,
    one_for_each,
    word,
)
from oracle.certified.internal.limits import MAX_ITEMS
from oracle.certified.internal.rational import decimal_text
from oracle.certified.internal.real import Real, sqrt
from oracle.certified.internal.value import Value, computed
from oracle.fluctuations._directions import read_cone
from oracle.fluctuations._estimators import ESTIMATORS, Variable, cross_semivariance, sum_of_roots
from oracle.fluctuations._pairs import PairClasses, SamplePairs
from oracle.supports.internal import SupportLike, read_samples

MAX_EXPERIMENTAL_SAMPLES = 5000
_GUARD_BITS = 32
"""A sum of millions of balls loses so many."""


@dataclass(frozen=True)
class ExperimentalVariogram:
    """One item for each class. A class with no pair has no semivariance and no mean distance."""

    semivariances: tuple[Value, ...]
    pairs: tuple[Value, ...]
    distances: tuple[Value, ...] = ()


def _read_variable(given: object, name: str, count: int) -> Variable:
    return Variable(one_for_each(given, name, constant, count, "sample", MAX_EXPERIMENTAL_SAMPLES))


def experimental_variogram(
    samples: SupportLike | MatrixLike,
    values: VectorLike,
    edges: VectorLike,
    *,
    estimator: str = "matheron",
    other: VectorLike | None = None,
    direction: VectorLike | None = None,
    tolerance: NumberLike | None = None,
    bandwidth: NumberLike | None = None,
    closed: str = "left",
) -> ExperimentalVariogram:
    r"""The experimental variogram: the semivariance and the pairs in each class of distance.

    .. math:: \gamma^* = \frac{1}{2N} \sum_{(i, j)} (z_i - z_j)^2

    That is Matheron's estimator. With d the difference of a pair's values, over the N pairs of a
    class, the `estimator` is `matheron`, mean(d²)/2; `madogram`, mean(abs d)/2; `cressie`,
    mean(√abs d)⁴/(2·(0.457 + 0.494/N + 0.045/N²)); `cressie_short`, the same without the last term;
    or `dowd`, 1.099·median(abs d)². With the values of an `other` variable it is the cross
    variogram mean(d·d')/2.

    Each pair counts once, and its class is decided exactly: [a, b) if `closed` is `left`, and
    (a, b] if it is `right`. A `direction` keeps the pairs whose lag h or -h is within `tolerance`
    degrees of that vector and at most `bandwidth` from its line, limits included, and drops those
    at the distance 0.

    Domain: up to 5,000 points, a value for each, and two or more edges that rise from 0 or more.
    The values and the direction may be irrational. `other` goes with `matheron` only. `direction`
    needs 0 ≤ tolerance ≤ 90, and bandwidth ≥ 0.

    Source: 1963 note, §8-2; the robust estimators are Cressie and Hawkins's, and Dowd's.

    >>> found = experimental_variogram([0, 1, 2, 4], values=[1, 3, 2, 6], edges=[0, 2, 5])
    >>> [x.exact for x in found.semivariances], [x.exact for x in found.pairs]
    ([Fraction(5, 4), Fraction(51, 8)], [Fraction(2, 1), Fraction(4, 1)])
    >>> found.distances[1].exact
    Fraction(11, 4)
    """
    places = read_samples(samples, "samples", MAX_EXPERIMENTAL_SAMPLES)
    first = _read_variable(values, "values", len(places))
    second = None if is_absent(other) else _read_variable(other, "other", len(places))
    bounds = items(edges, "edges", non_negative, MAX_ITEMS)
    if len(bounds) < 2 or any(a >= b for a, b in pairwise(bounds)):
        raise DomainError(f"edges must be two or more rising distances, got {shown(edges)}")
    estimate = word(estimator, "estimator", ESTIMATORS)
    if second is not None and estimate is not ESTIMATORS["matheron"]:
        raise DomainError(f"estimator must be matheron when other is given, got {shown(estimator)}")
    closed_right = word(closed, "closed", {"left": False, "right": True})
    cone = read_cone(direction, tolerance, bandwidth, len(places[0]))
    sorting = cache(lambda: PairClasses(places, bounds, closed_right, cone))

    def pairs_of(k: int) -> SamplePairs:
        pairs = sorting().classes[k]
        if not pairs.size:
            low, high = (decimal_text(edge) or edge for edge in bounds[k : k + 2])
            raise DomainError(
                f"class {k} is empty: no pair of samples is from {low} to {high} apart"
                + ("" if cone is None else " in that direction")
            )
        return pairs

    def semivariance(k: int) -> Real:
        differences = first.differences(pairs_of(k))
        if second is None:
            return estimate(differences)
        return cross_semivariance(differences, second.differences(pairs_of(k)))

    def count(k: int) -> Real:
        return fmpq(sorting().classes[k].size)

    def distance(k: int) -> Real:
        roots = sum_of_roots(sorting().squared_lags(pairs_of(k)))
        return roots.factor * sqrt(roots.radicand) / (pairs_of(k).size * sorting().unit)

    def by_class(field: Callable[[int], Real]) -> tuple[Value, ...]:
        return tuple(computed(partial(field, k), _GUARD_BITS) for k in range(len(bounds) - 1))

    return ExperimentalVariogram(by_class(semivariance), by_class(count), by_class(distance))
