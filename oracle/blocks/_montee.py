"""The montée: the passage from points to the means over parallel segments."""

from flint import fmpq

from oracle.blocks._power_montee import log_mean, power_mean
from oracle.certified._errors import UnsupportedError, shown
from oracle.certified._inputs import NumberLike, VectorLike, exact_number, positive, vector
from oracle.certified._limits import REACH
from oracle.certified._real import ZERO, Real, size_in_bits, times, total
from oracle.certified._value import Value, computed
from oracle.models._model import Model, ModelLike, Term
from oracle.models._power_sums import PowerSum
from oracle.models._registry import as_model


def _term_mean(term: Term, lag: fmpq, thickness: fmpq) -> Real:
    assert isinstance(term.shape, PowerSum)
    ((_, exponent, log_power),) = term.shape.terms
    return log_mean(lag, thickness) if log_power else power_mean(exponent, lag, thickness)


def _has_closed_form(term: Term) -> bool:
    if term.matrix is not None or not isinstance(term.shape, PowerSum):
        return False
    return all(not (exponent and log_power) for _, exponent, log_power in term.shape.terms)


def _read(model: ModelLike, lag: NumberLike, thickness: VectorLike) -> tuple[Model, fmpq, fmpq]:
    read, sides = as_model(model), vector(thickness, "thickness", positive)
    if len(sides) > 1:
        raise UnsupportedError(f"thickness must have one item, got {shown(thickness)}")
    if not all(map(_has_closed_form, read._terms)):
        raise UnsupportedError(
            f"model must be a sum of nugget, linear, power and logarithmic terms, got {shown(read)}"
        )
    return read, abs(exact_number(lag, "lag")), sides[0]


def montee_mean(model: ModelLike, lag: NumberLike, thickness: VectorLike) -> Value:
    """The mean of γ between two facing segments of length `thickness`, at the distance `lag`.

    Domain: thickness > 0, and a sum of nugget, linear, power and logarithmic terms.

    Source: 1963 note, (94) and (95).

    >>> montee_mean("linear()", lag=1, thickness=1).decimal(20)
    '1.0766357328951780090'
    """
    read, distance, length = _read(model, lag, thickness)
    return computed(
        lambda: total(
            times(term.coefficient.real(), _term_mean(term, distance, length))
            for term in read._terms
        ),
        reach=REACH + 2 * abs(size_in_bits(distance / length)),
    )


def montee(model: ModelLike, lag: NumberLike, thickness: VectorLike) -> Value:
    """The variogram of the means over parallel segments: `montee_mean` less its value at lag 0.

    Domain: as for `montee_mean`.

    Source: 1963 note, (91) and (93).

    >>> montee("linear()", lag="1e-6", thickness=1).decimal(9)
    '1.40086584e-11'
    """
    read, distance, length = _read(model, lag, thickness)
    return computed(
        lambda: total(
            times(
                term.coefficient.real(),
                _term_mean(term, distance, length) - _term_mean(term, ZERO, length),
            )
            for term in read._terms
            if distance
        ),
        guard=2 * max(0, -size_in_bits(distance / length)),
    )
