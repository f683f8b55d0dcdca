import math
from fractions import Fraction

import mpmath
import pytest
from hypothesis import example, given, strategies as st
from support import (
    EVERY_MODEL,
    FINITE,
    assert_near,
    assert_routes_agree,
    assert_same,
    lengths,
    near_whole,
    offsets,
    rationals,
    scaled_models,
    share,
)

import oracle
from oracle import DomainError, bernoulli_function, euler_maclaurin, summation_constant

LAYOUTS = st.sampled_from(["centred", "closed", "floating"])


@pytest.mark.second_route
@share(0.3)
@given(near_whole(1, 30))
@example(1 + Fraction(1, 10**30))
def test_bernoulli_number_meets_its_definition(index):
    assert_routes_agree("bernoulli_number", index)


@pytest.mark.second_route
@share(0.3)
@given(near_whole(0, 8), rationals(-3, 3))
@example(Fraction(1), Fraction(2))
@example(Fraction(121, 2), Fraction(1, 3))
def test_bernoulli_function_meets_its_definition(index, x):
    if index >= 1 or x.denominator > 1:
        assert_routes_agree("bernoulli_function", index, x)


@pytest.mark.second_route
@share(0.3)
@given(near_whole(-3, 5).filter(lambda x: x != -1), offsets, st.integers(0, 3))
@example(Fraction(1, 2), Fraction(1, 3), 12)  # Longer than flint's default series.
def test_summation_constant_meets_its_definition(exponent, offset, log_power):
    assert_routes_agree("summation_constant", exponent, offset, log_power)


@pytest.mark.second_route
@share(0.15)
@given(near_whole(-1, 4), LAYOUTS, st.integers(0, 2))
def test_correspondence_meets_its_definition(exponent, layout, log_power):
    assert_routes_agree("correspondence", exponent, layout, log_power)


@pytest.mark.parametrize(
    ("value", "exact"),
    [
        (oracle.bernoulli_number(2), Fraction(1, 6)),
        (oracle.bernoulli_number(12), Fraction(691, 2730)),
        (bernoulli_function(1, "1/3"), Fraction(1, 6)),
        (bernoulli_function(1, -4), 0),
        (bernoulli_function(2, "1/4"), Fraction(-1, 6) + Fraction(3, 16)),
        (bernoulli_function(4, 0), Fraction(1, 30)),
        (bernoulli_function(7, "1/2"), 0),
        (summation_constant(0), Fraction(-1, 2)),
        (summation_constant(1), Fraction(-1, 12)),
        (summation_constant(2), 0),
        (oracle.correspondence(0).first, 1),
        (oracle.correspondence(0, "centered").second, 0),
        (oracle.correspondence(0, "closed").second, Fraction(-1, 2)),
        (oracle.correspondence(2).second, Fraction(1, 144)),
        (oracle.correspondence(3).first, Fraction(-1, 60)),
    ],
)
def test_classical_rationals_are_exact(value, exact):
    assert value.exact == exact


def test_classical_constants_to_a_thousand_digits():
    assert_same(summation_constant(0, 0, 1), "log(2*pi)/2", 1000)
    assert_same(summation_constant(-2, "1/2"), "pi^2/2", 1000)
    with mpmath.workdps(1020):
        assert_near(oracle.bernoulli_number(3), 12 * mpmath.apery / (2 * mpmath.pi) ** 3, 1000)


