"""The constants of Note 115, from integrals and limits and without the zeta function."""

from typing import Any

from flint import fmpq

from oracle import summation
from oracle.certified.internal.inputs import exact_number, whole_number, word
from oracle.definitions import _quadrature
from oracle.definitions._convergence import Context, Number, Route, second_route
from oracle.definitions._quadrature import Function
from oracle.summation.internal import LAYOUTS, Layout


def _dirichlet_series(mp: Context, index: fmpq, turn: Number) -> Number:
    """2 Γ(1+λ) Σ turn^p / (2πp)^λ, as the integral (7-2) with the geometric series summed."""
    s = mp.rational(index)
    gap = mp.rational(index - 1) if turn == 1 else s

    def integrand(t: Number) -> Number:
        return t ** (s - 1) * turn / (mp.expm1(t) + (1 - turn))

    # The leading power at 0 is integrated by hand, since it may be as singular as it likes.
    start, lead = (mp.one, 1) if turn == 1 else (min(abs(1 - turn), 1), turn / (1 - turn))
    head = _quadrature.from_zero(mp, lambda t: integrand(t) - lead * t ** (gap - 1), start)
    end = 2 * s + 4 * mp.dps
    body = _quadrature.piecewise(mp, integrand, [start, *mp.linspace(4, end, 12)])
    return 2 * s * (head + lead * start**gap / gap + body) / (2 * mp.pi) ** s


@second_route(summation.bernoulli_number)
def bernoulli_number(index: Any) -> Route:
    """The integral (7-2)."""
    return lambda mp: _dirichlet_series(mp, exact_number(index, "index"), mp.one)


@second_route(summation.bernoulli_function)
def bernoulli_function(index: Any, x: Any) -> Route:
    """The Fourier series (2-7), summed under the integral (7-2)."""
    order, point = exact_number(index, "index"), exact_number(x, "x")
    fraction = point - point.floor()

    def route(mp: Context) -> Number:
        if order == 1 and not fraction:
            return mp.zero  # Every term of the series is 0.
        series = _dirichlet_series(mp, order, mp.expjpi(2 * mp.rational(fraction)))
        return mp.re(series * mp.expjpi(-mp.rational(order) / 2))

    return route


def power_limit(mp: Context, exponent: fmpq, offset: fmpq, log_power: int) -> Number:
    """The limit (3-1) for x^α (log x)^k, with the finite part of the integral at 0."""
    alpha = mp.rational(exponent)

    def function(x: Number) -> Number:
        return x**alpha * mp.log(x) ** log_power

    def integral(window: Function, points: list[Number]) -> Number:
        up_to_one = (-1) ** log_power * mp.factorial(log_power)
        up_to_one /= mp.rational(exponent + 1) ** (log_power + 1)
        return up_to_one + _quadrature.piecewise(
            mp, lambda x: function(x) * window(x), [1, *points]
        )

    return _quadrature.summation_limit(mp, function, mp.rational(offset), integral, 1)


@second_route(summation.summation_constant)
def summation_constant(exponent: Any, offset: Any, log_power: Any) -> Route:
    """The limit (3-1)."""
    alpha, start = exact_number(exponent, "exponent"), exact_number(offset, "offset")
    return lambda mp: power_limit(mp, alpha, start, whole_number(log_power, "log_power", 0))


def first_coefficient(mp: Context, exponent: fmpq, log_power: int) -> Number:
    return -2 * power_limit(mp, exponent, fmpq(0), log_power)


def second_coefficient(mp: Context, exponent: fmpq, log_power: int, layout: Layout) -> Number:
    """(4-7): 2 S(xγ) + 4 S(∫γ), the last taken at the samples; a floating grid has none."""
    total = 2 * power_limit(mp, exponent + 1, fmpq(0), log_power)
    if layout is Layout.FLOATING:
        return total
    offset, rise = fmpq(int(layout is Layout.CENTRED), 2), mp.rational(exponent + 1)
    for j in range(log_power + 1):
        in_primitive = (-1) ** j * mp.ff(log_power, j) / rise ** (j + 1)
        total += 4 * in_primitive * power_limit(mp, exponent + 1, offset, log_power - j)
    return total


@second_route(summation.correspondence)
def correspondence(exponent: Any, layout: Any, log_power: Any) -> dict[str, Route]:
    """The three limits of (4-7)."""
    alpha, k = exact_number(exponent, "exponent"), whole_number(log_power, "log_power", 0)
    return {
        "first": lambda mp: first_coefficient(mp, alpha, k),
        "second": lambda mp: second_coefficient(mp, alpha, k, word(layout, "layout", LAYOUTS)),
    }
