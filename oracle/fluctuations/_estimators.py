"""The estimators of a semivariance from the differences of the values of a class's pairs."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from operator import mul
from typing import Any, NamedTuple

from flint import arb, fmpq

from oracle.certified.internal.constant import Constant
from oracle.certified.internal.equals import first_equals
from oracle.certified.internal.real import ONE, ZERO, Real, either, sqrt, to_arb, total, whole_power
from oracle.fluctuations._pairs import SamplePairs, in_whole_numbers

_DOWD = fmpq(1099, 1000)
_CRESSIE = fmpq(457, 1000), fmpq(494, 1000), fmpq(45, 1000)


class Differences(NamedTuple):
    """Whole numbers over `unit` if the values are rational, and else rationals and balls."""

    numerators: list[Any]
    unit: int
    are_whole: bool


class Variable:
    """The values of the samples."""

    def __init__(self, values: Sequence[Constant]) -> None:
        self._values = values
        rationals = [x.rational for x in values if x.rational is not None]
        self._whole = in_whole_numbers(rationals) if len(rationals) == len(values) else None

    @cached_property
    def _first_equals(self) -> list[int]:
        return first_equals(self._values)

    def differences(self, pairs: SamplePairs) -> Differences:
        if self._whole is not None:
            numerators, unit = self._whole
            return Differences(pairs.differences(numerators), unit, True)
        # Equal values share one ball, since no ball could show that they differ by 0.
        balls = [x.real() for x in self._values]
        reals = [balls[k] for k in self._first_equals]
        ends = zip(*(map(reals.__getitem__, indices) for indices in pairs), strict=True)
        return Differences([ZERO if x is y else x - y for x, y in ends], 1, False)


class SumOfRoots(NamedTuple):
    """The sum is factor·√radicand, so that its even powers are rational where they can be."""

    factor: Real
    radicand: fmpq


def sum_of_roots(numbers: Sequence[int]) -> SumOfRoots:
    """Σ √n for whole numbers of 0 or more."""
    counts = Counter(numbers)
    largest = max(counts)
    if largest and all(math.isqrt(n * largest) ** 2 == n * largest for n in counts):
        whole = sum(count * math.isqrt(n * largest) for n, count in counts.items())
        return SumOfRoots(fmpq(whole, largest), fmpq(largest))
    return SumOfRoots(total(arb(n).sqrt() * count for n, count in counts.items()), ONE)


def cross_semivariance(first: Differences, second: Differences) -> Real:
    products: Real = ZERO + sum(map(mul, first.numerators, second.numerators))
    return products / (2 * len(first.numerators) * first.unit * second.unit)


def _matheron(differences: Differences) -> Real:
    return cross_semivariance(differences, differences)


def _madogram(differences: Differences) -> Real:
    sizes: Real = ZERO + sum(map(abs, differences.numerators))
    return sizes / (2 * len(differences.numerators) * differences.unit)


def _cressie_hawkins(differences: Differences, terms: int) -> Real:
    sizes = list(map(abs, differences.numerators))
    if differences.are_whole:
        roots = sum_of_roots(sizes)
    else:
        roots = SumOfRoots(total(map(sqrt, sizes)), ONE)
    count = len(sizes)
    fourth = whole_power(roots.factor / count, 4) * (roots.radicand / differences.unit) ** 2
    return fourth / (2 * total(c / count**k for k, c in enumerate(_CRESSIE[:terms])))


def _median(numbers: list[Any]) -> Real:
    ordered = sorted(numbers)
    middle: Real = ZERO + ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]
    return middle / 2


def _dowd(differences: Differences) -> Real:
    sizes = list(map(abs, differences.numerators))
    if not any(isinstance(size, arb) for size in sizes):
        median = _median(sizes)
    else:
        # Balls that overlap have no order, but a median rises with each of its numbers.
        balls = list(map(to_arb, sizes))
        if not all(ball.is_finite() for ball in balls):
            return arb.nan()
        median = either(_median([x.lower() for x in balls]), _median([x.upper() for x in balls]))
    return _DOWD * whole_power(median / differences.unit, 2)


ESTIMATORS: dict[str, Callable[[Differences], Real]] = {
    "matheron": _matheron,
    "madogram": _madogram,
    "cressie": lambda differences: _cressie_hawkins(differences, terms=3),
    "cressie_short": lambda differences: _cressie_hawkins(differences, terms=2),
    "dowd": _dowd,
}
