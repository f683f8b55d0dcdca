"""The spherical model with a random range."""

from typing import Any

from flint import fmpq

from oracle.certified._inputs import NumberLike, number_in, positive_constant
from oracle.certified._monomials import Monomial, collected
from oracle.models._model import Model, basic
from oracle.models._power_sums import MAX_EXPONENT, CutPowerSum
from oracle.models._registry import family

_SPHERICAL = {1: fmpq(3, 2), 3: fmpq(-1, 2)}


def _terms(beta: fmpq) -> list[Monomial]:
    """Ranges below x give the sill, x^β; the others send x^k to β(x^k - x^β)/(β - k)."""
    terms = [Monomial(fmpq(1), beta)]
    for k, c in _SPHERICAL.items():
        if beta == k:
            terms.append(Monomial(-c * beta, beta, 1))
        else:
            weight = c * beta / (beta - k)
            terms += [Monomial(weight, fmpq(k)), Monomial(-weight, beta)]
    return collected(terms)


@family
def power_scheme(exponent: NumberLike, range: NumberLike) -> Model:
    """γ = 1 - β ∫ K_3(x/a) a^(β-1) da over x < a < 1, for x = r/range ≤ 1, and 1 beyond.

    K_3 is the spherical covariance and β the exponent.

    Domain: exponent > 0, range > 0.

    Source: Note 105, (3-11).
    """
    beta = number_in(exponent, "exponent", above=0, limit=MAX_EXPONENT)

    def definition(mp: Any, x: Any) -> Any:
        def integral(k: int) -> Any:
            """∫ (x/a)^k a^(β-1) da, in a form that has no pole at β = k."""
            gap = mp.rational(beta - k)
            return -(x**k) * (mp.expm1(gap * mp.log(x)) / gap if gap else mp.log(x))

        b = mp.rational(beta)
        return x**b + b * (3 * integral(1) - integral(3)) / 2

    return basic(CutPowerSum(tuple(_terms(beta)), 3), definition, positive_constant(range, "range"))
