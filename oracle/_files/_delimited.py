"""Tables whose cells are parted by a mark or by blanks: the header, and the rows under it."""

import itertools
import re
from collections.abc import Sequence
from pathlib import Path

from oracle._files._alignment import aligned
from oracle._files._numerals import is_missing, is_numeral, is_word
from oracle._files._records import Layout, Record, folded, likely_delimiters, records
from oracle._files._text import FileError
from oracle.certified.internal.errors import shown

_TOTAL = re.compile(r"((grand |sub-? ?)?totals?|sum|summe|somme|gesamt):?")
_STATISTIC = re.compile(r"(mean|average|median|moyenne|mittelwert|m(in|ax)imum|std\.? ?dev):?")
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A")
# A spreadsheet shows this in a narrow column, and people draw rules with it.
_OVERFLOW = re.compile(r"#{3,}")


def _is_comment(row: Record) -> bool:
    if not row.cells[0].startswith("#") or _SPREADSHEET_ERROR.fullmatch(row.cells[0]):
        return False
    is_cell = row.text.startswith('"') or _OVERFLOW.fullmatch(row.cells[0])
    return not (is_cell and row.has_numbers)


def _is_data(row: Record) -> bool:
    return not _is_comment(row) and (row.has_numbers or all(map(is_missing, row.cells)))


def _named_header(rows: Sequence[Record], names: set[str]) -> int | None:
    """The row with most of the names. Of several above the same data, the last."""
    best, most, has_data = None, 0, False
    for k, row in enumerate(rows):
        count = len(names.intersection(map(folded, row.cells)))
        replaces = best is not None and (_is_comment(rows[best]) or not _is_comment(row))
        if count > most or (count == most and replaces and not has_data and not _is_data(row)):
            best, most, has_data = k, count, False
        elif most:
            has_data = has_data or _is_data(row)
            if has_data and most == len(names):
                break
    return best


def _unnamed_header(rows: Sequence[Record]) -> int | None:
    """The row above the data. A title such as `Campaign, 2024` is not data."""
    first = next((k for k, row in enumerate(rows) if _is_data(row)), len(rows))
    widest_title = 0
    for k, row in enumerate(rows[first:-1], start=first):
        if _is_data(row):
            if not is_word(row.cells[0]):
                break
            widest_title = max(widest_title, row.width)
        elif not _is_comment(row) and row.width > widest_title and _is_data(rows[k + 1]):
            return k
    return first - 1 if first else None


def _is_title(above: Record, rows: Sequence[Record], delimiter: str) -> bool:
    """Whether the line above a table has too few or too many cells to name its columns."""
    widths = {row.width for row in rows if not _is_comment(row)}
    if len(widths) != 1:
        return False
    (width,) = widths
    if _is_comment(above):
        return above.width - (above.cells[0] == "#") != width and above.width != width
    if delimiter == " ":  # One name fewer is R's table, with names for its rows.
        return above.width != width and not (above.width == width - 1 and above.text[0] == '"')
    # One name over two cells may be a column of numbers with decimal commas.
    return above.width == 1 and width > (2 if delimiter == "," else 1)


def _numeric_header(rows: Sequence[Record], numbers: set[str]) -> tuple[bool, bool]:
    """Whether the first row of numbers may be a header, and whether the request shows it is."""
    first, *rest = rows
    names = [cell for cell in first.cells if cell]
    if not rest or len(set(names)) < len(names):
        return False, False
    has_label = any(
        is_word(cell) and all(is_numeral(row.cell(k)) for row in rest)
        for k, cell in enumerate(first.cells)
    )
    counts_from_0 = len(names) > 1 and names == [str(k) for k in range(len(names))]
    are_places = all(x.isdecimal() and len(x) < 7 and 0 < int(x) <= first.width for x in numbers)
    is_asked = bool(numbers) and numbers <= set(names) and (has_label or not are_places)
    return has_label or counts_from_0, is_asked


def _require_data(path: Path, rows: Sequence[Record]) -> None:
    numeric = {k for row in rows for k, cell in enumerate(row.cells) if is_numeral(cell)}
    totals = [row for row in rows if any(_TOTAL.fullmatch(folded(x)) for x in row.cells)]
    for row in rows:
        label = folded(next(filter(None, row.cells)))
        is_summary = _TOTAL.fullmatch(label) or _STATISTIC.fullmatch(label)
        is_gap = all(k < len(row.cells) and is_missing(row.cells[k]) for k in numeric)
        # In a file of one column, a word may be a code that the user names.
        is_note = not row.has_numbers and not is_gap and (numeric != {0} or row.width > 1)
        # A remark such as "average" is no summary, but a lone "total" in the last row is.
        is_last_total = row is rows[-1] and totals == [row]
        if is_note or is_summary or is_last_total:
            raise FileError(
                f"{path}, line {row.line}: {shown(' '.join(row.cells).strip())} looks like units, "
                "a note or a total, and not like data; remove the line"
            )


