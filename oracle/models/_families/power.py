"""Powers and logarithms of the distance, and the nugget, which is the power 0."""

from flint import fmpq

from oracle.certified.internal.inputs import NumberLike, number_in
from oracle.certified.internal.monomial_sums import Monomial
from oracle.certified.internal.real import ONE, ZERO
from oracle.models._family import family
from oracle.models._model import Model, basic
from oracle.models._power_sums import MAX_EXPONENT, PowerSum


def _monomial(exponent: fmpq, log_power: int) -> Model:
    return basic(
        PowerSum((Monomial(ONE, exponent, log_power),)),
        lambda mp, x: x ** mp.rational(exponent) * (mp.log(x) if log_power else 1),
    )


@family
def nugget() -> Model:
    r"""The nugget effect: values that are uncorrelated however near they are.

    .. math:: \gamma(r) = 1 \text{ for } r > 0, \quad \gamma(0) = 0

    >>> from oracle import variogram
    >>> variogram(nugget(), 3).decimal(10)
    '1.000000000'
    """
    return _monomial(ZERO, 0)


@family
def linear() -> Model:
    r"""The linear model, which has no sill.

    .. math:: \gamma = r

    >>> from oracle import variogram
    >>> variogram(linear(), 3).decimal(10)
    '3.000000000'
    """
    return _monomial(ONE, 0)


@family
def power(exponent: NumberLike) -> Model:
    r"""The power model, that of fractional Brownian motion.

    .. math:: \gamma = r^\text{exponent}

    Domain: exponent > -1. It is a variogram between 0 and 2, the nugget at 0, and otherwise a
    generalised covariance or a term of an expansion.

    >>> from oracle import variogram
    >>> variogram(power("1/2"), 3).decimal(10)
    '1.732050808'
    """
    return _monomial(number_in(exponent, "exponent", above=-1, limit=MAX_EXPONENT), 0)


@family
def logarithmic() -> Model:
    r"""The logarithmic, or de Wijs, model. It is infinite at 0.

    .. math:: \gamma = \log r

    >>> from oracle import variogram
    >>> variogram(logarithmic(), 3).decimal(10)
    '1.098612289'
    """
    return _monomial(ZERO, 1)


@family
def power_log(exponent: NumberLike) -> Model:
    r"""A power times a logarithm, as in the thin-plate spline.

    .. math:: \gamma = r^\text{exponent} \log r

    Domain: exponent > -1. It is infinite at 0 unless the exponent is positive.

    >>> from oracle import variogram
    >>> variogram(power_log(2), 3).decimal(10)
    '9.887510598'
    """
    return _monomial(number_in(exponent, "exponent", above=-1, limit=MAX_EXPONENT), 1)
