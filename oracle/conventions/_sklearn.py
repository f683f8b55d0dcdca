"""The kernels of scikit-learn's Gaussian processes."""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any, TypeAlias

from flint import fmpq

from oracle.certified.internal.constant import FUNCTIONS, UNIT, Constant
from oracle.certified.internal.errors import DomainError, UnsupportedError, shown
from oracle.certified.internal.inputs import MAX_COORDINATES, constant, positive_constant, vector
from oracle.conventions._origin import library_class, require_library_formulas
from oracle.conventions._structures import counterpart
from oracle.models import Model, anisotropic, cauchy, gaussian, matern, nugget, product
from oracle.models.internal import MAX_FACTORS

_Covariance: TypeAlias = Model | Constant
_TWO, _ROOT = Constant.of(fmpq(2)), FUNCTIONS["sqrt"]


def _stretched(kernel: Any, of_length: Callable[[Constant], Model]) -> Model:
    lengths = vector(kernel.length_scale, "length_scale", positive_constant, MAX_COORDINATES)
    if len(lengths) == 1:
        return of_length(lengths[0])
    axes = range(len(lengths))
    rows = [[UNIT / lengths[i] if i == j else 0 for j in axes] for i in axes]
    return anisotropic(of_length(UNIT), rows)


def _rbf(kernel: Any) -> Model:
    return _stretched(kernel, lambda length: gaussian(length * _ROOT(_TWO)))


def _matern(kernel: Any) -> Model:
    if kernel.nu == math.inf:
        return _rbf(kernel)
    nu = positive_constant(kernel.nu, "nu")
    return _stretched(kernel, lambda length: matern(nu, length / _ROOT(_TWO * nu)))


def _rational_quadratic(kernel: Any) -> Model:
    alpha = positive_constant(kernel.alpha, "alpha")
    return _stretched(kernel, lambda length: cauchy(alpha, length * _ROOT(_TWO * alpha)))


def _times(first: _Covariance, second: _Covariance) -> _Covariance:
    if isinstance(first, Model):
        return product(first, second) if isinstance(second, Model) else first * second
    return second * first


def _as_model(covariance: _Covariance) -> Model:
    if isinstance(covariance, Constant):
        raise UnsupportedError(
            f"kernel may have a ConstantKernel as a factor only, got the term {covariance}. "
            "Ordinary kriging is the limit of a large constant term"
        )
    return covariance


def _sum(kernel: Any) -> _Covariance:
    first, second = _covariance(kernel.k1), _covariance(kernel.k2)
    if isinstance(first, Constant) and isinstance(second, Constant):
        return first + second
    return _as_model(first) + _as_model(second)


def _power(kernel: Any) -> _Covariance:
    if kernel.exponent not in range(1, MAX_FACTORS + 1):
        raise UnsupportedError(
            f"a kernel's exponent must be whole, from 1 to {MAX_FACTORS}, "
            f"got {shown(kernel.exponent)}"
        )
    return reduce(_times, [_covariance(kernel.kernel)] * int(kernel.exponent))


_KERNELS: dict[str, Callable[[Any], _Covariance]] = {
    "ConstantKernel": lambda kernel: constant(kernel.constant_value, "constant_value"),
    "Exponentiation": _power,
    "Matern": _matern,
    "Product": lambda kernel: _times(_covariance(kernel.k1), _covariance(kernel.k2)),
    "RBF": _rbf,
    "RationalQuadratic": _rational_quadratic,
    "Sum": _sum,
    "WhiteKernel": lambda kernel: nugget() * constant(kernel.noise_level, "noise_level"),
}


def _covariance(kernel: Any) -> _Covariance:
    family = library_class(kernel, "sklearn")
    if family is None or not hasattr(kernel, "is_stationary"):
        raise DomainError(
            f"kernel must be a scikit-learn kernel, such as a fitted regressor's kernel_, "
            f"got {shown(kernel)}"
        )
    require_library_formulas(kernel, "sklearn", ["__call__", "diag"])
    return counterpart(_KERNELS, family.__name__, "scikit-learn")(kernel)


def from_sklearn(kernel: Any) -> Model:
    """The model whose covariance is a scikit-learn kernel, with its sums, products and powers.

    A `WhiteKernel` becomes a nugget. scikit-learn leaves it out between a sample and a target at
    one place, as `errors` does here, so at such a target give its level as `errors` instead.
    """
    return _as_model(_covariance(kernel))
