"""Fluctuations as variances of Gaussian quadratic forms, and as the integrals that they tend to."""

import itertools
import operator
from collections.abc import Iterable, Sequence
from typing import Any

from oracle import fluctuations
from oracle.certified.internal.errors import PrecisionError
from oracle.certified.internal.inputs import exact_number, whole_number
from oracle.certified.internal.real import ZERO
from oracle.definitions import _quadrature
from oracle.definitions._blocks import _cubature
from oracle.definitions._blocks._figures import figures
from oracle.definitions._blocks._supports import sum_of_means
from oracle.definitions._convergence import Context, Number, Route, second_route
from oracle.definitions._grids._means import cell_means
from oracle.definitions._kernels import kernel, kernel_between
from oracle.definitions._models import distance
from oracle.definitions._quadrature import Function
from oracle.definitions._rectangles import PlaneModel, mean_square_increment, rectangle_fluctuation
from oracle.fluctuations.internal import MAX_EXPERIMENTAL_SAMPLES
from oracle.models import as_model
from oracle.models.internal import radial_terms, with_kernels
from oracle.supports import Support, as_support
from oracle.supports.internal import (
    Vector,
    as_points,
    difference,
    read_points,
    read_samples,
    read_vector,
)

_MOST_PAIRS = 1_000_000
_Spread = list[tuple[Number, Number, Number]]
"""Weights on a line, each between two ends that may be the same."""


def increments(mp: Context, model: Any, first: Sequence[Vector], other: Sequence[Vector]) -> Number:
    """The covariance of two signed measures, under the generalised covariance -γ."""
    pairs = itertools.product(enumerate(first), enumerate(other))
    return mp.fsum((-1) ** (i + j) * kernel_between(mp, model, x, y) for (i, x), (j, y) in pairs)


def _variance_of_squares(
    mp: Context, model: Any, ends: Sequence[Vector], lag: Vector, weights: Sequence[Number]
) -> Number:
    """2 tr((AΣ)²), for Σ weight·ε² over the increments that have these ends."""
    steps = [(difference(x, lag), x) for x in ends]
    rows = [[increments(mp, model, a, b) for b in steps] for a in steps]
    product = mp.diag(weights) * mp.matrix(rows)
    return 2 * mp.fdot(product, product.T)


@second_route(fluctuations.increment_covariance)
def increment_covariance(model: Any, first: Any, second: Any) -> Route:
    """The bilinear form of -γ."""
    ends = read_points(first, "first"), read_points(second, "second")
    return lambda mp: increments(mp, model, *ends)


@second_route(fluctuations.second_variogram)
def second_variogram(model: Any, separation: Any, lag: Any) -> Route:
    """Half the variance of a difference of two squares."""
    s, h = read_vector(separation, "separation"), read_vector(lag, "lag")
    return lambda mp: _variance_of_squares(mp, model, [s, (ZERO,) * len(s)], h, [1, -1]) / 2


@second_route(fluctuations.experimental_variogram_fluctuation)
def experimental_variogram_fluctuation(model: Any, samples: Any, lag: Any) -> Route:
    """The variance of half the mean square."""
    places, h = read_samples(samples, "samples", MAX_EXPERIMENTAL_SAMPLES), read_vector(lag, "lag")
    ends = [x for x in places for y in places if difference(x, y) == h]
    return lambda mp: _variance_of_squares(mp, model, ends, h, [mp.one / len(ends) / 2] * len(ends))


def _integral(mp: Context, f: Function, low: Number, high: Number, kinks: Iterable[Any]) -> Number:
    cuts = sorted({low, high, *(x for x in kinks if low < x < high)})
    pieces = itertools.pairwise(cuts)
    return mp.fsum(_quadrature.between(mp, f, *ends, smooth=False) for ends in pieces)


def _mean(mp: Context, f: Function, law: _Spread, kinks: Sequence[Number]) -> Number:
    return mp.fsum(
        w * (f(a) if a == b else _integral(mp, f, a, b, kinks) / (b - a)) for w, a, b in law
    )


