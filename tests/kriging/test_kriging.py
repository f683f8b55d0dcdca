import itertools
from fractions import Fraction

import pytest
from hypothesis import assume, given, strategies as st
from support import BOUNDED, assert_routes_agree, assert_same, lengths, rationals, share

import oracle
from oracle import DomainError, PrecisionError, as_value, drift_estimator, dual_krige, krige

PLANE = [[0, 0], [3, 1], [1, 4], [5, 5], [6, 2], [2, 7], [8, 6], [7, 0]]
VALUES = ["1.2", "0.7", "2.5", "-0.4", "3.1", "1.9", "0.3", "2.2"]
GRID = list(itertools.product(range(5), repeat=2))
GRID_VALUES = [(3 * i + j * j) % 7 for i, j in GRID]
UTM = [[100 * i + 500_000, 100 * j + 5_000_000] for i, j in GRID]
L_SHAPE = "polygon([[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]])"
MODELS = ["1/10*nugget() + spherical(6)", "exponential(3)", "gaussian(4)", "power(3/2)"]
meshes = st.lists(lengths, min_size=2, max_size=7).map(
    lambda gaps: [*itertools.accumulate(gaps, initial=Fraction(1))]
)


def exact(values):
    return [value.exact for value in values]


@pytest.mark.second_route
@share(0.2)
@given(st.sampled_from(MODELS), st.integers(0, 2), st.tuples(rationals(0, 8), rationals(0, 8)))
def test_point_kriging_meets_its_definition(model, degree, target):
    assert_routes_agree("krige", model, PLANE, target, degree, VALUES)
    assert_routes_agree("dual_krige", model, PLANE, VALUES, degree)


@pytest.mark.second_route
@pytest.mark.parametrize(
    ("arguments", "keywords"),
    [
        (("krige", "nugget() + spherical(6)", PLANE[:4], "box([1, 1], [3, 2])", 1), {}),
        (("krige", "exponential(3)", PLANE[:7], "ball([2, 2], 1)", 2), {"fields": ["variance"]}),
        (("krige", "cubic(9)", PLANE, [4, 3], None, VALUES), {"mean": 2, "errors": ["1/10"] * 8}),
        (
            ("krige", "linear()", PLANE, [4, 3], 1, VALUES),
            {"drift": VALUES[::-1], "target_drift": 1},
        ),
        (("krige", "-1*power_log(2)", PLANE, "points([[4, 3], [0, 0]])", 1, VALUES), {}),
        (("krige_many", "matern(3/2, 2)", [0, 1, 3], [2, 3, "box(0, 5)"], 1, [4, 1, 2]), {}),
        (("drift_estimator", "exponential(3)", PLANE, 2), {}),
        (("residual_variogram", "spherical(3)", "1/2", 7, 3, 2, "exponential(1)"), {}),
        (("continuous_residual_variogram", "nugget() + exponential(2)", 3, 5, 1), {}),
        (("continuous_residual_variogram", "-1*power(3)", 1, "1/2", 2), {}),
        (("continuous_drift_estimator", "1/3", 2, 2), {}),
        (("wind_rose_filter", 13, 3, "1/2"), {}),
        (("exponential_inverse", "1/2", [2, -1, 0, 3]), {}),
        (("continuous_exponential_inverse", "3/2", [1, -2, 0, 3], 2), {}),
    ],
    ids=lambda x: x[0] if isinstance(x, tuple) else "",
)
def test_each_quantity_meets_its_definition(arguments, keywords):
    assert_routes_agree(*arguments, **keywords, digits=9, atol=Fraction(1, 10**13))


def test_a_published_example():
    """Isaaks and Srivastava, An Introduction to Applied Geostatistics, figure 12.3."""
    samples = [[61, 139], [63, 140], [64, 129], [68, 128], [71, 140], [73, 141], [75, 128]]
    found = krige(
        "10*exponential(10/3)", samples, [65, 137], 0, [477, 696, 227, 646, 606, 791, 783]
    )
    assert (found.estimate.decimal(3), found.variance.decimal(3)) == ("593", "8.96")


