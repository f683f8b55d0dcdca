"""Geometric and zonal anisotropy."""

from dataclasses import replace

from oracle.certified._errors import DomainError, shown
from oracle.certified._inputs import MatrixLike, constant, vector
from oracle.models._model import Matrix, Model, ModelLike, dot
from oracle.models._normal_form import normal_form
from oracle.models._registry import as_model, family


def _composed(inner: Matrix | None, outer: Matrix) -> Matrix:
    columns = list(zip(*outer, strict=True))
    matrix = outer if inner is None else tuple(tuple(dot(r, c) for c in columns) for r in inner)
    # Rationals first: one that is not 0 spares the question about a doubtful entry.
    entries = sorted((x for row in matrix for x in row), key=lambda x: x.rational is None)
    if not any(entry.sign() for entry in entries):
        raise DomainError(f"matrix must not send every lag to 0, got {shown(list(outer))}")
    return tuple(row for row in matrix if any(entry.rational != 0 for entry in row))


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
    terms = normal_form(replace(t, matrix=_composed(t.matrix, rows)) for t in inner._terms)
    return replace(inner, _terms=terms, _dimension=len(rows[0]))
