"""The values that a spec gives to an argument, as the cells of a table."""

import itertools
import math
import re
from decimal import Decimal
from typing import Any

from flint import fmpq

from oracle.certified._constant import Constant
from oracle.certified._errors import DomainError, LimitError, shown
from oracle.certified._grammar import parse
from oracle.certified._inputs import exact_number, is_absent
from oracle.certified._rational import checked_size, decimal_text
from oracle.models._model import Model
from oracle.models._registry import constructors
from oracle.supports._constructors import CONSTRUCTORS
from oracle.supports._support import Support

MAX_CALLS = 1_000_000
_WORD = re.compile(r"[A-Za-z]+")
_PLAIN_NUMBER = re.compile(r"-?[0-9.]+(e[-+]?[0-9]+)?")


def _text(given: Any, name: str) -> str:
    if isinstance(given, str):
        given = parse(given, name, constructors() | CONSTRUCTORS)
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


def _range(given: dict[str, object], name: str) -> list[fmpq]:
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
    too_long = LimitError(f"a range of {name} may have {MAX_CALLS} items at most")
    if step:
        count = int(((last - first) / step).floor()) + 1
        if count > MAX_CALLS:
            raise too_long
        return [first + k * step for k in range(count)]
    items = [first]
    while (last - items[-1] * factor) * stride >= 0:
        items.append(checked_size(items[-1] * factor, f"an item of {name}"))
    return items


def _vectors(axes: object, name: str) -> list[list[object]]:
    if not isinstance(axes, list) or not axes:
        raise DomainError(f"{name}.axes must list the values on each axis, got {shown(axes)}")
    choices = [_values(axis, f"{name}[{i}]") for i, axis in enumerate(axes)]
    if math.prod(map(len, choices)) > MAX_CALLS:
        raise LimitError(f"the axes of {name} may make {MAX_CALLS} vectors at most")
    return [list(vector) for vector in itertools.product(*choices)]


def _values(given: object, name: str) -> list[object]:
    choices = given if isinstance(given, list) else [given]
    if not choices:
        raise DomainError(f"{name} must have at least one value, got an empty list")
    values: list[object] = []
    for choice in choices:
        if not isinstance(choice, dict):
            values.append(choice)
        else:
            values += (
                _vectors(choice["axes"], name) if set(choice) == {"axes"} else _range(choice, name)
            )
        if len(values) > MAX_CALLS:
            raise LimitError(f"{name} may have {MAX_CALLS} values at most")
    return values


def cells_of(given: object, name: str) -> list[str]:
    """The cells for one value, range or grid of vectors, or for a list of those."""
    return [_cell(value, name) for value in _values(given, name)]
