import copy
import decimal
import math
import operator
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
from hypothesis import example, given, strategies as st

import oracle
from oracle import DomainError, LimitError, PrecisionError, as_value

PI = "3.14159265358979323846264338327950288419716939937510582097494459"
wide_fractions = st.builds(
    lambda x, e: x * Fraction(10) ** e, st.fractions(max_denominator=10**6), st.integers(-340, 320)
)


def disguised(number):
    """The same number as a ball that is never exact."""
    return as_value(number) + as_value("exp(1)") - as_value("exp(1)")


def by_decimal_module(number, digits):
    context = decimal.Context(prec=digits, rounding=decimal.ROUND_HALF_EVEN)
    return context.divide(Decimal(number.numerator), Decimal(number.denominator))


@given(wide_fractions, st.integers(1, 60))
@example(Fraction(1, 8), 2)
@example(Fraction(3, 8), 2)
@example(Fraction(-25, 10), 1)
@example(Fraction(9995, 1000), 3)
@example(Fraction(997, 10), 3)
def test_a_rational_rounds_half_to_even(number, digits):
    text = as_value(number).decimal(digits)
    assert Decimal(text) == by_decimal_module(number, digits)
    assert len(Decimal(text).as_tuple().digits) == (digits if number else 1)


@given(wide_fractions.filter(bool), st.integers(1, 60))
@example(Fraction(1), 5)
@example(Fraction(997, 10), 3)
def test_a_ball_rounds_as_the_number_in_it(number, digits):
    number *= 1 + Fraction(1, 7**90)  # Off any tie, which a ball could not settle.
    assert Decimal(disguised(number).decimal(digits)) == by_decimal_module(number, digits)


@given(wide_fractions)
@example(Fraction(3, 2**1075))
@example(Fraction(2**1024 - 2**970 - 2**700))
@example(Fraction(2**1024 - 2**970))
def test_float_is_correctly_rounded_with_subnormals_and_overflow(number):
    for case, value in ((number, as_value), (number * (1 + Fraction(1, 7**200)), disguised)):
        exact = decimal.Context(prec=2000).divide(case.numerator, case.denominator)
        assert float(value(case)) == float(exact)


def test_published_digits_of_pi():
    assert as_value("pi").decimal(60) == PI[:61]
    assert as_value("pi").decimal(5) == "3.1416"


def test_digits_beyond_pythons_limit_for_int_text():
    assert as_value("1/3").decimal(10_000) == "0." + "3" * 10_000
    assert as_value("1" * 5000).decimal(3) == "1.11e+4999"


def test_a_huge_exponent_prints_without_being_expanded():
    tiny = oracle.covariance("exponential(1)", 10**15)
    with mpmath.workdps(60):
        assert Decimal(tiny.decimal(20)) == Decimal(mpmath.nstr(mpmath.exp(-(10**15)), 20))
    assert (float(tiny), tiny.exact, float(1 / tiny)) == (0.0, None, math.inf)
    with pytest.raises(LimitError, match="exponent"):
        oracle.covariance("gaussian(1)", 10**30).decimal(5)


@pytest.mark.parametrize(("number", "doubt"), [(0, "may be exactly 0"), ("0.125", "boundary")])
def test_an_unprovable_rounding_is_refused_with_its_enclosure(number, doubt):
    value = disguised(number)
    with pytest.raises(PrecisionError, match=doubt) as refusal:
        value.decimal(2)
    assert refusal.value.enclosure.contains(float(number))
    assert refusal.value.enclosure.rad() < 1e-300
    assert value.ball(128).contains(float(number))
    assert float(value) == float(number)
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)


@pytest.mark.parametrize("kind", [DomainError, LimitError])
@pytest.mark.parametrize("arguments", [(), ("mesh", 0), (KeyError("mesh"),)])
def test_an_error_takes_the_arguments_of_any_exception(kind, arguments):
    assert kind(*arguments).args == ValueError(*arguments).args


def test_max_bits_moves_the_limit():
    just_above_a_tie = disguised(Fraction(1, 8) + Fraction(1, 2**20_000))
    with pytest.raises(PrecisionError):
        just_above_a_tie.decimal(2)
    assert just_above_a_tie.decimal(2, max_bits=30_000) == "0.13"


@given(st.integers(1, 180))
def test_a_ball_is_as_narrow_as_asked_and_holds_the_truth(bits):
    ball = as_value("pi").ball(bits)
    assert ball.rel_accuracy_bits() >= bits
    assert abs(ball.mid().fmpq() - flint.fmpq(int(PI.replace(".", "")), 10**62)) <= (
        ball.rad().fmpq() + flint.fmpq(1, 10**62)
    )


@pytest.mark.parametrize("digits", [1, 15, 50, 400])
def test_mpf_is_the_nearest_at_that_precision(digits):
    with mpmath.workdps(digits):
        expected = +mpmath.pi, mpmath.mpf(-1) / 3
    assert (as_value("pi").mpf(digits), as_value("-1/3").mpf(digits)) == expected


