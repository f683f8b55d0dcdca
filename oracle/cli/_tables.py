"""`oracle tables`."""

import sys
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from pathlib import Path
from typing import Any

import click

from oracle import tables as golden_tables
from oracle.certified.internal.errors import DomainError, shown, suggestion
from oracle.cli._common import FAILED_CHECK, Commands, failure
from oracle.tables.internal import (
    MANIFEST,
    SHIPPED_SPECS,
    SHIPPED_TABLES,
    STYLES,
    cluster_executor,
    read_manifest,
    rendered,
    rendered_rows,
)

_LOCAL_SPECS, _LOCAL_TABLES = Path("tables"), Path("golden")
_MOST_DIFFERENCES_SHOWN = 100

_specs_argument = click.argument("specs", nargs=-1, type=click.Path(exists=True, path_type=Path))
_style_option = click.option(
    "--format", "style", type=click.Choice(list(STYLES), case_sensitive=False), default="plain"
)
_jobs_option = click.option("--jobs", "-j", type=int, help="Processes.  [default: one a core]")
_scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Work on a Dask cluster, such as tcp://HOST:8786."
)
_progress_option = click.option(
    "--progress/--no-progress",
    default=lambda: sys.stderr.isatty(),
    help="Show a progress bar.  [default: on a terminal]",
)


def _folder_option(help_text: str, *other_names: str) -> Callable[[Any], Any]:
    kind = click.Path(file_okay=False, path_type=Path)
    return click.option("--golden", *other_names, "folder", type=kind, help=help_text)


stored_option = _folder_option("The tables.  [default: ./golden, or else the shipped ones]")


def _chosen_specs(given: tuple[Path, ...]) -> list[Path]:
    return list(given) or [_LOCAL_SPECS if any(_LOCAL_SPECS.glob("*.toml")) else SHIPPED_SPECS]


def _executor(scheduler: str | None, jobs: int | None) -> AbstractContextManager[Executor | None]:
    if scheduler is None:
        return nullcontext()
    if jobs is not None:
        raise DomainError("--jobs counts local processes, so it cannot go with --scheduler")
    return cluster_executor(scheduler, partial(click.echo, err=True))


def _stored(given: Path | None) -> Path:
    return given or (_LOCAL_TABLES if (_LOCAL_TABLES / MANIFEST).exists() else SHIPPED_TABLES)


def rows_in_group(name: str, folder: Path | None, group: str | None) -> list[golden_tables.Row]:
    table = golden_tables.load(name, _stored(folder))
    rows = [row for row in table if group in (None, row.group)]
    if not rows:
        groups = dict.fromkeys(row.group for row in table)
        hint = suggestion(group or "", groups) or f" Its groups are {', '.join(groups)}."
        raise DomainError(f"{name} has no group {shown(group)}.{hint}")
    return rows


@click.group(cls=Commands)
def tables() -> None:
    """Build, verify and read golden tables.

    \b
    Examples:
      oracle tables list
      oracle tables show bernoulli_number --format markdown
      oracle tables build my_spec.toml --golden my_tables
      oracle tables verify my_spec.toml --golden my_tables

    SPECS are TOML files or folders of them. The default is ./tables, or else the shipped specs.
    """


@tables.command()
@_specs_argument
@_folder_option("Where the tables go.  [default: ./golden]", "--out", "-o")
@click.option("--force", is_flag=True, help="Build tables that are up to date too.")
@click.option("--prune", is_flag=True, help="Remove the tables that have no spec among these.")
@_jobs_option
@_scheduler_option
@_progress_option
def build(
    specs: tuple[Path, ...], folder: Path | None, scheduler: str | None, **options: Any
) -> None:
    """Build the tables whose specs have changed.

    An interrupted build leaves the old tables whole, and the next one goes on where it stopped.
    """
    folder = folder or _LOCAL_TABLES
    with _executor(scheduler, options["jobs"]) as executor:
        report = golden_tables.build(_chosen_specs(specs), folder, executor=executor, **options)
    if report.resumed_calls:
        click.echo(f"resumed with {report.resumed_calls} calls already done")
    for verb, names in (("built", report.built), ("removed", report.removed)):
        for name in names:
            click.echo(f"{verb} {name}")
    click.echo(f"{folder}: {len(report.built)} built, {len(report.unchanged)} up to date")


@tables.command()
@_specs_argument
@stored_option
@_jobs_option
@_scheduler_option
@_progress_option
def verify(
    specs: tuple[Path, ...], folder: Path | None, scheduler: str | None, **options: Any
) -> None:
    """Compute every row again, and name each one that differs."""
    sources = _chosen_specs(specs)
    if folder is None:
        shipped = sources == [SHIPPED_SPECS] and not _LOCAL_TABLES.is_dir()
        folder = SHIPPED_TABLES if shipped else _LOCAL_TABLES
    complete = all(source.is_dir() for source in sources)
    with _executor(scheduler, options["jobs"]) as executor:
        differences = golden_tables.verify(
            sources, folder, complete=complete, executor=executor, **options
        )
    for difference in differences[:_MOST_DIFFERENCES_SHOWN]:
        click.echo(str(difference))
    if differences:
        names = ", ".join(dict.fromkeys(difference.table for difference in differences))
        raise failure(
            f"{folder}: not what the specs give: {names} (differences: {len(differences)})",
            FAILED_CHECK,
        )
    click.echo(f"{folder}: every row is what {', '.join(map(str, sources))} gives")


@tables.command("list")
@stored_option
@_style_option
def list_tables(folder: Path | None, style: str) -> None:
    """List the tables."""
    listings = read_manifest(_stored(folder)).items()
    lines = [[name, x.quantity, str(x.rows), str(x.digits)] for name, x in listings]
    click.echo(rendered(["table", "quantity", "rows", "digits"], lines, style))


@tables.command()
@click.argument("name")
@stored_option
@_style_option
@click.option("--group", help="Only the rows of this group.")
@click.option("--digits", "-d", type=int, help="Compute the values to another number of digits.")
def show(name: str, folder: Path | None, style: str, group: str | None, digits: int | None) -> None:
    """Print a table as plain text, Markdown or LaTeX."""
    rows = rows_in_group(name, folder, group)
    click.echo(rendered_rows(rows, style, digits))
