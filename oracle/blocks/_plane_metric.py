"""The metric of a term on two axes, and the lines along which a zonal term is constant."""

import itertools
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from flint import fmpq

from oracle.certified.internal.constant import UNIT, Constant
from oracle.certified.internal.errors import DomainError, LimitError
from oracle.certified.internal.real import ONE, ZERO, Real, times
from oracle.models.internal import Term, dot
from oracle.supports.internal import Vector


def plane_rank(term: Term, axes: Sequence[int]) -> int:
    """That of the term's matrix on two axes."""
    if term.matrix is None:
        return 2
    rows = [[row[axis] for axis in axes] for row in term.matrix]
    if any((a * d - b * c).sign() for (a, b), (c, d) in itertools.combinations(rows, 2)):
        return 2
    return int(any(x.sign() for row in rows for x in row))


class Line(NamedTuple):
    """The steps s with normal·s = place. The normal's first entry that is not 0 is 1."""

    normal: tuple[Constant, ...]
    place: Constant


def _zonal_line(term: Term, axes: Sequence[int]) -> Line:
    """One of the two on which R is 1, for a matrix of rank 1 on the axes."""
    assert term.matrix is not None
    row, *others = (row for row in term.matrix if any(row[axis].sign() for axis in axes))
    lead = next(axis for axis in axes if row[axis].sign())
    # One row needs no root, which would hide what the place is equal to.
    place = UNIT / term.stretch(lead) if others else term.scale / row[lead]
    return Line(tuple(row[axis] / row[lead] for axis in axes), place)


class PlaneMetric(NamedTuple):
    """The argument R of a term's shape, on two axes."""

    rows: list[list[Real]]
    """The linear forms whose squares add up to R². A zonal term has one, which is ±R."""
    form: list[list[Real]]
    """The matrix of R², which can be rational where the rows are not."""
    identity: Hashable = None
    """Equal only between metrics whose matrices of R² are proven equal."""
    zonal_line: Line | None = None
    """Where the one row of a zonal term gives 1."""

    @staticmethod
    def of(term: Term, axes: Sequence[int] = (0, 1)) -> "PlaneMetric":
        if term.matrix is None or term.metric is None:
            unit, square = term.stretch().real(), ONE / term.scale.squared()
            rows, form = ([[x, ZERO], [ZERO, x]] for x in (unit, square))
            return PlaneMetric(rows, form, term.scale)
        entries = tuple(tuple(term.metric[i][j] for j in axes) for i in axes)
        form = [[entry.real() for entry in row] for row in entries]
        if plane_rank(term, axes) == 2:
            rows = [[(row[axis] / term.scale).real() for axis in axes] for row in term.matrix]
            return PlaneMetric(rows, form, entries)
        line = _zonal_line(term, axes)
        return PlaneMetric([[(x / line.place).real() for x in line.normal]], form, entries, line)

    def in_units(self, units: Sequence[Real]) -> "PlaneMetric":
        """For lags that are counted in these lengths, one for each axis."""
        rows = [[*map(times, row, units)] for row in self.rows]
        form = [[self.form[i][j] * units[i] * units[j] for j in (0, 1)] for i in (0, 1)]
        return PlaneMetric(rows, form)

    def level_line(self, level: int, base: Vector) -> Line | None:
        """The steps from a lag to where a zonal term's row gives the level, if that is known."""
        if self.zonal_line is None:
            return None
        normal, place = self.zonal_line
        try:
            at_base = dot(normal, map(Constant.of, base))
            return Line(normal, Constant.of(fmpq(level)) * place - at_base)
        except (DomainError, LimitError):  # Such as a difference that cannot be told from 0.
            return None
