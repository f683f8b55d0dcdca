"""`oracle eval`."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

import click

from oracle import catalogue
from oracle.certified.internal.errors import DomainError, OracleError
from oracle.certified.internal.value import checked_digits
from oracle.cli._arguments import named_texts
from oracle.cli._call import Call, make_call, warn
from oracle.cli._file_arguments import paths_in
from oracle.cli._results._csv_file import csv_text, replace_file
from oracle.cli._results._destinations import require_drawable, require_output, require_plot
from oracle.cli._results._digits import Outcome, Rounding, with_progress
from oracle.cli._results._fields import EVERYTHING, Field, Steps, fields_of, read_choices
from oracle.cli._results._fitted_model import fitted_model, scale_warnings
from oracle.cli._results._rows import rows_of

_FILE = click.Path(dir_okay=False, path_type=Path)


def _rounded(fields: Sequence[Field], rounding: Rounding) -> list[Outcome]:
    return [rounding(field) for field in with_progress(fields, len(fields), "values")]


def _model_of(call: Call, outcomes: Sequence[Outcome]) -> dict[str, str]:
    model = call.name == "fit_variogram" and fitted_model(call.arguments["shape"], outcomes)
    return {"model": model} if model else {}


def _print_lines(lines: Mapping[str, str]) -> None:
    width = max(map(len, lines), default=0)
    for path, text in lines.items():
        click.echo(f"{path:{width}}  {text}" if path else text)


def _outcomes(call: Call, choices: Sequence[Steps], rounding: Rounding) -> list[Outcome]:
    outcomes = _rounded(list(fields_of(call.result, choices or EVERYTHING)), rounding)
    if not outcomes and choices:
        raise DomainError("--field names only lists that have no items for these arguments")
    if not outcomes:
        raise OracleError(
            f"{call.name} is undecided here; `oracle describe {call.name}` gives its effort"
        )
    errors = [outcome.error for outcome in outcomes if outcome.error is not None]
    if len(errors) == len(outcomes):
        raise errors[0]
    return outcomes


def _print(
    call: Call, choices: Sequence[Steps], rounding: Rounding, request: dict[str, object] | None
) -> None:
    """As lines, or as JSON after the `request` if there is one."""
    outcomes = _outcomes(call, choices, rounding)
    model = _model_of(call, outcomes)
    if request is None:
        _print_lines({outcome.field.name: outcome.text for outcome in outcomes} | model)
        return
    results = {outcome.field.name: outcome.as_json() for outcome in outcomes}
    click.echo(json.dumps(request | results.get("", {"fields": results}) | model, indent=2))


def _write(call: Call, choices: Sequence[Steps], rounding: Rounding, target: Path) -> None:
    rows = rows_of(call.name, call.result, call.arguments, choices)
    if call.name == "fit_variogram":
        model = _model_of(call, _outcomes(call, choices, rounding))
        rows = rows._replace(rows=[{**row, **model} for row in rows.rows])
    if not rows.size:
        _outcomes(call, choices, rounding)  # It raises the reason.
    text, warnings = csv_text(rows, rounding)
    replace_file(target, text)
    warn(warnings)
    _print_lines({x.field.name: x.text for x in _rounded(rows.summary, rounding)})
    click.echo(f"wrote {target}" + (f": {rows.size} {rows.unit}" if rows.size > 1 else ""))


@click.command("eval")
@click.argument("name")
@click.argument("pairs", nargs=-1, metavar="[KEY=VALUE]...")
@click.option("--digits", "-d", default=30, show_default=True, help="Significant digits.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON, with exact fractions too.")
@click.option("--field", "fields", multiple=True, metavar="A,B,...", help="Only these fields.")
@click.option(
    "--output", "-o", type=_FILE, help="Write a .csv file: a row for each target, sample or class."
)
@click.option(
    "--plot", type=_FILE, help="Draw a variogram, a fit or a map in a .png, .svg or .pdf file."
)
@click.option("--max-bits", type=click.IntRange(2), help="Another limit on the working precision.")
@click.option(
    "--missing", multiple=True, metavar="CODE", help="What stands for no value in a file."
)
@click.option("--drop-missing", is_flag=True, help="Drop a file's rows that lack a value in use.")
@click.option(
    "--drop-undetermined",
    is_flag=True,
    help="Drop the targets of a map whose neighbourhood is empty or tied.",
)
def evaluate(
    name: str,
    pairs: tuple[str, ...],
    *,
    digits: int,
    as_json: bool,
    fields: tuple[str, ...],
    output: Path | None,
    plot: Path | None,
    max_bits: int | None,
    missing: tuple[str, ...],
    drop_missing: bool,
    drop_undetermined: bool,
) -> None:
    """Print a quantity, correctly rounded.

    \b
    Examples:
      oracle eval bernoulli_number index=5/2 --digits 1000
      oracle eval variogram model="0.1*nugget() + 2*spherical(10)" lag="[3,4]"
      oracle eval correspondence exponent=1/2 layout=closed --json
      oracle eval krige model="linear()" target="[4,3]" samples=@wells.csv values=@wells.csv:au

    \b
    From samples to a map:
      oracle eval experimental_variogram samples=@wells.csv values="@wells.csv:log(au)" \\
        edges="[0,10,...,150]" --output classes.csv
      oracle eval fit_variogram shape="spherical(1)" scales="[10,500]" \\
        lags=@classes.csv:distances semivariances=@classes.csv --output fit.csv --plot fit.png
      oracle eval krige_many model=@fit.csv samples=@wells.csv values="@wells.csv:log(au)" \\
        targets=@grid.csv --output map.csv --plot map.png

    A list can come from a CSV or GSLIB file, as @FILE or @FILE:COLUMN,COLUMN. A column is a
    name, in double quotes if it holds a comma, a number from 1, or a formula of names.

    A model can be a call of gstat's vgm, or @FILE with a gstat model or GSLIB's parameters.

    cokrige takes values=@FILE:A,B with a column for each variable, or samples.0, values.0,
    samples.1 and so on, each from its own file. It takes targets in place of target.

    A record prints a line for each field. A field that cannot be rounded, such as one that may be
    exactly 0, prints as a ball that holds it.
    """
    rounding, choices = Rounding(checked_digits(digits), max_bits), read_choices(fields)
    entry, given = catalogue.find(name), named_texts(pairs)
    if output is not None:
        if as_json:
            raise DomainError("give either --json or --output, and not both")
        require_output(output, paths_in(given))
    if plot is not None:
        require_plot(plot, name, given)
    if drop_undetermined and output is plot is None:
        raise DomainError("--drop-undetermined needs --output or --plot, which locate the targets")
    call = make_call(entry, given, missing, drop_missing, drop_undetermined)
    if plot is not None:
        require_drawable(call.arguments)
    if output is not None:
        _write(call, choices, rounding, output)
    elif plot is None or "targets" not in given or choices or as_json:
        request = {"quantity": name, "arguments": given, "digits": digits}
        _print(call, choices, rounding, request if as_json else None)
    if name == "fit_variogram":
        warn(scale_warnings(call.result, call.arguments))
    if plot is not None:
        from oracle.cli._results._pictures import draw_result

        draw_result(name, call.result, call.arguments, plot)
        click.echo(f"wrote {plot}", err=as_json)
