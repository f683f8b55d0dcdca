"""Each way through a system, held to the others and to its own narrow balls."""

import copy
import dataclasses
import gc
import pickle
import random
from fractions import Fraction

import pytest
from flint import arb, fmpq
from hypothesis import given, strategies as st
from support import assert_same, raw_ball, share

import oracle
from oracle import Kriging, Value, catalogue, krige, krige_many
from oracle.certified.internal import sharing as _sharing
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.matrices import Dense
from oracle.kriging import _batches, _system

MODEL = "1/10*nugget() + spherical(6)"


def scatter(count, seed, side=10):
    draws = random.Random(seed)
    return [[Fraction(draws.randrange(1000 * side), 1000) for _ in "xy"] for _ in range(count)]


SAMPLES, TARGETS = scatter(9, 1), scatter(70, 2)
VALUES = [f"log({n})" for n in range(2, 11)]


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(_batches, "_KERNEL_VALUES_A_BATCH", 1)


@pytest.mark.parametrize(
    ("model", "degree"), [(MODEL, 0), (MODEL, None), ("power(3/2)", 1), ("gaussian(1e9)", 0)]
)
def test_a_map_has_the_digits_of_single_targets(model, degree, small_batches):
    targets = [*TARGETS, SAMPLES[3], "points([[1, 1], [2, 3]])"]
    many = krige_many(model, SAMPLES, targets, degree, VALUES)
    for k in (71, 0, 40, 70, 69):
        alone = krige(model, SAMPLES, targets[k], degree, VALUES)
        assert many[k].estimate.decimal(25) == alone.estimate.decimal(25)
        for (path, a), (_, b) in zip(*map(catalogue.values_of, (many[k], alone)), strict=True):
            assert a.decimal(25) == b.decimal(25), path


def test_an_ill_conditioned_map_keeps_its_estimates(monkeypatch):
    """The dual coefficients cancel by more than a large system's values may climb."""
    monkeypatch.setattr(_system, "_FEW_SAMPLES", 0)
    arguments = "gaussian(1e30)", SAMPLES
    found = krige_many(*arguments, TARGETS, 0, VALUES)[5].estimate
    assert found.decimal(16) == krige(*arguments, TARGETS[5], 0, VALUES).estimate.decimal(16)


def test_a_rational_map_is_exact():
    targets = [Fraction(k, 20) for k in range(1, 80)]
    found = krige_many("linear()", [0, 4], targets, values=[1, 9])
    assert [k.estimate.exact for k in found] == [1 + 2 * x for x in targets]
    assert [k.variance.exact for k in found] == [x * (4 - x) / 2 for x in targets]


@pytest.mark.parametrize("degree", [0, 1])
def test_a_large_system_solved_in_covariances_has_the_same_solution(degree, monkeypatch):
    arguments = MODEL, SAMPLES, [4, 3], degree, VALUES
    plain = [x.decimal(30) for _, x in catalogue.values_of(krige(*arguments))]
    monkeypatch.setattr(_system, "_MOST_UNSHIFTED", 0)
    assert [x.decimal(30) for _, x in catalogue.values_of(krige(*arguments))] == plain


CALLS = {
    "one target": lambda model: krige(model, SAMPLES, [4, 3], 1, VALUES),
    "a map": lambda model: krige_many(model, SAMPLES, TARGETS[:34], 0, VALUES)[::33],
    "cross-validation": lambda model: oracle.cross_validate(model, SAMPLES, VALUES, errors="1/3"),
    "a covariance": lambda model: oracle.kriging_covariance(model, SAMPLES, TARGETS[:2]),
    "diagnostics": lambda model: oracle.kriging_diagnostics(model, SAMPLES, [4, 3]),
    "a likelihood": lambda model: oracle.log_likelihood(
        model, SAMPLES, VALUES, 1, method="restricted"
    ),
}


@pytest.mark.parametrize("name", CALLS)
@share(0.1)
@given(st.sampled_from([MODEL, "gaussian(7)", "exponential(3)"]), st.integers(2, 60), st.booleans())
def test_a_solve_with_no_spare_bits_still_holds_the_truth(name, model, bits, is_large):
    truths = [x.ball(200) for _, x in catalogue.values_of(CALLS[name](model))]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_system, "_MOST_UNSHIFTED", 0 if is_large else 200)
        patch.setattr(_sharing.SharedSolution, "__call__", lambda self: self._solve())
        balls = [raw_ball(x, bits) for _, x in catalogue.values_of(CALLS[name](model))]
    with WorkingPrecision(300):
        for ball, truth in zip(balls, truths, strict=True):
            assert ball.overlaps(truth)
            assert bits < 55 or ball.rad() < 1 + abs(truth)


def test_the_bits_lost_are_measured():
    with WorkingPrecision(100):
        assert Dense([[fmpq(1, 3), arb(2, 2.0**-39)]]).lost_bits() in range(59, 63)
        assert Dense([[arb(1), arb.nan()]]).lost_bits() == 100
        assert Dense([[fmpq(1, 3)]]).lost_bits() == 0


def test_a_map_makes_no_weight_that_is_not_read():
    def count():
        return sum(type(x) is Value for x in gc.get_objects())

    gc.collect()
    before = count()
    found = krige_many(MODEL, SAMPLES, TARGETS, values=range(9))
    assert all(each.variance > 0 and each.estimate < 99 for each in found)
    assert count() - before < 3 * len(TARGETS)
    assert_same(sum(found[0].weights), 1)


def test_a_lazy_record_is_still_a_plain_one():
    found = krige("linear()", [0, 1, 4], 2, values=[5, 3, 6])
    assert type(found) is Kriging
    assert type(found.weights) is tuple
    assert found.weights is found.weights
    assert found == Kriging(*dataclasses.astuple(found)) == copy.deepcopy(found)
    assert pickle.loads(pickle.dumps(krige("linear()", [0, 1, 4], 2, values=[5, 3, 6]))) == found
    assert dataclasses.replace(found, estimate=None).variance is found.variance
    assert repr(found).startswith("Kriging(weights=(<Value 0>, <Value 2/3>")
    assert not hasattr(found, "slope")
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.weights = ()
