"""The means from many points, which kriging takes by faces, against those taken by cells."""

from fractions import Fraction

import pytest
from flint import arb, fmpq
from hypothesis import given, strategies as st
from support import Unrounded, assert_routes_agree, assert_same, rationals, share

import oracle
from oracle import as_model, as_support
from oracle.blocks._body_means import BodyMeans
from oracle.certified.internal import context as _context
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.gauss import rule_in_strip

SHAPES = [
    "spherical(2)",
    "cubic(3)",
    "polynomial([1, -1/2], 2)",
    "linear()",
    "power(1/2)",
    "power_log(1)",
    "exponential(2)",
    "gaussian(2)",
    "stable(3/2, 2)",
    "matern(4/5, 1)",
    "cauchy(3/4, 2)",
    "nugget() + polynomial([1, -2, 1], 3)",
]
BODIES = [
    "box([0, 0], [2, 1])",
    "polygon([[0, 0], [0, 2], [1, 2], [1, 1], [2, 1], [2, 0]])",
    "union([box([0, 0], [2, 2]), parallelepiped([1, 1/2], [[1/2, 1/2], [-1/2, 1/2]])], [8, -1])",
    "box([0, 0, 0], [2, 1, 1])",
    "parallelepiped([0, 0, 0], [[1, 1, 0], [-1, 1, 1/2]])",
    "parallelepiped([1, 0, 0], [[-1, 1, 0], [1, 1, 1/2], [0, 1/2, 1]])",
]
MATRIX = [[1, "1/2", 0], ["-1/3", "sqrt(2)/2", "1/3"], ["1/4", 0, 1]]
# Halves put points on faces, on edges and their lines, and at the range from them.
places = st.lists(rationals(-2, 3, 2), min_size=3, max_size=3)


def by_faces(model, body, points, bits):
    exact = [tuple(fmpq(*Fraction(x).as_integer_ratio()) for x in point) for point in points]
    row = BodyMeans(as_model(model)).from_points(as_support(body), exact)
    with WorkingPrecision(bits):
        return [arb(mean) for mean in row()]


def assert_holds_the_truth(model, body, point, bits):
    truth = oracle.mean_variogram(model, body, oracle.point(point)).ball(90, max_bits=600)
    (rough,), (fine,) = (by_faces(model, body, [point], n) for n in (bits, 100))
    with WorkingPrecision(300):
        assert fine.overlaps(truth)
        assert fine.rad() < 1e-12
        assert not rough.is_finite() or (rough + arb(0, 2 * truth.rad())).contains(truth)


@pytest.mark.parametrize("model", SHAPES)
@share(0.1)
@given(st.sampled_from(BODIES), places, st.booleans(), st.integers(12, 60))
def test_a_rough_ball_holds_the_mean_by_cells(model, body, point, sheared, bits):
    size = as_support(body).dimension
    if sheared:
        model = oracle.anisotropic(model, [row[:size] for row in MATRIX[:size]])
    assert_holds_the_truth(model, body, point[:size], bits)


@pytest.mark.parametrize("model", ["spherical(2)", "exponential(2)"])
@pytest.mark.parametrize("point", [[0, 0, 0], [1, 0, 0], [1, "1/2", 1], [3, 1, 1], [1, -2, 0]])
def test_points_on_corners_edges_and_faces_and_at_the_range(model, point):
    assert_holds_the_truth(model, "box([0, 0, 0], [2, 1, 1])", point, 30)


def test_a_point_a_hair_from_an_edge_has_the_mean_of_one_on_it():
    block, near = "box([0, 0, 0], [2, 1, 1])", ["1e-20", "1e-25", "1/2"]
    assert_holds_the_truth("spherical(2)", block, near, 30)
    means = (oracle.mean_variogram("spherical(2)", block, [x]) for x in (near, [0, 0, "1/2"]))
    assert_same(*means, 18)


@pytest.mark.parametrize("model", ["exponential(2)", "gaussian(2)", "power(1/2)"])
@pytest.mark.parametrize("bits", [2, 6, 16])
def test_the_error_of_the_rule_is_covered_without_the_help_of_rounding(model, bits, monkeypatch):
    body, point = "box([0, 0, 0], [20, 1, 1])", [3, "-1/8", "1/2"]
    truth = oracle.mean_variogram(model, body, oracle.point(point)).ball(120)
    monkeypatch.setattr(_context, "ctx", Unrounded())
    (rough,) = by_faces(model, body, [point], bits)
    assert rough.is_finite()
    assert rough.contains(truth)


@pytest.mark.parametrize("bits", [4, 20])
def test_a_rule_in_a_strip_bounds_its_error(bits, monkeypatch):
    monkeypatch.setattr(_context, "ctx", Unrounded())
    with WorkingPrecision(bits):
        # 1/(1 + u²) is at most 1/(1 - 0.9²) in the strip.
        rule, bound = rule_in_strip(arb(-1), arb(4), arb(0.9), lambda _: arb(5.3))
        error = abs(sum(w / (1 + u * u) for u, w in rule) - arb(4).atan() - arb(1).atan())
        assert 0 < error < bound < arb(2) ** (5 - bits)


def test_neighbouring_blocks_get_what_each_gets_alone():
    model = oracle.anisotropic("nugget() + spherical(4)", MATRIX) + oracle.exponential(2)
    holes = [[0, 0, 0], [1, "1/2", 3], [4, 1, 1], [-1, 2, "1/2"]]
    blocks = [oracle.box([i, j, 0], [i + 1, j + 1, 1]) for i in range(2) for j in range(2)][:3]
    for block, shared in zip(blocks, oracle.krige_many(model, holes, blocks), strict=True):
        assert_same(shared.variance, oracle.krige(model, holes, block).variance, 20)
    weights = [Fraction(weight.decimal(30)) for weight in shared.weights]
    by_cells = oracle.estimation_variance(model, block, oracle.points(holes, weights))
    assert_same(shared.variance, by_cells, 20)


def test_what_is_beyond_the_range_stays_exact():
    found = oracle.krige("spherical(1)", [[3, 0], [0, 2]], "box([0, 0], [1, 1])", degree=None)
    assert [weight.exact for weight in found.weights] == [0, 0]


@pytest.mark.second_route
def test_block_kriging_meets_the_definition():
    holes, block = [[0, 0], [3, 1], [1, 4]], "box([0, 0], [2, 1])"
    assert_routes_agree("krige", "spherical(3)", holes, block, fields=["variance"], digits=10)
