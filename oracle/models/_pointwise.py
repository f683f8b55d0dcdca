"""A model at one lag, and between lists of points."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import starmap
from operator import sub

from flint import fmpq

from oracle.certified.internal.constant import Constant
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import MAX_COORDINATES, VectorLike, constant, vector
from oracle.certified.internal.limits import COSTLY_REACH
from oracle.certified.internal.real import ZERO, Real, is_exactly_zero, times, total
from oracle.certified.internal.value import Value, computed, rational
from oracle.models._kernel import sum_between
from oracle.models._model import (
    Model,
    ModelLike,
    infinite_at_origin,
    is_on_sphere,
    kernels_of,
    require_bounded,
    require_dimension,
    require_lags,
)
from oracle.models._pairs import Pairs, Point
from oracle.models._registry import as_model
from oracle.models._sphere import place_on_sphere
from oracle.models._term import Term


def _is_infinite_at(model: Model, lag: Sequence[Constant]) -> bool:
    singular = (k for k in kernels_of(model) if isinstance(k, Term) and not k.finite_at_origin)
    squares = (rational(computed(partial(term.square_at, lag))) for term in singular)
    return any(square is not None and is_exactly_zero(square) for square in squares)


def _at_lag(model: Model, lag: VectorLike, *, covariance: bool) -> Value:
    require_lags(model)
    components = vector(lag, "lag", constant, MAX_COORDINATES)
    require_dimension(model, len(components), "lag")
    if _is_infinite_at(model, components):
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


def places_for(model: Model, points: Sequence[Point], name: str) -> Sequence[Point]:
    """The points, spelt so that those at one place are equal. It refuses a latitude past a pole."""
    if not is_on_sphere(model):
        return points
    names = [name] if len(points) == 1 else (f"{name}[{i}]" for i in range(len(points)))
    return list(map(place_on_sphere, points, names))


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
    pairs = Pairs(
        places_for(model, rows, "points"), columns and places_for(model, columns, "points")
    )
    return pairs.table(sum_between(kernels_of(model), pairs, covariance=covariance))


def sum_over_points(model: Model, pairs: Iterable[tuple[fmpq, Point, Point]]) -> Value:
    """Σ weight·γ over pairs of points. Like pairs are collected, so that they cancel exactly."""
    weights: dict[Point, dict[Point, fmpq]] = defaultdict(lambda: defaultdict(fmpq))
    on_sphere = is_on_sphere(model)
    for weight, x, y in pairs:
        if on_sphere:
            x, y = sorted(place_on_sphere(point, "each point") for point in (x, y))
        else:
            x, y = (ZERO,) * len(x), max(tuple(map(sub, x, y)), tuple(map(sub, y, x)))
        weights[x][y] += weight
    rows = {x: {y: w for y, w in row.items() if w} for x, row in weights.items()}
    lags = ([*map(Constant.of, y)] for row in rows.values() for y in row)
    if infinite_at_origin(model) and any(_is_infinite_at(model, lag) for lag in lags):
        raise DomainError(
            "model must be finite at the lag 0, since two points of the supports coincide, "
            f"got {shown(model)}"
        )

    def of_row(x: Point, row: dict[Point, fmpq]) -> Real:
        (values,) = model_between(model, [x], list(row), covariance=False)
        return total(map(times, row.values(), values))

    return computed(lambda: total(starmap(of_row, rows.items())), guard=12, reach=COSTLY_REACH)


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
