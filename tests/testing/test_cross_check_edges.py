"""With its defaults, `cross_check` finds the faults that hide at one double or at one scale."""

import itertools
import math
import os
import subprocess
import sys

import pytest
from hypothesis import strategies as st

import oracle
from oracle.testing import cross_check, strategies

RANGES = [1e-9, 3.7e-4, 0.1, 5000.0, 1e9]


def formula(x):
    return x * (1.5 - 0.5 * x * x)


def spherical(lag, a):
    return formula(min(lag / a, 1))


FAULTS = {
    "no cut-off": lambda lag, a: formula(lag / a),
    "a late cut-off": lambda lag, a: formula(lag / a) if lag < 1.01 * a else 1,
    "wrong at 0": lambda lag, a: spherical(lag, a) if lag else 0.1,
    "wrong at the range": lambda lag, a: spherical(lag, a) * (lag != a),
    "wrong just past it": lambda lag, a: spherical(lag, a) * (lag != math.nextafter(a, math.inf)),
    "0 when very near": lambda lag, a: spherical(lag, a) * (lag > 1e-8 * a),
    "0 when very far": lambda lag, a: spherical(lag, a) * (lag < 100 * a),
}


@pytest.mark.once
@pytest.mark.parametrize("a", RANGES)
def test_a_right_variogram_passes_at_any_scale(a):
    cross_check(lambda lag: spherical(lag, a), "variogram", model=f"spherical({a})")


@pytest.mark.once
@pytest.mark.parametrize("a", RANGES)
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_caught_at_any_scale(fault, a):
    with pytest.raises(AssertionError, match="is off by"):
        cross_check(lambda lag: FAULTS[fault](lag, a), "variogram", model=f"spherical({a})")


@pytest.mark.parametrize("seed", range(3))
def test_each_range_of_a_nested_model_is_tried_whatever_the_seed(seed):
    def nested(lag):
        return spherical(lag, 30) + spherical(lag, 7e5) * (lag != 7e5)

    model = "spherical(30) + spherical(7e5)"
    with pytest.raises(AssertionError, match=r"lag=700000\.0\)"):
        cross_check(nested, "variogram", model=model, seed=seed, examples=20)


def test_the_nugget_at_0_is_caught():
    with pytest.raises(AssertionError, match=r"lag=0\.0\)"):
        cross_check(
            lambda lag: 0.1 - math.expm1(-lag / 5),
            "variogram",
            model="0.1*nugget() + exponential(5)",
        )


def test_the_range_of_a_drawn_model_is_tried():
    def wrong(model, lag):
        a = float(-1.5 / oracle.origin_slope(model))
        return spherical(lag, a) * (lag != a)

    models = st.builds(oracle.spherical, strategies.lengths(1e-9, 1e9))
    with pytest.raises(AssertionError, match=r"got +0"):
        cross_check(wrong, "variogram", model=models)


def test_the_range_along_each_axis_is_tried():
    def gamma(lag):
        return spherical(math.hypot(lag[0], 4 * lag[1]), 1000)

    model = "anisotropic(spherical(1000), [[1, 0], [0, 4]])"
    cross_check(gamma, "variogram", model=model, examples=40)
    with pytest.raises(AssertionError, match=r"lag=\[0\.0, 250\.0\]"):
        cross_check(lambda lag: gamma(lag) * (lag[1] != 250), "variogram", model=model, examples=9)


@pytest.mark.parametrize("a", ["4", "0.1", "0.3", "1e-9", "1e9"])
def test_a_jump_excuses_nothing(a):
    """The model rises to 1/2 at its range, and is 1 beyond. As doubles, 0.1 is high and 0.3 low."""

    def check(just_past):
        def gamma(lag):
            if lag == math.nextafter(float(a), math.inf):
                return just_past
            return lag / float(a) / 2 if lag <= float(a) else 1

        cross_check(gamma, "variogram", model=f"polynomial([1, -1/2], {a})", examples=20)

    check(1)
    for wrong in (0.5, 0.75, 1 - 1e-9):
        with pytest.raises(AssertionError, match="is off by"):
            check(wrong)


