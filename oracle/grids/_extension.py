"""The errors made when each cell is estimated by its centre."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from flint import fmpq

from oracle.blocks.internal import Combination, as_variance_unless_formal
from oracle.certified.internal.inputs import (
    NumberLike,
    VectorLike,
    positive,
    vector,
    vector_like,
    whole_number,
)
from oracle.certified.internal.real import HALF, Real, times, whole_power
from oracle.certified.internal.value import Value
from oracle.grids._expansion import MAX_EXPANSION_ORDER
from oracle.grids._on_line import line_variance
from oracle.models import Model, as_model
from oracle.models.internal import (
    Line,
    ModelLike,
    Shape,
    require_dimension,
    require_finite_at_origin,
)
from oracle.summation.internal import Layout
from oracle.supports import Support
from oracle.supports.internal import box_between, single_point


def cell_covariance(shape: Shape, step: Real, lag: int) -> Real:
    if not lag:
        return line_variance(shape, step, 1, Layout.CENTRED)
    primitive = shape.far_primitive if (lag - 1) * step >= 1 else shape.primitive
    to_cell = primitive(1, (lag + HALF) * step) - primitive(1, (lag - HALF) * step)
    before, middle, after = (primitive(2, (lag + shift) * step) for shift in (-1, 0, 1))
    between_cells = (before - 2 * middle + after) / (step * step)
    return 2 * to_cell / step - between_cells - primitive(0, lag * step)


def _in_space(model: Model, sides: Sequence[fmpq], cells: Sequence[int]) -> Value:
    def cell(lag: Sequence[int]) -> tuple[Support, Support]:
        centre = tuple(n * a for n, a in zip(lag, sides, strict=True))
        bounds = tuple((x - a / 2, x + a / 2) for x, a in zip(centre, sides, strict=True))
        return single_point(centre), box_between(*zip(*bounds, strict=True))

    (x, first), (y, second) = cell(cells), cell([0] * len(cells))
    combination = Combination.of_means((2, first, y), (-1, first, second), (-1, x, y))
    return combination.value(model, 4 * max(map(abs, cells)).bit_length())


def _between_cells(model: Model, sides: Sequence[fmpq], lags: Sequence[int]) -> Value:
    if len(sides) > 1:
        return _in_space(model, sides, lags)
    cells = abs(lags[0])
    # It is a fourth difference, so it loses the fourth power of the lag and of the step.
    return Line(model, sides[0]).value(
        lambda shape, step: cell_covariance(shape, step, cells), cells**2 + 1
    )


def extension_covariance(model: ModelLike, mesh: VectorLike, lag: VectorLike) -> Value:
    r"""The covariance of the errors made on two cells of a grid, each estimated by its centre.

    .. math:: \operatorname{Cov}[Z(x_0) - Z(v_0),\; Z(x_k) - Z(v_k)]

    The cells v, whose centres are x, are k = `lag` cells apart. The lag 0 gives the extension
    variance of a cell.

    Domain: a mesh > 0 and a whole lag for each of one to three axes. The lag 0 needs a model that
    is finite at 0.

    Source: 1963 note, (114), (115) and (118).

    >>> extension_covariance("linear()", mesh=1, lag=0).exact
    Fraction(1, 6)
    """
    read, sides = as_model(model), vector(mesh, "mesh", positive)
    lags = vector_like(lag, "lag", partial(whole_number, least=None), len(sides), "mesh")
    require_dimension(read, len(sides), "mesh")
    if not any(lags):
        require_finite_at_origin(read)
        return as_variance_unless_formal(_between_cells(read, sides, lags), read)
    return _between_cells(read, sides, lags)


@dataclass(frozen=True)
class CovarianceExpansion:
    """`total` is the sum of the terms, and `error` the exact covariance less the total."""

    terms: tuple[Value, ...]
    total: Value
    error: Value


def extension_covariance_expansion(
    model: ModelLike, mesh: NumberLike, lag: NumberLike, order: NumberLike = 1
) -> CovarianceExpansion:
    r"""The covariance of two cells' errors on a line, as a series in the derivatives of γ.

    .. math:: \sum_{k \ge 2} \left(\frac{k + 1}{4^{k-1}} - 2\right) \frac{a^{2k}
        \gamma^{(2k)}(h)}{(2k + 2)!}

    Here h = lag·a, and `order` terms are taken. The first is -a⁴γ⁗(h)/576. At a range the
    derivatives are taken from the right. `error` is the exact error against `extension_covariance`.

    Domain: mesh a > 0, a whole lag ≥ 1 and order ≥ 1.

    Source: 1963 note, (120), with the opposite sign.

    >>> found = extension_covariance_expansion("power(1/2)", mesh=1, lag=4)
    >>> found.total.decimal(5), found.error.decimal(2)
    ('0.000012716', '3.2e-7')
    """
    line = Line(as_model(model), positive(mesh, "mesh"))
    cells, count = whole_number(lag, "lag"), whole_number(order, "order", limit=MAX_EXPANSION_ORDER)

    def term(k: int, shape: Shape, step: Real) -> Real:
        weight = ((k + 1) / fmpq(4) ** (k - 1) - 2) / ((2 * k + 1) * (2 * k + 2))
        series = shape.sided_taylor(cells * step, 2 * k + 1, from_left=False)
        return times(series[2 * k], weight * whole_power(step, 2 * k))

    terms = tuple(line.value(partial(term, k)) for k in range(2, count + 2))
    total = sum(terms[1:], terms[0])
    return CovarianceExpansion(
        terms, total, extension_covariance(line.model, line.mesh, cells) - total
    )
