"""Rows as a CSV file that `@FILE` reads back."""

import csv
import io
import os
from pathlib import Path

from oracle.certified.internal.constant import Constant
from oracle.certified.internal.errors import OracleError
from oracle.certified.internal.rational import decimal_text
from oracle.cli._results._digits import Outcome, Rounding, with_progress
from oracle.cli._results._fields import Field
from oracle.cli._results._rows import Cell, Rows


def csv_text(rows: Rows, rounding: Rounding) -> tuple[str, list[str]]:
    """The text, and a warning if a cell is left empty for want of digits."""
    failures: list[tuple[int, str, Outcome]] = []
    has_digits = False

    def written(line: int, column: str, cell: Cell) -> str:
        nonlocal has_digits
        if isinstance(cell, str):
            return cell
        if isinstance(cell, Constant):
            if cell.rational is not None and (text := decimal_text(cell.rational)):
                return text
            outcome = rounding(Field((column,), cell.value, is_count=False))
        else:
            outcome = rounding(cell)
            has_digits = has_digits or outcome.error is None
        if outcome.error is not None:
            failures.append((line, column, outcome))
        return outcome.number or ""

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for line, row in enumerate(with_progress(rows.rows, rows.size, rows.unit), start=2):
        if line == 2:
            writer.writerow(row)
        writer.writerow([written(line, column, cell) for column, cell in row.items()])
    if not failures:
        return text.getvalue(), []
    line, column, first = failures[0]
    if not has_digits:
        raise first.error or OracleError()
    count = "1 cell is" if len(failures) == 1 else f"{len(failures)} cells are"
    return text.getvalue(), [f"{count} left empty, first {column} in line {line}: {first.error}"]


def replace_file(target: Path, text: str) -> None:
    """A reader sees the old file or the new one, and never a part."""
    target = target.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        draft.write_text(text, encoding="utf-8", newline="")
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(target)) from None
    finally:
        draft.unlink(missing_ok=True)
