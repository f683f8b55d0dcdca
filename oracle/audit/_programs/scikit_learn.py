"""scikit-learn's Gaussian process, which is simple kriging."""

import math
from functools import reduce
from importlib import import_module
from operator import add
from typing import Any

import numpy as np

from oracle.audit._program import Program
from oracle.audit._programs._common import (
    NUGGET_IS_NOISE,
    decline_if,
    has_nugget_at_a_sample,
    has_nugget_between_repeats,
)
from oracle.testing.internal_problems import KrigingProblem, Structure

_KERNELS: dict[str, Any] = {
    "cauchy": lambda decay: ("RationalQuadratic", 1 / math.sqrt(2 * decay), {"alpha": decay}),
    "exponential": lambda: ("Matern", 1, {"nu": 0.5}),
    "gaussian": lambda: ("RBF", math.sqrt(0.5), {}),
    "matern": lambda smoothness: ("Matern", math.sqrt(2 * smoothness), {"nu": smoothness}),
}
"""From a family's parameters: the class, its `length_scale` for our length 1, and its options."""


def _kernel(structure: Structure) -> Any:
    name, factor, options = _KERNELS[structure.family](*structure.parameters)
    lengths: Any = structure.ranges[0]
    if structure.is_anisotropic:
        decline_if(name == "RationalQuadratic", "Its `RationalQuadratic` is isotropic.")
        lengths = 1 / np.abs(structure.matrix).max(axis=0)
    kernels = import_module("sklearn.gaussian_process.kernels")
    return structure.sill * getattr(kernels, name)(length_scale=factor * lengths, **options)


def krige(problem: KrigingProblem) -> Any:
    processes = import_module("sklearn.gaussian_process")
    is_shared = has_nugget_at_a_sample(problem) or has_nugget_between_repeats(problem)
    decline_if(is_shared, NUGGET_IS_NOISE)
    noise = processes.kernels.WhiteKernel(problem.nugget)
    process = processes.GaussianProcessRegressor(
        reduce(add, map(_kernel, problem.structures), noise),
        alpha=0.0 if problem.errors is None else problem.errors,
        optimizer=None,
    )
    process.fit(problem.samples, problem.values - (problem.mean or 0))
    residuals, deviations = process.predict(problem.targets, return_std=True)
    return residuals + problem.mean, deviations**2


PROGRAM = Program(
    krige,
    features=[
        *("1d", "2d", "3d", "nugget", "nested", "anisotropic", "simple", "errors", "on_sample"),
        *("map_coordinates", *_KERNELS),
    ],
    note="`GaussianProcessRegressor` with no optimiser, and with `alpha` set to the errors or to "
    "0 in place of its default jitter of 1e-10.",
)
