"""GeostatsPy's `kb2d`, `kb2d_locations` and `kb3d`."""

import math
import sys
from importlib import import_module
from typing import Any

import numpy as np

from oracle.audit._program import Program
from oracle.audit._programs._common import decline_if, search_of
from oracle.testing.internal_problems import Doubles, KrigingProblem, Structure, search_distances

_TYPES = {"spherical": (1, 1), "exponential": (2, 3), "gaussian": (3, math.sqrt(3))}
"""Its number for a family, and its range for our length 1."""

_NODES = 4
_WIDEST = sys.float_info.max


def _listed(structure: Structure) -> list[float]:
    """The type, the sill, the azimuth, in space the dip, and the ranges."""
    kind, factor = _TYPES[structure.family]
    decline_if(structure.is_anisotropic and any(structure.angles[2:]), "It has no third angle.")
    return [kind, structure.sill, *structure.angles[:2], *(factor * x for x in structure.ranges)]


def _variogram(problem: KrigingProblem) -> Any:
    count = len(problem.structures)
    decline_if(count not in (1, 2), "Its models have one structure or two.")
    if "3d" in problem.features:
        make = import_module("geostatspy.geostats").make_variogram3D
    else:
        make = import_module("geostatspy.GSLIB").make_variogram
    return make(problem.nugget, count, *(x for s in problem.structures for x in _listed(s)))


def _frame(points: Doubles, values: Any) -> Any:
    columns = dict(zip("xyz", points.T, strict=False))
    return import_module("pandas").DataFrame(columns | {"value": values})


def krige(problem: KrigingProblem) -> Any:
    geostats = import_module("geostatspy.geostats")
    axes = "xyz"[: problem.samples.shape[1]]
    nearest, radius = search_of(problem)
    is_on_edge = (search_distances(problem) == radius).any()
    decline_if(is_on_edge, "It leaves out a sample that is exactly at the radius.")
    data = _frame(problem.samples, problem.values), *axes, "value", -_WIDEST, _WIDEST
    radii = [min(radius, _WIDEST)] * (len(axes) - 1)
    is_ordinary = int(problem.degree is not None)
    rest = 1, nearest, *radii, is_ordinary, problem.mean or 0.0, _variogram(problem)
    if axes == "xy" and problem.block is None:
        return geostats.kb2d_locations(*data, _frame(problem.targets, 0.0), *axes, *rest)
    on_grid = geostats.kb2d if axes == "xy" else geostats.kb3d
    sides = np.ones(len(axes)) if problem.block is None else problem.block
    nodes = [1 if problem.block is None else _NODES] * len(axes)
    found = []
    for target in problem.targets:
        cell = (x for centre, side in zip(target, sides, strict=True) for x in (1, centre, side))
        found.append(np.ravel(on_grid(*data, *cell, *nodes, *rest)))
    return np.transpose(found)


PROGRAM = Program(
    krige,
    features=[
        *("2d", "3d", "nugget", "nested", "anisotropic", "rotated", "simple", "ordinary", "block"),
        *("on_sample", "map_coordinates", "neighbourhood", *_TYPES),
    ],
    discretisation=f"regular-{_NODES}",
    note="`kb2d_locations` for points in the plane; `kb2d` and `kb3d` on a grid of one cell for "
    "blocks and in space.",
)
