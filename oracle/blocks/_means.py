"""Means of γ over supports, and the variances that are made of them (1963 note, chapter 2)."""

from collections.abc import Callable, Sequence

from oracle.blocks._combination import Combination, read_supports
from oracle.blocks._term_mean import TermMean
from oracle.blocks._variances import as_variance, never_negative
from oracle.certified.internal.inputs import VectorLike, non_negative, vector
from oracle.certified.internal.real import ZERO
from oracle.certified.internal.value import Value
from oracle.models import Model, as_model
from oracle.models.internal import ModelLike, Term, require_dimension
from oracle.supports.internal import SupportLike, box_between


def means_of_many_models(
    weights: Sequence[tuple[int, str, str]], **supports: SupportLike
) -> Callable[[Model], Value]:
    """Σ weight·γ̄ between named supports, for models that share the work on their common terms."""
    shared: dict[Term, TermMean] = {}

    def of_model(model: Model) -> Value:
        read = dict(zip(supports, read_supports(model, **supports), strict=True))
        means = ((weight, read[first], read[second]) for weight, first, second in weights)
        return Combination.of_means(*means).value(model, shared=shared)

    return of_model


def mean_variogram(model: ModelLike, first: SupportLike, second: SupportLike) -> Value:
    r"""The mean of γ between two supports A and B, known as gamma-bar.

    .. math:: \bar\gamma(A, B) = \frac{1}{|A|\,|B|} \int_A \int_B \gamma(x - y)\,dx\,dy

    Domain: supports in one space. The manual's table of supports has the pairs that go with each
    model. A model that is infinite at 0 needs points that do not coincide.

    Source: 1963 note, (17).

    >>> mean_variogram("linear()", "ball([0, 0, 0], 1)", "ball([0, 0, 0], 1)").exact
    Fraction(36, 35)
    """
    read = as_model(model)
    a, b = read_supports(read, first=first, second=second)
    return Combination.of_means((1, a, b)).value(read)


@never_negative
def estimation_variance(model: ModelLike, target: SupportLike, samples: SupportLike) -> Value:
    r"""The variance of the error when the mean over a target V is estimated by that over samples v.

    .. math:: \sigma_E^2 = 2\bar\gamma(V, v) - \bar\gamma(V, V) - \bar\gamma(v, v)

    Domain: supports in one space. The manual's table of supports has the pairs that go with each
    model. A model that is infinite at 0 needs points that do not coincide.

    Source: 1963 note, (11) and (14).

    >>> estimation_variance("spherical(5)", "box([0, 0], [1, 1])", "point(1/2, 1/2)").decimal(6)
    '0.0734728'
    """
    read = as_model(model)
    big, small = read_supports(read, target=target, samples=samples)
    return Combination.of_means((2, big, small), (-1, big, big), (-1, small, small)).value(read)


def estimation_covariance(
    model: ModelLike,
    target: SupportLike,
    samples: SupportLike,
    other_target: SupportLike,
    other_samples: SupportLike,
) -> Value:
    r"""The covariance of two estimation errors, each taken as samples less target.

    .. math:: \bar\gamma(v, V') + \bar\gamma(V, v') - \bar\gamma(v, v') - \bar\gamma(V, V')

    The targets are V and V', and their samples v and v'.

    Domain: supports in one space. The manual's table of supports has the pairs that go with each
    model. A model that is infinite at 0 needs points that do not coincide.

    Source: 1963 note, (12) and (15).

    >>> estimation_covariance("linear()", "box(0, 2)", "point(0)", "box(1, 3)", "point(3)").exact
    Fraction(-1, 12)
    """
    read = as_model(model)
    a, x, b, y = read_supports(
        read, target=target, samples=samples, other_target=other_target, other_samples=other_samples
    )
    return Combination.of_means((1, x, b), (1, a, y), (-1, x, y), (-1, a, b)).value(read)


