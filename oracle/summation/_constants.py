"""Bernoulli numbers and functions of real index, and the constants S_α."""

from flint import arb, fmpq

from oracle.certified.internal.errors import DomainError
from oracle.certified.internal.inputs import NumberLike, exact_number, number_in, whole_number
from oracle.certified.internal.real import ONE, ZERO, is_whole
from oracle.certified.internal.value import Value, computed, rational_value
from oracle.certified.internal.zeta import bits_from_whole, zeta, zeta_derivative

MAX_INDEX = 10**15
MAX_ORDER = 5000
MAX_LOG_POWER = 100
_LARGEST_EXACT_INDEX = 20_000


def read_log_power(log_power: NumberLike) -> int:
    return whole_number(log_power, "log_power", least=0, limit=MAX_LOG_POWER)


def bernoulli_number(index: NumberLike) -> Value:
    r"""Matheron's Bernoulli number of real index.

    .. math:: B_\lambda = \frac{2\,\Gamma(1 + \lambda)\,\zeta(\lambda)}{(2\pi)^\lambda}

    It is always positive, whereas the modern B_4 is -1/30.

    Domain: the index λ is greater than 1.

    Source: Note 115, (2-7).

    >>> bernoulli_number(4).exact
    Fraction(1, 30)
    >>> bernoulli_number("5/2").decimal(12)
    '0.0901037953810'
    """
    order = number_in(index, "index", above=1, limit=MAX_INDEX)
    if is_whole(order) and order.p % 2 == 0 and order <= _LARGEST_EXACT_INDEX:
        return computed(lambda: abs(fmpq.bernoulli(int(order.p))))

    def enclose() -> arb:
        s = arb(order)
        return 2 * (1 + s).gamma() * s.zeta() / (2 * arb.pi()) ** s

    return computed(enclose, guard=bits_from_whole(order) if order < 2 else 8)


def bernoulli_function(index: NumberLike, x: NumberLike) -> Value:
    r"""The periodic Bernoulli function of real index, as in the Euler-Maclaurin formula.

    .. math:: B_\lambda(x) = 2\,\Gamma(1 + \lambda) \sum_{p \ge 1} \frac{\cos(2\pi p x -
        \lambda\pi/2)}{(2\pi p)^\lambda}

    Its sign is opposite to the modern one: B_1(x) = 1/2 - x on (0, 1).

    Domain: the index λ is greater than 0. At a whole x it must be at least 1, and B_1 is 0 there.

    Source: Note 115, (2-7).

    >>> bernoulli_function(3, "-7/5").exact
    Fraction(3, 125)
    """
    order = number_in(index, "index", above=0, limit=MAX_ORDER)
    point = exact_number(x, "x")
    fraction = point - point.floor()
    if not fraction and order < 1:
        raise DomainError(f"x must not be whole when index is {order}, below 1, got {point}")
    if not fraction and order == 1:
        return rational_value(ZERO)
    return computed(lambda: order * zeta(order - 1, fraction or ONE))


def summation_constant(
    exponent: NumberLike, offset: NumberLike = 0, log_power: NumberLike = 0
) -> Value:
    r"""The constant term in a long sum of powers, which is Hurwitz's zeta function.

    .. math:: S_\alpha(\varepsilon) = \zeta(-\alpha, \varepsilon)

    It is the constant in the sum of (k + ε)^α over k ≥ 0.

    The offset 0 gives S_α = ζ(-α). It is differentiated `log_power` times in α, which puts that
    power of log(k + ε) into the sum.

    Domain: any exponent α but the pole -1. The offset ε is from 0 to 1, and `log_power` is whole.

    Source: Note 115, (3-2) to (3-4).

    >>> summation_constant("1/2").decimal(15)
    '-0.207886224977355'
    >>> summation_constant(1, "1/3").exact
    Fraction(1, 36)
    """
    alpha = number_in(exponent, "exponent", limit=MAX_ORDER)
    if alpha == -1:
        raise DomainError("exponent must not be -1, the pole of the zeta function, got -1")
    start = number_in(offset, "offset", least=0, most=1) or ONE
    derivatives = read_log_power(log_power)
    return computed(lambda: zeta_derivative(alpha, start, derivatives), guard=8)
