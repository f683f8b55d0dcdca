"""The mean of a structure over many parallelotopes of lags, under any matrix.

A cell that is clear of the origin and of the range takes a product Gauss rule, of an order that its
clearance fixes. Any other is reduced to its edges. Where that would cancel, as for a thin block, or
where there is a fourth edge, the cell is the integral of its sections.
"""

import itertools
import math
from functools import lru_cache

import numpy as np

from oracle.fast._arrays import Flags, Floats, Indices
from oracle.fast._blocks._adaptive import integrals
from oracle.fast._blocks._cones import cone_means, segment_means
from oracle.fast._blocks._lag_cells import LagCells, dots
from oracle.fast._gauss import gauss_rule
from oracle.fast._models._curves import Curve, HardCaseError
from oracle.fast._models._structures import Structure

PANEL_TOLERANCE = 5e-14
_GAUSS_DECAY = 31.0
"""A product rule's error is about exp(-that) of the curve's size."""
_MOST_POINTS = 32
_MOST_NODES = (1, 32, 500, 3000, 200_000, 500_000, 500_000)
"""For each number of edges. Beyond it another route is quicker."""
_NODES_AT_ONCE = 32_000
_CELLS_AT_ONCE = 4096
_MOST_SECTIONED = 4
_MOST_CANCELLATION = 1500
_WAVE_CLEARANCE = 2.0
_TAME_DEGREE = 4
_LEAST_LENGTH, _GREATEST_LENGTH = 1e-25, 1e25


@lru_cache(maxsize=512)
def _product_rule(orders: tuple[int, ...]) -> tuple[Floats, Floats]:
    """The products of two of 1, t_1, t_2, ... at the nodes, a row for each, and the weights."""
    rules = [gauss_rule(order) for order in orders]
    grids = np.meshgrid(*(nodes - 0.5 for nodes, _ in rules), indexing="ij")
    weights = math.prod(np.meshgrid(*(w for _, w in rules), indexing="ij"), start=np.ones(()))
    factors = [np.ones(weights.size), *(grid.ravel() for grid in grids)]
    pairs = itertools.combinations_with_replacement(range(len(factors)), 2)
    return np.array([factors[i] * factors[j] * (1 + (i != j)) for i, j in pairs]), weights.ravel()


def _quadratic_forms(cells: LagCells) -> Floats:
    """The coefficients of the squared distance, in the order of `_product_rule`."""
    vectors = [cells.centres, *cells.edges.transpose(1, 0, 2)]
    pairs = itertools.combinations_with_replacement(vectors, 2)
    return np.column_stack([dots(*pair) for pair in pairs])


def _by_gauss(curve: Curve, forms: Floats, orders: tuple[int, ...]) -> Floats:
    rule = _product_rule if math.prod(orders) <= _MOST_NODES[3] else _product_rule.__wrapped__
    products, weights = rule(orders)
    means, step = np.empty(len(forms)), _NODES_AT_ONCE // len(weights) + 1
    for first in range(0, len(forms), step):
        squares = forms[first : first + step] @ products
        means[first : first + step] = curve.variogram(np.sqrt(squares, out=squares)) @ weights
    return means


def mean_sizes(curve: Curve, cells: LagCells) -> Floats:
    """About the mean of abs(γ) over each cell."""
    products, weights = _product_rule((3,) * cells.order)
    squares = np.abs(_quadratic_forms(cells) @ products)
    return np.asarray(np.abs(curve.variogram(np.sqrt(squares))) @ weights)


def _orders(curve: Curve, cells: LagCells, nearest: Floats, farthest: Floats) -> Floats:
    """Gauss's points on each edge, from the ellipse within which the curve stays of one size."""
    clearance = nearest * min(1, _TAME_DEGREE / max(curve.degree, 1))
    if curve.oscillates:
        clearance = np.minimum(clearance, _WAVE_CLEARANCE)
    if curve.shape.cut_off and curve.shape.edge_exponent is not None:
        clearance = np.minimum(clearance, 1 - farthest)
    if curve.shape.cut_off:
        clearance = np.where(farthest < 1, clearance, 0)
    lengths = np.sqrt(dots(cells.edges, cells.edges))
    orders = np.ceil(_GAUSS_DECAY / 2 / np.arcsinh(2 * clearance[:, None] / lengths))
    # Two points where one might do: near a zero of γ the size is that of its change.
    return np.where(lengths > 0, np.maximum(orders, 2), 1)


