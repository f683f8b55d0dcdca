"""The covariograms of arrays, and what chapters 3 and 4 of the 1963 note derive from them."""

import math
from dataclasses import dataclass

from flint import fmpq

from oracle.certified.internal.errors import DomainError, LimitError, shown
from oracle.certified.internal.inputs import VectorLike, positive, vector, vector_like
from oracle.certified.internal.real import ZERO, not_negative
from oracle.certified.internal.value import Value, computed, derived, rational_value
from oracle.supports.internal import Vector, read_vector_like
from oracle.transitive._cells import ArrayLike, Cells, interpolation

MAX_CELL_PRODUCTS = 20_000_000
MAX_PHASES = 20


def _read(
    cells: ArrayLike, mesh: VectorLike, lag: VectorLike, name: str = "cells"
) -> tuple[Cells, Vector]:
    sides = vector(mesh, "mesh", positive)
    return Cells.read(cells, name, sides), read_vector_like(lag, "lag", len(sides), "mesh")


def transitive_covariogram(
    cells: ArrayLike, mesh: VectorLike, lag: VectorLike, other: ArrayLike | None = None
) -> Value:
    r"""The overlap of an array with its own translate (the transitive covariogram).

    .. math:: g(h) = \int f(x)\, f(x + h)\,dx

    f is constant on each cell, and 0 outside the array. With `other` it is the cross covariogram ½
    ∫ [f(x) f'(x + h) + f'(x) f(x + h)] dx.

    Domain: nested lists, with one level, one mesh > 0 and one item of `lag` for each of one to
    three axes. The first index runs along the first axis, and both arrays start at one corner.

    Source: 1963 note, (26) and (45).

    >>> transitive_covariogram([1, 3, -2, 5], mesh="1/2", lag="2/3").exact
    Fraction(-13, 6)
    """
    f, h = _read(cells, mesh, lag)
    g = f.partner(other, "other", f)
    return computed(lambda: f.covariogram(g, h))


@dataclass(frozen=True)
class LocalVariogram:
    """`means` and `variances` are those over V ∩ (V + h), and then over V ∩ (V - h)."""

    semivariance: Value
    overlap: Value
    covariogram: Value
    means: tuple[Value, Value]
    variances: tuple[Value, Value]


def local_variogram(
    cells: ArrayLike, mesh: VectorLike, lag: VectorLike, field: ArrayLike | None = None
) -> LocalVariogram:
    r"""The variogram that one bounded field really has (the local variogram).

    .. math:: \frac{1}{2K(h)} \int_{V \cap (V - h)} [f(x + h) - f(x)]^2\,dx

    The `semivariance` is half the sum of both squared `means` and both `variances`, less the
    `covariogram` g(h) over the `overlap` K(h).

    Domain: nested lists, with one level, one mesh > 0 and one item of `lag` for each of one to
    three axes. The first index runs along the first axis. `field` is an array of 0 and 1, outside
    which the cells are 0; by default it is the whole array. It must meet its translate by the lag.

    Source: 1963 note, (30), (32), (34) and (35).

    >>> local_variogram([1, 3, 2], mesh=1, lag=1).semivariance.exact
    Fraction(5, 4)
    """
    f, h = _read(cells, mesh, lag)
    k, square = f.field(field), f.mapped(lambda x: x * x)
    overlap, g = k.overlap(k, h), f.overlap(f, h)
    if not overlap:
        raise DomainError(
            f"lag must be short enough for the field to meet itself, got {shown(lag)}"
        )
    means, squares = ((k.overlap(x, h) / overlap, x.overlap(k, h) / overlap) for x in (f, square))
    return LocalVariogram(
        rational_value((squares[0] + squares[1]) / 2 - g / overlap),
        rational_value(overlap),
        rational_value(g),
        (rational_value(means[0]), rational_value(means[1])),
        (rational_value(squares[0] - means[0] ** 2), rational_value(squares[1] - means[1] ** 2)),
    )


