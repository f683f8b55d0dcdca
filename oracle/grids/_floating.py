"""A segment sampled by a grid that was laid without regard to its ends."""

import math

from flint import arb, fmpq

from oracle.blocks.internal import never_negative_unless_formal
from oracle.certified.internal import power_series
from oracle.certified.internal.context import WorkingPrecision, precision, series_precision
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import (
    NumberLike,
    is_absent,
    number_in,
    positive,
    whole_number,
)
from oracle.certified.internal.real import HALF, ONE, Real, binomials, error_ball, log1p, to_arb
from oracle.certified.internal.value import Value
from oracle.grids._on_line import sample_mean, segment_mean
from oracle.models import as_model
from oracle.models.internal import (
    PRIMITIVE,
    SECOND_PRIMITIVE,
    Line,
    ModelLike,
    Shape,
    cell_integrals,
    require_finite_at_origin,
    weighted_lattice_sum,
)


def read_fraction(given: NumberLike | None, name: str) -> fmpq | None:
    return None if is_absent(given) else number_in(given, name, least=0, below=1)


def _at_start(shape: Shape, step: Real, count: int, excess: fmpq, start: fmpq) -> Real:
    samples = count + (start <= excess)
    length = (count + excess) * step
    last_gap = count + excess - start - (samples - 1)
    across = shape.lattice_sum(PRIMITIVE, step, start, samples)
    across = across + shape.lattice_sum(PRIMITIVE, step, last_gap, samples)
    within_segment = segment_mean(shape, length)
    return 2 * across / (samples * length) - sample_mean(shape, step, samples) - within_segment


def _between_samples(shape: Shape, step: Real, count: int, excess: fmpq) -> Real:
    longer, shorter = sample_mean(shape, step, count + 1), sample_mean(shape, step, count)
    return excess * longer + (1 - excess) * shorter


def _over_start(shape: Shape, step: Real, count: int, excess: fmpq) -> Real:
    length = (count + excess) * step
    if not excess:  # The sums then cancel, which balls could not show.
        return segment_mean(shape, length) - sample_mean(shape, step, count)
    at_nodes = shape.lattice_sum(SECOND_PRIMITIVE, step, ONE, count)
    shifted = shape.lattice_sum(SECOND_PRIMITIVE, step, excess, count)
    across = ((at_nodes - shifted) / count + shape.primitive(2, length)) / (count + 1)
    between = _between_samples(shape, step, count, excess)
    return 4 * across / (step * length) - between - segment_mean(shape, length)


def _reciprocal(count: int, degree: int, length: int) -> tuple[list[Real], arb]:
    """A positive polynomial near (N + ε)^-degree on (0, 1), and a bound of their distance."""
    centre = arb(count + HALF)
    about_centre = [
        c / centre ** (k + degree) for k, c in enumerate(binomials(fmpq(-degree), length))
    ]
    distance = (length + 1) ** (degree - 1) * arb(2 * count + 1) ** -length / count**degree
    return power_series.shifted(about_centre, -HALF), distance


def _over_excess(shape: Shape, step: Real, count: int, length: int) -> Real:
    """The mean of `_over_start`, with its factors 1/(N + ε) replaced by a polynomial."""
    if shape.is_nugget:
        return fmpq(2 * count + 1, 2 * count * (count + 1))
    weight, distance = _reciprocal(count, 1, length)
    square, square_distance = _reciprocal(count, 2, length)
    reach = (count + 1) * step
    largest = reach * shape.absolute_integral_bound(reach)  # abs(G) is no larger up to there.
    error, last = error_ball(distance * largest), range(count, count + 1)
    at_nodes = shape.lattice_sum(SECOND_PRIMITIVE, step, ONE, count) * log1p(fmpq(1, count))
    shifted = weighted_lattice_sum(shape, step, weight, count) + count * error
    at_end = cell_integrals(shape, step, weight, last) + error
    within_segment = 2 * (
        cell_integrals(shape, step, square, last) + error_ball(square_distance * largest)
    )
    across = ((at_nodes - shifted) / count + at_end) / (count + 1)
    between = _between_samples(shape, step, count, HALF)
    return to_arb(4 * across - within_segment) / (step * step) - between


def _mean_over_excess(line: Line, count: int) -> Real:
    # Each term of the polynomial gains log2(2N + 1) bits, and costs 2 in `cell_integrals`.
    length = int(series_precision() / math.log2(2 * count + 1)) + 4
    with WorkingPrecision(precision() + 2 * length):
        return line.total(lambda shape, step: _over_excess(shape, step, count, length))


@never_negative_unless_formal
def floating_variance(
    model: ModelLike,
    mesh: NumberLike,
    count: NumberLike,
    excess: NumberLike | None = None,
    start: NumberLike | None = None,
) -> Value:
    r"""The variance of the error when a segment is estimated by the samples that fall in it.

    .. math:: \sigma^2 = 2\bar\gamma(V, S) - \bar\gamma(V, V) - \bar\gamma(S, S)

    The segment V is (count + excess)·mesh long, and the samples S stand at (start + i)·mesh, its
    end included. Without a start it is the mean over starts in (0, 1), and without an excess the
    mean over excesses in (0, 1) too.

    Domain: mesh > 0, count ≥ 1, 0 ≤ excess < 1 and 0 ≤ start < 1. A start needs an excess. The
    model is finite at 0.

    Source: Note 115, §1 and (5-1).

    >>> floating_variance("linear()", mesh=1, count=4, excess="1/3", start="2/3").exact
    Fraction(23, 468)
    >>> floating_variance("linear()", mesh=1, count=1000).decimal(8)
    '0.00027763904'
    """
    line = Line(as_model(model), positive(mesh, "mesh"))
    cells = whole_number(count, "count")
    extra, first = read_fraction(excess, "excess"), read_fraction(start, "start")
    require_finite_at_origin(line.model)
    if extra is None and first is not None:
        raise DomainError(f"start needs an excess, got start={shown(start)} and no excess")

    if extra is None:
        return line.certified(lambda: _mean_over_excess(line, cells), cells)
    if first is None:
        return line.value(lambda shape, step: _over_start(shape, step, cells, extra), cells)
    return line.value(lambda shape, step: _at_start(shape, step, cells, extra, first), cells)