@pytest.mark.second_route
def test_ill_conditioned_systems_give_thirty_digits():
    arguments = "gaussian(100)", GRID, ["3/2", "9/4"], 0, GRID_VALUES
    assert krige(*arguments).condition > 10**30
    fields = ["weights.12", "variance", "estimate"]
    assert_routes_agree("krige", *arguments, fields=fields, digits=30, atol=Fraction(0))


def test_utm_coordinates_give_the_digits_of_local_ones():
    far = krige("spherical(300)", UTM, [500_150, 5_000_225], 2, GRID_VALUES)
    near = krige("spherical(3)", GRID, ["3/2", "9/4"], 2, GRID_VALUES)
    for a, b in zip(
        (*far.weights, far.variance, far.estimate),
        (*near.weights, near.variance, near.estimate),
        strict=True,
    ):
        assert a.decimal(30) == b.decimal(30)
    assert far.condition > 10**10 * near.condition


@pytest.mark.parametrize("model", [*MODELS, "matern(1, 2)"])
def test_a_target_on_a_sample_is_exact(model):
    found = krige(model, PLANE, "point(1, 4)", 1, VALUES)
    assert exact(found.weights) == [0, 0, 1, 0, 0, 0, 0, 0]
    assert exact([*found.multipliers, found.variance, found.estimate]) == [0] * 4 + [Fraction(5, 2)]
    assert dual_krige(model, PLANE, VALUES)(1, 4).exact == Fraction(5, 2)


def test_errors_are_filtered_where_a_nugget_is_not():
    noisy = krige("spherical(6)", PLANE, [1, 4], errors=["1/4"] * 8)
    beside = krige("nugget()/4 + spherical(6)", PLANE, [1, "4 + 1e-40"])
    assert_same(noisy.weights[2], beside.weights[2], 35)
    assert_same(noisy.variance, beside.variance - Fraction(1, 4), 35)


def test_a_screened_weight_is_refused_but_enclosed():
    screened = krige("exponential(2)", [0, 1, 3, 5], 2, None).weights[0]
    with pytest.raises(PrecisionError, match="may be exactly 0"):
        screened.decimal(30)
    assert screened.ball().contains(0)
    assert screened.ball().rad() < 1e-100


@share(0.15)
@given(
    st.sampled_from(MODELS),
    st.sampled_from(["box([1, 1], [3, 2])", L_SHAPE, "point(9, 9)"]),
    st.integers(0, 2),
)
def test_the_dual_agrees_and_the_variance_is_that_of_the_weights(model, target, degree):
    found = krige(model, PLANE, target, degree, VALUES)
    assert_same(found.estimate, dual_krige(model, PLANE, VALUES, degree)(target), 20)
    weights = [weight.decimal(30) for weight in found.weights]
    assert_same(
        found.variance, oracle.estimation_variance(model, target, oracle.points(PLANE, weights)), 20
    )


@pytest.mark.parametrize(
    ("target", "mean"),
    [("box([1, 0], [3, 0])", "13/3"), ("ball([1, 2], 2)", "4"), (L_SHAPE, "19/12")],
)
def test_a_drift_is_reproduced_as_its_mean_over_the_target(target, mean):
    found = krige("nugget()", PLANE, target, 2, [x * x + x * y for x, y in PLANE])
    assert found.estimate.exact == Fraction(mean)


def test_an_external_drift_that_is_a_coordinate_is_universal_kriging():
    rows = [[x, y] for x, y in PLANE]
    external = oracle.krige_many("gaussian(4)", PLANE, [[4, 3]], drift=rows, target_drifts=[[4, 3]])
    universal = krige("gaussian(4)", PLANE, [4, 3], 1)
    for a, b in zip(external[0].multipliers, universal.multipliers, strict=True):
        assert_same(a, b)
    assert universal.estimate is None


def test_the_sign_of_the_multiplier_and_the_condition_number():
    found = krige("linear()", [0, 2], 5)
    assert exact([*found.multipliers, found.variance]) == [3, 6]
    # The inverse has the columns (1/4, -1/4, 1/2), (-1/4, 1/4, 1/2) and (1/2, 1/2, 1).
    assert found.condition.exact == 3 * 2


