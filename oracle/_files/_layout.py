"""What the readers of each format find in a file."""

from typing import NamedTuple

from oracle._files._records import Record


class Layout(NamedTuple):
    """`names` is empty if there is no header. `warnings` tell of what could be read otherwise."""

    names: list[str]
    rows: list[Record]
    warnings: list[str]
    delimiter: str = " "
