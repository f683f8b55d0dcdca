"""The values that a spec gives to an argument, as the cells of a table."""

import itertools
import re
from bisect import bisect
from collections.abc import Callable, Iterable
from decimal import Decimal
from statistics import fmean
from typing import Any, NamedTuple

from flint import fmpq

from oracle.certified.internal.constant import Constant
from oracle.certified.internal.errors import DomainError, LimitError, shown
from oracle.certified.internal.grammar import parse
from oracle.certified.internal.inputs import exact_number, is_absent
from oracle.certified.internal.limits import MAX_INPUT_BITS
from oracle.certified.internal.rational import checked_size, decimal_text
from oracle.models import Model
from oracle.models.internal import MODEL_CONSTRUCTORS
from oracle.supports import Support
from oracle.supports.internal import CONSTRUCTORS
from oracle.tables._limits import MAX_CALLS, require_room

_WORD = re.compile(r"[A-Za-z][A-Za-z_]*")
_PLAIN_NUMBER = re.compile(r"-?[0-9.]+(e[-+]?[0-9]+)?")


def _text(given: Any, name: str) -> str:
    if isinstance(given, str):
        given = parse(given, name, MODEL_CONSTRUCTORS | CONSTRUCTORS)
    if isinstance(given, list):
        return f"[{', '.join(_text(item, name) for item in given)}]"
    if isinstance(given, Constant) and given.rational is not None:
        given = given.rational
    if isinstance(given, int | Decimal | fmpq):
        # Any language reads a decimal, and one that is written out in full is exact.
        number = exact_number(given, name)
        return decimal_text(number) or str(number)
    if not isinstance(given, Constant | Model | Support):
        raise DomainError(f"{name} must be a number, a list or a text form, got {shown(given)}")
    return str(given)


def _cell(given: object, name: str) -> str:
    if is_absent(given):
        return ""
    if isinstance(given, str) and _WORD.fullmatch(given.strip()):
        return given.strip().lower()
    text = _text(given, name)
    # A spreadsheet takes other text that begins with a sign for a formula.
    return f"({text})" if text[0] == "-" and not _PLAIN_NUMBER.fullmatch(text) else text


class Choices(NamedTuple):
    """Values that are counted and measured first, and made only if a table has room for them."""

    number: int
    width: float
    """About the mean length of a cell."""
    values: Callable[[], Iterable[object]]

    def cells(self, name: str) -> list[str]:
        return [_cell(value, name) for value in self.values()]


def _geometric_count(first: fmpq, last: fmpq, factor: fmpq) -> int:
    """How many items come up to `last`, or else so many that the last of them is too long."""
    most = 2 * MAX_INPUT_BITS // (factor.height_bits() - 1) + 2
    outwards = first * (factor - 1)
    return bisect(range(most), False, key=lambda k: (last - first * factor**k) * outwards < 0)


def _range(given: dict[str, object], name: str) -> Choices:
    if set(given) not in ({"from", "to", "step"}, {"from", "to", "factor"}):
        raise DomainError(
            f"a range of {name} must have from, to, and either step or factor, "
            f"got {', '.join(given) or 'nothing'}"
        )
    numbers = {key: exact_number(value, f"{name}.{key}") for key, value in given.items()}
    first, last = numbers["from"], numbers["to"]
    step, factor = numbers.get("step", fmpq(0)), numbers.get("factor", fmpq(1))
    stride = first * factor + step - first
    if not stride or stride * (last - first) < 0 or factor <= 0 or not (step or first * last > 0):
        raise DomainError(f"the range of {name} never gets from {first} to {last}")
    count = (
        int(((last - first) / step).floor()) + 1 if step else _geometric_count(first, last, factor)
    )
    if count > MAX_CALLS:
        raise LimitError(f"a range of {name} may have {MAX_CALLS} items at most")

    def item(k: int) -> fmpq:
        return checked_size(first + k * step if step else first * factor**k, f"an item of {name}")

    probes = {0, min(1, count - 1), count // 2, count - 1}
    width = fmean(len(_cell(item(k), name)) for k in probes)
    return Choices(count, width, lambda: map(item, range(count)))


def _vectors(axes: object, name: str) -> Choices:
    if not isinstance(axes, list) or not axes:
        raise DomainError(f"{name}.axes must list the values on each axis, got {shown(axes)}")
    parts, count = [], 1
    for i, axis in enumerate(axes):
        parts.append(choices_of(axis, f"{name}[{i}]"))
        count *= parts[-1].number
        if count > MAX_CALLS:
            raise LimitError(f"the axes of {name} may make {MAX_CALLS} vectors at most")
    return Choices(
        count,
        sum(part.width + 2 for part in parts),
        lambda: map(list, itertools.product(*(part.values() for part in parts))),
    )


def _choice(given: object, name: str) -> Choices:
    if not isinstance(given, dict):
        return Choices(1, len(_cell(given, name)), lambda: [given])
    return _vectors(given["axes"], name) if set(given) == {"axes"} else _range(given, name)


def choices_of(given: object, name: str) -> Choices:
    """One value, range or grid of vectors, or a list of those."""
    listed = given if isinstance(given, list) else [given]
    if not listed:
        raise DomainError(f"{name} must have at least one value, got an empty list")
    parts, count, length = [], 0, 0.0
    for choice in listed:
        parts.append(_choice(choice, name))
        count, length = count + parts[-1].number, length + parts[-1].number * parts[-1].width
        if count > MAX_CALLS:
            raise LimitError(f"{name} may have {MAX_CALLS} values at most")
        require_room(length)
    return Choices(count, length / count, lambda: (x for part in parts for x in part.values()))
