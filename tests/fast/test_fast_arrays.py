import math
import sys
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
import twins
from support import BOUNDED, EVERY_MODEL

import oracle
from oracle import DomainError, fast
from oracle.testing import assert_close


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
        (lambda: fast.variogram("linear()", [1, -math.inf]), r"lag\[1\] must be finite"),
        (lambda: fast.variogram("logarithmic()", [1, 0]), "greater than 0"),
        (lambda: fast.variogram("anisotropic(linear(), [[1, 2]])", [1, 2, 3]), "must have 2"),
        (lambda: fast.variogram("spherical(1e400)", 1), "range of doubles"),
        (lambda: fast.covariance("linear()", 1), "must have a sill"),
        (lambda: fast.bernoulli_function(0.5, 2), "not whole"),
        (lambda: fast.correspondence(1, "random"), "layout must be"),
        (lambda: fast.auxiliary_f("linear()", [1, -2]), r"sides\[1\] must be 0 or more"),
        (lambda: fast.auxiliary_f("linear()", [1, 2, 3, 4]), "1 to 3 items"),
        (lambda: fast.auxiliary_h("logarithmic()", 0), "logarithmic"),
        (lambda: fast.mean_variogram("linear()", "point(0)", "point(0, 0)"), "dimension"),
        (lambda: fast.grid_variance("logarithmic()", 1, 2), "finite at the lag 0"),
        (lambda: fast.floating_variance("linear()", 1, 2, start=0.5), "start needs an excess"),
        (lambda: fast.floating_variance("linear()", 1, 2, excess=1), "less than 1"),
        (lambda: fast.transitive_variance("linear()", 1), "an integral"),
        (lambda: fast.krige("linear()", [0, 1, 0], 2), r"samples\[0\] and samples\[2\]"),
        (lambda: fast.krige("linear()", [0, 1], [2, 2]), "shape"),
        (lambda: fast.krige("linear()", [0, 1], 2, values=[1]), "values must have 2 rows"),
        (lambda: fast.krige("linear()", [[0, 0], [1, 1], [2, 2]], [2, 0], 1), "on a line"),
        (lambda: fast.krige("-1*linear()", [0, 1, 3], 2), "admissible"),
        (lambda: fast.krige("linear()", [0, 1], 2, mean=1), "simple kriging"),
        (lambda: fast.grid_variance("linear()", 1, 2.5), "counts must be whole"),
    ],
)
def test_outside_the_domain_is_an_error(call, message):
    with pytest.raises(DomainError, match=message):
        call()


ELEMENTWISE = {
    "bernoulli_function": lambda x: fast.bernoulli_function(2.5, x),
    "correspondence": lambda x: fast.correspondence(x).second,
    "floating_variance": lambda x: fast.floating_variance("spherical(2)", 1, 3, x),
    "transitive_variance": lambda x: fast.transitive_variance("gaussian(1) + nugget()", x),
    "grid_variance": lambda x: fast.grid_variance("cubic(2) + linear()", x, 3),
    "montee": lambda x: fast.montee("exponential(1) + linear()", 1, x),
    "auxiliary_chi": lambda x: fast.auxiliary_chi("linear()", np.stack([x, x], axis=-1)),
    **{f"variogram of {m}": partial(fast.variogram, m) for m in [*EVERY_MODEL, "0*linear()"]},
    **{f"covariance of {m}": partial(fast.covariance, m) for m in BOUNDED},
}


@pytest.mark.parametrize("twin", ELEMENTWISE.values(), ids=ELEMENTWISE)
def test_any_shape_is_so_many_calls_and_the_input_is_left_alone(twin):
    given = np.array([[0.25, 0.75], [np.nan, 0.5]]).T
    given.flags.writeable = False
    found = twin(given)
    assert np.isnan(found).tolist() == [[False, True], [False, False]]
    assert np.isscalar(twin(0.75))
    assert found[1, 0] == twin(0.75)
    assert twin(np.empty((2, 0))).shape == (2, 0)


@pytest.mark.parametrize("model", [*BOUNDED, "power(1/4)", "power_log(1)"])
def test_lags_at_the_ends_of_the_doubles_and_on_the_range(model):
    for lag in (0.0, -0.0, 1e-300, 1e-100, -2.0, 1e300):
        arguments = {"model": oracle.as_model(model), "lag": lag}
        assert twins.errors("variogram", arguments, fast.variogram(model, lag))[0] <= 32


def test_the_axes_of_arrays():
    assert fast.variogram("linear()", [3, 4]).tolist() == [3, 4]
    assert fast.variogram("linear()", [[3, 4], [3e-200, 4e-200]], vectors=True) == pytest.approx(
        [5, 5e-200], rel=1e-15, abs=0
    )
    assert fast.variogram("anisotropic(linear(), [[3, 0], [0, 2]])", [1, 2]) == 5
    assert fast.auxiliary_f("linear()", [[3], [6]]) == pytest.approx([1, 2])
    means = fast.mean_variogram("linear()", [["point(0)"], ["point(6)"]], ["box(0, 2)", "point(1)"])
    assert means == pytest.approx(np.array([[1, 1], [5, 5]]))
    assert fast.mean_variogram("linear()", [[0], [4]], "point(1)") == 2


def test_many_targets_with_nan_and_with_none():
    found = fast.krige_many("linear()", [0, 4], [1, math.nan, 4], values=[0, 8])
    assert_close(found.estimate, [2, math.nan, 8])
    assert [k.weights.tolist() for k in found][2] == [0, 1]
    assert fast.krige_many("linear()", [0, 4], []).weights.shape == (0, 2)
    assert np.isnan(fast.krige("linear()", [0, math.nan], 1).variance)


GRID = np.array([(i, j) for i in range(5) for j in range(5)])


def test_kriging_warns_when_the_condition_has_eaten_the_answer():
    with pytest.warns(fast.ConditionWarning, match="0 digits"):
        fast.krige("gaussian(100)", GRID, (1.5, 2.25))


def test_distant_coordinates_cost_kriging_no_digits():
    problem = "spherical(300)", GRID * 100 + (500_000, 5_000_000), (500_150, 5_000_225), 2
    found, truth = fast.krige(*problem), oracle.krige(*problem)
    assert_close(found.weights, truth.weights, atol=1e-14)
    assert_close(found.multipliers, truth.multipliers, rtol=1e-10)


def test_the_largest_lags_and_masked_ones():
    assert fast.variogram("matern(5/4, 1)", sys.float_info.max) == 1
    assert_close(
        fast.covariance("stable(1/128, 1)", 1e250), oracle.covariance("stable(1/128, 1)", 1e250)
    )
    assert_close(fast.variogram("linear()", np.ma.masked_array([1, 2], [0, 1])), [1, math.nan])


def test_a_matrix_that_is_singular_in_doubles_warns_and_stays_finite():
    with pytest.warns(fast.ConditionWarning):
        found = fast.krige("gaussian(1e10)", [0, 1], 0.5, degree=None)
    assert found.weights.sum() == pytest.approx(1)
