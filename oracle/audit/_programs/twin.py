"""Our own float64 twin."""

from typing import Any

from oracle import fast
from oracle.audit._program import NotOfferedError, Program
from oracle.certified.internal.errors import UnsupportedError
from oracle.testing.internal_problems import FEATURES, KrigingProblem, SecondVariable


def _cokriged(problem: KrigingProblem, second: SecondVariable) -> Any:
    cross = problem._model_with(second.cross_nugget, second.cross_sills.tolist())
    own = problem._model_with(second.nugget, second.sills.tolist())
    found: list[Any] = [
        fast.cokrige(
            [[problem.model, cross], [cross, own]],
            [problem.samples, second.samples],
            target,
            problem.degree,
            [problem.values, second.values],
            means=[problem.mean or 0, second.mean or 0] if problem.degree is None else None,
        )
        for target in problem.targets
    ]
    return [x.estimates[0] for x in found], [x.covariance[0][0] for x in found]


def krige(problem: KrigingProblem) -> Any:
    if problem.cokriging is not None:
        return _cokriged(problem, problem.cokriging)
    options: dict[str, Any] = {"errors": problem.errors, "mean": problem.mean}
    options |= {"drift": problem.drift, "target_drifts": problem.target_drifts}
    if problem.block is not None:
        options["block"] = problem.block
    if problem.neighbourhood is not None:
        options |= vars(problem.neighbourhood)
    given = problem.model, problem.samples, problem.targets, problem.degree, problem.values
    try:
        found = fast.krige_many(*given, **options)
    except UnsupportedError as refusal:
        raise NotOfferedError("It refuses the model or the block as unsupported.") from refusal
    return found.estimate, found.variance


PROGRAM = Program(
    krige, features=FEATURES, note="`oracle.fast.krige_many` and `oracle.fast.cokrige`."
)
