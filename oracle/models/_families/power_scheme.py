"""Polynomial schemes with a random range."""

from collections.abc import Sequence
from typing import Any

from flint import fmpq

from oracle.certified.internal.inputs import NumberLike, VectorLike, number_in, positive_constant
from oracle.certified.internal.monomial_sums import Monomial
from oracle.models._family import family
from oracle.models._model import Model, basic
from oracle.models._polynomial_operators import SCHEMES, randomised_terms, read_coefficients
from oracle.models._power_sums import MAX_EXPONENT, CutPowerSum


def _model(
    coefficients: Sequence[fmpq], exponent: NumberLike, range: NumberLike, highest_dimension: int
) -> Model:
    beta = number_in(exponent, "exponent", above=0, limit=MAX_EXPONENT)

    def definition(mp: Any, x: Any) -> Any:
        def integral(k: int) -> Any:
            """∫ (x/a)^k a^(β-1) da, in a form that has no pole at β = k."""
            gap = mp.rational(beta - k)
            return -(x**k) * (mp.expm1(gap * mp.log(x)) / gap if gap else mp.log(x))

        b = mp.rational(beta)
        parts = (mp.rational(c) * integral(k) for k, c in enumerate(coefficients) if k and c)
        return x**b - b * mp.fsum(parts)

    terms = tuple(Monomial(-c, e, k) for c, e, k in randomised_terms(coefficients, beta) if e)
    return basic(
        CutPowerSum(terms, highest_dimension), definition, positive_constant(range, "range")
    )


@family
def randomised(coefficients: VectorLike, exponent: NumberLike, range: NumberLike) -> Model:
    r"""A polynomial covariance g whose range is made random.

    .. math:: \gamma = 1 - \beta \int_x^1 g(x/a)\, a^{\beta - 1}\,da, \quad x = r/\text{range} \le 1

    g is the covariance of `polynomial` with these coefficients, and β the exponent.

    Domain: rational coefficients, of which the first is 1. exponent > 0, range > 0.

    Source: Note 105, §1.

    >>> from oracle import variogram
    >>> variogram(randomised([1, -2, 1], "3/2", 10), 3).decimal(10)
    '0.7554658620'
    """
    return _model(read_coefficients(coefficients), exponent, range, 0)


@family
def power_scheme(exponent: NumberLike, range: NumberLike) -> Model:
    r"""The spherical model g with a random range. Near 0 it has a term in r^β, for the exponent β.

    .. math:: \gamma = 1 - \beta \int_x^1 g(x/a)\, a^{\beta - 1}\,da, \quad x = r/\text{range} \le 1

    Domain: exponent > 0, range > 0.

    Source: Note 105, (3-11).

    >>> from oracle import variogram
    >>> variogram(power_scheme("1/2", 10), 3).decimal(10)
    '0.8672341380'
    """
    return _model(SCHEMES["k3"].coeffs(), exponent, range, 3)
