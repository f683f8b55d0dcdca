"""Variances on a line, as double sums and as integrals over the distance. Lengths are in cells."""

from collections.abc import Sequence
from typing import Any, assert_never

from oracle import grids
from oracle.certified.internal.inputs import exact_number, is_absent, vector, whole_number
from oracle.definitions import _quadrature
from oracle.definitions._convergence import Context, Number, Route, require_few_cells, second_route
from oracle.definitions._models import Profile
from oracle.summation.internal import Layout


def profile_of(mp: Context, model: Any, mesh: Any) -> Profile:
    return Profile(mp, model, mp.rational(vector(mesh, "mesh", exact_number)[0]))


def _within(length: Number, r: Number) -> Number:
    """The density of the distance between two uniform points of a segment."""
    return 2 * max(length - r, 0) / length**2


def within_segment(gamma: Profile, length: Number) -> Number:
    return gamma.integral(lambda r: _within(gamma.mp.mpf(length), r), [length])


def _between_samples(gamma: Profile, weights: Sequence[Number]) -> Number:
    at_lag = [gamma(gamma.mp.mpf(lag)) for lag in range(len(weights))]
    pairs = ((i, v, j, w) for i, v in enumerate(weights) for j, w in enumerate(weights))
    return gamma.mp.fsum(v * w * at_lag[abs(i - j)] for i, v, j, w in pairs)


def _equal_weights(mp: Context, count: int) -> list[Number]:
    require_few_cells(count)
    return [mp.one / count] * count


def _estimation_variance(
    gamma: Profile, length: Number, start: Number, weights: Sequence[Number]
) -> Number:
    """2γ̄(V, S) - γ̄(V, V) - γ̄(S, S), for samples at start + i."""
    reaches = [(x, w) for i, w in enumerate(weights) for x in (start + i, length - start - i)]

    def density(r: Number) -> Number:
        return 2 * gamma.mp.fsum(w for x, w in reaches if r < x) / length - _within(length, r)

    cuts = [length, *(x for x, _ in reaches if x > 0)]
    return gamma.integral(density, cuts) - _between_samples(gamma, weights)


def line_variance(gamma: Profile, count: int, layout: Layout) -> Number:
    if layout in (Layout.RANDOM, Layout.STRATIFIED):
        return within_segment(gamma, count if layout is Layout.RANDOM else 1) / count
    mp = gamma.mp
    weights = _equal_weights(mp, count)
    if layout is Layout.CENTRED:
        return _estimation_variance(gamma, mp.mpf(count), mp.one / 2, weights)
    if layout is Layout.CLOSED:
        trapezoid = [weights[0] / 2, *weights[1:], weights[0] / 2]
        return _estimation_variance(gamma, mp.mpf(count), mp.zero, trapezoid)
    if layout is Layout.FLOATING:
        return within_segment(gamma, count) - _between_samples(gamma, weights)
    assert_never(layout)


def _floating_density(mp: Context, count: int, excess: Number, r: Number) -> Number:
    """The density of the distance in 2γ̄(V, S) - γ̄(V, V), over all starts."""
    length = count + excess
    if r >= length:
        return mp.zero
    cells = mp.floor(r)
    part = r - cells
    of_longer = (cells * excess + min(part, excess)) / (count + 1)
    of_shorter = (cells * (1 - excess) + max(part - excess, 0)) / count
    return 4 * (1 - of_longer - of_shorter) / length - _within(length, r)


@second_route(grids.floating_variance)
def floating_variance(model: Any, mesh: Any, count: Any, excess: Any, start: Any) -> Route:
    """(5-1), with the means over the start and the excess taken inside the integral."""
    cells = whole_number(count, "count")
    require_few_cells(cells)

    def over_excess(mp: Context, r: Number) -> Number:
        return mp.fsum(
            _quadrature.between(mp, lambda e: _floating_density(mp, cells, e, r), low, high)
            for low, high in ((0, mp.frac(r)), (mp.frac(r), 1))
        )

    def route(mp: Context) -> Number:
        gamma, nodes = profile_of(mp, model, mesh), range(1, cells + 1)
        if is_absent(excess):
            extra = mp.one / 2
            across = gamma.integral(lambda r: over_excess(mp, r), [*nodes, cells + 1])
        elif is_absent(start):
            extra = mp.rational(exact_number(excess, "excess"))
            cuts = [*nodes, *(i + extra for i in range(cells + 1))]
            across = gamma.integral(lambda r: _floating_density(mp, cells, extra, r), cuts)
        else:
            first, length = exact_number(start, "start"), cells + exact_number(excess, "excess")
            weights = _equal_weights(mp, sum(first + i <= length for i in range(cells + 2)))
            return _estimation_variance(gamma, mp.rational(length), mp.rational(first), weights)
        longer, shorter = (_between_samples(gamma, _equal_weights(mp, cells + n)) for n in (1, 0))
        return across - extra * longer - (1 - extra) * shorter

    return route


def cell_covariance(gamma: Profile, cells: int) -> Number:
    """(118): centre with cell, twice, less cell with cell, less centre with centre."""
    mp = gamma.mp

    def density(r: Number) -> Number:
        offsets = (abs(r - cells), r + cells)
        return mp.fsum(2 * (2 * x < 1) - max(1 - x, 0) for x in offsets)

    cuts = [abs(cells + mp.mpf(k) / 2) for k in range(-2, 3)]
    return gamma.integral(density, cuts) - gamma(mp.mpf(cells))
