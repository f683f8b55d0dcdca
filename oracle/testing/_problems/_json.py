"""A problem as JSON holds it."""

import math
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from oracle.testing._problems._options import SearchNeighbourhood, SecondVariable, Sphere
from oracle.testing._problems._problem import (
    USUAL_DISCRETISATIONS,
    Answer,
    KrigingProblem,
    Outputs,
)
from oracle.testing._problems._structure import Structure

FORMAT = 1
OPTIONS = {"neighbourhood": SearchNeighbourhood, "cokriging": SecondVariable, "sphere": Sphere}


def plain_members(member: Any) -> Any:
    """Lists, dicts and numbers in place of arrays and records."""
    if is_dataclass(member):
        found = {f.name: plain_members(getattr(member, f.name)) for f in fields(member)}
        return found | ({"matrix": member.matrix.tolist()} if isinstance(member, Structure) else {})
    if isinstance(member, list):
        return list(map(plain_members, member))
    return member.tolist() if isinstance(member, np.ndarray) else member


def finite_or_null(outputs: Outputs) -> dict[str, list[float | None]]:
    return {
        name: [x if math.isfinite(x) else None for x in column.tolist()]
        for name, column in outputs._asdict().items()
    }


def _plain_answer(answer: Answer) -> dict[str, Any]:
    return {name: finite_or_null(outputs) for name, outputs in answer._asdict().items()}


def as_record(problem: KrigingProblem) -> dict[str, Any]:
    members: dict[str, Any] = plain_members(problem)
    head = {name: members[name] for name in ("id", "why", "difficulty")}
    discretisations = None
    if problem.block is not None:
        discretisations = {x: _plain_answer(problem.answer(x)) for x in USUAL_DISCRETISATIONS}
    answers = _plain_answer(problem.answer()) | {"discretisations": discretisations}
    return head | {"features": problem.features} | members | answers


def _read_answer(record: dict[str, Any]) -> Answer:
    def outputs(lists: dict[str, list[float | None]]) -> Outputs:
        columns = ([math.inf if x is None else x for x in lists[name]] for name in Outputs._fields)
        return Outputs(*map(np.array, columns))

    return Answer(outputs(record["expected"]), outputs(record["tolerance"]))


def _built(kind: Any, record: dict[str, Any]) -> Any:
    return kind(**{field.name: record.get(field.name) for field in fields(kind)})


def from_record(record: dict[str, Any]) -> KrigingProblem:
    """The problem, with the stored answers. A member that the record lacks is not used."""
    parts = {name: _built(kind, record[name]) for name, kind in OPTIONS.items() if record.get(name)}
    parts["structures"] = [_built(Structure, structure) for structure in record["structures"]]
    problem: KrigingProblem = _built(KrigingProblem, record | parts)
    answers = {None: record} | (record["discretisations"] or {})
    problem._answers.update({rule: _read_answer(answer) for rule, answer in answers.items()})
    return problem
