"""gstlearn's `kriging`."""

import math
from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np

from oracle.audit._isolation import Isolated
from oracle.audit._program import Program
from oracle.audit._programs._common import (
    decline_if,
    search_of,
    turns_of,
)
from oracle.testing.internal_problems import WITHOUT_SILL, Doubles, KrigingProblem, Structure

_TYPES = {
    "cardinal_sine": "SINCARD",
    "cauchy": "CAUCHY",
    "cosine": "COSINUS",
    "cubic": "CUBIC",
    "exponential": "EXPONENTIAL",
    "gaussian": "GAUSSIAN",
    "j_bessel": "BESSELJ",
    "linear": "LINEAR",
    "matern": "MATERN",
    "power": "POWER",
    "spherical": "SPHERICAL",
    "stable": "STABLE",
}
_LARGEST_PARAMETERS = {"j_bessel": 2, "power": 1.99}
_UNDEFINED = 1e30
"""It writes a larger number for a missing one."""


def _sill_matrices(problem: KrigingProblem) -> list[Doubles]:
    """Those of the nugget and of each structure."""
    own = [problem.nugget, *(s.sill for s in problem.structures)]
    if (second := problem.cokriging) is None:
        return [np.array([[x]]) for x in own]
    crosses, others = [second.cross_nugget, *second.cross_sills], [second.nugget, *second.sills]
    return [np.array([[a, b], [b, c]]) for a, b, c in zip(own, crosses, others, strict=True)]


def _shape(structure: Structure) -> dict[str, Any]:
    options: dict[str, Any] = {"param": structure.parameters[0]} if structure.parameters else {}
    largest = _LARGEST_PARAMETERS.get(structure.family, math.inf)
    is_taken = all(0 < x <= largest for x in structure.parameters)
    decline_if(not is_taken, "It refuses the model's parameter as out of its bounds.")
    period = math.tau if structure.family == "cosine" else 1
    if not structure.is_anisotropic:
        return options | {"range": period * structure.ranges[0]}
    angles = np.resize([*np.degrees(turns_of(structure, "ZYX")), 0], len(structure.ranges))
    return options | {"ranges": period * np.array(structure.ranges), "angles": angles}


def _model(gl: Any, problem: KrigingProblem) -> Any:
    nugget, *sills = _sill_matrices(problem)
    model = gl.Model(gl.CovContext(len(nugget), problem.samples.shape[1]))
    if nugget.any():
        model.addCovFromParam(gl.ECov.NUGGET, sills=nugget)
    for structure, matrix in zip(problem.structures, sills, strict=True):
        kind = gl.ECov.fromKey(_TYPES[structure.family])
        if structure.family in WITHOUT_SILL:
            # It keeps more digits with the length 1, and the slope in the sill.
            first, (exponent,) = structure.ranges[0], structure.parameters or [1]
            structure = replace(structure, ranges=[x / first for x in structure.ranges])
            matrix = matrix / first**exponent
        model.addCovFromParam(kind, sills=matrix, flagRange=False, **_shape(structure))
    if problem.degree is None:
        decline_if(problem.drift is not None, "With an external drift it fits a constant too.")
        model.setMeans([problem.mean, *([problem.cokriging.mean] if problem.cokriging else [])])
    else:
        model.setDriftIRF(problem.degree, 0 if problem.drift is None else problem.drift.shape[1])
    return model


def _db(gl: Any, **roles: Doubles | None) -> Any:
    """Each role, such as x or z, has a column for each of its variables."""
    given = {role: np.c_[table] for role, table in roles.items() if table is not None}
    names = [f"{role}{k + 1}" for role, table in given.items() for k in range(table.shape[1])]
    rows = np.hstack(list(given.values()))
    return gl.Db.createFromSamples(len(rows), tab=rows.ravel(), names=names, locatorNames=names)


def _data(gl: Any, problem: KrigingProblem) -> Any:
    if (second := problem.cokriging) is None:
        return _db(gl, x=problem.samples, z=problem.values, v=problem.errors, f=problem.drift)
    both = np.vstack([problem.samples, second.samples])
    places, rows = np.unique(both, axis=0, return_inverse=True)
    values = np.full((len(places), 2), np.nan)
    values[rows.ravel()[: len(problem.values)], 0] = problem.values
    values[rows.ravel()[len(problem.values) :], 1] = second.values
    return _db(gl, x=places, z=values)


def krige(problem: KrigingProblem) -> Any:
    gl = import_module("gstlearn")
    gl.defineDefaultSpace(gl.ESpaceType.RN, problem.samples.shape[1])
    neighbours = gl.NeighUnique.create()
    if problem.neighbourhood is not None:
        nearest, radius = search_of(problem)
        limit = {"radius": radius} if math.isfinite(radius) else {}
        ratios = np.ones(problem.samples.shape[1])
        neighbours = gl.NeighMoving.create(nmaxi=nearest, coeffs=ratios, **limit)
    out = _db(gl, x=problem.targets, f=problem.target_drifts)
    if gl.kriging(_data(gl, problem), out, _model(gl, problem), neighbours):
        raise RuntimeError("kriging() returned an error code")
    found = np.array([out["Kriging.z1.estim"], out["Kriging.z1.stdev"]]).reshape(2, -1)
    estimates, deviations = np.where(found < _UNDEFINED, found, np.nan)
    return estimates, deviations**2


# It has a global dimension, and some problems crash it.
PROGRAM = Program(
    Isolated(krige),
    features=[
        *("1d", "2d", "3d", "nugget", "nested", "anisotropic", "rotated", "simple", "ordinary"),
        *("universal", "external_drift", "errors", "on_sample", "map_coordinates"),
        *("neighbourhood", "cokriging", *_TYPES),
    ],
    note="`kriging` with scales (`flagRange=False`). `NeighMoving` gets `coeffs` of 1, without "
    "which its search in space ignores z. Blocks are left out, since it shifts its nodes at "
    "random for a block's own variance, which is no rule that has a certified answer.",
)
