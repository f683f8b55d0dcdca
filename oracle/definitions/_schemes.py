"""Spectra by quadrature, and the operators of Note 105 by fitting their integrals."""

from collections.abc import Callable, Sequence
from typing import Any

from oracle import schemes
from oracle.certified.internal.inputs import exact_number, whole_number
from oracle.definitions import _quadrature
from oracle.definitions._convergence import (
    Context,
    Number,
    Route,
    items_of,
    per_precision,
    second_route,
)
from oracle.definitions._kriging._problem import solved
from oracle.definitions._models import Profile, UnitShape, stretched
from oracle.models import as_model, polynomial
from oracle.models.internal import Term, radial_terms, read_coefficients
from oracle.schemes.internal import read_frequency

_SCANNED_FREQUENCIES = 24


@second_route(schemes.origin_slope)
def origin_slope(model: Any) -> Route:
    """A difference quotient between two tiny lags, which leaves the nugget out."""

    def route(mp: Context) -> Number:
        lag = mp.eps**4
        with mp.workprec(6 * mp.prec):
            gamma = Profile(mp, model, 1)
            return (gamma(lag) - gamma(2 * lag)) / lag

    return route


def _transform(mp: Context, term: Term, frequency: Sequence[Number]) -> Number:
    """With the matrix as an orthonormal frame times R, the variable is changed to R·x."""
    size, half = len(frequency), mp.mpf(len(frequency)) / 2
    images = mp.matrix([stretched(mp, term, axis) for axis in mp.eye(size).tolist()]).T
    change = mp.qr(images, mode="skinny")[1] if size > 1 else mp.matrix([mp.norm(images)])
    gamma, t = UnitShape(mp, term), 2 * mp.pi * mp.norm(solved(mp, change.T, frequency))

    def integrand(r: Number) -> Number:
        return (1 - gamma(r)) * r ** (size - 1) * mp.hyp0f1(half, -((t * r) ** 2) / 4)

    if term.shape.cut_off:
        found = _quadrature.piecewise(mp, integrand, mp.linspace(0, 1, int(t / 6) + 2), [1])
    elif not (term.shape.oscillates or t):
        found = _quadrature.from_zero(mp, integrand, 1) + mp.quad(integrand, [1, 4, 16, mp.inf])
    else:  # The waves are faded out, slowly beside the slowest of them.
        width = mp.dps / (2 * (abs(t - 1) if term.shape.oscillates else t))
        centre = width * mp.sqrt(3 * mp.dps)
        cuts = [min(1, centre), *mp.linspace(0, 2 * centre, int(centre * (t + 1) / 8) + 4)]
        found = _quadrature.piecewise(
            mp, lambda r: integrand(r) * mp.erfc((r - centre) / width) / 2, cuts
        )
    return 2 * mp.pi**half / mp.gamma(half) * found / abs(mp.det(change))


def _spectrum(mp: Context, model: Any, frequency: Sequence[Number]) -> Number:
    terms = (term for term in radial_terms(as_model(model)) if not term.shape.is_nugget)
    return mp.fsum(mp.number(t.coefficient) * _transform(mp, t, frequency) for t in terms)


@second_route(schemes.spectrum)
def spectrum(model: Any, frequency: Any, dimension: Any) -> Route:
    """The radial integral with the Bessel kernel."""
    u = read_frequency(frequency, whole_number(dimension, "dimension"))
    return lambda mp: _spectrum(mp, model, [*map(mp.rational, u)])


@second_route(schemes.integral_range)
def integral_range(model: Any) -> Route:
    """The integral itself."""
    return lambda mp: _spectrum(mp, model, [mp.zero])


@second_route(schemes.positive_definite)
def positive_definite(coefficients: Any, dimension: Any) -> dict[str, Route]:
    """The verdict of a scan of the spectrum up to the frequency 3, which proves nothing."""
    model, size = polynomial(coefficients, 1), whole_number(dimension, "dimension")

    def verdict(mp: Context) -> Number:
        along = ([mp.mpf(k) / 8, *[0] * (size - 1)] for k in range(_SCANNED_FREQUENCIES + 1))
        scan = (_spectrum(mp, model, frequency) for frequency in along)
        return int(all(value > -mp.sqrt(mp.eps) for value in scan))

    return {"verdict": verdict}


def _fitted(coefficients: Any, count: int, operation: Callable[..., Number]) -> list[Route]:
    """The polynomial of so many coefficients through the operation's values, rescaled."""

    def fit(mp: Context) -> list[Number]:
        with mp.extradps(2 * count):
            given = list(enumerate(map(mp.rational, read_coefficients(coefficients))))

            def g(x: Number) -> Number:
                return mp.fsum(c * x**k for k, c in given)

            places = mp.linspace(0.25, 0.875, count)
            rows = mp.matrix([[x**k for k in range(count)] for x in places])
            found = solved(mp, rows, [operation(mp, g, x) for x in places])
            return [c / found[0] for c in found]

    return items_of(per_precision(fit), range(count))


@second_route(schemes.randomise)
def randomise(coefficients: Any, exponent: Any) -> list[Route]:
    """The integral over the range."""
    beta = exact_number(exponent, "exponent")
    return _fitted(
        coefficients,
        len(schemes.randomise(coefficients, exponent)),
        lambda mp, g, x: mp.quad(lambda a: g(x / a) * a ** mp.rational(beta - 1), [x, 1]),
    )


@second_route(schemes.transitive_montee)
def transitive_montee(coefficients: Any) -> list[Route]:
    """The integral of r·g(r)."""
    count = len(schemes.transitive_montee(coefficients))
    return _fitted(coefficients, count, lambda mp, g, x: mp.quad(lambda r: r * g(r), [x, 1]))


@second_route(schemes.descente)
def descente(coefficients: Any) -> list[Route]:
    """A numerical derivative."""
    count = len(schemes.descente(coefficients))
    return _fitted(coefficients, count, lambda mp, g, x: -mp.diff(g, x) / x)
