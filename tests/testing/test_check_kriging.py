"""`check_kriging` as a user calls it, and the pytest mark."""

import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest
from kriging_programs import OPTIONS, Textbook, dual_in_lists, variograms_and_qr
from planted_faults import CONFUSIONS

from oracle import DomainError
from oracle.testing import assert_solves, check_kriging, grade_kriging, kriging_problems
from oracle.testing._problems._problem import FEATURES
from oracle.testing._problems._structure import FAMILIES

RIGHT = Textbook()
PLAIN = ["2d", "ordinary", "spherical", "nugget"]


def ids(**claim):
    return {problem.id for problem in kriging_problems(**claim)}


def test_without_only_and_also_choose_by_features():
    every = kriging_problems(also=OPTIONS)
    usual = [p for p in every if not set(p.features) & set(OPTIONS)]
    assert ids() == {p.id for p in usual}
    assert ids(without="block") == {p.id for p in usual if p.block is None}
    assert ids(only=PLAIN) == {p.id for p in every if set(p.features) <= set(PLAIN)}
    assert ids(only=["lower"]) == {p.id for p in usual if p.difficulty == "lower"}
    assert ids(only=[*PLAIN, "sphere"]) == ids(only=PLAIN, also=["sphere"]) > ids(only=PLAIN)
    assert ids(also=["sphere"], without=["sphere"]) == ids()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"without": ["blocks"]}, "got 'blocks'. Did you mean 'block'"),
        ({"only": ["spherical", "2d"]}, "leave no problem.* also needs ordinary|simple"),
        ({"only": []}, "leave no problem"),
        ({"also": 3}, "also must be a list"),
        ({"examples": -1}, "examples must be"),
        ({"discretisation": "4x4"}, "'regular-N' or 'gauss-N'"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(DomainError, match=message):
        check_kriging(RIGHT, **options)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda z, v: z, "must return the estimates and the variances"),
        (lambda z, v: None, "and returned None"),
        (lambda z, v: (z[:1], v[:1]), r"of the shape \(4,\)"),
        (lambda z, v: (z, v, v), "must return"),
        (lambda z, v: (z.reshape(2, 2), v.reshape(2, 2)), "must return"),
        (lambda z, v: (z + 1j, v), "two real arrays"),
        (lambda z, v: (z * np.nan, v), "is nan"),
        (lambda z, v: (z, v * np.inf), "is inf"),
        (lambda z, v: (np.ma.array(z, mask=[0, 0, 1, 0]), v), "target 2 is nan"),
        (lambda z, v: 1 // 0, "raised ZeroDivisionError"),
    ],
)
def test_a_bad_return_fails_and_names_the_problem(change, message):
    (problem,) = (p for p in kriging_problems(only=PLAIN) if p.id == "spherical-2d")
    with pytest.raises(AssertionError, match=f"^spherical-2d: .*{message}"):
        assert_solves(lambda p: change(*RIGHT(p)), problem)


@pytest.mark.parametrize(
    "wrap", [list, pd.Series, np.ma.array, np.longdouble, lambda x: x[:, None]]
)
def test_results_may_come_in_any_container(wrap):
    assert check_kriging(lambda p: tuple(map(wrap, RIGHT(p))), only=PLAIN, examples=0).passed


def test_a_program_may_warn_and_write_on_its_problem():
    def untidy(problem):
        warnings.warn("ill-conditioned", RuntimeWarning, stacklevel=1)
        found = RIGHT(problem)
        problem.values[:] = problem.samples[:] = 0
        return found

    report = check_kriging(untidy, only=PLAIN, examples=5)
    assert all(outcome.problem.values.any() for outcome in report.outcomes)


def test_overwriting_the_answers_passes_nothing():
    def careless(problem):
        estimates, variances = problem.expected
        estimates += 1
        return estimates, variances

    report = grade_kriging(careless, only=PLAIN)
    assert len(report.failures) == len(report.outcomes)


def test_what_doubles_cannot_solve_is_reported_and_not_judged():
    def wary(problem):
        if np.isinf(problem.tolerance.estimate).all():
            raise np.linalg.LinAlgError("singular")
        return RIGHT(problem)

    report = check_kriging(wary, only=["2d", "ordinary", "gaussian"], examples=0)
    assert report.grades["higher"].not_judged == 2
    assert "gaussian-grid-300 (0.0)" in str(report)


