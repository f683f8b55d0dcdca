"""An oblique grid is a unit grid under a model that is stretched by the grid's basis."""

from dataclasses import replace

from oracle.blocks.internal import exact_determinant
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import MatrixLike, constant, vector
from oracle.models import Model, anisotropic
from oracle.models.internal import Matrix, require_dimension


def read_basis(model: Model, basis: MatrixLike) -> Matrix:
    sides = vector(basis, "basis", lambda row, name: vector(row, name, constant))
    if any(len(side) != len(sides) for side in sides) or exact_determinant(sides).sign() == 0:
        raise DomainError(
            f"basis must hold as many independent vectors as each has items, got {shown(basis)}"
        )
    require_dimension(model, len(sides), "basis")
    return sides


def in_basis(model: Model, sides: Matrix) -> Model:
    """The model of lags counted in cells. It keeps its own text, for the messages."""
    stretched = anisotropic(model, list(zip(*sides, strict=True)))
    return replace(stretched, _spelling=model._spelling)
