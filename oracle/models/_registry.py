"""The list of model constructors, and the reading of a model's text form."""

import importlib
import inspect
import pkgutil
from collections.abc import Callable
from dataclasses import replace
from functools import cache, wraps
from typing import Any, ParamSpec

from oracle.certified._errors import DomainError, LimitError, shown
from oracle.certified._grammar import WORD_PARAMETER, parse
from oracle.certified._inputs import constant, is_list, listed, require_readable
from oracle.certified._limits import MAX_ITEMS, MAX_NESTING
from oracle.certified._spelling import Spelling
from oracle.models import _families
from oracle.models._model import Model, ModelLike

_Parameters = ParamSpec("_Parameters")
_CONSTRUCTORS: dict[str, Callable[..., Model]] = {}


def _read(given: Any, name: str) -> Any:
    """An argument as a model, a constant or a list of them, each of which knows its text."""
    if name == WORD_PARAMETER:
        return given
    if isinstance(given, str):
        return parse(given, name, constructors())
    require_readable(given, name, MAX_ITEMS)
    given = listed(given, name)
    if is_list(given):
        if name.count("[") >= MAX_NESTING:
            raise LimitError(f"lists may nest {MAX_NESTING} deep at most")
        return [_read(item, f"{name}[{i}]") for i, item in enumerate(given)]
    return given if isinstance(given, Model) else constant(given, name)


def family(constructor: Callable[_Parameters, Model]) -> Callable[_Parameters, Model]:
    """Make a constructor known to the text forms, and spell its models as calls of it."""
    signature = inspect.signature(constructor)

    @wraps(constructor)
    def spelt(*args: _Parameters.args, **kwargs: _Parameters.kwargs) -> Model:
        call = signature.bind(*args, **kwargs)
        call.arguments = {name: _read(given, name) for name, given in call.arguments.items()}
        text = f"{constructor.__name__}({', '.join(map(str, call.arguments.values()))})"
        return replace(constructor(*call.args, **call.kwargs), _spelling=Spelling(text))

    _CONSTRUCTORS[constructor.__name__] = spelt
    return spelt


@cache
def constructors() -> dict[str, Callable[..., Model]]:
    for module in pkgutil.iter_modules(_families.__path__):
        importlib.import_module(f"{_families.__name__}.{module.name}")
    return _CONSTRUCTORS


def read_model(given: object, name: str) -> Model:
    model = parse(given, name, constructors()) if isinstance(given, str) else given
    if not isinstance(model, Model):
        raise DomainError(
            f"{name} must be a model such as '0.1*nugget() + spherical(10)', got {shown(given)}"
        )
    return model


def as_model(model: ModelLike) -> Model:
    """The model that a text form stands for. A model is returned as it is.

    >>> as_model("0.1*nugget()+2*gaussian(2*7/sqrt(pi))")
    <Model 0.1*nugget() + 2*gaussian(2*7/sqrt(pi))>
    """
    return read_model(model, "model")
