"""The decorator by which a constructor reads text, and spells its models as calls of it."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any, ParamSpec

from oracle.certified.internal.errors import LimitError
from oracle.certified.internal.grammar import WORD_PARAMETERS, Constructors, parse
from oracle.certified.internal.inputs import constant, is_list, listed, require_readable
from oracle.certified.internal.limits import MAX_ITEMS, MAX_NESTING
from oracle.certified.internal.spelling import Spelling
from oracle.models._model import Model

_Parameters = ParamSpec("_Parameters")


def _read(given: Any, name: str, known: Constructors | None) -> Any:
    """An argument as a model, a constant or a list of them, each of which knows its text."""
    if name in WORD_PARAMETERS:
        return given
    if isinstance(given, str):
        return parse(given, name, known)
    require_readable(given, name, MAX_ITEMS)
    given = listed(given, name)
    if is_list(given):
        if name.count("[") >= MAX_NESTING:
            raise LimitError(f"lists may nest {MAX_NESTING} deep at most")
        return [_read(item, f"{name}[{i}]", known) for i, item in enumerate(given)]
    return given if isinstance(given, Model) else constant(given, name)


def family(
    constructor: Callable[_Parameters, Model], known: Constructors | None = None
) -> Callable[_Parameters, Model]:
    """`known` has the models that the text of an argument may name."""
    signature = inspect.signature(constructor)

    @wraps(constructor)
    def with_text(*args: _Parameters.args, **kwargs: _Parameters.kwargs) -> Model:
        call = signature.bind(*args, **kwargs)
        call.arguments = {name: _read(given, name, known) for name, given in call.arguments.items()}
        text = f"{constructor.__name__}({', '.join(map(str, call.arguments.values()))})"
        return replace(constructor(*call.args, **call.kwargs), _spelling=Spelling(text))

    return with_text
