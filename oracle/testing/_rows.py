"""The rows of a golden table that a test asks for."""

from typing import Any

from oracle import tables
from oracle.certified.internal.errors import DomainError, shown
from oracle.tables.internal import choices_of


def _with_value(rows: list[tables.Row], name: str, text: str) -> list[tables.Row]:
    cells = [text] if name == "field" else choices_of([text], name).cells(name)
    return [r for r in rows if ((r.arguments | {"field": r.field}).get(name, "?") or "") in cells]


def chosen_rows(
    table: str, group: str | None = None, directory: Any = None, **wanted: Any
) -> list[tables.Row]:
    """`wanted` gives an argument, or the `field`, one text form or a list of them.

    Each of them must choose a row, or a test would pass for a value that it never ran on.
    """
    rows = [row for row in tables.load(table, directory) if group in (None, row.group)]
    texts = {name: [*map(str, x if isinstance(x, list) else [x])] for name, x in wanted.items()}
    for name, choices in texts.items():
        kept = {id(row) for text in choices for row in _with_value(rows, name, text)}
        rows = [row for row in rows if id(row) in kept]
    asked = shown({"group": group} | wanted)
    if not rows:
        raise DomainError(f"{table} has no row with {asked}")
    for name, choices in texts.items():
        for text in choices:
            if not _with_value(rows, name, text):
                raise DomainError(f"{table} has no row with {name}={text} among those of {asked}")
    return rows
