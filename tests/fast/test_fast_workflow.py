"""The twins of neighbourhoods, cross-validation, cokriging, the likelihood and the estimators."""

import dataclasses
import pickle
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.spatial.distance import pdist
from support import field_of
from twin_errors import rounded

import oracle
from oracle import DomainError, fast, tables

MODEL = "0.125*nugget() + anisotropic(spherical(1), [[0.02, 0.01], [-0.02, 0.04]])"
RANDOM = np.random.default_rng(7)
SAMPLES, VALUES = RANDOM.integers(0, 100 << 10, (60, 2)) / 1024, RANDOM.normal(size=60)
TARGETS = RANDOM.integers(0, 100 << 10, (9, 2)) / 1024
GRID = np.stack(np.meshgrid(range(6), range(6)), axis=-1).reshape(-1, 2)
ON_A_MAP = np.array([5e5, 7e6])
CORES = [oracle.segment(x, x + np.array([2, 1])) for x in SAMPLES[:12]]


def assert_close(found, expected, tolerance=1e-11):
    np.testing.assert_allclose(found, expected, rtol=tolerance, atol=tolerance)


@pytest.mark.parametrize(
    "name",
    [
        "krige_blocks",
        "krige_neighbourhoods",
        "neighbours",
        "cross_validate",
        "cokrige",
        "log_likelihood",
        "experimental_variogram",
        "experimental_variogram_estimators",
    ],
)
def test_the_golden_tables(name):
    """A group that is too ill-conditioned for these digits must warn."""
    for row in tables.load(name):
        with warnings.catch_warnings(record=True) as warned:
            warnings.simplefilter("always", fast.ConditionWarning)
            found = field_of(getattr(fast, row.quantity)(**row.arguments), row.field)
        if row.group != "ill-conditioned":
            assert not warned
            assert_close(found, row.nearest)
        elif not warned:
            assert_close(found, row.nearest, 1e-3)


@pytest.mark.parametrize("block", [None, [4, 2], "discretised(segment([0, 0], [3, 1]), 3)"])
@pytest.mark.parametrize("degree", [None, 0, 2])
def test_a_neighbourhood_of_all_the_samples_is_none(degree, block):
    call = MODEL, SAMPLES, TARGETS, degree, VALUES
    more = {"block": block, "drift": VALUES**2, "target_drifts": TARGETS[:, 0], "errors": 0.25}
    whole, moving = fast.krige_many(*call, **more), fast.krige_many(*call, **more, nearest=99)
    for field in ("weights", "multipliers", "variance", "estimate"):
        assert_close(getattr(moving, field), getattr(whole, field))
    assert_close(moving.condition, whole.condition, 1e-6)


@pytest.mark.parametrize("samples", [SAMPLES, CORES])
@pytest.mark.parametrize("limits", [{}, {"nearest": 8}, {"radius": 70}])
def test_map_coordinates_cost_no_digits(limits, samples):
    def moved(place):
        if isinstance(place, oracle.Support):
            return oracle.segment(*(np.array(place.bounds, dtype=float).T + ON_A_MAP))
        return place + ON_A_MAP

    there = [*map(moved, samples)]
    more = {"degree": 1, "values": VALUES[: len(samples)]} | limits
    block = "discretised(box([-1, -1], [1, 1]), 3)"
    near = fast.krige_many(MODEL, samples, TARGETS, block=block, **more)
    far = fast.krige_many(MODEL, there, TARGETS + ON_A_MAP, block=block, **more)
    assert_close([far.estimate, far.variance], [near.estimate, near.variance])
    validated = (fast.cross_validate(MODEL, x, **more).estimates for x in (samples, there))
    assert_close(*validated)


@pytest.mark.parametrize(
    "block",
    [[2, 0], "ball([1, 0], 2)", "union([point(0.5, 0), box([0, 0], [1, 2])])", [[0, 0], [0.5, 1]]],
)
@pytest.mark.parametrize("samples", [[[0, 0], [2.5, 1], [1, 4]], ["point(0, 0)", *CORES[:2]]])
def test_any_support_is_a_block(samples, block):
    call = "nugget()/8 + spherical(200)", samples, [[2, 1]], 1
    truth, found = oracle.krige_many(*call, block=block)[0], fast.krige_many(*call, block=block)[0]
    for field in ("weights", "multipliers", "variance"):
        assert_close(getattr(found, field), rounded(getattr(truth, field)), 1e-9)


@pytest.mark.parametrize("target", [0.1, 0.125])
def test_a_node_is_on_a_sample_only_if_it_is_so_exactly(target):
    call = "nugget()", [target + 2.5, 9], [target], None
    block = "points([2.5, 4])"
    truth = oracle.krige_many(*call, block=block)[0]
    assert_close(fast.krige_many(*call, block=block).weights[0], rounded(truth.weights))


