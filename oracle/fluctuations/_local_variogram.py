"""The fluctuation of the local variogram, and the error of its estimate from a grid."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial, reduce

from flint import fmpq

from oracle.blocks.internal import as_variance_unless_formal, plane_rank
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import (
    NumberLike,
    VectorLike,
    non_negative,
    positive,
    vector,
    whole_number,
)
from oracle.certified.internal.real import HALF, ONE, ZERO, Real, is_exactly_zero, times, total
from oracle.certified.internal.value import Value, computed
from oracle.fluctuations._in_space import IncrementSquares
from oracle.fluctuations._increments import mean_square_covariance
from oracle.fluctuations._line_integrals import Stretch, lag_mean_product, product_integral
from oracle.fluctuations._rectangle_increments import RectangleIncrements
from oracle.fluctuations._separation import (
    along_axis,
    quadratic_form,
    require_square_integrable,
    separated,
)
from oracle.fluctuations._superposition import varying_terms
from oracle.fluctuations._waves import LineModel, Profile
from oracle.grids import extension_covariance
from oracle.models import Model, as_model, variogram
from oracle.models.internal import (
    ModelLike,
    radial_terms,
    require_comparable,
    require_dimension,
    require_finite_at_origin,
)
from oracle.supports.internal import read_vector_like

MAX_FLUCTUATION_COUNT = 10_000
REACH = 512
"""The bits that a fluctuation may spend on cancellation: each pass is a costly quadrature."""

_SECOND_DIFFERENCE = ((1, 1), (1, -1), (-2, 0))


def _increment_covariance(kernel: LineModel, lag: fmpq) -> Profile:
    return Profile.of(kernel, [(fmpq(w), k * lag, k * lag) for w, k in _SECOND_DIFFERENCE])


def _separated_mean(
    kernels: Sequence[tuple[LineModel, LineModel]], lengths: Sequence[fmpq], lag: Sequence[fmpq]
) -> Real:
    """The mean of the product of the second differences of two products of kernels."""
    if len(kernels) == 1:
        first, second = (_increment_covariance(kernel, lag[0]) for kernel in kernels[0])
        return lag_mean_product(first, second, (ZERO, lengths[0]), (ZERO, lengths[0]))

    @cache
    def on_axis(axis: int, p: fmpq, q: fmpq) -> Real:
        length, shifts = lengths[axis], zip(kernels[axis], (p, q), strict=True)
        first, second = (Profile.of(kernel, [(ONE, x, x)]) for kernel, x in shifts)
        if not length:
            return lag_mean_product(first, second, (ZERO, ZERO), (ZERO, ZERO))
        slope = 1 / length**2
        halves = [
            Stretch(-length, ZERO, 1 / length, slope),
            Stretch(ZERO, length, 1 / length, -slope),
        ]
        return product_integral(first, second, halves)

    def of_shifts(j: int, k: int) -> Real:
        shifts = (max((j * h, k * h), (-j * h, -k * h)) for h in lag)
        return reduce(times, (on_axis(axis, *pair) for axis, pair in enumerate(shifts)))

    return total(
        v * w * of_shifts(j, k) for v, j in _SECOND_DIFFERENCE for w, k in _SECOND_DIFFERENCE
    )


def _is_rectangle(model: Model, axes: Sequence[int], lengths: Sequence[fmpq]) -> bool:
    """A lag as long as a side leaves a segment, on which a term may be 0 or infinite throughout."""
    return len(axes) == 2 and (
        all(lengths)
        or all(t.finite_at_origin and plane_rank(t, axes) == 2 for t in radial_terms(model))
    )


def local_variogram_fluctuation(model: ModelLike, sides: VectorLike, lag: VectorLike) -> Value:
    r"""The variance of the local semivariogram of a box, for Gaussian increments.

    .. math:: \frac{1}{2|B|^2} \int_B \int_B c(x - y)^2\,dx\,dy

    B is the box of sides L_i - abs(h_i), and c(s) = γ(s + h) + γ(s - h) - 2γ(s).

    Domain: one to three sides, and a vector `lag` that is no longer than the side on any axis. The
    model has no negative power. In a box of three sides, a range must exceed the diagonal.

    Source: 1963 note, (159) and (161).

    >>> local_variogram_fluctuation("linear()", sides=5, lag=3).exact
    Fraction(34, 3)
    >>> local_variogram_fluctuation("logarithmic()", sides=11, lag=1).decimal(10)
    '0.9540784757'
    """
    read, box = as_model(model), vector(sides, "sides", non_negative)
    h = read_vector_like(lag, "lag", len(box), "sides")
    require_dimension(read, len(box), "sides")
    require_square_integrable(read)
    lengths = tuple(side - abs(x) for side, x in zip(box, h, strict=True))
    if min(lengths) < 0:
        raise DomainError(f"lag must fit within the sides {shown(sides)}, got {shown(lag)}")
    if not any(h) or not any(lengths):
        require_finite_at_origin(read)
        return 2 * variogram(read, h) ** 2
    require_comparable(radial_terms(read), [*box, *h, *lengths])
    axes = [axis for axis, side in enumerate(box) if side]
    components = separated(read, axes, len(box))
    kept = [tuple(numbers[axis] for axis in axes) for numbers in (lengths, h)]
    if components is None and _is_rectangle(read, axes, kept[0]):
        # A zonal term has no increment along its null direction.
        terms = [
            term for term in varying_terms(read, axes) if not is_exactly_zero(term.square_of(h))
        ]
        increments = RectangleIncrements(terms, axes, *kept)
        return computed(increments.enclose, guard=8, reach=REACH) / 2
    if components is None:
        return computed(IncrementSquares(read, lengths, h).enclose, guard=4, reach=REACH) / 2
    mean = partial(_separated_mean, lengths=kept[0], lag=kept[1])
    return computed(lambda: quadratic_form(components, mean) / 2, guard=24, reach=REACH)


@dataclass(frozen=True)
class VariogramEstimationVariance:
    exact: Value
    approximation: Value


def variogram_estimation_variance(
    model: ModelLike, mesh: NumberLike, count: NumberLike, lag: NumberLike
) -> VariogramEstimationVariance:
    r"""The variance of the experimental less the local semivariogram, for cell centres on a line.

    .. math:: \operatorname{Var}[\gamma^*(h) - \gamma_\text{local}(h)] \approx
        \frac{4\gamma(h)\,\sigma^2}{N'}

    With N' = count - lag pairs, `exact` is the centred grid variance of a quarter of the second
    variogram. The `approximation` 4γ(h)σ²/N', where σ² is the extension variance of a cell, is the
    principal part for a linear γ alone.

    Domain: mesh > 0, and a lag of whole cells from 0 to count - 1. The model is finite at 0.

    Source: 1963 note, §8-4 and (165).

    >>> variogram_estimation_variance("linear()", mesh=1, count=6, lag=2).exact.exact
    Fraction(1, 3)
    """
    read, a = as_model(model), positive(mesh, "mesh")
    cells = whole_number(count, "count", limit=MAX_FLUCTUATION_COUNT)
    steps = whole_number(lag, "lag", least=0, most=cells - 1)
    require_dimension(read, 1, "mesh")
    require_finite_at_origin(read)
    pairs, h = cells - steps, steps * a
    length = pairs * a
    require_comparable(radial_terms(read), [a, cells * a])

    def exact() -> Real:
        lags: dict[tuple[fmpq, ...], fmpq] = {
            (j * a,): fmpq(pairs - j, pairs**2) * (1 if j else HALF) for j in range(pairs)
        }
        # The law of the lag within the segment, less twice that from the samples to the segment.
        density = []
        for j in range(pairs + 1):
            low, high = max(ZERO, (j - HALF) * a), min(length, (j + HALF) * a)
            level = (1 - fmpq(2 * (pairs - j), pairs)) / length
            density.append(Stretch(low, high, level, -1 / length**2))
        c = _increment_covariance(along_axis(read, 0), h)
        return mean_square_covariance(read, (h,), lags) + product_integral(c, c, density)

    guard = 24 + 2 * cells.bit_length()
    variance = computed(exact if steps else lambda: ZERO, guard=guard, reach=REACH)
    approximation = 4 * variogram(read, h) * extension_covariance(read, a, 0) / pairs
    return VariogramEstimationVariance(
        as_variance_unless_formal(variance, read), as_variance_unless_formal(approximation, read)
    )
