"""The second route: each quantity again in mpmath, straight from its definition.

It shares no formula with the certified route, so the two together catch a wrong formula, which
ball arithmetic cannot. Its digits are checked at two precisions but not proven, it is slow, and
its cost grows with the count.

Each function takes the arguments of the quantity of its name, then `digits` and `atol` by keyword.
It returns an `mpmath.mpf` that is good to so many digits, or to `atol`, which a result that may be
0 needs. A record computes each field when it is read.

>>> from oracle import definitions
>>> float(definitions.grid_variance("spherical(10)", mesh=1, counts=8)) == 4003 / 1280000
True
"""

from oracle.definitions._blocks import montee, montee_mean
from oracle.definitions._expansions import border_effect, euler_maclaurin, variance_expansion
from oracle.definitions._grids import (
    extension_covariance,
    floating_variance,
    grid_variance,
    transitive_variance,
)
from oracle.definitions._models import covariance, variogram
from oracle.definitions._summation import (
    bernoulli_function,
    bernoulli_number,
    correspondence,
    summation_constant,
)

__all__ = [
    "bernoulli_function",
    "bernoulli_number",
    "border_effect",
    "correspondence",
    "covariance",
    "euler_maclaurin",
    "extension_covariance",
    "floating_variance",
    "grid_variance",
    "montee",
    "montee_mean",
    "summation_constant",
    "transitive_variance",
    "variance_expansion",
    "variogram",
]
