"""Operations that make one polynomial scheme from another."""

from flint import fmpq_poly

from oracle.certified.internal.inputs import NumberLike, VectorLike, number_in
from oracle.certified.internal.value import Value, rational_value
from oracle.models.internal import MAX_EXPONENT, polynomial_operators as operators


def _read(coefficients: VectorLike) -> fmpq_poly:
    return fmpq_poly(operators.read_coefficients(coefficients))


def _values(g: fmpq_poly) -> tuple[Value, ...]:
    return tuple(map(rational_value, g.coeffs()))


def randomise(coefficients: VectorLike, exponent: NumberLike) -> tuple[Value, ...]:
    r"""The coefficients of a polynomial covariance g whose range is made random.

    .. math:: \beta \int_x^1 g(x/a)\, a^{\beta - 1}\,da

    Domain: coefficients that begin with 1, and a whole exponent β > 0 at which g has no term. The
    model `randomised` takes any exponent, and is then no polynomial.

    Source: Note 105, §1 and (3-3).

    >>> [str(c) for c in randomise([1, "-3/2", 0, "1/2"], exponent=2)]
    ['1', '-3', '3', '-1']
    """
    beta = number_in(exponent, "exponent", above=0, limit=MAX_EXPONENT)
    return _values(operators.randomised_polynomial(_read(coefficients), beta))


def transitive_montee(coefficients: VectorLike) -> tuple[Value, ...]:
    r"""Take a polynomial covariance g down by two dimensions (the transitive montée).

    .. math:: \int_x^1 r\, g(r)\,dr

    The result is the coefficients of that, rescaled to 1 at 0.

    Domain: coefficients that begin with 1, for which the integral from 0 is not 0.

    Source: Note 105, §3-1.

    >>> [str(c) for c in transitive_montee([1, -3, 3, -1])]
    ['1', '0', '-10', '20', '-15', '4']
    """
    return _values(operators.raised(_read(coefficients)))


def descente(coefficients: VectorLike) -> tuple[Value, ...]:
    r"""Take a polynomial covariance g up by two dimensions (Matheron's descente).

    .. math:: -\frac{g'(x)}{x}

    The result is the coefficients of that, rescaled to 1 at 0. It undoes `transitive_montee`.

    Domain: coefficients that begin 1, 0 and then not 0, and add up to 0.

    Source: Note 105, §3-1.

    >>> [str(c) for c in descente([1, 0, -10, 20, -15, 4])]
    ['1', '-3', '3', '-1']
    """
    return _values(operators.lowered(_read(coefficients)))
