"""The certified kriging problems, and the grading of a program on them."""

from oracle.testing._problems._check import assert_solves, check_kriging, grade_kriging
from oracle.testing._problems._claim import kriging_problems
from oracle.testing._problems._options import SearchNeighbourhood, SecondVariable, Sphere
from oracle.testing._problems._outcome import KrigingOutcome
from oracle.testing._problems._problem import KrigingProblem
from oracle.testing._problems._report import KrigingReport
from oracle.testing._problems._structure import Structure

__all__ = [
    "KrigingOutcome",
    "KrigingProblem",
    "KrigingReport",
    "SearchNeighbourhood",
    "SecondVariable",
    "Sphere",
    "Structure",
    "assert_solves",
    "check_kriging",
    "grade_kriging",
    "kriging_problems",
]
