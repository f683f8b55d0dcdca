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

from collections.abc import Callable as _Callable
from typing import TYPE_CHECKING as _TYPE_CHECKING, Any as _Any

# Each of these modules publishes its routes when it is imported.
from oracle.definitions import _fluctuations, _kernels, _schemes, _summation, _variography
from oracle.definitions._blocks import _block_expansions, _means
from oracle.definitions._convergence import PUBLISHED as _PUBLISHED
from oracle.definitions._grids import _expansions, _floating, _variances
from oracle.definitions._kriging import _exercises, _operators, _systems, _workflow
from oracle.definitions._transitive import _coregionalisation, _covariograms

__all__ = sorted(_PUBLISHED)
globals().update(_PUBLISHED)
if _TYPE_CHECKING:
    __getattr__: _Callable[[str], _Callable[..., _Any]]
