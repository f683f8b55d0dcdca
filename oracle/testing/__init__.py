"""Holding floating-point code to the oracle.

All but `assert_close` and `ulp_error` need the extra `testing`.
"""

from importlib import import_module as _import_module
from importlib.util import find_spec as _find_spec
from typing import TYPE_CHECKING as _TYPE_CHECKING

from oracle.testing._closeness import assert_close, ulp_error
from oracle.testing._cross_check import Finding, cross_check, worst_error

__all__ = [
    "Finding",
    "KrigingOutcome",
    "KrigingProblem",
    "KrigingReport",
    "SearchNeighbourhood",
    "SecondVariable",
    "Sphere",
    "Structure",
    "assert_close",
    "assert_solves",
    "check_kriging",
    "cross_check",
    "grade_kriging",
    "kriging_problems",
    "ulp_error",
    "worst_error",
]

if _TYPE_CHECKING:
    from oracle.testing._problems import (
        KrigingOutcome,
        KrigingProblem,
        KrigingReport,
        SearchNeighbourhood,
        SecondVariable,
        Sphere,
        Structure,
        assert_solves,
        check_kriging,
        grade_kriging,
        kriging_problems,
    )
else:
    # The problems load on first use. Without NumPy or SciPy, `import *` still gives the rest.
    _OF_PROBLEMS = [name for name in __all__ if name not in globals()]
    _HAS_ARRAYS = all(map(_find_spec, ("numpy", "scipy")))
    __all__ = [name for name in __all__ if _HAS_ARRAYS or name not in _OF_PROBLEMS]

    def __getattr__(name: str) -> object:
        if name == "strategies":
            return _import_module(f"{__name__}.{name}")
        if name not in _OF_PROBLEMS:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        if not _HAS_ARRAYS:
            raise ImportError(
                f"{name} needs NumPy and SciPy: install matheron-oracle with [testing]"
            )
        return getattr(_import_module(f"{__name__}._problems"), name)
