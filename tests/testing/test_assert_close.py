import math
from fractions import Fraction

import numpy as np
import pytest

import oracle
from oracle import as_value, tables
from oracle.testing import assert_close, ulp_error

ULP = 2.0**-52
UNPROVABLE_ZERO = as_value("exp(1)") - as_value("exp(1)")


@pytest.mark.parametrize(
    ("actual", "expected", "enough", "too_little"),
    [
        (1 + 3 * ULP, 1, {"ulps": 3}, {"ulps": 2.999}),
        (0.1, "1/10", {"ulps": 0.5}, {"ulps": 0}),
        (1.5, 1, {"rtol": 0.5}, {"rtol": 0.4999}),
        (1.5, 1, {"rtol": 0.25, "atol": 0.25}, {"atol": 0.25}),
        (1.5, 1, {"ulps": 1, "atol": 0.5}, {"ulps": 1, "atol": 0.4}),
        (5e-324, 0, {"ulps": 1}, {"rtol": 1e300}),
        (1e-20, UNPROVABLE_ZERO, {"atol": 1e-19}, {"atol": 1e-21}),
        (math.pi, as_value("pi"), {"rtol": 4e-17}, {"rtol": 3.8e-17}),
        (np.float32(0.1), "0.1", {"rtol": 1e-7}, {}),
        (Fraction(1, 10**400), "2e-400", {"rtol": 0.5}, {"rtol": 0.4}),
    ],
)
def test_the_tolerance_is_sharp(actual, expected, enough, too_little):
    assert_close(actual, expected, **enough)
    with pytest.raises(AssertionError):
        assert_close(actual, expected, **too_little)


@pytest.mark.parametrize(
    ("actual", "expected", "error"),
    [
        (math.nan, math.nan, 0),
        (math.nan, 1, math.inf),
        (1.0, math.nan, math.inf),
        (math.inf, math.inf, 0),
        (math.inf, "1e400", 0),
        (-math.inf, math.inf, math.inf),
        (1e308, math.inf, math.inf),
        (-0.0, 0, 0),
        (0.0, UNPROVABLE_ZERO, 0),
    ],
)
def test_the_error_is_defined_at_zero_infinity_and_nan(actual, expected, error):
    assert ulp_error(actual, expected) == error
    if error:
        with pytest.raises(AssertionError, match="inf ULPs"):
            assert_close(actual, expected, rtol=1e300)
    else:
        assert_close(actual, expected)


def test_the_message_shows_the_worst_element():
    actual = np.array([[1.0, 1 + 8 * ULP], [1 + 100 * ULP, 1.0]])
    with pytest.raises(AssertionError) as failure:
        assert_close(actual, 1)
    assert str(failure.value) == (
        "2 of 4 elements are out of tolerance. The worst:\n"
        "element [1, 0] is off by 100 ULPs; allowed: ulps=4\n"
        "  got    1.0000000000000222\n"
        "  truth  1.0000000000000000000"
    )


def test_a_table_serves_as_the_expected_values():
    table = tables.load("bernoulli_number")
    nearest = [row.nearest for row in table]
    assert_close(nearest, table, ulps=0.5)
    with pytest.raises(AssertionError, match=r"bernoulli_number\(index=2\)"):
        assert_close([0.1666, *nearest[1:]], table)


@pytest.mark.parametrize(("actual", "expected"), [([1, 2], [1]), (1, [1]), ([[1, 2]], [[1]])])
def test_shapes_must_agree(actual, expected):
    with pytest.raises(AssertionError, match="shapes differ"):
        assert_close(actual, expected)


def test_a_check_that_could_not_fail_is_refused():
    for arguments in ({"actual": []}, {"ulps": -1}, {"rtol": math.nan}, {"atol": math.inf}):
        with pytest.raises(oracle.DomainError, match=next(iter(arguments))):
            assert_close(**{"actual": 1.0, "expected": 1} | arguments)
