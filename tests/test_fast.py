import math
import sys
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, target
from hypothesis import strategies as st

import oracle
from oracle import DomainError, UnsupportedError, as_value, fast, tables
from oracle.testing import assert_close


def doubles(low, high):
    """Doubles in (low, high], often next to a whole number."""
    gaps = st.builds(lambda s, e: s * 10.0**e, st.sampled_from([-1, 1]), st.floats(-16, -1))
    close = st.builds(lambda n, gap: n + gap, st.integers(low, high), gaps)
    return (st.floats(low, high, allow_subnormal=False) | close).filter(
        lambda x: low < x <= high and not 0 < abs(x) < 1e-30
    )


def decades(low, high):
    return st.floats(low, high).map(lambda e: 10.0**e)


def constant_scale(exponent, offset):
    """The scale of the bound of `summation_constant`."""
    size = abs(float(oracle.summation_constant(exponent, offset)))
    if offset in (0, 0.5, 1):
        return size
    slope = exponent * oracle.summation_constant(as_value(exponent) - 1, offset) if exponent else 1
    return size + abs(float(oracle.summation_constant(exponent))) + abs(float(offset * slope))


def hold(name, arguments, truth):
    found, bound = getattr(fast, name)(*arguments), fast.BOUNDS[name].ulps
    if name == "summation_constant":
        scale = min(constant_scale(*arguments), sys.float_info.max)
        assert_close(found, truth, atol=bound * math.ulp(scale))
    else:
        assert_close(found, truth, ulps=bound)
    return found


def hold_to_oracle(name, *arguments):
    truth = getattr(oracle, name)(*arguments)
    target(min(truth.ulps(hold(name, arguments, truth)), 1e6), label=name)


@given(doubles(1, 6) | doubles(1, 300))
def test_bernoulli_number(index):
    hold_to_oracle("bernoulli_number", index)


@given(doubles(-3, 6) | doubles(-60, 250), st.sampled_from([0, 0.5]) | decades(-4, 0))
def test_summation_constant(exponent, offset):
    if exponent != -1:
        hold_to_oracle("summation_constant", exponent, offset)


@given(doubles(-1, 8), decades(-30, 30) | decades(-2, 1), decades(-3, 3))
def test_montee(exponent, ratio, thickness):
    for name in ("montee_mean", "montee"):
        hold_to_oracle(name, oracle.power(exponent), ratio * thickness, thickness)


@given(doubles(0, 2), decades(-6, 6), st.integers(1, 40) | st.integers(1, 10**15))
def test_grid_variance(exponent, mesh, count):
    hold_to_oracle("grid_variance", oracle.power(exponent), mesh, count)


@pytest.mark.parametrize("name", fast.BOUNDS)
def test_each_twin_keeps_its_bound_on_the_golden_table(name):
    held = 0
    for row in tables.load(name):
        given = dict(row.arguments)
        if given.pop("log_power", "0") != "0" or "[" in "".join(given.values()):
            continue
        arguments = [x if key in ("model", "layout") else float(x) for key, x in given.items()]
        try:
            hold(name, arguments, row)
            held += 1
        except UnsupportedError:
            assert not given["model"].startswith("linear") or given["layout"] != "centred"
    assert held >= 50


def test_arrays_broadcast_and_nan_passes_through():
    lags, thicknesses = np.array([[0.0], [0.5], [np.nan]]), [1, 2]
    found = fast.montee("2*linear() + nugget()", lags, thicknesses)
    truth = [[oracle.montee("2*linear()", h, t) for t in thicknesses] for h in (0, 0.5)]
    assert_close(found, [*truth, [math.nan] * 2], ulps=32)
    assert np.isnan(fast.bernoulli_number(math.nan))
    assert np.isnan(fast.summation_constant([math.nan, 1], [0.3, math.nan])).all()
    assert np.isnan(fast.grid_variance("nugget()", [math.nan, 1], [3, math.nan])).all()
    for twin in (fast.summation_constant, lambda *x: fast.montee_mean("linear()", *x)):
        assert twin(np.empty((0, 3)), 1).shape == (0, 3)
    assert (
        fast.bernoulli_number(["5/2", Fraction(5, 2)]).tolist() == [fast.bernoulli_number(2.5)] * 2
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fast.bernoulli_number([2, 1]), r"index\[1\] must be greater than 1, got 1.0"),
        (lambda: fast.bernoulli_number([[2], [2, 3]]), "rows of one length"),
        (lambda: fast.bernoulli_number(None), "index must be a real number"),
        (lambda: fast.summation_constant(-1), "not -1"),
        (lambda: fast.summation_constant([1, 2], [0, 0, 0]), "broadcast"),
        (lambda: fast.montee("linear()", 1, math.inf), "thickness must be"),
        (lambda: fast.montee("gaussian(1)", 1, 1), "sum of powers"),
        (lambda: fast.grid_variance("linear()", 1, 2.5), "counts must be whole"),
    ],
)
def test_outside_the_domain_is_an_error(call, message):
    with pytest.raises(DomainError, match=message):
        call()
