"""Reading the files that users give: every one becomes text in `_text`."""

from oracle._files._columns import Columns as Columns, Sheet as Sheet, read_sheet as read_sheet
from oracle._files._formulas import (
    Formula as Formula,
    looks_like_formula as looks_like_formula,
    names_in as names_in,
    read_formula as read_formula,
)
from oracle._files._records import cells_of as cells_of, folded as folded
from oracle._files._results import (
    RESULT as RESULT,
    Results as Results,
    argument_numeral as argument_numeral,
)
from oracle._files._text import (
    FileError as FileError,
    decode as decode,
    read_bytes as read_bytes,
    read_text as read_text,
)
