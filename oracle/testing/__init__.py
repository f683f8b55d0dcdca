"""Holding floating-point code to the oracle.

All but `assert_close` and `ulp_error` need the extra `testing`.
"""

from importlib import import_module as _import_module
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

    def __getattr__(name: str) -> object:
        if name == "strategies":
            return _import_module(f"{__name__}.{name}")
        if name in __all__:  # The problems load on first use, since they need NumPy and SciPy.
            return getattr(_import_module(f"{__name__}._problems"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
