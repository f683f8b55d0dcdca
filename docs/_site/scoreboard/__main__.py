"""Write docs/scoreboard.md and its picture: `tox -e scoreboard`."""

import math
import platform
import statistics
import textwrap
from importlib import metadata
from pathlib import Path

from oracle.testing import kriging_problems
from oracle.testing._problems._problem import GRADES, OPTIONAL_FEATURES
from scoreboard.causes import CAUSES, KINDS, PYTHON_DATA, R_DATA, Cause
from scoreboard.entrants import Entrant, entrant, shown_by
from scoreboard.picture import picture

DOCS = Path(__file__).parents[2]
_MOST_NAMED = 3
_OPENING = """\
# Scoreboard

How real kriging programs do on the {count} [certified problems](problems.md). Each is given only
the problems whose features it claims, in its own conventions, so the totals differ and are no
ranking. A pass is an answer within what rounding explains, which is 12 digits or so on an easy
problem. Many failures would change no map, so the kind of each is given.

![For each program, the verdicts, and the right digits of each problem by grade](scoreboard.png)

A dot is one problem, at the fewest right digits among its estimates and variances."""
_DIGITS = """\
## Right digits

A cell has the problems that pass out of those judged, and then the median and, in brackets, the
least right digits of a problem."""
_REPRODUCING = """\
## Reproducing it

`oracle audit LIBRARY` [runs one library](audit.md) and lists every problem that it fails.
`tox -e scoreboard` writes this page, and needs R with gstat and jsonlite. This run was on
{machine}, with Python {python}, NumPy {numpy} and SciPy {scipy}. A result near its tolerance, or
with no right digit, may differ on another machine.

The lines under each program set `got` and `right`. In Python they follow these:

```python
{python_data}```

In R they follow these:

```r
{r_data}```"""


def _table(columns: list[str], rows: list[list[object]]) -> str:
    rule = ["---"] * len(columns)
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [columns, rule, *rows])


def _wrapped(text: str, indent: str = "") -> str:
    options = {"break_on_hyphens": False, "break_long_words": False}
    return textwrap.fill(text, 100, subsequent_indent=indent, **options)


def _verdicts(entrants: list[Entrant]) -> str:
    kinds = [*KINDS, *[None] * any(x.failures_of(None) for x in entrants)]
    rows = []
    for x in entrants:
        judged = [outcome for outcome in x.report.outcomes if outcome.judged]
        failed = [len(x.failures_of(kind)) for kind in kinds]
        rows.append([x.title, len(judged), len(judged) - sum(failed), *failed])
    return _table(["program", "judged", "pass", *(kind or "not traced" for kind in kinds)], rows)


def _digits(entrant: Entrant, grade: str) -> str:
    outcomes = [x for x in entrant.report.outcomes if x.judged and x.problem.difficulty == grade]
    if not outcomes:
        return ""
    digits = [min(x.digits) for x in outcomes]
    passed = sum(x.passed for x in outcomes)
    return f"{passed}/{len(outcomes)}: {statistics.median(digits):.1f} ({min(digits):.1f})"


def _named(ids: list[str]) -> str:
    more = f" and {len(ids) - _MOST_NAMED} more" if len(ids) > _MOST_NAMED else ""
    return ", ".join(f"`{x}`" for x in ids[:_MOST_NAMED]) + more


def _result(got: float | str, right: float | None) -> str:
    if right is None:
        return "# The process dies."
    if isinstance(got, str):
        return f"# {got}"
    digits = 17 if math.isclose(got, right, rel_tol=1e-5) else 6
    return f"# got {got:.{digits}g}, right {right:.{digits}g}".replace("nan", "NaN")


def _cause(entrant: Entrant, cause: Cause) -> list[str]:
    ids = [x.problem.id for x in entrant.report.failures if entrant.cause_of(x) is cause]
    if not ids:
        return []
    blocks = [_wrapped(f"**{cause.title}** ({cause.kind}). {cause.account} See {_named(ids)}.")]
    if cause.lines:
        language = "r" if entrant.library == "gstat" else "python"
        result = _result(*shown_by(entrant.library, cause))
        blocks.append(f"```{language}\n{cause.lines}\n{result}\n```")
    return blocks


def _section(entrant: Entrant) -> list[str]:
    features = ", ".join(entrant.report.features)
    blocks = [f"## {entrant.title}", _wrapped(f"Run through {entrant.note}")]
    blocks.append(_wrapped(f"Features: {features.replace('_', ' ')}."))
    if entrant.declined:
        reasons = (f"- {reason} ({len(ids)})" for reason, ids in entrant.declined.items())
        blocks += ["Problems left out:", "\n".join(_wrapped(x, "  ") for x in reasons)]
    if not entrant.report.failures:
        blocks.append("It passes every problem that it is given.")
    for cause in sorted(CAUSES[entrant.library], key=lambda x: list(KINDS).index(x.kind)):
        blocks += _cause(entrant, cause)
    if untraced := [x.problem.id for x in entrant.failures_of(None)]:
        blocks.append(_wrapped(f"The cause was not traced for {_named(untraced)}."))
    return blocks


def page(entrants: list[Entrant]) -> str:
    blocks = [
        _OPENING.format(count=len(kriging_problems(also=OPTIONAL_FEATURES))),
        _verdicts(entrants),
        _table(["kind of failure", "meaning"], list(KINDS.items())),
        _DIGITS,
        _table(
            ["program", *GRADES], [[x.title, *(_digits(x, g) for g in GRADES)] for x in entrants]
        ),
        _REPRODUCING.format(
            machine=f"{platform.system()} {platform.machine()}",
            python=platform.python_version(),
            numpy=metadata.version("numpy"),
            scipy=metadata.version("scipy"),
            python_data=PYTHON_DATA,
            r_data=R_DATA,
        ),
        *(block for x in entrants for block in _section(x)),
    ]
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    everyone = list(map(entrant, CAUSES))
    picture(everyone).savefig(DOCS / "scoreboard.png")
    (DOCS / "scoreboard.md").write_text(page(everyone), encoding="utf-8")
