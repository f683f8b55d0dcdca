import itertools
import random
from fractions import Fraction

import pytest
from hypothesis import assume, given, strategies as st
from support import assert_routes_agree, assert_same, rationals, share

import oracle
from oracle import DomainError, LimitError, krige, krige_many, neighbours

PLANE = [[0, 0], [3, 1], [1, 4], [5, 5], [6, 2], [2, 7], [8, 6], [7, 0]]
VALUES = ["1.2", "0.7", "2.5", "-0.4", "3.1", "1.9", "0.3", "2.2"]
GRID = [[Fraction(i, 10), Fraction(j, 10)] for i in range(4) for j in range(5)]
MODEL = "1/10*nugget() + spherical(6)"
GLOBE = "on_sphere(exponential(1500), 6371)"
places = st.tuples(rationals(0, 8), rationals(0, 8))


def indices(found):
    return [int(i) for i in found.indices]


def by_sorting(samples, target, nearest, radius, search):
    def square(point):
        lag = [x - y for x, y in zip(point, target, strict=True)]
        image = [sum(map(Fraction.__mul__, lag, row)) for row in search] if search else lag
        return sum(x * x for x in image)

    ranked = sorted((square(point), i) for i, point in enumerate(samples))
    ranked = [pair for pair in ranked if radius is None or pair[0] <= radius**2]
    taken = ranked[:nearest]
    return [i for _, i in taken], any(d == taken[-1][0] for d, _ in ranked[len(taken) :])


@given(
    st.randoms(use_true_random=True),
    st.integers(1, 3),
    st.none() | st.integers(1, 30),
    st.none() | rationals(0, 5, 2),
    st.sampled_from([0, 1, 2]),
    st.sampled_from([0, Fraction(1, 10**30), Fraction(1, 2**43)]),
)
def test_the_search_is_a_sort_of_exact_distances(draws, dimension, nearest, radius, rows, jitter):
    """A lattice has many ties, and a jitter far below the tree's resolution breaks some."""

    def place():
        steps = (Fraction(draws.randrange(13), 3) for _ in range(dimension))
        return [5_000_000 + x + jitter * draws.randrange(3) for x in steps]

    samples, target = [place() for _ in range(draws.randrange(1, 120))], place()
    search = [[draws.choice([-2, 1, 3]) for _ in target] for _ in range(rows)] or None
    found = neighbours(samples, target, nearest, radius, search)
    assert (indices(found), found.tied) == by_sorting(samples, target, nearest, radius, search)


def test_a_tie_that_doubles_would_break_is_known():
    found = neighbours(GRID, ["0.2", "0.2"], nearest=3)
    assert (indices(found), found.tied) == ([12, 7, 11], True)
    assert not neighbours(GRID, ["0.2", "0.2"], nearest=5).tied
    assert len(neighbours(GRID, ["0.2", "0.2"], radius="sqrt(2)/10").indices) == 9
    assert neighbours(GRID, [9, 9], radius=1).indices == ()


def test_an_outlier_does_not_blur_the_search():
    samples = [[10**300, 0], *GRID]
    assert indices(neighbours(samples, ["0.21", "0.22"], nearest=3)) == [13, 14, 18]


def test_the_place_of_a_support_is_its_centroid():
    samples = ["box([0, 0], [10, 2])", [4, 0], "ball([9, 1], 8)"]
    assert indices(neighbours(samples, "polygon([[3, 0], [9, 0], [6, 3]])")) == [0, 1, 2]


@share(0.2)
@given(
    places, st.integers(0, 1), st.sampled_from([{"nearest": 8}, {"nearest": 99}, {"radius": 20}])
)
def test_a_neighbourhood_of_all_the_samples_is_none(target, degree, limits):
    whole, near = (krige(MODEL, PLANE, target, degree, VALUES, **given) for given in ({}, limits))
    for (path, a), (_, b) in zip(*map(oracle.catalogue.values_of, (whole, near)), strict=True):
        assert a.decimal(25) == b.decimal(25), path


