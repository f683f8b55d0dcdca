"""The path for many pairs at once, held to the value at one lag."""

import random
from fractions import Fraction

import pytest
from flint import arb, fmpq
from hypothesis import given, strategies as st
from support import BOUNDED, Unrounded, share

import oracle
from oracle.certified.internal import context as _context
from oracle.certified.internal.context import WorkingPrecision
from oracle.models import _local_series
from oracle.models._pointwise import model_between

TURNED = "[[cos(1), sin(1)], [-2*sin(1), 2*cos(1)]]"
MODELS = [
    *BOUNDED,
    "matern(4/5, 1/20)",
    "matern(3/2, 2)",
    "polynomial([1, 0, -2, 0, 1], 3)",
    "0.1*nugget() + pi*spherical(3) - exponential(2)/3",
    f"anisotropic(0.1*nugget() + spherical(3) + matern(4/5, 2), {TURNED})",
    "anisotropic(nugget() + cubic(3) + gaussian(2), [[1, 1/3], [1/2, 2]])",
    "anisotropic(nugget() + exponential(1), [[sqrt(2), -sqrt(2)]])",
    "anisotropic(nugget() + spherical(2), [[1, 0], [0, sqrt(pi)]])",
]


def scatter(count, denominator, seed):
    draw = random.Random(seed).randrange
    return [tuple(fmpq(draw(4 * denominator), denominator) for _ in "xy") for _ in range(count)]


def assert_holds(model, found, rows, columns, covariance, bits, stride=1):
    quantity = oracle.covariance if covariance else oracle.variogram
    cells = [
        (x, y, v)
        for x, row in zip(rows, found, strict=True)
        for y, v in zip(columns, row, strict=True)
    ]
    for x, y, value in cells[::stride]:
        truth = quantity(model, [a - b for a, b in zip(x, y, strict=True)])
        if isinstance(value, fmpq):
            assert truth.exact == Fraction(int(value.p), int(value.q))
        else:
            assert value.overlaps(truth.ball(bits + 60, max_bits=400))
            assert bits < 40 or value.rad() < arb(2) ** (25 - bits)
            assert bits < 40 or truth.exact is None or value.is_exact()


@pytest.mark.parametrize("model", MODELS)
@share(0.03)
@given(st.integers(2, 90), st.sampled_from([1, 2, 100]), st.integers(0, 99), st.booleans())
def test_each_ball_holds_the_value_and_a_rational_stays_exact(
    model, bits, denominator, seed, covariance
):
    points = scatter(14, denominator, seed)
    with WorkingPrecision(bits):
        found = model_between(oracle.as_model(model), points, covariance=covariance)
    assert_holds(model, found, points, points, covariance, bits, stride=5)


@pytest.mark.parametrize("covariance", [False, True])
@pytest.mark.parametrize("bits", [2, 5, 12, 30])
def test_the_pieces_of_matern_carry_what_their_series_leave_out(monkeypatch, bits, covariance):
    """Rounding errors would hide a missing remainder, so flint works 30 bits higher here."""
    model, rows, columns = "matern(4/5, 1)", scatter(2, 1000, 1), scatter(40, 1000, 2)
    _local_series._value_series.cache_clear()
    with monkeypatch.context() as patch:
        patch.setattr(_context, "ctx", Unrounded())
        with WorkingPrecision(bits):
            found = model_between(oracle.as_model(model), rows, columns, covariance=covariance)
    assert (
        _local_series._value_series.cache_info().hits
        + _local_series._value_series.cache_info().misses
    )
    _local_series._value_series.cache_clear()
    assert_holds(model, found, rows, columns, covariance, bits)


def test_the_pieces_keep_the_digits_of_a_small_covariance():
    rows, columns = [(fmpq(0),)], [(fmpq(100 + k),) for k in range(100)]
    with WorkingPrecision(100):
        (found,) = model_between(oracle.matern("0.8", 1), rows, columns, covariance=True)
    assert min(value.rel_accuracy_bits() for value in found) > 50


def test_points_with_no_short_common_denominator():
    points = [(fmpq(k, 10**200 + k), fmpq(k, 3)) for k in range(1, 7)]
    for model in MODELS[-5:]:
        with WorkingPrecision(64):
            found = model_between(oracle.as_model(model), points[:2], points, covariance=False)
        assert_holds(model, found, points[:2], points, False, 30)
