import numpy as np
import pytest
from scipy.signal import fftconvolve
from support import assert_routes_agree, assert_same, raw_ball

import oracle
from oracle import fast, local_variance_fluctuation, local_variogram_fluctuation

TURNED = "anisotropic({}, [[1, 1/2], [0, 2]])"
FIELD = "box([0, 0], [3, 2])"


@pytest.mark.second_route
@pytest.mark.parametrize(
    "call",
    [
        ("local_variogram_fluctuation", "nugget() + spherical(2)", [3, 2], [1, "1/2"]),
        ("local_variogram_fluctuation", TURNED.format("spherical(2)"), [3, 2], [3, 1]),
        ("local_variogram_fluctuation", "spherical(sqrt(2))", [3, 2], [1, 1]),
        ("local_variogram_fluctuation", "anisotropic(matern(3/2, 2), [[1, -1]])", [2, 3], [0, 1]),
        ("local_variogram_fluctuation", "anisotropic(cauchy(1, 2), [[1, -1]])", [2, 3], [0, 1]),
        ("local_variance_fluctuation", TURNED.format("exponential(3)"), FIELD),
        ("local_variance_fluctuation", "nugget() + spherical(2) + power(1/2)", FIELD),
    ],
    ids=lambda call: call[0],
)
def test_a_rough_model_meets_the_definition(call):
    assert_routes_agree(*call, digits=7)


@pytest.mark.parametrize(
    "model",
    [
        "spherical(2)",
        "matern(5/2, 1)",
        "hole_effect(2)",
        "cauchy(3/2, 1)",
        "generalised_cauchy(1, 2, 1)",
        "j_bessel(1, 1)",
    ],
)
def test_a_zonal_local_variogram_sees_a_rectangle_as_a_segment(model):
    found = local_variogram_fluctuation(f"anisotropic({model}, [[1, 0]])", [3, 2], [1, "1/2"])
    assert_same(found, local_variogram_fluctuation(model, 3, 1), 12)


def test_a_lag_at_an_irrational_range_gives_the_limit_of_rational_ones():
    found = local_variogram_fluctuation("spherical(sqrt(2))", [3, 2], [1, 1])
    assert_same(found, local_variogram_fluctuation("spherical(1.41421356)", [3, 2], [1, 1]), 7)


def zonal_fluctuation_by_nodes(model, row, sides, lag, count=1500):
    """(159) for a model of row·lag, by the midpoint rule on the triangular law of each axis."""
    shares = (np.arange(-count, count) + 0.5) / count
    weights = (1 - abs(shares)) / count
    x, y = (shares * a * (side - abs(h)) for a, side, h in zip(row, sides, lag, strict=True))
    across, step = x[:, None] + y, np.dot(row, lag)
    ahead, behind, level = (fast.variogram(model, abs(across + k * step)) for k in (1, -1, 0))
    return weights @ (ahead + behind - 2 * level) ** 2 @ weights / 2


@pytest.mark.parametrize(
    ("model", "row", "lag"),
    [
        ("spherical(1)", ["1", "pi"], [1, 0]),
        ("spherical(1)", ["-1", "pi"], [0.5, 0]),
        ("spherical(1)", ["cos(pi/6)", "sin(pi/6)"], [0, 2]),
        ("spherical(1 + pi)", ["pi", "1"], [1, 1]),
        ("spherical(1) + 2*spherical(2)", ["cos(pi/9)", "-sin(pi/9)"], [0, 1]),
        ("spherical(1) + exponential(2)", ["cos(pi/9)", "sin(pi/9)"], [1, 1]),
    ],
)
def test_irrational_zonal_terms_may_share_their_lines(model, row, lag):
    found = local_variogram_fluctuation(f"anisotropic({model}, [[{', '.join(row)}]])", [3, 4], lag)
    expected = zonal_fluctuation_by_nodes(
        model, [float(oracle.as_value(x)) for x in row], [3, 4], lag
    )
    assert float(found.decimal(10)) == pytest.approx(expected, rel=1e-5)


