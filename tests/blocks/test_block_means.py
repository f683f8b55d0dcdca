from fractions import Fraction

import pytest
from hypothesis import given, strategies as st
from support import (
    EVERY_MODEL,
    FINITE,
    assert_routes_agree,
    assert_same,
    lengths,
    rationals,
    share,
)

import oracle
from oracle import (
    DomainError,
    UnsupportedError,
    anisotropic,
    as_value,
    auxiliary_f,
    box,
    dispersion_variance,
    estimation_variance,
    mean_variogram,
    polygon,
)

ISOTROPIC = [model for model in EVERY_MODEL if "anisotropic" not in model]
ADMISSIBLE = ["spherical(2)", "cubic(3)", "exponential(1)", "gaussian(2)", "power(3/2)", "nugget()"]
QUICK = [*ADMISSIBLE, "logarithmic()", "power_scheme(1/2, 3)", "cardinal_sine(1)"]
TRIANGLE = "polygon([[0, 0], [2, 0], [1/2, 1]])"
L_SHAPE = "polygon([[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]])"
SHEAR = [[1, "1/2", 0], [0, 1, "1/3"], ["1/4", 0, 1]]
places = rationals(-2, 2, 2)
flat_or_not = st.just(0) | rationals("1/2", 2, 2)
dimensions = st.shared(st.integers(1, 3), key="dimension")


@st.composite
def corners(draw, dimension=dimensions, sides=flat_or_not):
    """The corners of a box. Halves make boxes that touch and overlap."""
    low = [draw(places) for _ in range(draw(dimension))]
    return low, [x + draw(sides) for x in low]


boxes = corners().map(lambda ends: box(*ends))
solids = corners(sides=rationals("1/2", 2, 2))
rectangles = corners(st.just(2), rationals("1/2", 2, 2))


@st.composite
def models(draw, names=QUICK, dimension=dimensions):
    """Isotropic or sheared."""
    model, size = oracle.as_model(draw(st.sampled_from(names))), draw(dimension)
    return (
        anisotropic(model, [row[:size] for row in SHEAR[:size]])
        if draw(st.booleans()) and size < 3
        else model
    )


def assert_equal(first, second, digits=25):
    ball = (first - second).ball(8, max_bits=4 * digits + 60)
    assert ball.contains(0)
    assert ball.rad() < 10.0**-digits


def as_polygon(low, high):
    return polygon([low, [high[0], low[1]], high, [low[0], high[1]]])


@pytest.mark.second_route
@pytest.mark.parametrize("model", ISOTROPIC)
def test_every_model_meets_the_definition_on_a_rectangle_a_disc_and_a_ball(model):
    assert_routes_agree("auxiliary_chi", model, [2, "5/2"], digits=10)
    assert_routes_agree("mean_variogram", model, "ball([0, 0], 2)", "point(1, 1/2)", digits=10)
    assert_routes_agree("mean_variogram", model, *["ball([0, 0, 0], 3/2)"] * 2, digits=10)


@pytest.mark.second_route
@share(0.2)
@given(st.sampled_from(ADMISSIBLE), boxes, boxes)
def test_boxes_meet_the_definition(model, first, second):
    assert_routes_agree("mean_variogram", model, first, second, digits=10)


