"""The correspondence rule: what each term of γ at the origin brings to a variance."""

from dataclasses import dataclass
from enum import Enum

from flint import fmpq

from oracle.certified.internal import power_series
from oracle.certified.internal.inputs import NumberLike, number_in, word
from oracle.certified.internal.real import ONE, Real, factorial, log, power
from oracle.certified.internal.value import Value, computed
from oracle.certified.internal.zeta import zeta_derivative, zeta_series
from oracle.summation._constants import MAX_ORDER, read_log_power


class Layout(Enum):
    """Where the samples stand in the cells of a grid."""

    CENTRED = "centred"
    CLOSED = "closed"
    FLOATING = "floating"
    RANDOM = "random"
    STRATIFIED = "stratified"


LAYOUTS = {layout.value: layout for layout in Layout} | {"centered": Layout.CENTRED}
REGULAR_LAYOUTS = {
    name: layout
    for name, layout in LAYOUTS.items()
    if layout not in (Layout.RANDOM, Layout.STRATIFIED)
}


@dataclass(frozen=True)
class Correspondence:
    """The coefficients of 1/N and of 1/N² in the origin term of a variance."""

    first: Value
    second: Value


def first_coefficient(exponent: fmpq, log_power: int) -> Real:
    return -2 * zeta_derivative(exponent, ONE, log_power)


def second_coefficient(exponent: fmpq, log_power: int, layout: Layout) -> Real:
    """2 ζ(-1-α) times the layout's factor, differentiated in α."""
    length = log_power + 1
    series = zeta_series(exponent + 1, ONE, length)
    if layout is not Layout.FLOATING:
        numerator = power_series.padded(
            [exponent + (3 if layout is Layout.CLOSED else -1), ONE], length
        )
        if layout is Layout.CENTRED:
            halving = power_series.exponential(-log(fmpq(2)), length)
            size = power(fmpq(2), -exponent)
            numerator = [c + size * h for c, h in zip(numerator, halving, strict=True)]
        reciprocal = [(-1) ** k / (exponent + 1) ** (k + 1) for k in range(length)]
        series = power_series.product(series, power_series.product(numerator, reciprocal))
    return 2 * series[log_power] * factorial(log_power)


def correspondence(
    exponent: NumberLike, layout: str = "centred", log_power: NumberLike = 0
) -> Correspondence:
    r"""What a variogram's term at 0 brings to a grid's variance (the correspondence rule).

    .. math:: r^\alpha (\log r)^k \;\longrightarrow\; \frac{\text{first}}{N} +
        \frac{\text{second}}{N^2}

    That is for N samples at the mesh 1. `first` is -2ζ(-α). `second` is 2ζ(-1-α) times (α - 1 +
    2^-α)/(α + 1) if centred, (α + 3)/(α + 1) if closed and 1 if floating. Both are differentiated k
    = `log_power` times in α.

    Domain: the exponent α is greater than -1. The layout is centred, closed or floating.

    Source: Note 115, (4-8), (4-12) and (5-3).

    >>> rule = correspondence(1)
    >>> rule.first.exact, rule.second.exact
    (Fraction(1, 6), Fraction(0, 1))
    """
    alpha = number_in(exponent, "exponent", above=-1, limit=MAX_ORDER)
    chosen, derivatives = word(layout, "layout", REGULAR_LAYOUTS), read_log_power(log_power)
    return Correspondence(
        first=computed(lambda: first_coefficient(alpha, derivatives)),
        second=computed(lambda: second_coefficient(alpha, derivatives, chosen)),
    )