def test_each_target_has_the_system_of_its_own_samples():
    found = fast.krige_many(MODEL, SAMPLES, TARGETS, 1, VALUES, radius=40, nearest=20)
    for target, one in zip(TARGETS, found, strict=True):
        taken = fast.neighbours(SAMPLES, target, 20, 40).indices
        alone = fast.krige(MODEL, SAMPLES[taken], target, 1, VALUES[taken])
        assert_close(one.weights[taken], alone.weights)
        assert not np.delete(one.weights, taken).any()
        assert_close([one.estimate, one.condition], [alone.estimate, alone.condition], 1e-8)


def test_a_target_on_a_sample_gets_it_exactly():
    found = fast.krige_many(MODEL, SAMPLES, SAMPLES, 1, VALUES, nearest=9)
    assert (found.weights == np.eye(60)).all()
    assert (found.estimate == VALUES).all()
    assert not found.variance.any()


def test_a_tie_that_rounding_would_break_is_refused():
    with pytest.raises(DomainError, match=r"targets\[1\].*samples\[7\].*samples\[14\].*nearest=4"):
        fast.krige_many(
            MODEL, GRID + ON_A_MAP, np.add([[0.1, 0.3], [1.5, 1.5]], ON_A_MAP), nearest=3
        )


def test_a_near_tie_that_rounding_would_make_is_settled():
    samples = [[1, 2.0**-40], [1, 0], [7, 7]]
    assert fast.krige("linear()", samples, [0, 0], nearest=1).weights.tolist() == [0, 1, 0]
    assert fast.krige("linear()", samples, [0, 0], radius=1).weights.tolist() == [0, 1, 0]


def test_a_radius_through_the_nodes_of_a_grid_takes_them():
    found = fast.krige_many("linear()", GRID, np.add(GRID, [0, 0.5]), radius=2.5, errors=1)
    squares = ((2 * GRID[:, None] + [0, 1] - 2 * GRID) ** 2).sum(axis=-1)
    assert ((found.weights != 0) == (squares <= 25)).all()


def test_memory_does_not_grow_as_targets_times_samples():
    random = np.random.default_rng(0)
    samples, targets = random.uniform(0, 999, (5000, 2)), random.uniform(0, 999, (20_000, 2))
    tracemalloc.start()
    found = fast.krige_many(MODEL, samples, targets, values=samples[:, 0], nearest=6)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 40e6  # The weights would take 800 MB.
    targets[:] = 0
    assert "computed when read" in repr(found)
    some = pickle.loads(pickle.dumps(found[100:110]))
    assert_close(some.weights @ samples[:, 0], found.estimate[100:110])
    assert_close(dataclasses.replace(found[100], estimate=None).weights, some.weights[0])


@pytest.mark.parametrize("block", [None, [1, 1], [[0, 0], [1, 1]]])
def test_a_missing_number_spoils_only_what_it_enters(block):
    frame = pd.DataFrame(TARGETS).astype("Float64")
    frame.iloc[2, 0] = pd.NA
    values = np.where(
        np.arange(60) == fast.neighbours(SAMPLES, TARGETS[0], 1).indices[0], np.nan, VALUES
    )
    found = fast.krige_many(MODEL, SAMPLES, frame, values=values, nearest=1, block=block)
    assert np.flatnonzero(np.isnan(found.estimate)).tolist() == [0, 2]
    assert np.flatnonzero(np.isnan(found.variance)).tolist() == [2]
    whole = fast.krige_many(MODEL, SAMPLES, frame, block=block)
    assert np.flatnonzero(np.isnan(whole.variance)).tolist() == [2]


def test_no_targets_give_empty_fields():
    found = fast.krige_many(MODEL, SAMPLES, np.empty((0, 2)), values=VALUES, radius=9, block=[1, 1])
    assert (found.weights.shape, found.estimate.shape, found.condition.shape) == (
        (0, 60),
        (0,),
        (0,),
    )


@pytest.mark.parametrize("limits", [{}, {"nearest": 12}])
def test_cross_validation_is_a_loop(limits):
    drift, errors = VALUES**2, np.arange(60) % 2 / 4
    found = fast.cross_validate(MODEL, SAMPLES, VALUES, 1, drift=drift, errors=errors, **limits)
    for i in range(0, 60, 7):
        samples, values, *others = (np.delete(x, i, 0) for x in (SAMPLES, VALUES, drift, errors))
        more = {"drift": others[0], "errors": others[1], "target_drift": drift[i]} | limits
        one = fast.krige(MODEL, samples, SAMPLES[i], 1, values, **more)
        assert_close([found.estimates[i], found.variances[i]], [one.estimate, one.variance])


def test_cokriging_of_an_intrinsic_correlation_is_kriging():
    model, block = oracle.as_model(MODEL), "box([40, 40], [50, 45])"
    models = [[model, 500 * model], [500 * model, 1e6 * model]]
    found = fast.cokrige(models, [SAMPLES, SAMPLES], block, 1, [VALUES, 1000 * VALUES[::-1]])
    alone = fast.krige(model, SAMPLES, block, 1, VALUES)
    assert_close(found.weights[0], [alone.weights, np.zeros(60)])
    assert_close(found.covariance, alone.variance * np.array([[1, 500], [500, 1e6]]))
    assert found.condition < 1e4


