"""Geometric and zonal anisotropy."""

from dataclasses import replace

from oracle.certified._errors import DomainError, shown
from oracle.certified._inputs import MatrixLike, constant, vector
from oracle.models._model import Model, ModelLike
from oracle.models._normal_form import normal_form
from oracle.models._registry import as_model, family


@family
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
