"""Polynomial covariances that are cut off at a range."""

from collections.abc import Sequence

from flint import fmpq

from oracle.certified.internal.inputs import NumberLike, VectorLike, positive_constant
from oracle.models._family import family
from oracle.models._model import Model, basic
from oracle.models._polynomial_operators import read_coefficients
from oracle.models._power_sums import polynomial_shape


def polynomial_model(
    coefficients: Sequence[fmpq | int], range: NumberLike, highest_dimension: int
) -> Model:
    return basic(
        polynomial_shape([*map(fmpq, coefficients)], highest_dimension),
        lambda mp, x: -mp.fsum(mp.rational(a) * x**k for k, a in enumerate(coefficients) if k),
        positive_constant(range, "range"),
    )


@family
def polynomial(coefficients: VectorLike, range: NumberLike) -> Model:
    r"""The model whose covariance is a polynomial up to a range.

    .. math:: \gamma = 1 - \sum_k A_k x^k, \quad x = r/\text{range} \le 1

    It is 1 beyond the range.

    Domain: the coefficients A_0, A_1, ... are rational, with A_0 = 1. range > 0.

    Source: Note 105, (1).

    >>> from oracle import variogram
    >>> variogram(polynomial([1, -2, 1], 10), 3).decimal(10)
    '0.5100000000'
    """
    return polynomial_model(read_coefficients(coefficients), range, 0)


@family
def spherical(range: NumberLike) -> Model:
    r"""The spherical model, that of two overlapping balls.

    .. math:: \gamma = \tfrac32 x - \tfrac12 x^3, \quad x = r/\text{range} \le 1

    It is 1 beyond the range.

    Domain: range > 0.

    Source: Note 105, (2').

    >>> from oracle import variogram
    >>> variogram(spherical(10), 3).decimal(10)
    '0.4365000000'
    """
    return polynomial_model([1, fmpq(-3, 2), 0, fmpq(1, 2)], range, 3)


@family
def cubic(range: NumberLike) -> Model:
    r"""The cubic model, which has a range and is smooth at the origin.

    .. math:: \gamma = 7x^2 - \tfrac{35}{4} x^3 + \tfrac72 x^5 - \tfrac34 x^7, \quad x =
        r/\text{range} \le 1

    It is 1 beyond the range.

    Domain: range > 0.

    >>> from oracle import variogram
    >>> variogram(cubic(10), 3).decimal(10)
    '0.4020909750'
    """
    return polynomial_model([1, 0, -7, fmpq(35, 4), 0, fmpq(-7, 2), 0, fmpq(3, 4)], range, 3)
