"""Experimental variograms: the estimators, the classes and the directions."""

from fractions import Fraction

import pytest
from hypothesis import given, strategies as st
from support import assert_near, assert_same, rationals, share

import oracle
from oracle import DomainError, definitions, experimental_variogram

ESTIMATORS = ["matheron", "madogram", "cressie", "cressie_short", "dowd"]
STAR = [[0, 0], [1, 0], [1, 1], [0, 2]]


@st.composite
def surveys(draw):
    """Points of a small grid, so that many pairs lie on an edge, a cone or a band."""
    dimension, count = draw(st.integers(1, 3)), draw(st.integers(2, 9))
    vectors = st.lists(st.integers(-2, 2), min_size=dimension, max_size=dimension)
    numbers = rationals(-3, 3) | st.sampled_from(["log(2)", "log(113)", "sqrt(3)"])
    variable = st.lists(numbers, min_size=count, max_size=count)
    call = {
        "samples": draw(st.lists(vectors, min_size=count, max_size=count)),
        "values": draw(variable),
        "edges": sorted(draw(st.sets(st.sampled_from([0, 1, 1.5, 2, 3, 5]), min_size=2))),
        "closed": draw(st.sampled_from(["left", "right"])),
        "estimator": draw(st.sampled_from(ESTIMATORS)),
    }
    if call["estimator"] == "matheron":
        call["other"] = draw(st.none() | variable)
    if draw(st.booleans()):
        call["direction"] = draw(vectors.filter(any))
        call["tolerance"] = draw(st.sampled_from([0, 22.5, 30, 45, 60, 90]))
        call["bandwidth"] = draw(st.sampled_from([None, 0, 1, 2]))
    return call


@share(2)
@given(surveys())
def test_the_routes_agree(call):
    found = experimental_variogram(**call)
    defined = definitions.experimental_variogram(**call, digits=20, atol="1e-25")
    assert [count.exact for count in found.pairs] == list(defined.pairs)
    filled = [k for k, count in enumerate(found.pairs) if count]
    for k in filled:
        low, high = call["edges"][k : k + 2]
        if len(filled) < len(found.pairs):
            single = call | {"edges": [low, high]}
            defined, place = definitions.experimental_variogram(**single, atol="1e-25"), 0
        else:
            place = k
        assert_near(found.semivariances[k], defined.semivariances[place], 18, "1e-24")
        assert_near(found.distances[k], defined.distances[place], 18, "1e-24")


@pytest.mark.parametrize(
    ("estimator", "expected"),
    [
        ("matheron", Fraction(1 + 16 + 81 + 256, 8)),
        ("madogram", Fraction(1 + 4 + 9 + 16, 8)),
        ("cressie", Fraction(10, 4) ** 4 / 2 / Fraction("0.5833125")),
        ("cressie_short", Fraction(10, 4) ** 4 / 2 / Fraction("0.5805")),
        ("dowd", Fraction("1.099") * Fraction(13, 2) ** 2),
    ],
)
def test_each_estimator_on_the_differences_1_4_9_and_16(estimator, expected):
    found = experimental_variogram(range(5), [0, 1, 5, -4, 12], [1, 2], estimator=estimator)
    assert found.semivariances[0].exact == expected


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_irrational_values_scale_as_rational_ones(estimator):
    powers = [0, 3, 3, 1, 7, 2]
    logarithms = [f"log({2**k})" for k in powers]
    plain, scaled = (
        experimental_variogram(range(6), values, [1, 3], estimator=estimator).semivariances[0]
        for values in (powers, logarithms)
    )
    assert_same(scaled, plain * oracle.as_value("log(2)") ** (1 if estimator == "madogram" else 2))
    level = experimental_variogram([0, 1, 2], ["log(5)"] * 3, [0, 3], estimator=estimator)
    assert level.semivariances[0].exact == 0


@pytest.mark.parametrize(
    ("cone", "pairs"),
    [
        (([1, 0], 45, None), 3),
        (([1, 0], "45 - 1e-40", None), 1),
        (([1, 0], 90, 1), 4),
        (([1, 0], 90, "1 - 1e-40"), 1),
        ((["cos(pi/6)", "sin(pi/6)"], 30, None), 2),
        ((["cos(pi/6)", "sin(pi/6)"], "30 - 1e-40", None), 1),
        (([-3, 3], 0, None), 1),
    ],
)
def test_the_limits_of_a_direction_are_included(cone, pairs):
    options = dict(zip(("direction", "tolerance", "bandwidth"), cone, strict=True))
    assert experimental_variogram(STAR, range(4), [0, 9], **options).pairs[0].exact == pairs


def test_map_coordinates_change_nothing():
    moved = [[x + Fraction("181072.35"), y + 5_333_611] for x, y in STAR]
    here, there = (experimental_variogram(x, [1, 4, 2, 8], [1, 2, 3]) for x in (STAR, moved))
    assert here.semivariances == there.semivariances
    assert_same(there.distances[0], "(2 + 2*sqrt(2))/4")


@pytest.mark.parametrize("size", [2**31 - 1, 2**31, 2**100])
def test_squares_on_either_side_of_a_machine_word_find_their_classes(size):
    samples = [[0, 0], [size, 0], [2 * size, 0], [0, 1]]
    found = experimental_variogram(samples, range(4), [1, size, 2 * size, 3 * size], closed="right")
    assert [count.exact for count in found.pairs] == [2, 2, 1]


def test_an_empty_class_is_named():
    found = experimental_variogram(STAR, range(4), [0, 0.5, 9])
    for field in (found.semivariances, found.distances):
        with pytest.raises(DomainError, match=r"class 0 is empty: .* from 0 to 0\.5 apart"):
            field[0].decimal()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"estimator": "cresie"}, "Did you mean 'cressie'"),
        ({"estimator": "dowd", "other": range(4)}, "must be matheron when other"),
        ({"other": [1, 2]}, "other must have 4 items"),
        ({"closed": "both"}, "closed must be one of left, right"),
        ({"direction": [1, 0]}, "needs a tolerance"),
        ({"tolerance": 10}, "tolerance needs a direction"),
        ({"bandwidth": 1}, "bandwidth needs a direction"),
        ({"direction": 45, "tolerance": 10}, "vector of 2 items"),
        ({"direction": [0, 0], "tolerance": 10}, "must not be 0"),
        ({"direction": [1, 0], "tolerance": 91}, "at most 90"),
        ({"direction": [1, 0], "tolerance": 9, "bandwidth": -1}, "bandwidth must be at least 0"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(DomainError, match=message):
        experimental_variogram(STAR, range(4), [0, 9], **options)