@pytest.mark.parametrize(
    ("truth", "x", "ulps"),
    [
        (1, 1 + 3 * 2**-52, 3),
        ("1/10", 0.1, 0.4),
        (0, 0.0, 0),
        (0, -1e-323, 2),
        (1, math.nan, math.inf),
        (1, math.inf, math.inf),
        ("1e400", math.inf, 0),
        ("1e400", -math.inf, math.inf),
        (1, np.float32(1.5), 2**51),
    ],
)
def test_ulps(truth, x, ulps):
    assert as_value(truth).ulps(x) == pytest.approx(ulps, rel=1e-15, abs=0)
    assert disguised(truth).ulps(x) == pytest.approx(ulps, rel=1e-15, abs=0)


@given(st.fractions(), st.fractions().filter(bool))
def test_arithmetic_on_rationals_is_exact(x, y):
    for operation in (operator.add, operator.sub, operator.mul, operator.truediv):
        assert operation(as_value(x), y).exact == operation(x, y)
        assert operation(x, as_value(y)).exact == operation(x, y)
    assert (abs(-as_value(y)) ** -3).exact == abs(y) ** -3
    assert (as_value(x) < y, as_value(x) == y, bool(as_value(x))) == (x < y, x == y, bool(x))
    assert hash(as_value(x)) == hash(x)


def test_arithmetic_regains_the_digits_that_cancel():
    assert (as_value("pi") - Decimal(PI[:52])).decimal(10) == "5.820974945e-51"
    assert (2 ** as_value("1/2") * np.float64(2)).decimal(10) == "2.828427125"


def test_long_and_shared_chains_of_arithmetic():
    assert sum(as_value(k) for k in range(5000)).exact == 4999 * 2500
    value = as_value("3/2")
    for _ in range(40):  # Kept as a fraction, this would abort the interpreter.
        value = value * value
    with mpmath.workdps(50):
        assert Decimal(value.decimal(9)) == Decimal(mpmath.nstr(mpmath.mpf(1.5) ** 2**40, 9))


@pytest.mark.parametrize("build", [lambda v: 1 / (v - v), lambda v: (-v) ** 0.5, lambda v: 0**-v])
def test_arithmetic_outside_the_reals_is_refused(build):
    with pytest.raises(DomainError):
        build(as_value("pi")).decimal(5)


@given(
    st.floats(allow_nan=False, allow_infinity=False).filter(lambda x: abs(x) > 0.01),
    st.sampled_from([".3e", ".0f", "+.5f", "g", ".12G", "#.4g", "*^30.2e", "015.3f", ",.2f", " E"]),
)
def test_format_agrees_with_float(x, spec):
    if float(format(x, ".0f")) or "f" not in spec:  # A float keeps the sign of a rounded zero.
        assert format(as_value(x), spec) == format(x, spec)


def test_format_and_repr_show_proven_digits():
    assert f"{as_value('pi'):.40f}" == "3.1415926535897932384626433832795028841972"
    assert f"{as_value('1/8'):.1%}" == "12.5%"
    assert repr(as_value("1/30")) == "<Value 1/30>"
    assert repr(as_value("pi")) == "<Value 3.1415926535897932>"
    assert "+/-" in repr(disguised(0))
    with pytest.raises(DomainError, match="format"):
        format(as_value(1), "d")


@pytest.mark.parametrize("digits", [0, -1, 10**9, 2.5, "7", True, None])
def test_digits_are_checked(digits):
    with pytest.raises(DomainError, match="digits must be a whole number from 1 to 100000"):
        as_value(1).decimal(digits)


def test_a_value_is_immutable_and_copies():
    value = as_value("pi")
    with pytest.raises(AttributeError):
        value.exact = 3
    assert copy.deepcopy([value])[0] is value
    assert pickle.loads(pickle.dumps(as_value("1/3"))).exact == Fraction(1, 3)


def test_the_callers_contexts_are_left_alone_and_do_not_matter(monkeypatch):
    expected = oracle.summation_constant("1/2", "1/3", 15).decimal(40)
    monkeypatch.setattr(flint.ctx, "prec", 9)
    monkeypatch.setattr(flint.ctx, "cap", 2)
    with mpmath.workprec(11):
        assert oracle.summation_constant("1/2", "1/3", 15).decimal(40) == expected
        oracle.definitions.bernoulli_number(3)
        as_value("pi").mpf(50)
        with pytest.raises(PrecisionError):
            disguised(0).decimal(5)
        assert (flint.ctx.prec, flint.ctx.cap, mpmath.mp.prec) == (9, 2, 11)


def test_eight_threads_get_the_digits_of_one():
    def digits_of(k):
        return oracle.grid_variance("power_log(1/2) + gaussian(2)", 1, 20 + k).decimal(5 + 7 * k)

    before, interval = flint.ctx.prec, sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(8) as pool:
            together = list(pool.map(digits_of, range(32)))
    finally:
        sys.setswitchinterval(interval)
    assert together == [digits_of(k) for k in range(32)]
    assert flint.ctx.prec == before


def test_importing_the_package_loads_flint_and_no_more():
    script = "import sys, oracle; print(*{name.partition('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "flint" in loaded
    assert not {"mpmath", "numpy", "scipy", "click", "tabulate", "tqdm", "pytest"} & set(loaded)
