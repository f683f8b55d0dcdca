"""A table for people to read."""

import re
from collections.abc import Sequence

from tabulate import tabulate

from oracle.tables._reading import Row

STYLES = {"plain": "simple", "markdown": "pipe", "latex": "latex_booktabs"}
_MARKDOWN_SYNTAX = re.compile(r"([\\`*_|<>&~$\[\]])")


def markdown_text(text: str) -> str:
    return _MARKDOWN_SYNTAX.sub(r"\\\1", text)


def rendered(columns: Sequence[str], lines: Sequence[Sequence[str]], style: str) -> str:
    if style == "markdown":
        columns, *lines = ([*map(markdown_text, x)] for x in (columns, *lines))
    # Left to itself, tabulate would read the digits as floats and round them.
    return tabulate(lines, columns, tablefmt=STYLES[style], disable_numparse=True)


def _digits(row: Row, digits: int | None) -> str:
    # Rounding the stored digits again could be wrong, so other lengths come from the oracle.
    return str(row.value).replace("E", "e") if digits is None else row.evaluate().decimal(digits)


def rendered_rows(rows: Sequence[Row], style: str, digits: int | None) -> str:
    field = ["field"] if rows[0].field else []
    lines = []
    for row in rows:
        arguments = (text or "" for text in row.arguments.values())
        lines.append([row.group, *arguments, *[row.field][: len(field)], _digits(row, digits)])
    return rendered(["group", *rows[0].arguments, *field, "value"], lines, style)
