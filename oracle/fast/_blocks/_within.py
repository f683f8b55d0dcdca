"""The mean of a structure between a segment, a parallelogram or a parallelepiped and itself."""

import itertools
import math

import numpy as np

from oracle.fast._arrays import Floats, Indices
from oracle.fast._blocks._adaptive import integrals
from oracle.fast._blocks._lag_cells import LagCells, Lines, dots
from oracle.fast._blocks._parallelotopes import (
    PANEL_TOLERANCE,
    has_route,
    in_metric,
    is_unseen,
    mean_sizes,
)
from oracle.fast._blocks._ray_tables import from_origin
from oracle.fast._models._curves import Curve, HardCaseError
from oracle.fast._models._structures import Structure


def _within(curve: Curve, cell: LagCells) -> float:
    """The lag has the density Π(1 - |t_i|), and each orthant is a pyramid on each far face."""
    edges, order = cell.edges[0], cell.order
    reach = 2 * float(cell.distances()[1][0])
    tables = [from_origin(curve, order - 1 + k, reach, reach) for k in range(order + 1)]
    if order == 1:
        square = dots(edges, edges)
        return 2 * float((tables[0].at(square) - tables[1].at(square))[0])
    faces = np.array(
        [
            np.roll(edges, -axis, axis=0) * np.array([1, *signs])[:, None]
            for axis in range(order)
            for signs in itertools.product((-1, 1), repeat=order - 1)
        ]
    )
    tolerance = PANEL_TOLERANCE * float(mean_sizes(curve, cell)[0]) / len(faces)

    def along_last(starts: Floats, directions: Floats, shares: Floats) -> Floats:
        """`shares` has the place on the face's other edge, at which the density is 1 - s·share."""
        lines = Lines.through(starts + directions / 2, directions)

        def values(rows: Indices, places: Floats) -> Floats:
            squares = lines.squares(rows, places)
            moments = [table.at(squares) for table in tables]
            middle = [shares[rows, None]] if order == 3 else []
            for factor in (np.ones(()), *middle, places + 0.5):
                moments = [low - factor * high for low, high in itertools.pairwise(moments)]
            return moments[0]

        cuts = lines.cuts(at_range=curve.shape.cut_off)
        return integrals(values, cuts, np.full(len(starts), tolerance))

    def across(rows: Indices, places: Floats) -> Floats:
        starts = faces[rows, :1] + places[..., None] * faces[rows, 1:2]
        directions = np.repeat(faces[rows, 2], places.shape[1], axis=0)
        found = along_last(starts.reshape(directions.shape), directions, places.ravel())
        return found.reshape(places.shape)

    if order == 2:
        return 2 * float(along_last(faces[:, 0], faces[:, 1], np.zeros(len(faces))).sum())
    cuts = np.tile([0.0, 1.0], (len(faces), 1))
    return 2 * float(integrals(across, cuts, np.full(len(faces), tolerance)).sum())


def mean_within(structure: Structure, edges: Floats) -> float:
    """Of its curve, for a body with these edges. NaN if doubles cannot vouch for it."""
    body = np.zeros((1, edges.shape[1])), edges[None]
    if has_route(structure.curve) and is_unseen(structure, *body).all():
        return 0.0
    cell, sure = in_metric(structure, *body)
    if not (has_route(structure.curve) and len(sure)):
        return math.nan
    try:
        mean = 1.0 if structure.is_nugget else _within(structure.curve, cell)
    except HardCaseError:
        return math.nan
    return mean if math.isfinite(mean) else math.nan