def _lag_mean(
    mp: Context, f: Function, first: _Spread, second: _Spread, kinks: Sequence[Number]
) -> Number:
    def of_pair(a: Number, b: Number, c: Number, d: Number) -> Number:
        if a == b or c == d:
            return _mean(mp, f, [(1, a - d, b - c)], kinks)

        def weighted(t: Number) -> Number:
            return f(t) * (min(b, d + t) - max(a, c + t))

        return _integral(mp, weighted, a - d, b - c, [a - c, b - d, *kinks]) / ((b - a) * (d - c))

    return mp.fsum(v * w * of_pair(a, b, c, d) for v, a, b in first for w, c, d in second)


def _on_axis(mp: Context, model: Any, axis: int, size: int) -> tuple[Function, list[Number]]:
    """γ along an axis, and the points where it is not smooth."""
    unit = [int(i == axis) for i in range(size)]
    steps = (distance(mp, t, unit) for t in radial_terms(as_model(model)) if t.shape.cut_off)
    ranges = [side / step for step in steps if step for side in (-1, 1)]
    return lambda t: -kernel(mp, model, [t * x for x in unit]), [mp.zero, *ranges]


def _squared_covariance(gamma: Function, kinks: Sequence[Number], h: Number) -> tuple[Any, Any]:
    shifted = [x + k * h for x in kinks for k in (-1, 0, 1)]
    return lambda s: (gamma(s + h) + gamma(s - h) - 2 * gamma(s)) ** 2, shifted


def _continuous_part(model: Any) -> Any:
    """The nugget is a constant in an integral, which no fluctuation sees."""
    read = as_model(model)
    return with_kernels(read, (term for term in radial_terms(read) if not term.shape.is_nugget))


def _is_rough(model: Any) -> bool:
    """Whether a plain product of Gauss rules would settle too slowly."""
    return any(term.shape.even_terms(1) is None for term in radial_terms(model))


@second_route(fluctuations.local_variogram_fluctuation)
def local_variogram_fluctuation(model: Any, sides: Any, lag: Any) -> Route:
    """(159), by quadrature over the lag between two increments."""
    box, h = read_vector(sides, "sides"), read_vector(lag, "lag")
    lengths = [side - abs(x) for side, x in zip(box, h, strict=True)]
    axes = [axis for axis, side in enumerate(box) if side]

    def route(mp: Context) -> Number:
        if not any(h) or not any(lengths):
            return _variance_of_squares(mp, model, [h], h, [mp.one / 2])
        if len(axes) == 1:
            gamma, kinks = _on_axis(mp, model, axes[0], len(box))
            square, kinks = _squared_covariance(gamma, kinks, mp.rational(h[axes[0]]))
            law = [(1, mp.zero, mp.rational(lengths[axes[0]]))]
            return _lag_mean(mp, square, law, law, kinks) / 2
        smooth, step = _continuous_part(model), [*map(mp.rational, h)]
        if len(axes) == 2 and _is_rough(smooth):
            plane = PlaneModel(mp, smooth, axes, [box[axis] for axis in axes])
            return mean_square_increment(plane, [h[axis] for axis in axes]) / 2

        def moved(s: Sequence[Number], k: int) -> Number:
            return kernel(mp, smooth, [x + k * y for x, y in zip(s, step, strict=True)])

        rule = _cubature.box_lags(mp, [*map(mp.rational, lengths)])
        return mp.fsum(w * (moved(s, 1) + moved(s, -1) - 2 * moved(s, 0)) ** 2 for w, s in rule) / 2

    return route


@second_route(fluctuations.variogram_estimation_variance)
def variogram_estimation_variance(model: Any, mesh: Any, count: Any, lag: Any) -> dict[str, Route]:
    """The three means of c², and (165) with the extension variance from its integrals."""
    side, steps = exact_number(mesh, "mesh"), whole_number(lag, "lag", 0)
    pairs = whole_number(count, "count") - steps

    def exact(mp: Context) -> Number:
        a = mp.rational(side)
        square, kinks = _squared_covariance(*_on_axis(mp, model, 0, 1), steps * a)
        centres = ((i + mp.one / 2) * a for i in range(pairs))
        samples, whole = [(mp.one / pairs, x, x) for x in centres], [(1, mp.zero, pairs * a)]
        ends = [(i * side,) for i in range(pairs)]
        among = _variance_of_squares(mp, model, ends, (steps * side,), [mp.one / pairs / 2] * pairs)
        within, across = (_lag_mean(mp, square, law, whole, kinks) for law in (whole, samples))
        return among + within / 2 - across

    def approximation(mp: Context) -> Number:
        at_lag = -kernel(mp, model, [mp.rational(steps * side)])
        return 4 * at_lag * sum_of_means(mp, model, cell_means((side,), [0])) / pairs

    return {"exact": exact, "approximation": approximation}


