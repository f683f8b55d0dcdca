"""The columns and fields of a quantity's tables, which stay as they were first released.

`_layouts.json` lists them, and a line of it is never changed. An argument or a field that a
quantity gained later is in a table only if its spec names it, so stored tables keep their bytes.
"""

import json
from collections.abc import Collection
from functools import cache
from pathlib import Path

from oracle.catalogue import Entry


@cache
def released_layouts() -> dict[str, dict[str, list[str]]]:
    return dict(json.loads(Path(__file__).with_name("_layouts.json").read_bytes()))


def argument_columns(entry: Entry, named: Collection[str] = ()) -> tuple[str, ...]:
    """The arguments that have a column, in a table whose groups name those of `named`."""
    names = [argument.name for argument in entry.arguments]
    first = released_layouts().get(entry.name, {}).get("arguments", names)
    return tuple(name for name in names if name in first or name in named)


def default_fields(entry: Entry) -> tuple[str, ...]:
    """The fields of a table whose spec names none."""
    return tuple(released_layouts().get(entry.name, {}).get("fields", entry.fields))
