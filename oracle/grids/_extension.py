"""The errors made when each cell is estimated by its centre."""

from oracle.certified._inputs import NumberLike, positive, whole_number
from oracle.certified._real import HALF, Real
from oracle.certified._value import Value
from oracle.grids._on_line import line_variance
from oracle.models._line import Line
from oracle.models._model import ModelLike, require_finite_at_origin
from oracle.models._registry import as_model
from oracle.models._shape import Shape
from oracle.summation._correspondence import Layout


def cell_covariance(shape: Shape, step: Real, lag: int) -> Real:
    if not lag:
        return line_variance(shape, step, 1, Layout.CENTRED)
    primitive = shape.far_primitive if (lag - 1) * step >= 1 else shape.primitive
    to_cell = primitive(1, (lag + HALF) * step) - primitive(1, (lag - HALF) * step)
    before, middle, after = (primitive(2, (lag + shift) * step) for shift in (-1, 0, 1))
    between_cells = (before - 2 * middle + after) / (step * step)
    return 2 * to_cell / step - between_cells - primitive(0, lag * step)


def extension_covariance(model: ModelLike, mesh: NumberLike, lag: NumberLike) -> Value:
    """The covariance of the errors made on two cells of a line, each estimated by its centre.

    The cells are `lag` cells apart. The lag 0 gives the extension variance of a cell.

    Domain: mesh > 0 and a whole lag. The lag 0 needs a model that is finite at 0.

    Source: 1963 note, (115) and (118).

    >>> extension_covariance("linear()", mesh=1, lag=0).exact
    Fraction(1, 6)
    """
    line = Line(as_model(model), positive(mesh, "mesh"))
    cells = abs(whole_number(lag, "lag", least=None))
    if not cells:
        require_finite_at_origin(line.model)
    # It is a fourth difference, so it loses the fourth power of the lag and of the step.
    return line.value(lambda shape, step: cell_covariance(shape, step, cells), cells**2 + 1)
