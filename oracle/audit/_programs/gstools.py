"""GSTools' `Krige`."""

import math
from functools import reduce
from importlib import import_module
from operator import add
from typing import Any

import numpy as np

from oracle.audit._program import NotOfferedError, Program
from oracle.audit._programs._common import (
    NUGGET_IS_NOISE,
    decline_if,
    has_nugget_at_a_sample,
    has_nugget_between_repeats,
    turns_of,
)
from oracle.testing.internal_problems import KrigingProblem, Structure

_SMOOTHEST_MATERN = 20
_FAMILIES: dict[str, Any] = {
    "askey": lambda exponent: ("TPLSimple", 1, {"nu": exponent}),
    "ball_scheme": lambda dimension: ("SuperSpherical", 1, {"nu": (dimension - 1) / 2}),
    "cardinal_sine": lambda: ("JBessel", 1, {"nu": 0.5}),
    "cauchy": lambda decay: ("Rational", 1 / math.sqrt(decay), {"alpha": decay}),
    "circular": lambda: ("Circular", 1, {}),
    "cubic": lambda: ("Cubic", 1, {}),
    "exponential": lambda: ("Exponential", 1, {}),
    "gaussian": lambda: ("Gaussian", 1, {}),
    "j_bessel": lambda order: ("JBessel", 1, {"nu": order}),
    "matern": lambda smoothness: ("Matern", math.sqrt(smoothness), {"nu": smoothness}),
    "spherical": lambda: ("Spherical", 1, {}),
    "stable": lambda exponent: ("Stable", 1, {"alpha": exponent}),
}
"""From a family's parameters: the class, its `len_scale` for our length 1, and its options."""


def _space(problem: KrigingProblem, structure: Structure) -> dict[str, Any]:
    if problem.sphere is not None:
        decline_if(problem.sphere.distance != "chord", "On the sphere it measures chords.")
        return {"latlon": True, "geo_scale": problem.sphere.radius}
    first, *others = structure.ranges
    space = {"dim": len(structure.ranges)}
    angles = turns_of(structure, "XYZ")[::-1]
    return space | ({"anis": np.divide(others, first), "angles": angles} if others else {})


def _structure(problem: KrigingProblem, structure: Structure, nugget: float) -> Any:
    name, length, options = _FAMILIES[structure.family](*structure.parameters)
    is_limit = name == "Matern" and options["nu"] > _SMOOTHEST_MATERN
    decline_if(is_limit, "Above nu = 20 it takes the gaussian for the Matérn, as its manual says.")
    options |= _space(problem, structure) | {"rescale": 1, "nugget": nugget}
    family = getattr(import_module("gstools"), name)
    try:
        return family(var=structure.sill, len_scale=length * structure.ranges[0], **options)
    except ValueError:
        raise NotOfferedError("It refuses the model's parameter as out of its bounds.") from None


def _model(problem: KrigingProblem) -> Any:
    if not problem.structures:
        return import_module("gstools").Nugget(dim=problem.samples.shape[1], nugget=problem.nugget)
    first, *rest = (s.matrix * s.ranges[0] for s in problem.structures)
    is_shared = all(np.allclose(first, other, rtol=1e-15, atol=0) for other in rest)
    decline_if(not is_shared, "The structures of a sum share one anisotropy.")
    nuggets = [problem.nugget] + [0.0] * len(rest)
    pairs = zip(problem.structures, nuggets, strict=True)
    return reduce(add, (_structure(problem, *pair) for pair in pairs))


def krige(problem: KrigingProblem, **options: Any) -> Any:
    if problem.errors is None:
        options["exact"] = True
    else:
        is_shared = has_nugget_at_a_sample(problem) or has_nugget_between_repeats(problem)
        decline_if(is_shared, f"With errors of measurement: {NUGGET_IS_NOISE.lower()}")
        options["cond_err"] = problem.errors + problem.nugget
    order = slice(None, None, -1 if problem.sphere else 1)  # It takes the latitude first.
    kriging = import_module("gstools").krige.Krige(
        _model(problem),
        problem.samples.T[order],
        problem.values,
        drift_functions=problem.degree or None,
        ext_drift=None if problem.drift is None else problem.drift.T,
        mean=problem.mean,
        unbiased=problem.degree is not None,
        **options,
    )
    drifts = None if problem.target_drifts is None else problem.target_drifts.T
    return kriging(problem.targets.T[order], ext_drift=drifts)


PROGRAM = Program(
    krige,
    features=[
        *("1d", "2d", "3d", "nugget", "nested", "anisotropic", "rotated", "simple", "ordinary"),
        *("universal", "external_drift", "errors", "on_sample", "map_coordinates", "sphere"),
        *_FAMILIES,
    ],
    note="`Krige` with `exact=True`, or with `cond_err` for errors of measurement.",
)
