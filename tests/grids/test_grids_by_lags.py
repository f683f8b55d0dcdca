import itertools
from fractions import Fraction

import pytest
from support import assert_same, raw_ball

import oracle
from oracle import estimation_variance, grid_variance, hexagonal_grid_variance
from oracle.grids import _by_lags

TURNED = "anisotropic({}, [[1, 1/2], [0, 2]])"
IN_SPACE = "anisotropic({}, [[1, 1/2, 0], [0, 2, 1], [1/3, 0, 1]])"


@pytest.mark.parametrize(
    ("model", "mesh", "counts"),
    [
        ("nugget() + " + TURNED.format("spherical(2)"), [1, 2], [7, 3]),
        ("anisotropic(spherical(2), [[1, 0]])", [1, 2], [7, 3]),
        (TURNED.format("exponential(3)"), [2, 1], [40, 1]),
        (IN_SPACE.format("spherical(2)"), [2, 1, 1], [4, 2, 1]),
        ("exponential(2)", [2, 1, 1], [3, 2, 1]),
    ],
)
def test_a_grid_is_its_samples_in_a_box(model, mesh, counts):
    axes = ([a * (i + Fraction(1, 2)) for i in range(n)] for a, n in zip(mesh, counts, strict=True))
    field = oracle.box([0] * len(mesh), [a * n for a, n in zip(mesh, counts, strict=True)])
    expected = estimation_variance(model, field, list(itertools.product(*axes)))
    assert_same(grid_variance(model, mesh, counts), expected, 12)


def test_a_short_range_leaves_the_errors_of_cells_independent_at_any_count():
    # Each sample sees the whole covariance, π·range²/5, and no other sample.
    n = 10**30
    found = grid_variance("spherical(1/2)", [1, 1], [n, n])
    assert_same(found * n * n, oracle.as_value("1 - pi/20"), 25)
    found = hexagonal_grid_variance("nugget()", 1, [n, 3])
    assert found.exact == Fraction(1, 3 * n)


@pytest.mark.parametrize(
    "call",
    [
        (grid_variance, "matern(0.8, 3)", [1, 1], [16, 1], "closed"),
        (grid_variance, TURNED.format("linear()"), [2, 1], [20, 5], "floating"),
        (hexagonal_grid_variance, "exponential(3)", 1, [24, 2], "centred"),
    ],
)
def test_far_lags_in_blocks_give_what_they_do_one_by_one(call, monkeypatch):
    quantity, *arguments = call
    monkeypatch.setattr(_by_lags, "_LEAST_GAIN", 1)
    in_blocks = [raw_ball(quantity(*arguments), bits) for bits in (24, 44, 90)]
    monkeypatch.setattr(_by_lags, "_LEAST_GAIN", 10**9)
    fine = raw_ball(quantity(*arguments), 90)
    assert fine.rad() < in_blocks[-1].rad() < 1e-13
    assert all(ball.is_finite() and ball.overlaps(fine) for ball in in_blocks)


def test_hexagons_beyond_the_range_see_the_sill():
    cell = [(1, 1), (-1, 2), (-2, 1), (-1, -1), (1, -2), (2, -1)]
    field = oracle.union(
        [oracle.polygon([[3 * k + x, y] for x, y in cell]) for k in range(5)],
    )
    in_thirds = "anisotropic(spherical(1), [[1/3, 1/6], [0, sqrt(3)/6]])"
    expected = oracle.mean_variogram(in_thirds, field, field) / 5
    assert_same(hexagonal_grid_variance("spherical(1)", 1, [5, 1], "random"), expected, 12)
