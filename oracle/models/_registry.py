"""The reading of a model's text form, and the models made of models, which read it too."""

import copyreg
from collections.abc import Callable
from dataclasses import replace
from typing import ParamSpec

from oracle.certified._errors import DomainError, shown
from oracle.certified._grammar import parse
from oracle.certified._inputs import MatrixLike, constant, vector
from oracle.models import _basic
from oracle.models._family import family
from oracle.models._model import Model, ModelLike
from oracle.models._normal_form import normal_form

_Parameters = ParamSpec("_Parameters")
MODEL_CONSTRUCTORS: dict[str, Callable[..., Model]] = {
    name: getattr(_basic, name) for name in _basic.__all__
}


def read_model(given: object, name: str) -> Model:
    model = parse(given, name, MODEL_CONSTRUCTORS) if isinstance(given, str) else given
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


def _of_models(constructor: Callable[_Parameters, Model]) -> Callable[_Parameters, Model]:
    return family(constructor, MODEL_CONSTRUCTORS)


@_of_models
def anisotropic(model: ModelLike, matrix: MatrixLike) -> Model:
    """The model at the distance ‖matrix · h‖.

    Domain: `matrix` is a list of one to three rows, with one column for each axis. Its entries
    may be irrational. Fewer rows than columns give a zonal anisotropy.

    >>> from oracle import variogram
    >>> variogram(anisotropic("linear()", [[3, 0], [0, 2]]), [1, 2]).exact
    Fraction(5, 1)
    """
    inner = as_model(model)
    rows = vector(matrix, "matrix", lambda row, name: vector(row, name, constant))
    if len({len(row) for row in rows}) > 1:
        raise DomainError(f"matrix must have rows of one length, got {shown(matrix)}")
    if inner._dimension not in (None, len(rows)):
        raise DomainError(
            f"matrix must have {inner._dimension} rows to fit {shown(inner)}, got {len(rows)}"
        )
    terms = normal_form(kernel.transformed(rows) for kernel in inner._terms)
    return replace(inner, _terms=terms, _dimension=len(rows[0]))


MODEL_CONSTRUCTORS |= {"anisotropic": anisotropic}
copyreg.pickle(Model, lambda model: (as_model, (str(model),)))  # Balls do not pickle; text does.
