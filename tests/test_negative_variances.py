"""No variance comes out negative."""

from fractions import Fraction

import numpy as np
import pytest

import oracle
from oracle import DomainError, definitions, fast

SQUARE = [[1, 0], [0, 1]]
TWINNED = {
    "grid_variance": (1, 4),
    "floating_variance": (1, 4, 0.5),
    "transitive_variance": (1,),
}
CALLS = TWINNED | {
    "estimation_variance": ("box(0, 1)", "point(0)"),
    "dispersion_variance": ("box(0, 1)", "box(0, 2)"),
    "oblique_grid_variance": (SQUARE, [1, 1]),
    "hexagonal_grid_variance": (1, [1, 1]),
    "oblique_transitive_variance": (SQUARE,),
    "composed_variance": (1, 4),
    "extension_approximation": (1, 4),
    "extension_covariance": (1, 0),
    "variance_expansion": (1, 4),
    "variogram_estimation_variance": (1, 4, 1),
}
INADMISSIBLE = ["-spherical(3)", "nugget()/1000 - pi*spherical(3)"]


@pytest.mark.parametrize("model", INADMISSIBLE)
@pytest.mark.parametrize("name", CALLS)
def test_a_negative_variance_is_refused(name, model):
    with pytest.raises(DomainError, match=r"must be admissible.*negative variance"):
        getattr(oracle, name)(model, *CALLS[name])


@pytest.mark.parametrize("model", INADMISSIBLE)
@pytest.mark.parametrize("name", TWINNED)
def test_a_twin_refuses_it_too(name, model):
    mesh, *rest = TWINNED[name]
    for meshes in (mesh, [[np.nan, mesh]]):
        with pytest.raises(DomainError, match="negative variance"):
            getattr(fast, name)(model, meshes, *rest)


def test_a_shape_that_is_no_covariance_is_refused():
    # Σ C(k) - ∫C is 1 - 3/2 for the indicator of (-3/4, 3/4).
    model = "polynomial([1], 3/4)"
    for module in (oracle, fast):
        with pytest.raises(DomainError, match="negative variance"):
            float(module.transitive_variance(model, 1))
        assert float(module.transitive_variance(f"{model} + nugget()", 1)) == pytest.approx(0.5)


def test_supports_in_the_wrong_order_are_refused():
    with pytest.raises(DomainError, match="small no more spread out than large"):
        float(oracle.dispersion_variance("linear()", "box(0, 4)", "box(0, 1)"))


def test_a_negative_term_may_be_outweighed():
    # The variance of n centred cells of length 1 under γ = r is 1/(6n), and a nugget's is 1/n.
    model = "nugget() - linear()"
    assert oracle.grid_variance(model, 1, 4).exact == Fraction(5, 24)
    assert fast.grid_variance(model, 1, 4) == pytest.approx(5 / 24)


def test_rounding_does_not_make_a_variance_negative():
    meshes = np.arange(1, 60) / 7
    for mesh in meshes.tolist():
        model = oracle.nugget() * (Fraction(mesh) / 6) - oracle.linear()
        assert 0 <= fast.grid_variance(model, mesh, 5) < 1e-14


def test_only_the_diagonal_of_a_matrix_holds_variances():
    for quantity in (oracle.cross_estimation_covariances, oracle.cross_dispersion_covariances):
        supports = "point(0)", "box(0, 1)"
        assert quantity("[[linear(), -linear()], [-linear(), linear()]]", *supports)[0][1] < 0
        with pytest.raises(DomainError, match=r"models\[1\]\[1\] must be admissible"):
            quantity("[[linear(), 0], [0, -linear()]]", *supports)


def test_a_term_of_an_expansion_keeps_its_sign():
    # The mean of r·log r within a unit segment is 2(1/9 - 1/4).
    assert float(oracle.grid_variance("power_log(1)", 1, 1, "random")) == pytest.approx(-5 / 18)
    assert fast.grid_variance("power_log(1)", 1, 1, "random") == pytest.approx(-5 / 18)
    with pytest.raises(DomainError, match="negative variance"):
        oracle.estimation_variance("-logarithmic()", "box(0, 1)", "box(2, 3)")


@pytest.mark.parametrize(
    ("name", "model", "second"),
    [
        ("dispersion_variance", "logarithmic()", "box(0, 1)"),
        ("estimation_variance", "power(-1/2)", "box(0, 1)"),
        ("estimation_variance", "power(3)", "point(2)"),
    ],
)
def test_off_a_grid_no_model_is_excused(name, model, second):
    for module in (oracle, definitions):
        with pytest.raises(DomainError, match="negative variance"):
            getattr(module, name)(model, "box(0, 4)", second)


def test_a_ratio_far_from_independence_keeps_only_its_general_variance():
    # The totals are estimated by 4 and 4, the volume by 4 and 2: 0 + 1/9 - 0, and 0 + 1/9 - 2/9.
    found = oracle.ratio_variance([1, 2, 1], 1, 2)
    assert found.relative.exact == Fraction(1, 9)
    with pytest.raises(DomainError, match="negative variance"):
        float(found.if_independent)