@given(near_whole(20, 400), rationals("1/12", "1/2"))
def test_the_duplication_formula_holds_at_large_exponents(exponent, offset):
    halves = summation_constant(exponent, offset) + summation_constant(
        exponent, offset + Fraction(1, 2)
    )
    whole = summation_constant(exponent, 2 * offset)
    if whole.exact != 0:
        assert_same(whole, halves * oracle.as_value(2) ** exponent)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: oracle.bernoulli_number(1), "index must be greater than 1, got 1"),
        (lambda: oracle.bernoulli_number("1e100"), "index may be 1e"),
        (lambda: bernoulli_function(0, "1/2"), "index must be greater than 0"),
        (lambda: bernoulli_function("1/2", 3), "x must not be whole"),
        (lambda: summation_constant(-1), "pole"),
        (lambda: summation_constant(1, 1.5), "offset must be at least 0 and at most 1, got 1.5"),
        (lambda: summation_constant(1, 0, "1/2"), "log_power must be a whole number"),
        (lambda: oracle.correspondence(-1), "exponent must be greater than -1"),
        (lambda: oracle.correspondence(1, "closd"), "Did you mean 'closed'"),
        (lambda: oracle.correspondence(1, "random"), "layout must be one of"),
        (lambda: euler_maclaurin("linear()", 1, 1, 0, 1), "order must be at least 2"),
        (lambda: euler_maclaurin("logarithmic()", 1, 1, 0, 2), "finite at the lag 0"),
    ],
)
def test_bad_arguments_are_refused_at_once(call, message):
    with pytest.raises(DomainError, match=message):
        call()


@pytest.mark.second_route
@pytest.mark.parametrize("model", EVERY_MODEL)
def test_euler_maclaurin_meets_its_definition_for_every_model(model):
    assert_routes_agree("euler_maclaurin", model, "3/4", 1, "1/3", 2, digits=10)


@pytest.mark.second_route
@share(0.1)
@given(scaled_models(FINITE[:13]), lengths, st.integers(1, 4), offsets, st.integers(2, 4))
def test_euler_maclaurin_meets_its_definition(model, mesh, count, offset, order):
    assert_routes_agree("euler_maclaurin", model, mesh, count, offset, order, digits=10)


@pytest.mark.second_route
@pytest.mark.parametrize(
    ("model", "order"),
    [
        ("gaussian(3)", 6),
        ("cauchy(1/4, 3)", 5),
        ("cubic(sqrt(7)) - spherical(5) + exponential(1)", 3),
        ("ball_scheme(8, 3) + cubic(3)", 4),
        ("power(1/2) - 2*power(1/3) + logarithmic()", 2),
        ("power_log(2)", 4),
    ],
)
def test_the_remainder_bound_follows_each_change_of_sign(model, order):
    arguments = model, "1/2", 1, "1/2", order
    assert_routes_agree("euler_maclaurin", *arguments, fields=["remainder_bound"], digits=10)


@given(scaled_models(FINITE), lengths, st.integers(1, 30), offsets, st.integers(2, 7))
def test_the_remainder_is_within_its_bound(model, mesh, count, offset, order):
    found = euler_maclaurin(model, mesh, count, offset, order)
    remainder = abs((found.error - found.expansion).ball(40, max_bits=300))
    assert remainder < found.remainder_bound.ball(40) + 1e-60


@pytest.mark.parametrize(
    ("model", "count", "order", "bound"),
    [
        ("power(2)", 3, 3, 0),
        ("power(2)", 3, 2, math.inf),
        ("power(3/2)", 3, 2, math.inf),
        ("power_log(1)", 3, 2, math.inf),
        ("cardinal_sine(1)", 3, 9, math.inf),
        ("spherical(4)", 4, 9, 0),
        ("spherical(4)", 3, 4, math.inf),
        ("circular(4)", 3, 3, math.inf),
        ("polynomial([1, -1/2], 4)", 3, 2, math.inf),
        ("polynomial([1, -1/2], 4)", 4, 2, math.inf),
        ("polynomial([1, -1], 4)", 3, 2, 1 / 48),
    ],
)
def test_bounds_that_are_zero_infinite_or_one_jump(model, count, order, bound):
    assert float(euler_maclaurin(model, 1, count, 0, order).remainder_bound) == bound


def test_an_infinite_bound_prints_and_compares():
    found = euler_maclaurin("cardinal_sine(1)", 1, 3, 0, 2)
    bound = found.remainder_bound
    assert (bound.decimal(5), bound.exact, bound.ulps(math.inf)) == ("Infinity", None, 0)
    assert abs(found.error) < bound == math.inf
