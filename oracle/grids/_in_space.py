"""The laws of the lags on a grid of boxes, axis by axis."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from oracle.blocks.internal import Kind, LagDensity, densities
from oracle.certified.internal.errors import DomainError, LimitError, shown
from oracle.certified.internal.inputs import VectorLike, positive, vector, whole_number
from oracle.certified.internal.real import HALF, ONE, ZERO
from oracle.models import Model
from oracle.models.internal import require_dimension

MAX_CELLS = 250_000


class Axis(NamedTuple):
    mesh: fmpq
    count: int  # type: ignore[assignment]

    def within(self) -> LagDensity:
        return densities.density_within(self.count * self.mesh)

    def laws(self, near: int, *, closed: bool = False) -> tuple[LagDensity, LagDensity, LagDensity]:
        """Within the length, from it to the samples, and between the samples.

        They hold the pairs of cells that are `near` cells apart at most.
        """
        mesh, n = self.mesh, self.count
        # The samples of one cell, and the lags between them, from its middle.
        places = [(HALF, -HALF), (HALF, HALF)] if closed else [(ONE, ZERO)]
        steps = [(v * w, x - y) for v, x in places for w, y in places]
        shares = [(fmpq(n - abs(k), n * n), k) for k in range(-near, near + 1)]
        cells = [(share, ((k - HALF) * mesh, (k + HALF) * mesh)) for share, k in shares]
        middle = (-mesh / 2, mesh / 2)
        within = ((share, densities.lag_density(cell, middle)) for share, cell in cells)
        across = (
            (share * w, densities.lag_density(cell, (x * mesh, x * mesh)))
            for share, cell in cells
            for w, x in places
        )
        between = (((Kind.ATOM, (k + x) * mesh), v * w) for v, k in shares for w, x in steps)
        whole = self.within() if near == n - 1 else densities.blend(within)
        return whole, densities.blend(across), densities.mixed(between)

    def error(self) -> LagDensity:
        """The signed law of the centred variance on this axis."""
        return densities.blend(zip((-1, 2, -1), self.laws(self.count - 1), strict=True))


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


def lost_bits(axes: Sequence[Axis]) -> int:
    """A variance is that much smaller than the means that it is a difference of."""
    return 2 * cell_count(axes).bit_length()
