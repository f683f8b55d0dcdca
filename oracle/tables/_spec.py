"""A table's spec: a quantity, the digits, and named groups of arguments."""

import hashlib
import itertools
import json
import math
import re
import tomllib
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from oracle import catalogue
from oracle._files import FileError, read_text
from oracle.certified.internal.errors import DomainError, LimitError, shown, suggestion
from oracle.certified.internal.limits import MAX_NESTING
from oracle.certified.internal.value import checked_digits
from oracle.tables._arguments import Choices, choices_of
from oracle.tables._layout import argument_columns, default_fields
from oracle.tables._limits import MAX_CALLS, MAX_GROUPS, MAX_SPEC_BYTES, require_room
from oracle.tables._locations import PathLike

SPEC_FORMAT = 1
DEFAULT_DIGITS = 40
TABLE_NAME = re.compile(r"[^\W_][\w.-]{0,99}")
# The first character keeps a spreadsheet from reading the name as a formula.
_GROUP_NAME = re.compile(r"[^\W_][^\x00-\x1f\x7f-\x9f\u2028\u2029]{0,199}")
# tomllib's time and memory grow as the square of the parts of a dotted key.
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_DEEP_KEY = re.compile(rf"(?:\.{_KEY_PART}){{{MAX_NESTING}}}")
_KEYS = ("format", "quantity", "digits", "description", "fields", "groups")


class Call(NamedTuple):
    """One evaluation: its cells in the order of the table's arguments, '' standing for None."""

    group: str
    cells: tuple[str, ...]
    fields: tuple[str, ...]


@dataclass(frozen=True)
class Spec:
    path: Path
    quantity: str
    digits: int
    calls: tuple[Call, ...]
    arguments: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.path.stem

    @cached_property
    def digest(self) -> str:
        """A hash of what the spec asks for, which its layout and comments do not change."""
        first = argument_columns(catalogue.find(self.quantity))
        later = [name for name in self.arguments if name not in first]
        content = json.dumps(
            [self.quantity, self.digits, self.calls, *later], separators=(",", ":")
        )
        return hashlib.sha256(content.encode()).hexdigest()


def _fields(entry: catalogue.Entry, given: object) -> tuple[str, ...]:
    wanted = [given] if isinstance(given, str) else given
    if not isinstance(wanted, list) or not wanted or any(f not in entry.fields for f in wanted):
        allowed = f"some of {', '.join(entry.fields)}" if entry.fields else "left out"
        raise DomainError(f"fields must be {allowed} for {entry.name}, got {shown(given)}")
    return tuple(field for field in entry.fields if field in wanted)


def _group(
    entry: catalogue.Entry, name: str, group: object, fields: tuple[str, ...]
) -> tuple[dict[str, object], tuple[str, ...]]:
    """Its arguments, with the defaults, and its own fields or else those of the table."""
    if not _GROUP_NAME.fullmatch(name):
        raise DomainError("a group's name must be one line that begins with a letter or a digit")
    if not isinstance(group, dict):
        raise DomainError(f"a group must be a table of arguments, got {shown(group)}")
    given = dict(group)
    own = _fields(entry, given.pop("fields")) if "fields" in given else fields
    return entry.bind(given), own


def _calls(
    entry: catalogue.Entry,
    groups: dict[str, object],
    fields: tuple[str, ...],
    digits: int,
    arguments: tuple[str, ...],
) -> tuple[Call, ...]:
    """Every group is measured before any call is made."""
    if len(groups) > MAX_GROUPS:
        raise LimitError(f"a table may have {MAX_GROUPS} groups at most, got {len(groups)}")
    read, count, size = [], 0, 0.0
    for name, given in groups.items():
        try:
            bound, own_fields = _group(entry, name, given, fields)
            choices = [choices_of(bound[argument], argument) for argument in arguments]
            added = math.prod(column.number for column in choices)
            if (count := count + added) > MAX_CALLS:
                raise LimitError(
                    f"a table may have {MAX_CALLS} calls at most, and this adds {added}"
                )
            size += added * (len(name) + digits + sum(x.width for x in choices))
            require_room(size)
        except DomainError as error:
            raise type(error)(f"group {shown(name)}: {error}") from None
        read.append((name, map(Choices.cells, choices, arguments), own_fields))
    return tuple(
        Call(name, cells, own)
        for name, columns, own in read
        for cells in itertools.product(*columns)
    )


