"""Python's numeric protocol on a `Value`, held to `Fraction`."""

import math
import operator
import statistics
import sys
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
from flint import acb, arb, fmpq, fmpz
from hypothesis import example, given, strategies as st

from oracle import DomainError, PrecisionError, as_value
from oracle.certified.internal.value import INFINITY, computed

TO_WHOLE = [math.floor, math.ceil, math.trunc, int, round]
ARITHMETIC = [operator.add, operator.sub, operator.mul, operator.truediv, operator.mod]
DECISIONS = [getattr(operator, name) for name in ("floordiv", "eq", "ne", "lt", "le", "gt", "ge")]
TINY = Fraction(1, 10**40)
LONG = 2**60 + 1
with mpmath.workprec(100):
    LONG_MPF = mpmath.mpf(LONG) / 4
THIRD = np.longdouble(1) / 3
# Each number with its exact value. Where the type allows, no double holds that.
NUMBERS = [
    (LONG, LONG),
    (True, 1),
    (np.True_, 1),
    (0.1, Fraction(0.1)),
    (Fraction(1, 3), Fraction(1, 3)),
    (Decimal("0.1"), Fraction(1, 10)),
    (LONG_MPF, Fraction(LONG, 4)),
    (np.float64(0.1), Fraction(0.1)),
    (np.float32(0.1), Fraction(13421773, 2**27)),
    (THIRD, Fraction(*THIRD.as_integer_ratio())),
    (np.int64(LONG), LONG),
    (np.uint64(2**64 - 1), 2**64 - 1),
    (np.array(LONG), LONG),
    (fmpq(1, 3), Fraction(1, 3)),
    (fmpz(LONG), LONG),
    (arb(LONG), LONG),
]
near_halves = st.builds(
    lambda halves, side, places: Fraction(halves, 2) + Fraction(side, 7**places),
    st.integers(-(10**30), 10**30),
    st.integers(-1, 1),
    st.integers(1, 200),
)


def disguised(number):
    """The same number as a ball that is never exact."""
    return as_value(number) + as_value("exp(1)") - as_value("exp(1)")


@given(near_halves)
@example(1 - Fraction(1, 10**30))
@example(Fraction(10**20 + 1))
@example(Fraction(-5, 2))
@example(-TINY)
def test_rounding_to_a_whole_number_passes_through_no_double(number):
    values = [as_value(number)] + [disguised(number)] * (number.denominator > 2)
    for value in values:
        for rounding in TO_WHOLE:
            assert type(rounding(value)) is int
            assert rounding(value) == rounding(number)
        assert np.floor(value) == math.floor(number)


@given(near_halves, st.integers(-35, 60))
def test_rounding_to_decimals(number, places):
    number *= Fraction(10) ** -places
    assert round(as_value(number), places).exact == round(number, places)
    assert round(disguised(number + TINY**6), places).exact == round(number + TINY**6, places)


def test_ramanujans_constant_is_just_below_a_whole_number():
    constant = as_value("exp(pi*sqrt(163))")
    assert (math.floor(constant), round(constant)) == (262537412640768743, 262537412640768744)
    assert (constant % 1).decimal(14) == "0.99999999999925"


