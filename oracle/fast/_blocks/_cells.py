"""Means between boxes along a model's axes, by cells on which the density of the lag is a product.

A cell that is far from the singular points takes a product Gauss rule, one that is near takes the
integral over the distance, and any other is halved. The cells' parts add up with no cancellation,
however thin or distant the boxes are.
"""

import itertools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from oracle.fast._arrays import EPSILON, TOLERANCE, Floats
from oracle.fast._blocks._orthants import radial_mean
from oracle.fast._blocks._pyramids import pyramid_mean
from oracle.fast._gauss import gauss_rule
from oracle.fast._models._curves import Curve, HardCaseError
from oracle.fast._models._structures import Structure, trusted

DensityPiece: TypeAlias = tuple[float, float, float, float]
"""The start and the width of a piece, and its density times its width at each of its ends."""
Density: TypeAlias = Sequence[DensityPiece]

_POINTS = 14
_MOST_CELLS = 1500
_WIDEST_ASPECT = 8
_WIDEST_WAVE_CELL = 6
_WIDEST_PYRAMID = 1e6
_HIGHEST_PYRAMID_DEGREE = 16


def lag_density(first: tuple[Any, Any], second: tuple[Any, Any]) -> list[DensityPiece]:
    """That of x - y for two intervals or points, cut at 0. Exact ends keep far boxes accurate."""
    (a, b), (c, d) = first, second
    short, long = sorted((b - a, d - c))
    if not long:
        return [(float(a - c), 0.0, 1.0, 1.0)]
    low, high = a - d, b - c
    knots = sorted({low, low + short, high - short, high, *[0 * low] * bool(low < 0 < high)})

    def density(t: Any) -> Any:
        return min(t - low, high - t, short) / short if short else 1

    return [
        (float(p), float(q - p), *(float(density(t) * (q - p) / long) for t in (p, q)))  # type: ignore[misc]
        for p, q in itertools.pairwise(knots)
    ]


def _folded(law: Density, stretch: float) -> list[DensityPiece]:
    """The law of the stretched absolute value."""
    if not stretch:
        return [(0.0, 0.0, 1.0, 1.0)]
    counts: dict[DensityPiece, int] = {}
    for low, width, first, last in law:
        piece = (abs(low + width), width, last, first) if low < 0 else (low, width, first, last)
        counts[piece] = counts.get(piece, 0) + 1
    return [(p * stretch, w * stretch, a * n, b * n) for (p, w, a, b), n in counts.items()]


class _Cell(NamedTuple):
    low: Floats
    width: Floats
    ends: Floats

    @property
    def mass(self) -> float:
        return float(self.ends.sum(axis=1).prod()) / (1 << len(self.low))

    def halves(self, axis: int) -> list["_Cell"]:
        found = [_Cell(*(array.copy() for array in self)) for _ in range(2)]
        for side, half in enumerate(found):
            half.width[axis] /= 2
            half.low[axis] += side * half.width[axis]
            half.ends[axis, 1 - side] = self.ends[axis].mean()
            half.ends[axis] /= 2
        return found


