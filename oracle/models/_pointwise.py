"""A model at one lag."""

from collections.abc import Callable, Sequence

from oracle.certified._constant import Constant
from oracle.certified._errors import DomainError, shown
from oracle.certified._inputs import VectorLike, constant, vector
from oracle.certified._real import Real, is_exactly_zero, times, total
from oracle.certified._value import Value, computed, rational
from oracle.models._model import Model, ModelLike, Term, require_bounded, require_dimension
from oracle.models._registry import as_model
from oracle.models._shape import Shape


def _square(term: Term, lag: Sequence[Constant]) -> Real:
    square = term.square_of([x.real() for x in lag], [x.squared() for x in lag])
    return term.settled(square, lag)


def _checked_lag(model: Model, lag: VectorLike) -> tuple[Constant, ...]:
    components = vector(lag, "lag", constant)
    require_dimension(model, len(components), "lag")
    for term in model._terms:
        if term.shape.finite_at_origin:
            continue
        square = rational(computed(lambda term=term: _square(term, components)))  # type: ignore[misc]
        if square is not None and is_exactly_zero(square):
            raise DomainError(
                f"lag must be at a distance greater than 0, where {shown(model)} is finite, "
                f"got {shown(lag)}"
            )
    return components


def _sum_of_terms(
    model: Model, lag: VectorLike, at: Callable[[Shape], Callable[[Real], Real]]
) -> Value:
    components = _checked_lag(model, lag)
    return computed(
        lambda: total(
            times(term.coefficient.real(), at(term.shape)(_square(term, components)))
            for term in model._terms
        )
    )


def variogram(model: ModelLike, lag: VectorLike) -> Value:
    """The semivariogram γ(h), with γ(0) = 0.

    Domain: `lag` is a number or a vector, and may be irrational. It is not 0 for a model that is
    infinite there.

    Source: 1963 note, §1.

    >>> variogram("0.1*nugget() + 2*spherical(10)", 3).exact
    Fraction(973, 1000)
    >>> variogram("gaussian(1)", "1e-20").decimal(5)
    '1.0000e-40'
    """
    return _sum_of_terms(as_model(model), lag, lambda shape: shape.variogram_at_square)


def covariance(model: ModelLike, lag: VectorLike) -> Value:
    """The covariance C(h) = sill - γ(h).

    Domain: a model with a sill. `lag` is a number or a vector, and may be irrational.

    Source: 1963 note, §1.

    >>> covariance("exponential(1)", 1000).decimal(10)
    '5.075958898e-435'
    """
    read = as_model(model)
    require_bounded(read)
    return _sum_of_terms(read, lag, lambda shape: shape.covariance_at_square)
