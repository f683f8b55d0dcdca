"""What only long arrays reach: tables, chunks, compiled loops and rare roundings."""

import sys
from fractions import Fraction

import numpy as np
import pytest
import twins
from support import BOUNDED, FINITE

import oracle
from oracle import DomainError, fast
from oracle.fast import _elementary
from oracle.testing import assert_close

ODD = [0.0, -0.0, 5e-324, 1e-300, 2.0**-32, 2.0**32, 38.0, 2.0**41, 1e300, -3.0, np.nan]


def lags(count):
    generator = np.random.default_rng(0)
    return np.concatenate([generator.uniform(0, 5, count), 10 ** generator.uniform(-6, 2, count)])


@pytest.mark.parametrize(
    "model", ["3*linear()", "-linear()", "power(5/4)", "power(1/64)", "gaussian(2)", "cauchy(2, 1)"]
)
def test_a_lag_has_its_value_wherever_it_stands(model):
    given = np.concatenate([lags(70_000), ODD])
    found = fast.variogram(model, given)
    for place in [*range(0, len(given), 9973), *range(-len(ODD), 0)]:
        np.testing.assert_equal(found[place], fast.variogram(model, given[place]))
    for place in (0, 139_999, *range(-len(ODD), -1)):
        arguments = {"model": oracle.as_model(model), "lag": given[place].item()}
        error = twins.errors("variogram", arguments, found[place])[0]
        assert error <= twins.bound("variogram", arguments)
    given[-20] = np.inf
    with pytest.raises(DomainError, match=rf"lag\[{len(given) - 20}\] must be finite"):
        fast.variogram(model, given)


def _stable(exponent):
    return lambda x: -np.expm1(-(x ** np.longdouble(exponent)))


def _spherical_covariance(x):
    return np.maximum(1 - x, 0) ** 2 * (1 + x / 2)


GUIDES = [
    ("variogram", "exponential(1.375)", _stable(1)),
    ("variogram", "gaussian(1.375)", _stable(2)),
    ("variogram", "stable(0.875, 1.375)", _stable(0.875)),
    ("variogram", "spherical(1.375)", lambda x: (y := np.minimum(x, 1)) * (3 - y * y) / 2),
    ("covariance", "spherical(1.375)", _spherical_covariance),
    ("variogram", "hole_effect(1.375)", lambda x: x * np.exp(-x) - np.expm1(-x)),
    ("variogram", "cauchy(1.5, 1.375)", lambda x: -np.expm1(-1.5 * np.log1p(x * x))),
    ("variogram", "power(0.375)", lambda x: (1.375 * x) ** np.longdouble(0.375)),
]


@pytest.mark.parametrize("vectorised", [False, True])
@pytest.mark.parametrize(("name", "model", "guide"), GUIDES, ids=[x[1] for x in GUIDES])
def test_the_worst_of_many_lags_keeps_the_bound(name, model, guide, vectorised, monkeypatch):
    """Long doubles point to the suspects, and the oracle judges them."""
    monkeypatch.setattr(_elementary, "_VECTORISED", vectorised)
    given = lags(100_000)
    x = given.astype(np.longdouble) / 1.375
    rough = guide(x)
    size = np.maximum(np.abs(rough), np.abs(guide(x * (1 - 2.0**-20)) - rough) * 2**20)
    for coefficient in (1, 1.9375):
        scaled = Fraction(coefficient) * oracle.as_model(model)
        found = getattr(fast, name)(scaled, given)
        gaps = np.abs(found - coefficient * rough) / np.spacing((coefficient * size).astype(float))
        for place in np.argsort(gaps)[-3:]:
            arguments = {"model": scaled, "lag": given[place].item()}
            assert twins.errors(name, arguments, found[place])[0] <= twins.bound(name, arguments)


def test_kriging_in_batches_is_so_many_calls():
    generator = np.random.default_rng(0)
    samples, targets = generator.uniform(0, 9, (8, 2)), generator.uniform(0, 9, (1100, 2))
    found = fast.krige_many("spherical(5)", samples, targets)
    for k in (0, 511, 512, 1099):
        truth = oracle.krige("spherical(5)", samples.tolist(), targets[k].tolist())
        assert_close(found.weights[k], truth.weights, atol=1e-14)
        assert_close(found.variance[k], truth.variance, atol=1e-14)


@pytest.fixture
def numba_off_afterwards():
    yield
    fast.use_numba(False)


@pytest.mark.once
@pytest.mark.usefixtures("numba_off_afterwards")
def test_the_compiled_loops_change_no_bit(monkeypatch):
    monkeypatch.setattr(_elementary, "_VECTORISED", False)
    given = np.concatenate([lags(500), ODD, [sys.float_info.max]]).reshape(2, -1).T
    given.flags.writeable = False
    calls = [(fast.variogram, m) for m in [*FINITE, "-3*linear()"]]
    calls += [(fast.covariance, m) for m in BOUNDED]
    results = []
    for wanted in (True, False, True):  # The first may have to make the pieces.
        fast.use_numba(wanted)
        parts = given, given[:400], given[:0], 0.5
        results.append([twin(model, part) for twin, model in calls for part in parts])
    np.testing.assert_equal(results[0], results[1])
    np.testing.assert_equal(results[2], results[1])
    with pytest.raises(DomainError, match=r"lag\[1\] must be finite"):
        fast.variogram("linear()", [1, -np.inf])


def test_without_numba_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    with pytest.raises(ImportError, match=r"extra \[jit\]"):
        fast.use_numba()
    assert fast.variogram("2*linear()", 3) == 6
    with pytest.raises(DomainError, match="wanted must be True or False, got 'no'"):
        fast.use_numba("no")