def _by_nodes(mp: Context, model: Any, first: Support, second: Support) -> Number:
    """2 tr(A Σ B Σᵀ), where A and B centre and weigh the nodes of each support."""

    def centred(rule: Any, values: Sequence[Number]) -> list[Number]:
        mean = mp.fdot((w for w, _ in rule), values)
        return [value - mean for value in values]

    left, right = _cubature.support_rule(mp, first), _cubature.support_rule(mp, second)
    if len(left) * len(right) > _MOST_PAIRS:
        raise PrecisionError("the cubature of the definition would take too many nodes here")
    rows = [
        centred(right, [kernel(mp, model, [*map(operator.sub, x, y)]) for _, y in right])
        for _, x in left
    ]
    columns = (centred(left, column) for column in zip(*rows, strict=True))
    squares = (mp.fdot((v for v, _ in left), (x * x for x in column)) for column in columns)
    return 2 * mp.fdot((w for w, _ in right), squares)


def _on_line(mp: Context, model: Any, first: Support, second: Support, axis: int) -> Number:
    """(170) and (178), with the mean from a point as a quadrature inside the others."""
    gamma, kinks = _on_axis(mp, model, axis, first.dimension)

    def law(support: Support) -> _Spread:
        sides = ((weight, figure.bounds[axis]) for weight, figure in figures(support))
        return [(mp.rational(w), mp.rational(a), mp.rational(b)) for w, (a, b) in sides]

    def mean_square(outer: _Spread, inner: _Spread) -> Number:
        bends = [end + x for _, *ends in inner for end in ends for x in kinks]
        return _mean(
            mp, lambda x: _lag_mean(mp, gamma, [(1, x, x)], inner, kinks) ** 2, outer, bends
        )

    u, w = law(first), law(second)
    shared = 2 * mean_square(u, w) if u == w else mean_square(u, w) + mean_square(w, u)
    squares = _lag_mean(mp, lambda t: gamma(t) ** 2, u, w, kinks)
    return 2 * (squares - shared + _lag_mean(mp, gamma, u, w, kinks) ** 2)


def _local_covariance(mp: Context, model: Any, first: Support, second: Support) -> Number:
    if as_points(first) and as_points(second):
        return _by_nodes(mp, model, first, second)
    spans = enumerate(zip(first.bounds, second.bounds, strict=True))
    axes = [axis for axis, (a, b) in spans if len({*a, *b}) > 1]
    if len(axes) == 1:
        return _on_line(mp, _continuous_part(model), first, second, axes[0])
    if len(axes) == 2 and _is_rough(_continuous_part(model)):  # Then both are one rectangle.
        sides = [first.bounds[axis][1] - first.bounds[axis][0] for axis in axes]
        return rectangle_fluctuation(PlaneModel(mp, _continuous_part(model), axes, sides))
    return _by_nodes(mp, _continuous_part(model), first, second)


@second_route(fluctuations.local_variance_fluctuation)
def local_variance_fluctuation(model: Any, support: Any) -> Route:
    """The variance of the quadratic form."""
    field = as_support(support)
    return lambda mp: _local_covariance(mp, model, field, field)


@second_route(fluctuations.local_variance_bias)
def local_variance_bias(model: Any, target: Any, samples: Any) -> Route:
    """(175)."""
    field, part = as_support(target), as_support(samples)
    return lambda mp: sum_of_means(mp, model, [(1, field, field), (-1, part, part)])


@second_route(fluctuations.local_variance_dispersion)
def local_variance_dispersion(model: Any, target: Any, samples: Any) -> Route:
    """The variance of the difference of the two quadratic forms."""
    field, part = as_support(target), as_support(samples)
    parts = (1, field, field), (1, part, part), (-2, field, part)
    return lambda mp: mp.fsum(w * _local_covariance(mp, model, a, b) for w, a, b in parts)
