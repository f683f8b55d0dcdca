"""A model as a sum of products of one kernel for each axis, up to a constant.

A fluctuation does not see the constant, and is quadratic in the rest. So over boxes and points it
is a sum of products of integrals along the axes.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations_with_replacement
from typing import TypeAlias

from flint import fmpq

from oracle.blocks.internal import Geometry
from oracle.certified.internal.constant import UNIT, Constant
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.monomial_sums import Monomial
from oracle.certified.internal.real import ONE, ZERO, Real, times, total
from oracle.fluctuations._waves import LineModel
from oracle.models import Model
from oracle.models.internal import PowerSum, Strand, Term, radial_terms

Component: TypeAlias = tuple[Constant, tuple[LineModel, ...]]

_SQUARE = PowerSum((Monomial(ONE, fmpq(2)),))
_FLAT = LineModel(ONE)


def require_square_integrable(model: Model) -> None:
    for term in radial_terms(model):
        if any(m.exponent < 0 for m in term.shape.powers()):
            raise DomainError(f"model must have no negative power, got {shown(model)}")


def _strand(term: Term, axis: int) -> Strand | None:
    """The term along an axis, unless it is constant there."""
    step = term.stretch(axis)
    return None if step.rational == 0 else Strand(term.coefficient, term.shape, step)


def along_axis(model: Model, axis: int) -> LineModel:
    strands = [_strand(term, axis) for term in radial_terms(model)]
    if any(
        s is None and not t.shape.finite_at_origin
        for s, t in zip(strands, radial_terms(model), strict=True)
    ):
        raise DomainError(f"model must be finite along the axis {axis}, got {shown(model)}")
    return LineModel(ZERO, tuple(filter(None, strands)))


def _components(term: Term, axes: Sequence[int]) -> Iterator[Component]:
    strands = [_strand(term, axis) for axis in axes]
    if term.shape != _SQUARE:
        yield -term.coefficient, tuple(LineModel.one_less(s) if s else _FLAT for s in strands)
        return
    for place, strand in enumerate(strands):
        if strand is not None:
            kernels = [_FLAT] * len(axes)
            kernels[place] = LineModel(ZERO, (strand,))
            yield UNIT, tuple(kernels)


def separated(model: Model, axes: Sequence[int], dimension: int) -> list[Component] | None:
    """The components for lags along some of the axes, or None if the model does not separate."""
    if len(axes) == 1:
        return [(UNIT, (along_axis(model, axes[0]),))]
    for term in radial_terms(model):
        known = term.shape.is_nugget or term.shape == _SQUARE or term.shape.is_gaussian
        if not (known and Geometry(term, dimension).is_diagonal):
            return None
    return [component for term in radial_terms(model) for component in _components(term, axes)]


def quadratic_form(
    components: Sequence[Component], form: Callable[[Sequence[tuple[LineModel, LineModel]]], Real]
) -> Real:
    """`form` is symmetric, and takes the pair of kernels of each axis."""
    pairs = combinations_with_replacement(enumerate(components), 2)
    return total(
        times((1 if i == j else 2) * a.real() * b.real(), form(list(zip(f, g, strict=True))))
        for (i, (a, f)), (j, (b, g)) in pairs
    )
