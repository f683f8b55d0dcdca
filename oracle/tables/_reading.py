"""Reading a stored table."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from oracle import catalogue
from oracle._files import FileError, decode, read_bytes
from oracle.certified.internal.errors import shown, suggestion
from oracle.certified.internal.value import Value
from oracle.tables._locations import SHIPPED_TABLES, PathLike
from oracle.tables._manifest import Listing, checksum, read_manifest, staged_bytes, table_path
from oracle.tables._rows import call_text, column_of, csv_rows


@dataclass(frozen=True)
class Row:
    """One proven number.

    `arguments` holds text forms, ready for `function(**row.arguments)`, and `field` is '' unless
    the quantity returns a record. `nearest` is the double nearest to the truth, and `remainder`
    the double nearest to what that leaves.
    """

    quantity: str
    group: str
    arguments: dict[str, str | None]
    field: str
    value: Decimal
    nearest: float
    remainder: float

    def evaluate(self) -> Value:
        """The row's number from the oracle, for more digits than the table has."""
        result = catalogue.find(self.quantity)(self.arguments)
        return dict(catalogue.values_of(result))[self.field]

    def __str__(self) -> str:
        return f"{call_text(self.quantity, self.arguments)}{'.' if self.field else ''}{self.field}"


@dataclass(frozen=True)
class Table:
    """A sequence of rows."""

    name: str
    quantity: str
    digits: int
    rows: tuple[Row, ...]

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: int) -> Row:
        return self.rows[index]

    def __repr__(self) -> str:
        return f"<Table {self.name}: {len(self)} rows of {self.quantity} to {self.digits} digits>"


def _row(entry: catalogue.Entry, columns: list[str], line: list[str]) -> Row:
    """The cells are read by position, since an argument may be called `field` too."""
    (_, group), *cells, (_, value), (_, nearest), (_, remainder) = zip(columns, line, strict=True)
    field = cells.pop()[1] if entry.has_parts else ""
    argument_of = {column_of(argument.name): argument.name for argument in entry.arguments}
    arguments = {argument_of[column]: cell or None for column, cell in cells}
    numbers = Decimal(value), float.fromhex(nearest), float(remainder)
    return Row(entry.name, group, arguments, field, *numbers)


def names(directory: PathLike | None = None) -> list[str]:
    """The names of the tables in a folder, by default the shipped ones."""
    return list(read_manifest(SHIPPED_TABLES if directory is None else Path(directory)))


def _listing(name: str, folder: Path) -> Listing:
    listings = read_manifest(folder)
    if name not in listings:
        hint = suggestion(str(name), listings) or f" The tables are {', '.join(listings)}."
        raise FileError(f"there is no table {shown(name)} in {folder}.{hint}")
    return listings[name]


def _checked_text(name: str, folder: Path) -> tuple[Listing, str]:
    listing, path = _listing(name, folder), table_path(folder, name)
    while True:
        text = decode(staged_bytes(folder, name, listing) or read_bytes(path), path)
        if checksum(text.encode()) == listing.sha256:
            return listing, text
        # A build may have published since the manifest was read.
        earlier, listing = listing, _listing(name, folder)
        if listing == earlier:
            raise FileError(
                f"{path} was changed after it was built, so its digits are not proven; "
                "`oracle tables verify` shows where, and `oracle tables build` restores it"
            )


def load(name: str, directory: PathLike | None = None) -> Table:
    """A table from a folder, by default a shipped one. A table that was altered is refused."""
    folder = SHIPPED_TABLES if directory is None else Path(directory)
    (listing, text), path = _checked_text(name, folder), table_path(folder, name)
    entry = catalogue.find(listing.quantity)
    try:
        columns, *lines = csv_rows(text)
        rows = [_row(entry, columns, line) for line in lines]
    except (csv.Error, LookupError, ValueError, ArithmeticError):
        rows = []
    if not rows:
        raise FileError(f"{path} matches its manifest but is not a golden table")
    return Table(name, listing.quantity, listing.digits, tuple(rows))
