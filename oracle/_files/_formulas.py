"""A column that is computed from others, such as log(zinc) or pairs/distances^2."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from oracle._files._columns import Sheet
from oracle._files._numerals import is_numeral
from oracle._files._records import folded
from oracle._files._text import FileError
from oracle.certified.internal.constant import FUNCTIONS, Constant
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import constant

_OPERATORS = r"-+*/^()"
_OPERATOR = re.compile(f"[{_OPERATORS}]")
_ENDS = rf"(?=\s*(?:[{_OPERATORS}]|$))"
_NUMBER = re.compile(rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?{_ENDS}")
_DOUBLE = re.compile(r"double ?\((.*)\)")
_WORDS = re.compile(f"[^{_OPERATORS}]+")


def looks_like_formula(text: str) -> bool:
    return bool(_OPERATOR.search(text))


def names_in(text: str) -> list[str]:
    """What may be the names of columns in a formula, to find the header by."""
    words = (word.strip() for word in _WORDS.findall(text))
    return [word for word in words if word and word not in FUNCTIONS and not is_numeral(word)]


class Formula(NamedTuple):
    """`parts` are pieces of a text form, and between them the places of columns.

    `is_rounded` is for `double(...)` around the whole, which takes the nearest double.
    """

    text: str
    parts: tuple[str | int, ...]
    is_rounded: bool

    @property
    def places(self) -> list[int]:
        return [part for part in self.parts if isinstance(part, int)]

    def values(
        self, sheet: Sheet, numbers: Mapping[int, Sequence[str]], lines: Sequence[int]
    ) -> list[Constant]:
        """Its exact value in each row. `lines` has the rows' lines in the file."""

        @cache
        def read(text: str) -> Constant:
            number = constant(text, "the formula")
            return constant(float(number.value), "its double") if self.is_rounded else number

        found = []
        for row, line in enumerate(lines):
            cells = (x if isinstance(x, str) else f"({numbers[x][row]})" for x in self.parts)
            try:
                found.append(read("".join(cells)))
            except DomainError as error:
                cause = re.sub(r"\(\(([^()]*)\)\)", r"(\1)", str(error).partition("': ")[2])
                raise FileError(
                    f"{sheet.path}, line {line}: cannot compute {shown(self.text)}: "
                    f"{cause or error}"
                ) from None
        return found


def _next_part(sheet: Sheet, rest: str) -> tuple[str | int, int]:
    """The part that a text begins with, and its length. A column's name may hold operators."""
    names = (name for name in map(folded, sheet.names) if name and not is_numeral(name))
    for name in sorted(names, key=len, reverse=True):
        if re.match(re.escape(name) + rf"{_ENDS}(?!\s*\()", rest):
            return sheet.place_of(name), len(name)
    if literal := _NUMBER.match(rest) or re.match(rf"[{_OPERATORS}\s]", rest):
        return literal[0], literal.end()
    word = _WORDS.findall(rest)[0].rstrip()
    if rest[len(word) :].lstrip().startswith("("):
        if word not in FUNCTIONS:
            raise FileError(
                f"{sheet.path} has no column {shown(rest)}, and {shown(word)} is no function. The "
                f"functions are {', '.join(FUNCTIONS)}, and double around a whole formula."
            )
        return word, len(word)
    if word == "pi":
        return word, len(word)
    return sheet.place_of(word.removeprefix("$")), len(word)


def read_formula(sheet: Sheet, text: str) -> Formula:
    inner = _DOUBLE.fullmatch(folded(text))
    rest, parts = inner[1] if inner else folded(text), []
    while rest:
        part, length = _next_part(sheet, rest)
        parts.append(part)
        rest = rest[length:]
    formula = Formula(text, tuple(parts), is_rounded=inner is not None)
    if not formula.places:
        raise FileError(
            f"{sheet.path} has no column {shown(text)}, and as a formula that names none; "
            "write the third column as $3"
        )
    return formula
