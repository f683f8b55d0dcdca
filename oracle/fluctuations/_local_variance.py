"""The local variance S² of a support: its fluctuation, and the error of its estimate.

For Gaussian increments, with x in U and y in W,

    Cov(S²_U, S²_W) = 2 [mean γ(x - y)² - mean γ̄(x, W)² - mean γ̄(U, y)² + γ̄(U, W)²].
"""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial, reduce
from operator import mul
from typing import Any, TypeAlias

from flint import fmpq

from oracle.blocks.internal import (
    Combination,
    as_variance,
    never_negative,
    read_supports,
    require_affordable,
)
from oracle.certified.internal.errors import LimitError, UnsupportedError, shown
from oracle.certified.internal.real import ONE, ZERO, Real, times, to_arb, total
from oracle.certified.internal.value import Value, computed
from oracle.fluctuations._line_integrals import lag_mean_product, mean_product
from oracle.fluctuations._local_variogram import REACH
from oracle.fluctuations._rectangle_variance import RectangleVariance
from oracle.fluctuations._separation import (
    Component,
    quadratic_form,
    require_square_integrable,
    separated,
)
from oracle.fluctuations._superposition import varying_terms
from oracle.fluctuations._waves import LineModel, Measure, Profile
from oracle.models import Model, as_model
from oracle.models.internal import (
    ModelLike,
    Pairs,
    model_between,
    radial_terms,
    require_comparable,
    require_finite_at_origin,
)
from oracle.supports import Support
from oracle.supports.internal import Bounds, Points, SupportLike, as_boxes, as_points

MAX_SAMPLES_IN_BOX = 200

Products: TypeAlias = list[tuple[fmpq, tuple[Measure, ...]]]
"""A support as a weighted sum of products of one measure for each axis."""

_Kernels: TypeAlias = tuple[LineModel, LineModel]
_ORIGIN = ((ONE, ZERO, ZERO),)
_UNITY = Profile(ONE, ())


def _of_points(model: Model, first: Points, second: Points) -> Real:
    pairs = Pairs(first.coordinates, second.coordinates)
    lags = list(zip(*pairs.lags, strict=True))
    distinct = list(dict.fromkeys(lags))  # On a grid they are few.
    ends = [tuple(x * pairs.unit for x in lag) for lag in distinct]
    values: list[Any] = model_between(model, [(ZERO,) * first.dimension], ends, covariance=False)[0]
    v: list[Any] = list(first.weights)
    w: list[Any] = list(second.weights)
    if not all(isinstance(x, fmpq) for x in values):
        values, v, w = ([*map(to_arb, numbers)] for numbers in (values, v, w))
    rows = pairs.table(list(map(dict(zip(distinct, values, strict=True)).__getitem__, lags)))

    def mean(weights: Iterable[Any], numbers: Iterable[Any]) -> Any:
        return sum(map(mul, weights, numbers))

    def square(weights: Iterable[Any], numbers: Sequence[Any]) -> Any:
        return mean(weights, map(mul, numbers, numbers))

    from_rows = [mean(w, row) for row in rows]
    from_columns = from_rows if first == second else [mean(v, x) for x in zip(*rows, strict=True)]
    whole: Real = mean(v, from_rows)
    squares: Real = mean(v, (square(w, row) for row in rows))
    shared: Real = square(v, from_rows) + square(w, from_columns)
    return 2 * (squares - shared + whole * whole)


def _products(boxes: Sequence[tuple[fmpq, Bounds]], axes: Sequence[int]) -> Products:
    if len(axes) == 1:
        return [(ONE, (tuple((w, *box[axes[0]]) for w, box in boxes),))]
    return [(w, tuple(((ONE, *box[axis]),) for axis in axes)) for w, box in boxes]


def _mean_under(measure: Measure, first: Profile, second: Profile) -> Real:
    return total(w * mean_product(first, second, low, high) for w, low, high in measure)


def _same_pair(kernels: _Kernels, first: Measure, second: Measure) -> Real:
    f, g = (Profile.of(kernel, _ORIGIN) for kernel in kernels)
    pairs = itertools.product(first, second)
    return total(v * w * lag_mean_product(f, g, (a, b), (c, d)) for (v, a, b), (w, c, d) in pairs)


def _shared_point(kernels: _Kernels, shared: Measure, first: Measure, second: Measure) -> Real:
    return _mean_under(shared, Profile.of(kernels[0], first), Profile.of(kernels[1], second))


def _plain(kernel: LineModel, first: Measure, second: Measure) -> Real:
    points, other = sorted((first, second), key=lambda m: m[0][1] < m[0][2])
    return _mean_under(points, Profile.of(kernel, other), _UNITY)


def _over(moment: Callable[..., Real], kernels: Sequence[object], *supports: Products) -> Real:
    """A moment of products is the product of the moments along the axes."""
    choices = (zip(*choice, strict=True) for choice in itertools.product(*supports))
    return total(
        reduce(times, (*weights, *map(moment, kernels, *laws))) for weights, laws in choices
    )


def _separated(components: Sequence[Component], first: Products, second: Products) -> Real:
    """The formula, with each mean along an axis computed once."""
    same_pair, shared_point, plain = cache(_same_pair), cache(_shared_point), cache(_plain)

    def bilinear(kernels: Sequence[_Kernels]) -> Real:
        f, g = (_over(plain, half, first, second) for half in zip(*kernels, strict=True))
        shared = _over(shared_point, kernels, first, second, second)
        shared += _over(shared_point, kernels, second, first, first)
        return 2 * (_over(same_pair, kernels, first, second) - shared + times(f, g))

    return quadratic_form(components, bilinear)