def test_a_step_that_cannot_be_proven_is_refused():
    for rounding in (math.floor, math.ceil, int, lambda x: x // 1, lambda x: round(x / 4)):
        with pytest.raises(PrecisionError, match="boundary"):
            rounding(disguised(2))
    assert (round(disguised(2)), int(disguised(0))) == (2, 0)


@pytest.mark.parametrize("rounding", TO_WHOLE)
def test_a_value_too_large_for_an_int_is_refused(rounding):
    for value in (as_value(3) ** 10**15, as_value(2) ** 10**15, INFINITY):
        with pytest.raises((DomainError, PrecisionError)):
            rounding(value)


@pytest.mark.parametrize(("other", "exact"), NUMBERS, ids=lambda x: type(x).__name__)
def test_each_kind_of_number_on_either_side(other, exact):
    exact = Fraction(exact)
    for number in (exact, exact + TINY, exact - TINY, Fraction(-7, 3)):
        value = as_value(number)
        for operation in ARITHMETIC:
            assert operation(value, other).exact == operation(number, exact)
            assert operation(other, value).exact == operation(exact, number)
        for operation in DECISIONS:
            assert operation(value, other) == operation(number, exact)
            assert operation(other, value) == operation(exact, number)
    assert (other ** as_value(-2)).exact == exact**-2
    assert (as_value(1) ** other).exact == 1


@given(st.fractions(), st.fractions().filter(bool))
def test_divmod(x, y):
    assert divmod(as_value(x), y) == divmod(x, as_value(y)) == divmod(x, y)


def test_a_fraction_as_the_base_is_not_rounded():
    class Ratio(Fraction):
        pass

    for base in (Fraction(1, 3), Ratio(1, 3), TINY**10):
        assert pow(base, as_value(2)).exact == (base ** as_value(2)).exact == base * base
    assert (np.array([Fraction(1, 3)]) ** as_value(2))[0].exact == Fraction(1, 9)
    assert ((1 / 3) ** as_value(2)).exact == Fraction(1 / 3) ** 2
    with mpmath.workdps(60):
        expected = mpmath.nstr(3**-mpmath.pi, 40, strip_zeros=False)
    assert (Fraction(1, 3) ** as_value("pi")).decimal(40) == expected


def test_an_exponent_that_may_be_whole_is_not_called_fractional():
    with pytest.raises(PrecisionError):
        float((-2) ** disguised(2))
    with pytest.raises(DomainError, match="only whole powers"):
        float((-2) ** as_value("pi"))


@pytest.mark.parametrize("kind", [np.int64, np.float32, np.float64, np.longdouble])
def test_an_array_gives_an_array_of_values(kind):
    array, number = np.array([1, 3], dtype=kind), 1 + TINY
    for operation in (*ARITHMETIC, *DECISIONS):
        assert list(operation(array, as_value(number))) == [operation(x, number) for x in (1, 3)]
        assert list(operation(as_value(number), array)) == [operation(number, x) for x in (1, 3)]
    assert (as_value(1) == np.array([math.nan])).tolist() == [False]


@pytest.mark.parametrize("kind", [complex, np.complex64, np.complex128, mpmath.mpc, acb])
def test_a_complex_number_is_equal_if_its_parts_are(kind):
    assert as_value(2) == kind(2)
    assert kind(2) == as_value(2)
    assert as_value(2) != kind(2 + 1j)
    assert as_value(2 + TINY) != kind(2)
    with pytest.raises(TypeError):
        as_value(2) + kind(2)


@pytest.mark.parametrize("other", [mpmath.pi, arb.pi(), mpmath.iv.pi])
def test_a_number_that_is_not_exact_is_not_called_unequal(other):
    with pytest.raises(DomainError, match="exact"):
        operator.eq(as_value("pi"), other)


def test_what_has_no_exact_answer_is_a_type_error():
    value = as_value(2)
    for call in (operator.index, Fraction, Decimal, mpmath.mpf, arb, fmpz, lambda x: pow(x, 2, 3)):
        with pytest.raises(TypeError):
            call(value)
    with pytest.raises(TypeError):
        statistics.mean([value])


def test_sympy_is_handed_a_rational_or_nothing(monkeypatch):
    monkeypatch.setitem(sys.modules, "sympy", SimpleNamespace(Rational=Fraction))
    assert as_value(1 + TINY)._sympy_() == 1 + TINY
    with pytest.raises(DomainError, match="only a rational"):
        as_value("pi")._sympy_()


def test_sums_and_medians_keep_every_digit():
    values = [as_value(1 + TINY), as_value(-1)]
    assert sum(values, 0.0).exact == np.sum(values).exact == TINY
    assert statistics.median(values).exact == np.mean(values).exact == TINY / 2
    assert bool(as_value(TINY**10))


def test_a_hash_does_not_change_when_the_value_is_proven_rational():
    value = computed(lambda: arb(2**100) + 1)
    members = {value}
    assert value == 2**100 + 1
    assert value in members
