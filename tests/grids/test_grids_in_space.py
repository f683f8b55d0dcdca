import itertools
from fractions import Fraction

import pytest
from hypothesis import given, strategies as st
from support import assert_routes_agree, assert_same, rationals, share

import oracle
from oracle import (
    DomainError,
    LimitError,
    composed_variance,
    grid_variance,
    oblique_transitive_variance,
    transitive_variance,
)

LAYOUTS = ["centred", "closed", "floating", "random", "stratified"]
HEXAGONAL = [[1, 0], ["1/2", "sqrt(3)/2"]]
SHEARED = "anisotropic(spherical(3), [[1, 1/2], [0, 1]])"
MODELS = ["nugget() + spherical(2)", "exponential(1)", "power(3/2)"]
meshes = st.lists(rationals("1/2", 2, 2), min_size=2, max_size=2)


@pytest.mark.second_route
@pytest.mark.parametrize("layout", LAYOUTS)
@share(0.03)
@given(model=st.sampled_from(MODELS), mesh=meshes)
def test_grid_variance_meets_its_definition(layout, model, mesh):
    assert_routes_agree("grid_variance", model, mesh, [2, 1], layout, digits=10)


@pytest.mark.second_route
@pytest.mark.parametrize(
    "call",
    [
        ("grid_variance", "exponential(1)", [1, 2, 1], [1, 1, 2]),
        ("composed_variance", "nugget() + linear()", [2, 1], [1, 2]),
        ("extension_approximation", "exponential(1)", [1, 1], [2, 1]),
        ("extension_covariance", "linear()", [1, 2], [1, -1]),
        ("extension_covariance_expansion", "power(1/2) + exponential(2)", 1, 4, 2),
        ("oblique_grid_variance", "linear()", HEXAGONAL, [2, 1], "closed"),
        ("hexagonal_grid_variance", "linear()", 1, [1, 1]),
        ("transitive_variance", "cauchy(3/2, 1)", [1, 2]),
        ("transitive_variance", "nugget() + cubic(2)", [1, "1/2", 1]),
        ("transitive_variance", "stable(3/2, 1)", [1, 2, 1]),
        ("transitive_variance", "matern(3/2, 1/2)", [1, 2]),
        ("oblique_transitive_variance", "circular(3)", HEXAGONAL),
        ("oblique_transitive_variance", "exponential(1/2)", HEXAGONAL),
        ("oblique_transitive_variance", "gaussian(1)", [[1, "1/2", 0], [0, 1, 1], [1, 0, 2]]),
    ],
    ids=lambda call: f"{call[0]}-{call[1]}",
)
def test_each_quantity_meets_its_definition(call):
    assert_routes_agree(*call, digits=8, atol=Fraction(1, 10**13))


@pytest.mark.parametrize("model", [*MODELS, SHEARED])
def test_a_grid_is_the_estimation_of_its_box_and_the_sum_of_its_cells(model):
    mesh, counts = [1, 2], [3, 2]
    nodes = list(itertools.product(range(4), range(3)))
    weights = [(1 + (0 < i < 3)) * (1 + (0 < j < 2)) for i, j in nodes]
    samples = oracle.points([[i, 2 * j] for i, j in nodes], weights)
    closed = oracle.estimation_variance(model, "box([0, 0], [3, 4])", samples)
    assert_same(grid_variance(model, mesh, counts, "closed"), closed, 25)
    cells = sum(
        (3 - abs(i)) * (2 - abs(j)) * oracle.extension_covariance(model, mesh, [i, j])
        for i, j in itertools.product(range(-2, 3), range(-1, 2))
    )
    assert_same(grid_variance(model, mesh, counts), cells / 36, 25)


def test_two_hexagons_are_one_polygon():
    thirds = [
        (1, 1),
        (-1, 2),
        (-2, 1),
        (-1, -1),
        (1, -2),
        (2, -1),
        (4, -2),
        (5, -1),
        (4, 1),
        (2, 2),
    ]
    field = oracle.polygon([[Fraction(x, 3), Fraction(y, 3)] for x, y in thirds])
    model = oracle.anisotropic("spherical(3)", [[2, 1], [0, "sqrt(3)"]])
    expected = {
        "centred": oracle.estimation_variance(model, field, [[0, 0], [1, 0]]),
        "floating": oracle.dispersion_variance(model, [[0, 0], [1, 0]], field),
        "random": oracle.mean_variogram(model, field, field) / 2,
    }
    for layout, variance in expected.items():
        assert_same(oracle.hexagonal_grid_variance("spherical(3)", 2, [2, 1], layout), variance, 25)