def _with_field(f: Cells, other: object, field: object) -> tuple[Cells, Cells]:
    k = f.field(field)
    g = f.partner(other, "other", k)
    g.require_within(k, "other")
    return g, k


def independence_departure(
    cells: ArrayLike,
    mesh: VectorLike,
    lag: VectorLike,
    other: ArrayLike | None = None,
    field: ArrayLike | None = None,
) -> Value:
    r"""How far two variables on one field are from Matheron's internal independence.

    .. math:: C(h) - m\, m'\, K(h)

    C is their cross covariogram, m and m' their means, and K the field's geometric covariogram. It
    is 0 at every lag when they are internally independent.

    Without `other`, the second variable is the field itself. The departure is then K(h) times the
    excess of ½[m(h) + m(-h)] over the mean m, and shows a rich core or a rich rim.

    Domain: nested lists, with one level, one mesh > 0 and one item of `lag` for each of one to
    three axes. The first index runs along the first axis. `field` is an array of 0 and 1, outside
    which the cells are 0; by default it is the whole array.

    Source: 1963 note, (53), (56) and (59).

    >>> independence_departure([1, 4, 1], mesh=1, lag=1).exact
    Fraction(1, 1)
    """
    f, h = _read(cells, mesh, lag)
    g, k = _with_field(f, other, field)
    means = f.integral() * g.integral() / k.integral() ** 2
    return computed(lambda: f.covariogram(g, h) - means * k.overlap(k, h))


def _read_sampled(cells: ArrayLike, mesh: VectorLike, spacing: VectorLike) -> tuple[Cells, Vector]:
    sides = vector(mesh, "mesh", positive)
    steps = vector_like(spacing, "spacing", positive, len(sides), "mesh")
    return Cells.read(cells, "cells", sides), steps


def _sampling_law(step: fmpq, extent: int) -> dict[int, fmpq]:
    """The interpolation weights of all the multiples of the step, in cells, gathered by shift."""
    law: dict[int, fmpq] = {}
    for shift in range(extent):
        # The multiples in [shift, shift + 1) weigh as their mean does.
        first, end = (int((x / step).ceil()) for x in (fmpq(shift), fmpq(shift + 1)))
        for k, w in interpolation(step * (first + end - 1) / 2).items() if end > first else ():
            for signed in (k, -k):
                law[signed] = law.get(signed, ZERO) + w * (end - first)
    law[0] -= 1
    return law


def _grid_covariance(f: Cells, g: Cells, spacing: Vector) -> Value:
    axes = zip(spacing, f.mesh, f.shape, g.shape, strict=True)
    laws = [_sampling_law(step / side, max(m, n)) for step, side, m, n in axes]
    work = math.prod(map(len, laws)) * len(f.values)
    if work > MAX_CELL_PRODUCTS:
        raise LimitError(
            f"the cells times the lags of the spacing may be {MAX_CELL_PRODUCTS} at most, "
            f"got {work}"
        )
    return computed(
        lambda: math.prod(spacing, start=f.under(g, laws)) - f.integral() * g.integral()
    )


def transitive_estimation_covariance(
    cells: ArrayLike, mesh: VectorLike, spacing: VectorLike, other: ArrayLike | None = None
) -> Value:
    r"""The covariance of the errors on two totals that one floating grid of points estimates.

    .. math:: a_1 \cdots a_d \sum_k C(k_1 a_1, \ldots, k_d a_d) - \int C(h)\,dh

    C is the cross covariogram, and a the spacing. Without `other` it is a variance.

    Domain: nested lists, with one level, one mesh > 0 and one item of `spacing` for each of one to
    three axes. The first index runs along the first axis. Each spacing is > 0.

    Source: 1963 note, (48) and (49).

    >>> transitive_estimation_covariance([1, 3], mesh=1, spacing=2).exact
    Fraction(4, 1)
    """
    f, steps = _read_sampled(cells, mesh, spacing)
    return _grid_covariance(f, f.partner(other, "other", f), steps)


@dataclass(frozen=True)
class RatioVariance:
    """Relative variances to first order: in general, and under internal independence."""

    relative: Value
    if_independent: Value


