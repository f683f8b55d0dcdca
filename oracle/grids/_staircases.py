"""The mean of a term under a product of step functions in space, by the faces between the steps."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import fmpq

from oracle.blocks.internal import FaceMeans, Geometry, LagDensity, exact_key, of_parallelogram
from oracle.certified.internal.real import ZERO, Real, total
from oracle.supports.internal import Parallelotope

_ORIGIN = (ZERO, ZERO, ZERO)


class _Piece(NamedTuple):
    """A step with its mass, or the place between two with that times the fall of the density."""

    low: fmpq
    high: fmpq
    weight: fmpq


def _pieces(law: LagDensity) -> list[_Piece]:
    """In order, for an even law whose parts are all flat."""
    falls = sorted((end, weight) for (_, end), weight in law.items() if end > 0)
    density, start = sum((fall for _, fall in falls), ZERO), -falls[0][0]
    pieces = []
    for end, fall in falls:
        pieces += [_Piece(start, end, density * (end - start)), _Piece(end, end, end * fall)]
        density, start = density - fall, end
    return [_Piece(-high, -low, weight) for low, high, weight in pieces[:0:-1]] + pieces


def _weighted_faces(
    laws: Sequence[LagDensity], *, mirrored: bool
) -> Iterator[tuple[fmpq, Parallelotope]]:
    """One of each set that are images of each other, with neighbours close together."""
    axes = [_pieces(law) for law in laws]
    places = [range(-(len(axis) // 2) * (not mirrored), len(axis) // 2 + 1) for axis in axes]
    for index in itertools.product(*places):
        if sum(i % 2 for i in index) != 1 or index < (0, 0, 0):
            continue
        pieces = [axis[len(axis) // 2 + i] for axis, i in zip(axes, index, strict=True)]
        edges = tuple(
            (*_ORIGIN[:axis], high - low, *_ORIGIN[axis + 1 :])
            for axis, (low, high, _) in enumerate(pieces)
            if low < high
        )
        copies = fmpq(1 << sum(map(bool, index)) if mirrored else 2)
        weight = math.prod((piece.weight for piece in pieces), start=copies)
        yield weight, Parallelotope(tuple(piece.low for piece in pieces), edges)


def staircase_mean(geometry: Geometry, laws: Sequence[LagDensity]) -> Real:
    """For an invertible matrix, and a shape that `has_triangles`."""
    means, name = FaceMeans(geometry.term.shape, geometry, solid=True), exact_key(_ORIGIN)
    return total(
        weight * means.over_face(of_parallelogram(face), _ORIGIN, name)
        for weight, face in _weighted_faces(laws, mirrored=geometry.is_diagonal)
    )
