"""Nested structures, written in the text form from a library's table of counterparts."""

from collections.abc import Iterable, Mapping
from functools import reduce
from operator import add
from typing import TypeVar

from oracle.certified.internal.errors import DomainError, UnsupportedError, shown
from oracle.certified.internal.inputs import constant
from oracle.certified.internal.spelling import Binding
from oracle.models import Model, as_model, nugget

_Entry = TypeVar("_Entry")


def require_kind(given: object, name: str, kind: str, *attributes: str) -> None:
    for attribute in attributes:
        if not hasattr(given, attribute):
            raise DomainError(f"{name} must be {kind}, got {shown(given)}, with no {attribute}")


def counterpart(table: Mapping[str, _Entry], name: object, library: str) -> _Entry:
    if not isinstance(name, str) or name not in table:
        raise UnsupportedError(
            f"the {library} model {shown(name)} has no counterpart here; those that have one are "
            f"{', '.join(table)}"
        )
    return table[name]


class _Operands(dict[str, object]):
    """A parameter is read only if the form uses it: a library may leave the others undefined."""

    def __getitem__(self, name: str) -> str:
        number = constant(super().__getitem__(name), name)
        return str(number if number.spelling.binding == Binding.ATOM else number.bracketed())


def filled(form: str, **parameters: object) -> Model:
    """The model of a text form with fields such as {range}."""
    return as_model(form.format_map(_Operands(parameters)))


def nested(structures: Iterable[tuple[object, Model]], nugget_sill: object = 0) -> Model:
    """The nugget and each model times its partial sill."""
    sills = [(constant(nugget_sill, "nugget"), nugget())]
    sills += [(constant(sill, "sill"), model) for sill, model in structures]
    parts = [
        model if sill.rational == 1 else model * sill for sill, model in sills if sill.rational != 0
    ]
    return reduce(add, parts or [0 * nugget()])
