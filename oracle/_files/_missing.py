"""How files say that a value is missing: by a word, or by a number that stands for none."""

import re
from collections.abc import Iterable
from decimal import Context, Decimal

from oracle._files._numerals import Cell, is_missing, is_numeral, plain_numeral

_GSLIB_CODES = re.compile(r"-9{3,}|-?1e\+(20|21|30|31)")
# After the nines: the least 16-bit integer, powers of ten, and the blanks of Surfer, of netCDF
# and of rasters in single precision.
_LIKELY_CODES = re.compile(
    r"-99|-9{3,}(\.(9+|25))?|-32768|-?1e\+(2[01]|3[0-8]|99)"
    r"|1\.70141e\+38|9\.96921e\+36|-?3\.4028\d*e\+38"
)
# A code that was stored in single precision keeps seven digits.
_SINGLE = Context(prec=7, traps=[])


def _decimal(numeral: str) -> Decimal:
    """NaN, which equals nothing, for a fraction or a hexadecimal number."""
    return Decimal(numeral, Context(traps=[]))


def _spelling(number: Decimal) -> str:
    """One text for all the ways of writing a number."""
    bare = number.normalize(Context(prec=max(len(number.as_tuple().digits), 1), traps=[]))
    return format(bare, "f" if abs(bare.adjusted()) < 20 else "e")


def is_likely_code(numeral: str) -> bool:
    number = _decimal(numeral)
    return any(_LIKELY_CODES.fullmatch(_spelling(x)) for x in (number, _SINGLE.plus(number)))


class MissingCodes:
    """The words and the numbers that count as missing in one file."""

    def __init__(self, named: Iterable[str], marks: set[str], is_gslib: bool) -> None:
        codes = [code.strip() for code in named]
        self._is_gslib = is_gslib
        self._words = {code.casefold() for code in codes}
        self._numbers = {
            _decimal(plain_numeral(Cell(code, "--missing"), set() if "." in code else marks))
            for code in codes
            if is_numeral(code)
        }

    def has_text(self, text: str) -> bool:
        return is_missing(text) or text.casefold() in self._words

    def has_number(self, numeral: str) -> bool:
        number = _decimal(numeral)
        if self._is_gslib and _GSLIB_CODES.fullmatch(_spelling(number)):
            return True
        return number in self._numbers
