"""A model along a line that carries a mesh."""

from collections.abc import Callable
from typing import NamedTuple

from flint import fmpq

from oracle.certified.internal.constant import Constant
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.limits import COSTLY_REACH, REACH
from oracle.certified.internal.real import Real, size_in_bits, times, total
from oracle.certified.internal.value import Value, computed
from oracle.models._model import Model, dimension_of, radial_terms
from oracle.models._shape import Shape
from oracle.models._spread import DECADES_IN_SUMS, require_comparable


class Strand(NamedTuple):
    """One term, with the mesh as the unit of length: coefficient · shape(step · t) at t cells."""

    coefficient: Constant
    shape: Shape
    step: Constant


class Line:
    """Every quantity on a line is linear in the model, so it is a formula for one shape."""

    def __init__(self, model: Model, mesh: fmpq) -> None:
        if dimension_of(model) not in (None, 1):
            raise DomainError(
                f"model must be a model of a line, whose matrix has one column, got {shown(model)}"
            )
        self.model = model
        self.mesh = mesh
        length = Constant.of(mesh)
        self.strands = [
            Strand(term.coefficient, term.shape, length * term.stretch())
            for term in radial_terms(model)
        ]

    def total(self, formula: Callable[[Shape, Real], Real]) -> Real:
        """Σ coefficient · formula(shape, step), at the working precision."""
        return total(
            times(coefficient.real(), formula(shape, step.real()))
            for coefficient, shape, step in self.strands
        )

    def value(self, formula: Callable[[Shape, Real], Real], cells: int = 1) -> Value:
        """`total` as a value, for a formula that spans so many cells."""
        return self.certified(lambda: self.total(formula), cells)

    def certified(self, compute: Callable[[], Real], cells: int) -> Value:
        require_comparable(radial_terms(self.model), [self.mesh], DECADES_IN_SUMS)
        # A variance on N cells is a difference of sums up to N³ times as large, and a smooth
        # model at a small step loses up to the step's fourth power.
        steps = [strand.step.rational or self.mesh for strand in self.strands]
        smallness = max([0, *(-size_in_bits(step) for step in steps)])
        costly = any(strand.shape.costly for strand in self.strands)
        reach = (COSTLY_REACH if costly else REACH) + 4 * smallness
        return computed(compute, guard=8 + 3 * cells.bit_length(), reach=reach)
