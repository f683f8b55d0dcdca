"""Models as gstat and GSLIB write them."""

import re
from collections.abc import Callable, Iterator
from functools import reduce
from operator import add
from typing import Any

from oracle.certified.internal.errors import DomainError, LimitError, ParseError, shown
from oracle.certified.internal.grammar import parse
from oracle.certified.internal.inputs import MAX_DIMENSION, NumberLike, constant, whole_number
from oracle.certified.internal.limits import MAX_TEXT_LENGTH
from oracle.conventions._gslib import from_gslib
from oracle.conventions._gstat import from_gstat
from oracle.models import Model
from oracle.models.internal import MAX_TERMS

_CALL = re.compile(r"\s*(gstat::)?vgm\s*\(")
_TABLE = re.compile(r'[\s",]*model[\s",]+psill[\s",]+range\b')
_BLOCK = re.compile(r"\s*[0-9]+(\s+|\s*,\s*)[0-9.]")
_BLOCK_IN_FILE = re.compile(r"^[ \t]*[0-9].*\bnst\b", re.IGNORECASE | re.MULTILINE)
# A shell may have removed the quotes.
_MODEL_NAME = re.compile(r"""(["']?)\b([A-Z][A-Za-z]{2})\b\1(?!\s*=)""")
_FORTRAN_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eEdD][-+]?[0-9]+)?")
_WITH_KAPPA = "Exc", "Mat", "Ste"
_ANIS = {"ang1": "0", "ang2": "0", "ang3": "0", "anis1": "1", "anis2": "1"}


def _naming(word: str) -> Callable[[], str]:
    return lambda: word


def _of_call(text: str, dimension: int | None) -> Model:
    """R's call is put in our own grammar, in which a model's name becomes a call."""

    def vgm(
        psill: Any,
        model: Any,
        range: Any = 0,
        nugget: Any = 0,
        add_to: Any = None,
        anis: Any = None,
        kappa: Any = 0.5,
    ) -> Model:
        own = from_gstat(psill, model, range, nugget, anis=anis, kappa=kappa, dimension=dimension)
        if not isinstance(add_to, Model | None):
            raise DomainError(f"add.to must be a call of vgm, got {shown(add_to)}")
        return own if add_to is None else add_to + own

    known: dict[str, Callable[..., Any]] = {"vgm": vgm, "c": lambda *items: list(items)}
    known |= {word: _naming(word) for _, word in _MODEL_NAME.findall(text)}
    ours = _MODEL_NAME.sub(r"\2()", text).replace("add.to", "add_to").replace("gstat::", " " * 7)
    try:
        found = parse(ours, "model", known)
    except DomainError as error:
        raise type(error)(str(error).replace(shown(ours), shown(text), 1)) from None
    if not isinstance(found, Model):
        raise DomainError(f"model must be a call of vgm or a sum of them, got {shown(text)}")
    return found


def _rows(text: str) -> Iterator[dict[str, str]]:
    header, *rows = filter(None, (re.findall(r'[^\s",]+', line) for line in text.splitlines()))
    if not rows or not set(header) <= {"model", "psill", "range", "kappa", *_ANIS}:
        raise ParseError(
            "a gstat model must have rows under the columns model, psill, range, kappa and "
            f"{', '.join(_ANIS)}, of which the first three are needed, got {shown(text)}"
        )
    for number, cells in enumerate(rows, start=1):
        if len(cells) - len(header) not in (0, 1):  # R puts a name before each row.
            raise ParseError(
                f"row {number} of a gstat model must have {len(header)} items, got {len(cells)}"
            )
        row = dict(zip(header, cells[-len(header) :], strict=True))
        if row["model"] in _WITH_KAPPA and "kappa" not in row:
            raise ParseError(f"a gstat model with {row['model']} must have the column kappa")
        yield _ANIS | row


