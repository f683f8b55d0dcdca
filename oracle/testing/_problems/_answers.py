"""The proven answers to a problem."""

from collections.abc import Sequence
from typing import Any

import numpy as np

import oracle
from oracle.certified.internal.errors import PrecisionError, UnsupportedError
from oracle.certified.internal.inputs import exact_number
from oracle.certified.internal.value import Value
from oracle.supports import Support, box
from oracle.testing._problems._discretisation import block_points, read_discretisation
from oracle.testing._problems._options import SecondVariable
from oracle.testing._problems._problem import Answer, KrigingProblem, Outputs
from oracle.testing._problems._tolerance import tolerances


def _nearest_double(value: Value | None) -> float:
    assert value is not None
    try:
        return float(value)
    except PrecisionError:
        # A value that is exactly 0, or on a tie between two doubles, cannot be proven so.
        ball = value.ball(64)
        if ball.contains(0) and ball.rad() < 2.0**-200:
            return 0.0
        if ball.rel_accuracy_bits() < 64:
            raise
        return float(ball)


def _block_at(target: Sequence[float], block: Sequence[float], rule: str | None) -> Support:
    axes = [
        (exact_number(x, "targets"), exact_number(side, "block"))
        for x, side in zip(target, block, strict=True)
    ]
    whole = box([x - side / 2 for x, side in axes], [x + side / 2 for x, side in axes])
    return whole if rule is None else block_points(whole, rule)


def _kriged(problem: KrigingProblem, rule: str | None) -> list[tuple[Value | None, Value]]:
    model, targets = problem.model, problem.targets.tolist()
    options: dict[str, Any] = {"errors": problem.errors}
    if problem.block is not None:
        targets = [_block_at(target, problem.block.tolist(), rule) for target in targets]
    if rule is not None and problem.structures:
        # A nugget averages out of a block, however few points stand for it. What is left of it
        # acts on the samples as an error of measurement does.
        model = problem._model_with(0, [s.sill for s in problem.structures])
        errors = np.zeros(len(problem.values)) if problem.errors is None else problem.errors
        nugget = exact_number(problem.nugget, "nugget")
        options["errors"] = [nugget + exact_number(x, "errors") for x in errors.tolist()]
    if problem.neighbourhood is not None:
        options |= vars(problem.neighbourhood)
    found = oracle.krige_many(
        model,
        problem.samples,
        targets,
        problem.degree,
        problem.values,
        drift=problem.drift,
        target_drifts=problem.target_drifts,
        mean=problem.mean,
        **options,
    )
    return [(kriging.estimate, kriging.variance) for kriging in found]


def _cokriged(problem: KrigingProblem, second: SecondVariable) -> list[tuple[Value | None, Value]]:
    for name in ("errors", "drift", "block", "neighbourhood", "sphere"):
        if getattr(problem, name) is not None:
            raise UnsupportedError(f"{name} must be None in a problem of cokriging")
    cross = problem._model_with(second.cross_nugget, second.cross_sills.tolist())
    own = problem._model_with(second.nugget, second.sills.tolist())
    found = [
        oracle.cokrige(
            [[problem.model, cross], [cross, own]],
            [problem.samples.tolist(), second.samples.tolist()],
            target,
            problem.degree,
            [problem.values.tolist(), second.values.tolist()],
            means=[problem.mean or 0, second.mean or 0] if problem.degree is None else None,
        )
        for target in problem.targets.tolist()
    ]
    return [(x.estimates[0] if x.estimates else None, x.covariance[0][0]) for x in found]


def certified_answer(problem: KrigingProblem, discretisation: str | None) -> Answer:
    rule, second = read_discretisation(discretisation), problem.cokriging
    if problem.block is not None and not problem.structures:
        raise UnsupportedError("structures must not be empty in a problem with a block")
    pairs = _kriged(problem, rule) if second is None else _cokriged(problem, second)
    expected = Outputs(*np.array([[_nearest_double(x) for x in pair] for pair in pairs]).T)
    return Answer(expected, tolerances(problem, rule, expected))
