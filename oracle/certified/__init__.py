"""Proven real numbers: exact inputs, ball arithmetic and rounding. It knows no geostatistics."""

from oracle.certified._errors import (
    DomainError,
    LimitError,
    OracleError,
    ParseError,
    PrecisionError,
    UnsupportedError,
)
from oracle.certified.internal.inputs import as_value
from oracle.certified.internal.value import Value

__all__ = [
    "DomainError",
    "LimitError",
    "OracleError",
    "ParseError",
    "PrecisionError",
    "UnsupportedError",
    "Value",
    "as_value",
]
