"""Kriging in moving neighbourhoods: a small system for each target, solved in batches."""

import itertools
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from scipy import linalg

from oracle.certified.internal.errors import DomainError
from oracle.fast._arrays import Floats, Indices
from oracle.fast._blocks._lag_cells import dots
from oracle.fast._kriging._bordered import (
    condition_as_given,
    condition_of,
    factors_of,
    is_admissible,
    noise,
)
from oracle.fast._kriging._drift import Basis, power_of_two
from oracle.fast._kriging._samples import Samples, Solved, Targets
from oracle.fast._kriging._search import Search
from oracle.fast._models._pointwise import CHUNK

_ENTRIES_AT_ONCE = 300_000
_MOST_TABULATED = 2000
_SUSPECT_CONDITION = 1e8
"""A probe finds a condition to within a few digits. One that may be worth a warning is computed."""


@lru_cache(maxsize=64)
def _upper_triangle(count: int) -> tuple[Indices, ...]:
    return np.triu_indices(count, 1)


@lru_cache(maxsize=64)
def _layout(count: int, border: int) -> Indices:
    """Where each entry of a system is in the row of its pairs, its diagonal, its F and a 0."""
    i, j = _upper_triangle(count)
    layout = np.full((count + border,) * 2, len(i) + count * (1 + border))
    layout[i, j] = layout[j, i] = np.arange(len(i))
    layout[range(count), range(count)] = len(i) + np.arange(count)
    layout[:count, count:] = len(i) + count + np.arange(count * border).reshape(count, border)
    layout[count:, :count] = layout[:count, count:].T
    return layout


@lru_cache(maxsize=64)
def _probe(size: int) -> Floats:
    """A right side that shares no symmetry with the samples."""
    return np.sin(np.arange(1.0, size + 1) ** 2)


def _solutions(matrices: Floats, sides: Floats) -> Floats:
    try:
        return np.asarray(np.linalg.solve(matrices, sides), dtype=np.float64)
    except np.linalg.LinAlgError:
        pairs = zip(matrices, sides, strict=True)
        return np.array([linalg.lu_solve(factors_of(a), b, check_finite=False) for a, b in pairs])


def _inverses(matrices: Floats) -> Floats:
    return _solutions(matrices, np.broadcast_to(np.eye(matrices.shape[-1]), matrices.shape))