@pytest.mark.parametrize(
    ("quantity", "given", "name", "edge"),
    [
        ("montee", {"model": "linear()", "thickness": 3e6}, "lag", 3e6),
        ("auxiliary_f", {"model": "spherical(7e4)"}, "sides", 7e4),
        ("grid_variance", {"model": "spherical(9e3)", "counts": 3}, "mesh", 3e3),
        ("grid_variance", {"model": "spherical(70)", "mesh": 10}, "counts", 7),
        ("extension_covariance", {"model": "spherical(130)", "mesh": 10}, "lag", 13),
        ("spectrum", {"model": "exponential(1e-5)", "dimension": 2}, "frequency", 0),
        ("bernoulli_function", {"index": 1}, "x", 1),
        ("bernoulli_number", {}, "index", math.nextafter(2, 3)),
        (
            "continuous_residual_variogram",
            {"model": "linear()", "half_length": 65, "degree": 1},
            "lag",
            130,
        ),
        ("ellipsoid_cavalieri_error", {"semi_axes": 123}, "spacing", 246),
        ("krige", {"model": "linear()", "samples": [3, 77]}, "target", oracle.point(77)),
    ],
)
def test_each_quantity_is_tried_at_its_own_edges(quantity, given, name, edge):
    tried = []

    def right(x):
        tried.extend(x if isinstance(x, list) else [x])
        return getattr(oracle, quantity)(**given, **{name: x})

    cross_check(right, quantity, examples=20, **given)
    assert edge in tried


def test_supports_are_brought_to_the_scale_of_the_model():
    means = []

    def right(first, second):
        means.append(oracle.mean_variogram("spherical(1e6)", first, second))
        return means[-1]

    cross_check(right, "mean_variogram", model="spherical(1e6)", examples=10)
    assert max(map(float, means)) > 0.3


@pytest.mark.parametrize("call", [0, 7, 22])
@pytest.mark.parametrize("slip", [lambda: -1.0, lambda: 1 / 0])
def test_a_function_that_is_not_deterministic_fails(call, slip):
    calls = itertools.count()
    with pytest.raises(AssertionError, match=r"(?s)^at .*lag=.*not deterministic"):
        cross_check(
            lambda lag: slip() if next(calls) == call else spherical(lag, 2),
            "variogram",
            model="spherical(2)",
            examples=20,
        )


DRAWS = """
import sys
from hypothesis import strategies as st
from oracle.testing import cross_check
if sys.argv[1:]:
    import literals
for given in ({}, {"lag": st.floats(0, 100)}):
    cross_check(lambda lag: print(lag) or lag, "variogram", model="linear()", examples=60, **given)
"""


def test_a_seed_draws_the_same_whatever_was_imported(tmp_path):
    numbers = [*range(101, 999), *(k / 37 for k in range(200))]
    (tmp_path / "literals.py").write_text(f"NUMBERS = {numbers}")
    (tmp_path / "draws.py").write_text(DRAWS)
    plain, after_import = (
        subprocess.check_output(
            [sys.executable, "draws.py", *words],
            cwd=tmp_path,
            env=os.environ | {"PYTHONHASHSEED": str(len(words))},
        )
        for words in ([], ["import"])
    )
    assert plain == after_import
    assert len(set(plain.split())) > 50


def test_a_call_with_no_value_is_passed_over_but_is_no_pass():
    models = [["linear()", "0.5*linear()"], ["0.5*linear()", "linear()"]]
    given = {"models": models, "field": "0.1", "examples": 10}
    assert cross_check(lambda lag: 0.5 * lag / lag, "codispersion", **given).ulps == 0
    with pytest.raises(oracle.DomainError, match="no value at any call"):
        cross_check(lambda lag: 0.5, "codispersion", lag=0.0, **given)


def test_a_field_that_a_record_gained_is_judged_only_if_it_is_given():
    given = {"samples": [0, 1, 3], "values": [0, 2, 6], "edges": st.just([0, 2]), "examples": 1}
    record = {"semivariances": [2.0], "pairs": [1]}
    assert cross_check(lambda edges: record, "experimental_variogram", **given).ulps == 0
    with pytest.raises(AssertionError, match="distances"):
        cross_check(lambda edges: record | {"distances": [2.0]}, "experimental_variogram", **given)


def test_an_edge_at_which_a_fit_is_not_determined_is_passed_over():
    data = {"shape": "spherical(1)", "lags": [1, 2, 3], "semivariances": [1, 1.5, 1.75]}
    given = data | {"scales": [1, 9], "nugget": st.sampled_from([0, 2])}

    def scale(nugget):
        return float(oracle.fit_variogram(**given | {"nugget": nugget}).scale)

    assert cross_check(scale, "fit_variogram", field="scale", examples=5, **given).ulps < 1
