"""Our own float64 twin."""

from typing import Any

from oracle.audit._program import NotOfferedError, Program
from oracle.certified._errors import UnsupportedError
from oracle.testing._problems._problem import FEATURES, KrigingProblem


def krige(problem: KrigingProblem) -> Any:
    from oracle import fast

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
    krige, features=[x for x in FEATURES if x != "cokriging"], note="`oracle.fast.krige_many`."
)
