"""The means of one model's kernel K between two lists of sites."""

from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise

from oracle.blocks.internal import BodyMeans, require_affordable
from oracle.certified.internal.matrices import Table, dot, transposed
from oracle.certified.internal.real import ZERO, Real
from oracle.kriging._sites import Site
from oracle.models import Model
from oracle.models.internal import model_between, sill_of
from oracle.supports.internal import Points, Vector, as_points


def point_count(site: Site) -> int:
    """The points that its support is made of, or 0 if its means are integrals."""
    if site.point is not None:
        return 1
    points = as_points(site.support)
    return 0 if points is None else len(points.coordinates)


def _clouds(sites: Sequence[Site]) -> list[Points]:
    return [points for site in sites if (points := as_points(site.support)) is not None]


def _coordinates(clouds: Sequence[Points]) -> list[Vector]:
    return [point for cloud in clouds for point in cloud.coordinates]


def _averaged(table: Table, clouds: Sequence[Points]) -> Table:
    """Each row with one weighted mean in place of the items of each cloud."""
    if len(table[0]) == len(clouds):
        return table
    ends = list(pairwise(accumulate((len(cloud.weights) for cloud in clouds), initial=0)))
    return [
        [dot(row[a:b], cloud.weights) for cloud, (a, b) in zip(clouds, ends, strict=True)]
        for row in table
    ]


class Means:
    """K is the covariance, or else -γ. Without `columns`, the sites of `rows` go with themselves.

    A method refuses at once what it has no way to compute, and gives a function that makes the
    table at the working precision.
    """

    def __init__(self, model: Model, *, covariance: bool) -> None:
        self._model, self._covariance = model, covariance
        self._signed = model if covariance else -model
        self._bodies = BodyMeans(model)

    def of_points(
        self, rows: Sequence[Site], columns: Sequence[Site] | None
    ) -> Callable[[], Table]:
        """Between supports that are made of points."""
        first = _clouds(rows)
        second = first if columns is None else _clouds(columns)
        largest = (max(len(cloud.weights) for cloud in clouds) for clouds in (first, second))
        require_affordable(next(largest) * next(largest), "the pairs of points")

        def table() -> Table:
            others = None if columns is None else _coordinates(second)
            found = model_between(
                self._signed, _coordinates(first), others, covariance=self._covariance
            )
            found = _averaged(found, second)
            return (
                found
                if len(found) == len(first)
                else transposed(_averaged(transposed(found), first))
            )

        return table

    def of_bodies(
        self, rows: Sequence[Site], columns: Sequence[Site] | None
    ) -> Callable[[], Table]:
        """Between supports of which those of one list at least are not made of points."""
        if point_count(rows[0]):
            assert columns is not None
            turned = self.of_bodies(columns, rows)
            return lambda: transposed(turned())
        means = self._to_clouds if columns and point_count(columns[0]) else self._to_bodies
        lines = [means(site, columns or rows[: i + 1]) for i, site in enumerate(rows)]

        def table() -> Table:
            sill = sill_of(self._model) if self._covariance else ZERO
            found = [[sill - mean for mean in line()] for line in lines]
            if columns is not None:
                return found
            return [[*row, *(below[i] for below in found[i + 1 :])] for i, row in enumerate(found)]

        return table

    def _to_clouds(self, site: Site, others: Sequence[Site]) -> Callable[[], list[Real]]:
        clouds = _clouds(others)
        largest = max(len(cloud.weights) for cloud in clouds)
        require_affordable(len(site.support.parts()) * largest, "the pairs of points")
        row = self._bodies.from_points(site.support, _coordinates(clouds))
        return lambda: _averaged([row()], clouds)[0]

    def _to_bodies(self, site: Site, others: Sequence[Site]) -> Callable[[], list[Real]]:
        means = [self._bodies.of_pair(other.support, site.support) for other in others]
        return lambda: [mean() for mean in means]
