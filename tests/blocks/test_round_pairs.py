from fractions import Fraction

import pytest
from support import assert_routes_agree, assert_same, raw_ball

from oracle import as_value, fast, mean_variogram

TURNED = "anisotropic({}, [[1, 1/2], [0, 2]])"
DISC, BALL = "ball([0, 0], 1)", "ball([0, 0, 0], 1)"


@pytest.mark.second_route
@pytest.mark.parametrize(
    ("model", "first", "second"),
    [
        (TURNED.format("circular(2)"), DISC, "point(1/2, 1)"),
        (TURNED.format("power(1/2)"), DISC, "segment([0, 0], [2, 1])"),
        (TURNED.format("spherical(3)"), DISC, "polygon([[0, 0], [0, 2], [2, 1]])"),
        ("nugget() + exponential(1)", DISC, "ball([1, 1/2], 1/2)"),
        # The circle of the range touches the two between which the discs' common chord exists.
        ("spherical(1)", DISC, "ball([0, 2], 2)"),
        ("spherical(1)", "ball([0, 0], 2)", "ball([0, 4], 3)"),
        ("spherical(3/4)", BALL, "segment([0, 0, 0], [2, 1, 1])"),
        ("exponential(2)", BALL, "box([0, -1, 1/2], [2, 3, 1/2])"),
        ("spherical(3)", BALL, "parallelepiped([0, -1, 0], [[2, 0, 1], [0, 3, 0], [0, 1, 2]])"),
    ],
)
def test_a_rough_model_meets_the_definition(model, first, second):
    assert_routes_agree("mean_variogram", model, first, second, digits=10)


def test_the_logarithm_sees_a_disc_from_outside_as_its_centre():
    for other in ("segment([2, 0], [3, 4])", "polygon([[2, 0], [5, 1], [3, 3]])"):
        found = mean_variogram("logarithmic()", DISC, other)
        assert_same(found, mean_variogram("logarithmic()", "point(0, 0)", other), 8)
    assert_same(mean_variogram("logarithmic()", DISC, "ball([3, 4], 2)"), as_value("log(5)"), 8)


@pytest.mark.parametrize("offset", [0, "1e-17"])
def test_a_core_may_pass_through_the_centre_of_a_ball(offset):
    # The mean distance to the unit ball is 3/4 + d²/2 - d⁴/20 within it, and d + 1/(5d) outside.
    found = mean_variogram("linear()", BALL, f"segment([-1, {offset}, 0], [3, {offset}, 0])")
    assert_same(found, as_value("(2*(3/4 + 1/6 - 1/100) + 4 + log(3)/5)/4"), 20)


def test_a_rotation_does_not_show_on_a_disc():
    # The entries are irrational, and one is perturbed so that the matrix is not seen to be round.
    matrix = "[[cos(1), sin(1)], [-sin(1), cos(1) + 1e-30]]"
    found = mean_variogram(f"anisotropic(linear(), {matrix})", DISC, DISC)
    assert_same(found, as_value("128/(45*pi)"), 12)


def test_an_even_power_stays_rational_under_a_matrix():
    # The lag has the mean (3, 0), and the variance 1/4 + 1 on each axis.
    found = mean_variogram(TURNED.format("power(2)"), DISC, "ball([3, 0], 2)")
    assert found.exact == 9 + Fraction(5, 4) * (1 + Fraction(17, 4))


def test_a_ball_deep_in_a_box_sees_the_whole_covariance():
    # The spherical covariance has the integral π·range³/6.
    found = mean_variogram("spherical(2)", BALL, "box([-3, -4, -3], [3, 3, 5])")
    assert_same(found, as_value("1 - 8*pi/6/336"), 20)
    # In the plane it is π·range²/5.
    found = mean_variogram("spherical(2)", DISC, "parallelepiped([-4, -4], [[8, 1], [0, 7]])")
    assert_same(found, as_value("1 - 4*pi/5/56"), 8)


@pytest.mark.parametrize(
    ("model", "first", "second"),
    [
        (TURNED.format("circular(2)"), DISC, "point(1/2, 1)"),
        ("logarithmic()", DISC, "segment([0, 0], [2, 1])"),
        (TURNED.format("spherical(sqrt(5))"), DISC, "ball([1, 1/2], 1/2)"),
        ("power(1/2)", BALL, "box([0, 0, 0], [2, 1, 1])"),
        ("spherical(5)", DISC, "box([0, -1], [4, 2])"),
        ("power(1/2)", BALL, "segment([-3, 2, 1], [0, 0, 1])"),
    ],
)
def test_rough_balls_hold_the_truth(model, first, second):
    fine = raw_ball(mean_variogram(model, first, second), 48)
    assert fine.rad() < 1e-6
    for bits in (22, 30):
        rough = raw_ball(mean_variogram(model, first, second), bits)
        assert rough.is_finite()
        assert rough.overlaps(fine)


def test_the_twin_takes_a_plot_in_a_cell():
    found = fast.mean_variogram("spherical(2)", DISC, "box([-3, -3], [3, 4])")
    assert found == pytest.approx(float(as_value("1 - 4*pi/5/42")), rel=1e-14)


# Round numbers make an edge touch the outline, or the circle at a range from it.
TANGENT = [
    (
        "spherical(5)",
        "ball([-4, -2], 2)",
        "polygon([[-2, -4], [0, -4], [0, -3], [-1, -3], [-1, -2], [-2, -2]])",
    ),
    ("spherical(5)", DISC, "box([0, -1], [4, 2])"),
    ("spherical(1)", "ball([0, 0], 2)", "box([-1, -1], [3, 1])"),
    ("askey(3/2, 2)", "ball([0, 0], 2)", "box([1, 2], [4, 4])"),
    ("anisotropic(askey(3/2, 3), [[1, 1], [0, 1]])", "ball([0, 0], 2)", "point(-3, 1)"),
    ("power(1/2)", BALL, "segment([-3, 2, 1], [0, 0, 1])"),
    (
        "wendland(1, 3, 10)",
        "ball([-3/2, -4, 2], 3/2)",
        "parallelepiped([-2, 3, 3/2], [[2, 1, -2], [-2, 3, 1], [-2, -3, -2]])",
    ),
]


@pytest.mark.second_route
@pytest.mark.parametrize(("model", "first", "second"), TANGENT)
def test_a_tangent_pair_meets_the_definition(model, first, second):
    assert_routes_agree("mean_variogram", model, first, second, digits=10)


def test_the_logarithm_sees_a_disc_as_its_centre_from_a_tangent_too():
    for other in ("segment([1, -2], [1, 3])", "box([1, -1], [3, 0])"):
        found = mean_variogram("logarithmic()", DISC, other)
        assert_same(found, mean_variogram("logarithmic()", "point(0, 0)", other), 12)


@pytest.mark.parametrize("model", ["logarithmic()", "power(-1/2)", "askey(3/2, 3)"])
def test_the_halves_of_a_tangent_to_a_ball_are_alike(model):
    whole = mean_variogram(model, BALL, "segment([-3, 2, 1], [3, -2, 1])")
    assert_same(whole, mean_variogram(model, BALL, "segment([-3, 2, 1], [0, 0, 1])"), 12)
