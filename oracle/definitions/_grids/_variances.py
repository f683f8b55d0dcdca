"""The variances of grids, each as the double sum that defines it."""

import math
from typing import Any

from oracle import grids
from oracle.certified.internal.inputs import constant, vector, whole_number, word
from oracle.definitions._blocks._supports import sum_of_means
from oracle.definitions._convergence import Context, Number, Route, second_route
from oracle.definitions._grids import _means
from oracle.definitions._models import profile_of
from oracle.models import anisotropic
from oracle.summation.internal import LAYOUTS, Layout
from oracle.supports.internal import read_vector


def _counts(counts: Any) -> tuple[int, ...]:
    return vector(counts, "counts", whole_number)


def _basis(basis: Any) -> Any:
    return vector(basis, "basis", lambda row, name: vector(row, name, constant))


def _in_cells(model: Any, basis: Any) -> Any:
    return anisotropic(model, list(zip(*_basis(basis), strict=True)))


def _variance(model: Any, mesh: Any, counts: Any, layout: Layout) -> Route:
    sides, cells = read_vector(mesh, "mesh"), _counts(counts)
    return lambda mp: sum_of_means(mp, model, _means.grid_means(sides, cells, layout))


@second_route(grids.grid_variance)
def grid_variance(model: Any, mesh: Any, counts: Any, layout: Any) -> Route:
    """The double sums (4-1) and (112), with their integrals by quadrature."""
    return _variance(model, mesh, counts, word(layout, "layout", LAYOUTS))


@second_route(grids.oblique_grid_variance)
def oblique_grid_variance(model: Any, basis: Any, counts: Any, layout: Any) -> Route:
    """(112), in the coordinates of the grid."""
    mesh = [1] * len(_counts(counts))
    return _variance(_in_cells(model, basis), mesh, counts, word(layout, "layout", LAYOUTS))


@second_route(grids.hexagonal_grid_variance)
def hexagonal_grid_variance(model: Any, mesh: Any, counts: Any, layout: Any) -> Route:
    """(112), with the whole field as one polygon."""
    side, cells = constant(mesh, "mesh"), _counts(counts)
    basis = [[side * constant(x, "basis") for x in row] for row in ((1, 0), (0.5, "sqrt(3/4)"))]
    (whole, samples), (cell, _) = _means.hexagon_field(cells), _means.hexagon_field([1, 1])
    means = _means.layout_means(
        whole, cell, lambda: samples, math.prod(cells), word(layout, "layout", LAYOUTS)
    )
    return lambda mp: sum_of_means(mp, _in_cells(model, basis), means)


@second_route(grids.composed_variance)
def composed_variance(model: Any, mesh: Any, counts: Any) -> dict[str, Any]:
    """The variance (14) of one line, one plane and the block, each from its sections."""
    sides, cells = read_vector(mesh, "mesh"), _counts(counts)
    order = sorted(range(len(sides)), key=sides.__getitem__)

    def term(rank: int) -> Route:
        means = _means.section_means(sides, cells, order[:rank], order[rank])
        copies = math.prod(cells[i] for i in order[rank + 1 :])
        return lambda mp: sum_of_means(mp, model, means) / copies

    terms, exact = [*map(term, range(len(sides)))], _variance(model, mesh, counts, Layout.CENTRED)

    def total(mp: Context) -> Number:
        return mp.fsum(route(mp) for route in terms)

    return {"terms": terms, "total": total, "error": lambda mp: exact(mp) - total(mp)}


@second_route(grids.extension_approximation)
def extension_approximation(model: Any, mesh: Any, counts: Any) -> dict[str, Route]:
    """(114) over the count."""
    cells = _counts(counts)
    one, exact = (_variance(model, mesh, n, Layout.CENTRED) for n in ([1] * len(cells), cells))
    return {
        "approximation": lambda mp: one(mp) / math.prod(cells),
        "error": lambda mp: exact(mp) - one(mp) / math.prod(cells),
    }


@second_route(grids.extension_covariance)
def extension_covariance(model: Any, mesh: Any, lag: Any) -> Route:
    """(15) and (118)."""
    means = _means.cell_means(read_vector(mesh, "mesh"), read_vector(lag, "lag"))
    return lambda mp: sum_of_means(mp, model, means)


def _transitive(model: Any, basis: Any) -> Route:
    sides, in_cells = _basis(basis), _in_cells(model, basis)

    def route(mp: Context) -> Number:
        volume = abs(mp.det(mp.matrix([[*map(mp.number, side)] for side in sides])))
        if len(sides) == 1:
            return -2 * volume * profile_of(mp, in_cells, 1).summation_limit(mp.zero)
        return volume * _means.lattice_excess(mp, in_cells, len(sides))

    return route


@second_route(grids.transitive_variance)
def transitive_variance(model: Any, mesh: Any) -> Route:
    """(48), with the sum and the integral faded out together far from the origin."""
    sides = read_vector(mesh, "mesh")
    return _transitive(
        model, [[a * int(i == j) for j in range(len(sides))] for i, a in enumerate(sides)]
    )


@second_route(grids.oblique_transitive_variance)
def oblique_transitive_variance(model: Any, basis: Any) -> Route:
    """(48), in the coordinates of the grid."""
    return _transitive(model, basis)
