"""The laws of the lags on a grid of boxes, axis by axis."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from oracle.blocks import _axes
from oracle.blocks._axes import AxisLaw, Kind
from oracle.blocks._combination import Combination
from oracle.certified._errors import DomainError, LimitError, shown
from oracle.certified._inputs import VectorLike, positive, vector, whole_number
from oracle.certified._real import HALF, ZERO
from oracle.models._model import Model, require_dimension
from oracle.summation._correspondence import Layout

MAX_CELLS = 250_000


class Axis(NamedTuple):
    mesh: fmpq
    count: int  # type: ignore[assignment]

    def within(self) -> AxisLaw:
        return _axes.law_within(self.count * self.mesh)

    def across(self, closed: bool = False) -> AxisLaw:
        """Between the samples and the whole length."""
        whole, share = (ZERO, self.count * self.mesh), fmpq(1, self.count)
        if closed:
            places = [
                (share * (HALF if i % self.count == 0 else 1), i * self.mesh)
                for i in range(self.count + 1)
            ]
        else:
            places = [(share, (i + HALF) * self.mesh) for i in range(self.count)]
        return _axes.blend((weight, _axes.axis_law((x, x), whole)) for weight, x in places)

    def between(self, closed: bool = False) -> AxisLaw:
        """Between two samples. Trapezoid weights move a half from the lag 0 to the two longest."""
        n = self.count
        pairs = {lag: fmpq(n - abs(lag)) for lag in range(-n, n + 1)}
        if closed:
            pairs |= {0: n - HALF, n: HALF / 2, -n: HALF / 2}
        return _axes.mixed(((Kind.ATOM, lag * self.mesh), w / n**2) for lag, w in pairs.items())

    def error(self) -> AxisLaw:
        """The signed law of the centred variance on this axis."""
        return _axes.blend([(2, self.across()), (-1, self.within()), (-1, self.between())])


def read_axes(model: Model, mesh: VectorLike, counts: VectorLike) -> list[Axis]:
    sides, cells = vector(mesh, "mesh", positive), vector(counts, "counts", whole_number)
    if len(sides) != len(cells):
        raise DomainError(
            f"mesh and counts must have equally many items, got {shown(mesh)} and {shown(counts)}"
        )
    require_dimension(model, len(sides), "mesh")
    return list(map(Axis, sides, cells))


def cell_count(axes: Sequence[Axis]) -> int:
    return math.prod(axis.count for axis in axes)


def require_few_cells(count: int, most: int = MAX_CELLS) -> None:
    if count > most:
        raise LimitError(f"counts may make {most} cells at most off a line, got {count}")


def grid_combination(axes: Sequence[Axis], layout: Layout) -> Combination:
    share, whole = fmpq(1, cell_count(axes)), [axis.within() for axis in axes]
    if layout is Layout.RANDOM:
        return Combination.of_products((share, whole))
    if layout is Layout.STRATIFIED:
        return Combination.of_products((share, [_axes.law_within(axis.mesh) for axis in axes]))
    require_few_cells(cell_count(axes))
    closed = layout is Layout.CLOSED
    samples = [axis.between(closed) for axis in axes]
    if layout is Layout.FLOATING:
        return Combination.of_products((1, whole), (-1, samples))
    across = [axis.across(closed) for axis in axes]
    return Combination.of_products((2, across), (-1, whole), (-1, samples))


def lost_bits(axes: Sequence[Axis]) -> int:
    """A variance is that much smaller than the means that it is a difference of."""
    return 2 * cell_count(axes).bit_length()
