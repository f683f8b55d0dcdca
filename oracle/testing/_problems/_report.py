"""The verdict on a program, and what its failures have in common."""

import statistics
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from tabulate import tabulate

from oracle.testing._problems._diagnosis import Cause, causes_of
from oracle.testing._problems._json import FORMAT, as_record, finite_or_null
from oracle.testing._problems._outcome import KrigingOutcome
from oracle.testing._problems._patterns import failure_patterns
from oracle.testing._problems._problem import FEATURES, GRADES, size_of

_MOST_LISTED = 10


class GradeScore(NamedTuple):
    """The problems of one difficulty. The digits are the least and the median over them."""

    problems: int
    passed: int
    failed: int
    not_judged: int
    least_estimate_digits: float
    median_estimate_digits: float
    least_variance_digits: float
    median_variance_digits: float


def _score(outcomes: Sequence[KrigingOutcome]) -> GradeScore:
    judged = [outcome for outcome in outcomes if outcome.judged]
    passed = sum(outcome.passed for outcome in judged)
    kinds = zip(*(outcome.digits for outcome in judged or outcomes), strict=True)
    digits = (round(summary(kind), 1) for kind in kinds for summary in (min, statistics.median))
    counts = len(outcomes), passed, len(judged) - passed, len(outcomes) - len(judged)
    return GradeScore(*counts, *digits)


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(names[:_MOST_LISTED]) + more


def _wrapped(sentence: str) -> str:
    return textwrap.fill(sentence, 96, subsequent_indent="  ", break_on_hyphens=False)


