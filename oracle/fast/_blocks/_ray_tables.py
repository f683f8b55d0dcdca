"""A curve's means along rays from the origin, as polynomials on pieces of the squared distance.

They are made from the curve's values alone, so every shape has them.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from oracle.fast._arrays import EPSILON, Floats, Indices
from oracle.fast._gauss import gauss_rule
from oracle.fast._models._curves import Curve, HardCaseError

_LENGTH = 13
_PIECES_AN_OCTAVE = 4
_NEGLIGIBLE_OCTAVES = 96
"""Of the square. Lags so much shorter than a block have no weight, even along a single axis."""
_MOST_PIECES = 20_000
_NARROWEST = 2.0**-44
_CLOSE = 1 / 16
_NODES = np.cos(np.pi / _LENGTH * (np.arange(_LENGTH) + 0.5))


@cache
def _transforms() -> tuple[Floats, Floats]:
    """From values at the nodes to Chebyshev's coefficients, and from those to the powers'."""
    to_chebyshev = np.linalg.inv(chebyshev.chebvander(_NODES, _LENGTH - 1)).T
    to_powers = np.zeros((_LENGTH, _LENGTH))
    for k, row in enumerate(np.eye(_LENGTH)):
        to_powers[k, : k + 1] = chebyshev.cheb2poly(row[: k + 1])
    return to_chebyshev.astype(np.float64), to_powers


def _nodes(starts: Floats, stops: Floats) -> Floats:
    return (starts + stops)[:, None] / 2 + (stops - starts)[:, None] / 2 * _NODES


def _coefficients(values: Floats) -> Floats:
    """Chebyshev's. Taking out a value first keeps its rounding out of the others."""
    middle = values[:, _LENGTH // 2]
    found: Floats = (values - middle[:, None]) @ _transforms()[0]
    found[:, 0] += middle
    return found


def _running_sums(terms: Floats) -> tuple[Floats, Floats]:
    """From 0, each as the sum of two doubles."""
    sums = np.concatenate([[0.0], np.cumsum(terms)])
    share = sums[1:] - sums[:-1]
    lost = (sums[:-1] - (sums[1:] - share)) + (terms - share)
    return sums, np.concatenate([[0.0], np.cumsum(lost)])


class RayTable:
    """A function of the squared distance. Outside its ends it is taken as constant."""

    def __init__(self, ends: Floats, values: Floats) -> None:
        self._ends = ends
        self._centres = (ends[1:] + ends[:-1]) / 2
        self._radii = (ends[1:] - ends[:-1]) / 2
        self._sizes = np.abs(values).max(axis=1)
        self._powers = np.ascontiguousarray((_coefficients(values) @ _transforms()[1]).T)
        self._integrated = self._powers / np.arange(1, _LENGTH + 1)[:, None]
        # The integral over each half of a piece, so that the sums reach its centre and its ends.
        signs = (-1.0) ** np.arange(_LENGTH)
        halves = np.column_stack([signs @ self._integrated, self._integrated.sum(axis=0)])
        self._sums, self._rests = _running_sums((halves * self._radii[:, None]).ravel())

    def _clipped(self, squares: Floats) -> Floats:
        return np.asarray(np.minimum(np.maximum(squares, self._ends[0]), self._ends[-1]))

    def _piece(self, squares: Floats) -> Indices:
        return self._ends[1:-1].searchsorted(squares, side="right")

    def _polynomial(self, rows: Floats, piece: Indices, steps: Floats) -> Floats:
        offsets = steps / self._radii.take(piece)
        total: Floats = rows[-1].take(piece)
        taken = np.empty(piece.shape)
        for row in rows[-2::-1]:
            total *= offsets
            total += row.take(piece, mode="clip", out=taken)
        return total

    def largest(self, low: Floats, high: Floats) -> Floats:
        """At least the function's size between each two squares."""
        below = np.maximum.accumulate(self._sizes)
        above = np.maximum.accumulate(self._sizes[::-1])[::-1]
        return np.minimum(above[self._piece(low)], below[self._piece(high)])

    def at(self, squares: Floats) -> Floats:
        squares = self._clipped(squares)
        piece = self._piece(squares)
        return self._polynomial(self._powers, piece, squares - self._centres.take(piece))

    def _integral(self, squares: Floats) -> tuple[Floats, Floats]:
        """From the first end, as a sum of two parts."""
        piece = self._piece(squares)
        steps = squares - self._centres.take(piece)
        rise = self._polynomial(self._integrated, piece, steps)
        rise *= steps
        rise += self._rests[1::2].take(piece)
        return self._sums[1::2].take(piece), rise

    def _mean_in_piece(self, piece: Indices, low: Floats, high: Floats) -> Floats:
        """The divided difference of the integral, by Horner's rule, which subtracts nothing."""
        centres, radii = self._centres.take(piece), self._radii.take(piece)
        first, second = (low - centres) / radii, (high - centres) / radii
        quotient = self._integrated[-1].take(piece)
        mean: Floats = quotient.copy()
        for row in self._integrated[-2::-1]:
            quotient *= first
            quotient += row.take(piece)
            mean *= second
            mean += quotient
        return mean

    def _mean_of_close(self, low: Floats, high: Floats) -> Floats:
        first, last = self._piece(low), self._piece(high)
        stop = np.minimum(high, self._ends[first + 1])
        means = self._mean_in_piece(first, low, stop)
        if (apart := np.flatnonzero(first < last)).size:
            first, last = first[apart], last[apart]
            low, high, stop = low[apart], high[apart], stop[apart]
            start = self._ends[last]
            total = self._sums[2 * last] - self._sums[2 * first + 2]
            total += self._rests[2 * last] - self._rests[2 * first + 2]
            total += means[apart] * (stop - low)
            total += self._mean_in_piece(last, start, high) * (high - start)
            means[apart] = total / (high - low)
        return means

    def means_between(self, anchors: Floats, squares: Floats) -> Floats:
        """Item [i, j, k] is the mean from anchors[i, j] to squares[j, k]."""
        anchors, squares = self._clipped(anchors), self._clipped(squares)
        (start, start_rest), (stop, stop_rest) = self._integral(anchors), self._integral(squares)
        spans = squares - anchors[..., None]
        means: Floats = stop - start[..., None]
        means += stop_rest - start_rest[..., None]
        means /= spans
        if (is_close := np.abs(spans) < _CLOSE * squares).any():
            i, j, k = np.nonzero(is_close)
            pair = anchors[i, j], squares[j, k]
            means[is_close] = self._mean_of_close(np.minimum(*pair), np.maximum(*pair))
        return means


@lru_cache(maxsize=64)
def _ends(curve: Curve, lowest: int, highest: int) -> Floats:
    """Of pieces on which a polynomial keeps the curve's digits. The range is one of them."""
    steps = np.arange(lowest * _PIECES_AN_OCTAVE, highest * _PIECES_AN_OCTAVE + 1)
    ends = 2.0 ** (steps / _PIECES_AN_OCTAVE)
    starts, stops = ends[:-1], ends[1:]
    conditions = np.array([max(curve.condition(x), curve.degree) for x in np.sqrt(stops).tolist()])
    sizes = np.abs(curve.variogram(np.sqrt(_nodes(starts, stops)))).max(axis=1)
    if not np.isfinite(sizes).all():
        raise HardCaseError
    # Next to a zero of the curve, its noise is that of its neighbours.
    sizes[1:] = np.maximum(sizes[1:], sizes[:-1])
    noise = EPSILON * (6 + conditions) * sizes + 1e-290
    while len(starts):
        values = curve.variogram(np.sqrt(_nodes(starts, stops)))
        is_rough = np.abs(_coefficients(values)[:, -2:]).max(axis=1) > noise
        is_rough &= stops - starts > _NARROWEST * stops
        starts, stops, noise = starts[is_rough], stops[is_rough], np.tile(noise[is_rough], 2)
        middles = (starts + stops) / 2
        ends = np.concatenate([ends, middles])
        if len(ends) > _MOST_PIECES:
            raise HardCaseError
        starts, stops = np.concatenate([starts, middles]), np.concatenate([middles, stops])
    return np.sort(ends)


def _moments(
    function: Callable[[Floats], Floats], power: int, starts: Floats, stops: Floats, unit: float
) -> Floats:
    """∫ function(r) (r/unit)^power dr/unit between squared distances."""
    nodes, weights = gauss_rule(_LENGTH // 2 + 2)
    low = np.sqrt(starts)
    widths = (stops - starts) / (np.sqrt(stops) + low)
    radii = low[..., None] + widths[..., None] * nodes
    return np.asarray((function(radii) * (radii / unit) ** power) @ weights * (widths / unit))


@lru_cache(maxsize=64)
def _from_origin(curve: Curve, power: int | None, lowest: int, highest: int) -> RayTable:
    ends = _ends(curve, lowest, highest)
    squares = _nodes(ends[:-1], ends[1:])
    if power is None:
        return RayTable(ends, curve.variogram(np.sqrt(squares)))
    unit = 2.0 ** ((lowest + highest) // 4)
    first = np.sqrt(ends[:1])
    head = curve.variogram(first) * (first / unit) ** (power + 1) / (power + 1)
    whole = _moments(curve.variogram, power, ends[:-2], ends[1:-1], unit)
    before = np.add(*_running_sums(np.concatenate([head, whole])))[1:]
    moments = before[:, None] + _moments(curve.variogram, power, ends[:-1, None], squares, unit)
    return RayTable(ends, moments / (np.sqrt(squares) / unit) ** (power + 1))


def from_origin(curve: Curve, power: int | None, size: float, reach: float) -> RayTable:
    """∫ γ(s·r) s^power ds over [0, 1], or γ(r) for None, for blocks of that size within reach."""
    lowest = math.floor(2 * math.log2(min(size, 1.0)) / 16) * 16 - _NEGLIGIBLE_OCTAVES
    highest = math.floor(math.log2(reach)) * 2 + 2
    return _from_origin(curve, power, lowest, highest)


@lru_cache(maxsize=64)
def from_range(curve: Curve, power: int | None) -> RayTable:
    """∫ C(s·r) s^power ds from 1 on, or -C(r) for None, for r beyond half the range."""
    ends = np.append(_ends(curve, -2, 1), 2.0 ** np.arange(2, 200))
    squares = _nodes(ends[:-1], ends[1:])
    if power is None:
        return RayTable(ends, -curve.covariance(np.sqrt(squares)))
    whole = _moments(curve.covariance, power, ends[1:-1], ends[2:], 1.0)
    after = np.add(*_running_sums(whole[::-1]))[::-1]
    moments = after[:, None] + _moments(curve.covariance, power, squares, ends[1:, None], 1.0)
    return RayTable(ends, moments / np.sqrt(squares) ** (power + 1))