def dispersion_variance(model: ModelLike, small: SupportLike, large: SupportLike) -> Value:
    r"""The variance of the mean over a small support v within a large one V.

    .. math:: D^2(v \mid V) = \bar\gamma(V, V) - \bar\gamma(v, v)

    Domain: supports in one space. The manual's table of supports has the pairs that go with each
    model. The small support need not lie in the large one, but the result must not be negative.
    `dispersion_covariance` of v with itself has either sign.

    Source: 1963 note, (18) and (20).

    >>> small, large = "box([0, 0], [1, 2])", "box([0, 0], [2, 4])"
    >>> dispersion_variance("logarithmic()", small, large).decimal(9)
    '0.693147181'
    """
    read = as_model(model)
    v, big = read_supports(read, small=small, large=large)
    difference = Combination.of_means((1, big, big), (-1, v, v)).value(read)
    rule = "model must be admissible, and small no more spread out than large"
    return as_variance(difference, read, rule, at_once=True)


def dispersion_covariance(
    model: ModelLike, first: SupportLike, second: SupportLike, large: SupportLike
) -> Value:
    r"""The covariance of the means over two supports that move together within a large one.

    .. math:: \bar\gamma(V, V) - \bar\gamma(v, v')

    Domain: supports in one space. The manual's table of supports has the pairs that go with each
    model. A model that is infinite at 0 needs points that do not coincide.

    Source: 1963 note, (21).

    >>> dispersion_covariance("linear()", "point(0)", "box(0, 2)", "box(0, 9)").exact
    Fraction(2, 1)
    """
    read = as_model(model)
    v, w, big = read_supports(read, first=first, second=second, large=large)
    return Combination.of_means((1, big, big), (-1, v, w)).value(read)


def _box_mean(model: ModelLike, sides: VectorLike, flat_axes: int) -> Value:
    """γ̄ between a box and its part where the first few coordinates are 0."""
    read, lengths = as_model(model), vector(sides, "sides", non_negative)
    require_dimension(read, len(lengths), "sides")
    origin = (ZERO,) * len(lengths)
    part = box_between(origin, origin[:flat_axes] + lengths[flat_axes:])
    return Combination.of_means((1, box_between(origin, lengths), part)).value(read)


def auxiliary_f(model: ModelLike, sides: VectorLike) -> Value:
    r"""The auxiliary function F: the mean of γ within a segment, a rectangle or a box V.

    .. math:: F = \bar\gamma(V, V) = \frac{1}{|V|^2} \int_V \int_V \gamma(x - y)\,dx\,dy

    It is the variance of a point in the block.

    Domain: one to three sides, each 0 or more.

    Source: 1963 note, (107) and (117).

    >>> auxiliary_f("linear()", [1, 1, 1]).decimal(20)
    '0.66170718226717623516'
    """
    return _box_mean(model, sides, 0)


def auxiliary_chi(model: ModelLike, sides: VectorLike) -> Value:
    r"""The auxiliary function χ: the mean of γ between a box V and one of its faces.

    .. math:: \chi = \bar\gamma(V, V_0)

    The face V_0 is that where the first coordinate is 0.

    Domain: one to three sides, each 0 or more.

    Source: 1963 note, §6-3 and (117).

    >>> auxiliary_chi("spherical(2)", 1).exact
    Fraction(23, 64)
    """
    return _box_mean(model, sides, 1)


def auxiliary_h(model: ModelLike, sides: VectorLike) -> Value:
    r"""The auxiliary function H: the mean of γ between a box V and one of its corners.

    .. math:: H = \frac{1}{|V|} \int_V \gamma(x)\,dx

    The corner is at the origin. The note calls this function K.

    Domain: one to three sides, each 0 or more.

    Source: 1963 note, (109).

    >>> auxiliary_h("power(2)", [1, 2]).exact
    Fraction(5, 3)
    """
    return _box_mean(model, sides, 3)
