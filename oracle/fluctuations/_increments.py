"""The covariances of increments and of their squares, which are finite sums of γ."""

from collections import Counter
from collections.abc import Mapping

from flint import fmpq

from oracle.blocks.internal import Combination
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import MatrixLike, VectorLike
from oracle.certified.internal.real import ZERO, Real, times, total
from oracle.certified.internal.value import Value, computed
from oracle.models import Model, as_model
from oracle.models.internal import (
    ModelLike,
    Pairs,
    model_between,
    radial_terms,
    require_dimension,
    require_finite_at_origin,
    require_lags,
)
from oracle.supports.internal import (
    SupportLike,
    Vector,
    difference,
    read_points,
    read_samples,
    read_vector,
    read_vector_like,
    single_point,
)

MAX_PAIRED_SAMPLES = 2000


def mean_square_covariance(model: Model, lag: Vector, separations: Mapping[Vector, fmpq]) -> Real:
    """Σ weight·c(s)², where c is the covariance of two increments of the lag."""
    origin = (ZERO,) * len(lag)
    ends = [lag, difference(origin, lag), origin]
    ahead, behind, level = model_between(model, ends, list(separations), covariance=False)
    covariances = (x + y - 2 * z for x, y, z in zip(ahead, behind, level, strict=True))
    return total(w * times(c, c) for w, c in zip(separations.values(), covariances, strict=True))


def _over_points(model: Model, *pairs: tuple[int, Vector, Vector]) -> Value:
    means = ((weight, single_point(x), single_point(y)) for weight, x, y in pairs)
    return Combination.of_means(*means).value(model)


def increment_covariance(model: ModelLike, first: MatrixLike, second: MatrixLike) -> Value:
    r"""The covariance of two increments, Z(b) - Z(a) and Z(q) - Z(p).

    .. math:: \gamma(q - a) + \gamma(p - b) - \gamma(p - a) - \gamma(q - b)

    Domain: each increment is a list of two points, [from, to]. On a line a point is a number. A
    model that is infinite at 0 needs increments that share no end.

    Source: 1963 note, (7).

    >>> increment_covariance("linear()", [0, 2], [1, 5]).exact
    Fraction(2, 1)
    """
    read = as_model(model)
    ends = read_points(first, "first"), read_points(second, "second")
    if len(ends[0]) != 2 or len(ends[1]) != 2 or len(ends[0][0]) != len(ends[1][0]):
        raise DomainError(
            "first and second must each be [from, to], with points of one dimension, "
            f"got {shown(first)} and {shown(second)}"
        )
    (a, b), (p, q) = ends
    require_dimension(read, len(a), "each point of first")
    return _over_points(read, (1, q, a), (1, p, b), (-1, p, a), (-1, q, b))


def second_variogram(model: ModelLike, separation: VectorLike, lag: VectorLike) -> Value:
    r"""The second variogram: that of the squared increments of lag h, at the separation s.

    .. math:: 8\gamma(h)^2 - 2c(s)^2

    c(s) = γ(s + h) + γ(s - h) - 2γ(s) is the covariance of two such increments, which are Gaussian.

    Domain: two vectors of one dimension. A model that is infinite at 0 needs that neither of them
    is 0, and that s is not ±h.

    Source: 1963 note, (154).

    >>> second_variogram("linear()", separation=1, lag=3).exact
    Fraction(40, 1)
    """
    read, s = as_model(model), read_vector(separation, "separation")
    h = read_vector_like(lag, "lag", len(s), "separation")
    require_lags(read)
    require_dimension(read, len(s), "separation")
    origin, back = (ZERO,) * len(h), tuple(-x for x in h)
    # As 2(2γ - c)(2γ + c), so that what cancels does so exactly.
    less = _over_points(read, (2, h, origin), (-1, s, back), (-1, s, h), (2, s, origin))
    more = _over_points(read, (2, h, origin), (1, s, back), (1, s, h), (-2, s, origin))
    return 0 * less if less.exact == 0 else 2 * less * more


def experimental_variogram_fluctuation(
    model: ModelLike, samples: SupportLike | MatrixLike, lag: VectorLike
) -> Value:
    r"""The variance of the experimental semivariogram over the pairs whose difference is `lag`.

    .. math:: \frac{1}{2N^2} \sum_{x} \sum_{y} c(x - y)^2

    The sums run over the N samples that begin a pair, and c(s) = γ(s + h) + γ(s - h) - 2γ(s). The
    increments are Gaussian.

    Domain: distinct points, of which at least two differ by the vector `lag`. The model is finite
    at 0.

    Source: 1963 note, (160).

    >>> experimental_variogram_fluctuation("linear()", [0, 1, 2, 3, 4], lag=1).exact
    Fraction(1, 2)
    """
    read, places = as_model(model), read_samples(samples, "samples", MAX_PAIRED_SAMPLES)
    h = read_vector_like(lag, "lag", len(places[0]), "each sample")
    require_dimension(read, len(h), "lag")
    radial_terms(read)  # The gate refuses at the call, and not at the first digit.
    require_finite_at_origin(read)
    known = set(places)
    if len(known) < len(places):
        raise DomainError(f"samples must be distinct points, got {shown(samples)}")
    ends = [x for x in places if difference(x, h) in known]
    if not ends:
        raise DomainError(f"lag must be the difference of two samples, got {shown(lag)}")

    def compute() -> Real:
        pairs = Pairs(ends)
        counts = Counter(zip(*pairs.lags, strict=True))
        weights = {tuple(x * pairs.unit for x in s): fmpq(count) for s, count in counts.items()}
        weights[(ZERO,) * len(h)] = fmpq(len(ends), 2)
        return mean_square_covariance(read, h, weights) / len(ends) ** 2

    return computed(compute, guard=16)