def test_the_right_digits_are_counted_by_grade():
    report = grade_kriging(
        lambda p: (p.expected.estimate * (1 + 1e-5), p.expected.variance * (1 - 1e-9)), only=PLAIN
    )
    assert {score[4:] for score in report.grades.values()} == {(5, 5, 9, 9)}


def test_the_smallest_failure_can_be_pasted():
    program = CONFUSIONS["sill includes the nugget"][0]
    with pytest.raises(AssertionError) as caught:
        check_kriging(program, only=PLAIN)
    text, names = str(caught.value), {}
    exec(text[text.index("from oracle.testing import") :], names)
    failing = [x.problem for x in grade_kriging(program, only=PLAIN).failures]
    assert names["problem"].id == failing[0].id
    assert len(failing[0].values) + len(failing[0].targets) == min(
        len(p.values) + len(p.targets) for p in failing
    )
    assert_solves(RIGHT, names["problem"])
    with pytest.raises(AssertionError, match="include the nugget"):
        assert_solves(program, names["problem"])


def test_a_fault_that_only_a_drawn_problem_meets_is_shrunk():
    def faulty(problem):
        estimates, variances = RIGHT(problem)
        return estimates + (problem.id == "drawn" and len(problem.values) > 3), variances

    report = grade_kriging(faulty, only=PLAIN)
    (failure,) = report.failures
    assert (len(failure.problem.values), len(failure.problem.targets)) == (4, 1)
    assert failure.problem.nugget == 0
    assert "but a drawn one fails" in str(report)


def test_a_program_that_fails_once_has_failed():
    calls = []

    def unsteady(problem):
        calls.append(problem.id)
        estimates, variances = RIGHT(problem)
        return estimates + (calls.count("drawn") == 3), variances

    with pytest.raises(AssertionError, match="a drawn one fails"):
        check_kriging(unsteady, only=PLAIN)


def test_a_seed_fixes_the_drawn_problems_and_they_keep_to_the_claim():
    def drawn(seed):
        report = check_kriging(RIGHT, only=[*PLAIN, "errors"], examples=12, seed=seed)
        assert {x for found in report.drawn for x in found.problem.features} <= {*PLAIN, "errors"}
        return [repr(outcome.problem) for outcome in report.drawn]

    assert drawn(1) == drawn(1) != drawn(2)


def test_a_block_is_judged_on_the_claimed_discretisation():
    claim = {"only": ["1d", "ordinary", "spherical", "block"], "examples": 0}
    check_kriging(RIGHT, discretisation="regular-4", **claim)
    for other in (None, "gauss-4", "regular-7"):
        with pytest.raises(AssertionError, match="discretised as regular-4"):
            check_kriging(RIGHT, discretisation=other, **claim)


def test_a_converged_quadrature_passes_on_exact_blocks():
    """The gaussian model is smooth, so Gauss's rule converges fast."""
    claim = ["1d", "2d", "ordinary", "gaussian", "nugget", "block"]
    report = check_kriging(lambda p: variograms_and_qr(p, 12), only=claim, examples=30)
    assert any(outcome.problem.block is not None for outcome in report.outcomes)


@pytest.mark.once
def test_drawn_problems_reach_every_feature():
    claim = [name for name in FEATURES if name not in FAMILIES or name == "spherical"]
    report = check_kriging(RIGHT, only=claim, examples=150, discretisation="regular-4")
    assert {name for outcome in report.drawn for name in outcome.problem.features} == set(claim)


@pytest.mark.kriging_problems(only=["1d", "simple", "exponential"])
def test_the_mark_gives_a_test_each_problem(problem):
    assert problem.degree is None
    assert_solves(dual_in_lists, problem)


@pytest.mark.once
def test_the_mark_refuses_a_test_that_takes_no_problem(tmp_path):
    source = "import pytest\n@pytest.mark.kriging_problems\ndef test_nothing(): pass\n"
    (tmp_path / "test_user.py").write_text(source)
    command = [sys.executable, "-m", "pytest", "-q", "test_user.py"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert run.returncode == 1
    assert "is marked kriging_problems but takes no problem" in run.stdout


def test_without_numpy_the_rest_still_imports_and_the_problems_say_what_they_need():
    lines = (
        "import sys; sys.modules['numpy'] = None",
        "from oracle.testing import *",
        "assert_close(1.0, 1)",
        "from oracle.testing import check_kriging",
    )
    command = [sys.executable, "-c", "\n".join(lines)]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert "ImportError: check_kriging needs NumPy and SciPy" in run.stderr
