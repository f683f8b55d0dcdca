"""Products, models on a sphere, and points in many dimensions."""

import pickle
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given, strategies as st
from support import (
    ON_SPHERE,
    assert_near,
    assert_routes_agree,
    assert_same,
    rationals,
    raw_ball,
    share,
)

import oracle
from oracle import DomainError, UnsupportedError, fast

SPACE_TIME = (
    "product(anisotropic(0.2*nugget() + 2*spherical(5), [[1, 0, 0], [0, 1, 0]]), "
    "anisotropic(3*exponential(4), [[0, 0, 1]]))"
)
WAVE = "0.1*nugget() + product(2*exponential(5), cosine(9))"
STATIONS = [[179, 10], [-178, 12], [175, -5], [-170, 3], [0, 90], [-1, -9.5]]
EVENTS = [[0, 0, 0], [0, 0, 1], [1, 2, 0], [1, 2, 3], [3, 1, 2]]
places = st.tuples(rationals(-400, 400, 4), rationals(-90, 90, 4))


def scatter(count, dimension):
    draw = random.Random(dimension).randrange
    return [[draw(64) / 16 for _ in range(dimension)] for _ in range(count)]


def scaled_axes(dimension):
    rows = np.diag(1 / 2.0 ** (np.arange(dimension) % 3))
    return oracle.anisotropic("0.1*nugget() + matern(5/2, 2)", rows)


PROBLEMS = [
    (SPACE_TIME, EVENTS, [1, 1, 1]),
    (SPACE_TIME, EVENTS, "discretised(box([0, 0, 0], [2, 2, 2]), 2)"),
    (WAVE, [[0], [1], [2.5], [4]], [3]),
    *((model, STATIONS, [-179.5, 6]) for model in ON_SPHERE),
    (ON_SPHERE[1], STATIONS, "points([[181, 10], [-181, 10], [33, 90]])"),
    ("gaussian(9) + 0.1*nugget()", scatter(6, 20), [1] * 20),
    (scaled_axes(7), scatter(6, 7), oracle.points(scatter(8, 7)[5:])),
]


@pytest.mark.second_route
@pytest.mark.parametrize("degree", [None, 0])
@pytest.mark.parametrize(("model", "samples", "target"), PROBLEMS)
def test_kriging_meets_its_definition(model, samples, target, degree):
    fields = "variance", "weights.0", "weights.2"
    assert_routes_agree("krige", model, samples, target, degree, fields=fields)


@pytest.mark.parametrize("degree", [None, 0])
@pytest.mark.parametrize(("model", "samples", "target"), PROBLEMS)
def test_the_twin_of_kriging_meets_the_oracle(model, samples, target, degree):
    proven, quick = (route.krige(model, samples, target, degree) for route in (oracle, fast))
    assert quick.variance == pytest.approx(float(proven.variance), rel=1e-12)
    weights = [float(w.ball(60, max_bits=200).mid()) for w in proven.weights]
    assert quick.weights == pytest.approx(weights, abs=1e-12)


@pytest.mark.second_route
@pytest.mark.parametrize(("model", "samples", "target"), PROBLEMS)
def test_means_of_points_meet_their_definition_and_their_twin(model, samples, target):
    target = oracle.point(target) if isinstance(target, list) else target
    assert_routes_agree("estimation_variance", model, target, samples)
    mean = oracle.mean_variogram(model, target, samples)
    assert fast.mean_variogram(model, target, samples) == pytest.approx(float(mean), rel=1e-12)
    assert oracle.estimation_variance(model, samples, samples).exact == 0


@share(0.3)
@given(st.lists(rationals(-3, 3), min_size=3, max_size=3))
def test_a_product_of_gaussians_is_a_gaussian(lag):
    model = oracle.product("2*gaussian(3)", "gaussian(4)")
    assert_same(oracle.covariance(model, lag), oracle.covariance("2*gaussian(12/5)", lag))


@pytest.mark.parametrize("size", [2.0**-40, 0.25, 1, 30])
def test_a_product_keeps_its_digits_in_both_precisions(size):
    lags = size * np.array([[1.0, 2, 3], [0, 0, 1], [1, 0, 0], [0, 0, 0]])
    model = SPACE_TIME.replace("0.2*nugget() + ", "")
    for name in ("variogram", "covariance"):
        proven = [float(getattr(oracle, name)(model, lag)) for lag in lags]
        assert getattr(fast, name)(model, lags) == pytest.approx(proven, rel=1e-14, abs=0)


