"""The centred variance of r^λ on a line, in float64.

W(N), which is N² times the variance at unit mesh, has twice the covariance c_N of two cells'
errors as its second difference. That gives W up to 16 cells, and the expansion of Note 115 gives
its growth from there. The variance is 0 at λ = 2, so each part is written with that factor out.
"""

import math
from functools import cache

import numpy as np
from flint import fmpq

from oracle.fast._arrays import Floats
from oracle.fast._grids._summation import zeta_of_minus

_DIRECT_CELLS = 16
_LAG_TERMS = 32
_END_TERMS = 10


@cache
def _end_weight(k: int) -> float:
    """2 w_k b_2k / (2k(2k - 1)), from (4-9)."""
    return float((2 * k - 3 + fmpq(4) ** (1 - k)) * fmpq.bernoulli(2 * k) / (k * (2 * k - 1)))


def _even_binomials(exponent: float, count: int) -> list[float]:
    """binom(λ, 2k) for k < count."""
    values = [1.0]
    for n in range(0, 2 * count - 2, 2):
        values.append(values[-1] * (exponent - n) * (exponent - (n + 1)) / ((n + 1) * (n + 2)))
    return values


def _cell_covariances(exponent: float) -> list[float]:
    gap, divisor = exponent - 2, (exponent + 1) * (exponent + 2)
    own = 2 * math.expm1(math.log1p(gap / 4) - gap * math.log(2)) / divisor
    # 2P(3/2) - 2P(1/2) - G(2) + 2G(1) - 1, with x^λ written x²(1 + e(x)).
    less, more, twice = (math.expm1(gap * math.log(x)) for x in (0.5, 1.5, 2))
    excess = (exponent + 2) * (27 * more - less) / 4 - 16 * twice - gap * (gap + 0.5)
    binomials = _even_binomials(exponent, _LAG_TERMS)
    series = [b * (2 * 4.0**-k - 1 / (k + 1)) / (2 * k + 1) for k, b in enumerate(binomials)]
    distant = (
        lag**exponent * math.fsum(c / lag ** (2 * k) for k, c in enumerate(series) if k > 1)
        for lag in map(float, range(2, _DIRECT_CELLS))
    )
    return [own, excess / divisor, *distant]


def unit_variance(counts: Floats, exponent: float) -> Floats:
    own, *others = _cell_covariances(exponent)
    cells = range(_DIRECT_CELLS + 1)
    pairs = [[2 * (n - lag) * c for lag, c in enumerate(others[:n], start=1)] for n in cells]
    direct = np.array([math.fsum([n * own, *pairs[n]]) for n in cells])
    many, start = np.maximum(counts, _DIRECT_CELLS), float(_DIRECT_CELLS)
    growth = -2 * zeta_of_minus(np.array(exponent)) * (many - start)
    for k, binomial in enumerate(_even_binomials(exponent, _END_TERMS)[1:], start=2):
        power = exponent - (2 * k - 2)
        growth += _end_weight(k) * binomial * start**power * np.expm1(power * np.log(many / start))
    few = np.minimum(counts, _DIRECT_CELLS).astype(int)
    return np.asarray((direct[few] + growth) / counts / counts)