@share(0.2)
@given(st.lists(places, min_size=1, max_size=5), st.integers(1, 6))
def test_a_neighbourhood_is_kriging_from_those_samples(targets, nearest):
    assume(not any(neighbours(PLANE, target, nearest).tied for target in targets))
    many = krige_many(MODEL, PLANE, targets, values=VALUES, nearest=nearest)
    for target, found in zip(targets, many, strict=True):
        taken = indices(neighbours(PLANE, target, nearest))
        alone = krige(MODEL, [PLANE[i] for i in taken], target, 0, [VALUES[i] for i in taken])
        assert found.estimate.decimal(25) == alone.estimate.decimal(25)
        assert found.variance.decimal(25) == alone.variance.decimal(25)
        weights = dict(zip(taken, (w.decimal(25) for w in alone.weights), strict=True))
        assert [w.decimal(25) for w in found.weights] == [weights.get(i, "0") for i in range(8)]


def test_equal_values_in_a_neighbourhood_give_an_exact_estimate():
    indicator = [1, 1, 1, 0, 0, 0, 0, 0]
    found = krige_many(MODEL, PLANE, [[1, 1], [7, 4]], values=indicator, nearest=3)
    assert [each.estimate.exact for each in found] == [1, 0]


def test_the_limit_on_samples_is_for_those_taken():
    draws = random.Random(1)
    samples = [[draws.uniform(0, 300), draws.uniform(0, 300)] for _ in range(5000)]
    samples.append(samples[0])  # A repeated sample matters only where it is taken.
    plane = [Fraction(x) - 2 * Fraction(y) for x, y in samples]
    found = krige(MODEL, samples, [150, 100], 1, plane, nearest=12)
    assert_same(found.estimate, -50)
    with pytest.raises(LimitError, match="target may hold 2000 samples at most, got 5001"):
        krige(MODEL, samples, [150, 100], radius=1000)
    with pytest.raises(DomainError, match=r"of target, .* samples\[0\] and samples\[5000\]"):
        krige(MODEL, samples, samples[0], nearest=12)


@pytest.mark.parametrize(
    ("block", "moved"),
    [
        ([2, 1], "box([3, 2], [5, 3])"),
        ([2, 0], "box([3, 5/2], [5, 5/2])"),
        ([0, 0], "point(4, 5/2)"),
        ("ball([1, 0], 1)", "ball([5, 5/2], 1)"),
        ("polygon([[0, 0], [1, 0], [0, 1]])", "polygon([[4, 5/2], [5, 5/2], [4, 7/2]])"),
        ("points([[0, 0], [1, 1]], [1, 3])", "points([[4, 5/2], [5, 7/2]], [1, 3])"),
    ],
)
def test_a_block_is_moved_by_each_target(block, moved):
    found = krige_many(MODEL, PLANE, [[1, 2], [4, 2.5]], 1, VALUES, block=block, nearest=6)[1]
    alone = krige(MODEL, PLANE, moved, 1, VALUES, nearest=6)
    assert_same(found.estimate, alone.estimate, 15)
    assert_same(found.variance, alone.variance, 15)


def test_a_block_on_a_sphere_has_its_own_variance_at_each_latitude():
    found = krige_many(GLOBE, PLANE, [[4, 0], [4, 70]], block=[[0, 0], [9, 0]])[1]
    assert_same(found.variance, krige(GLOBE, PLANE, [[4, 70], [13, 70]]).variance)


def test_a_sample_that_is_a_support_weighs_as_its_points_would():
    """If one sample is the mean of two points, its estimator is one of those points as well."""
    samples = ["points([[0, 0], [3, 1]], [1, 3])", [1, 4], "box([4, 4], [6, 6])"]
    found = krige(MODEL, samples, [3, 3])
    weights = [Fraction(weight.decimal(30)) for weight in found.weights]
    used = oracle.union([samples[0], "point(1, 4)", samples[2]], weights)
    assert_same(found.variance, oracle.estimation_variance(MODEL, "point(3, 3)", used), 20)
    assert [w.exact for w in krige(MODEL, samples, samples[2]).weights] == [0, 0, 1]


