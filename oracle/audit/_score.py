"""A library's kriging on the certified problems that it claims."""

import io
from collections import defaultdict
from contextlib import redirect_stderr
from dataclasses import dataclass
from typing import TYPE_CHECKING

from oracle.audit._measure import quietly
from oracle.audit._program import NotOfferedError, Program
from oracle.tables.internal import rendered

if TYPE_CHECKING:
    from oracle.testing import KrigingReport


@dataclass(frozen=True)
class Score:
    """`report` is that of `check_kriging`. `declined` has the ids left out, under each reason."""

    program: Program
    report: "KrigingReport"
    declined: dict[str, list[str]]

    def __str__(self) -> str:
        if not self.report.outcomes:
            return "It declines every certified problem, so nothing was checked."
        columns = ["certified problems", "pass", "fail", "not judged"]
        columns += ["median digits of estimates", "of variances"]
        lines = []
        for grade, x in self.report.grades.items():
            digits = x.median_estimate_digits, x.median_variance_digits
            lines.append([grade, *map(str, (x.passed, x.failed, x.not_judged, *digits))])
        return rendered(columns, lines, "plain")


def scored(program: Program) -> Score:
    # The problems need NumPy, which an audit of checks alone does not.
    from oracle.testing import KrigingReport, grade_kriging

    with quietly(), redirect_stderr(io.StringIO()):
        rule = program.discretisation
        whole = grade_kriging(program.krige, only=program.features, examples=0, discretisation=rule)
    kept, declined = [], defaultdict(list)
    for outcome in whole.outcomes:
        if isinstance(outcome.exception, ImportError):
            raise outcome.exception
        if isinstance(outcome.exception, NotOfferedError):
            declined[str(outcome.exception)].append(outcome.problem.id)
        else:
            kept.append(outcome)
    return Score(program, KrigingReport(kept, discretisation=rule), dict(declined))