def _gaps(boxes: Sequence[Bounds]) -> Iterator[fmpq]:
    """Along each axis, between neighbouring coordinates and between the outermost."""
    for sides in zip(*boxes, strict=True):
        places = set(itertools.chain(*sides))
        yield max(places) - min(places)
        yield from (b - a for a, b in itertools.pairwise(sorted(places)))


def _covariance(model: Model, first: Support, second: Support) -> Value:
    """Cov(S²_U, S²_W). It refuses at once what has no method."""
    x, y = as_points(first), as_points(second)
    if x and y:
        require_finite_at_origin(model)
        require_affordable(len(x.weights) * len(y.weights), "the pairs of points")
        return computed(partial(_of_points, model, x, y), guard=24)
    sizes = [len(points.weights) for points in (x, y) if points]
    if max(sizes, default=0) > MAX_SAMPLES_IN_BOX:
        raise LimitError(
            f"samples may have {MAX_SAMPLES_IN_BOX} points at most beside a box, got {max(sizes)}"
        )
    spans = zip(first.bounds, second.bounds, strict=True)
    axes = [axis for axis, (a, b) in enumerate(spans) if len({*a, *b}) > 1]
    components = separated(model, axes, first.dimension)
    left, right = as_boxes(first), as_boxes(second)
    is_mixed = any(len(s.parts()) > 1 and not as_points(s) for s in (first, second))
    if components is None and len(axes) == 2 and left and len(left) == 1 and left == right:
        sides = tuple(first.bounds[axis][1] - first.bounds[axis][0] for axis in axes)
        require_comparable(radial_terms(model), sides)
        rectangle = RectangleVariance(varying_terms(model, axes), axes, sides)
        return computed(rectangle.enclose, guard=4, reach=REACH)
    if components is None or left is None or right is None or is_mixed:
        raise UnsupportedError(
            f"there is no certified method for the local variance of {shown(first)} with "
            f"{shown(model)}: points, segments and a rectangle by itself go with every model; "
            "boxes, and rectangles with samples, go with gaussian, nugget and power(2), "
            "anisotropic along the axes at most"
        )
    require_comparable(radial_terms(model), _gaps([box for _, box in left + right]))
    laws = _products(left, axes), _products(right, axes)
    return computed(partial(_separated, components, *laws), guard=32, reach=REACH)


def local_variance_fluctuation(model: ModelLike, support: SupportLike) -> Value:
    r"""The variance of S², the mean squared deviation from the mean within a support.

    .. math:: \operatorname{Var} S^2, \quad S^2 = \frac{1}{|V|} \int_V [Z(x) - Z(V)]^2\,dx

    The increments are Gaussian. Over n points the divisor is n.

    Domain: points, or a segment or a rectangle along the axes, with any model that has no negative
    power; or a box, with a sum of `gaussian`, `nugget` and `power(2)`. Points need a model that is
    finite at 0. A rectangle that a range cuts has about 18 digits at most.

    Source: 1963 note, (169) and (170).

    >>> local_variance_fluctuation("linear()", "box(0, 3)").exact
    Fraction(4, 5)
    """
    read = as_model(model)
    require_square_integrable(read)
    (field,) = read_supports(read, support=support)
    variance = _covariance(read, field, field)
    if all(weight > 0 for weight, _ in field.parts()):
        # It is then twice a mean square under any model, and the guard's 16 digits can be dear.
        return variance
    return as_variance(variance, read)


def local_variance_bias(model: ModelLike, target: SupportLike, samples: SupportLike) -> Value:
    r"""The bias of the variance among samples e, taken for the variance within a target V.

    .. math:: \bar\gamma(V, V) - \bar\gamma(e, e)

    Domain: supports in one space. The manual's table of supports has the pairs that go with each
    model. A model that is infinite at 0 needs points that do not coincide.

    Source: 1963 note, (175).

    >>> local_variance_bias("linear()", "box(0, 6)", "points([0, 6])").exact
    Fraction(-1, 1)
    """
    read = as_model(model)
    field, part = read_supports(read, target=target, samples=samples)
    return Combination.of_means((1, field, field), (-1, part, part)).value(read)


@never_negative
def local_variance_dispersion(model: ModelLike, target: SupportLike, samples: SupportLike) -> Value:
    r"""How far the variance among samples e strays from the variance within a target V.

    .. math:: \operatorname{Var}[S^2(V) - S^2(e)]

    S² is the mean squared deviation from the mean within a support. The increments are Gaussian,
    and the squared bias is not included.

    Domain: points, or a segment along an axis with samples on its line, for any model that has no
    negative power. Other samples, and a rectangle or a box, need a sum of `gaussian`, `nugget` and
    `power(2)`. Points need a model that is finite at 0.

    Source: 1963 note, (177) and (178).

    >>> local_variance_dispersion("linear()", "box(0, 2)", "points([1/2, 3/2])").exact
    Fraction(17, 90)
    """
    read = as_model(model)
    require_square_integrable(read)
    field, part = read_supports(read, target=target, samples=samples)
    whole, sampled = _covariance(read, field, field), _covariance(read, part, part)
    if field == part:
        return computed(lambda: ZERO)
    return whole + sampled - 2 * _covariance(read, field, part)
