import inspect
import math
import re
import subprocess
import sys
import types

import pytest
from hypothesis import given, settings, strategies as st

import oracle
from oracle import catalogue, fast, tables
from oracle.fast._blocks import _power_montee
from oracle.fast._grids import _power_grids, _summation
from oracle.models._model import radial_terms
from oracle.testing import assert_close, cross_check, strategies, worst_error


def planted(module, right, wrong):
    """A copy of one of the twins' modules, with one change."""
    source, copy = inspect.getsource(module), types.ModuleType(module.__name__)
    assert right in source
    exec(source.replace(right, wrong), copy.__dict__)
    return copy


def bernoulli(wrong):
    return planted(_summation, "plain = 2 * small", f"plain = {wrong} * small").bernoulli_number


def montee(wrong):
    copy = planted(_power_montee, "cut, exponent, 1))", "cut, exponent, 1))" + wrong)

    def twin(lag, thickness):
        return (
            copy.unit_montee(fast._arrays.floats([lag / thickness], "lag"), 1.0)[0] * thickness
            if lag and thickness
            else lag
        )

    return twin


def variance(wrong):
    copy = planted(_power_grids, "exponent - 2, (", f"exponent - 2 + {wrong}, (")

    def twin(model, mesh, counts):
        exponent = float(radial_terms(oracle.as_model(model))[0].shape.terms[0].exponent)
        return (
            float(copy.unit_variance(fast._arrays.floats(counts, "counts"), exponent))
            * mesh**exponent
        )

    return twin


FAULTS = {
    "a coefficient in the 10th digit": (bernoulli, "2", "2.000000001", "bernoulli_number", {}),
    "a cancellation at small lags": (
        montee,
        "",
        " + 1 / 3 - 1 / 3",
        "montee",
        {"model": "linear()"},
    ),
    "a branch at a whole exponent": (
        variance,
        "0",
        "(exponent == 1) / 64",
        "grid_variance",
        {"model": st.builds(oracle.power, strategies.exponents())},
    ),
}


def on_the_table(twin, quantity):
    names = list(inspect.signature(twin).parameters)
    for row in tables.load(quantity):
        given = row.arguments
        plain = given.get("layout", "centred") == "centred" and "[" not in "".join(given.values())
        if plain and given.get("model", "linear()") == "linear()" and given.get("lag") != "0":
            found = twin(*(given[x] if x == "model" else float(given[x]) for x in names))
            assert_close(found, row, rtol=1e-12)


@pytest.mark.once
@pytest.mark.parametrize(
    ("build", "right", "wrong", "quantity", "given"), FAULTS.values(), ids=FAULTS
)
def test_a_planted_fault_is_caught_and_the_twin_is_not(build, right, wrong, quantity, given):
    assert cross_check(build(right), quantity, **given).ulps < 256
    on_the_table(build(right), quantity)
    with pytest.raises(AssertionError, match="the worst seen"):
        cross_check(build(wrong), quantity, **given)
    with pytest.raises(AssertionError, match="is off by"):
        on_the_table(build(wrong), quantity)


def test_the_failing_input_is_ready_to_paste():
    with pytest.raises(AssertionError) as caught:
        cross_check(lambda h: 1 - math.exp(-h * h), oracle.variogram, model="gaussian(1)", ulps=8)
    call, got = re.search(r"^at (.*)\n.*\n  got +(\S+)", str(caught.value)).groups()
    assert eval(call).ulps(float(got)) > 8


def test_the_search_finds_a_total_loss():
    lags = strategies.lengths(1e-10, 1)
    found = worst_error(
        lambda lag: 1 - math.exp(-lag * lag),
        "variogram",
        model="gaussian(1)",
        lag=lags,
        examples=100,
    )
    assert found.ulps > 2**51
    assert found.arguments["lag"] < 2e-8


def test_records_and_their_fields():
    cross_check(fast.correspondence, "correspondence", log_power=0, examples=20)
    with pytest.raises(AssertionError, match=r"\)\.second"):
        cross_check(lambda exponent: 1.0, "correspondence", field="second", examples=5)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "does not take model"),
        ({"modle": 1, "model": "linear()"}, "no argument"),
        ({"model": "x"}, "unknown"),
    ],
)
def test_a_check_that_cannot_run_says_why(given, message):
    with pytest.raises(oracle.DomainError, match=message):
        cross_check(lambda lag: lag, "variogram", **given)


@pytest.mark.once
@pytest.mark.parametrize("entry", catalogue.quantities(), ids=lambda entry: entry.name)
def test_every_quantity_has_a_strategy(entry):
    drawn = []

    @settings(max_examples=5)
    @given(strategies.arguments(entry.name))
    def draw(arguments):
        drawn.append(dict(catalogue.values_of(entry.function(**arguments))))

    draw()
    assert any(drawn)


@pytest.mark.once
@pytest.mark.parametrize(
    ("test", "expected"),
    [
        ("def test_it():\n    assert not {'oracle', 'flint'} & set(sys.modules)", "test_it PASSED"),
        (
            "@pytest.mark.golden('variogram', group='ordinary', model='linear()', lag=[0.25, 3])\n"
            "def test_it(row):\n    assert row.nearest == float(row.arguments['lag'])",
            "test_it[variogram(model=linear(), lag=0.25)] PASSED [ 50%]",
        ),
    ],
)
def test_the_plugin_gives_readable_ids_and_loads_nothing_unused(tmp_path, test, expected):
    (tmp_path / "test_it.py").write_text(f"import sys, pytest\n{test}\n")
    command = [sys.executable, "-m", "pytest", "-v", "--strict-markers"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert expected in " ".join(run.stdout.split())
