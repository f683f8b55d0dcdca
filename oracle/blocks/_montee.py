"""The montée: the passage from points to the means over parallel segments or rectangles."""

from oracle.blocks._combination import Combination
from oracle.blocks._power_montee import has_closed_form, term_mean
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import (
    NumberLike,
    VectorLike,
    exact_number,
    non_negative,
    vector,
)
from oracle.certified.internal.limits import REACH
from oracle.certified.internal.real import ONE, ZERO, Real, size_in_bits, times, total
from oracle.certified.internal.value import Value, computed
from oracle.models import Model, as_model
from oracle.models.internal import (
    DECADES_IN_SUMS,
    ModelLike,
    radial_terms,
    require_comparable,
    require_dimension,
)
from oracle.supports.internal import Parallelotope, box_between, read_vector, read_vector_like


def _right_montee(model: ModelLike, lag: NumberLike, thickness: VectorLike, less: int) -> Value:
    """The mean at the lag, less that many times the mean at the lag 0."""
    read, sides = as_model(model), vector(thickness, "thickness", non_negative)
    distance = abs(exact_number(lag, "lag"))
    if len(sides) > 2:
        raise DomainError(f"thickness must have 1 or 2 items, got {shown(thickness)}")
    require_dimension(read, len(sides) + 1, "the lag and thickness together")
    terms = radial_terms(read)
    ratio = size_in_bits(distance / max(sides)) if any(sides) else 0
    guard = 2 * less * max(0, -ratio)
    if len(sides) == 1 and sides[0] and all(map(has_closed_form, terms)):
        require_comparable(terms, [distance, *sides], DECADES_IN_SUMS)

        def closed_form() -> Real:
            parts = [(ONE, distance), *[(-ONE, ZERO)] * less] if distance or not less else []
            return total(
                times(sign * term.coefficient.real(), term_mean(term, r, sides[0]))
                for term in terms
                for sign, r in parts
            )

        return computed(closed_form, guard, REACH + 2 * abs(ratio))
    here, there = (box_between((x, *[ZERO] * len(sides)), (x, *sides)) for x in (ZERO, distance))
    return Combination.of_means((1, there, here), (-less, here, here)).value(read, guard)


def montee_mean(model: ModelLike, lag: NumberLike, thickness: VectorLike) -> Value:
    r"""The mean of γ between two facing segments or rectangles v, at the distance `lag`.

    .. math:: \bar\gamma(v, v + h)

    The lag lies along the first axis, and the thicknesses along the others.

    Domain: `thickness` has one or two items, each 0 or more.

    Source: 1963 note, (94) and (95).

    >>> montee_mean("linear()", lag=1, thickness=1).decimal(20)
    '1.0766357328951780090'
    """
    return _right_montee(model, lag, thickness, 0)


def montee(model: ModelLike, lag: NumberLike, thickness: VectorLike) -> Value:
    r"""The variogram regularised over a core or a face (Matheron's montée).

    .. math:: \gamma_v(h) = \bar\gamma(v, v + h) - \bar\gamma(v, v)

    It is the variogram of the means over a segment or a rectangle v that lies across the lag h. The
    lag is along the first axis, and the thicknesses along the others.

    Domain: `thickness` has one or two items, each 0 or more.

    Source: 1963 note, (91) and (93).

    >>> montee("linear()", lag="1e-6", thickness=1).decimal(9)
    '1.40086584e-11'
    """
    return _right_montee(model, lag, thickness, 1)


def _oblique(model: Model, lag: VectorLike, **given: VectorLike) -> Value:
    shift = read_vector(lag, "lag")
    require_dimension(model, len(shift), "lag")
    sides = (read_vector_like(side, name, len(shift), "lag") for name, side in given.items())
    edges = tuple(filter(any, sides))
    radial_terms(model)  # With no edge the supports are points, which would pass the gate.
    here, there = Parallelotope((ZERO,) * len(shift), edges), Parallelotope(shift, edges)
    return Combination.of_means((1, there, here), (-1, here, here)).value(model)


def oblique_montee(model: ModelLike, lag: VectorLike, segment: VectorLike) -> Value:
    r"""The variogram regularised over a core v in any direction (an oblique montée).

    .. math:: \gamma_v(h) = \bar\gamma(v, v + h) - \bar\gamma(v, v)

    It is half the variance of the difference of the means over a segment and over its translate.

    Domain: `lag` and `segment` are vectors of one dimension.

    Source: 1963 note, (90), with the integral taken on both sides of 0.

    >>> oblique_montee("linear()", lag=[1, 0], segment=[1, 2]).decimal(5)
    '0.54513'
    """
    return _oblique(as_model(model), lag, segment=segment)


def parallelogram_montee(
    model: ModelLike, lag: VectorLike, first_side: VectorLike, second_side: VectorLike
) -> Value:
    r"""The variogram regularised over a parallelogram v in any position (a montée of order 2).

    .. math:: \gamma_v(h) = \bar\gamma(v, v + h) - \bar\gamma(v, v)

    It is half the variance of the difference of the means over v and over its translate.

    Domain: `lag` and the two sides are vectors of one dimension.

    Source: 1963 note, (92), with the integral taken over all four quadrants.

    >>> parallelogram_montee("power(2)", [1, 0, 0], [1, 2, 0], [0, 1, 1]).exact
    Fraction(1, 1)
    """
    return _oblique(as_model(model), lag, first_side=first_side, second_side=second_side)