def test_a_lag_may_have_twenty_items():
    assert oracle.variogram("power(2)", range(20)).exact == sum(k * k for k in range(20))
    assert fast.variogram("power(2)", [range(20)], vectors=True) == pytest.approx([2470])
    assert oracle.mean_variogram("linear()", [[0] * 16], [[1] * 16, [2] * 16]).exact == 6


def test_products_have_one_normal_form():
    a, b, c = oracle.exponential(1), oracle.spherical(2), oracle.cosine(3)
    assert oracle.product(a + 2 * b, c) == oracle.product(c, a) + 2 * oracle.product(b, c)
    assert oracle.product(oracle.product(a, b), c) == oracle.product(a, oracle.product(c, b))
    assert oracle.product(a, a) != oracle.product(a, oracle.product(a, a))
    stretched = oracle.anisotropic(oracle.product(a, b), [[2, 0], [0, 2]])
    assert stretched == oracle.product("exponential(1/2)", "spherical(1)")


@pytest.mark.parametrize("text", [SPACE_TIME, WAVE, *ON_SPHERE])
def test_the_text_form_and_a_pickle_give_the_model_back(text):
    model = oracle.as_model(text)
    assert oracle.as_model(str(model)) == pickle.loads(pickle.dumps(model)) == model
    assert str(model) == text


@share(0.5)
@given(places, places, st.integers(2, 80))
def test_the_arc_and_the_chord_hold_the_spherical_law_of_cosines(first, second, bits):
    with mpmath.workdps(120):
        (a, b), (c, d) = (
            [mpmath.radians(mpmath.mpf(x.numerator) / x.denominator) for x in p]
            for p in (first, second)
        )
        cosine = mpmath.sin(b) * mpmath.sin(d) + mpmath.cos(b) * mpmath.cos(d) * mpmath.cos(a - c)
        arc = mpmath.acos(max(-1, min(1, cosine)))
        expected = {"1": arc, "180/pi": mpmath.degrees(arc), "1, chord": 2 * mpmath.sin(arc / 2)}
    for arguments, truth in expected.items():
        found = oracle.mean_variogram(f"on_sphere(linear(), {arguments})", [first], [second])
        assert_near(found, truth, 30, atol="1e-40")
        assert raw_ball(found, bits).overlaps(found.ball(120, max_bits=300))


@pytest.mark.parametrize("distance", ["great_circle", "chord"])
@pytest.mark.parametrize(
    "pair",
    [
        [[180 - 2.0**-30, 40], [-180 + 2.0**-31, 40]],
        [[10, 90 - 2.0**-30], [170, 90 - 2.0**-31]],
        [[10, 20], [-170 + 2.0**-20, -20]],
        [[720.25, -33], [0.125, -33.5]],
    ],
)
def test_the_twin_keeps_its_digits_at_the_date_line_the_pole_and_the_antipode(pair, distance):
    """Kriging from one sample has the variance 2γ."""
    model = oracle.on_sphere("linear()", 6371, distance)
    truth = oracle.mean_variogram(model, pair[:1], pair[1:])
    found = fast.krige(model, pair[:1], pair[1]).variance
    assert found == pytest.approx(2 * float(truth), rel=1e-14, abs=0)


@pytest.mark.parametrize("search", [{}, {"nearest": 3}])
def test_a_block_in_degrees_is_not_the_same_at_each_latitude(search):
    block, targets = oracle.discretised("box([-5, -1], [5, 1])", 2), [[170, 0], [170, 80], [20, 45]]
    proven, quick = (
        route.krige_many(ON_SPHERE[0], STATIONS, targets, block=block, **search)
        for route in (oracle, fast)
    )
    assert quick.variance == pytest.approx([float(k.variance) for k in proven], rel=1e-12)
    moved = oracle.discretised("box([165, 79], [175, 81])", 2)
    assert_same(proven[1].variance, oracle.krige(ON_SPHERE[0], STATIONS, moved, **search).variance)


def test_increments_on_the_sphere_depend_on_where_they_are():
    """Two steps over the pole, from 80° north, that cross there at a right angle."""
    model = oracle.on_sphere("power(2)", 1, "chord")
    assert_near(
        oracle.increment_covariance(model, [[0, 80], [180, 80]], [[90, 80], [270, 80]]),
        0,
        20,
        "1e-30",
    )
    step = [[0, 60], [180, 60]]
    assert_same(oracle.increment_covariance(model, step, step), 2)


def test_a_place_on_the_sphere_has_several_spellings():
    found = oracle.krige(ON_SPHERE[1], STATIONS, [123, 90])
    assert [w.exact for w in found.weights] == [0, 0, 0, 0, 1, 0]
    assert oracle.mean_variogram(ON_SPHERE[1], [[180, 5]], [[-180, 5]]).exact == 0
    assert oracle.mean_variogram(ON_SPHERE[1], [[7, 5]], [[7, 45]]).exact == Fraction(21, 10)


