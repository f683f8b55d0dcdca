"""What kriging takes as samples and targets, and the variances that it refuses."""

import copy
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given, strategies as st

import oracle
from oracle import DomainError, definitions, fast

ROUTES = [oracle, definitions, fast]
HOLES, TWINNED, GRADES = [[0, 0], [4, 0], [0, 3]], [[0, 0], [0, 0], [3, 0]], [1, 2, 4]


@pytest.mark.parametrize("route", ROUTES)
def test_samples_of_unequal_weights_are_refused(route):
    for samples in ("points([0,2],[1,9])", oracle.points([0, 2], [1, 9]), "box(0, 2)"):
        with pytest.raises(DomainError, match=r"samples must .* points of equal weight"):
            route.krige("linear()", samples, 1)
    found = route.krige("linear()", "points([0,4],[3,3])", 1)
    assert [float(w) for w in found.weights] == pytest.approx([3 / 4, 1 / 4])


@pytest.mark.parametrize("route", [oracle, definitions])
@pytest.mark.parametrize(
    "call",
    [
        lambda route, samples: route.krige_many("linear()", samples, [1]),
        lambda route, samples: route.dual_krige("linear()", samples, [1, 2]),
        lambda route, samples: route.drift_estimator("linear()", samples, 1),
        lambda route, samples: route.experimental_variogram(samples, [1, 2], [0, 3]),
        lambda route, samples: route.experimental_variogram_fluctuation("linear()", samples, 2),
    ],
)
def test_no_quantity_drops_the_weights_of_its_samples(route, call):
    with pytest.raises(DomainError, match="points of equal weight"):
        call(route, "points([0,2],[1,9])")


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("errors", ["1/4", 0.25, np.float64(0.25), np.array(0.25), [0.25] * 3])
def test_samples_with_errors_may_share_a_place(route, errors):
    found = route.krige("exponential(5)", TWINNED, [1, 1], values=GRADES, errors=errors)
    assert float(found.estimate) == pytest.approx(2.404113400076196, rel=1e-14)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(
    "model", ["linear()", "nugget() + spherical(9)", "power(3/2) - linear()/9"]
)
def test_two_readings_at_one_place_count_as_their_mean(route, model):
    twice = route.krige(model, TWINNED, [1, 1], values=GRADES, errors=[1, 3, 0])
    once = oracle.krige(model, TWINNED[1:], [1, 1], values=["5/4", 4], errors=["3/4", 0])
    assert float(twice.estimate) == pytest.approx(float(once.estimate), rel=1e-13)
    assert float(twice.variance) == pytest.approx(float(once.variance), rel=1e-13)


@pytest.mark.parametrize("route", [oracle, fast])
def test_a_shared_place_takes_the_reading_that_has_no_error(route):
    found = route.krige("linear()", TWINNED, [0, 0], values=GRADES, errors=[1, 0, 1])
    assert (found.estimate, found.variance) == (2, 0)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(
    ("errors", "message"),
    [
        (None, r"samples\[0\] and samples\[1\].*errors"),
        (0, r"samples\[0\] and samples\[1\]"),
        ([0, 0, 1], r"samples\[0\] and samples\[1\]"),
        (-1, "errors must be"),
        ([1], "errors must have 3"),
    ],
)
def test_errors_that_leave_the_system_singular_are_refused(route, errors, message):
    with pytest.raises(DomainError, match=message):
        route.krige("linear()", TWINNED, [1, 1], errors=errors)


def test_a_grid_of_vectors_gives_fields_of_its_shape():
    grid = np.stack(np.meshgrid([0.5, 1, 2, 5], [1, 2]), axis=-1)
    relief, known = grid.prod(axis=-1), {"values": GRADES, "drift": [2, 7, 3]}
    found = fast.krige_many("linear()", HOLES, grid, target_drifts=relief, vectors=True, **known)
    assert (found.weights.shape, found.multipliers.shape) == ((2, 4, 3), (2, 4, 2))
    for index in np.ndindex(2, 4):
        truth = oracle.krige("linear()", HOLES, grid[index], target_drift=relief[index], **known)
        assert found.estimate[index] == pytest.approx(float(truth.estimate), rel=1e-13)
        assert found[index].variance == pytest.approx(float(truth.variance), rel=1e-13)
    assert fast.krige_many("linear()", HOLES, [1, 1], vectors=True).variance.shape == ()
    assert fast.krige_many("linear()", HOLES, grid[:0], vectors=True).variance.shape == (0, 4)
    with pytest.raises(DomainError, match="2 coordinates of a point on its last axis"):
        fast.krige_many("linear()", HOLES, np.meshgrid([0, 1, 2], [0, 1]), vectors=True)
    with pytest.raises(DomainError, match=r"target_drifts must have the shape \(2, 4, 1\)"):
        fast.krige_many("linear()", HOLES, grid, target_drifts=relief.T, vectors=True, **known)


def test_without_vectors_each_row_of_a_grid_is_a_support():
    grid = np.stack(np.meshgrid([0.5, 1, 2], [1, 2]), axis=-1)
    truth = [float(oracle.krige("linear()", HOLES, oracle.points(row)).variance) for row in grid]
    assert fast.krige_many("linear()", HOLES, grid).variance == pytest.approx(truth, rel=1e-13)


