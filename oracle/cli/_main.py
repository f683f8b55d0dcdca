"""The `oracle` command."""

import io
import sys

import click

import oracle
from oracle.cli._audit import audit
from oracle.cli._check import check
from oracle.cli._common import Commands
from oracle.cli._errata import errata
from oracle.cli._eval import evaluate
from oracle.cli._plot import plot
from oracle.cli._reference import describe, list_quantities
from oracle.cli._suite import suite
from oracle.cli._tables import tables


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(oracle.__version__, message="%(prog)s %(version)s")
def command() -> None:
    """The numbers of Matheron's geostatistics, with every digit proven.

    \b
    Examples:
      oracle list
      oracle describe grid_variance
      oracle eval bernoulli_number index=5/2 --digits 50
      oracle eval grid_variance model="spherical(10)" mesh=1 counts=8
      oracle tables verify
      oracle check results.csv --quantity variogram
      oracle suite grade results.csv
      oracle audit gstools
      oracle errata --note 115
      oracle plot chart_f --group "spherical rectangle" --output f.png

    The exit code is 0 for success, 1 for a failed check and 2 for bad input.
    """


for _subcommand in (evaluate, list_quantities, describe, tables, plot, check, suite, audit, errata):
    command.add_command(_subcommand)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A legacy code page has no Greek.
    command(prog_name="oracle")
