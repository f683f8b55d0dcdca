"""The variance of a grid off a line, as a sum over the lags between its cells, a term at a time.

The errors of two cells are uncorrelated beyond a range, so a term with one takes the near lags
alone, at any count. In the plane, any other term has its far lags summed block by block.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from flint import fmpq

from oracle.blocks.internal import Geometry
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.limits import COSTLY_REACH
from oracle.certified.internal.matrices import identity, solve
from oracle.certified.internal.real import ONE, ZERO, Real, sqrt, times, to_arb, total
from oracle.certified.internal.value import Value, computed
from oracle.grids._far_lags import FarLags, Tiling
from oracle.grids._in_space import Axis, cell_count, lost_bits, require_few_cells
from oracle.models import Model
from oracle.models.internal import Term, radial_terms, with_kernels

_PROBE_BITS = 128
_NEAR_RADII = fmpq(9, 4)
"""A lag is far at so many times the reach of a pair of cells."""
_LEAST_GAIN = 3
_SPARE_BITS = 34


class GridCells(NamedTuple):
    """What the shape of the cells and the layout of the samples decide."""

    near_lags: Callable[[Model, Sequence[int], int], Value]
    """For a model of one term: the share of the lags within these counts, with guard bits."""
    tiling: Tiling
    is_mirrored: bool
    """Whether the tiling is even in each axis."""
    most: int
    """The cells of a grid that is summed lag by lag."""


def _extents(geometry: Geometry) -> list[Real | None]:
    """On each axis, the longest lag at which R = 1, if that is known."""
    form = geometry.form()
    if geometry.determinant() > 0:
        inverse = solve(form, identity(len(form)))
        return [sqrt(inverse[i][i]) for i in geometry.axes]
    return [
        1 / sqrt(form[i][i]) if geometry.free_axes[i] and form[i][i] > 0 else None
        for i in geometry.axes
    ]


def _clipped(lengths: Sequence[Real | None], axes: Sequence[Axis]) -> list[int]:
    """At least each length, unless that is past the last lag."""
    return [
        int(to_arb(x).upper().fmpq().floor())
        if x is not None and x < axis.count - 1
        else axis.count - 1
        for x, axis in zip(lengths, axes, strict=True)
    ]


def _near_axes(near: Sequence[int]) -> list[Axis]:
    return [Axis(ONE, n + 1) for n in near]


def _near_lags(term: Term, axes: Sequence[Axis], margin: fmpq) -> tuple[list[int], bool]:
    """The last lag to take exactly on each axis, and whether those beyond need summing."""
    geometry, shape = Geometry(term, len(axes)), term.shape
    with WorkingPrecision(_PROBE_BITS):
        extents = [x and x / a.mesh for x, a in zip(_extents(geometry), axes, strict=True)]
        if shape.cut_off or shape.is_nugget:
            reaches = [x if x is None else margin + (x if shape.cut_off else 0) for x in extents]
            return _clipped(reaches, axes), False
        even = shape.even_terms(1)
        if len(axes) == 2 and geometry.determinant() > 0 and (even is None or even[1]):
            form = geometry.form()
            radius = margin * total(sqrt(form[i][i]) * a.mesh for i, a in enumerate(axes))
            near = _clipped([x and _NEAR_RADII * radius * x for x in extents], axes)
            if _LEAST_GAIN * cell_count(_near_axes(near)) < cell_count(axes):
                return near, True
    return [axis.count - 1 for axis in axes], False


def _far_value(term: Term, far: FarLags) -> Real:
    return times(term.coefficient.real(), far.enclose(_SPARE_BITS))


def _of_term(term: Term, model: Model, axes: Sequence[Axis], cells: GridCells) -> Value:
    alone, counts = with_kernels(model, [term]), [axis.count for axis in axes]
    near, has_far = _near_lags(term, axes, cells.tiling.margin)
    if has_far:
        require_few_cells(cell_count(axes))
        mirrored = cells.is_mirrored and Geometry(term, 2).is_diagonal
        far = FarLags(term, cells.tiling, counts, near, mirrored)
        if far.is_possible:
            lost = lost_bits(axes)
            rest = computed(partial(_far_value, term, far), 12 + lost, COSTLY_REACH // 2)
            return cells.near_lags(alone, near, lost) + rest
        near = [count - 1 for count in counts]
    require_few_cells(cell_count(_near_axes(near)), cells.most)
    found = cells.near_lags(alone, near, lost_bits(_near_axes(near)))
    # The lags that are left out see the sill.
    left_out = sum(cells.tiling.weights) * (1 - _share_within(axes, near))
    return found + term.coefficient.value * left_out if left_out else found


def _share_within(axes: Sequence[Axis], near: Sequence[int]) -> fmpq:
    share = ONE
    for axis, n in zip(axes, near, strict=True):
        share *= fmpq(axis.count * (2 * n + 1) - n * (n + 1), axis.count**2)
    return share


def variance_by_lags(model: Model, axes: Sequence[Axis], cells: GridCells) -> Value:
    values = [_of_term(term, model, axes, cells) for term in radial_terms(model)]
    return sum(values[1:], values[0]) if values else computed(lambda: ZERO)
