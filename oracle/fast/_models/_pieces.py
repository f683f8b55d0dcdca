"""Any shape as Taylor polynomials on pieces, so that a new model has its twin at no cost.

A piece is computed by the oracle the first time that a lag falls in it, and is then kept.
"""

import math
import sys
import threading
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq
from numpy.typing import NDArray

from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.errors import PrecisionError, UndecidedError
from oracle.certified.internal.real import to_arb
from oracle.fast._arrays import Floats
from oracle.fast._models._loops import Loop
from oracle.models.internal import Shape

_LENGTH = 18
_LARGEST = math.nextafter(sys.float_info.max, 0)
"""The piece of the largest double would have no end."""
_MOST_BITS = 1 << 15
_NEGLIGIBLE = arb((1, -56))
_UNDERFLOW = arb((1, -1030))
_LOW, _HIGH, _CENTRE, _RADIUS, _VARIOGRAM, _COVARIANCE, _SERIES = range(7)


class _Expansion(NamedTuple):
    variogram: arb
    covariance: arb
    terms: list[arb]
    """Those after the constant, at the end of the piece."""


def _expansion(shape: Shape, centre: fmpq, radius: fmpq) -> _Expansion:
    first, *rest = map(to_arb, shape.taylor(arb(centre), _LENGTH + 2))
    terms = [c * radius**k for k, c in enumerate(rest, start=1)]
    return _Expansion(first, to_arb(shape.covariance(centre)) if shape.bounded else first, terms)


def _row(shape: Shape, low: float, high: float) -> list[float] | None:
    """None if the piece is too wide for a polynomial to keep the last bit."""
    centre, radius = low + (high - low) / 2, (high - low) / 2
    if not low < centre < high:
        centre, radius = low, high - low  # It holds one double.
    bits = 128 + 2 * max(0, -math.frexp(low)[1])
    while bits < _MOST_BITS:
        with WorkingPrecision(bits):
            bits *= 2
            try:
                exact = (fmpq(*x.as_integer_ratio()) for x in (centre, radius))
                variogram, covariance, terms = _expansion(shape, *exact)
            except UndecidedError:
                continue
            # The function's own condition excuses an error beside its change over the piece.
            size = abs(variogram).min(abs(covariance)) + abs(terms[0]) + _UNDERFLOW
            if not all(x.rad() < size * _NEGLIGIBLE for x in (variogram, covariance, *terms)):
                continue
            bends = sum(map(abs, terms[1:]), arb(0))
            settles = abs(terms[-1]) + abs(terms[-2]) < size * _NEGLIGIBLE and 4 * bends < size
            if not settles and centre > low:
                return None
            return [low, high, centre, radius, *map(float, (variogram, covariance, *terms[:-2]))]
    raise PrecisionError(f"cannot expand the model at {centre} times its scale")


def _value_at_each(x: Floats, columns: Floats, constants: Floats, sign: float, out: Floats) -> bool:
    for i in range(len(x)):
        piece, count = 0, columns.shape[1]
        while count > 1:
            half = count // 2
            piece += half * (columns[_LOW, piece + half] <= x[i])
            count -= half
        if not x[i] < min(columns[_HIGH, piece], _LARGEST):
            return False
        offset, total = (x[i] - columns[_CENTRE, piece]) / columns[_RADIUS, piece], 0.0
        for k in range(_LENGTH - 1, 0, -1):
            total = total * offset + columns[_SERIES + k - 1, piece]
        out[i] = constants[piece] + sign * (total * offset)
    return True


_VALUE_LOOP = Loop(_value_at_each, axes=(1, 2, 1, 0, 1))


class Pieces:
    """For 0 < x < ∞, and below the range if there is one."""

    def __init__(self, shape: Shape) -> None:
        self._shape, self._lock = shape, threading.Lock()
        self._columns = np.zeros((_SERIES + _LENGTH - 1, 1))

    def _piece_at(self, x: float) -> list[float]:
        width = max(math.ldexp(1, math.frexp(x)[1] - 3), math.ulp(x))
        while True:
            low = x - x % width
            if row := _row(self._shape, low, min(low + width, sys.float_info.max)):
                return row
            width /= 2

    def _located(self, x: Floats) -> tuple[Floats, NDArray[np.intp]]:
        columns = self._columns
        index = columns[_LOW].searchsorted(x, side="right") - 1
        missing = x >= columns[_HIGH].take(index)
        if not missing.any():
            return columns, index
        rows, pending = [], np.sort(x[missing])
        while len(pending):
            rows.append(self._piece_at(float(pending[0])))
            pending = pending[pending.searchsorted(rows[-1][_HIGH]) :]
        with self._lock:
            joined = np.hstack([self._columns, np.transpose(rows)])
            self._columns = joined[:, np.unique(joined[_LOW], return_index=True)[1]].copy(order="C")
        return self._located(x)

    def _rise(self, x: Floats, constant: int | None) -> tuple[Floats, Floats]:
        """A column's constant and γ less its own; or else the radius and the slope times it."""
        x = np.minimum(x, _LARGEST)
        columns, index = self._located(x)
        radius = columns[_RADIUS].take(index)
        offset, total = (x - columns[_CENTRE].take(index)) / radius, np.zeros(x.shape)
        for k in range(_LENGTH - 1, 0, -1):
            coefficients = columns[_SERIES + k - 1]
            total *= offset
            total += (coefficients * k if constant is None else coefficients).take(index)
        if constant is None:
            return radius, total
        return columns[constant].take(index), total * offset

    def _value(self, x: Floats, constant: int, sign: float) -> Floats:
        columns = self._columns
        if (compiled := _VALUE_LOOP.filled(x, columns, columns[constant], sign)) is not None:
            return compiled
        start, rise = self._rise(x, constant)
        return start + sign * rise

    def variogram(self, x: Floats) -> Floats:
        return self._value(x, _VARIOGRAM, 1.0)

    def covariance(self, x: Floats) -> Floats:
        return self._value(x, _COVARIANCE, -1.0)

    def slope(self, x: Floats) -> Floats:
        radius, rise = self._rise(x, None)
        return rise / radius
