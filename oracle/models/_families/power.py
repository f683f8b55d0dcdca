"""Powers and logarithms of the distance, and the nugget, which is the power 0."""

from flint import fmpq

from oracle.certified._inputs import NumberLike, number_in
from oracle.certified._monomials import Monomial
from oracle.certified._real import ONE, ZERO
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
    """γ = 1 for r > 0, and 0 at r = 0."""
    return _monomial(ZERO, 0)


@family
def linear() -> Model:
    """γ = r."""
    return _monomial(ONE, 0)


@family
def power(exponent: NumberLike) -> Model:
    """γ = r^exponent.

    Domain: exponent > -1. It is a variogram between 0 and 2, the nugget at 0, and otherwise a
    generalised covariance or a term of an expansion.
    """
    return _monomial(number_in(exponent, "exponent", above=-1, limit=MAX_EXPONENT), 0)


@family
def logarithmic() -> Model:
    """γ = log r, the de Wijs model. It is infinite at 0."""
    return _monomial(ZERO, 1)


@family
def power_log(exponent: NumberLike) -> Model:
    """γ = r^exponent · log r.

    Domain: exponent > -1. It is infinite at 0 unless the exponent is positive.
    """
    return _monomial(number_in(exponent, "exponent", above=-1, limit=MAX_EXPONENT), 1)