@pytest.mark.second_route
@pytest.mark.parametrize(
    "call",
    [
        ("auxiliary_f", "spherical(2)", [1, 2, "3/2"]),
        ("auxiliary_h", "circular(2)", [1, 2, "3/2"]),
        ("auxiliary_chi", "power_log(1/2)", [1, 2, "3/2"]),
        ("auxiliary_f", anisotropic("gaussian(4)", SHEAR), [1, 2, 1]),
        ("auxiliary_f", anisotropic("gaussian(4)", SHEAR[:2]), [1, 2, 1]),
        ("auxiliary_f", "anisotropic(gaussian(4), [[1, sqrt(2)]])", [1, 2]),
        ("auxiliary_h", "anisotropic(spherical(2), [[1, 1/2], [-1/3, 1]])", [1, 2]),
        ("mean_variogram", "spherical(3/2)", TRIANGLE, TRIANGLE),
        ("mean_variogram", "exponential(1)", L_SHAPE, "point(1/2, 3/2)"),
        ("mean_variogram", "gaussian(3)", TRIANGLE, "box([1, 0], [1, 1])"),
        ("mean_variogram", "circular(1)", "ball([0, 0], 1)", "ball([0, 0], 1)"),
        ("mean_variogram", "power(1/2)", "ball([0, 0], 1)", "ball([0, 0], 2)"),
        ("mean_variogram", "power(-1/2)", "ball([0, 0], 1)", "point(3/5, 4/5)"),
        ("mean_variogram", "spherical(2)", "ball([0, 0, 0], 1)", "ball([1, 1, 0], 1/2)"),
        ("mean_variogram", "gaussian(2)", "ball([0, 0], 1/2)", "box([0, 0], [1, 0])"),
        ("mean_variogram", "cardinal_sine(2)", "ball([0, 0, 0], 1/2)", "box([0, 0, 1], [1, 0, 1])"),
        ("estimation_variance", "nugget() + linear()", "box([0, 0], [2, 1])", [[0, 0], [1, 1]]),
        ("estimation_covariance", "cubic(3)", "box(0, 2)", "point(1/2)", "box(1, 4)", "box(2, 3)"),
        ("dispersion_variance", "logarithmic()", "ball([0, 0], 1)", "box([0, 0], [4, 3])"),
        (
            "dispersion_covariance",
            "linear()",
            "point(0, 0)",
            "box([1, 0], [2, 1])",
            "ball([0, 0], 5)",
        ),
        ("montee", "spherical(2)", "1/2", [1, 3]),
        ("montee_mean", "anisotropic(exponential(1), [[2, 0], [0, 1]])", "1/2", 3),
        ("oblique_montee", "spherical(2)", [1, 0], [1, 2]),
        ("oblique_montee", "logarithmic()", [1, 2, 1], [2, 4, 2]),
        ("parallelogram_montee", "power(4)", [1, 0, 0], [1, 2, 0], [0, 1, 1]),
        ("montee_expansion", "power_log(2) + power(1/2)", 5, 2, "large", 2),
        ("montee_expansion", "linear()", "1/10", 2, "small", 2),
    ],
    ids=lambda call: f"{call[0]}-{call[1]}",
)
def test_each_quantity_and_method_meets_its_definition(call):
    assert_routes_agree(*call, digits=8, atol=Fraction(1, 10**13))


@pytest.mark.parametrize(
    ("value", "closed_form"),
    [
        (auxiliary_f("linear()", [1, 1]), "(2 + sqrt(2) + 5*log(1 + sqrt(2)))/15"),
        (auxiliary_f("logarithmic()", [1, 1]), "log(2)/3 + pi/3 - 25/12"),
        (
            auxiliary_f("linear()", [1, 1, 1]),
            "(4 + 17*sqrt(2) - 6*sqrt(3) - 7*pi)/105 + log(1 + sqrt(2))/5 + 2*log(2 + sqrt(3))/5",
        ),
        (mean_variogram("linear()", *["ball([0, 0], 1)"] * 2), "128/(45*pi)"),
        (mean_variogram("linear()", "ball([0, 0], 1)", "point(1, 0)"), "32/(9*pi)"),
        (mean_variogram("logarithmic()", "ball([0, 0], 1)", "point(3, 4)"), "log(5)"),
        (mean_variogram("logarithmic()", *["ball([1, 2, 3], 2)"] * 2), "log(4) - 3/4"),
        (
            mean_variogram(
                "anisotropic(linear(), [[1, 1/2], [0, sqrt(3)/2]])",
                *["polygon([[0, 0], [1, 0], [0, 1]])"] * 2,
            ),
            "1/5 + 3*log(3)/20",
        ),
    ],
)
def test_published_mean_distances(value, closed_form):
    assert_same(value, closed_form, 60)


@share(0.4)
@given(models(ADMISSIBLE), boxes, boxes)
def test_symmetry(model, first, second):
    assert_equal(mean_variogram(model, first, second), mean_variogram(model, second, first))


@share(0.4)
@given(st.sampled_from(QUICK), solids, corners(), lengths, st.permutations(range(3)))
def test_scaling_shifting_and_turning_the_axes(model, first, second, factor, order):
    size = len(first[0])
    order = [axis for axis in order if axis < size]

    def moved(ends):
        return box(*([7 - factor * end[axis] for axis in order] for end in reversed(ends)))

    shrunk = anisotropic(model, [[int(i == j) / factor for j in range(size)] for i in range(size)])
    here = mean_variogram(model, box(*first), box(*second))
    assert_equal(here, mean_variogram(shrunk, moved(first), moved(second)))


@share(0.25)
@given(models(), solids, boxes, rationals("1/12", "11/12"))
def test_additivity_when_a_box_is_cut_in_two(model, whole, other, part):
    low, high = whole
    cut = low[0] + part * (high[0] - low[0])
    left, right = box(low, [cut, *high[1:]]), box([cut, *low[1:]], high)
    halves = part * mean_variogram(model, left, other) + (1 - part) * mean_variogram(
        model, right, other
    )
    assert_equal(mean_variogram(model, box(low, high), other), halves)


