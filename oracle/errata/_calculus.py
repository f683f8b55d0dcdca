"""What the forms are written with. Everything is a `Value`, so that every digit is proven."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from itertools import pairwise

from flint import arb

from oracle.certified import Value, as_value
from oracle.certified.internal import real as reals, special as special_functions
from oracle.certified.internal.inputs import exact_number, whole_number
from oracle.certified.internal.value import computed, derived

ZERO = as_value(0)
ONE = as_value(1)
HALF = as_value("1/2")
PI = as_value("pi")

_NEWTON_COTES = (989, 5888, -928, 10496, -4540, 10496, -928, 5888, 989)

exp = partial(derived, reals.exp)
log = partial(derived, reals.log)
sqrt = partial(derived, reals.sqrt)


def sin_pi(x: Value) -> Value:
    return computed(lambda: arb.sin_pi_fmpq(exact_number(x, "x")))


def cos_pi(x: Value) -> Value:
    return sin_pi(x + HALF)


def gamma(x: Value) -> Value:
    return computed(lambda: special_functions.gamma(exact_number(x, "x")))


def gauss(a: Value, b: Value, z: Value) -> Value:
    """The hypergeometric function F(a, b; b + 1; z), the only kind in the notes, for z < 1."""
    if b < 0:  # One integration by parts brings the mean nearer to one that converges.
        return (1 - z) ** -a - a * z / (b + 1) * gauss(a + 1, b + 1, z)
    return computed(
        lambda: special_functions.binomial_mean(*(exact_number(x, "F") for x in (-a, b, z)))
    )


def whole(n: Value) -> int:
    return whole_number(n, "an index", least=0)


def span(first: int, last: Value | int) -> list[Value]:
    """The whole numbers from first to last, both included."""
    return [as_value(k) for k in range(first, whole(as_value(last)) + 1)]


def total(terms: Iterable[Value]) -> Value:
    return sum(terms, ZERO)


def factorial(n: Value) -> int:
    return math.factorial(whole(n))


def falling(x: Value, count: Value) -> Value:
    """x(x - 1)...(x - count + 1)."""
    return math.prod((x - k for k in range(whole(count))), start=ONE)


def power_derivative(exponent: Value, order: Value, x: Value) -> Value:
    return falling(exponent, order) * x ** (exponent - order)


def integral(function: Callable[[Value], Value], *points: Value | int) -> Value:
    """The exact integral of what is a polynomial of degree 7 at most between these points.

    The rule is exact to the degree 9. The spare degrees show up a function of another kind.
    """
    result = Fraction(0)
    for low, high in pairwise(sorted(_fraction(as_value(point)) for point in points)):
        samples = [_fraction(function(as_value(low + (high - low) * k / 8))) for k in range(9)]
        if sum((-1) ** k * math.comb(8, k) * y for k, y in enumerate(samples)):
            raise ArithmeticError(f"the integrand is no polynomial from {low} to {high}")
        weighted = sum(w * y for w, y in zip(_NEWTON_COTES, samples, strict=True))
        result += (high - low) * weighted / sum(_NEWTON_COTES)
    return as_value(result)


def _fraction(x: Value) -> Fraction:
    exact = x.exact
    if exact is None:
        raise ArithmeticError(f"an exact integral needs rational numbers, got {x}")
    return exact


def power_mean(exponent: Value, length: Value) -> Value:
    """F, the mean of r^exponent between two points of a segment."""
    return 2 * length**exponent / ((exponent + 1) * (exponent + 2))


def overlap(first: tuple[Value, Value], second: tuple[Value, Value]) -> Value:
    """The length that two intervals share. For γ = r it is half their increments' covariance."""
    return max(ZERO, min(first[1], second[1]) - max(first[0], second[0]))
