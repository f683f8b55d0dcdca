"""Terms c · x^exponent · (log x)^log_power, and their calculus."""

from collections.abc import Iterable
from itertools import pairwise
from math import comb
from typing import NamedTuple

from flint import fmpq

from oracle.certified.internal.real import (
    ONE,
    ZERO,
    Real,
    is_exactly_zero,
    log,
    magnitude,
    power,
    times,
    total,
    whole_power,
)
from oracle.certified.internal.zeta import power_sum, zeta_derivative


class Monomial(NamedTuple):
    coefficient: Real
    exponent: fmpq
    log_power: int = 0

    def at(self, x: Real) -> Real:
        """The value at x > 0, and 0 at x = 0."""
        if is_exactly_zero(x):
            return ZERO
        plain = self.coefficient * power(x, self.exponent)
        return times(plain, whole_power(log(x), self.log_power)) if self.log_power else plain


def collected(terms: Iterable[Monomial]) -> list[Monomial]:
    """Like terms added and zeros dropped, from the slowest growing to the fastest."""
    sums: dict[tuple[fmpq, int], Real] = {}
    for coefficient, exponent, log_power in terms:
        sums[exponent, log_power] = sums.get((exponent, log_power), ZERO) + coefficient
    return [Monomial(sums[key], *key) for key in sorted(sums) if not is_exactly_zero(sums[key])]


def evaluate(terms: Iterable[Monomial], x: Real) -> Real:
    return total(term.at(x) for term in terms)


def times_power(terms: Iterable[Monomial], exponent: int) -> list[Monomial]:
    return [Monomial(c, e + exponent, k) for c, e, k in terms]


def rescaled(terms: Iterable[Monomial], factor: Real) -> list[Monomial]:
    """The terms of x ↦ f(factor · x)."""
    result = []
    for c, e, k in terms:
        size = c * power(factor, e)
        result.append(Monomial(size, e, k))
        result += [
            Monomial(times(size * comb(k, j), whole_power(log(factor), k - j)), e, j)
            for j in range(k)
        ]
    return collected(result)


def derivative(terms: Iterable[Monomial], order: int = 1) -> list[Monomial]:
    result = list(terms)
    for _ in range(order):
        result = collected(
            term
            for c, e, k in result
            for term in (Monomial(c * e, e - 1, k), Monomial(c * k, e - 1, k - 1))
        )
    return result


def primitive(terms: Iterable[Monomial], order: int = 1) -> list[Monomial]:
    """The repeated integral that has no polynomial part, which is 0 at 0 if it converges there."""
    result = list(terms)
    for _ in range(order):
        result = collected(part for term in result for part in _primitive(term))
    return result


def _primitive(term: Monomial) -> list[Monomial]:
    c, e, k = term
    if e == -1:
        return [Monomial(c / (k + 1), ZERO, k + 1)]
    parts = []
    for j in range(k, -1, -1):
        c = c / (e + 1)
        parts.append(Monomial(c, e + 1, j))
        c = -c * j
    return parts


def taylor(terms: Iterable[Monomial], x: Real, length: int) -> list[Real]:
    """The Taylor coefficients at x > 0."""
    coefficients: list[Real] = [ZERO] * length
    for c, e, k in terms:
        size, logarithm = c * power(x, e), log(x) if k else ZERO
        # The n-th coefficient is size · x^-n · Σ weights[j] · log(x)^j.
        weights = [ZERO] * k + [ONE, ZERO]
        for n in range(length):
            if not any(weights):
                break
            polynomial = total(times(w, whole_power(logarithm, j)) for j, w in enumerate(weights))
            coefficients[n] = coefficients[n] + times(size, polynomial)
            size = size / x
            weights[: k + 1] = [
                ((e - n) * weights[j] + (j + 1) * weights[j + 1]) / (n + 1) for j in range(k + 1)
            ]
    return coefficients


def absolute_integral_bound(terms: Iterable[Monomial], low: Real, high: Real | None) -> Real:
    """At least the integral of the sum's absolute value; `high` is None for ∞.

    The integral must converge.
    """
    bound: Real = ZERO
    for term in terms:
        integral = _primitive(term)
        ends = [evaluate(integral, low), ZERO if high is None else evaluate(integral, high)]
        if term.log_power and not (low >= 1 or (high is not None and high <= 1)):
            ends.insert(1, evaluate(integral, ONE))  # The logarithm changes its sign there.
        bound = bound + total(magnitude(b - a) for a, b in pairwise(ends))
    return bound


def lattice_sum(terms: Iterable[Monomial], step: Real, offset: fmpq, count: int) -> Real:
    """Σ f((offset + i)·step) over i < count, with f(0) = 0. No exponent is -1."""
    if not offset:
        offset, count = ONE, count - 1
    return total(times(c, power_sum(e, k, offset, count)) for c, e, k in rescaled(terms, step))


def lattice_constant(terms: Iterable[Monomial], step: Real, offset: fmpq) -> Real:
    """The same sum over every i ≥ 0, continued analytically."""
    return total(
        times(c, zeta_derivative(e, offset or ONE, k)) for c, e, k in rescaled(terms, step)
    )
