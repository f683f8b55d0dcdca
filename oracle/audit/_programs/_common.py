"""What the programs share: declining a problem, and reading its axes."""

from typing import Any

import numpy as np

from oracle.audit._program import NotOfferedError
from oracle.testing.internal_problems import Doubles, KrigingProblem, Structure

NUGGET_IS_NOISE = "At a sample it takes the nugget for noise, and smooths."


def decline_if(condition: object, reason: str) -> None:
    if condition:
        raise NotOfferedError(reason)


def has_nugget_at_a_sample(problem: KrigingProblem) -> bool:
    return bool(problem.nugget) and "on_sample" in problem.features


def has_nugget_between_repeats(problem: KrigingProblem) -> bool:
    """Two measurements at one place share the nugget, which a term on the diagonal cannot say."""
    return bool(problem.nugget) and len(np.unique(problem.samples, axis=0)) < len(problem.samples)


def search_of(problem: KrigingProblem) -> tuple[int, float]:
    """The most samples and the radius of a round neighbourhood, which may take in everything."""
    count, limits = len(problem.samples), problem.neighbourhood
    if limits is None:
        return count, np.inf
    decline_if(limits.search is not None, "A search under a matrix is not put to it.")
    return min(limits.nearest or count, count), limits.radius or np.inf


def turns_of(structure: Structure, order: str) -> Doubles:
    """The angles in radians that take x, y and z to the structure's axes, counterclockwise.

    In space `order` is SciPy's: "ZYX" turns about z, then the new y, then the newest x.
    """
    from scipy.spatial.transform import Rotation

    if not structure.is_anisotropic:
        return np.zeros(len(structure.angles))
    if len(structure.ranges) == 2:
        return np.radians([90 - structure.angles[0]])
    axes = structure.matrix * np.array(structure.ranges)[:, None]
    sequence: Any = order
    return np.array(Rotation.from_matrix(axes.T).as_euler(sequence))
