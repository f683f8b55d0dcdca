"""The closed forms of Note 106, each from the problem that it solves."""

from typing import Any

from oracle import kriging
from oracle.certified.internal.inputs import exact_number, items, whole_number
from oracle.certified.internal.limits import MAX_ITEMS
from oracle.definitions import _quadrature
from oracle.definitions._convergence import (
    Context,
    Number,
    Route,
    entries_of,
    items_of,
    per_precision,
    second_route,
)
from oracle.definitions._kriging._operators import bordered_inverse
from oracle.definitions._kriging._problem import solved
from oracle.definitions._models import Profile


def _number(mp: Context, given: Any) -> Number:
    return mp.rational(exact_number(given, "number"))


@second_route(kriging.continuous_drift_estimator)
def continuous_drift_estimator(nugget: Any, half_length: Any, degree: Any) -> dict[str, Any]:
    """The least variance over polynomial densities, whose degree grows with the precision."""
    order = whole_number(degree, "degree")

    def covariance(mp: Context) -> Any:
        r = _number(mp, half_length)
        size = mp.dps + int(2 * r * mp.sqrt(2 / _number(mp, nugget)))

        def plain(n: int) -> Number:
            return mp.mpf(2) / (n + 1) if n % 2 == 0 else mp.zero

        def distance(i: int, j: int) -> Number:
            """∬ x^i y^j abs(x - y) on (-1, 1)²."""
            ends = (1 + (-1) ** i) * plain(j) / (i + 2) - (1 - (-1) ** i) * plain(j + 1) / (i + 1)
            return 2 * plain(i + j + 2) / ((i + 1) * (i + 2)) + ends

        with mp.extradps(2 * size):
            noise, powers = _number(mp, nugget), range(size)
            form = mp.matrix(
                [[noise * r * plain(i + j) - r**3 * distance(i, j) for j in powers] for i in powers]
            )
            drift = [[r ** (s + 1) * plain(i + s) for s in range(order + 1)] for i in powers]
            return -bordered_inverse(mp, form, mp.matrix(drift))[size + 1 :, size + 1 :]

    entries = per_precision(covariance)
    return {"covariance": entries_of(lambda i, j, mp: entries(mp)[i, j], order, order)}


@second_route(kriging.continuous_residual_variogram)
def continuous_residual_variogram(model: Any, half_length: Any, lag: Any, degree: Any) -> Route:
    """The variance of ρ(x + h) - ρ(x), a measure of four atoms and a density, averaged over x."""

    def route(mp: Context) -> Number:
        r, h, gamma = _number(mp, half_length), _number(mp, lag), Profile(mp, model, 1)
        inside = gamma.within_segment(2 * r)

        def to_segment(x: Number) -> Number:
            ends = r - x, r + x
            return gamma.integral(lambda t: sum(t < e for e in ends), map(abs, ends)) / (2 * r)

        def variance(x: Number) -> Number:
            bend = (whole_number(degree, "degree") - 1) * (2 * x + h) * h * 3 / (4 * r * r)
            atoms = [(1, x + h), (-1, x), (-h / (2 * r) - bend, r), (h / (2 * r) - bend, -r)]
            total = mp.fsum(v * w * gamma(abs(a - b)) for v, a in atoms for w, b in atoms)
            if bend:
                total += 4 * bend * (mp.fsum(v * to_segment(a) for v, a in atoms) + bend * inside)
            return -total / 2

        if h == 2 * r:
            return mp.zero
        kinks = (s * (r - end) - shift for end in gamma.ranges for s in (-1, 1) for shift in (0, h))
        cuts = sorted({-r, r - h, *(x for x in kinks if -r < x < r - h)})
        return mp.quad(variance, cuts) / (2 * r - h)

    return route


@second_route(kriging.wind_rose_filter)
def wind_rose_filter(directions: Any, harmonics: Any, diffusion: Any) -> dict[str, Any]:
    """The solution of least norm, with the kernel's Fourier coefficients by quadrature."""
    count, last = whole_number(directions, "directions"), whole_number(harmonics, "harmonics", 0)

    def solve(mp: Context) -> Any:
        def gain(n: int) -> Number:
            kernel = _quadrature.between(mp, lambda t: mp.sin(t) * mp.cos(2 * n * t), 0, mp.pi)
            return mp.exp(-_number(mp, diffusion) * n * n) / kernel

        waves = [(mp.cospi, n) for n in range(last + 1)]
        waves += [(mp.sinpi, n) for n in range(1, last + 1)]
        turns = [mp.mpf(4 * j) / count for j in range(count)]
        rows = mp.matrix([[wave(n * x) for x in turns] for wave, n in waves])
        right = [*map(gain, range(last + 1)), *[0] * last]
        return list(rows.T * mp.matrix(solved(mp, rows * rows.T, right)))

    weights = per_precision(solve)
    return {
        "weights": items_of(weights, range(count)),
        "variance": lambda mp: mp.fdot(weights(mp), weights(mp)),
    }


@second_route(kriging.exponential_inverse)
def exponential_inverse(rate: Any, values: Any) -> list[Route]:
    """The dense system."""
    data = items(values, "values", exact_number, MAX_ITEMS)
    rows = range(len(data))

    def solve(mp: Context) -> Any:
        matrix = [[mp.exp(-_number(mp, rate) * abs(i - j)) for j in rows] for i in rows]
        return solved(mp, mp.matrix(matrix), [*map(mp.rational, data)])

    return items_of(per_precision(solve), rows)


@second_route(kriging.continuous_exponential_inverse)
def continuous_exponential_inverse(rate: Any, coefficients: Any, length: Any) -> dict[str, Any]:
    """The integral equation, met at as many points as the measure has unknowns."""
    g = items(coefficients, "coefficients", exact_number, MAX_ITEMS)

    def solve(mp: Context) -> Any:
        a, end = _number(mp, rate), _number(mp, length)

        def effect(k: int, y: Number) -> Number:
            return mp.quad(lambda x: x**k * mp.exp(-a * abs(x - y)), [0, y, end])

        places = mp.linspace(0, end, len(g) + 2)
        rows = [
            [*(effect(k, y) for k in range(len(g))), mp.exp(-a * y), mp.exp(a * (y - end))]
            for y in places
        ]
        right = [mp.fsum(mp.rational(c) * y**k for k, c in enumerate(g)) for y in places]
        return solved(mp, mp.matrix(rows), right)

    *density, start, end = items_of(per_precision(solve), range(len(g) + 2))
    return {"density": density, "start_mass": start, "end_mass": end}
