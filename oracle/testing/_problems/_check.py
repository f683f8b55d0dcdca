"""A Python program against the problems."""

from collections.abc import Iterable

from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import whole_number
from oracle.testing._problems._claim import Claim
from oracle.testing._problems._discretisation import read_discretisation
from oracle.testing._problems._outcome import Program, outcome_of
from oracle.testing._problems._problem import KrigingProblem
from oracle.testing._problems._report import KrigingReport, smallest_text


def _require_program(function: object) -> None:
    if not callable(function):
        raise DomainError(f"function must be a function of a problem, got {shown(function)}")


def grade_kriging(
    function: Program,
    *,
    without: Iterable[str] = (),
    only: Iterable[str] | None = None,
    also: Iterable[str] = (),
    examples: int = 50,
    seed: int = 0,
    discretisation: str | None = None,
) -> KrigingReport:
    """The report of `check_kriging`, returned whether the program passes or fails."""
    _require_program(function)
    claim, rule = Claim(without, only, also), read_discretisation(discretisation)
    count, seed = whole_number(examples, "examples", 0), whole_number(seed, "seed", 0)
    outcomes = [outcome_of(function, problem, rule) for problem in claim.problems()]
    if not count or not all(outcome.passed for outcome in outcomes):
        return KrigingReport(outcomes, discretisation=rule)
    # Only this step needs Hypothesis.
    from oracle.testing._problems._drawn import drawn_outcomes

    drawn = drawn_outcomes(function, claim, rule, count, seed)
    return KrigingReport(outcomes, drawn, discretisation=rule)


def check_kriging(
    function: Program,
    *,
    without: Iterable[str] = (),
    only: Iterable[str] | None = None,
    also: Iterable[str] = (),
    examples: int = 50,
    seed: int = 0,
    discretisation: str | None = None,
) -> KrigingReport:
    """Raise AssertionError, with a diagnosis, if a kriging program is wrong; else give the report.

    The function takes a `KrigingProblem`, and returns the estimates and the variances at its
    targets. It gets the shipped problems that `kriging_problems` gives for `without`, `only` and
    `also`. If it passes them, it gets `examples` new ones, and one that fails is shrunk.

    A block is judged on its exact mean, or on the `discretisation` that the program claims, such
    as "regular-4" or "gauss-4".

    >>> check_kriging(lambda problem: problem.expected, only=["1d", "ordinary", "linear"]).passed
    True
    """
    __tracebackhide__ = True
    report = grade_kriging(
        function,
        without=without,
        only=only,
        also=also,
        examples=examples,
        seed=seed,
        discretisation=discretisation,
    )
    if not report.passed:
        raised = (failure.exception for failure in report.failures if failure.exception)
        raise AssertionError(str(report)) from next(raised, None)
    return report


def assert_solves(
    function: Program, problem: KrigingProblem, *, discretisation: str | None = None
) -> None:
    """Raise AssertionError if the program is wrong on this one problem.

    It is the body of a test under the mark `kriging_problems`, which gives the test each `problem`.
    """
    __tracebackhide__ = True
    _require_program(function)
    if not isinstance(problem, KrigingProblem):
        raise DomainError(f"problem must be a KrigingProblem, got {shown(problem)}")
    rule = read_discretisation(discretisation)
    outcome = outcome_of(function, problem, rule)
    if not outcome.passed:
        causes = KrigingReport([outcome], discretisation=rule).causes
        lines = [f"{problem.id}: {outcome.complaint}", *map(str, causes)]
        text = "\n".join([*lines, smallest_text(outcome, "The problem is")])
        raise AssertionError(text) from outcome.exception
