"""The mean of one structure between many pairs of places."""

import numpy as np

from oracle.fast._arrays import Floats, Indices
from oracle.fast._blocks._parallelotopes import parallelotope_means
from oracle.fast._blocks._places import NO_EDGES, PartPairs, Places, Templates, part_pairs
from oracle.fast._blocks._within import mean_within
from oracle.fast._models._structures import Structure

_MOST_CANCELLATION = 16
"""Among the parts of supports that have negative weights."""


def _at_points(structure: Structure, lags: Floats) -> Floats:
    arguments = structure.argument(lags)
    is_doubtful = structure.is_doubtful(lags, arguments)
    if not structure.curve.shape.finite_at_origin:
        is_doubtful |= arguments == 0
    return np.where(is_doubtful, np.nan, structure.curve.variogram(arguments))


def _of_bodies(structure: Structure, lags: Floats, own: Floats, other: Floats) -> Floats:
    """`own` and `other` are the edges of the two parts of each pair."""
    edges = np.concatenate([own, other], axis=1)
    if own.shape != other.shape:
        return parallelotope_means(structure, lags, edges)
    means = np.empty(len(lags))
    is_same = (own == other).all(axis=(1, 2)) & ~lags.any(axis=1)
    if not is_same.all():
        means[~is_same] = parallelotope_means(structure, lags[~is_same], edges[~is_same])
    if is_same.any():
        distinct, places = np.unique(own[is_same], axis=0, return_inverse=True)
        means[is_same] = np.array([mean_within(structure, body) for body in distinct])[
            places.ravel()
        ]
    return means


def _of_parts(
    structure: Structure, first: Templates, second: Templates, pairs: PartPairs
) -> Floats:
    own_orders, other_orders = first.orders[pairs.first], second.orders[pairs.second]
    means = np.full(len(pairs.lags), np.nan)
    for own in np.setdiff1d(own_orders, NO_EDGES):
        for other in np.setdiff1d(other_orders[own_orders == own], NO_EDGES):
            rows = (own_orders == own) & (other_orders == other)
            if own or other:
                edges = first.edges[pairs.first[rows], :own]
                other_edges = second.edges[pairs.second[rows], :other]
                means[rows] = _of_bodies(structure, pairs.lags[rows], edges, other_edges)
            else:
                means[rows] = _at_points(structure, pairs.lags[rows])
    return means


def pair_means(
    structure: Structure, first: Places, i: Indices, second: Places, j: Indices
) -> Floats:
    """Of its curve, between first[i[n]] and second[j[n]]. NaN where doubles cannot vouch for it."""
    means, sizes = np.zeros(len(i)), np.zeros(len(i))
    for pairs in part_pairs(first, i, second, j):
        terms = pairs.weights * _of_parts(structure, first.templates, second.templates, pairs)
        starts = np.flatnonzero(np.diff(pairs.owners, prepend=-1))
        means[pairs.owners[starts]] += np.add.reduceat(terms, starts)
        sizes[pairs.owners[starts]] += np.add.reduceat(np.abs(terms), starts)
    return np.where(sizes <= _MOST_CANCELLATION * np.abs(means), means, np.nan)
