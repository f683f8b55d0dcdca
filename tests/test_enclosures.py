"""At a low precision every truncation shows, so a missing error term lets the truth out."""

from contextlib import suppress
from decimal import (
    MAX_EMAX,
    MIN_EMIN,
    ROUND_HALF_DOWN,
    ROUND_HALF_EVEN,
    ROUND_HALF_UP,
    Context,
    Decimal,
)
from functools import cache

import pytest
from flint import arb
from hypothesis import given, strategies as st
from support import FINITE, raw_ball, share

import oracle
from oracle import PrecisionError, catalogue, tables
from oracle.certified.internal.context import WorkingPrecision

FINE_BITS = 160


@cache
def shipped_rows():
    return [row for name in tables.names() for row in tables.load(name)]


def assert_holds_the_truth(make, bits, value=None):
    fine = (make() if value is None else value).ball(FINE_BITS, max_bits=1200)
    assert fine.rel_accuracy_bits() >= FINE_BITS or fine.rad() < 1e-200
    # A ball that is not finite holds anything, so go on to the first that says something.
    while not (rough := raw_ball(make(), bits)).is_finite():
        assert bits < 1200
        bits += 1 + bits // 2
    with WorkingPrecision(2000):
        # The truth may be on the rough ball's rim, and the fine ball then sticks out by its width.
        assert (rough + arb(0, 2 * fine.rad())).contains(fine), f"{rough} has lost {fine}"


def assert_rounds_as_its_longer_self(fresh, value, digits):
    longer = Decimal(value.decimal(digits + 30))
    down, even, up = (
        Context(digits, rounding, MIN_EMIN, MAX_EMAX).plus(longer)
        for rounding in (ROUND_HALF_DOWN, ROUND_HALF_EVEN, ROUND_HALF_UP)
    )
    if down == up or (value.exact is not None and value.exact == longer):
        assert Decimal(fresh.decimal(digits)) == even
        return
    # The longer digits end in a tie, and do not say on which side of it the truth is.
    with suppress(PrecisionError):
        assert Decimal(fresh.decimal(digits, max_bits=400)) in (down, up)


@pytest.mark.once
@pytest.mark.parametrize("quantity", [entry.name for entry in catalogue.quantities()])
@share(0.15)
@given(data=st.data(), bits=st.integers(2, 90), digits=st.integers(1, 15))
def test_every_quantity_holds_the_truth_and_rounds_it(quantity, data, bits, digits):
    rows = [row for row in shipped_rows() if row.quantity == quantity]
    row = rows[data.draw(st.integers(0, len(rows) - 1))]
    value = row.evaluate()
    assert_holds_the_truth(row.evaluate, bits, value)
    assert_rounds_as_its_longer_self(row.evaluate(), value, digits)


@pytest.mark.parametrize("model", FINITE)
@pytest.mark.parametrize("bits", [12, 40])
def test_rough_balls_of_truncated_sums_hold_the_truth(model, bits):
    assert_holds_the_truth(lambda: oracle.floating_variance(model, "1/8", 60), bits)
    assert_holds_the_truth(lambda: oracle.euler_maclaurin(model, "1/8", 60, "1/3", 2).error, bits)


def test_every_quantity_has_a_second_route_a_table_and_a_full_docstring():
    tabulated = {tables.load(name).quantity for name in tables.names()}
    for entry in catalogue.quantities():
        assert entry.name in oracle.definitions.__all__
        assert entry.name in tabulated
        assert entry.name in oracle.__all__
        assert all((entry.summary, entry.domain, entry.source, entry.example))
