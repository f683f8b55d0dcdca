"""The one list of quantities. The command line, the tables and the reference manual read it.

An entry is made from a quantity's own signature and docstring, so there is nothing to keep in step.

>>> from oracle import catalogue
>>> entry = catalogue.find("correspondence")
>>> entry.usage, entry.fields
('correspondence(exponent, layout=centred, log_power=0)', ('first', 'second'))
"""

import dataclasses
import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, get_origin

from oracle import (
    blocks,
    fitting,
    fluctuations,
    grids,
    kriging,
    models,
    schemes,
    summation,
    transitive,
)
from oracle.certified.internal.errors import DomainError, shown, suggestion
from oracle.certified.internal.inputs import as_value
from oracle.certified.internal.value import Value
from oracle.models.internal import MODEL_CONSTRUCTORS
from oracle.supports import Support
from oracle.supports.internal import CONSTRUCTORS as _SUPPORTS

__all__ = [
    "Argument",
    "Entry",
    "find",
    "model_families",
    "quantities",
    "support_kinds",
    "values_of",
]

_LABELS = ("Domain: ", "Source: ", ".. math:: ")
_SUBJECTS = (models, summation, grids, blocks, schemes, kriging, fluctuations, fitting, transitive)


@dataclass(frozen=True)
class Argument:
    name: str
    required: bool
    default: object = None

    def __str__(self) -> str:
        default = "none" if self.default is None else self.default
        return self.name if self.required else f"{self.name}={default}"


@dataclass(frozen=True)
class Entry:
    """A quantity, or a constructor. `fields` is empty unless it returns a record."""

    name: str
    function: Callable[..., Any]
    subject: str
    arguments: tuple[Argument, ...]
    fields: tuple[str, ...]
    summary: str
    details: str
    domain: str
    source: str
    example: str
    has_parts: bool
    """Whether it returns a record or a tuple, whose values have paths."""
    formula: str = ""
    """The definition in LaTeX."""

    @property
    def usage(self) -> str:
        return f"{self.name}({', '.join(map(str, self.arguments))})"

    def bind(self, given: Mapping[str, object]) -> dict[str, object]:
        """Every argument by name, with the defaults filled in."""
        names = [argument.name for argument in self.arguments]
        for name in given:
            if name not in names:
                hint = suggestion(name, names)
                raise DomainError(f"{self.usage} has no argument {shown(name)}.{hint}")
        missing = [a.name for a in self.arguments if a.required and a.name not in given]
        if missing:
            raise DomainError(f"{self.usage} needs a value for {' and '.join(missing)}")
        return {a.name: given.get(a.name, a.default) for a in self.arguments}

    def __call__(self, given: Mapping[str, object]) -> Any:
        return self.function(**self.bind(given))


def _public_fields(record: Any) -> tuple[str, ...]:
    return tuple(f.name for f in dataclasses.fields(record) if not f.name.startswith("_"))


def _entry(function: Callable[..., Any]) -> Entry:
    signature = inspect.signature(function)
    prose, prompt, example = (inspect.getdoc(function) or "").partition(">>>")
    summary, *paragraphs = (" ".join(text.split()) for text in prose.strip().split("\n\n"))

    def labelled(label: str) -> str:
        return " ".join(text.removeprefix(label) for text in paragraphs if text.startswith(label))

    record = signature.return_annotation
    is_record = dataclasses.is_dataclass(record) and record not in (models.Model, Support)
    return Entry(
        name=function.__name__,
        function=function,
        subject=function.__module__.split(".")[1],
        arguments=tuple(
            Argument(p.name, True) if p.default is p.empty else Argument(p.name, False, p.default)
            for p in signature.parameters.values()
        ),
        fields=_public_fields(record) if is_record else (),
        summary=summary,
        details="\n\n".join(p for p in paragraphs if not p.startswith(_LABELS)),
        domain=labelled("Domain: "),
        source=labelled("Source: "),
        formula=labelled(".. math:: "),
        example=prompt + example,
        has_parts=is_record or get_origin(record) is tuple,
    )


@cache
def quantities() -> tuple[Entry, ...]:
    """The public functions of the subjects that return numbers."""
    public = (getattr(subject, name) for subject in _SUBJECTS for name in subject.__all__)
    entries = (_entry(item) for item in public if inspect.isfunction(item))
    return tuple(
        entry
        for entry in entries
        if entry.has_parts or inspect.signature(entry.function).return_annotation is Value
    )


@cache
def model_families() -> tuple[Entry, ...]:
    return tuple(_entry(function) for _, function in sorted(MODEL_CONSTRUCTORS.items()))


@cache
def support_kinds() -> tuple[Entry, ...]:
    return tuple(map(_entry, _SUPPORTS.values()))


def find(name: str) -> Entry:
    """The quantity of that name."""
    known = {entry.name: entry for entry in quantities()}
    if name not in known:
        hint = suggestion(name, known) or " `oracle list` shows them all."
        raise DomainError(f"there is no quantity {shown(name)}.{hint}")
    return known[name]


def values_of(result: Any, path: str = "") -> Iterator[tuple[str, Value]]:
    """Each value in a result with its path, such as 'first' or 'terms.0'; a lone one has ''.

    A truth value is 1 or 0, and a field that is None is left out.
    """
    if isinstance(result, Value | int | Fraction):
        yield path, result if isinstance(result, Value) else as_value(Fraction(result))
        return
    if isinstance(result, tuple):
        parts = [(str(index), item) for index, item in enumerate(result)]
    else:
        parts = [(name, getattr(result, name)) for name in _public_fields(result)]
    for name, part in parts:
        if part is not None:
            yield from values_of(part, f"{path}.{name}" if path else name)
