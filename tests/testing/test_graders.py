"""Results that are wrong, or are not all there, and that no grader may pass."""

import math
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest
from hypothesis import strategies as st

import oracle
from oracle import audit, tables
from oracle.testing import assert_close, cross_check, ulp_error, worst_error
from oracle.testing._rows import chosen_rows

VECTORS = {
    "tuple": tuple,
    "array": np.array,
    "masked": np.ma.array,
    "series": lambda x: pd.Series(x, index=[1, 0]),
    "nullable": lambda x: pd.Series(x, dtype="Float64"),
    "mpmath": mpmath.matrix,
}
MATRICES = {"array": np.array, "frame": pd.DataFrame, "mpmath": mpmath.matrix}


@pytest.mark.parametrize("make", VECTORS.values(), ids=VECTORS)
def test_a_vector_is_read_by_position_on_either_side(make):
    assert_close([5.0, 7.0], make([5, 7]))
    assert_close(make([5.0, 7.0]), [5, 7])
    for wrong in ([2.0, 2.0], [7.0, 5.0], [0.0, 1.0], [5.0], [5.0, 7.0, 7.0]):
        for pair in ((wrong, make([5, 7])), (make([5, 7]), wrong)):
            with pytest.raises(AssertionError):
                assert_close(*pair)


@pytest.mark.parametrize("make", MATRICES.values(), ids=MATRICES)
def test_a_matrix_is_read_by_rows_and_not_by_labels(make):
    assert_close(make([[1.0, 2.0], [3.0, 4.0]]), [[1, 2], [3, 4]])
    assert_close([[1.0, 2.0], [3.0, 4.0]], make([[1, 2], [3, 4]]))
    with pytest.raises(AssertionError, match="2 of 4 elements"):
        assert_close(make([[1.0, 2.0], [3.0, 4.0]]), [[1, 3], [2, 4]])
    with pytest.raises(AssertionError, match="shapes differ"):
        assert_close(make([[7.0, 7.0], [7.0, 7.0]]), [0, 1])


@pytest.mark.parametrize(
    ("actual", "expected"),
    [
        ([[1.0] * 3, [2.0] * 3], [1, 2]),
        ([[1.0], [2.0]], [1, 2]),
        ([[1.0], []], 1),
        ([[], 1], [1, 1]),
    ],
)
def test_nothing_is_broadcast_but_one_number(actual, expected):
    with pytest.raises(AssertionError, match="shapes differ"):
        assert_close(actual, expected)


@pytest.mark.parametrize(
    "actual",
    [np.ma.array([1.0, 1.0], mask=[0, 1]), pd.Series([1, None], dtype="Float64"), [1.0, None]],
)
def test_a_missing_element_fails_and_is_no_truth(actual):
    with pytest.raises(AssertionError, match=r"element \[1\] is off by inf"):
        assert_close(actual, [1, 1])
    with pytest.raises(oracle.DomainError, match="expected"):
        assert_close([1.0, 1.0], actual)


@pytest.mark.parametrize("actual", [{0: 7.0, 1: 7.0}, {0.0, 1.0}, b"\0\1", np.array([1j, 1])])
def test_what_is_no_array_of_real_numbers_is_refused(actual):
    with pytest.raises(oracle.DomainError, match="actual"):
        assert_close(actual, [0, 1] if isinstance(actual, np.ndarray) else 0)
    with pytest.raises((AssertionError, oracle.DomainError)):
        assert_close(actual, [0, 1])


@pytest.mark.parametrize("huge", [Decimal, mpmath.mpf, Fraction])
def test_numbers_past_the_doubles_are_not_all_one_infinity(huge):
    assert ulp_error(huge("1e400"), huge("2e400")) > 1e15
    with pytest.raises(AssertionError):
        assert_close(huge("1e400"), math.inf)


def test_a_row_keeps_what_its_decimal_or_its_doubles_lose():
    def row(value, nearest, remainder):
        return tables.Row("variogram", "", {}, "", Decimal(value), nearest, remainder)

    with pytest.raises(AssertionError):
        assert_close(1.0, row("1." + "0" * 39, 1.0, 1e-60), ulps=0)
    with pytest.raises(AssertionError):
        assert_close(0, row("1.000e-400", 0.0, 0.0), rtol=0.5)
    assert_close(Fraction(1, 10**400), row("1.000e-400", 0.0, 0.0), rtol=1e-3)