class LocalSystems:
    """With `left_out`, the targets are the samples, and none is its own neighbour."""

    def __init__(self, samples: Samples, search: Search, *, left_out: bool = False) -> None:
        self.samples, self._search, self._left_out = samples, search, left_out
        self._axes = np.ascontiguousarray(samples.places.anchors.T)
        self._diagonal = samples.covariances.within(samples.places)
        self._diagonal += samples.errors
        self._table: Floats | None = None

    def _fill_pairs(self, taken: Indices, out: Floats) -> None:
        """K between each two samples of each row."""
        i, j = _upper_triangle(taken.shape[1])
        if not self.samples.places.are_points or self._table is not None:
            out[:] = self._remembered(taken.take(i, axis=1), taken.take(j, axis=1))
            return
        step = CHUNK // max(len(i), 1) // 2 + 1
        for start in range(0, len(taken), step):
            axes = self._axes.take(taken[start : start + step].T, axis=1)
            ends = axes.take(i, axis=1), axes.take(j, axis=1)
            out[start : start + step] = self.samples.covariances.of_points(*ends).T

    def _matrices(self, taken: Indices, functions: Floats) -> tuple[Floats, Floats]:
        """The systems, and the size by which the K of each is divided."""
        count, border = functions.shape[1:]
        pairs = count * (count - 1) // 2
        entries = np.empty((len(taken), pairs + count * (1 + border) + 1))
        kernels = entries[:, : pairs + count]
        self._fill_pairs(taken, kernels[:, :pairs])
        kernels[:, pairs:] = self._diagonal[taken]
        largest = np.maximum(kernels.max(axis=1), -kernels.min(axis=1))
        if not np.isfinite(largest).all():
            raise self.samples.out_of_range()
        sizes = power_of_two(largest)
        kernels /= sizes[:, None]
        entries[:, pairs + count : -1] = functions.reshape(len(taken), -1)
        entries[:, -1] = 0
        return entries.take(_layout(count, border), axis=1, mode="clip"), sizes

    def _remembered(self, first: Indices, second: Indices) -> Floats:
        """A mean between two supports is dear, and neighbouring targets ask for the same ones."""
        places, count = self.samples.places, self.samples.count
        if self._table is not None and places.are_points:
            return np.asarray(self._table.take(first * count + second))
        keys = np.minimum(first, second) * count + np.maximum(first, second)
        distinct, where = np.unique(keys, return_inverse=True)
        if self._table is None and count <= _MOST_TABULATED:
            self._table = np.full(count * count, np.nan)
        known = np.full(len(distinct), np.nan) if self._table is None else self._table[distinct]
        i, j = np.divmod(distinct[np.isnan(known)], count)
        known[np.isnan(known)] = self.samples.covariances.between(places, i, places, j)
        if self._table is not None:
            self._table[distinct] = known
        return np.asarray(known[where]).reshape(keys.shape)

    def _require_identifiable(
        self, name: str, rows: Indices, taken: Indices, functions: Floats
    ) -> None:
        for k in np.flatnonzero(np.linalg.matrix_rank(functions) < self.samples.border):
            try:
                self.samples.require_identifiable(taken[k])
            except DomainError as error:
                raise DomainError(
                    f"in the neighbourhood of {name.format(rows[k])}, {error}"
                ) from None

    def _solved(
        self, targets: Targets, rows: Indices, taken: Indices, kernels: Floats, conditions: bool
    ) -> Solved:
        samples, count = self.samples, taken.shape[1]
        places, external = samples.places, samples.external
        basis = Basis.around(samples.powers, places.anchors[taken], external[taken])
        functions = basis.functions(places, taken, external)
        matrices, sizes = self._matrices(taken, functions)

        sides = np.empty((*matrices.shape[:2], 2))
        sides[:, :count, 0] = kernels / sizes[:, None]
        sides[:, count:, 0] = basis.functions(targets.places, rows[:, None], targets.external)[:, 0]
        sides[:, :, 1] = _probe(matrices.shape[1])
        solutions, probed = np.moveaxis(_solutions(matrices, sides), -1, 0)

        scaled = count * np.abs(probed).max(axis=1)
        if (suspect := np.flatnonzero(~(scaled < _SUSPECT_CONDITION))).size:
            if samples.border:
                self._require_identifiable(
                    targets.name, rows[suspect], taken[suspect], functions[suspect]
                )
            scaled[suspect] = condition_of(matrices[suspect], _inverses(matrices[suspect]))
        variances = targets.within[rows]
        variances = variances - sizes * dots(solutions, sides[..., 0])
        if not (samples.is_proven and places.are_points) and (
            not is_admissible(matrices[:, :count, :count], functions)
            or (variances < -noise(count) * sizes * np.maximum(scaled, count)).any()
        ):
            raise samples.inadmissible()

        change, as_given = basis.change(samples.dimension), None
        if conditions:
            plain = basis.as_given().functions(places, taken, external)
            as_given = condition_as_given(matrices, _inverses(matrices), sizes, change, plain)
        multipliers = -sizes[:, None] * dots(change, solutions[:, None, count:]) + 0.0
        fields = solutions[:, :count], multipliers, np.maximum(variances, 0)
        return Solved(rows, taken, *fields, float(scaled.max()), as_given)

    def solved(self, targets: Targets, *, conditions: bool = False) -> Iterator[Solved]:
        samples = self.samples
        if samples.is_missing:
            return
        pairs = targets.places.size * min(self._search.nearest or 16, samples.count) ** 2 / 2
        is_worth_a_table = samples.count <= _MOST_TABULATED and samples.count**2 < pairs
        if is_worth_a_table and samples.places.are_points and self._table is None:
            self._table = samples.covariances.among(samples.places).ravel()
        for rows, taken in self._search.neighbourhoods(
            targets.places, targets.name, self._left_out
        ):
            count = taken.shape[1]
            step = _ENTRIES_AT_ONCE // (count + samples.border) ** 2 + 1
            kernels = samples.covariances.between(
                samples.places, taken, targets.places, rows[:, None]
            )
            for first, last in itertools.pairwise([*range(0, len(rows), step), len(rows)]):
                batch = rows[first:last], taken[first:last], kernels[first:last]
                found = self._solved(targets, *batch, conditions)
                samples.put_on_samples(targets, found)
                yield found
