"""The fields of a result that `--field` chooses. The others are not computed."""

import dataclasses
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from oracle.certified.internal.errors import DomainError, shown, suggestion
from oracle.certified.internal.inputs import as_value
from oracle.certified.internal.value import Value

Steps: TypeAlias = tuple[str, ...]
"""A path such as weights.0, or the start of one. Its indices may be left out."""

EVERYTHING: tuple[Steps, ...] = ((),)
_COUNTS = {"pairs", "indices", "log_powers", "dual_drift_dimension"}


class Field(NamedTuple):
    """`is_count` is for counts, indices and truth values, which are whole by their nature."""

    path: Steps
    value: Value
    is_count: bool

    @property
    def name(self) -> str:
        return ".".join(self.path)


def read_choices(options: Sequence[str]) -> list[Steps]:
    names = [name.strip() for option in options for name in option.split(",")]
    if not all(step for name in names for step in name.split(".")):
        raise DomainError(
            f"--field must name fields, as in estimate,variance, got {shown(','.join(options))}"
        )
    return [tuple(name.split(".")) for name in names]


def _items(result: tuple[Any, ...], choices: Sequence[Steps], path: Steps) -> Iterator[Field]:
    indices = {str(k) for k in range(len(result))}
    for choice in choices:
        if choice and choice[0].isdecimal() and choice[0] not in indices:
            raise DomainError(
                f"--field: {'.'.join(path) or 'the result'} has {len(result)} items, counted "
                f"from 0, and no item {shown(choice[0])}"
            )
    for_all = [choice for choice in choices if not (choice and choice[0].isdecimal())]
    for k, item in enumerate(result):
        inner = for_all + [choice[1:] for choice in choices if choice[:1] == (str(k),)]
        if inner:
            yield from fields_of(item, inner, (*path, str(k)))


def _members(record: Any, choices: Sequence[Steps], path: Steps) -> Iterator[Field]:
    known = [field.name for field in dataclasses.fields(record) if not field.name.startswith("_")]
    named = [choice[0] for choice in choices if choice]
    for name in named:
        if name not in known:
            hint = suggestion(name, known) or f" The fields are {', '.join(known)}."
            raise DomainError(f"--field: there is no field {shown(name)}.{hint}")
    for name in known if () in choices else dict.fromkeys(named):
        member = getattr(record, name)
        if member is not None:
            inner = [choice[1:] for choice in choices if choice[:1] in ((), (name,))]
            yield from fields_of(member, inner, (*path, name))
        elif name in named:
            hint = "; give values=" if name.startswith("estimate") else ""
            raise DomainError(f"--field: {name} has no value for these arguments{hint}")


def fields_of(result: Any, choices: Sequence[Steps], path: Steps = ()) -> Iterator[Field]:
    """Each chosen value of a result. A field that is None is left out, unless it is named."""
    if isinstance(result, tuple):
        yield from _items(result, choices, path)
    elif not isinstance(result, Value | int | Fraction):
        yield from _members(result, choices, path)
    elif step := next((choice[0] for choice in choices if choice), None):
        raise DomainError(
            f"--field: {'.'.join(path) or 'the result'} is one number, with no field {shown(step)}"
        )
    else:
        value = result if isinstance(result, Value) else as_value(Fraction(result))
        yield Field(path, value, isinstance(result, int) or not _COUNTS.isdisjoint(path))