def test_the_likelihood_is_the_normal_density():
    matrix = fast.covariance(MODEL, SAMPLES[:, None] - SAMPLES) + np.eye(60) / 4
    expected = stats.multivariate_normal(np.full(60, 0.5), matrix).logpdf(VALUES)
    assert_close(fast.log_likelihood(MODEL, SAMPLES, VALUES, mean=0.5, errors=0.25), expected)


def test_the_classes_of_many_samples_hold_each_pair_once():
    random = np.random.default_rng(3)
    samples, values = random.integers(0, 200, (1500, 2)), random.normal(size=(1500, 1))
    edges = np.arange(0, 30, 5)
    found = fast.experimental_variogram(samples + ON_A_MAP, values, edges)
    squares = pdist(samples, "sqeuclidean")
    classes = np.searchsorted(edges**2, squares, side="right") - 1
    assert found.pairs.tolist() == np.bincount(classes)[:5].tolist()
    halves = np.bincount(classes, pdist(values, "sqeuclidean") / 2)[:5]
    assert_close(found.semivariances, halves / found.pairs)


def test_an_ill_conditioned_neighbourhood_warns():
    with pytest.warns(fast.ConditionWarning):
        fast.krige_many("gaussian(1000)", SAMPLES, TARGETS, nearest=20)
    with pytest.warns(fast.ConditionWarning, match="the likelihood"):
        fast.log_likelihood("gaussian(1)", [0, 1e-7], [1, 1])


LINE = [[0, 0], [1, 1], [2, 2], [50, 0]]
TOO_CORRELATED = "[[spherical(1), 2*spherical(1)], [2*spherical(1), spherical(1)]]"


@pytest.mark.parametrize(
    ("name", "arguments", "keywords", "message"),
    [
        ("krige_many", (MODEL, LINE, [[0, 1], [99, 99]]), {"radius": 5}, r"targets\[1\] is empty"),
        ("krige", (MODEL, LINE, [99, 99]), {"radius": 5}, "of target is empty"),
        ("krige_many", (MODEL, LINE, [[0, 1]], 1), {"nearest": 3}, r"targets\[0\].*on a line"),
        ("krige_many", (MODEL, LINE, [[0, 0.25]], 1), {"nearest": 2}, r"targets\[0\].*as many"),
        ("krige_many", (MODEL, LINE, [[0, 1]]), {"nearest": 0}, "nearest"),
        ("krige_many", (MODEL, LINE, [[0, 1]]), {"radius": -1}, "radius"),
        ("krige_many", (MODEL, LINE, [[0, 1]]), {"radius": 9, "search": [[1, 2, 3]]}, "search"),
        ("krige_many", (MODEL, LINE, [[0, 1]]), {"block": [1, 2, 3]}, "block"),
        ("krige_many", (MODEL, LINE, [[0, 1]]), {"block": [1, -2]}, "block"),
        ("krige_many", (MODEL, LINE, CORES), {"block": [1, 2]}, "must be points"),
        ("krige_many", ("power(3)", SAMPLES, TARGETS), {"nearest": 9}, "admissible"),
        ("krige", (MODEL, [*CORES[:2], CORES[0]], [0, 0]), {}, r"distinct.*samples\[2\]"),
        ("cross_validate", (MODEL, LINE, [1, 2, 3, 4], 1), {}, r"without samples\[3\]"),
        ("cross_validate", (MODEL, LINE, [1, 2, 3, 4]), {"radius": 9}, r"samples\[3\] is empty"),
        ("cross_validate", (MODEL, LINE[:1], [1]), {}, "2 or more"),
        ("cokrige", (TOO_CORRELATED, [[0, 5], [10, 15]], 20), {}, "admissible"),
        ("cokrige", ("[[linear()]]", [[0, 5], [1]], 2), {}, "samples must have 1"),
        ("cokrige", ("[[linear()]]", [[0, 5]], 2), {"means": [1]}, "means"),
        ("log_likelihood", ("linear()", [0, 1], [1, 2], 0), {}, "sill"),
        ("log_likelihood", ("gaussian(1)", [0, 1e-9], [1, 2]), {}, "singular in doubles"),
        ("log_likelihood", ("nugget()", [0, 1], [1, 2]), {"method": "reml"}, "restricted"),
        ("neighbours", ([0, np.nan], 1), {}, "missing"),
        ("experimental_variogram", ([0, 1], [1, 2], [2, 1]), {}, "edges"),
        ("experimental_variogram", ([0, np.nan], [1, 2], [0, 2]), {}, r"samples\[1\]"),
        ("experimental_variogram", (LINE, [1, 2, 3, 4], [0, 2]), {"direction": [1, 0]}, "toler"),
    ],
)
def test_bad_input_is_refused_by_name(name, arguments, keywords, message):
    with pytest.raises(DomainError, match=message):
        getattr(fast, name)(*arguments, **keywords)
