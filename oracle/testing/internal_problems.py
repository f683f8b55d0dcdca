"""What the other packages use of this one, where it needs NumPy and SciPy. It is not public."""

from oracle.testing._problems._claim import Claim, kriging_problems
from oracle.testing._problems._discretisation import read_discretisation
from oracle.testing._problems._equations import search_distances
from oracle.testing._problems._export import export_problems
from oracle.testing._problems._options import SecondVariable
from oracle.testing._problems._problem import FEATURES, KrigingProblem
from oracle.testing._problems._result_file import grade_file
from oracle.testing._problems._store import SHIPPED_SUITE, build_suite, verify_suite
from oracle.testing._problems._structure import WITHOUT_SILL, Doubles, Structure
