"""The rows of a table, as CSV text. Workers receive text forms and return digits."""

import csv
import hashlib
import io
import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import oracle
from oracle import catalogue
from oracle.certified.internal.errors import OracleError
from oracle.certified.internal.value import Value
from oracle.tables._limits import require_room
from oracle.tables._spec import Call, Spec

RESULT_COLUMNS = ("value", "nearest", "remainder")
_CALLS_A_BATCH = 24
# Where the decimal mark is a comma, a spreadsheet begins a cell at each semicolon outside quotes.
_FORMULA_AFTER_SEMICOLON = re.compile(r';[\s"]*[-+=@]')


def csv_text(rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in rows:
        quoted = _FORMULA_AFTER_SEMICOLON.search(row[0])
        text.write('"{}",'.format(row[0].replace('"', '""')) if quoted else "")
        writer.writerow(row[1:] if quoted else row)
    return text.getvalue()


def csv_rows(text: str) -> Iterator[list[str]]:
    # The limit belongs to the process, so it is only ever raised.
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    return csv.reader(io.StringIO(text))


def column_of(argument: str) -> str:
    """An argument's column, which R or pandas must be able to tell from a result's."""
    return f"{argument}_argument" if argument in RESULT_COLUMNS else argument


def header(spec: Spec) -> list[str]:
    field = ["field"] if catalogue.find(spec.quantity).has_parts else []
    return ["group", *map(column_of, spec.arguments), *field, *RESULT_COLUMNS]


def call_text(quantity: str, arguments: dict[str, str | None]) -> str:
    given = (f"{name}={text}" for name, text in arguments.items() if text is not None)
    return f"{quantity}({', '.join(given)})"


def _result_cells(value: Value, digits: int) -> list[str]:
    decimal, nearest = value.decimal(digits), float(value)
    remainder = float(value - nearest) if math.isfinite(nearest) else 0.0
    # Adding 0 drops the sign of a zero, which would depend on how narrow the ball happened to be.
    return [decimal, (nearest + 0.0).hex(), repr(remainder + 0.0)]


class Batch(NamedTuple):
    """A few calls of one table: the unit of parallel work and of resumption."""

    table: str
    quantity: str
    digits: int
    calls: tuple[Call, ...]
    version: str
    arguments: tuple[str, ...]

    def key(self) -> str:
        content = json.dumps([self.version, self.quantity, self.digits, self.calls, self.arguments])
        return hashlib.sha256(content.encode()).hexdigest()


def batches(spec: Spec) -> list[Batch]:
    parts = (spec.calls[k : k + _CALLS_A_BATCH] for k in range(0, len(spec.calls), _CALLS_A_BATCH))
    return [
        Batch(spec.name, spec.quantity, spec.digits, x, oracle.__version__, spec.arguments)
        for x in parts
    ]


def _rows(batch: Batch, call: Call) -> Iterator[list[str]]:
    entry = catalogue.find(batch.quantity)
    arguments = {name: cell or None for name, cell in zip(batch.arguments, call.cells, strict=True)}
    path = ""
    try:
        values = list(catalogue.values_of(entry(arguments)))
        if not values:
            raise OracleError("it is undecided")
        for path, value in values:
            if not call.fields or path.partition(".")[0] in call.fields:
                field = [path] if path else []
                yield [call.group, *call.cells, *field, *_result_cells(value, batch.digits)]
    except OracleError as error:
        where = f"{call_text(entry.name, arguments)}{'.' if path else ''}{path}"
        raise type(error)(f"table {batch.table}, group {call.group!r}, {where}: {error}") from None


def batch_text(batch: Batch) -> str:
    # Each batch asks, since a worker may join a cluster in the middle of a build.
    if batch.version != oracle.__version__:
        raise OracleError(
            f"a worker has matheron-oracle {oracle.__version__}, and this command has "
            f"{batch.version}; install the same version on every worker"
        )
    rows, size = [], 0
    for row in (row for call in batch.calls for row in _rows(batch, call)):
        rows.append(row)
        size += sum(map(len, row))
        require_room(size, f"table {batch.table}")
    return csv_text(rows)
