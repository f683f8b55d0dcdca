"""`oracle check`."""

import importlib.util
import json
import math
from pathlib import Path
from typing import Any

import click

from oracle import catalogue
from oracle._files import RESULT, FileError, Results
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import non_negative
from oracle.cli._arguments import named_texts
from oracle.cli._common import FAILED_CHECK, failure
from oracle.tables.internal import FORMATS, rendered
from oracle.testing.internal import DEFAULT_ULPS, FLOAT32, FLOAT64, Allowance, Summary, grades


def _allowance(ulps: str | None, rtol: str | None) -> Allowance:
    if ulps is not None and rtol is not None:
        raise DomainError(f"give --ulps or --rtol, got both: {ulps} and {rtol}")
    name, given = ("ulps", ulps) if rtol is None else ("rtol", rtol)
    size = non_negative(DEFAULT_ULPS if given is None else given, f"--{name}")
    return Allowance(name, min(size, non_negative(1e300, name)))


def _require_drawable(plot: Path) -> None:
    if importlib.util.find_spec("matplotlib") is None:
        raise DomainError("--plot needs Matplotlib: install matheron-oracle with the extra [plot]")
    if plot.suffix.lower() not in FORMATS:
        raise DomainError(f"--plot must end in {', '.join(FORMATS)}, got {shown(plot.name)}")


def _report(summary: Summary, ignored: list[str]) -> dict[str, Any]:
    """JSON has no NaN and no infinity, so they are text."""

    def number(x: float) -> float | str:
        return x if math.isfinite(x) else str(x)

    worst = [
        {
            "line": g.line,
            "arguments": g.arguments,
            "result": number(g.result),
            "truth": str(g.truth),
            "error": number(summary.error_of(g)),
        }
        for g in summary.worst
    ]
    return {
        "rows": summary.rows,
        "failures": summary.failures,
        "not_finite": summary.not_finite,
        "not_judged": summary.not_judged,
        "measure": summary.measure,
        "tolerance": summary.tolerance,
        "peak": number(abs(summary.error_of(summary.worst[0]))),
        "rms": number(summary.rms),
        "ignored_columns": ignored,
        "worst": worst[: summary.keep],
    }


def _print(report: dict[str, Any]) -> None:
    unit = "ULPs" if report["measure"] == "ulps" else "relative"
    if worst := report["worst"]:
        lines = []
        for row in worst:
            arguments = (shown(text)[1:-1] for text in row["arguments"].values())
            error = f"{float(row['error']):.3g}"
            lines.append([str(row["line"]), *arguments, str(row["result"]), row["truth"], error])
        columns = ["line", *worst[0]["arguments"], RESULT, "truth", unit]
        click.echo(rendered(columns, lines, "plain") + "\n")
    if report["ignored_columns"]:
        click.echo(
            f"columns that are not arguments: {', '.join(map(shown, report['ignored_columns']))}"
        )
    kinds = ("not_finite", "not_judged")
    apart = " and ".join(f"{report[k]} {k.replace('_', ' ')}" for k in kinds if report[k])
    click.echo(
        f"{report['rows']} rows: peak {float(report['peak']):.3g}, RMS {float(report['rms']):.3g} "
        f"{unit}{', besides ' if apart else ''}{apart}"
    )


def _complaint(summary: Summary) -> str:
    parts = []
    if past := summary.failures - summary.not_judged:
        allowed = f"--{summary.measure} {summary.tolerance:g}"
        parts.append(f"{past} of {summary.rows} rows are past {allowed}")
    if summary.not_judged:
        parts.append(
            f"{summary.not_judged} of {summary.rows} rows could not be judged, "
            f"first at {summary.first_doubt}"
        )
    return "; ".join(parts)


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True, path_type=Path))
@click.argument("pairs", nargs=-1, metavar="[KEY=VALUE]...")
@click.option("--quantity", "-q", required=True, help="What the results are; see `oracle list`.")
@click.option("--ulps", metavar="N", help=f"The error allowed in ULPs.  [default: {DEFAULT_ULPS}]")
@click.option("--rtol", metavar="R", help="The relative error allowed, in place of --ulps.")
@click.option("--float32", is_flag=True, help="The program computed in single precision.")
@click.option("--exact", is_flag=True, help="Read arguments exactly, not as the nearest floats.")
@click.option(
    "--worst", default=5, show_default=True, type=click.IntRange(0, 1000), help="Rows shown."
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.option("--plot", type=click.Path(dir_okay=False, path_type=Path), help="Draw the errors.")
def check(file: Path, pairs: tuple[str, ...], quantity: str, **options: Any) -> None:
    """Grade the column `result` of a CSV file, or of the standard input, against the oracle.

    \b
    Examples:
      oracle check results.csv --quantity bernoulli_number --ulps 8
      oracle check gamma.csv --quantity variogram model="spherical(10)" --rtol 1e-12 --plot g.png

    Each argument is a column, or KEY=VALUE if it is the same in every row. A quantity with several
    values needs `field` too. The exit code is 1 if a row is past the tolerance or cannot be judged.
    """
    entry, fixed = catalogue.find(quantity), named_texts(pairs)
    allowance = _allowance(options["ulps"], options["rtol"])
    summary = Summary(allowance.measure, float(allowance.size), keep=options["worst"])
    if options["plot"]:
        _require_drawable(options["plot"])
    results, form = Results(file), FLOAT32 if options["float32"] else FLOAT64
    for grade in grades(results, entry, fixed, form, options["exact"], allowance):
        summary.add(grade)
    if not summary.rows:
        raise FileError(f"{file} has no rows under its header, so there is nothing to check")
    used = (RESULT, "", *summary.worst[0].arguments)
    report = _report(summary, [name for name in results.names if name not in used])
    if options["as_json"]:
        click.echo(json.dumps({"quantity": entry.name} | report, indent=2))
    else:
        _print(report)
    if options["plot"]:
        from oracle.testing.internal_plots import draw

        draw(summary, entry.name, options["plot"])
    if summary.failures:
        raise failure(_complaint(summary), FAILED_CHECK)
