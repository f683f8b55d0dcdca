"""The error of a volume that is estimated from evenly spaced sections."""

from dataclasses import dataclass

from flint import arb, fmpq

from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import (
    NumberLike,
    VectorLike,
    items,
    non_negative,
    number_in,
    positive,
)
from oracle.certified.internal.limits import MAX_ITEMS
from oracle.certified.internal.real import HALF, ZERO
from oracle.certified.internal.value import Value, computed, rational_value
from oracle.grids import transitive_variance
from oracle.models import polynomial
from oracle.summation import summation_constant

_PI = computed(arb.pi)


@dataclass(frozen=True)
class CavalieriVariance:
    """`coefficient_of_error` is the square root of the `variance`, over the `volume`."""

    volume: Value
    variance: Value
    coefficient_of_error: Value


def _record(volume: Value, variance: Value) -> CavalieriVariance:
    return CavalieriVariance(volume, variance, variance**HALF / volume)


def cavalieri_error(
    areas: VectorLike, spacing: NumberLike, smoothness: NumberLike = 1, *, noise: NumberLike = 0
) -> CavalieriVariance:
    r"""A volume from evenly spaced sections, and its predicted error (Cavalieri's estimator).

    .. math:: V = t \sum_i A_i

    t is the spacing, and A the areas.

    The covariogram of the area is taken as g(0) + b·r^α + c·r², with α = 2·smoothness + 1, through
    its estimates at the first three lags. With C_k = Σ A_i A_(i+k), the variance is then
    2ζ(-α)/(2^α - 4) · spacing² · (3C_0 - 4C_1 + C_2): a factor 1/12 for the smoothness 0, an area
    that jumps, and 1/240 for 1, a smooth body. It is a prediction, without the Zitterbewegung.

    `noise` is the sum of the variances of the errors on the areas. It is taken off C_0, a negative
    prediction counts as 0, and spacing²·noise is added to the variance.

    Domain: the areas of all the sections that hit the body, in order, each 0 or more and not all 0.
    spacing > 0, 0 ≤ smoothness ≤ 1, and noise ≥ 0.

    Source: 1963 note, (48); Note 115, §3.

    >>> found = cavalieri_error([2, 7, 9, 6, 1], spacing=2)
    >>> found.volume.exact, found.coefficient_of_error.decimal(3)
    (Fraction(50, 1), '0.0151')
    """
    sections, step = items(areas, "areas", non_negative, MAX_ITEMS), positive(spacing, "spacing")
    exponent = 2 * number_in(smoothness, "smoothness", least=0, most=1) + 1
    errors = non_negative(noise, "noise")
    if not any(sections):
        raise DomainError(f"areas must not all be 0, got {shown(areas)}")
    sums = [sum(map(fmpq.__mul__, sections, sections[k:]), ZERO) for k in range(3)]
    if exponent == 2:
        factor = summation_constant(2, log_power=1) / computed(lambda: 2 * arb.const_log2())
    else:
        factor = 2 * summation_constant(exponent) / (rational_value(fmpq(2)) ** exponent - 4)
    roughness = max(3 * (sums[0] - errors) - 4 * sums[1] + sums[2], ZERO)
    variance = (factor * roughness + errors if roughness else rational_value(errors)) * step**2
    return _record(rational_value(step * sum(sections, ZERO)), variance)


def ellipsoid_cavalieri_error(semi_axes: VectorLike, spacing: NumberLike) -> CavalieriVariance:
    r"""The true error of a Cavalieri volume, for an ellipsoid that is cut across its first axis.

    .. math:: \sigma^2 = t \sum_k g(kt) - \int g(h)\,dh

    t is the spacing, and g the covariogram of the sections' area. The offset is uniform, and the
    Zitterbewegung is included.

    Domain: three semi-axes > 0, or one radius for a ball. spacing > 0.

    Source: 1963 note, (48).

    >>> ellipsoid_cavalieri_error(5, spacing=2).coefficient_of_error.decimal(4)
    '0.01789'
    """
    axes, step = items(semi_axes, "semi_axes", positive, MAX_ITEMS), positive(spacing, "spacing")
    if len(axes) not in (1, 3):
        raise DomainError(f"semi_axes must have 1 or 3 items, got {shown(semi_axes)}")
    a, b, c = axes * (3 // len(axes))
    shape = transitive_variance(polynomial([1, 0, -5, 5, 0, -1], 2 * a), step)
    return _record(_PI * (4 * a * b * c / 3), _PI**2 * (16 * a * (b * c) ** 2 / 15) * shape)
