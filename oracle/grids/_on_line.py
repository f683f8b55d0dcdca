"""The exact variances on a line for one shape, from sums of γ and of its primitive P."""

from typing import assert_never

from oracle.certified.internal.real import HALF, ONE, ZERO, Real
from oracle.models.internal import PRIMITIVE, VARIOGRAM, WEIGHTED, Shape
from oracle.summation.internal import Layout


def segment_mean(shape: Shape, length: Real) -> Real:
    """F(L) = 2G(L)/L², the mean of γ within a segment."""
    return 2 * shape.primitive(2, length) / (length * length)


def sample_mean(shape: Shape, step: Real, count: int) -> Real:
    """D(n) = (2/n²) Σ (n - i) γ(i·step), the mean of γ between evenly spaced points."""
    if count == 1:
        return ZERO
    plain = shape.lattice_sum(VARIOGRAM, step, ONE, count - 1)
    weighted = shape.lattice_sum(WEIGHTED, step, ONE, count - 1)
    return 2 * (count * plain - weighted / step) / count**2


def line_variance(shape: Shape, step: Real, count: int, layout: Layout) -> Real:
    length = count * step
    if layout is Layout.STRATIFIED:
        return segment_mean(shape, step) / count
    within = segment_mean(shape, length)
    if layout is Layout.RANDOM:
        return within / count
    between = sample_mean(shape, step, count)
    if layout is Layout.FLOATING:
        return within - between
    if layout is Layout.CENTRED:
        across = shape.lattice_sum(PRIMITIVE, step, HALF, count)
    elif layout is Layout.CLOSED:
        across = shape.lattice_sum(PRIMITIVE, step, ONE, count) - shape.primitive(1, length) / 2
        between = between + shape.variogram(length) / (2 * count**2)
    else:
        assert_never(layout)
    return 4 * across / (count * length) - between - within
