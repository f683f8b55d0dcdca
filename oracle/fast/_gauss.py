"""A Gauss-Legendre rule on (0, 1), correctly rounded. NumPy's weights are off by many ULPs."""

import numpy as np
from flint import arb

from oracle.certified._context import WorkingPrecision

_POINTS = 24

with WorkingPrecision(128):
    _RULE = [arb.legendre_p_root(_POINTS, k, weight=True) for k in range(_POINTS)]
    NODES = np.array([float((1 + node) / 2) for node, _ in _RULE])
    WEIGHTS = np.array([float(weight / 2) for _, weight in _RULE])
