"""The approximations of a variance on a line: origin, end and border terms."""

from dataclasses import dataclass

from flint import fmpq

from oracle.blocks.internal import as_variance_unless_formal, has_proven_positive_terms
from oracle.certified.internal import monomial_sums
from oracle.certified.internal.constant import UNIT, Constant
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import NumberLike, positive, whole_number, word
from oracle.certified.internal.real import ZERO, Real, times, total, whole_power
from oracle.certified.internal.value import Value, undefined
from oracle.grids._floating import read_fraction
from oracle.grids._on_line import line_variance, segment_mean
from oracle.models import as_model
from oracle.models.internal import Line, ModelLike, Shape, infinite_at_origin
from oracle.summation.internal import REGULAR_LAYOUTS, Layout, first_coefficient, second_coefficient

MAX_EXPANSION_ORDER = 100


@dataclass(frozen=True)
class VarianceExpansion:
    """total = origin + end, and `error` is the exact variance less the total."""

    origin: Value
    end: Value
    total: Value
    error: Value


def _origin_term(shape: Shape, step: Real, count: int, layout: Layout, order: int) -> Real:
    return total(
        times(c, (first_coefficient(e, k) + second_coefficient(e, k, layout) / count) / count)
        for c, e, k in monomial_sums.rescaled(shape.origin_terms(2 * order), step)
    )


def _end_weight(k: int, layout: Layout) -> fmpq:
    """The weight of γ^(2k-2). Unless the grid floats, that of γ itself cancels."""
    if layout is Layout.FLOATING:
        return fmpq(2 * k - 1)
    if k == 1:
        return ZERO
    return fmpq(2 * k + 1) if layout is Layout.CLOSED else 2 * k - 3 + fmpq(4) ** (1 - k)


def _end_term(shape: Shape, step: Real, count: int, layout: Layout, order: int) -> Real:
    series = shape.sided_taylor(count * step, 2 * order - 1, from_left=True)
    result: Real = ZERO
    for k in range(1, order + 1):
        weight = _end_weight(k, layout) * fmpq.bernoulli(2 * k) / (k * (2 * k - 1))
        result += times(weight, times(series[2 * k - 2], whole_power(step, 2 * k - 2)))
    return result / count**2


def _check_expandable(line: Line, count: int, order: int) -> None:
    for _, shape, step in line.strands:
        edge = shape.edge_exponent
        past_range = step * Constant.of(fmpq(count)) - UNIT
        if edge is not None and edge < 2 * order - 2 and past_range.sign() == 0:
            raise DomainError(
                f"order must be at most {(edge / 2).floor() + 1} when the grid ends at the range "
                f"of {shown(line.model)}, whose higher derivatives are infinite there, got {order}"
            )
        with WorkingPrecision(32):
            shape.origin_terms(2 * order)  # It refuses an expansion that is too long.


def variance_expansion(
    model: ModelLike,
    mesh: NumberLike,
    count: NumberLike,
    layout: str = "centred",
    order: NumberLike = 2,
) -> VarianceExpansion:
    r"""The approximation formula for a grid's variance on a line, and its exact error.

    .. math:: \sigma^2 = \text{origin} + \text{end} + \text{error}

    `origin` is the correspondence rule over the terms r^α (log r)^k of γ at 0 with α < 2·order.
    With L = Na, `end` is (2/N²) Σ w_k b_2k a^(2k-2) γ^(2k-2)(L)/(2k)! over k ≤ order, where w_k is
    2k - 3 + 4^(1-k) if centred and 2k + 1 if closed, both from k = 2, and 2k - 1 if floating, from
    k = 1. At a range the derivatives are taken from the left.

    Domain: mesh a > 0, count N ≥ 1, order ≥ 1, and the layout centred, closed or floating. The
    derivatives at L are finite. For a model that is infinite at 0, `error` alone is undefined.

    Source: Note 115, (4-7) to (4-9), (4-12) and (5-3), and (4-12') with 2(2k + 1) for its factor 6.

    >>> found = variance_expansion("spherical(10)", mesh=1, count=8)
    >>> found.origin.exact, found.end.exact, found.error.exact
    (Fraction(3001, 960000), Fraction(1, 768000), Fraction(0, 1))
    """
    line = Line(as_model(model), positive(mesh, "mesh"))
    cells, chosen = whole_number(count, "count"), word(layout, "layout", REGULAR_LAYOUTS)
    terms = whole_number(order, "order", limit=MAX_EXPANSION_ORDER)
    _check_expandable(line, cells, terms)
    origin = line.value(lambda shape, step: _origin_term(shape, step, cells, chosen, terms))
    end = line.value(lambda shape, step: _end_term(shape, step, cells, chosen, terms))

    def error(shape: Shape, step: Real) -> Real:
        arguments = shape, step, cells, chosen
        approximation = _origin_term(*arguments, terms) + _end_term(*arguments, terms)
        return line_variance(*arguments) - approximation

    reason, approximation = infinite_at_origin(line.model), origin + end
    # A truncated series may dip below 0 for a true variogram, and `error` then says so.
    if not has_proven_positive_terms(line.model):
        approximation = as_variance_unless_formal(approximation, line.model)
    miss = line.value(error, cells) if reason is None else undefined(reason)
    return VarianceExpansion(origin=origin, end=end, total=approximation, error=miss)


def border_effect(
    model: ModelLike, mesh: NumberLike, count: NumberLike, excess: NumberLike | None = None
) -> Value:
    r"""The principal part of what a floating grid adds to the variance at the ends of a segment.

    .. math:: \frac{\gamma(L)}{6N^2} - \frac{\varepsilon(1 - \varepsilon)}{N^2} [\gamma(L) -
        2\chi(L) + F(L)]

    That is at the excess ε, with L = Na, and with χ and F the auxiliary functions of a segment.
    Without an excess it is the mean over ε, (2χ(L) - F(L))/(6N²).

    Domain: mesh a > 0, count N ≥ 1, 0 ≤ excess < 1.

    Source: Note 115, (5-7) and (6-3).

    >>> border_effect("linear()", mesh=1, count=10).exact
    Fraction(1, 90)
    """
    line = Line(as_model(model), positive(mesh, "mesh"))
    cells, extra = whole_number(count, "count"), read_fraction(excess, "excess")
    spread = fmpq(1, 6) if extra is None else extra * (1 - extra)

    def formula(shape: Shape, step: Real) -> Real:
        length = cells * step
        from_end = 2 * shape.primitive(1, length) / length - segment_mean(shape, length)
        at_end = times(fmpq(1, 6) - spread, shape.variogram(length))
        return (at_end + times(spread, from_end)) / cells**2

    return line.value(formula)
