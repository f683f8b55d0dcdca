"""Holding floating-point code to the oracle.

`cross_check`, `worst_error` and the module `strategies` need the extra `testing`.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from oracle.testing._closeness import assert_close, ulp_error
from oracle.testing._cross_check import Finding, cross_check, worst_error

__all__ = ["Finding", "assert_close", "cross_check", "ulp_error", "worst_error"]

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "strategies":
            return _import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