def ratio_variance(
    cells: ArrayLike,
    mesh: VectorLike,
    spacing: VectorLike,
    other: ArrayLike | None = None,
    field: ArrayLike | None = None,
) -> RatioVariance:
    r"""The relative variance of the ratio Q/Q' of two totals that one floating grid estimates.

    .. math:: \text{relative} = \frac{\sigma^2}{Q^2} + \frac{\sigma'^2}{Q'^2} - \frac{2
        \operatorname{Cov}}{Q Q'}

    `if_independent` has the relative variance of the field's volume for the last quotient. Without
    `other`, Q' is that volume and the ratio the mean.

    Domain: nested lists, with one level, one mesh > 0 and one item of `spacing` for each of one to
    three axes. The first index runs along the first axis. `field` is an array of 0 and 1, outside
    which the cells are 0; by default it is the whole array. Each spacing is > 0. No total is 0.
    `if_independent` alone is undefined where it would be negative, which disproves independence.

    Source: 1963 note, (55) and (57).

    >>> ratio_variance([1, 3], mesh=1, spacing=2).relative.exact
    Fraction(1, 4)
    """
    f, steps = _read_sampled(cells, mesh, spacing)
    g, k = _with_field(f, other, field)
    for name, part in (("cells", f), ("other", g)):
        if not part.integral():
            raise DomainError(f"{name} must have a total that is not 0, got one that is")

    def relative(first: Cells, second: Cells) -> Value:
        return _grid_covariance(first, second, steps) / (first.integral() * second.integral())

    apart = relative(f, f) + relative(g, g)
    refusal = (
        "if_independent is undefined: the cells are so far from internal independence "
        "that it gives a negative variance"
    )
    if_independent = derived(lambda x: not_negative(x, refusal), apart - 2 * relative(k, k))
    return RatioVariance(apart - 2 * relative(f, g), if_independent)


@dataclass(frozen=True)
class PhaseCovariograms:
    """Row i of `covariograms` is that of the phase i + 1, and adds up to `overlaps[i]`."""

    covariograms: tuple[tuple[Value, ...], ...]
    overlaps: tuple[Value, ...]


def phase_covariograms(phases: ArrayLike, mesh: VectorLike, lag: VectorLike) -> PhaseCovariograms:
    r"""The cross covariograms of the phases that share a field, and Chayes' closure on them.

    .. math:: g_{ij}(h) = \tfrac12 \left[\, |V_i \cap (V_j + h)| + |V_j \cap (V_i + h)| \,\right]

    `overlaps[j]` is ½[Q_j(h) + Q_j(-h)], the covariogram of a phase with the whole field.

    Domain: nested lists, with one level, one mesh > 0 and one item of `lag` for each of one to
    three axes. The first index runs along the first axis. The cells are whole numbers: 0 outside
    the field, and the phase, from 1 on, inside it.

    Source: 1963 note, (63) to (67).

    >>> found = phase_covariograms([1, 2, 2, 1], mesh=1, lag=1)
    >>> [x.exact for x in found.covariograms[1]], found.overlaps[1].exact
    ([Fraction(1, 1), Fraction(1, 1)], Fraction(2, 1))
    """
    labels, h = _read(phases, mesh, lag, "phases")
    found = set(labels.values.values())
    if not found <= set(map(fmpq, range(MAX_PHASES + 1))) or not any(found):
        raise DomainError(
            f"phases must be whole numbers from 0 to {MAX_PHASES}, not all 0, got {shown(phases)}"
        )
    parts = [
        labels.mapped(lambda x, n=n: fmpq(int(x == n)))  # type: ignore[misc]
        for n in range(1, int(max(found).p) + 1)
    ]
    field = labels.mapped(lambda x: fmpq(int(x > 0)))

    def between(first: Cells, second: Cells) -> Value:
        return computed(lambda: first.covariogram(second, h))

    return PhaseCovariograms(
        tuple(tuple(between(f, g) for g in parts) for f in parts),
        tuple(between(f, field) for f in parts),
    )
