"""What the other packages use of this one, where it needs NumPy and SciPy. It is not public."""

from oracle.testing._problems._claim import Claim as Claim, kriging_problems as kriging_problems
from oracle.testing._problems._discretisation import read_discretisation as read_discretisation
from oracle.testing._problems._equations import search_distances as search_distances
from oracle.testing._problems._export import export_problems as export_problems
from oracle.testing._problems._options import SecondVariable as SecondVariable
from oracle.testing._problems._problem import FEATURES as FEATURES, KrigingProblem as KrigingProblem
from oracle.testing._problems._result_file import grade_file as grade_file
from oracle.testing._problems._store import (
    SHIPPED_SUITE as SHIPPED_SUITE,
    build_suite as build_suite,
    verify_suite as verify_suite,
)
from oracle.testing._problems._structure import (
    WITHOUT_SILL as WITHOUT_SILL,
    Doubles as Doubles,
    Structure as Structure,
)