@pytest.mark.parametrize("route", [oracle, fast])
@pytest.mark.parametrize(
    ("samples", "target", "message"),
    [
        ([[180, 5], [-180, 5]], [0, 0], "samples must be distinct"),
        ([[1, -90], [2, -90]], [0, 0], "samples must be distinct"),
        ([[0, 0], [10, 91]], [0, 0], r"samples\[1\].*-90 to 90"),
        ([[0, 0], [10, 9]], [60, 170], "target.*-90 to 90"),
        ([[0, 0, 0], [10, 9, 0]], [6, 1, 0], "a longitude and a latitude"),
    ],
)
def test_bad_places_on_the_sphere_are_refused(route, samples, target, message):
    with pytest.raises(DomainError, match=message):
        route.krige(ON_SPHERE[0], samples, target)


@pytest.mark.parametrize("route", [oracle, fast])
def test_the_gaussian_is_refused_along_the_surface_and_taken_at_the_chord(route):
    equator = [[45 * k, 0] for k in range(8)]
    with pytest.raises(DomainError, match="admissible"):
        route.krige("on_sphere(gaussian(3), 1)", equator, [10, 10])
    assert route.krige("on_sphere(gaussian(3), 1, chord)", equator, [10, 10]).variance > 0


@pytest.mark.parametrize("model", [WAVE, ON_SPHERE[0]])
@pytest.mark.parametrize(
    "call",
    [
        lambda m: oracle.mean_variogram(m, "box([0, 0], [1, 1])", "point(0, 0)"),
        lambda m: oracle.auxiliary_f(m, [1, 2]),
        lambda m: oracle.krige(m, [[0, 0], [1, 1]], "ball([0, 0], 1)"),
        lambda m: oracle.grid_variance(m, [1, 1], [2, 2]),
        lambda m: oracle.spectrum(m, 1, 2),
        lambda m: oracle.experimental_variogram_fluctuation(m, [[0, 0], [1, 0]], [1, 0]),
        lambda m: fast.auxiliary_f(m, [1, 2]),
        lambda m: fast.mean_variogram(m, "box([0, 0], [1, 1])", "point(0, 0)"),
        lambda m: fast.krige(m, [[0, 0], [1, 1]], "box([0, 0], [1, 1])"),
    ],
)
def test_one_gate_refuses_what_needs_a_radial_model(model, call):
    with pytest.raises(UnsupportedError, match="serves only in kriging and in means of points"):
        call(model)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: oracle.product("linear()", "nugget()"), "first must have a sill"),
        (lambda: oracle.product("nugget()", 3), "second must be a model"),
        (lambda: oracle.product(SPACE_TIME, "anisotropic(nugget(), [[1]])"), "equally many"),
        (lambda: oracle.product(ON_SPHERE[0], "gaussian(1)"), "all be on a sphere"),
        (lambda: oracle.as_model(f"{ON_SPHERE[0]} + gaussian(1)"), "all be on a sphere"),
        (lambda: oracle.on_sphere(SPACE_TIME, 1), "with no matrix"),
        (lambda: oracle.on_sphere(ON_SPHERE[0], 1), "of a flat space"),
        (lambda: oracle.on_sphere("logarithmic()", 1), "finite at the lag 0"),
        (lambda: oracle.on_sphere("linear()", 0), "radius must be greater than 0"),
        (lambda: oracle.on_sphere("linear()", 1, "arc"), "great_circle, chord"),
        (lambda: oracle.anisotropic(ON_SPHERE[0], [[1, 0], [0, 2]]), "of a flat space"),
        (lambda: oracle.variogram(ON_SPHERE[0], [1, 2]), "to have a lag"),
        (lambda: oracle.second_variogram(ON_SPHERE[0], [1, 2], [0, 1]), "to have a lag"),
        (lambda: fast.covariance(ON_SPHERE[0], [1, 2]), "to have a lag"),
        (lambda: oracle.variogram("linear()", [1] * 21), "1 to 20 items"),
        (lambda: oracle.box([0] * 4, [1] * 4), "1 to 3 items"),
        (lambda: oracle.mean_variogram("logarithmic()", [[1] * 5], [[1] * 5]), "coincide"),
        (lambda: oracle.krige("linear()", scatter(3, 20), [0] * 20, 10), "drift functions at most"),
        (
            lambda: oracle.krige("polynomial([1, -1], 9) - nugget()", scatter(9, 5), [0] * 5),
            "admiss",
        ),
    ],
)
def test_bad_arguments_are_refused(call, message):
    with pytest.raises(DomainError, match=message):
        call()