@share(0.2)
@given(models(dimension=st.just(2)), corners(st.just(2)))
def test_additivity_of_a_polygon_that_is_not_convex(model, other):
    parts = [box([0, 0], [2, 1])] * 2 + [box([0, 1], [1, 2])]
    thirds = sum(mean_variogram(model, part, box(*other)) for part in parts) / 3
    assert_equal(mean_variogram(model, L_SHAPE, box(*other)), thirds)


@share(0.3)
@given(models(dimension=st.just(2)), rectangles, rectangles)
def test_a_box_given_as_a_polygon(model, first, second):
    clockwise = as_polygon(*[[second[0][0], second[1][1]], [second[1][0], second[0][1]]])
    expected = mean_variogram(model, box(*first), box(*second))
    assert_equal(mean_variogram(model, as_polygon(*first), clockwise), expected)


@share(0.3)
@given(models(), solids)
def test_kriges_relation(model, ends):
    """The variance of points in a box is that in its halves plus that of the halves in it."""
    low, high = ends
    middle = (low[0] + high[0]) / 2
    whole, halves = box(low, high), [box(low, [middle, *high[1:]]), box([middle, *low[1:]], high)]
    between = sum(estimation_variance(model, whole, half) for half in halves) / 2
    assert_equal(between, dispersion_variance(model, halves[0], whole))
    assert_equal(
        mean_variogram(model, whole, whole), mean_variogram(model, *halves[:1] * 2) + between
    )


@share(0.4)
@given(models(ADMISSIBLE), boxes, boxes)
def test_estimation_variances_are_not_negative(model, target, samples):
    assert estimation_variance(model, target, samples) >= 0
    assert estimation_variance(model, target, target).exact == 0


@pytest.mark.parametrize("model", ["spherical(2)", "matern(1, 1)", "logarithmic()"])
def test_a_rotation_that_changes_nothing(model):
    turn = [["cos(0.3)", "sin(0.3)", 0], ["-sin(0.3)", "cos(0.3)", 0], [0, 0, 2]]
    plain = anisotropic(model, [[1, 0, 0], [0, 1, 0], [0, 0, 2]])
    assert_same(*(oracle.auxiliary_h(m, [1, 2, 1]) for m in (plain, anisotropic(model, turn))), 20)


def test_zonal_anisotropy_drops_what_it_does_not_see():
    sides = [1, 2, 3]
    vertical = anisotropic("spherical(4) + nugget()", [[0, 0, 1]])
    assert auxiliary_f(vertical, sides).exact == auxiliary_f("spherical(4) + nugget()", 3).exact
    assert mean_variogram(vertical, "box([0, 0, 1], [1, 2, 1])", "point(5, 5, 1)").exact == 0
    exact, hidden = (
        anisotropic("spherical(2)", [[f"3/5*{one}", "4/5", 0], [0, 0, 1]])
        for one in ("1", "(exp(1) - 1 + 2 - exp(1))")
    )
    assert_same(auxiliary_f(exact, sides), auxiliary_f(hidden, sides), 20)


@pytest.mark.parametrize("model", [m for m in ISOTROPIC if m in FINITE and m != "nugget()"][::2])
def test_thin_and_distant_boxes_keep_their_digits(model):
    assert_same(auxiliary_f(model, [2, "1e-30"]), auxiliary_f(model, 2), 9)
    tiny, far = Fraction(1, 10**6), [Fraction(3, 4), Fraction(1)]
    cells = box([0, 0], [tiny, tiny]), box(far, [x + tiny for x in far])
    assert_same(mean_variogram(model, *cells), oracle.variogram(model, "5/4"), 10)


def test_a_thin_box_meets_the_closed_form_of_the_note():
    a, b = as_value(10**6), as_value(1)
    d = (a * a + b * b) ** Fraction(1, 2)
    logs = b * b / a * as_value("log(1e6 + sqrt(1e12 + 1))") + a * a / b * as_value(
        "log(1e-6 + sqrt(1e-12 + 1))"
    )
    rest = a**3 / b**2 + b**3 / a**2 + d * (3 - a * a / b**2 - b * b / a**2)
    assert_same(auxiliary_f("linear()", [10**6, 1]), rest / 15 + logs / 6, 50)


