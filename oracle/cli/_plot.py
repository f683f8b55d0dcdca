"""`oracle plot`."""

from pathlib import Path

import click

from oracle.cli._arguments import named_texts
from oracle.cli._common import BAD_INPUT, failure
from oracle.cli._tables import rows_in_group, stored_option
from oracle.tables.internal import panels


@click.command()
@click.argument("name")
@click.option(
    "--output",
    "-o",
    type=click.Path(dir_okay=False, path_type=Path),
    help="A .png, .svg or .pdf file.  [default: NAME.png, if there is none yet]",
)
@click.option("--group", help="Only the rows of this group.")
@click.option("--where", multiple=True, metavar="KEY=VALUE", help="Only the rows that have it.")
@click.option("--curves", is_flag=True, help="Draw curves even where contours would do.")
@stored_option
def plot(
    name: str,
    output: Path | None,
    group: str | None,
    where: tuple[str, ...],
    curves: bool,
    folder: Path | None,
) -> None:
    """Draw a table: curves against one argument, or contours against two.

    \b
    Examples:
      oracle plot chart_f --group "spherical rectangle" --output f.png
      oracle plot montee --group ordinary --where "model=linear()"

    Each group has its own panel. The items of a vector, such as sides[0], count as arguments.
    """
    layout = panels(rows_in_group(name, folder, group), named_texts(where), curves=curves)
    try:
        from oracle.tables.internal_plots import draw
    except ImportError:
        message = "plot needs Matplotlib: install matheron-oracle with the extra [plot]"
        raise failure(message, BAD_INPUT) from None
    target = output or Path(f"{name}.png")
    if output is None and target.exists():
        raise failure(f"{target} exists; name it with --output to replace it", BAD_INPUT)
    draw(layout, target)
    click.echo(f"wrote {target}")
