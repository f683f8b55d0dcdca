"""At a low precision every truncation shows, so a missing error term lets the truth out."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import FINITE, raw_ball, share

import oracle
from oracle import catalogue, tables
from oracle.certified._context import WorkingPrecision


def assert_holds_the_truth(make, bits):
    rough, fine = raw_ball(make(), bits), make().ball(160, max_bits=1200)
    assert fine.rel_accuracy_bits() >= 160 or fine.rad() < 1e-200
    with WorkingPrecision(2000):
        assert rough.overlaps(fine), f"{rough} has lost {fine}"


@pytest.mark.parametrize("name", tables.names())
@share(0.25)
@given(data=st.data(), bits=st.integers(2, 90))
def test_a_rough_ball_of_any_quantity_holds_the_truth(name, data, bits):
    rows = tables.load(name).rows
    assert_holds_the_truth(rows[data.draw(st.integers(0, len(rows) - 1))].evaluate, bits)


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
