"""Polynomial schemes with a random range."""

from collections.abc import Sequence
from typing import Any

from flint import fmpq

from oracle.certified._inputs import NumberLike, VectorLike, number_in, positive_constant
from oracle.certified._monomials import Monomial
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
    """γ = 1 - β ∫ g(x/a) a^(β-1) da over x < a < 1, for x = r/range ≤ 1, and 1 beyond.

    g is the covariance of `polynomial` with these coefficients, and β the exponent.

    Domain: coefficients as for `polynomial`. exponent > 0, range > 0.

    Source: Note 105, §1.
    """
    return _model(read_coefficients(coefficients), exponent, range, 0)


@family
def power_scheme(exponent: NumberLike, range: NumberLike) -> Model:
    """The spherical model, `randomised`. Near the origin it has a term in r^exponent.

    Domain: exponent > 0, range > 0.

    Source: Note 105, (3-11).
    """
    return _model(SCHEMES["k3"].coeffs(), exponent, range, 3)
