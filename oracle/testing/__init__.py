"""Assertions that hold floating-point results to the oracle."""

from oracle.testing._closeness import assert_close, ulp_error

__all__ = ["assert_close", "ulp_error"]
