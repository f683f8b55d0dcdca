"""Polynomial covariances that are cut off at a range."""

from collections.abc import Sequence

from flint import fmpq

from oracle.certified._inputs import (
    NumberLike,
    VectorLike,
    positive_constant,
)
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
    """γ = 1 - Σ A_k x^k for x = r/range ≤ 1, and 1 beyond.

    Domain: the coefficients A_0, A_1, ... are rational, with A_0 = 1. range > 0.

    Source: Note 105, (1).
    """
    return polynomial_model(read_coefficients(coefficients), range, 0)


@family
def spherical(range: NumberLike) -> Model:
    """γ = 3x/2 - x³/2 for x = r/range ≤ 1, and 1 beyond.

    Domain: range > 0.

    Source: Note 105, (2').
    """
    return polynomial_model([1, fmpq(-3, 2), 0, fmpq(1, 2)], range, 3)


@family
def cubic(range: NumberLike) -> Model:
    """γ = 7x² - 35x³/4 + 7x⁵/2 - 3x⁷/4 for x = r/range ≤ 1, and 1 beyond.

    Domain: range > 0.
    """
    return polynomial_model([1, 0, -7, fmpq(35, 4), 0, fmpq(-7, 2), 0, fmpq(3, 4)], range, 3)