@given(meshes)
def test_the_estimators_of_a_linear_model_on_any_mesh(x):
    length, ends = x[-1] - x[0], x[0] + x[-1]
    d = (length**3 - sum((b - a) ** 3 for a, b in itertools.pairwise(x))) / 6
    trapezoid = [(b - a) / 2 for a, b in zip([x[0], *x[:-1]], [*x[1:], x[-1]], strict=True)]
    second = [((i in (0, len(x) - 1)) * length / 2 - p) / d for i, p in enumerate(trapezoid)]
    first = [((i == len(x) - 1) - (i == 0)) / length - ends * w for i, w in enumerate(second)]
    found = drift_estimator("linear()", x, 2)
    assert [*map(exact, found.weights)] == [first, second]
    assert [*map(exact, found.covariance)] == [
        [2 / length + ends**2 / d, -ends / d],
        [-ends / d, 1 / d],
    ]


@share(0.3)
@given(lengths, lengths, st.integers(2, 9))
def test_the_estimators_with_a_nugget_on_an_even_mesh(nugget, h, n):
    ratio = 1 + h / nugget
    root = as_value(f"sqrt({ratio} + sqrt(({ratio})^2 - 1))")  # exp(θ/2)

    def sinh(t):
        return (root ** int(2 * t) - root ** -int(2 * t)) / 2

    def cosh(t):
        return (root ** int(2 * t) + root ** -int(2 * t)) / 2

    steps, half = [i - Fraction(n, 2) for i in range(n + 1)], Fraction(1, 2)
    m, found = (
        Fraction(n + 1, 2),
        drift_estimator(nugget * oracle.nugget() + oracle.linear(), [h * t for t in steps], 2),
    )
    b = sinh(m) / sinh(half)
    e = sum(t * t * cosh(t) for t in steps) - n * (n + 2) * b / 12
    assert_same(found.weights[0][0], sinh(steps[0]) / (h * sum(t * sinh(t) for t in steps)))
    assert_same(found.weights[1][0], (cosh(steps[0]) - b / (n + 1)) / (h * h * e))
    assert_same(
        found.covariance[0][0], 1 / (h * (m - cosh(half) / sinh(half) * sinh(m) / cosh(m) / 2))
    )
    assert_same(found.covariance[1][1], b / ((n + 1) * h**3 * e))
    assert found.covariance[0][1].exact == 0


def test_the_continuous_estimators_are_the_limit_of_a_fine_mesh():
    h = Fraction(1, 50)
    x = [-1 + (i + Fraction(1, 2)) * h for i in range(100)]
    discrete = drift_estimator(oracle.nugget() / (3 * h) + oracle.linear(), x, 2)
    limit = oracle.continuous_drift_estimator("1/3", 1, 2)
    for k in (0, 1):
        assert_same(limit.covariance[k][k], discrete.covariance[k][k], 3)
        assert_same(limit.density(k + 1, x[90]), discrete.weights[k][90] / h, 3)
    assert limit.density(1, 0).exact == 0


@given(lengths, rationals(0, 2), st.integers(2, 9), st.integers(1, 9))
def test_the_variogram_of_residuals_has_the_notes_closed_forms(h, c, n, k):
    assume(k <= n)
    model, q = (
        c * oracle.nugget() + oracle.linear(),
        Fraction(k * (n - k) * (n - k + 2), n * (n * n - 1)),
    )
    x = Fraction(k, n)
    first = k * h * (1 - x) + c * (1 + x * x - 2 * x / (n + 1 - k))
    tail = 2 * x * (4 * n - 3 * k - 1) / ((n - 1) * (n + 1 - k))
    second = k * h * (1 - x - q) + c * (1 + x * x + 3 * x * q - tail)
    assert exact(oracle.residual_variogram(model, h, n, k, d) for d in (0, 1, 2)) == [
        k * h + c,
        first,
        second,
    ]
    if k < n:
        continuous = exact(
            oracle.continuous_residual_variogram(model, n * h / 2, k * h, d) for d in (1, 2)
        )
        assert continuous == [
            k * h * (1 - x) + c * (1 + x * x),
            k * h * (1 - x - x * (1 - x) ** 2) + c * (1 + 4 * x**2 - 6 * x**3 + 3 * x**4),
        ]


