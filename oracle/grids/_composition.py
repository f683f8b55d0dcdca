"""The two rules by which the 1963 note approximates the variance of a grid."""

import math
from dataclasses import dataclass

from flint import fmpq

from oracle.blocks.internal import Combination, as_variance_unless_formal, densities
from oracle.certified.internal.errors import LimitError
from oracle.certified.internal.inputs import VectorLike
from oracle.certified.internal.real import ZERO
from oracle.certified.internal.value import Value, undefined
from oracle.grids._in_space import Axis, cell_count, lost_bits, read_axes, require_few_cells
from oracle.grids._variance import variance_of
from oracle.models import Model, as_model
from oracle.models.internal import ModelLike, require_finite_at_origin
from oracle.summation.internal import Layout


@dataclass(frozen=True)
class ComposedVariance:
    """One term an axis, their `total`, and `error`, the exact variance less the total."""

    terms: tuple[Value, ...]
    total: Value
    error: Value


@dataclass(frozen=True)
class Approximation:
    """`error` is the exact value less the approximation."""

    approximation: Value
    error: Value


def _error(model: Model, axes: list[Axis], approximation: Value) -> Value:
    """An approximation is most use on a grid that is too large for the exact variance."""
    try:
        return variance_of(model, axes, Layout.CENTRED) - approximation
    except LimitError as refusal:
        return undefined(str(refusal))


def _term(model: Model, axes: list[Axis], order: list[int], rank: int) -> Value:
    if len(axes) == 1:
        return variance_of(model, axes, Layout.CENTRED)
    current = axes[order[rank]]
    require_few_cells(current.count)
    laws = {i: axes[i].within() for i in order[:rank]} | {order[rank]: current.error()}
    copies = math.prod(axes[i].count for i in order[rank + 1 :])
    product = [laws.get(i, densities.density_within(ZERO)) for i in range(len(axes))]
    return Combination.of_products((fmpq(1, copies), product)).value(
        model, 2 * lost_bits([current])
    )


def composed_variance(model: ModelLike, mesh: VectorLike, counts: VectorLike) -> ComposedVariance:
    r"""The centred variance of a grid as a sum of line, slice and section terms, and its error.

    .. math:: \sigma^2 \approx \frac{\sigma^2_\text{line}}{n_2 n_3} +
        \frac{\sigma^2_\text{slice}}{n_3} + \sigma^2_\text{section}

    The axes are taken in order of increasing mesh, ties in the order given. The terms are the
    variances of one line from its points, of one plane from its lines and of the block from its
    planes, each divided by the number of such lines or planes.

    Domain: a mesh > 0 and a whole count ≥ 1 for each of one to three axes. The model is finite at
    0. On a grid too large for `grid_variance`, `error` alone is undefined.

    Source: 1963 note, (113).

    >>> found = composed_variance("linear()", mesh=[1, 4], counts=[6, 3])
    >>> found.terms[0].exact, found.total.decimal(6), found.error.decimal(3)
    (Fraction(1, 108), '0.0587587', '0.00116')
    """
    read = as_model(model)
    axes = read_axes(read, mesh, counts)
    require_finite_at_origin(read)
    order = sorted(range(len(axes)), key=lambda i: axes[i].mesh)
    terms = tuple(
        as_variance_unless_formal(_term(read, axes, order, rank), read) for rank in range(len(axes))
    )
    total = sum(terms[1:], terms[0])
    return ComposedVariance(
        terms, total, total - total if len(axes) == 1 else _error(read, axes, total)
    )


def extension_approximation(
    model: ModelLike, mesh: VectorLike, counts: VectorLike
) -> Approximation:
    r"""The centred variance of a grid as if the cells' errors were independent, and its error.

    .. math:: \sigma^2 \approx \frac{\sigma_E^2}{n}

    The approximation is the extension variance of one cell from its centre, over the count.

    Domain: a mesh > 0 and a whole count ≥ 1 for each of one to three axes. The model is finite at
    0. On a grid too large for `grid_variance`, `error` alone is undefined.

    Source: 1963 note, (114), (116) and (130).

    >>> extension_approximation("linear()", mesh=[1, 4], counts=[6, 3]).approximation.decimal(6)
    '0.0385596'
    """
    read = as_model(model)
    axes = read_axes(read, mesh, counts)
    one_cell = variance_of(read, [axis._replace(count=1) for axis in axes], Layout.CENTRED)
    one_cell = as_variance_unless_formal(one_cell, read)
    if cell_count(axes) == 1:
        return Approximation(one_cell, one_cell - one_cell)
    approximation = one_cell / cell_count(axes)
    return Approximation(approximation, _error(read, axes, approximation))
