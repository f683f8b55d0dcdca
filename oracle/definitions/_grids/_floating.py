"""A segment under a floating grid, as an integral over the distance. Lengths are in cells."""

from functools import partial
from typing import Any

from flint import fmpq

from oracle import grids
from oracle.certified.internal.inputs import exact_number, is_absent, whole_number
from oracle.certified.internal.real import HALF, ONE, ZERO
from oracle.definitions import _quadrature
from oracle.definitions._blocks._supports import sum_of_means
from oracle.definitions._convergence import Context, Number, Route, require_few_cells, second_route
from oracle.definitions._grids._means import between_errors
from oracle.definitions._models import profile_of
from oracle.supports.internal import Points, box_between


def _floating_density(mp: Context, count: int, excess: Number, r: Number) -> Number:
    """The density of the distance in 2γ̄(V, S) - γ̄(V, V), over all starts."""
    length = count + excess
    if r >= length:
        return mp.zero
    cells = mp.floor(r)
    part = r - cells
    of_longer = (cells * excess + min(part, excess)) / (count + 1)
    of_shorter = (cells * (1 - excess) + max(part - excess, 0)) / count
    return 4 * (1 - of_longer - of_shorter) / length - 2 * (length - r) / length**2


@second_route(grids.floating_variance)
def floating_variance(model: Any, mesh: Any, count: Any, excess: Any, start: Any) -> Route:
    """(5-1), with the means over the start and the excess taken inside the integral."""
    cells, side = whole_number(count, "count"), exact_number(mesh, "mesh")
    require_few_cells(cells)

    def samples(first: fmpq, size: int) -> Points:
        return Points(tuple(((first + i) * side,) for i in range(size)), (fmpq(1, size),) * size)

    def at_start(mp: Context) -> Number:
        first, length = exact_number(start, "start"), cells + exact_number(excess, "excess")
        inside = samples(first, sum(first + i <= length for i in range(cells + 2)))
        error = [(ONE, inside), (-ONE, box_between((ZERO,), (length * side,)))]
        return sum_of_means(mp, model, between_errors(error, error))

    def over_excess(mp: Context, r: Number) -> Number:
        return mp.fsum(
            _quadrature.between(mp, lambda e: _floating_density(mp, cells, e, r), low, high)
            for low, high in ((0, mp.frac(r)), (mp.frac(r), 1))
        )

    def over_start(mp: Context) -> Number:
        gamma, nodes = profile_of(mp, model, mesh), range(1, cells + 1)
        extra = HALF if is_absent(excess) else exact_number(excess, "excess")
        if is_absent(excess):
            across = gamma.integral(partial(over_excess, mp), [*nodes, cells + 1])
        else:
            cuts = [*nodes, *(mp.rational(i + extra) for i in range(cells + 1))]
            across = gamma.integral(partial(_floating_density, mp, cells, mp.rational(extra)), cuts)
        longer, shorter = samples(ZERO, cells + 1), samples(ZERO, cells)
        between = (extra, longer, longer), (1 - extra, shorter, shorter)
        return across - sum_of_means(mp, model, between)

    return over_start if is_absent(start) else at_start
