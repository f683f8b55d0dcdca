"""Arguments, as objects or as text, read exactly and checked."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, SupportsFloat, TypeAlias, TypeVar

from flint import fmpq, fmpz

from oracle.certified.internal.constant import Constant
from oracle.certified.internal.containers import is_sequence, opened, shape_of
from oracle.certified.internal.errors import DomainError, LimitError, shown, suggestion
from oracle.certified.internal.grammar import parse, short_fraction
from oracle.certified.internal.limits import MAX_COUNT, MAX_NESTING, MAX_NUMBERS
from oracle.certified.internal.rational import number_text, rational_of
from oracle.certified.internal.real import is_whole
from oracle.certified.internal.value import Value

NumberLike: TypeAlias = str | SupportsFloat | fmpq | fmpz | Constant
VectorLike: TypeAlias = NumberLike | Sequence[NumberLike]
MatrixLike: TypeAlias = VectorLike | Sequence[Sequence[NumberLike]]

MAX_DIMENSION = 3
MAX_COORDINATES = 20
"""Of a point or a lag. What has a size keeps to `MAX_DIMENSION`."""
_Item = TypeVar("_Item")


def constant(given: object, name: str) -> Constant:
    """A number that may be irrational."""
    read = parse(given, name) if isinstance(given, str) else given
    if isinstance(read, Constant):
        return read
    if isinstance(read, Value):
        return Constant.of_value(read)
    number = rational_of(read, name)
    if number is None and shape_of(read) == ():
        number = rational_of(opened(read, name), name)
    if number is None:
        raise DomainError(f"{name} must be a real number, got {shown(given)}")
    return Constant.of(number, number_text(number, read))


def positive_constant(given: object, name: str) -> Constant:
    number = constant(given, name)
    if number.sign() <= 0:
        raise DomainError(f"{name} must be greater than 0, got {shown(number)}")
    return number


def exact_number(given: object, name: str) -> fmpq:
    """A rational number."""
    number = short_fraction(given) if isinstance(given, str) else None
    if number is None and not isinstance(given, str | Value):
        number = rational_of(given, name)
    if number is None:
        number = constant(given, name).rational
    if number is None:
        raise DomainError(
            f"{name} must be rational, got {shown(given)}; give as many of its digits as you need"
        )
    return number


def number_in(
    given: object,
    name: str,
    *,
    above: int | None = None,
    least: int | None = None,
    below: int | None = None,
    most: int | None = None,
    limit: int | None = None,
) -> fmpq:
    """A rational number within bounds. `limit` bounds its size for the sake of cost alone."""
    number = exact_number(given, name)
    if (
        (above is not None and number <= above)
        or (least is not None and number < least)
        or (below is not None and number >= below)
        or (most is not None and number > most)
    ):
        bounds = {"greater than": above, "at least": least, "less than": below, "at most": most}
        allowed = " and ".join(f"{words} {x}" for words, x in bounds.items() if x is not None)
        raise DomainError(f"{name} must be {allowed}, got {_as_given(given)}")
    if limit is not None and abs(number) > limit:
        raise LimitError(f"{name} may be {limit:.6g} in size at most, got {_as_given(given)}")
    return number


def _as_given(given: object) -> str:
    return shown(given).strip("'")


def positive(given: object, name: str) -> fmpq:
    return number_in(given, name, above=0)


def non_negative(given: object, name: str) -> fmpq:
    return number_in(given, name, least=0)


def whole_number(
    given: object,
    name: str,
    least: int | None = 1,
    limit: int = MAX_COUNT,
    *,
    most: int | None = None,
) -> int:
    number = number_in(given, name, least=least, most=most, limit=limit)
    if not is_whole(number):
        raise DomainError(f"{name} must be a whole number, got {_as_given(given)}")
    return int(number.p)


def is_list(given: Any) -> bool:
    """Whether it has items. Ask it of what `opened` or `plain` gave, before reading those."""
    return is_sequence(given) or getattr(given, "ndim", 0) > 0


def length_of(given: Any) -> int:
    try:
        return len(given)
    except OverflowError:  # A range may be longer than `len` can say.
        return MAX_COUNT


def require_readable(given: Any, name: str, most: int = MAX_NUMBERS) -> None:
    """Refuse a list that is too large or too deep, to judge by its first items, at once."""
    count = 1
    for _ in range(MAX_NESTING):
        shape = shape_of(given)
        if shape is None and not (is_sequence(given) and length_of(given)):
            return
        count *= length_of(given) if shape is None else math.prod(shape)
        if count > most:
            raise LimitError(f"{name} may hold {most} numbers at most, got {count} or more")
        if shape is not None:
            return
        given = given[0]
    raise LimitError(f"the lists of {name} may nest {MAX_NESTING} deep at most")


def listed(given: Any, name: str) -> Any:
    """A container or the text of a list as a list, and anything else as it is."""
    if isinstance(given, str):
        return parse(given, name) if "[" in given else given
    return opened(given, name) if shape_of(given) else given


def items(
    given: Any, name: str, read: Callable[[object, str], _Item], most: int | None = None
) -> tuple[_Item, ...]:
    """A list that is not empty, each item read by `read`. A bare item is a list of one."""
    given = listed(given, name)
    if not is_list(given):
        return (read(given, name),)
    if length_of(given) == 0:
        raise DomainError(f"{name} must hold at least one item, got an empty list")
    if most is not None:
        if length_of(given) > most:
            raise LimitError(f"{name} may have {most} items at most, got {length_of(given)}")
        require_readable(given, name)
    return tuple(read(item, f"{name}[{i}]") for i, item in enumerate(given))


def vector(
    given: object, name: str, read: Callable[[object, str], _Item], most: int = MAX_DIMENSION
) -> tuple[_Item, ...]:
    """One item for each axis."""
    given = listed(given, name)
    if is_list(given) and length_of(given) > most:
        raise DomainError(
            f"{name} must have 1 to {most} items, one an axis, got {length_of(given)}"
        )
    return items(given, name, read)


def vector_like(
    given: object, name: str, read: Callable[[object, str], _Item], size: int, like: str
) -> tuple[_Item, ...]:
    """A vector with as many axes as the argument `like`, which has `size`."""
    found = vector(given, name, read)
    if len(found) != size:
        raise DomainError(f"{name} must have {size} items like {like}, got {shown(given)}")
    return found


def one_for_each(
    given: object, name: str, read: Callable[[object, str], _Item], count: int, each: str, most: int
) -> tuple[_Item, ...]:
    """One item for each of `count` things, such as samples. `each` is the word for one."""
    found = items(given, name, read, max(count, most))
    if len(found) != count:
        raise DomainError(f"{name} must have {count} items, one a {each}, got {len(found)}")
    return found


def word(given: object, name: str, choices: Mapping[str, _Item]) -> _Item:
    """What `choices` holds for the word."""
    key = given.strip().lower() if isinstance(given, str) else ""
    if key not in choices:
        hint = suggestion(key, choices)
        raise DomainError(f"{name} must be one of {', '.join(choices)}, got {shown(given)}.{hint}")
    return choices[key]


def is_absent(given: object) -> bool:
    """Whether an optional argument is None, as an object or as text."""
    return given is None or (isinstance(given, str) and given.strip().lower() in ("none", "null"))


def as_value(number: NumberLike) -> Value:
    """Any exact number or text form of a number, as a `Value`.

    >>> as_value("0.1").exact, as_value(0.5).exact
    (Fraction(1, 10), Fraction(1, 2))
    >>> as_value("2*7/sqrt(pi)").decimal(10)
    '7.898654170'
    """
    return number if isinstance(number, Value) else constant(number, "number").value