def test_nested_zonal_terms_at_an_irrational_angle_give_the_limit_of_rational_ones():
    model = "anisotropic(spherical(4) + exponential(2), [[1, {}]])"
    found, near = (local_variance_fluctuation(model.format(x), FIELD) for x in ("pi", "3.14159265"))
    assert_same(found, near, 7)


@pytest.mark.parametrize(
    "model",
    ["spherical({0}) + cubic({0})", "anisotropic(spherical(4) + cubic(4), [[1, 1], [0, {0}]])"],
)
def test_terms_may_share_an_irrational_range(model):
    found, near = (
        local_variogram_fluctuation(model.format(x), [4, 3], [1, -1]) for x in ("pi", "3.14159265")
    )
    assert_same(found, near, 7)


def test_a_zonal_term_does_not_fluctuate_along_its_null_direction():
    zonal = "anisotropic(spherical(1), [[cos(pi/4), sin(pi/4)]])"
    assert local_variogram_fluctuation(zonal, [3, 4], [1, -1]).exact == 0
    both, alone = (
        local_variogram_fluctuation(model, [3, 4], [1, -1])
        for model in (f"{zonal} + exponential(2)", "exponential(2)")
    )
    assert_same(both, alone, 8)


def test_a_zonal_local_variance_sees_a_rectangle_as_a_segment():
    found = local_variance_fluctuation("anisotropic(exponential(2), [[0, 1]])", FIELD)
    assert_same(found, local_variance_fluctuation("exponential(2)", "box(0, 2)"), 8)


def test_a_gaussian_gives_the_same_whether_or_not_it_separates():
    nearly = "anisotropic(gaussian(2), [[1, 1e-20], [0, 1]])"
    found = local_variance_fluctuation(nearly, FIELD)
    assert_same(found, local_variance_fluctuation("gaussian(2)", FIELD), 8)


@pytest.mark.parametrize("model", ["logarithmic()", TURNED.format("spherical(2)")])
@pytest.mark.parametrize(
    "call",
    [(local_variance_fluctuation, FIELD), (local_variogram_fluctuation, [3, 2], [1, 0])],
    ids=["variance", "variogram"],
)
def test_rough_balls_hold_the_truth(model, call):
    fine = raw_ball(call[0](model, *call[1:]), 48)
    assert fine.rad() < 1e-5
    for bits in (20, 30):
        rough = raw_ball(call[0](model, *call[1:]), bits)
        assert rough.is_finite()
        assert rough.overlaps(fine)


def test_what_is_out_of_reach_is_refused():
    with pytest.raises(oracle.LimitError, match="fewer digits"):
        local_variance_fluctuation("linear()", FIELD).decimal(200)
    with pytest.raises(oracle.UnsupportedError, match="invertible"):
        local_variance_fluctuation("anisotropic(logarithmic(), [[1, 1]])", FIELD)


def local_variance_by_nodes(model, sides, count=300):
    """(170) on the centres of a grid of cells, whose means over pairs are convolutions."""
    axes = [np.arange(1 - count, count) * side / count for side in sides]
    gamma = fast.variogram(model, np.hypot(*np.meshgrid(*axes, indexing="ij")))
    uniform = np.full((count, count), count**-2.0)
    to_field, squares = (fftconvolve(x, uniform, "valid") for x in (gamma, gamma**2))
    return 2 * (squares.mean() - 2 * (to_field**2).mean() + to_field.mean() ** 2)


@pytest.mark.parametrize("model", ["circular(23/10)", "askey(3/2, 2)", "askey(1, 2)"])
def test_a_model_that_is_rough_at_its_range_meets_a_fine_grid(model):
    found = local_variance_fluctuation(model, "box([0, 0], [5, 3])").decimal(7)
    assert float(found) == pytest.approx(local_variance_by_nodes(model, [5, 3]), rel=1e-4)


def test_weights_of_both_signs_are_still_guarded():
    with pytest.raises(oracle.DomainError, match="negative variance"):
        local_variance_fluctuation("power(3)", "points([0, 1, 2], [-1, 3, 1])").decimal(5)
