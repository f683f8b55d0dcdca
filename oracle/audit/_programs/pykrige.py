"""PyKrige's ordinary and universal kriging."""

import math
from importlib import import_module
from typing import Any

import numpy as np

from oracle.audit._program import Program
from oracle.audit._programs._common import decline_if, search_of, turns_of
from oracle.kriging.internal import monomials
from oracle.testing.internal_problems import Doubles, KrigingProblem, Structure

_RANGES = {"exponential": 3, "gaussian": 7 / 4, "hole_effect": 3, "spherical": 1}
"""Its `range` for our length 1."""


def _parameters(problem: KrigingProblem, structure: Structure) -> dict[str, float]:
    length, sill = structure.ranges[0], structure.sill
    if problem.sphere is not None:
        length = math.degrees(length / problem.sphere.radius)
    if structure.family == "linear":
        return {"slope": sill / length}
    if structure.family == "power":
        (exponent,) = structure.parameters
        decline_if(exponent >= 2, "Its power model has an exponent below 2.")
        return {"scale": sill / length**exponent, "exponent": exponent}
    return {"psill": sill, "range": _RANGES[structure.family] * length}


def _anisotropy(structure: Structure) -> dict[str, float]:
    if not structure.is_anisotropic:
        return {}
    first, *others = structure.ranges
    numbers = [*(first / x for x in others), *np.degrees(turns_of(structure, "XYZ"))]
    in_space = "scaling_y", "scaling_z", "angle_x", "angle_y", "angle_z"
    names = in_space if len(others) == 2 else ("scaling", "angle")
    return {f"anisotropy_{name}": x for name, x in zip(names, numbers, strict=True)}


def _drift(problem: KrigingProblem) -> dict[str, Any]:
    powers = [p for p in monomials(problem.samples.shape[1], problem.degree) if sum(p)]
    # On a line every y is 0, so the drift that is linear in x and y would be singular.
    is_regional = bool(problem.degree) and problem.samples.shape[1] > 1
    functions = [
        lambda *point, p=p: math.prod(x**k for x, k in zip(point, p, strict=False))
        for p in powers
        if sum(p) > 1 or not is_regional
    ]
    terms = {
        "regional_linear": is_regional,
        "functional": functions,
        "specified": problem.drift is not None,
    }
    return {
        "drift_terms": [name for name, is_used in terms.items() if is_used],
        "functional_drift": functions,
        "specified_drift": None if problem.drift is None else list(problem.drift.T),
    }


def _columns(points: Doubles) -> list[Doubles]:
    """Its manual kriges on a line by giving y = 0."""
    return [*points.T, np.zeros(len(points))][: max(2, points.shape[1])]


def krige(problem: KrigingProblem) -> Any:
    decline_if(not problem.structures, "It has no model of a nugget alone.")
    (structure,) = problem.structures
    is_universal = bool(problem.degree) or problem.drift is not None
    options = _anisotropy(structure) | (_drift(problem) if is_universal else {})
    search: dict[str, Any] = {}
    if problem.target_drifts is not None:
        search["specified_drift_arrays"] = list(problem.target_drifts.T)
    if problem.neighbourhood is not None:
        nearest, radius = search_of(problem)
        is_plain = not (is_universal or structure.is_anisotropic) and nearest > 1
        decline_if(
            math.isfinite(radius) or not is_plain,
            "Its one neighbourhood is of the 2 or more nearest samples in the model's metric, in "
            "ordinary kriging.",
        )
        search = {"backend": "loop", "n_closest_points": nearest}
    if problem.sphere is not None:
        is_offered = problem.sphere.distance == "great_circle" and not is_universal
        decline_if(not is_offered, "On the sphere it has ordinary kriging along great circles.")
        options["coordinates_type"] = "geographic"
    kind = "UniversalKriging" if is_universal else "OrdinaryKriging"
    kriging = getattr(import_module("pykrige"), kind + "3D" * ("3d" in problem.features))(
        *_columns(problem.samples),
        problem.values,
        variogram_model=structure.family.replace("_", "-"),
        variogram_parameters=_parameters(problem, structure) | {"nugget": problem.nugget},
        **options,
    )
    return kriging.execute("points", *_columns(problem.targets), **search)


PROGRAM = Program(
    krige,
    features=[
        *("1d", "2d", "3d", "nugget", "anisotropic", "rotated", "ordinary", "universal"),
        *("external_drift", "on_sample", "map_coordinates", "neighbourhood", "sphere"),
        *("linear", "power", *_RANGES),
    ],
    note="`OrdinaryKriging`, `UniversalKriging` and their kin in space, with the default backend.",
)
