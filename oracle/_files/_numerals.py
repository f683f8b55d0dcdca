"""Numbers as spreadsheets write them, with either decimal mark, turned into text forms."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from oracle._files._text import FileError
from oracle.certified.internal.errors import shown

_NUMERAL = re.compile(r"([-+]?)([0-9.,' ]*[0-9][0-9.,]*)(?:[eEdD]([-+]?[0-9]+))?")
# With a leading zero, 03/04 is a date.
_FRACTION_OR_HEXADECIMAL = re.compile(
    r"[-+]?((?!0[0-9])[0-9]+/(?!0[0-9])[0-9]+|0[xX][0-9a-fA-F.]+([pP][-+]?[0-9]+)?)"
)
_MISSING = {"", "-", "--", "?", ".", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none"}


class Cell(NamedTuple):
    text: str
    where: str


def _clean(text: str) -> str:
    # Normalising would turn 10² into 102.
    if not text.isascii() and any(unicodedata.category(x) == "No" for x in text):
        return text
    marks = {0x2212: "-", 0x2019: "'"}
    return unicodedata.normalize("NFKC", text).translate(marks).strip().removeprefix("'")


def is_numeral(text: str) -> bool:
    return len(text) < 100_000 and any(
        p.fullmatch(_clean(text)) for p in (_NUMERAL, _FRACTION_OR_HEXADECIMAL)
    )


def is_missing(text: str) -> bool:
    return _clean(text).casefold() in _MISSING


def is_word(text: str) -> bool:
    return not is_numeral(text) and not is_missing(text)


def _read(digits: str, mark: str) -> str | None:
    """The digits with a decimal point, if they are well formed under that decimal mark."""
    other = re.escape("," if mark == "." else ".")
    form = rf"([0-9]*|[1-9][0-9]{{0,2}}(?:[{other}' ][0-9]{{3}})+)(?:{re.escape(mark)}([0-9]*))?"
    match = re.fullmatch(form, digits)
    return match and re.sub(r"\D", "", match[1]) + (f".{match[2]}" if match[2] else "")


def _readings(text: str) -> dict[str, str]:
    """The text form of a decimal number, under each decimal mark that it can be read with."""
    match = _NUMERAL.fullmatch(_clean(text)) if is_numeral(text) else None
    if not match:
        return {}
    sign, digits, exponent = match.groups()
    # Nobody parts the thousands of a number with an exponent, so 4.000e3 is 4000.
    marks = [x for x in ".," if x in digits] if exponent else []
    ending = f"e{exponent}" if exponent else ""
    return {mark: sign + x + ending for mark in marks or ".," if (x := _read(digits, mark))}


def is_ambiguous(text: str) -> bool:
    """Whether the number depends on the decimal mark, as 1,250 does."""
    return len(set(_readings(text).values())) > 1


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some number can only be read with."""
    return {mark for readings in map(_readings, texts) if len(readings) == 1 for mark in readings}


def plain_numeral(cell: Cell, marks: set[str]) -> str:
    """A number such as 1,234 takes the decimal mark of `marks`, which the file shows elsewhere."""
    text = _clean(cell.text)
    if is_missing(text):
        raise FileError(f"{cell.where}: the value is missing; fill it in or remove the row")
    if _FRACTION_OR_HEXADECIMAL.fullmatch(text):
        return text
    readings = _readings(text)
    if not readings:
        raise FileError(f"{cell.where}: {shown(cell.text)} is not a number")
    if len(set(readings.values())) > 1:
        # With no other sign, a point is a decimal point. A comma could be either.
        mark = "." if not marks and "." in text else "".join(marks)
        if mark not in readings:
            raise FileError(
                f"{cell.where}: {text} may be {' or '.join(readings.values())}; save the file with "
                "decimal points and no thousands separator"
            )
        return readings[mark]
    return readings.popitem()[1]