def _split(path: Path, text: str, names: set[str]) -> tuple[str, list[Record], int | None]:
    """The delimiter under which a row holds most of the names, the rows, and that row's index."""
    lines, readings = text.split("\n"), []
    for delimiter in likely_delimiters(text):
        rows = list(records(path, lines, delimiter))
        header = _named_header(rows, names) if names else None
        count = 0 if header is None else len(names.intersection(map(folded, rows[header].cells)))
        readings.append((count, (delimiter, rows, header)))
        # Blanks would part any header whose names are of several words.
        if not names or (count and delimiter != " "):
            break
    return max(readings, key=lambda reading: reading[0])[1]


def _without_remark(row: Record) -> Record:
    """Between blanks, a lone # after the numbers begins a comment."""
    if "#" not in row.cells[1:]:
        return row
    bare = row._replace(cells=row.cells[: row.cells.index("#", 1)])
    return bare if bare.has_numbers else row


def _guessed_header(
    path: Path, rows: Sequence[Record], delimiter: str, numbers: set[str]
) -> tuple[Record | None, Sequence[Record], list[str]]:
    """The header when no name shows it, the rows below, and the warnings."""
    place = _unnamed_header(rows)
    header, below = (None, rows) if place is None else (rows[place], rows[place + 1 :])
    warnings = []
    if header and _is_title(header, below, delimiter):
        is_plain_comment = _is_comment(header) and (delimiter == " " or header.width == 1)
        if is_plain_comment:
            header = None
        elif numbers or header.width == 1:
            warnings.append(
                f"{path}, line {header.line} is read as a title, since it does not have one name "
                "for each column"
            )
            header = None
    if header and place and header.width == rows[place - 1].width == 1:
        warnings.append(f"{path}, line {header.line} is read as the header, and not as a value")
    if below and (header is None or header.width < below[-1].width):
        may_be_header, is_header = _numeric_header(below, numbers)
        where = f"{path}, line {below[0].line}"
        if is_header:
            warnings.append(f"{where} is read as the header, since it holds the names asked")
            return below[0], below[1:], warnings
        if may_be_header:
            warnings.append(f"{where} is read as data; if it is a header, name its columns")
    return header, below, warnings


def _hidden_rows(path: Path, rows: Sequence[Record], width: int) -> list[str]:
    hidden = [
        row
        for row in filter(_is_comment, rows)
        if width <= row.width <= 2 * sum(map(is_numeral, row.cells))
        or (width == 1 and _OVERFLOW.fullmatch(row.text))
    ]
    if not hidden:
        return []
    return [
        f"{path}, line {hidden[0].line} looks like data, but begins with # and is passed over "
        f"({len(hidden)} in all); to keep such a row, put its first cell in double quotes"
    ]


def _blanks_in_one_column(path: Path, rows: Sequence[Record]) -> list[str]:
    """A spreadsheet saves an empty cell of a lone column as an empty line."""
    if any(row.width > 1 for row in rows if not _is_comment(row)):
        return []
    gaps = (row.line + 1 for row, after in itertools.pairwise(rows) if after.line > row.line + 1)
    return [
        f"{path}, line {line} is blank and is passed over; if a value is missing there, write NA"
        for line in itertools.islice(gaps, 1)
    ]


def delimited_layout(path: Path, text: str, wanted: Sequence[str]) -> Layout:
    """`wanted` holds the names and the numbers of the columns that will be asked for."""
    numbers = {name for name in wanted if is_numeral(name)}
    names = {folded(name) for name in wanted if name not in numbers} - {""}
    delimiter, rows, place = _split(path, text, names)
    if delimiter == " ":
        rows = [row if _is_comment(row) else _without_remark(row) for row in rows]
    if place is None:
        header, below, warnings = _guessed_header(path, rows, delimiter, numbers)
    else:
        header, below, warnings = rows[place], rows[place + 1 :], []
    data = [row for row in below if not _is_comment(row)]
    if not any(row.has_numbers for row in data):
        raise FileError(f"{path} has no rows of numbers")
    _require_data(path, data)
    warnings += _hidden_rows(path, below, min(row.width for row in data))
    warnings += _blanks_in_one_column(path, [header, *below] if header else below)
    layout = aligned(path, header, data, delimiter)
    if numbers and len(layout.rows[0].cells) < len(data[0].cells):
        warnings.append(f"{path}: the names of the rows are no column, so 1 is {layout.names[0]}")
    return layout._replace(warnings=warnings + layout.warnings, delimiter=delimiter)
