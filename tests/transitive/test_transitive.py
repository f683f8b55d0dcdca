from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, strategies as st
from support import assert_routes_agree, assert_same, lengths, rationals, share

import oracle
from oracle import DomainError, as_value, definitions


@st.composite
def arrays(draw):
    """Two arrays of one shape with positive totals, their mesh, a lag and a spacing."""
    shape = draw(st.lists(st.integers(1, 3), min_size=1, max_size=2))
    size = int(np.prod(shape))
    cells = st.lists(st.integers(1, 3), min_size=size, max_size=size)
    first, second = (np.reshape(draw(cells), shape).tolist() for _ in range(2))
    mesh, spacing = ([draw(x) for _ in shape] for x in (lengths, rationals("1/2", 3, 4)))
    lag = [a * n * draw(rationals("-3/4", "3/4")) for a, n in zip(mesh, shape, strict=True)]
    return first, second, mesh, lag, spacing


@share(0.3)
@given(arrays())
def test_arrays_meet_the_integrals_of_their_step_functions(drawn):
    cells, other, mesh, lag, spacing = drawn
    assert_routes_agree("local_variogram", cells, mesh, lag)
    assert_routes_agree("phase_covariograms", cells, mesh, lag)
    for partner in (None, other):
        assert_routes_agree("transitive_covariogram", cells, mesh, lag, partner)
        assert_routes_agree("independence_departure", cells, mesh, lag, partner)
        assert_routes_agree("transitive_estimation_covariance", cells, mesh, spacing, partner)
        sampled = cells, mesh, spacing, partner
        assert_routes_agree("ratio_variance", *sampled, fields=["relative"])
        if definitions.ratio_variance(*sampled, atol="1e-30").if_independent > -1e-25:
            assert_routes_agree("ratio_variance", *sampled, fields=["if_independent"])
        else:
            with pytest.raises(DomainError, match="negative variance"):
                float(oracle.ratio_variance(*sampled).if_independent)


def test_an_array_in_space_with_a_field():
    field = [[[1, 0], [1, 1]], [[1, 1], [0, 1]]]
    cells = np.multiply(field, [[[2, 5], [3, -1]], [[4, 1], [7, 6]]])
    assert_routes_agree("local_variogram", cells, [1, 2, 1], ["1/3", -1, "1/2"], field)
    assert_routes_agree("ratio_variance", cells, [1, 2, 1], ["3/2", 3, "3/4"], field=field)


@share(0.3)
@given(st.lists(rationals(-3, 3, 4), min_size=3, max_size=3))
def test_geometric_covariograms_meet_their_sections(lag):
    comb = "polygon([[0, 0], [4, 1], [3, 3], [2, 1], [1, 4], [-1, 2]])"
    for support in (comb, "ball([1, 0], 3/2)", "box([0, 0], [2, 0])", "box([0, 0], [2, 3])"):
        assert_routes_agree("geometric_covariogram", support, lag[:2])
    assert_routes_agree("geometric_covariogram", "ball([0, 0, 0], 2)", lag)


@pytest.mark.parametrize(("smoothness", "divisor"), [(0, 12), (1, 240)])
def test_the_cavalieri_error_has_the_published_factors(smoothness, divisor):
    found = oracle.cavalieri_error([2, 7, 9, 6, 1], 2, smoothness)
    assert found.variance.exact == Fraction(4 * (3 * 171 - 4 * 137 + 69), divisor)


@pytest.mark.parametrize("spacing", ["3/4", 2, 16])
def test_the_error_on_an_ellipsoid_is_a_mean_over_the_offset(spacing):
    assert_routes_agree("ellipsoid_cavalieri_error", [5, 2, 3], spacing)


MODELS = "[[nugget() + spherical(4), -spherical(4)/2], [-spherical(4)/2, spherical(4) + linear()]]"


