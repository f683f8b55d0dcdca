"""Holding stored tables against a fresh computation."""

import csv
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import zip_longest
from pathlib import Path

from oracle._files import FileError, decode, read_bytes
from oracle.certified.internal.errors import shown
from oracle.tables._locations import SHIPPED_SPECS, SHIPPED_TABLES, PathLike
from oracle.tables._manifest import (
    MANIFEST,
    Listing,
    NewerFormatError,
    listing_of,
    read_manifest,
    table_path,
)
from oracle.tables._rows import RESULT_COLUMNS, batches, csv_rows, csv_text, header
from oracle.tables._spec import Spec, read_specs
from oracle.tables._workers import computed_batches


@dataclass(frozen=True)
class Difference:
    """`row` counts from 1 after the header. It is None where no one row is at fault."""

    table: str
    row: int | None
    message: str

    def __str__(self) -> str:
        place = "" if self.row is None else f", row {self.row} (line {self.row + 1})"
        return f"{self.table}{place}: {self.message}"


def _row_message(columns: list[str], stored: str | None, right: str | None) -> str:
    if right is None:
        return f"the spec does not give the row {shown(stored)}"
    cells = next(csv_rows(right))
    keys = zip(columns[: -len(RESULT_COLUMNS)], cells, strict=False)
    label = ", ".join(f"{column}={cell}" for column, cell in keys if cell)
    if stored is None:
        return f"the row is missing ({label})"
    try:
        found = next(csv_rows(stored), [])
    except csv.Error:
        found = []
    if len(found) != len(cells) or found == cells:
        return f"it reads {shown(stored)} and should read {right!r}"
    changes = (
        f"{column} is {old!r} and should be {new!r}"
        for column, old, new in zip(columns, found, cells, strict=True)
        if old != new
    )
    return f"{'; '.join(changes)} ({label})"


def _row_differences(spec: Spec, stored: str, right: str) -> Iterator[Difference]:
    columns = header(spec)
    (old_header, *old), (new_header, *new) = (
        text.removesuffix("\n").split("\n") for text in (stored, right)
    )
    if old_header != new_header:
        message = f"the header reads {shown(old_header)} and should read {new_header!r}"
        yield Difference(spec.name, None, message)
    # Aligning the rows keeps one lost row from being reported as a change to all that follow it.
    for kind, i, i_end, j, j_end in SequenceMatcher(None, old, new).get_opcodes():
        if kind != "equal":
            pairs = zip_longest(old[i:i_end], new[j:j_end])
            for row, pair in enumerate(pairs, start=i + 1):
                yield Difference(spec.name, row, _row_message(columns, *pair))


def _table_differences(spec: Spec, directory: Path, right: bytes) -> list[Difference]:
    path = table_path(directory, spec.name)
    try:
        stored = read_bytes(path)
        if stored == right:
            return []
        found = list(_row_differences(spec, decode(stored, path), right.decode()))
    except FileError as error:
        return [Difference(spec.name, None, str(error))]
    message = "the rows are right, but the file's encoding or line ends were changed"
    return found or [Difference(spec.name, None, message)]


def _listing_differences(name: str, stored: Listing | None, right: Listing) -> list[Difference]:
    if stored is None:
        return [Difference(name, None, f"it is not in {MANIFEST}")]
    return [
        Difference(name, None, f"{MANIFEST} has {key} {old!r}, and the spec gives {new!r}")
        for key, old, new in zip(Listing._fields, stored, right, strict=True)
        if old != new
    ]


def verify(
    specs: PathLike | Iterable[PathLike] | None = None,
    directory: PathLike | None = None,
    *,
    complete: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> list[Difference]:
    """Compute every row again, and list where the stored tables differ from their specs.

    Both default to the shipped ones. With `complete`, a table of the manifest that has no spec
    among these is a difference too. The other arguments are those of `build`.
    """
    wanted = read_specs(SHIPPED_SPECS if specs is None else specs)
    folder = SHIPPED_TABLES if directory is None else Path(directory)
    try:
        listings = read_manifest(folder)
    except NewerFormatError:
        raise
    except FileError as error:
        return [Difference(MANIFEST, None, str(error))]
    work = [batch for spec in wanted for batch in batches(spec)]
    rows = dict(computed_batches(work, jobs, executor, progress))
    differences = []
    for spec in wanted:
        text = csv_text([header(spec)]) + "".join(rows[b] for b in batches(spec))
        right = text.encode()
        differences += _table_differences(spec, folder, right)
        listing = listings.pop(spec.name, None)
        differences += _listing_differences(spec.name, listing, listing_of(spec, right))
    orphan = "it has no spec; `oracle tables build --prune` removes it"
    return differences + [Difference(name, None, orphan) for name in listings if complete]