def test_hexagons_beat_squares_of_the_same_area_by_a_hair():
    hexagon = oracle.hexagonal_grid_variance("linear()", "sqrt(2/sqrt(3))", [1, 1], "stratified")
    assert 0.98 < hexagon / grid_variance("linear()", [1, 1], [1, 1], "stratified") < 1


def test_the_composition_takes_the_axes_by_mesh_and_the_nugget_once():
    first, second = (
        composed_variance("nugget() + linear()", mesh, counts)
        for mesh, counts in (([3, 1, 2], [2, 4, 1]), ([1, 2, 3], [4, 1, 2]))
    )
    assert first.terms[0].exact == (1 + Fraction(1, 6)) / 8
    for term, other in zip(first.terms, second.terms, strict=True):
        assert_same(term, other, 20)
    assert_same(first.terms[2], composed_variance("linear()", [1, 2, 3], [4, 1, 2]).terms[2], 20)
    assert composed_variance("exponential(1)", 1, 5).error.exact == 0


def test_an_approximation_outlives_the_exact_variance():
    found = oracle.extension_approximation("linear()", [1, 1], [10**6, 10**6])
    assert_same(
        found.approximation, oracle.extension_covariance("linear()", [1, 1], [0, 0]) / 10**12
    )
    with pytest.raises(DomainError, match="250000 cells"):
        found.error.decimal()


def test_a_separable_covariance_has_a_product_of_line_sums():
    root = oracle.as_value("sqrt(pi)")
    a, b = (transitive_variance("gaussian(1)", mesh) for mesh in ("1/8", 3))
    assert_same(
        transitive_variance("gaussian(1)", ["1/8", 3]), (a + root) * (b + root) - root * root
    )


@pytest.mark.parametrize(
    "model", ["spherical(3)", "exponential(1)", "cauchy(3/2, 1)", "stable(7/4, 1)"]
)
def test_another_basis_of_the_same_grid_gives_the_same_variance(model):
    other = oblique_transitive_variance(model, [[1, 2], [1, 0]])
    assert_same(transitive_variance(model, [1, 2]), other, 20)


def test_meshes_far_from_the_scale():
    """A fine mesh tends to a zeta of the lattice, and a coarse one sees the origin alone."""
    fine = transitive_variance("exponential(1)", ["1e-10"] * 2)
    assert_same(fine, "0.228824310377218953e-30", 15)
    assert_same(transitive_variance("exponential(1)", [1000, 1000]), "1e6 - 2*pi")


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: grid_variance("matern(1, 1)", [1, 1], [10**6] * 2), LimitError, "250000 cells"),
        (lambda: transitive_variance("spherical(1)", ["1e-9"] * 2), LimitError, "too fine"),
        (lambda: transitive_variance("stable(1/9, 1)", [1, 1]), LimitError, "too fine"),
        (lambda: transitive_variance("cauchy(1, 1)", [1, 1]), DomainError, "dimension 2"),
        (lambda: transitive_variance("cardinal_sine(1)", [1, 1]), DomainError, "dimension 2"),
        (
            lambda: transitive_variance("anisotropic(cubic(1), [[1, 2]])", [1, 1]),
            DomainError,
            "integral",
        ),
        (
            lambda: oblique_transitive_variance("cubic(1)", [[1, 2], [2, 4]]),
            DomainError,
            "independent",
        ),
        (lambda: composed_variance("logarithmic()", [1, 1], [2, 2]), DomainError, "lag 0"),
        (
            lambda: oracle.hexagonal_grid_variance("linear()", 1, [2, 2], "closed"),
            DomainError,
            "layout",
        ),
    ],
)
def test_bad_arguments_are_refused_at_once(call, error, message):
    with pytest.raises(error, match=message):
        call()