def test_the_means_of_a_brownian_motion_over_two_cores():
    found = krige("linear()", "[box(0, 1), box(2, 3)]", "box(1, 2)", values=[1, 4])
    assert (found.estimate.exact, found.variance.exact) == (Fraction(5, 2), Fraction(1, 2))


@pytest.mark.second_route
@pytest.mark.parametrize(
    ("arguments", "keywords"),
    [
        (("neighbours", PLANE, [4, 3], 4, 6, [[1, 1], [0, 2]]), {}),
        (("neighbours", GRID, ["0.2", "0.2"], 3), {}),
        (("krige", MODEL, PLANE, [4, 2.5], 1, VALUES), {"nearest": 5, "search": [[1, 1], [0, 2]]}),
        (("krige", MODEL, "[box(0, 1), box(1, 3), 8]", "box(3, 5)", 1, "[log(2), pi, 1]"), {}),
        (("krige_many", MODEL, PLANE, [[4, 2.5]], 0, VALUES), {"radius": 3, "block": [2, 1]}),
    ],
)
def test_neighbourhoods_and_supports_meet_their_definitions(arguments, keywords):
    assert_routes_agree(*arguments, **keywords, digits=9, atol=Fraction(1, 10**13))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"radius": 1.5}, r"neighbourhood of targets\[1\] is empty"),
        (
            {"samples": list(itertools.product(range(3), repeat=2)), "nearest": 3},
            r"of targets\[0\] .*: samples\[1\], samples\[3\], samples\[5\] and samples\[7\] tie "
            r".* nearest=1 or nearest=5",
        ),
        ({"nearest": 2, "degree": 1}, r"of targets\[0\], samples must be at least as many"),
        (
            {"model": GLOBE, "samples": [*PLANE, [100, 95]], "nearest": 1},
            r"samples\[8\] must be \(longitude, latitude\)",
        ),
        (
            {"model": GLOBE, "targets": [[0, 0], [0, 89]], "block": [[0, 0], [0, 2]]},
            r"targets\[1\]\[1\] must be \(longitude, latitude\)",
        ),
        ({"nearest": 0}, "nearest must be at least 1"),
        ({"radius": -1}, "radius must be at least 0"),
        ({"radius": "pi"}, "radius must be rational, or the root"),
        ({"search": [[1, 0, 0]]}, r"search\[0\] must have 2 items"),
        ({"search": [[0, 0]], "nearest": 1}, "search must not send every lag to 0"),
        ({"block": [1]}, "block must be a support, or 2 sides"),
        ({"block": [1, -1]}, r"block\[1\] must be at least 0"),
        ({"block": "box(0, 1)"}, "block must have the dimension 2"),
        ({"block": [1, 1], "targets": ["ball([0, 0], 1)"]}, r"targets\[0\] must be a point"),
        ({"samples": [[0, 0], "box(0, 1)"]}, r"samples\[1\] must have 2 coordinates"),
        ({"samples": ["ball([0, 0], 1)"] * 2}, r"samples\[1\] .* both at ball"),
        (
            {"samples": [[0, 0], [2, 0], [[0, 0], [2, 0]]]},
            r"samples\[2\]\[0\] must be a real number",
        ),
        (
            {"samples": [[0, 0], [2, 0], "points([[0, 0], [2, 0]])"]},
            r"no sample may be a combination.*samples\[2\]",
        ),
        ({"samples": [f"ball([{i}, 0], 1)" for i in range(201)]}, "200 supports that are not"),
    ],
)
def test_a_faulty_neighbourhood_or_support_is_refused_with_its_cause(changes, message):
    with pytest.raises(DomainError, match=message):
        krige_many(**{"model": MODEL, "samples": PLANE, "targets": [[1, 1], [9, 9]]} | changes)