@pytest.mark.second_route
@pytest.mark.parametrize(
    "call",
    [
        ("cavalieri_error", [2, 7, 9, 6, 1], 2, "1/2"),
        ("cavalieri_error", [2, 7], "1/2", "1/4"),
        ("power_cross_bound", "1/4", "15/8", 3),
        ("codispersion", MODELS, [1, "sqrt(2)"]),
        ("cross_estimation_covariances", MODELS, "box(0, 5)", "points([1, 3])"),
        ("cross_dispersion_covariances", MODELS, "box(0, 1)", "box(0, 5)"),
        ("dispersion_correlations", MODELS, "point(0)", "box(0, 5)"),
        ("admissible_coregionalisation", MODELS, 1),
        ("admissible_coregionalisation", "[[power(1/2), linear()], [linear(), power(3/2)]]", 2),
        ("experimental_variogram", [[0, 0], [3, 4], [1, 0], [5, 0]], [1, 4, 2, 8], [0, 5, 9]),
    ],
    ids=lambda call: call[0],
)
def test_the_second_route_agrees(call):
    assert_routes_agree(*call, digits=10)


def test_the_cross_bound_is_where_the_verdict_turns():
    assert_same(oracle.power_cross_bound("1/2", "3/2", 1), as_value("sqrt(3*pi)/4"))
    for cross, verdict in (("0.767495", True), ("-0.767496", False)):
        models = f"[[power(1/2), {cross}*linear()], [{cross}*linear(), power(3/2)]]"
        assert oracle.admissible_coregionalisation(models, 1).verdict is verdict


@pytest.mark.parametrize(
    ("models", "verdict"),
    [
        ("[[nugget(), 2*nugget()], [2*nugget(), nugget() + linear()]]", False),
        ("[[gaussian(1), exponential(1)/9], [exponential(1)/9, gaussian(1)]]", False),
        ("[[exponential(1), gaussian(1)/9], [gaussian(1)/9, exponential(1)]]", None),
        ("[[circular(1)]]", False),
        ("[[cubic(2), -cubic(2)], [-cubic(2), cubic(2)]]", True),
    ],
)
def test_verdicts(models, verdict):
    assert oracle.admissible_coregionalisation(models).verdict is verdict


def test_closed_proportions_have_covariances_that_add_up_to_nothing():
    closed = oracle.chayes_closure(MODELS)
    assert oracle.admissible_coregionalisation(closed).verdict
    for row in oracle.cross_dispersion_covariances(closed, "point(0)", "box(0, 3)"):
        assert any(row)
        assert sum(row).exact == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (("transitive_covariogram", [[1, 2], [3]], [1, 1], [0, 0]), "rows of one length"),
        (("transitive_covariogram", [[1, 2]], 1, 0), r"cells\[0\] must be a number"),
        (("local_variogram", [1, 2], 1, 1, [1, 0]), "0 outside the field"),
        (("local_variogram", [1, 2], 1, 2), "meet itself"),
        (("geometric_covariogram", "point(0)", 0), "a box, a ball or a polygon"),
        (("cavalieri_error", [0, 0], 1), "not all be 0"),
        (("codispersion", "[[linear(), 0], [nugget(), linear()]]", 1), "must equal"),
        (("codispersion", "[linear()]", 1), "square matrix"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(DomainError, match=message):
        getattr(oracle, call[0])(*call[1:])


def test_noise_is_taken_off_the_first_lag_and_added_to_the_variance():
    # The sums of products at the lags 0, 1 and 2 are 171, 137 and 69.
    noisy = oracle.cavalieri_error([2, 7, 9, 6, 1], 2, noise="3/2")
    assert noisy.variance * 240 == 4 * (3 * 169.5 - 4 * 137 + 69) + 240 * 6
    assert oracle.cavalieri_error([2, 7, 9, 6, 1], 2, "1/4", noise=12).variance.exact == 48
    for noise in (1, 12):
        assert_routes_agree("cavalieri_error", [2, 7, 9, 6, 1], 2, "1/2", noise=noise)
    with pytest.raises(oracle.DomainError, match="noise must be at least 0"):
        oracle.cavalieri_error([2, 7], 2, noise=-1)
