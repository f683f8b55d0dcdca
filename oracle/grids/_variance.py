"""The estimation variance of a grid: rectangular, oblique or hexagonal."""

from flint import fmpq

from oracle.blocks.internal import Combination, never_negative_unless_formal
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import (
    MatrixLike,
    NumberLike,
    VectorLike,
    constant,
    positive_constant,
    vector,
    vector_like,
    whole_number,
    word,
)
from oracle.certified.internal.real import ONE
from oracle.certified.internal.value import Value
from oracle.grids._basis import in_basis, read_basis
from oracle.grids._by_lags import variance_by_lags
from oracle.grids._in_space import Axis, cell_count, read_axes
from oracle.grids._on_line import line_variance
from oracle.grids._tilings import boxes, hexagon, hexagons
from oracle.models import Model, as_model
from oracle.models.internal import Line, ModelLike, require_dimension, require_finite_at_origin
from oracle.summation.internal import LAYOUTS, Layout

HEXAGONAL_LAYOUTS = {name: x for name, x in LAYOUTS.items() if x is not Layout.CLOSED}


def variance_of(model: Model, axes: list[Axis], layout: Layout) -> Value:
    if layout not in (Layout.RANDOM, Layout.STRATIFIED):
        require_finite_at_origin(model)
    elif len(axes) > 1:
        spans = axes if layout is Layout.RANDOM else [axis._replace(count=1) for axis in axes]
        laws = [axis.within() for axis in spans]
        return Combination.of_products((fmpq(1, cell_count(axes)), laws)).value(model)
    if len(axes) > 1:
        return variance_by_lags(model, axes, boxes(axes, layout))
    ((mesh, count),) = axes
    return Line(model, mesh).value(
        lambda shape, step: line_variance(shape, step, count, layout), count
    )


@never_negative_unless_formal
def grid_variance(
    model: ModelLike, mesh: VectorLike, counts: VectorLike, layout: str = "centred"
) -> Value:
    r"""The variance of the error when a box V of n cells is estimated from a grid of samples.

    .. math:: \sigma^2 = 2\bar\gamma(V, S) - \bar\gamma(V, V) - \bar\gamma(S, S)

    The layout says which samples S: `centred`, the mean of the cell centres; `closed`, the nodes
    with trapezoid weights; `random`, n uniform points, γ̄(V, V)/n; `stratified`, one uniform point
    in each cell v, γ̄(v, v)/n; `floating`, the grid S at one uniform offset, γ̄(V, V) - γ̄(S, S).

    Domain: a mesh > 0 and a whole count ≥ 1 for each of one to three axes. The model is finite at
    0, unless the layout is random or stratified.

    Source: Note 115, (4-1) and (4-10); 1963 note, (112), (145), (146) and (176).

    >>> grid_variance("spherical(10)", mesh=1, counts=8).exact
    Fraction(4003, 1280000)
    >>> grid_variance("power(1/2)", mesh=1, counts=10**12).decimal(20)
    '4.1577244995470209449e-13'
    >>> grid_variance("linear()", mesh=[1, 4], counts=[6, 3]).decimal(6)
    '0.0599225'
    """
    read = as_model(model)
    return variance_of(read, read_axes(read, mesh, counts), word(layout, "layout", LAYOUTS))


@never_negative_unless_formal
def oblique_grid_variance(
    model: ModelLike, basis: MatrixLike, counts: VectorLike, layout: str = "centred"
) -> Value:
    r"""The variance of the error when a field V is estimated from an oblique grid of samples S.

    .. math:: \sigma^2 = 2\bar\gamma(V, S) - \bar\gamma(V, V) - \bar\gamma(S, S)

    The cells are parallelograms or parallelepipeds. The layouts are those of `grid_variance`.

    Domain: `basis` lists the sides of a cell, as many independent vectors as there are axes. Their
    items may be irrational. There is a count for each. The model is finite at 0, unless the layout
    is random or stratified.

    Source: 1963 note, §7-1 and (112).

    >>> oblique_grid_variance("linear()", [[1, 0], ["1/2", "sqrt(3)/2"]], [4, 4]).decimal(6)
    '0.0137143'
    """
    read = as_model(model)
    sides = read_basis(read, basis)
    cells = vector_like(counts, "counts", whole_number, len(sides), "basis")
    axes = [Axis(ONE, count) for count in cells]
    return variance_of(in_basis(read, sides), axes, word(layout, "layout", LAYOUTS))


@never_negative_unless_formal
def hexagonal_grid_variance(
    model: ModelLike, mesh: NumberLike, counts: VectorLike, layout: str = "centred"
) -> Value:
    r"""The variance of the error when a field V of hexagons is estimated from their centres S.

    .. math:: \sigma^2 = 2\bar\gamma(V, S) - \bar\gamma(V, V) - \bar\gamma(S, S)

    The centres are `mesh` apart: counts[0] of them along the first axis, in each of counts[1] rows
    that follow each other at 60°.

    Domain: mesh > 0, which may be irrational, and two counts. The layout is centred, floating,
    random or stratified. The model is finite at 0 for the first two.

    Source: 1963 note, §7-1 and §7-4.

    >>> hexagonal_grid_variance("linear()", mesh=1, counts=[2, 1]).decimal(6)
    '0.111743'
    """
    read, side = as_model(model), positive_constant(mesh, "mesh")
    cells = vector(counts, "counts", whole_number)
    chosen = word(layout, "layout", HEXAGONAL_LAYOUTS)
    if len(cells) != 2:
        raise DomainError(f"counts must have 2 items, got {shown(counts)}")
    require_dimension(read, 2, "counts")
    if chosen in (Layout.CENTRED, Layout.FLOATING):
        require_finite_at_origin(read)
    rows = (("1", "0"), ("1/2", "sqrt(3)/2"))
    sides = tuple(tuple(side * constant(x, "basis") for x in row) for row in rows)
    axes = [Axis(ONE, count) for count in cells]
    stretched = in_basis(read, sides)
    if chosen is Layout.STRATIFIED:
        own = (fmpq(1, cell_count(axes)), hexagon(), hexagon())
        return Combination.of_means(own).value(stretched)
    return variance_by_lags(stretched, axes, hexagons(axes, chosen))