def test_a_wide_ball_is_no_pass():
    lag = oracle.as_value("log(4)/log(2)/2")
    for grade in (assert_close, ulp_error, lambda x, truth: truth.ulps(x)):
        with pytest.raises(oracle.PrecisionError):
            grade(0.75, oracle.variogram("polynomial([1,-1/2],1)", lag))


def midway(function, grader=cross_check, **options):
    """Halfway between two samples, each has the weight 1/2."""
    given = {"model": "linear()", "samples": [0, 2], "target": st.just(1)}
    return grader(function, "krige", examples=2, **given | options)


@pytest.mark.parametrize("make", VECTORS.values(), ids=VECTORS)
def test_cross_check_reads_any_vector(make):
    assert midway(lambda target: make([0.5, 0.5]), field="weights").ulps == 0
    with pytest.raises(AssertionError, match=r"weights\[1\]"):
        midway(lambda target: make([0.5, 0.25]), field="weights")


@pytest.mark.parametrize("grader", [cross_check, worst_error])
@pytest.mark.parametrize("weights", [[0.5, 0.5, 9.0], [0.5], 0.5, [[0.5], [0.5]], None])
def test_cross_check_fails_an_extra_or_a_missing_item(grader, weights):
    with pytest.raises(AssertionError, match="shapes differ at weights"):
        midway(lambda target: weights, grader, field="weights")


def test_cross_check_looks_at_every_field_of_a_record():
    right = oracle.krige("linear()", [0, 2], 1)
    record = {name: getattr(right, name) for name in oracle.catalogue.find("krige").fields}
    assert midway(lambda target: record).ulps == 0
    with pytest.raises(AssertionError, match="got 3 items, expected 2"):
        midway(lambda target: record | {"weights": [0.5, 0.5, 0.0]})
    with pytest.raises(AssertionError, match="no field variance"):
        midway(lambda target: {k: x for k, x in record.items() if k != "variance"})


def test_a_function_cannot_change_the_question():
    def on_the_axis(lag):
        lag[1] = 0
        return float(lag[0])

    with pytest.raises(AssertionError, match=r"lag=\[3, 4\]"):
        cross_check(on_the_axis, "variogram", model="linear()", lag=st.builds(lambda: [3, 4]))


def verdict(call, truth, **options):
    check = audit.Check(
        "f", call=call, truth=truth, argument="h", values=[1.0], setup="import numpy", **options
    )
    return audit.run(audit.Adapter("mine", [check])).findings[0].verdict


def test_the_audit_excuses_no_more_than_it_can_explain():
    zero = "oracle.as_value(0)"
    assert verdict("numpy.array([[0.0]])", zero) == "accurate"
    assert verdict("numpy.ma.masked", zero) == "failure"
    assert verdict("numpy.ma.array([0.0], mask=[1])", zero) == "failure"
    assert verdict("5.0", zero, condition="float('inf')") == "loss"
    jump = "oracle.as_value(2 if h >= 1 else 1)"
    assert [verdict(x, jump) for x in ("2.0", "1.0", "9.0")] == ["accurate", "condition", "loss"]


def test_each_value_of_a_golden_mark_must_choose_a_row():
    with pytest.raises(oracle.DomainError, match="no row with lag=123456"):
        chosen_rows("variogram", model="linear()", lag=[3, 123456])


@pytest.mark.once
def test_a_golden_mark_is_never_ignored(tmp_path):
    mark = "import pytest, unittest\n@pytest.mark.golden('{}')\n"
    files = {
        "no_table": mark.format("nothing") + "def test_it(): pass",
        "no_row": mark.format("bernoulli_number") + "def test_it(): pass",
        "default": mark.format("bernoulli_number") + "def test_it(row=None): pass",
        "case": mark.format("bernoulli_number")
        + "class TestIt(unittest.TestCase):\n    def test_it(self): pass",
    }
    for name, text in files.items():
        (tmp_path / f"test_{name}.py").write_text(text)
    command = [sys.executable, "-m", "pytest", "-q", "--continue-on-collection-errors"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert run.stdout.splitlines()[-1].startswith("4 errors")
    assert "there is no table 'nothing'" in run.stdout
    assert "is marked golden but takes no row" in run.stdout
