"""`oracle list` and `oracle describe`."""

import textwrap

import click

from oracle import catalogue
from oracle.certified.internal.errors import DomainError, shown, suggestion

_WIDTH = 100


def _sections() -> dict[str, tuple[catalogue.Entry, ...]]:
    return {
        "Quantities": catalogue.quantities(),
        "Models": catalogue.model_families(),
        "Supports": catalogue.support_kinds(),
    }


@click.command("list")
def list_quantities() -> None:
    """List the quantities, models and supports."""
    sections = _sections()
    width = max(len(entry.name) for entries in sections.values() for entry in entries)
    blocks = (
        "\n".join([f"{title}:", *(f"  {e.name:{width}}  {e.summary}" for e in entries)])
        for title, entries in sections.items()
    )
    click.echo("\n\n".join(blocks))


@click.command()
@click.argument("name")
def describe(name: str) -> None:
    """Show the definition, domain and source of a quantity, a model or a support.

    \b
    Examples:
      oracle describe floating_variance
      oracle describe matern
    """
    known = {entry.name: entry for entries in _sections().values() for entry in entries}
    if name not in known:
        hint = suggestion(name, known) or " `oracle list` shows them all."
        raise DomainError(f"there is no quantity, model or support {shown(name)}.{hint}")
    entry = known[name]
    labelled = {
        "Formula": entry.formula,
        "Fields": ", ".join(entry.fields),
        "Domain": entry.domain,
        "Source": entry.source,
    }
    paragraphs = [entry.summary, *entry.details.split("\n\n")]
    paragraphs += [f"{label}: {text}" for label, text in labelled.items() if text]
    parts = [entry.usage, *(textwrap.fill(text, _WIDTH) for text in paragraphs), entry.example]
    click.echo("\n\n".join(filter(None, parts)))
