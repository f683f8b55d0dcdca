"""`oracle suite`. Its commands import their work when they run, since that needs NumPy."""

import importlib.util
import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from oracle.certified.internal.errors import DomainError
from oracle.cli._common import FAILED_CHECK, Commands, failure

_FOLDER = click.Path(file_okay=False, path_type=Path)
_CLAIMS = {
    "without": "Leave out the problems that need one of these features, or have this grade.",
    "only": "Leave out the problems that need any other feature.",
    "also": "Take in neighbourhood, cokriging or sphere.",
}


def _claim_options(command: Callable[..., None]) -> Callable[..., None]:
    for name, text in reversed(_CLAIMS.items()):
        command = click.option(f"--{name}", multiple=True, metavar="A,B,...", help=text)(command)
    return command


def _claimed(options: dict[str, tuple[str, ...]]) -> dict[str, Any]:
    return {name: re.findall(r"[^,\s]+", ",".join(x)) for name, x in options.items() if x}


@click.group(cls=Commands)
def suite() -> None:
    """Grade a kriging program, in any language, on problems with certified answers.

    \b
    Examples:
      oracle suite export problems --without block,matern
      oracle suite grade results.csv
    """
    if not all(map(importlib.util.find_spec, ("numpy", "scipy"))):
        raise DomainError(
            "oracle suite needs NumPy and SciPy: install matheron-oracle with the extra [testing]"
        )


@suite.command()
@click.argument("folder", type=_FOLDER)
@_claim_options
def export(folder: Path, **claims: tuple[str, ...]) -> None:
    """Write problems.json, its JSON Schema, and the same as flat CSV and GSLIB files."""
    from oracle.testing.internal_problems import SHIPPED_SUITE, export_problems, kriging_problems

    if folder.resolve() == SHIPPED_SUITE.resolve():
        raise DomainError(f"folder must not be that of the shipped problems, got {folder}")
    problems = kriging_problems(**_claimed(claims))
    export_problems(problems, folder)
    click.echo(f"wrote {len(problems)} problems to {folder}")


@suite.command()
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True, path_type=Path))
@_claim_options
@click.option(
    "--discretisation", metavar="RULE", help="That of blocks, such as regular-4 or gauss-4."
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def grade(file: Path, discretisation: str | None, as_json: bool, **claims: tuple[str, ...]) -> None:
    """Grade a CSV file with the columns problem, target (from 0), estimate and variance.

    It judges the problems that the file has, and says which it lacks. With --without, --only or
    --also it judges the problems that these choose, and one that the file lacks is a failure.

    The exit code is 0 if they pass, 1 if not, and 2 if the file cannot be read.
    """
    from oracle.testing.internal_problems import Claim, grade_file, read_discretisation

    claimed = _claimed(claims)
    report = grade_file(
        file, Claim(**claimed) if claimed else None, read_discretisation(discretisation)
    )
    click.echo(json.dumps(report.as_dict(), indent=2) if as_json else str(report))
    if not report.passed:
        raise click.exceptions.Exit(FAILED_CHECK)


@suite.command()
@click.argument("folder", type=_FOLDER)
def build(folder: Path) -> None:
    """Certify the problems that are new in a folder's specs, and add them to its problems.json."""
    from oracle.testing.internal_problems import build_suite

    new, total = build_suite(folder)
    click.echo(f"built {new} problems; {folder} has {total}")


@suite.command()
@click.argument("ids", nargs=-1)
@click.option(
    "--folder", type=_FOLDER, help="The specs and their problems.  [default: the shipped]"
)
def verify(ids: tuple[str, ...], folder: Path | None) -> None:
    """Certify the problems again from their specs, or those named, and compare every answer."""
    from oracle.testing.internal_problems import SHIPPED_SUITE, verify_suite

    count, faults = verify_suite(folder or SHIPPED_SUITE, ids)
    if faults:
        raise failure("\n".join(faults), FAILED_CHECK)
    click.echo(f"verified {count} problems")
