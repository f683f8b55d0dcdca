"""The mean over a disc or a ball of a shape that is a power series in R², as another such series.

The mean of f over a ball of radius a in d dimensions is Σ (a²/4)^j Δ^j f / (j! (d/2 + 1)_j). The
result is a polynomial in the distance to the centre, which any other support can average.
"""

from collections.abc import Sequence

from flint import arb, fmpq

from oracle.certified.internal.context import series_precision
from oracle.certified.internal.real import (
    ZERO,
    Real,
    error_ball,
    factorial,
    is_exactly_zero,
    to_arb,
)
from oracle.models.internal import Shape

MAX_SMOOTHED_DISTANCE = 12
"""In scales. Beyond it the series cancels too much, and an integral is quicker."""


def truncated(shape: Shape, reach: Real) -> tuple[list[Real], Real]:
    """γ as a polynomial in R², and a ball around 0 that holds the rest for R² up to `reach`."""
    terms = shape.even_terms(1)
    assert terms is not None
    if not terms[1]:
        return list(terms[0]), ZERO
    size, length = to_arb(reach).abs_upper(), 2
    tolerance = arb((1, -series_precision()))
    while not (2 * size < length and size**length / factorial(length) < tolerance):
        length += 1
    terms = shape.even_terms(length)
    assert terms is not None
    return list(terms[0]), error_ball(2 * terms[1] * size**length / factorial(length))


def smoothed(series: Sequence[Real], square_radius: Real, dimension: int) -> list[Real]:
    result, term = list(series), list(series)
    for j in range(1, len(series)):
        factor = square_radius / (j * (2 * dimension + 4 * j))
        term = [
            ZERO if is_exactly_zero(c) else c * factor * fmpq(2 * n * (2 * n + dimension - 2))
            for n, c in enumerate(term)
            if n
        ]
        result[: len(term)] = [x + y for x, y in zip(result, term, strict=False)]
    return result
