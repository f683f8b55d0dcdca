from fractions import Fraction

import pytest
from hypothesis import example, given, strategies as st
from support import assert_routes_agree, assert_same, lengths, near_whole, rationals, share

import oracle
from oracle import as_value, montee, montee_mean

TINY = Fraction(1, 10**40)


@pytest.mark.second_route
@share(0.3)
@given(near_whole(-1, 4).filter(lambda x: x > -0.95), rationals(0, 6), lengths)
@example(1 + TINY, Fraction(1, 2), Fraction(3))
@example(Fraction(3), Fraction(1), Fraction(1))
def test_the_montee_of_a_power_meets_its_definition(exponent, lag, thickness):
    model = oracle.power(exponent) + oracle.logarithmic() / 3
    assert_routes_agree("montee_mean", model, lag, thickness)
    assert_routes_agree("montee", model, lag, thickness)


@pytest.mark.parametrize("decades", [-30, -7, 0, 7, 30])
def test_whole_exponents_give_their_closed_forms_and_their_neighbours_agree(decades):
    r = Fraction(10) ** decades
    d = as_value(f"sqrt(1 + 1e{2 * decades})")
    asinh = as_value(f"log(1e{-decades} + sqrt(1 + 1e{-2 * decades}))")
    linear = d / 3 + 2 * r * r * (r - d) / 3 + r * r * asinh
    assert_same(montee_mean("linear()", r, 1), linear, 200)
    assert_same(montee("linear()", r, 1), linear - Fraction(1, 3), 200)
    assert montee("power(2)", r, 1).exact == r * r
    assert montee("power(4)", r, 1).exact == r**4 + r * r / 3
    for whole in (1, 2, 3):
        for beside in (whole - TINY, whole + TINY):
            assert_same(montee(oracle.power(whole), r, 1), montee(oracle.power(beside), r, 1), 35)
    assert_same(montee("logarithmic()", r, 1), montee(oracle.power(TINY), r, 1) / TINY, 35)


@given(near_whole(-1, 4), st.integers(-30, 30), lengths)
def test_the_montee_is_homogeneous(exponent, decades, factor):
    model, lag = oracle.power(exponent), Fraction(10) ** decades
    scaled = montee_mean(model, lag * factor, factor)
    assert_same(scaled, montee_mean(model, lag, 1) * as_value(factor) ** exponent)


def test_the_lag_zero_and_the_nugget():
    assert montee_mean("power(1/2)", 0, 4).exact == Fraction(16, 15)
    assert montee("power(1/3) + logarithmic()", 0, 2).exact == 0
    assert (montee_mean("nugget()", 0, 1).exact, montee("nugget()", 1, 1).exact) == (1, 0)


def test_a_negative_thickness_is_refused():
    with pytest.raises(oracle.DomainError, match="thickness must be"):
        montee("linear()", 1, -1)


def test_a_montee_of_no_thickness_still_needs_a_flat_space():
    model = "on_sphere(exponential(1), 1)"
    with pytest.raises(oracle.UnsupportedError, match="functions of a distance"):
        montee(model, 1, 0)
    with pytest.raises(oracle.UnsupportedError, match="functions of a distance"):
        oracle.oblique_montee(model, [1, 0], [0, 0])