@pytest.mark.parametrize("route", [oracle, definitions])
@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("drift_estimator", ("-linear()", [0, 1], 1)),
        ("drift_estimator", ("-exponential(1)", [0, 1, 3], 2)),
        ("drift_estimator", ("linear() - 3*nugget()", [0, 1], 1)),
        ("drift_estimator", ("power(3)", [[0, 0], [1, 0], [-1, 1]], 1)),
        ("krige", ("-linear()", [0], 1)),
        ("krige", ("-linear()", [0, 1], "box(2, 3)", 1)),
        ("krige_many", ("power(5/2)", [0, 2], [5, 1])),
        ("residual_variogram", ("-linear()", 1, 4, 1, 1, "linear()")),
        ("continuous_residual_variogram", ("-linear()", 2, 1, 1)),
    ],
)
def test_a_negative_variance_is_refused(route, name, arguments):
    with pytest.raises(DomainError, match=r"admissible.*negative variance"):
        getattr(route, name)(*arguments)


@pytest.mark.parametrize("arguments", [("-linear()", [0], 1), ("power(5/2)", [0, 2], 1)])
def test_the_twin_refuses_a_negative_variance(arguments):
    with pytest.raises(DomainError, match="admissible"):
        fast.krige(*arguments)


def test_a_generalised_covariance_keeps_its_weights_but_gives_no_negative_variance():
    found = oracle.drift_estimator("-power(3)", [0, 1], 1)
    assert [w.exact for w in found.weights[0]] == [-1, 1]
    with pytest.raises(DomainError, match="a_1 a negative variance"):
        float(found.covariance[0][0])


def test_a_variance_that_is_negative_by_very_little_gives_no_digit():
    with pytest.raises(DomainError, match="negative variance"):
        oracle.drift_estimator("linear() - (1 + exp(-200))*nugget()", [0, 1], 1)
    found = oracle.drift_estimator("linear() - (1 + exp(-900))*nugget()", [0, 1], 1)
    with pytest.raises(oracle.PrecisionError):
        found.covariance[0][0].decimal(3)
    with pytest.raises(DomainError, match="negative variance"):
        found.covariance[0][0].decimal(3, max_bits=8000)


def length_under(matrix, lag):
    square = sum(
        sum(Fraction(a) * Fraction(h) for a, h in zip(row, lag, strict=True)) ** 2 for row in matrix
    )
    with mpmath.workdps(40):
        return float(mpmath.sqrt(mpmath.mpf(square.numerator) / square.denominator))


def ulps(found, truth):
    return abs(found - truth) / np.spacing(truth)


def test_the_long_axis_of_a_rotated_anisotropy():
    matrix = [[0.6 / 8192, 0.8 / 8192], [-0.8, 0.6]]
    found = fast.variogram(oracle.anisotropic("linear()", matrix), [60, 80.01])
    assert ulps(found, length_under(matrix, [60, 80.01])) <= 4


@given(
    st.floats(0.1, 3), st.integers(0, 60), st.integers(-60, 0), st.sampled_from([1e-200, 1, 1e305])
)
def test_lags_near_the_long_axis_at_any_ratio(angle, ratio, offset, size):
    c, s = float(np.cos(angle)), float(np.sin(angle))
    lag = [size * c, size * (s + 2.0**offset)]
    for matrix in ([[c / 2**ratio, s / 2**ratio], [-s, c]], [[-s, c]]):
        found = fast.variogram(oracle.anisotropic("linear()", matrix), lag)
        assert ulps(found, length_under(matrix, lag)) <= 32


def test_a_matrix_that_doubles_cannot_hold_keeps_its_null_direction():
    model = "anisotropic(nugget(), [[1/3, -1/7]])"
    assert fast.variogram(model, [[3, 7], [9, 21], [3, 7.000000001]]).tolist() == [0, 0, 1]
    assert fast.mean_variogram(model, "point(3/10, 7/10)", "points([[3/11, 7/11], [0, 1]])") == 0.5


@pytest.mark.parametrize("shift", [0, 0.1])
def test_means_between_points_near_the_long_axis(shift):
    model = oracle.anisotropic("linear()", [[0.6 / 2**30, 0.8 / 2**30], [-0.8, 0.6]])
    first, second = [[0.6 * shift, 0.8 * shift]], [[60, 80.0000001]]
    truth = float(oracle.mean_variogram(model, first, second))
    assert fast.mean_variogram(model, first, second) == pytest.approx(truth, rel=1e-12, abs=0)


def test_kriging_along_the_long_axis():
    model = oracle.anisotropic("linear()", [[0.6 / 2**30, 0.8 / 2**30], [-0.8, 0.6]])
    samples, target = [[0.06, 0.08], [60, 80.0000001]], [21.3, 28.4]
    truth, found = oracle.krige(model, samples, target), fast.krige(model, samples, target)
    assert found.weights == pytest.approx([float(w) for w in truth.weights], rel=1e-13, abs=0)


def test_a_result_shows_its_fields_to_vars_and_survives_a_copy():
    def midway():
        return oracle.krige("linear()", [0, 2], 1, values=[1, 2])

    assert list(vars(midway())) == ["weights", "multipliers", "variance", "estimate", "condition"]
    for again in (copy.copy(midway()), pickle.loads(pickle.dumps(midway()))):
        assert again.estimate.exact == 1.5
