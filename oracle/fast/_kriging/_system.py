"""Kriging from all the samples, on one factorisation."""

import math
from collections.abc import Iterator

import numpy as np

from oracle.fast._blocks._lag_cells import dots
from oracle.fast._kriging._bordered import Bordered
from oracle.fast._kriging._drift import Basis
from oracle.fast._kriging._samples import Samples, Solved, Targets

_TARGETS_AT_ONCE = 512


class System:
    def __init__(self, samples: Samples) -> None:
        self.samples, self.condition = samples, math.nan
        if samples.is_missing:
            return
        places, rows = samples.places, np.arange(samples.count)
        self._basis = Basis.around(samples.powers, places.anchors, samples.external)
        self.functions = self._basis.functions(places, rows, samples.external)
        kernel = samples.covariances.among(places) + np.diag(samples.errors)
        if not np.isfinite(kernel).all():
            raise samples.out_of_range()
        if samples.border and np.linalg.matrix_rank(self.functions) < samples.border:
            samples.require_identifiable(rows)
        as_given = self._basis.as_given().functions(places, rows, samples.external)
        change = self._basis.change(samples.dimension)
        self.bordered = Bordered(kernel, self.functions, change, as_given)
        if not ((samples.is_proven and places.are_points) or self.bordered.is_admissible()):
            raise samples.inadmissible()
        self.condition = self.bordered.condition

    def solved(self, targets: Targets) -> Iterator[Solved]:
        samples, places = self.samples, targets.places
        for start in range(0, 0 if samples.is_missing else places.size, _TARGETS_AT_ONCE):
            rows = np.arange(start, min(start + _TARGETS_AT_ONCE, places.size))
            system = self.bordered
            sides = system.sides(
                samples.covariances.matrix(places.chosen(rows), samples.places),
                self._basis.functions(places, rows, targets.external),
            )
            solutions = system.solve(sides)
            variances = targets.within[rows] - system.size * dots(solutions, sides)
            if not samples.is_proven and (variances < -system.doubt).any():
                raise samples.inadmissible()
            weights, multipliers = solutions[:, : samples.count], system.multipliers(solutions)
            variances = np.maximum(variances, 0)
            found = Solved(rows, None, weights, multipliers, variances, system.scaled_condition)
            samples.put_on_samples(targets, found)
            yield found