def _by_gauss(curve: Curve, cell: _Cell, distance: float) -> tuple[float, float]:
    smooth = not curve.oscillates and curve.shape.edge_exponent is None and curve.degree < 8
    unit = distance + float(cell.width.max()) or 1.0
    squares, weights = np.zeros(()), np.ones(())
    for low, side, (first, last) in zip(*cell, strict=True):
        few = smooth and 8 * side < distance and side < 0.5
        nodes, rule = gauss_rule(1 if not side else _POINTS // 2 if few else _POINTS)
        squares = squares[..., None] + ((low + nodes * side) / unit) ** 2
        weights = weights[..., None] * (rule * (first + (last - first) * nodes))
    values = weights.ravel() * curve.variogram(unit * np.sqrt(squares.ravel()))
    return float(values.sum()), float(np.abs(values).sum())


class _Integral:
    def __init__(self, curve: Curve) -> None:
        self._curve = curve
        self.parts: list[float] = []
        self._size = self.reach = 0.0

    def _is_smooth(self, near: float, far: float, longest: float) -> bool:
        shape = self._curve.shape
        clearance = longest * max(1, self._curve.degree / 12)
        if self._curve.oscillates and longest > _WIDEST_WAVE_CELL:
            return False
        if shape.cut_off and far + (0 if shape.edge_exponent is None else longest) > 1:
            return False
        return clearance <= near

    def _by_distance(self, cell: _Cell, far: float) -> tuple[float, float] | None:
        beyond = self._curve.shape.cut_off and far > 1
        value, size = radial_mean(self._curve, *cell, of_covariance=beyond)
        value = cell.mass - value if beyond else value
        scale = abs(value)
        if self._curve.is_power and self._curve.log_power:
            reach = far * np.array([0.5, 0.75, 1])  # A logarithm's mean may be 0.
            scale = max(scale, cell.mass * float(np.abs(self._curve.variogram(reach)).min()))
        allowed = TOLERANCE * max(scale, self._size / 64)
        # In space the size adds up some twenty terms, whose errors do not.
        margin = 1 if np.count_nonzero(cell.width) == 3 else 5
        return (value, scale) if margin * EPSILON * size <= allowed else None

    def _by_pyramids(self, cell: _Cell) -> float | None:
        curve = self._curve
        if not curve.is_power or curve.log_power or cell.low.any():
            return None
        axes = list(zip(cell.width.tolist(), cell.ends.tolist(), strict=True))
        sides = [side for side, _ in axes if side]
        if max(sides) > _WIDEST_PYRAMID * min(sides) or curve.degree > _HIGHEST_PYRAMID_DEGREE:
            return None
        atoms = math.prod(ends[0] for side, ends in axes if not side)
        return atoms * pyramid_mean(curve.exponent, sides, [ends for side, ends in axes if side])

    def _settled(self, cell: _Cell) -> tuple[float, float] | None:
        near, far = math.hypot(*cell.low), math.hypot(*(cell.low + cell.width))
        shape, longest = self._curve.shape, float(cell.width.max())
        self.reach = max(self.reach, far)
        if shape.cut_off and near > 1:
            return cell.mass, cell.mass
        if not longest or self._is_smooth(near, far, longest):
            return _by_gauss(self._curve, cell, near)
        if (mean := self._by_pyramids(cell)) is not None:
            return mean, mean
        aspect = longest / float(cell.width[cell.width > 0].min())
        radial = aspect <= _WIDEST_ASPECT or self._curve.oscillates
        if radial and (found := self._by_distance(cell, far)):
            return found
        ends = self._curve.variogram(np.array([near or far * 1e-3, far]))
        if cell.mass * float(np.ptp(ends)) < EPSILON * self._size and not self._curve.oscillates:
            return _by_gauss(self._curve, cell, near)
        return None

    def add(self, cells: list[_Cell]) -> None:
        for count, cell in enumerate(cells):  # The list grows, so the large cells come first.
            if count > _MOST_CELLS:
                raise HardCaseError
            if found := self._settled(cell):
                self.parts.append(found[0])
                self._size += found[1]
            else:
                cells += cell.halves(int(np.argmax(cell.width)))


def cell_mean(structure: Structure, laws: Sequence[Density]) -> float:
    """The mean of the term's curve under a law on each axis."""
    stretches = structure.stretches(len(laws))
    # With a jump, the share of a thin cell that is within the range would be rounded.
    if stretches is None or structure.curve.jump:
        raise HardCaseError
    folded = map(_folded, laws, stretches.tolist())
    pieces = [np.array(choice) for choice in itertools.product(*folded)]
    moving = any(piece[:, :2].any() for piece in pieces)
    if structure.is_nugget or not moving:
        if not structure.curve.shape.finite_at_origin:
            raise HardCaseError  # The oracle words the refusal.
        return float(moving)
    integral = _Integral(structure.curve)
    integral.add([_Cell(p[:, 0], p[:, 1], p[:, 2:]) for p in pieces])
    if not all(map(math.isfinite, integral.parts)):
        raise HardCaseError
    return trusted(math.fsum(integral.parts), structure.curve.drift(integral.reach))
