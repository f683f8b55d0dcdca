"""scikit-gstat's `OrdinaryKriging`."""

import math
from importlib import import_module
from typing import Any

from oracle.audit._program import Program
from oracle.audit._programs._common import (
    NUGGET_IS_NOISE,
    decline_if,
    has_nugget_at_a_sample,
    search_of,
)
from oracle.testing.internal_problems import KrigingProblem

_RANGES: dict[str, Any] = {
    "cubic": lambda: 1,
    "exponential": lambda: 3,
    "gaussian": lambda: 2,
    "matern": lambda smoothness: 4 * math.sqrt(smoothness),
    "spherical": lambda: 1,
    "stable": lambda exponent: 3 ** (1 / exponent),
}
"""Its effective range for our length 1."""


def krige(problem: KrigingProblem) -> Any:
    skgstat = import_module("skgstat")
    decline_if(not problem.structures, "It has no model of a nugget alone.")
    decline_if(has_nugget_at_a_sample(problem), NUGGET_IS_NOISE)
    (structure,) = problem.structures
    shape = {"fit_shape": structure.parameters[0]} if structure.parameters else {}
    # A manual fit ignores these data, but a `Variogram` needs some.
    variogram = skgstat.Variogram(
        [0, 1, 3],
        [1, 4, 2],
        model=structure.family,
        fit_method="manual",
        fit_range=_RANGES[structure.family](*structure.parameters) * structure.ranges[0],
        fit_sill=structure.sill,
        fit_nugget=problem.nugget,
        use_nugget=True,
        **shape,
    )
    nearest, radius = search_of(problem)
    kriging = skgstat.OrdinaryKriging(
        variogram, 1, nearest, coordinates=problem.samples, values=problem.values
    )
    kriging.range = radius  # Only the search reads it.
    return kriging.transform(*problem.targets.T), kriging.sigma


PROGRAM = Program(
    krige,
    features=[
        *("1d", "2d", "3d", "nugget", "ordinary", "on_sample", "map_coordinates", "neighbourhood"),
        *_RANGES,
    ],
    note="`OrdinaryKriging` on a manual fit. It searches only within the model's range, so its "
    "attribute `range` is set to the problem's radius, or to infinity.",
)
