"""What the second route does where its working precision or the memory would not do."""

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