def _interpret(path: Path, content: Mapping[str, Any]) -> Spec:
    version = content.get("format", SPEC_FORMAT)
    if version != SPEC_FORMAT or isinstance(version, bool):
        raise DomainError(f"format must be {SPEC_FORMAT} for this release, got {shown(version)}")
    for key in content:
        if key not in _KEYS:
            hint = suggestion(key, _KEYS) or f" The keys are {', '.join(_KEYS)}."
            raise DomainError(f"the key {shown(key)} is unknown.{hint}")
    if not isinstance(content.get("quantity"), str):
        raise DomainError('it needs a line such as: quantity = "bernoulli_number"')
    entry = catalogue.find(content["quantity"].strip())
    fields = _fields(entry, content["fields"]) if "fields" in content else default_fields(entry)
    groups = content.get("groups")
    if not isinstance(groups, dict) or not groups:
        raise DomainError("it needs at least one group of arguments, such as [groups.ordinary]")
    digits = checked_digits(content.get("digits", DEFAULT_DIGITS))
    named = {key for group in groups.values() if isinstance(group, dict) for key in group}
    arguments = argument_columns(entry, named)
    calls = _calls(entry, groups, fields, digits, arguments)
    return Spec(path, entry.name, digits, calls, arguments)


def _faulty_line(text: str, error: tomllib.TOMLDecodeError) -> str:
    """The line of a syntax error, and the name of a letter there that passes for another."""
    place = re.search(r"\(at line (\d+), column (\d+)\)$", str(error))
    if place is None:
        return ""
    line = text.split("\n")[int(place[1]) - 1]
    letter = line[int(place[2]) - 1 :][:1]
    if letter.isascii():
        return f": {shown(line)}"
    name = unicodedata.name(letter, "control character").lower()
    return f": {shown(line)} has a {name}, which TOML allows only inside plain quotes"


def read_spec(path: Path) -> Spec:
    if path.is_file() and path.stat().st_size > MAX_SPEC_BYTES:
        raise FileError(f"{path}: a spec may have {MAX_SPEC_BYTES} bytes at most; use ranges")
    text = read_text(path)
    if _DEEP_KEY.search(text):
        raise FileError(f"{path}: a key may nest {MAX_NESTING} deep at most")
    if not TABLE_NAME.fullmatch(path.stem):
        raise FileError(
            f"{path}: a table takes the name of its spec, which must begin with a letter or a "
            "digit and hold only those, '_', '-' and '.'"
        )
    try:
        # Decimal keeps 0.1 at exactly 1/10, as in every other text form.
        return _interpret(path, tomllib.loads(text, parse_float=Decimal))
    except tomllib.TOMLDecodeError as error:
        raise FileError(f"{path}: {error}{_faulty_line(text, error)}") from None
    except (ValueError, ArithmeticError) as error:
        raise FileError(f"{path}: {error}") from None
    except RecursionError:
        raise FileError(f"{path}: its lists are nested too deeply") from None


def read_specs(sources: PathLike | Iterable[PathLike]) -> list[Spec]:
    """The specs in some files and folders, by name."""
    one = isinstance(sources, str) or not isinstance(sources, Iterable)
    found: dict[str, Path] = {}
    for source in map(Path, [sources] if one else sources):  # type: ignore[arg-type]
        paths = sorted(source.glob("[!.]*.[tT][oO][mM][lL]")) if source.is_dir() else [source]
        if not paths:
            raise FileError(f"{source} holds no spec: a spec is a file that ends in .toml")
        for path in paths:
            # Names that differ only in case are one file on some systems.
            other = found.setdefault(path.stem.casefold(), path)
            if other.resolve() != path.resolve():
                raise FileError(f"{other} and {path} would build the same table; rename one")
    if not found:
        raise FileError("specs must name at least one file or folder, got none")
    return [read_spec(found[name]) for name in sorted(found)]
