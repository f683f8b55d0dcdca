"""The rows of a golden table that a test asks for."""

from typing import Any

from oracle import tables
from oracle.certified._errors import DomainError, shown
from oracle.tables._arguments import choices_of


def chosen_rows(
    table: str, group: str | None = None, directory: Any = None, **wanted: Any
) -> list[tables.Row]:
    """`wanted` gives an argument, or the `field`, one text form or a list of them."""
    rows = [row for row in tables.load(table, directory) if group in (None, row.group)]
    for name, given in wanted.items():
        texts = [*map(str, given if isinstance(given, list) else [given])]
        cells = texts if name == "field" else choices_of(texts, name).cells(name)
        rows = [
            r for r in rows if ((r.arguments | {"field": r.field}).get(name, "?") or "") in cells
        ]
    if not rows:
        raise DomainError(f"{table} has no row with {shown({'group': group} | wanted)}")
    return rows