def _by_sections(curve: Curve, cells: LagCells, allowed: Floats) -> Floats:
    """The integral along the shortest edge of the means over the others."""
    by_length = np.argsort(dots(cells.edges, cells.edges), axis=1)
    edges = np.take_along_axis(cells.edges, by_length[..., None], axis=1)

    def values(rows: Indices, places: Floats) -> Floats:
        centres = cells.centres[rows, None] + places[..., None] * edges[rows, :1]
        others = np.repeat(edges[rows, 1:], places.shape[1], axis=0)
        sections = LagCells(centres.reshape(len(others), -1), others)
        return _cell_means(curve, sections).reshape(places.shape)

    return integrals(values, np.tile([-0.5, 0.5], (len(allowed), 1)), allowed)


def _near_means(curve: Curve, cells: LagCells) -> Floats:
    sizes = mean_sizes(curve, cells)
    allowed = PANEL_TOLERANCE * sizes
    if cells.order == 1:
        return segment_means(curve, cells, allowed)
    means = np.full(len(sizes), np.nan)
    if cells.order <= 3:
        means = cone_means(curve, cells, sizes, allowed)
    if cells.order <= _MOST_SECTIONED and (left := np.isnan(means)).any():
        means[left] = _by_sections(curve, cells.chosen(left), allowed[left])
    return means


def _cell_means(curve: Curve, cells: LagCells) -> Floats:
    nearest, farthest = cells.distances()
    means = np.ones(len(nearest))
    orders = _orders(curve, cells, nearest, farthest)
    is_wanted = ~((nearest >= 1) & curve.shape.cut_off)
    is_clear = (orders.prod(axis=1) <= _MOST_NODES[cells.order]) & (orders <= _MOST_POINTS).all(1)
    if (clear := np.flatnonzero(is_wanted & is_clear)).size:
        keys = orders[clear] @ (_MOST_POINTS + 1.0) ** np.arange(cells.order)
        by_key = np.argsort(keys)
        clear = clear[by_key]
        forms = _quadratic_forms(cells.chosen(clear))
        changes = np.flatnonzero(np.diff(keys[by_key])) + 1
        for first, last in itertools.pairwise([0, *changes.tolist(), len(clear)]):
            shared = tuple(map(int, orders[clear[first]]))
            means[clear[first:last]] = _by_gauss(curve, forms[first:last], shared)
    near = np.flatnonzero(is_wanted & ~is_clear)
    for first in range(0, len(near), _CELLS_AT_ONCE):
        rows = near[first : first + _CELLS_AT_ONCE]
        means[rows] = _near_means(curve, cells.chosen(rows))
    return means


def in_metric(structure: Structure, centres: Floats, edges: Floats) -> tuple[LagCells, Indices]:
    """The cells in the structure's metric, and those whose means the rounding of that spares."""
    images = structure.images(centres.shape[-1]).T
    cells = LagCells(centres @ images, edges @ images)
    spread = np.sqrt(dots(cells.edges, cells.edges).sum(axis=1) / 12)
    typical = np.hypot(np.sqrt(dots(cells.centres, cells.centres)), spread)
    bare = (np.abs(centres) + np.abs(edges).sum(axis=1) / 2) @ np.abs(images)
    uncancelled = np.sqrt(dots(bare, bare))
    curve = structure.curve
    is_sure = uncancelled * curve.condition(0) < _MOST_CANCELLATION * typical
    is_sure &= (typical > _LEAST_LENGTH) & (uncancelled < _GREATEST_LENGTH)
    if curve.oscillates:
        # A wave moves by its slope times the rounding of the lag, however low it is there.
        moves = uncancelled * np.minimum(typical, 1)
        is_sure &= moves < _MOST_CANCELLATION * mean_sizes(curve, cells)
    elif curve.log_power:
        moves = uncancelled * typical ** (curve.degree - 1)
        is_sure &= moves < _MOST_CANCELLATION * mean_sizes(curve, cells)
    return cells, np.flatnonzero(is_sure)


def is_unseen(structure: Structure, centres: Floats, edges: Floats) -> Flags:
    """Whether each cell lies along axes that a zonal structure ignores."""
    is_seen = structure.images(centres.shape[-1]).any(axis=0)
    return np.asarray(~(centres[:, is_seen].any(axis=1) | edges[..., is_seen].any(axis=(1, 2))))


def has_route(curve: Curve) -> bool:
    return curve.shape.finite_at_origin and not curve.jump


def parallelotope_means(structure: Structure, centres: Floats, edges: Floats) -> Floats:
    """The mean of the structure's curve at centres[n] + Σ t_i·edges[n, i], for |t_i| ≤ 1/2.

    It is NaN where doubles cannot vouch for it.
    """
    means = np.full(len(centres), np.nan)
    if not has_route(structure.curve):
        return means
    means[is_unseen(structure, centres, edges)] = 0
    cells, sure = in_metric(structure, centres, edges)
    try:
        means[sure] = (
            1.0 if structure.is_nugget else _cell_means(structure.curve, cells.chosen(sure))
        )
    except HardCaseError:
        return means
    return np.where(np.isfinite(means), means, np.nan)
