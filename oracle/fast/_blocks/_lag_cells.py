"""Parallelotopes of lags in a structure's own metric, many at once, and lines through them."""

from typing import Any, NamedTuple

import numpy as np

from oracle.fast._arrays import EPSILON, Floats, Indices

_NULL_STRETCH = 8 * EPSILON


def dots(first: Floats, second: Floats) -> Floats:
    """The scalar products of the vectors on the last axis."""
    return np.asarray(np.einsum("...i,...i", first, second))


class LagCells(NamedTuple):
    """Cell n is centres[n] + Σ t_i·edges[n, i], each t_i being uniform on [-1/2, 1/2].

    The edges need not be independent: a zonal structure flattens a block.
    """

    centres: Floats
    edges: Floats

    @property
    def order(self) -> int:
        """The number of edges of a cell."""
        return int(self.edges.shape[1])

    def chosen(self, rows: Any) -> "LagCells":
        return LagCells(self.centres[rows], self.edges[rows])

    def section(self, axis: int, place: float) -> "LagCells":
        """The cells on which t_axis is at that place."""
        centres = self.centres + place * self.edges[:, axis]
        return LagCells(centres, np.delete(self.edges, axis, axis=1))

    def distances(self) -> tuple[Floats, Floats]:
        """Bounds on the least and on the greatest distance from the origin."""
        squares = dots(self.centres, self.centres)
        along = np.abs(dots(self.edges, self.centres[:, None])).sum(axis=1)
        across = np.abs(self.edges @ self.edges.transpose(0, 2, 1)).sum(axis=(1, 2))
        nearest = np.maximum(squares - along / 2, 0) / np.sqrt(np.where(squares > 0, squares, 1))
        return nearest, np.sqrt(squares + along + across / 4)

    def feet(self) -> tuple[Floats, Floats]:
        """The t of a point of each cell's span that is nearest the origin, and its squared norm."""
        is_shared = bool((self.edges == self.edges[:1]).all())
        edges = self.edges[:1] if is_shared else self.edges
        left, stretches, right = np.linalg.svd(edges, full_matrices=False)
        is_spanned = stretches > _NULL_STRETCH * stretches[:, :1]
        components = dots(right, self.centres[:, None]) * is_spanned
        places = -dots(left, (components / np.where(is_spanned, stretches, 1))[:, None])
        rest = self.centres - dots(right.transpose(0, 2, 1), components[:, None])
        return places, dots(rest, rest)


class Lines(NamedTuple):
    """On line n the squared distance from the origin is floors[n] + rates[n]·(t - feet[n])²."""

    floors: Floats
    rates: Floats
    feet: Floats

    @classmethod
    def through(cls, points: Floats, directions: Floats) -> "Lines":
        rates = dots(directions, directions)
        feet = -dots(points, directions) / np.where(rates > 0, rates, 1)
        nearest = points + feet[:, None] * directions
        return cls(dots(nearest, nearest), rates, feet)

    def squares(self, rows: Indices, places: Floats) -> Floats:
        found: Floats = places - self.feet[rows, None]
        found *= found
        found *= self.rates[rows, None]
        found += self.floors[rows, None]
        return found

    def cuts(self, *, at_range: bool) -> Floats:
        """From -1/2 to 1/2, by the foot of the origin and the crossings of the range."""
        ends = np.full(len(self.feet), 0.5)
        entries = exits = ends
        if at_range:
            gaps = np.sqrt(np.maximum(1 - self.floors, 0) / np.where(self.rates > 0, self.rates, 1))
            entries, exits = self.feet - gaps, self.feet + gaps
        # A foot that is far from the origin, for the line's length, is no singular point.
        feet = np.where(self.floors > 2 * self.rates, ends, self.feet)
        cuts: Floats = np.clip(np.column_stack([-ends, entries, feet, exits, ends]), -0.5, 0.5)
        return np.sort(cuts)