def test_the_continuous_residuals_are_the_limit_of_the_discrete_ones():
    discrete = oracle.residual_variogram("spherical(1)", "1/100", 200, 60, 2)
    assert_same(oracle.continuous_residual_variogram("spherical(1)", 1, "3/5", 2), discrete, 2)
    assert oracle.residual_variogram("gaussian(2)", 1, 6, 6, 2).exact == 0


def test_the_exponential_inverse_is_the_dual_of_simple_kriging():
    dual = dual_krige("exponential(2)", range(8), VALUES, None)
    for a, b in zip(oracle.exponential_inverse("1/2", VALUES), dual.coefficients, strict=True):
        assert_same(a, b)
    assert oracle.exponential_inverse(1, [3])[0].exact == 3


def test_the_wind_rose_filter_with_no_smoothing_is_rational():
    found = oracle.wind_rose_filter(8, 1, 0)
    assert exact(found.weights[:3]) == [Fraction(-5, 16), Fraction(1, 16), Fraction(7, 16)]
    assert sum(weight * weight for weight in found.weights).exact == found.variance.exact


@pytest.mark.parametrize(
    "model",
    [m for m in BOUNDED if "polynomial" not in m] + ["-1*power(3)", "-1*power_log(2)", "power(5)"],
)
def test_what_a_theorem_admits_passes_the_numerical_test(model, monkeypatch):
    arguments = model, [[Fraction(x, 3), Fraction(y, 3)] for x, y in PLANE], [1, 1], 2
    assert oracle.kriging._admissibility.is_known_to_be_definite(oracle.as_model(model), 2, 2)
    monkeypatch.setattr("oracle.kriging._admissibility.is_known_to_be_definite", lambda *_: False)
    assert krige(*arguments).variance > 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"samples": [*PLANE, [1, 4]]}, r"samples\[2\] and samples\[8\] \(rows 3 and 9\)"),
        (
            {"samples": [[0, 0], [1, 2], [2, 4], [3, 6]], "degree": 1},
            "y is a combination.*on a line",
        ),
        ({"samples": PLANE[:5], "degree": 2}, "as many as the 6 drift functions"),
        ({"samples": [[0, 0], [1]]}, r"samples\[1\] must have 2 coordinates"),
        ({"drift": [2] * 8, "target_drift": 2}, "column 0 of drift is a combination of 1"),
        ({"drift": VALUES}, "target_drift must have 1 items"),
        ({"model": "power(3)"}, r"negative variance to the error on samples\[3\]"),
        ({"model": "power(2)"}, r"the variance 0 to the error on samples\[3\]"),
        ({"model": "pi*power(2)"}, "singular"),
        ({"model": "-1*exponential(1)"}, "admissible in dimension 2"),
        ({"model": "anisotropic(gaussian(1), [[0, 1]])"}, r"samples\[7\]|singular"),
        ({"model": "power(5/2)", "samples": [[0, 0], [8, 6]]}, "kriging a negative variance"),
        ({"model": "logarithmic()"}, "finite at the lag 0"),
        ({"degree": None}, "must have a sill"),
        ({"values": [*VALUES[:7], float("nan")]}, r"values\[7\] must be a finite number"),
        ({"values": [None, *VALUES[1:]]}, r"values\[0\] must be a real number"),
        ({"values": VALUES[1:]}, "values must have 8 items, one a sample, got 7"),
        ({"errors": [-1] * 8}, r"errors\[0\] must be at least 0"),
        ({"mean": 1}, "mean is for simple kriging"),
        ({"target": "point(1)"}, "target must have the dimension 2"),
    ],
)
def test_a_faulty_problem_is_refused_at_once_with_its_cause(changes, message):
    with pytest.raises(DomainError, match=message):
        krige(**{"model": "linear()", "samples": PLANE, "target": [4, 3]} | changes)


def test_the_wind_rose_needs_enough_directions():
    with pytest.raises(DomainError, match="directions must be at least 13, got 12"):
        oracle.wind_rose_filter(12, 3, 1)
