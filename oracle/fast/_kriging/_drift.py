"""The drift functions, centred and scaled, so that map coordinates cost no digits."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import sub
from typing import NamedTuple

import numpy as np

from oracle.certified.internal.real import ZERO
from oracle.fast._arrays import Floats, Indices
from oracle.fast._blocks._places import Places, Templates, exactly
from oracle.kriging.internal import Powers
from oracle.supports import Support
from oracle.supports.internal import Vector, monomial


def power_of_two(x: Floats) -> Floats:
    """The next one above x, or 1 for 0."""
    return np.ldexp(1.0, np.frexp(x)[1])


@lru_cache(maxsize=16)
def _binomials(powers: tuple[Powers, ...]) -> list[list[tuple[int, int, Powers]]]:
    """(a + x)^powers[j] is the sum over row j's (i, ways, rest) of ways · x^powers[i] · a^rest."""

    def expanded(high: Powers) -> Iterator[tuple[int, int, Powers]]:
        for i, low in enumerate(powers):
            if ways := math.prod(map(math.comb, high, low)):
                yield i, ways, tuple(map(sub, high, low))

    return [list(expanded(high)) for high in powers]


def _monomial(points: Floats, powers: Powers) -> Floats:
    factors = (points[..., axis] ** n for axis, n in enumerate(powers) if n)
    return math.prod(factors, start=np.ones(points.shape[:-1]))


def moved_moments(support: Support, shift: Vector, powers: Sequence[Powers]) -> Vector:
    """The exact mean of each monomial over the support, once it is moved."""
    means = [support.monomial_mean(each) for each in powers]
    return tuple(
        sum((ways * means[i] * monomial(shift, rest) for i, ways, rest in row), ZERO)
        for row in _binomials(tuple(powers))
    )


def _moments(templates: Templates, powers: tuple[Powers, ...]) -> Floats:
    """About each template's origin. They are kept with the templates."""
    if powers not in templates.moments:
        pairs = zip(templates.supports, templates.origins, strict=True)
        rows = [moved_moments(support, exactly(-origin), powers) for support, origin in pairs]
        templates.moments[powers] = np.array([[*map(float, row)] for row in rows])
    return templates.moments[powers]


class Basis(NamedTuple):
    """The monomials of (coordinates - centre)/unit, and the external drift treated alike.

    The last axis of `centre` and `unit` has the coordinates and then the external drift. Any axis
    before it has a basis for each of many systems.
    """

    powers: tuple[Powers, ...]
    centre: Floats
    unit: Floats

    @classmethod
    def around(cls, powers: Sequence[Powers], anchors: Floats, external: Floats) -> "Basis":
        """For samples on the last axis but one."""
        given = np.concatenate([anchors, external], axis=-1)
        if len(powers) <= 1 and not external.shape[-1]:
            zeros = np.zeros((*given.shape[:-2], given.shape[-1]))
            return cls(tuple(powers), zeros, zeros + 1)
        centre = (given.max(axis=-2) + given.min(axis=-2)) / 2 * bool(powers)
        unit = power_of_two(np.abs(given - centre[..., None, :]).max(axis=-2))
        return cls(tuple(powers), centre, unit)

    def as_given(self) -> "Basis":
        return Basis(self.powers, np.zeros_like(self.centre), np.ones_like(self.unit))

    def functions(self, places: Places, rows: Indices, external: Floats) -> Floats:
        """Their means over places[rows], on a new last axis."""
        axes = places.dimension
        centre, unit = self.centre[..., None, :], self.unit[..., None, :]
        columns = [np.ones(rows.shape)] * len(self.powers)
        if len(self.powers) > 1:
            local = (places.anchors[rows] - centre[..., :axes]) / unit[..., :axes]
            columns = [_monomial(local, powers) for powers in self.powers]
        if len(self.powers) > 1 and not places.are_points:
            moments = _moments(places.templates, self.powers)[places.kinds[rows]]
            scaled = [
                moments[..., i] / _monomial(unit, powers) for i, powers in enumerate(self.powers)
            ]
            columns = [
                np.sum([ways * scaled[i] * _monomial(local, rest) for i, ways, rest in row], axis=0)
                for row in _binomials(self.powers)
            ]
        others = (external[rows] - centre[..., axes:]) / unit[..., axes:]
        return np.concatenate([*(column[..., None] for column in columns), others], axis=-1)

    def change(self, dimension: int) -> Floats:
        """The matrix that takes the drift functions as given to these."""
        count = len(self.powers)
        size = count + self.unit.shape[-1] - dimension
        matrix = np.zeros((*self.unit.shape[:-1], size, size))
        for j, row in enumerate(_binomials(self.powers)):
            scale = _monomial(self.unit, self.powers[j])
            for i, ways, rest in row:
                matrix[..., i, j] = ways * _monomial(-self.centre, rest) / scale
        for j, column in enumerate(range(dimension, self.unit.shape[-1]), count):
            matrix[..., 0, j] = -self.centre[..., column] / self.unit[..., column]
            matrix[..., j, j] = 1 / self.unit[..., column]
        return matrix
