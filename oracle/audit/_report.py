"""The findings on a library, as Markdown."""

import math
import platform
import re
from collections import Counter
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import oracle
from oracle.audit._finding import VERDICTS, Finding, Point
from oracle.audit._score import Score
from oracle.certified.internal.errors import DomainError
from oracle.tables.internal import markdown_text, rendered

_HOW_TO_READ = """\
An error is (result - truth)/abs(truth), and every digit of the truth is proven. A function has the
verdict of its worst input. In a plot, the grey band is the error that rounding and the condition
number explain, a triangle is an error above 100%, and a crossed line is an input that gave no
number."""
_LONGEST_STEM = 60


def _plain(text: str) -> str:
    """Text that Markdown shows as it is, on one line."""
    return markdown_text(" ".join(text.split())).replace("#", r"\#")


def _input(finding: Finding, point: Point) -> str:
    return f"{finding.check.argument} = {point.argument!r}"


def _outcome(point: Point) -> str:
    if math.isinf(point.error):
        return f"{point.got:.2g} for {point.truth:.2g}"
    return point.failure.partition(":")[0] or f"{point.error:+.1e}"


def _account(finding: Finding, point: Point) -> str:
    where = f"At {_input(finding, point)} it"
    if point.failure:
        return f"{where} gives {point.failure}."
    if math.isinf(point.error):
        return f"{where} gives {point.got!r} for {point.truth!r}."
    return (
        f"{where} gives {point.got!r} for {point.truth!r}, an error of {point.error:+.1e}, where "
        f"the condition explains {point.envelope:.1e}."
    )


def _fenced(text: str, language: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text}{fence}"


def _kriging_section(score: Score) -> list[str]:
    blocks = ["## The certified kriging problems", _plain(score.program.note)]
    blocks += [
        _plain(f"{reason} Left out for that: {', '.join(names)}.")
        for reason, names in score.declined.items()
    ]
    return [*filter(None, blocks), _fenced(f"{score.report}\n", "text")]


def _section(finding: Finding, picture: str) -> list[str]:
    check, points = finding.check, finding.points
    counts = Counter(point.verdict for point in points)
    tally = ", ".join(f"{counts[name]} {name}" for name in reversed(VERDICTS) if counts[name])
    sentences = [_account(finding, finding.worst)]
    numbers = tuple(point for point in points if not point.failure)
    if finding.worst.failure and numbers:
        sentences.append(_account(finding, Finding(check, numbers).worst))
    sentences += [f"Inputs: {tally}.", check.convention, check.note]
    return [
        f"## {_plain(check.name)}",
        f"**{finding.verdict.capitalize()}.** {_plain(' '.join(sentences))}",
        _fenced(finding.script, "python"),
        f"![The signed error against {_plain(check.argument)}]({picture})",
    ]


@dataclass(frozen=True)
class Report:
    """`version` is None if pip does not know the library, and `kriging` if it has no program."""

    library: str
    version: str | None
    findings: tuple[Finding, ...]
    kriging: Score | None = None

    @property
    def _title(self) -> str:
        return f"{self.library} {self.version}" if self.version else self.library

    def _table(self, style: str) -> str:
        lines = [
            [" ".join(f.check.name.split()), f.verdict, _outcome(f.worst), _input(f, f.worst)]
            for f in self.findings
        ]
        return rendered(["function", "verdict", "worst error", "at"], lines, style)

    def __str__(self) -> str:
        blocks = [self._title, self._table("plain")] if self.findings else [self._title]
        if self.kriging is not None:
            blocks.append(str(self.kriging))
        return "\n\n".join(blocks)

    def _pictures(self) -> list[str]:
        stems = (re.findall("[a-z0-9]+", f.check.name.lower()) for f in self.findings)
        return [
            "-".join([f"{number:02}", *words])[:_LONGEST_STEM] + ".png"
            for number, words in enumerate(stems, start=1)
        ]

    def _markdown(self) -> str:
        blocks = [
            f"# Audit of {_plain(self._title)}",
            f"Measured with matheron-oracle {oracle.__version__} on Python "
            f"{platform.python_version()}, {platform.system()} {platform.machine()}.",
        ]
        if self.findings:
            meanings = rendered(["verdict", "meaning"], list(VERDICTS.items()), "markdown")
            blocks += [_HOW_TO_READ, self._table("markdown"), meanings]
        if self.kriging is not None:
            blocks += _kriging_section(self.kriging)
        for finding, picture in zip(self.findings, self._pictures(), strict=True):
            blocks += _section(finding, picture)
        return "\n\n".join(blocks) + "\n"

    def write(self, folder: str | PathLike[str]) -> Path:
        """Write report.md and a plot for each check into a folder, and return the report's path."""
        try:
            from oracle.audit._plot import error_plot
        except ImportError:
            raise DomainError(
                "a report needs Matplotlib: install matheron-oracle with the extra [audit]"
            ) from None
        page = Path(folder) / "report.md"
        page.parent.mkdir(parents=True, exist_ok=True)
        for finding, picture in zip(self.findings, self._pictures(), strict=True):
            error_plot(finding, self._title).savefig(page.parent / picture)
        page.write_text(self._markdown(), encoding="utf-8")
        return page
