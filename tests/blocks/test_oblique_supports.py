"""Segments, parallelepipeds and unions, and polygons under zonal matrices."""

from fractions import Fraction

import pytest
from hypothesis import assume, given, strategies as st
from support import assert_routes_agree, assert_same, share

import oracle
from oracle import anisotropic, fast, mean_variogram, parallelepiped

BLOCK = "parallelepiped([1, 0, 2], [[2, 2, -1], [-1, 2, 2], [1, -1/2, 1]])"
CORE = "segment([0, 0, 0], [3, 4, 5])"
ELL = "polygon([[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]])"
HOLED = "union([box([0, 0], [4, 4]), box([1, 1], [2, 3])], [16, -2])"
SHEAR = "[[1, 1/2, 0], [0, 1, 1/3], [1/4, 0, 1]]"
vectors = st.lists(st.integers(-2, 2), min_size=3, max_size=3)


def test_a_diagonal_segment_is_not_its_bounding_box():
    assert mean_variogram("linear()", *["segment([0, 0], [3, 4])"] * 2).exact == Fraction(5, 3)


@share(0.1)
@given(
    st.sampled_from(["spherical(3)", "exponential(2)", "logarithmic()"]),
    st.lists(vectors, min_size=3, max_size=3),
    vectors,
    st.integers(0, 3),
)
def test_a_parallelepiped_is_a_cube_under_its_own_matrix(model, edges, shift, flat):
    a, b, c = edges
    assume(sum(a[i] * (b[i - 2] * c[i - 1] - b[i - 1] * c[i - 2]) for i in range(3)))
    matrix = [*zip(*edges, strict=True)]
    origin = [sum(x * t for x, t in zip(row, shift, strict=True)) for row in matrix]
    other = parallelepiped(origin, edges[flat:]) if flat < 3 else oracle.point(origin)
    far = [t + (axis >= flat) for axis, t in enumerate(shift)]
    cubes = "box([0, 0, 0], [1, 1, 1])", oracle.box(shift, far)
    expected = mean_variogram(anisotropic(model, matrix), *cubes)
    assert_same(mean_variogram(model, parallelepiped([0, 0, 0], edges), other), expected, 20)


def test_a_hole_is_a_negative_weight():
    sides = "[0, 0], [4, 1]", "[0, 3], [4, 4]", "[0, 1], [1, 3]", "[2, 1], [4, 3]"
    frame = oracle.union([f"box({ends})" for ends in sides], [4, 4, 2, 4])
    model = "nugget() + spherical(3)"
    assert_same(mean_variogram(model, HOLED, HOLED), mean_variogram(model, frame, frame), 25)


@pytest.mark.parametrize("row", ["0, 1", "1, 0", "1, -2", "pi, -pi", "1, sqrt(2)"])
@pytest.mark.parametrize(
    "other", ["point(1, 1/2)", "segment([0, 0], [1, 1])", "box([1, 0], [3, 1])"]
)
def test_a_polygon_under_a_zonal_matrix_is_the_sum_of_its_boxes(row, other):
    model = f"anisotropic(nugget() + spherical(2) + logarithmic(), [[{row}]])"
    boxes = "union([box([0, 0], [2, 1]), box([0, 1], [1, 2])], [2, 1])"
    assert_same(mean_variogram(model, ELL, other), mean_variogram(model, boxes, other), 25)


def test_a_nugget_does_not_average_out_along_a_null_direction():
    model = "anisotropic(nugget(), [[pi, -3*pi, 0]])"
    core = "segment([0, 0, 0], [3, 1, 2])"
    assert mean_variogram(model, core, "segment([3, 1, 0], [6, 2, 7])").exact == 0
    assert mean_variogram(model, core, "segment([3, 2, 0], [6, 3, 7])").exact == 1


@pytest.mark.parametrize(
    "pair",
    [
        (BLOCK, CORE),
        (CORE, "point(1, 1, 1)"),
        (HOLED, "segment([0, 1], [2, 7/2])"),
        ("discretised(box([0, 0], [2, 1]), 3, gauss)", HOLED),
    ],
)
def test_the_twin_takes_the_new_supports(pair):
    model = "0.1*nugget() + spherical(4)"
    expected = float(mean_variogram(model, *pair))
    assert fast.mean_variogram(model, *pair) == pytest.approx(expected, rel=1e-11)


@pytest.mark.second_route
@pytest.mark.parametrize(
    ("model", "first", "second"),
    [
        ("spherical(3)", BLOCK, BLOCK),
        ("power(-1/2)", BLOCK, CORE),
        ("exponential(2)", BLOCK, "point(1, 1, 2)"),
        ("circular(3)", CORE, "segment([2, -1, 0], [3, 3, 3])"),
        (f"anisotropic(spherical(2), {SHEAR})", "box([0, 0, 0], [1, 2, 1])", "point(1, 1/2, 2)"),
        ("anisotropic(linear(), [[cos(1), sin(1), 0], [0, 0, 1]])", BLOCK, "point(3, 1, 0)"),
        ("logarithmic()", ELL, "segment([0, 0], [3, 1])"),
        ("spherical(2)", "parallelepiped([0, 0], [[2, 1], [-1, 1]])", "point(1, 1)"),
        ("nugget() + power(1/2)", HOLED, "union([point(0, 0), segment([0, 1], [2, 3])])"),
        ("anisotropic(nugget() + spherical(2), [[1, sqrt(2)]])", ELL, ELL),
        ("anisotropic(exponential(2), [[pi, -pi]])", ELL, "segment([0, 0], [1, 1])"),
    ],
)
def test_rough_models_meet_the_definition_on_rotated_and_mixed_pairs(model, first, second):
    assert_routes_agree("mean_variogram", model, first, second, digits=10)