def _of_table(text: str, dimension: int | None) -> Model:
    rows = list(_rows(text))
    in_space = any(
        constant(row[name], name) != constant(_ANIS[name], name)
        for row in rows
        for name in ("ang2", "ang3", "anis2")
    )
    structures = (
        from_gstat(
            row["psill"],
            row["model"],
            row["range"],
            anis=[row[name] for name in _ANIS],
            kappa=row.get("kappa", 0),
            dimension=dimension or (3 if in_space else 2),
        )
        for row in rows
    )
    return reduce(add, structures)


def _numbers(lines: Iterator[str], *names: str) -> list[str]:
    """The first items of the next line, whose rest is a comment."""
    line = next(lines, "")
    items = line.replace(",", " ").split()[: len(names)]
    if len(items) < len(names) or not all(map(_FORTRAN_NUMBER.fullmatch, items)):
        found = shown(line.strip()) if line else "the end"
        raise ParseError(f"expected a line of a GSLIB model with {', '.join(names)}, found {found}")
    return [item.lower().replace("d", "e") for item in items]


def _of_block(text: str, dimension: int | None) -> Model:
    starts = [match.start() for match in _BLOCK_IN_FILE.finditer(text)]
    if len(starts) > 1:
        raise DomainError(f"text must hold one GSLIB model, got {len(starts)} lines marked nst")
    lines = (line for line in text[starts[0] if starts else 0 :].splitlines() if line.strip())
    count, nugget = _numbers(lines, "nst", "nugget")
    structures = [
        _numbers(lines, "it", "cc", "ang1", "ang2", "ang3")
        + _numbers(lines, "a_hmax", "a_hmin", "a_vert")
        for _ in range(whole_number(count, "nst", least=0, limit=MAX_TERMS))
    ]
    # The model ends a parameter file, so more numbers mean that nst is wrong.
    if _BLOCK.match(rest := next(lines, "")):
        raise DomainError(f"nst is {count}, but more numbers follow: {shown(rest.strip())}")
    pure_nugget = [["1", "0", "0", "0", "0", "1", "1", "1"]]
    return from_gslib(nugget, structures or pure_nugget, dimension or MAX_DIMENSION)


def _reader(text: str) -> Callable[[str, int | None], Model] | None:
    if _CALL.match(text):
        return _of_call
    if _TABLE.match(text):
        return _of_table
    return _of_block if _BLOCK.match(text) or _BLOCK_IN_FILE.search(text) else None


def is_foreign_text(text: str) -> bool:
    """Whether `from_text` takes it for a model of gstat or GSLIB. No text form of ours is one."""
    return _reader(text) is not None


def from_text(text: str, dimension: NumberLike | None = None) -> Model:
    """A model as gstat or GSLIB writes it. Its decimals are exact.

    The text is a call of gstat's `vgm`, or the table that R prints or saves for one, or a GSLIB
    parameter block, alone or in a parameter file where a comment marks its line `nst`. On a single
    line, semicolons may part the lines. `dimension` is as for `from_gstat` and `from_gslib`.

    >>> from_text('vgm(0.59, "Sph", 897, 0.05)')
    <Model 0.05*nugget() + 0.59*spherical(897)>
    >>> from_text("1 0.2; 2 0.8 0 0 0; 30 30 30")
    <Model 0.2*nugget() + 0.8*exponential(30/3)>
    """
    if isinstance(text, str) and len(text) > MAX_TEXT_LENGTH:
        raise LimitError(f"text may have {MAX_TEXT_LENGTH} characters at most, got {len(text)}")
    read = _reader(text) if isinstance(text, str) else None
    if read is None:
        raise DomainError(
            "text must be a call of vgm, a gstat model as R prints it, or a GSLIB parameter block, "
            f"got {shown(text)}"
        )
    size = None if dimension is None else whole_number(dimension, "dimension", most=MAX_DIMENSION)
    return read(text if "\n" in text.strip() else text.replace(";", "\n"), size)
