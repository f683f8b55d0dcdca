"""Float64 twins of the oracle's quantities, with the same names and a stated error bound.

They broadcast over NumPy arrays, and return a NumPy scalar for scalar arguments. NaN in gives NaN
out, and an argument outside the domain is an error. An element that cancels too much for doubles is
rounded from the oracle. They need the extra `fast`.

>>> from oracle import fast
>>> fast.grid_variance("power(1/2)", mesh=1, counts=[10, 10**12]).tolist()  # doctest: +ELLIPSIS
[0.04150714..., 4.1577244995470...e-13]
"""

try:
    import scipy.special as _special  # noqa: F401
except ImportError as _error:
    raise ImportError(
        "oracle.fast needs NumPy and SciPy: install matheron-oracle with the extra [fast]"
    ) from _error

from oracle.fast._blocks._means import auxiliary_chi, auxiliary_f, auxiliary_h, mean_variogram
from oracle.fast._blocks._montee import montee, montee_mean
from oracle.fast._bounds import BOUNDS, Bound
from oracle.fast._grids._summation import (
    Correspondence,
    bernoulli_function,
    bernoulli_number,
    correspondence,
    summation_constant,
)
from oracle.fast._grids._variances import floating_variance, grid_variance, transitive_variance
from oracle.fast._kriging._bordered import ConditionWarning
from oracle.fast._kriging._cokriging import Cokriging, cokrige
from oracle.fast._kriging._cross_validation import CrossValidation, cross_validate
from oracle.fast._kriging._krige import krige, krige_many
from oracle.fast._kriging._likelihood import log_likelihood
from oracle.fast._kriging._results import Kriging
from oracle.fast._kriging._search import Neighbours, neighbours
from oracle.fast._models._loops import use_numba
from oracle.fast._models._pointwise import covariance, variogram
from oracle.fast._variography._experimental import ExperimentalVariogram, experimental_variogram

__all__ = [
    "BOUNDS",
    "Bound",
    "Cokriging",
    "ConditionWarning",
    "Correspondence",
    "CrossValidation",
    "ExperimentalVariogram",
    "Kriging",
    "Neighbours",
    "auxiliary_chi",
    "auxiliary_f",
    "auxiliary_h",
    "bernoulli_function",
    "bernoulli_number",
    "cokrige",
    "correspondence",
    "covariance",
    "cross_validate",
    "experimental_variogram",
    "floating_variance",
    "grid_variance",
    "krige",
    "krige_many",
    "log_likelihood",
    "mean_variogram",
    "montee",
    "montee_mean",
    "neighbours",
    "summation_constant",
    "transitive_variance",
    "use_numba",
    "variogram",
]