@dataclass(frozen=True, eq=False, repr=False)
class KrigingReport:
    """How a program did. `str` gives the text, and `as_dict` what `--json` prints.

    `outcomes` are those of the shipped problems, and `drawn` those of the new ones. `lacking` has
    the ids of the problems that a file of results left out.
    """

    outcomes: Sequence[KrigingOutcome]
    drawn: Sequence[KrigingOutcome] = ()
    lacking: Sequence[str] = ()
    discretisation: str | None = None

    @property
    def failures(self) -> list[KrigingOutcome]:
        """The smallest problem comes first."""
        failed = (x for x in (*self.outcomes, *self.drawn) if not x.passed)
        return sorted(failed, key=lambda outcome: size_of(outcome.problem))

    @property
    def passed(self) -> bool:
        """Whether something was judged, and nothing failed."""
        return not self.failures and any(outcome.judged for outcome in self.outcomes)

    @property
    def grades(self) -> dict[str, GradeScore]:
        """The counts and the right digits on the shipped problems, by difficulty."""
        groups = {g: [x for x in self.outcomes if x.problem.difficulty == g] for g in GRADES}
        return {grade: _score(group) for grade, group in groups.items() if group}

    @property
    def features(self) -> dict[str, tuple[int, int]]:
        """For each feature, how many of its shipped problems fail, and how many are judged."""
        judged = [(x.problem.features, x.passed) for x in self.outcomes if x.judged]
        groups = {name: [ok for words, ok in judged if name in words] for name in FEATURES}
        return {name: (group.count(False), len(group)) for name, group in groups.items() if group}

    @cached_property
    def causes(self) -> list[Cause]:
        """The usual confusions that give the program's wrong numbers, the commonest first."""
        return causes_of(self.failures, self.outcomes, self.discretisation)

    @cached_property
    def patterns(self) -> list[str]:
        """Sentences that group the failures by the fewest features."""
        return failure_patterns(self.outcomes)

    def _headline(self) -> str:
        judged = sum(outcome.judged for outcome in self.outcomes)
        failed = sum(not outcome.passed for outcome in self.outcomes)
        verdict = f"{failed} of {judged} problems fail" if failed else f"All {judged} problems pass"
        if judged == 1:
            verdict = f"The one problem {'fails' if failed else 'passes'}"
        if not judged:
            verdict = "No problem here is judged, so nothing was checked"
        if self.drawn and self.drawn[-1].passed:
            verdict += f", and so do {len(self.drawn)} drawn ones"
        elif self.drawn:
            verdict += ", but a drawn one fails"
        return verdict + "."

    def _table(self) -> str:
        rows = [
            [
                grade,
                *score[1:4],
                "{:.1f} (median {:.1f})".format(*score[4:6]),
                "{:.1f} (median {:.1f})".format(*score[6:]),
            ]
            for grade, score in self.grades.items()
        ]
        digits = (f"{kind} digits" for kind in ("estimate", "variance"))
        return tabulate(rows, ["grade", "pass", "fail", "not judged", *digits], "simple")

    def _remarks(self) -> list[str]:
        remarks = []
        if beyond := [outcome for outcome in self.outcomes if not outcome.judged]:
            digits = [f"{x.problem.id} ({min(x.digits):.1f})" for x in beyond]
            remarks.append(f"Too hard for doubles, with the right digits: {_listed(digits)}.")
        if self.lacking:
            remarks.append(f"The file lacks {len(self.lacking)} problems: {_listed(self.lacking)}.")
        return remarks

    def _failure_text(self) -> list[str]:
        failures = self.failures
        lines = [f"{x.problem.id}: {x.complaint}" for x in failures[:_MOST_LISTED]]
        if len(failures) > _MOST_LISTED:
            lines.append(
                _wrapped(f"Also: {_listed([x.problem.id for x in failures[_MOST_LISTED:]])}.")
            )
        return ["\n".join(lines), smallest_text(failures[0], "The smallest failing problem is")]

    def __str__(self) -> str:
        findings = [self._headline(), *self.patterns, *map(str, self.causes)]
        parts = ["\n".join(map(_wrapped, findings)), self._table()]
        parts += ["\n".join(map(_wrapped, self._remarks()))]
        parts += self._failure_text() if self.failures else []
        return "\n\n".join(filter(None, parts))

    def __repr__(self) -> str:
        return f"<KrigingReport: {self._headline()}>"

    def as_dict(self) -> dict[str, Any]:
        """Plain lists, dicts, numbers and text, with null for a number that is not finite."""
        failures = self.failures
        return {
            "format": FORMAT,
            "passed": self.passed,
            "discretisation": self.discretisation,
            "grades": {grade: score._asdict() for grade, score in self.grades.items()},
            "features": {x: {"failed": k, "judged": n} for x, (k, n) in self.features.items()},
            "patterns": self.patterns,
            "causes": [cause._asdict() for cause in self.causes],
            "failures": [outcome.problem.id for outcome in failures],
            "lacking": list(self.lacking),
            "problems": [
                {
                    "id": outcome.problem.id,
                    "judged": outcome.judged,
                    "passed": outcome.passed,
                    "digits": dict(zip(("estimate", "variance"), outcome.digits, strict=True)),
                    "results": outcome.results and finite_or_null(outcome.results),
                    "complaint": outcome.complaint,
                }
                for outcome in (*self.outcomes, *self.drawn)
            ],
            "smallest_failure": as_record(failures[0].problem) if failures else None,
        }


def smallest_text(outcome: KrigingOutcome, opening: str) -> str:
    """A failing problem as Python, ready to paste."""
    problem, expected = outcome.problem, outcome.answer.expected
    kinds = [problem, *problem.structures, problem.neighbourhood, problem.cokriging, problem.sphere]
    names = sorted({type(kind).__name__ for kind in kinds if kind is not None})
    lines = [
        _wrapped(f"{opening} {problem.id}. {problem.why}"),
        "",
        f"from oracle.testing import {', '.join(names)}",
        f"problem = {problem!r}",
    ]
    for kind, name in enumerate(("estimates", "variances")):
        lines.append(f"# true {name}: {expected[kind].tolist()}")
        if outcome.results is not None:
            lines.append(f"# your {name}: {outcome.results[kind].tolist()}")
    return "\n".join(lines)
