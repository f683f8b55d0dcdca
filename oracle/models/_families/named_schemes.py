"""The named polynomial schemes of Note 105 and its families, all covariances in space."""

from flint import fmpq, fmpq_poly

from oracle.certified.internal.errors import DomainError
from oracle.certified.internal.inputs import NumberLike, exact_number, word
from oracle.models._families.polynomial import polynomial_model
from oracle.models._family import family
from oracle.models._model import Model
from oracle.models._polynomial_operators import SCHEMES, X


def _between(given: NumberLike, name: str, least: fmpq, most: int) -> fmpq:
    number = exact_number(given, name)
    if not least <= number <= most:
        raise DomainError(
            f"{name} must be from {least} to {most} for a covariance in space, got {number}; "
            "polynomial(...) takes any coefficients"
        )
    return number


def _model(g: fmpq_poly, range: NumberLike) -> Model:
    return polynomial_model(g.coeffs(), range, 3)


@family
def scheme(name: str, range: NumberLike = 1) -> Model:
    r"""One of Matheron's named polynomial covariances: g0 to g7, K3 and K5.

    .. math:: C = g(x), \quad x = r/\text{range} \le 1

    Both g1 and K3 are the spherical model.

    Domain: range > 0.

    Source: Note 105, (2'), (2-1), (3-2), (3-3) and (3-10).

    >>> from oracle import variogram
    >>> variogram(scheme("g7", 10), 3).decimal(10)
    '0.9627600000'
    """
    return _model(word(name, "name", SCHEMES), range)


@family
def cubic_family(slope: NumberLike, range: NumberLike = 1) -> Model:
    r"""The cubic covariances with a range, by the slope at which they fall from the origin.

    .. math:: C = (1 - x)^2 (1 + (2 - \text{slope})\, x), \quad x = r/\text{range} \le 1

    Domain: 3/2 ≤ slope ≤ 4, from g1 to g2. range > 0.

    Source: Note 105, §2-1 and (2-5).

    >>> from oracle import variogram
    >>> variogram(cubic_family(3, 10), 3).decimal(10)
    '0.6570000000'
    """
    return _model((1 - X) ** 2 * (1 + (2 - _between(slope, "slope", fmpq(3, 2), 4)) * X), range)


@family
def quintic_family(parameter: NumberLike, range: NumberLike = 1) -> Model:
    r"""A family of quintic covariances with a range.

    .. math:: C = (1 - x)^4 (1 + \text{parameter} \cdot x), \quad x = r/\text{range} \le 1

    Domain: -8/3 ≤ parameter ≤ 4, from g4 to g0. range > 0.

    Source: Note 105, §3-3.

    >>> from oracle import variogram
    >>> variogram(quintic_family(4, 10), 3).decimal(10)
    '0.4717800000'
    """
    return _model((1 - X) ** 4 * (1 + _between(parameter, "parameter", fmpq(-8, 3), 4) * X), range)


@family
def hole_family(weight: NumberLike, range: NumberLike = 1) -> Model:
    r"""Polynomial covariances with a range, whose hole effect grows with the weight.

    .. math:: C = (1 - \text{weight})\, g_1 + \text{weight}\; g_7

    g1 and g7 are the polynomials of `scheme`.

    Domain: 0 ≤ weight ≤ 1. range > 0.

    Source: Note 105, §3-5.

    >>> from oracle import variogram
    >>> variogram(hole_family("3/4", 10), 3).decimal(10)
    '0.8311950000'
    """
    share = _between(weight, "weight", fmpq(0), 1)
    return _model((1 - share) * SCHEMES["g1"] + share * SCHEMES["g7"], range)
