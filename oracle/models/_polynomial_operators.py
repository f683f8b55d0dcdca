"""Note 105's operations on a covariance polynomial that is cut off at 1, and its named schemes."""

from collections.abc import Sequence

from flint import fmpq, fmpq_poly

from oracle.certified.internal.errors import DomainError, LimitError
from oracle.certified.internal.inputs import VectorLike, exact_number, items
from oracle.certified.internal.limits import MAX_ITEMS
from oracle.certified.internal.monomial_sums import Monomial, collected
from oracle.certified.internal.real import ONE
from oracle.models._power_sums import MAX_EXPONENT

X = fmpq_poly([0, 1])


def read_coefficients(given: VectorLike, name: str = "coefficients", first: int = 1) -> list[fmpq]:
    read = list(items(given, name, exact_number, MAX_ITEMS))
    if read[0] != first:
        raise DomainError(f"{name}[0] must be {first}, got {read[0]}")
    if len(read) > MAX_EXPONENT + 1:
        raise LimitError(f"{name} may reach the degree {MAX_EXPONENT}, got {len(read) - 1}")
    return read


def randomised_terms(coefficients: Sequence[fmpq], beta: fmpq) -> list[Monomial]:
    """β ∫ g(x/a) a^(β-1) da over x < a < 1, which sends x^k to β(x^k - x^β)/(β - k)."""
    terms = []
    for k, c in enumerate(coefficients):
        if beta == k:
            terms.append(Monomial(-c * beta, beta, 1))
        else:
            terms += [
                Monomial(c * beta / (beta - k), fmpq(k)),
                Monomial(c * beta / (k - beta), beta),
            ]
    return collected(terms)


def randomised_polynomial(g: fmpq_poly, beta: fmpq) -> fmpq_poly:
    result = fmpq_poly([])
    for c, exponent, log_power in randomised_terms(g.coeffs(), beta):
        if log_power or exponent.q != 1 or not isinstance(c, fmpq):
            raise DomainError(
                f"exponent must be whole, with no term of that degree in coefficients, to give a "
                f"polynomial, got {beta}; the model randomised(...) takes any exponent"
            )
        result += c * X ** int(exponent.p)
    return result


def raised(g: fmpq_poly) -> fmpq_poly:
    """∫ r g(r) dr from x to 1, rescaled."""
    primitive = (X * g).integral()
    if not primitive(ONE):
        raise DomainError("coefficients must give r·g(r) an integral that is not 0, to rescale by")
    return 1 - primitive / primitive(ONE)


def lowered(g: fmpq_poly) -> fmpq_poly:
    """-g'(x)/x, rescaled."""
    if g[1] or g(ONE) or not g[2]:
        raise DomainError(
            "coefficients must have no term in x, a term in x², and the sum 0, "
            f"got {g[1]}, {g[2]} and {g(ONE)}"
        )
    return g.derivative() // X / (2 * g[2])


def _ball(dimension: int) -> fmpq_poly:
    primitive = ((1 - X * X) ** (dimension // 2)).integral()
    return 1 - primitive / primitive(ONE)


def _named_schemes() -> dict[str, fmpq_poly]:
    g1, g2 = _ball(3), (1 - X) ** 2 * (1 - 2 * X)
    g3, g5 = (randomised_polynomial(g, fmpq(4)) for g in (g2, g1))
    g4, g6 = (randomised_polynomial(g, fmpq(5)) for g in (g3, g5))
    g0 = raised(randomised_polynomial(g1, fmpq(2)))
    g7 = (1 - X) ** 2 * fmpq_poly([3, -12, 8, 4]) / 3
    schemes = (g0, g1, g2, g3, g4, g5, g6, g7)
    return {f"g{k}": g for k, g in enumerate(schemes)} | {"k3": g1, "k5": _ball(5)}


SCHEMES = _named_schemes()
