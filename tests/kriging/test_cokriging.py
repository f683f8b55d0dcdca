from fractions import Fraction

import pytest
from hypothesis import given, strategies as st
from support import assert_near, assert_routes_agree, assert_same, rationals, share

import oracle
from oracle import DomainError, cokrige, krige

PLANE = [[0, 0], [3, 1], [1, 4], [5, 5], [6, 2], [2, 7]]
FIRST, SECOND = [1, 7, 2, -4, 3, 9], [10, 12, 13, 9, 8, 15]
CROSS = "0.1*nugget() + 1.2*spherical(8)"
MODELS = f"[[0.3*nugget() + 2*spherical(8), {CROSS}], [{CROSS}, {CROSS} + exponential(2)/2]]"
SAMPLES, VALUES = [PLANE[:4], PLANE[2:]], [FIRST[:4], SECOND[2:]]
WAVE = "product(spherical(3), cosine(2))"
TINY = Fraction(1, 10**30)


@share(0.2)
@given(
    st.sampled_from(["nugget()/5 + spherical(6)", "gaussian(4)", "power(3/2)"]),
    rationals(-1, 1).filter(lambda x: abs(x) < 1),
    st.tuples(rationals("1/12", "11/12"), rationals(0, 8)),
    st.integers(0, 1),
)
def test_an_intrinsic_correlation_at_the_same_places_is_kriging(text, correlation, target, degree):
    model = oracle.as_model(text)
    models = [[model, 2 * correlation * model], [2 * correlation * model, 4 * model]]
    found = cokrige(models, [PLANE, PLANE], target, degree, [FIRST, SECOND])
    for k, values in enumerate([FIRST, SECOND]):
        alone = krige(models[k][k], PLANE, target, degree, values)
        assert_same(found.estimates[k], alone.estimate, 25)
        assert_same(found.covariance[k][k], alone.variance, 25)
        for own, weight, other in zip(
            found.weights[k][k], alone.weights, found.weights[k][1 - k], strict=True
        ):
            assert_same(own, weight, 25)
            assert_near(other, 0, 25, TINY)
    assert_near(found.covariance[0][1] - 2 * correlation * found.covariance[0][0], 0, 25, TINY)


def test_variables_with_no_cross_variogram_are_kriged_apart():
    found = cokrige("[[linear(), 0], [0, exponential(3)]]", SAMPLES, [2, 3], 1, VALUES)
    assert_same(
        found.estimates[1], krige("exponential(3)", SAMPLES[1], [2, 3], 1, VALUES[1]).estimate
    )


def test_a_collocated_variable_is_known_exactly():
    found = cokrige(MODELS, SAMPLES, [6, 2], values=VALUES)
    assert found.estimates[1].exact == 8
    assert [x.exact for x in found.covariance[1]] == [0, 0]
    assert found.covariance[0][0] < cokrige(MODELS, [PLANE[:4]] * 2, [6, 2]).covariance[0][0]


def test_a_cross_nugget_acts_at_one_place():
    """The regression of one variable on the other, which alone is known there."""
    models = "[[2*nugget(), nugget()], [nugget(), 4*nugget()]]"
    found = cokrige(models, [[0], [1]], 1, None, [[7], [12]], means=[3, 10])
    assert (found.estimates[0].exact, found.covariance[0][0].exact) == (3.5, 1.75)


def test_generalised_covariances_go_together():
    models = "[[-2*power(3), -1*power(3)], [-1*power(3), -1*power(3)]]"
    found = cokrige(models, [[0, 1, 2]] * 2, "1/2", 1, [[0, 1, 0]] * 2)
    assert found.estimates[0].exact == Fraction(11, 16)


@pytest.mark.second_route
@pytest.mark.parametrize(
    ("arguments", "keywords"),
    [
        ((MODELS, SAMPLES, [2, 3], 1, VALUES), {}),
        ((MODELS, SAMPLES, [3, 1], None, VALUES), {"means": [1, "pi"]}),
        ((MODELS, "[[0, box(2, 3)], [1, 5]]", "box(3, 5)"), {}),
        (("[[power(1/2), linear()/2], [linear()/2, power(3/2)]]", SAMPLES, [2, 3]), {}),
    ],
)
def test_cokriging_meets_its_definition(arguments, keywords):
    assert_routes_agree("cokrige", *arguments, **keywords, digits=10, atol=Fraction(1, 10**14))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"models": "[[spherical(8), 1.25*spherical(8)], [1.25*spherical(8), spherical(8)]]"},
            r"admissible together.*\[\[1, 1.25\], \[1.25, 1\]\] of one structure",
        ),
        (
            {"models": "[[power(1/2), linear()], [linear(), power(3/2)]]"},
            "admissible together in dimension 2",
        ),
        (
            {"models": "[[nugget(), nugget()], [nugget(), nugget()]]"},
            r"the variance 0 to the error on samples\[1\]\[1\]",
        ),
        (
            {
                "models": f"[[{WAVE}, 2*{WAVE}], [2*{WAVE}, {WAVE}]]",
                "samples": [[0, 1], [7, 8]],
                "target": 5,
            },
            "gives a combination of the errors a negative variance",
        ),
        ({"models": "[[linear(), 0], [linear(), linear()]]"}, r"models\[1\]\[0\] must equal"),
        ({"samples": PLANE}, "samples must have 2 lists"),
        ({"samples": [PLANE, [1, 2]]}, r"samples\[1\]\[0\] must have 2 coordinates"),
        ({"samples": [PLANE, [[1, 2]] * 2]}, r"samples\[1\]\[0\] and samples\[1\]\[1\]"),
        ({"samples": [PLANE, PLANE[:2]], "degree": 1}, "for variable 1, samples must be at least"),
        ({"values": [FIRST[:4], SECOND]}, r"values\[1\] must have 4 items"),
        ({"values": [FIRST[:4], None]}, "values must have an item for each sample"),
        ({"means": [1, 2]}, "means is for simple cokriging"),
        ({"means": [1], "degree": None}, "means must have 2 items"),
        ({"samples": [range(1500)] * 2, "target": 0}, "2000 points and other supports at most"),
    ],
)
def test_a_faulty_cokriging_is_refused_with_its_cause(changes, message):
    with pytest.raises(DomainError, match=message):
        cokrige(**{"models": MODELS, "samples": SAMPLES, "target": [2, 3]} | changes)