def test_rational_means_and_known_zeros_are_exact():
    assert auxiliary_f("power(2)", [1, 2, 3]).exact == Fraction(14, 6)
    assert mean_variogram("power(2)", TRIANGLE, "ball([0, 0], 2)").exact == 2 + Fraction(25, 24)
    assert mean_variogram("nugget()", TRIANGLE, "ball([0, 0], 2)").exact == 1
    assert mean_variogram("nugget()", [[0, 0], [1, 1]], "point(0, 0)").exact == Fraction(1, 2)
    assert mean_variogram("circular(1)", "ball([0, 0], 1)", "box([2, 0], [3, 1])").exact == 1
    assert oracle.extension_covariance("spherical(2)", [1, 1], [3, 0]).exact == 0
    assert oracle.oblique_montee("matern(1, 1)", [0, 0], [1, 2]).exact == 0


def test_homogeneous_models_follow_the_notes_rules():
    small, large = box([0, 0, 0], [1, 2, 1]), box([0, 0, 0], [4, 8, 4])
    assert_same(dispersion_variance("logarithmic()", small, large), "log(64)/3")
    assert_same(
        dispersion_variance("power(1/2)", small, large), auxiliary_f("power(1/2)", [4, 8, 4]) / 2
    )


@pytest.mark.parametrize("model", ["spherical(2)", "power(1/2)", "nugget()"])
def test_an_oblique_montee_at_right_angles_is_the_montee(model):
    assert_equal(oracle.oblique_montee(model, [-4, 3], [6, 8]), oracle.montee(model, 5, 10))
    sides = [0, "3/5", "4/5"], [0, "-8/5", "6/5"]
    assert_equal(
        oracle.parallelogram_montee(model, [1, 0, 0], *sides), oracle.montee(model, 1, [1, 2])
    )


@pytest.mark.parametrize(
    "model",
    ["power(-1/2)", "linear()", "power(3)", "logarithmic()", "power_log(1)", "power_log(2)"],
)
def test_the_expansions_converge_to_what_they_expand(model):
    expansions = [
        oracle.montee_expansion(model, "1/2", 3, "small", 20),
        oracle.montee_expansion(model, 18, 3, "large", 20),
        oracle.auxiliary_f_expansion(model, ["1/2", 3], 20),
    ]
    for found in expansions:
        assert abs(found.error.ball(8, max_bits=200)) < 1e-28
        assert_same(found.total, sum(found.terms))


def test_the_logarithmic_terms_are_those_of_the_note():
    def listed(model):
        found = oracle.montee_expansion(model, "1/2", 1, order=2)
        keys = zip(found.exponents, found.log_powers, strict=True)
        return {(e.exact, k.exact): c for (e, k), c in zip(keys, found.coefficients, strict=True)}

    for model, expected in {
        "linear()": {(0, 0): "1/3", (2, 1): "-1", (2, 0): "log(2) - 1/2", (3, 0): "2/3"},
        "logarithmic()": {(0, 0): "-3/2", (1, 0): "pi", (2, 1): "1", (2, 0): "-3/2"},
        "power(2)": {(0, 0): "1/6", (2, 0): "1"},
    }.items():
        assert list(listed(model)) == list(expected)
        for key, coefficient in listed(model).items():
            assert_same(coefficient, expected[key])


@pytest.mark.parametrize(
    ("model", "first", "second", "message"),
    [
        (
            "anisotropic(linear(), [[1, 2]])",
            "ball([0, 0], 1)",
            TRIANGLE,
            r"ball\(\[0, 0\], 1\) and",
        ),
        ("anisotropic(linear(), [[1, 0, 2]])", "ball([0, 0, 0], 1)", "point(0, 0, 0)", "isotropic"),
    ],
)
def test_a_pair_with_no_method_is_refused_by_name(model, first, second, message):
    with pytest.raises(UnsupportedError, match=message):
        mean_variogram(model, first, second)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: auxiliary_f("linear()", [1, -2]), r"sides\[1\] must be at least 0, got -2"),
        (lambda: auxiliary_f("logarithmic()", [0, 0]), "finite at the lag 0"),
        (lambda: auxiliary_f("anisotropic(linear(), [[1, 2]])", [1, 2, 3]), "sides must have 2"),
        (lambda: estimation_variance("logarithmic()", "box(0, 1)", "point(0)"), "coincide"),
        (lambda: mean_variogram("linear()", "point(0)", "point(0, 0)"), "second must have the dim"),
        (lambda: oracle.montee("linear()", 1, [1, 1, 1]), "1 or 2 items"),
        (lambda: oracle.oblique_montee("linear()", [1, 0], 1), "segment must have 2 items"),
        (lambda: oracle.montee_expansion("spherical(1)", 1, 1), "sum of powers"),
    ],
)
def test_bad_arguments_are_refused_at_once(call, message):
    with pytest.raises(DomainError, match=message):
        call()
