"""What the second route does where its working precision or the memory would not do."""

import math

import pytest

import oracle
from oracle import definitions


@pytest.mark.parametrize(
    ("model", "first", "second", "mean"),
    [
        ("linear()", "box(0, 1)", "box(1e30, 1e30 + 1)", 1e30),
        ("linear()", "segment([0, 0], [1, 1])", "point(1e30, 0)", 1e30),
        (
            "anisotropic(cauchy(2, 2), [[1, 1], [0, 2]])",
            "box([0, 0], [0, 1])",
            "box([1e30, 0], [1e30, 1])",
            1,
        ),
    ],
)
def test_a_far_support_keeps_its_width(model, first, second, mean):
    # With a tolerance, two precisions that both give 0 would be believed.
    found = definitions.mean_variogram(model, first, second, digits=8, atol=1e-10)
    assert float(found) == pytest.approx(mean, rel=1e-8)


@pytest.mark.parametrize("route", [definitions.grid_variance, definitions.floating_variance])
def test_a_grid_that_would_fill_the_memory_is_refused(route):
    with pytest.raises(oracle.LimitError, match="10000000 cells at most"):
        route("linear()", 1, 10**12)


def test_a_random_layout_takes_any_count():
    # The mean distance in a segment is a third of its length.
    found = definitions.grid_variance("linear()", 1, 10**12, "random")
    assert float(found) == pytest.approx(1 / 3, rel=1e-15)


@pytest.mark.parametrize("layout", ["random", "stratified"])
def test_a_random_layout_in_the_plane_lists_no_samples(layout):
    # The mean squared distance in a square of side a is a²/3.
    side = 10**6 if layout == "random" else 1
    found = definitions.grid_variance("power(2)", [1, 1], [10**6, 10**6], layout)
    assert float(found) == pytest.approx(side**2 / 3 / 10**12, rel=1e-15)


@pytest.mark.second_route
def test_hundreds_of_waves_are_resolved():
    # The mean of cos(x - y) on a segment of length L is (sin(L/2)/(L/2))².
    found = definitions.auxiliary_f("cosine(1)", 900)
    assert float(found) == pytest.approx(1 - (math.sin(450) / 450) ** 2, rel=1e-15)
    block = "cardinal_sine(1/100)", "box([0, 0, 0], [4, 3, 2])", "point(1, 1, 1)"
    in_space = definitions.mean_variogram(*block, digits=14)
    assert float(in_space) == pytest.approx(float(oracle.mean_variogram(*block)), rel=1e-14)
