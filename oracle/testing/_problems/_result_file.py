"""A file of results, from a program in any language, against the problems."""

import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from oracle._files import FileError, Results, folded
from oracle.certified.internal.errors import shown, suggestion
from oracle.certified.internal.inputs import exact_number
from oracle.testing._problems._claim import Claim
from oracle.testing._problems._outcome import KrigingOutcome
from oracle.testing._problems._problem import KrigingProblem, Outputs
from oracle.testing._problems._report import KrigingReport
from oracle.testing._problems._store import stored_problems

_COLUMNS = ("problem", "target", "estimate", "variance")


class _Row(NamedTuple):
    line: int
    target: int
    estimate: float
    variance: float


def _double(number: str | float, where: str) -> float:
    if isinstance(number, float):
        return number
    try:
        return float(number)
    except ValueError:  # It is a fraction, or hexadecimal.
        exact = exact_number(number, where)
        return int(exact.p) / int(exact.q) if abs(exact) < 2**1023 else math.inf


def _rows_by_problem(path: Path, known: Sequence[str]) -> dict[str, list[_Row]]:
    results, rows = Results(path, "estimate"), defaultdict(list)
    for name in _COLUMNS:
        if results.names.count(name) != 1:
            raise FileError(
                f"{path} must have one column {name!r}, as in the header {','.join(_COLUMNS)}; "
                f"its columns are {', '.join(map(shown, results.names))}"
            )
    places = [results.names.index(name) for name in _COLUMNS]
    for line, cells in results.rows:
        where = f"{path}, line {line}"
        name, *texts = (cells[place] for place in places)
        if folded(name) not in known:
            raise FileError(f"{where}: there is no problem {shown(name)}.{suggestion(name, known)}")
        target = _double(results.argument(texts[0], where) or math.nan, where)
        if not target.is_integer():
            raise FileError(f"{where}: target must be a whole number, got {shown(texts[0])}")
        numbers = (_double(results.result(text, where), where) for text in texts[1:])
        rows[folded(name)].append(_Row(line, int(target), *numbers))
    if not rows:
        raise FileError(f"{path} has no rows under its header, so there is nothing to grade")
    return rows


def _outcome(problem: KrigingProblem, rows: Sequence[_Row], rule: str | None) -> KrigingOutcome:
    answer, count = problem.answer(rule), len(problem.targets)
    is_judged = np.isfinite(answer.tolerance.estimate) | np.isfinite(answer.tolerance.variance)
    results, lines = np.full((2, count), np.nan), dict[int, int]()
    troubles = []
    for row in rows:
        if row.target not in range(count):
            troubles.append(
                f"line {row.line} has the target {row.target}, but the targets count from 0 to "
                f"{count - 1}"
            )
        elif lines.setdefault(row.target, row.line) != row.line:
            troubles.append(
                f"line {row.line} repeats target {row.target}, of line {lines[row.target]}"
            )
        else:
            results[:, row.target] = row.estimate, row.variance
    missing = [i for i in range(count) if i not in lines and is_judged[i]]
    troubles += [f"the file has no row for target {i}" for i in missing]
    if troubles:
        return KrigingOutcome(problem, answer, trouble=troubles[0])
    return KrigingOutcome(problem, answer, Outputs(*results))


def grade_file(path: Path, claim: Claim | None, rule: str | None) -> KrigingReport:
    """With no claim it judges the problems that the file has. A claimed one must be there."""
    shipped = stored_problems()
    rows = _rows_by_problem(path, [problem.id for problem in shipped])
    problems = [p for p in shipped if p.id in rows] if claim is None else claim.problems()
    offered = Claim(also={name for problem in problems for name in problem.features})
    lacking = [p.id for p in shipped if p.id not in rows and (claim or offered).covers(p)]
    outcomes = [_outcome(problem, rows.get(problem.id, ()), rule) for problem in problems]
    return KrigingReport(outcomes, lacking=lacking, discretisation=rule)
