"""`oracle eval`."""

import json

import click

from oracle import catalogue
from oracle.certified._errors import DomainError, OracleError, PrecisionError, shown
from oracle.certified._rounding import enclosure_text
from oracle.certified._value import Value, checked_digits, rational
from oracle.cli._file_arguments import with_files_read


def named_texts(pairs: tuple[str, ...]) -> dict[str, str]:
    given: dict[str, str] = {}
    for pair in pairs:
        name, equals, text = (part.strip() for part in pair.partition("="))
        if not equals or not name.isidentifier():
            raise DomainError(
                f"an argument must be written name=value, got {shown(pair)}; "
                'put quotes around a value that has spaces or brackets: model="spherical(10)"'
            )
        if name in given:
            raise DomainError(f"{name} is given twice, as {shown(given[name])} and {shown(text)}")
        given[name] = text
    return given


def _outcome(
    value: Value, digits: int, max_bits: int | None
) -> dict[str, str | None] | OracleError:
    try:
        text = value.decimal(digits, max_bits=max_bits)
    except OracleError as error:
        return error
    exact = None if text == "Infinity" else rational(value)
    return {"value": text, "exact": None if exact is None else str(exact)}


def _refusal(error: OracleError) -> dict[str, str | None]:
    refusal = {"value": None, "exact": None, "reason": str(error)}
    if isinstance(error, PrecisionError) and error.enclosure is not None:
        refusal["enclosure"] = enclosure_text(error.enclosure)
    return refusal


@click.command("eval")
@click.argument("name")
@click.argument("pairs", nargs=-1, metavar="[KEY=VALUE]...")
@click.option("--digits", "-d", default=30, show_default=True, help="Significant digits.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON, with exact fractions too.")
@click.option("--max-bits", type=click.IntRange(2), help="Another limit on the working precision.")
@click.option(
    "--missing", multiple=True, metavar="CODE", help="What stands for no value in a file."
)
@click.option("--drop-missing", is_flag=True, help="Drop a file's rows that lack a value in use.")
def evaluate(
    name: str,
    pairs: tuple[str, ...],
    *,
    digits: int,
    as_json: bool,
    max_bits: int | None,
    missing: tuple[str, ...],
    drop_missing: bool,
) -> None:
    """Print a quantity, correctly rounded.

    \b
    Examples:
      oracle eval bernoulli_number index=5/2 --digits 1000
      oracle eval variogram model="0.1*nugget() + 2*spherical(10)" lag=[3,4]
      oracle eval correspondence exponent=1/2 layout=closed --json
      oracle eval krige model="linear()" target=[4,3] samples=@wells.csv values=@wells.csv:au

    A list can come from a CSV or GSLIB file, as @FILE or @FILE:COLUMN,COLUMN. A column is a
    name, in double quotes if it holds a comma, or a number from 1.

    A record prints a line for each field. A field that cannot be rounded, such as one that may be
    exactly 0, prints as a ball that holds it.
    """
    checked_digits(digits)
    entry, given = catalogue.find(name), named_texts(pairs)
    arguments, warnings = with_files_read(given, missing, drop_missing)
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)
    values = catalogue.values_of(entry(arguments))
    outcomes = {path: _outcome(value, digits, max_bits) for path, value in values}
    if not outcomes:
        raise OracleError(f"{name} is undecided here; `oracle describe {name}` gives its effort")
    errors = [outcome for outcome in outcomes.values() if isinstance(outcome, OracleError)]
    if len(errors) == len(outcomes):
        raise errors[0]
    results = {p: _refusal(o) if isinstance(o, OracleError) else o for p, o in outcomes.items()}
    if as_json:
        request = {"quantity": name, "arguments": given, "digits": digits}
        click.echo(json.dumps(request | results.get("", {"fields": results}), indent=2))
        return
    width = max(map(len, results))
    for path, result in results.items():
        text = result["value"] or result.get("enclosure") or f"undefined: {result['reason']}"
        click.echo(f"{path:{width}}  {text}" if path else text)
