"""Bernoulli numbers of any index, and the summation formulas of Note 115."""

from oracle.summation._constants import bernoulli_function, bernoulli_number, summation_constant
from oracle.summation._correspondence import Correspondence, correspondence
from oracle.summation._euler_maclaurin import EulerMaclaurin, euler_maclaurin

__all__ = [
    "Correspondence",
    "EulerMaclaurin",
    "bernoulli_function",
    "bernoulli_number",
    "correspondence",
    "euler_maclaurin",
    "summation_constant",
]
