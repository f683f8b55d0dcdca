"""The estimation variance of a grid."""

from oracle.certified._errors import UnsupportedError, shown
from oracle.certified._inputs import VectorLike, positive, vector, whole_number, word
from oracle.certified._value import Value
from oracle.grids._on_line import line_variance
from oracle.models._line import Line
from oracle.models._model import ModelLike, require_finite_at_origin
from oracle.models._registry import as_model
from oracle.summation._correspondence import LAYOUTS, Layout


def grid_variance(
    model: ModelLike, mesh: VectorLike, counts: VectorLike, layout: str = "centred"
) -> Value:
    """The variance of the error when a box V of n cells is estimated from a grid of samples.

    The layout says which: `centred`, the mean of the cell centres; `closed`, the nodes with
    trapezoid weights; `random`, n uniform points, γ̄(V, V)/n; `stratified`, one uniform point in
    each cell v, γ̄(v, v)/n; `floating`, the grid S at one uniform offset, γ̄(V, V) - γ̄(S, S).

    Domain: one mesh > 0 and one whole count ≥ 1. The model is finite at 0, unless the layout is
    random or stratified.

    Source: Note 115, (4-1) and (4-10); 1963 note, (112), (145), (146) and (176).

    >>> grid_variance("spherical(10)", mesh=1, counts=8).exact
    Fraction(4003, 1280000)
    >>> grid_variance("power(1/2)", mesh=1, counts=10**12).decimal(20)
    '4.1577244995470209449e-13'
    """
    read = as_model(model)
    sides, cells = vector(mesh, "mesh", positive), vector(counts, "counts", whole_number)
    chosen = word(layout, "layout", LAYOUTS)
    if len(sides) > 1 or len(cells) > 1:
        raise UnsupportedError(
            f"mesh and counts must have one item each, got {shown(mesh)} and {shown(counts)}"
        )
    if chosen not in (Layout.RANDOM, Layout.STRATIFIED):
        require_finite_at_origin(read)
    return Line(read, sides[0]).value(
        lambda shape, step: line_variance(shape, step, cells[0], chosen), cells[0]
    )
