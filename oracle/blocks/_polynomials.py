"""Polynomials of up to three variables, whose coefficients may be balls."""

from collections.abc import Iterable, Sequence
from math import comb
from typing import TypeAlias

from oracle.certified.internal.real import Real, is_exactly_zero, times, whole_power

Powers: TypeAlias = tuple[int, ...]
Polynomial: TypeAlias = dict[Powers, Real]


def added(terms: Iterable[tuple[Powers, Real]]) -> Polynomial:
    sums: Polynomial = {}
    for powers, c in terms:
        sums[powers] = sums[powers] + c if powers in sums else c
    return {powers: c for powers, c in sums.items() if not is_exactly_zero(c)}


def with_power(powers: Powers, axis: int, power: int) -> Powers:
    return (*powers[:axis], power, *powers[axis + 1 :])


def scaled(polynomial: Polynomial, factor: Real) -> Polynomial:
    return (
        {} if is_exactly_zero(factor) else {powers: c * factor for powers, c in polynomial.items()}
    )


def shifted(polynomial: Polynomial, origin: Sequence[Real]) -> Polynomial:
    """The polynomial v ↦ p(origin + v)."""
    for axis, x in enumerate(origin):
        if not is_exactly_zero(x):
            polynomial = added(
                (with_power(powers, axis, j), c * comb(n, j) * whole_power(x, n - j))
                for powers, c in polynomial.items()
                for n in [powers[axis]]
                for j in range(n + 1)
            )
    return polynomial


def restricted(polynomial: Polynomial, axis: int, x: Real) -> Polynomial:
    """The polynomial of the other variables when one is fixed."""
    return added(
        (powers[:axis] + powers[axis + 1 :], times(c, whole_power(x, powers[axis])))
        for powers, c in polynomial.items()
    )


def derivative(polynomial: Polynomial, axis: int) -> Polynomial:
    return {
        with_power(powers, axis, powers[axis] - 1): c * powers[axis]
        for powers, c in polynomial.items()
        if powers[axis]
    }


def integral_along(polynomial: Polynomial, direction: Sequence[Real], axis: int) -> Polynomial:
    """A polynomial whose derivative along `direction`, which is 1 on `axis`, is this one."""
    result: list[tuple[Powers, Real]] = []
    while polynomial:
        part = {
            with_power(powers, axis, powers[axis] + 1): c / (powers[axis] + 1)
            for powers, c in polynomial.items()
        }
        result += part.items()
        others = (scaled(derivative(part, i), -x) for i, x in enumerate(direction) if i != axis)
        polynomial = added(term for other in others for term in other.items())
    return added(result)
