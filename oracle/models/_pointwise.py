"""A model at one lag, and between lists of points."""

from collections.abc import Sequence
from functools import partial

from oracle.certified._errors import DomainError, shown
from oracle.certified._inputs import VectorLike, constant, vector
from oracle.certified._real import Real, is_exactly_zero, times, total
from oracle.certified._value import Value, computed, rational
from oracle.models._kernel import sum_between
from oracle.models._model import (
    Model,
    ModelLike,
    Term,
    kernels_of,
    require_bounded,
    require_dimension,
)
from oracle.models._pairs import Pairs, Point
from oracle.models._registry import as_model


def _at_lag(model: Model, lag: VectorLike, *, covariance: bool) -> Value:
    components = vector(lag, "lag", constant)
    require_dimension(model, len(components), "lag")
    for kernel in kernels_of(model):
        if isinstance(kernel, Term) and not kernel.finite_at_origin:
            square = rational(computed(partial(kernel.square_at, components)))
            if square is not None and is_exactly_zero(square):
                raise DomainError(
                    f"lag must be at a distance greater than 0, where {shown(model)} is finite, "
                    f"got {shown(lag)}"
                )
    return computed(
        lambda: total(
            times(kernel.coefficient.real(), kernel.at_lag(components, covariance=covariance))
            for kernel in kernels_of(model)
        )
    )


def model_between(
    model: Model,
    rows: Sequence[Point],
    columns: Sequence[Point] | None = None,
    *,
    covariance: bool,
) -> list[list[Real]]:
    """γ, or the covariance, from each point of `rows` to each of `columns`, which default to them.

    It runs at the working precision. One call for whole lists costs far less than one a pair.
    """
    pairs = Pairs(rows, columns)
    return pairs.table(sum_between(kernels_of(model), pairs, covariance=covariance))


def sill_of(model: Model) -> Real:
    """Of a bounded model, at the working precision."""
    return total(kernel.coefficient.real() for kernel in kernels_of(model))


def variogram(model: ModelLike, lag: VectorLike) -> Value:
    r"""The semivariogram of a model at a given lag.

    .. math:: \gamma(h) = \tfrac12 \operatorname{Var}[Z(x + h) - Z(x)], \quad \gamma(0) = 0

    Domain: `lag` is a number or a vector, and may be irrational. It is not 0 for a model that is
    infinite there.

    Source: 1963 note, §1.

    >>> variogram("0.1*nugget() + 2*spherical(10)", 3).exact
    Fraction(973, 1000)
    >>> variogram("gaussian(1)", "1e-20").decimal(5)
    '1.0000e-40'
    """
    return _at_lag(as_model(model), lag, covariance=False)


def covariance(model: ModelLike, lag: VectorLike) -> Value:
    r"""The covariance between two points at a given lag.

    .. math:: C(h) = \text{sill} - \gamma(h)

    Domain: a model with a sill. `lag` is a number or a vector, and may be irrational.

    Source: 1963 note, §1.

    >>> covariance("exponential(1)", 1000).decimal(10)
    '5.075958898e-435'
    """
    read = as_model(model)
    require_bounded(read)
    return _at_lag(read, lag, covariance=True)
