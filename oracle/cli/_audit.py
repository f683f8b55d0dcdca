"""`oracle audit`."""

import re
from pathlib import Path

import click


@click.command()
@click.argument("library")
@click.option(
    "--output",
    "-o",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for report.md and its plots.  [default: ./audit-LIBRARY]",
)
def audit(library: str, output: Path | None) -> None:
    """Grade an installed library, and write a report with plots.

    LIBRARY is gstools, pykrige, scikit-gstat, gstlearn, geostatspy, scikit-learn, scipy or twin
    (our own float64 code), or the Python file of an adapter, which is run. A library that kriges is
    also given the certified problems that it claims.

    \b
    Examples:
      oracle audit gstools
      oracle audit my_adapter.py --output report

    The exit code is 0 once the report is written, whatever it finds.
    """
    from oracle.audit import run

    report = run(library)
    click.echo(report)
    folder = output or Path("audit-" + re.sub(r"[^\w.-]+", "-", report.library))
    click.echo(f"\nwrote {report.write(folder)}")
