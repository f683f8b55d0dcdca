"""The mean of c(x - y)² over a box, for a model that does not separate.

The lags are cut into boxes that each have at most one of the singular points 0 and ±h, at a corner.
Such a box is a union of pyramids about that corner, along whose rays the variable is -log t.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

from flint import arb, fmpq

from oracle.blocks.internal import Geometry, tight_square
from oracle.certified.internal.context import WorkingPrecision, precision
from oracle.certified.internal.cubature import Cuboid, Field, cubature, halves, real_regions
from oracle.certified.internal.errors import UndecidedError, UnsupportedError, shown
from oracle.certified.internal.quadrature import Region, Sector
from oracle.certified.internal.real import ONE, ZERO, Real, error_ball, is_exactly_zero, to_arb
from oracle.fluctuations._rectangle_increments import lag_intervals, side_density
from oracle.models import Model
from oracle.models.internal import Term, radial_terms
from oracle.supports.internal import Vector, difference

_PROBE_BITS = 128
_MOST_TAIL_CUTS = 64


class _Form:
    """A term as a sum of squares of rows, which keeps a bound on a region tight."""

    def __init__(self, term: Term, dimension: int) -> None:
        scale, axes = to_arb(term.scale.real()), range(dimension)
        rows = [[entry.real() for entry in row] for row in term.matrix or ()]
        self._rows = [
            [(j, to_arb(x) / scale) for j, x in enumerate(row) if not is_exactly_zero(x)]
            for row in rows or [[fmpq(int(i == j)) for j in axes] for i in axes]
        ]
        self.shape, self.coefficient = term.shape, to_arb(term.coefficient.real())

    def images(self, lag: Sequence[Any]) -> list[Any]:
        return [sum(x * lag[j] for j, x in row) for row in self._rows if row]

    def square(self, lag: Sequence[arb]) -> arb:
        return sum((y * y for y in self.images(lag)), arb(0))

    def bound(self, lag: Sequence[Region], factor: Sector | None) -> arb | None:
        """Of the term at the lag times a factor, if it is analytic there."""
        square = sum(map(tight_square, self.images(lag)), Region(0))
        if not square.real > 0:
            return None
        low, high = square.abs_lower().sqrt(), square.abs_upper().sqrt()
        angle = square.arg().abs_upper() / 2
        if factor is not None:
            low, high, angle = low * factor.low, high * factor.high, angle + factor.angle
        if not angle < 1.5 or (self.shape.edge_exponent is not None and not high < 1):
            return None
        sector = Sector(low.abs_lower(), high.abs_upper(), angle)
        bounds = self.shape.moment_bounds(sector, 0, inside=True)
        return None if bounds is None else abs(self.coefficient) * bounds[0]


class _Patch:
    """K(s)·c(s)² at s = corner + t·(v₁·side₁, v₂·side₂, ...), with the Jacobian.

    On a plain box t = 1. On a pyramid t = exp(-u), and u stands in the place of the v that is 1.
    """

    def __init__(
        self, squares: "IncrementSquares", corner: Vector, sides: Vector, apex_axis: int | None
    ) -> None:
        self._forms, self._apex_axis = squares.forms(), apex_axis
        self._axes, self._sides = squares.axes, [arb(x) for x in sides]
        self._centres = [
            (weight, [arb(x) for x in offset], apex_axis is not None and not any(offset))
            for weight, centre in squares.centres
            for offset in [difference(corner, centre)]
        ]
        # The density of the lag on an axis, times the side, is linear in t·v.
        ends = ((squares.lengths[i], corner[i], corner[i] + sides[i]) for i in self._axes)
        self._densities = [[*map(arb, side_density(*end))] for end in ends]

    def _steps(self, point: Sequence[Any], zero: Any) -> tuple[Any, list[Any], list[Any]]:
        """t, the direction, and t·v on each axis."""
        t, direction, shares = zero + 1, [zero] * len(self._sides), list(point)
        if self._apex_axis is not None:
            t, shares[self._apex_axis] = (-point[self._apex_axis]).exp(), zero + 1
        for axis, share in zip(self._axes, shares, strict=True):
            direction[axis] = share * self._sides[axis]
        return t, direction, [t * share for share in shares]

    def at(self, point: Sequence[arb]) -> Real:
        t, direction, shares = self._steps(point, arb(0))
        step, c = [t * x for x in direction], arb(0)
        for weight, offset, _ in self._centres:
            lag = [x + y for x, y in zip(offset, step, strict=True)]
            for form in self._forms:
                c += weight * form.coefficient * form.shape.variogram_at_square(form.square(lag))
        value = c * c
        for (constant, slope), share in zip(self._densities, shares, strict=True):
            value *= (constant + slope * share) * t
        return value

    def _size(
        self, t: Region, ray: Sector | None, regions: Sequence[Region], spare: int = 0
    ) -> arb | None:
        _, direction, _ = self._steps(regions, Region(0))
        c = arb(0)
        for weight, offset, is_apex in self._centres:
            lag = [x + t * y for x, y in zip(offset, direction, strict=True)]
            for form in self._forms:
                size = form.bound(direction, ray) if is_apex else form.bound(lag, None)
                if size is None:
                    return None
                c += abs(weight) * (size + spare * abs(form.coefficient))
        value, reach = c * c, arb(1) if ray is None else ray.high
        for place, (constant, slope) in enumerate(self._densities):
            share = 1 if place == self._apex_axis else regions[place].abs_upper()
            value *= (abs(constant) + abs(slope) * share * reach) * reach
        return value

    def bound(self, regions: Sequence[Region]) -> arb | None:
        if self._apex_axis is None:
            return self._size(Region(1), None, regions)
        u = regions[self._apex_axis]
        low, high = ((-end).exp() for end in (u.real.upper(), u.real.lower()))
        angle = u.imag.abs_upper()
        if not angle < 1.5:
            return None
        across = error_ball(high * angle.sin())
        t = Region((low * angle.cos()).union(high), across)
        return self._size(t, Sector(low.abs_lower(), high.abs_upper(), angle), regions)

    def tail(self, last: int, box: Cuboid, cuts: int = 0) -> arb:
        """At least the integral beyond u = last, by the bound that serves on a line."""
        t = arb(-last).exp()
        ray = Sector(t.abs_lower(), t.abs_upper(), arb(0))
        size = self._size(Region(error_ball(t)), ray, real_regions(box), spare=1)
        if size is not None:
            return 5 * size
        others = [axis for axis in range(len(box)) if axis != self._apex_axis]
        if cuts > _MOST_TAIL_CUTS or not others:
            raise UndecidedError
        pieces = halves(box, others[cuts % len(others)])
        first, second = (self.tail(last, half, cuts + 1) for half in pieces)
        return first.max(second)


class IncrementSquares:
    def __init__(self, model: Model, lengths: Vector, lag: Vector) -> None:
        self.lengths = lengths
        self._terms = [t for t in radial_terms(model) if not t.shape.is_nugget]
        self.axes = [axis for axis, length in enumerate(lengths) if length]
        origin = (ZERO,) * len(lag)
        self.centres = [(1, lag), (1, difference(origin, lag)), (-2, origin)]
        self._geometries = [Geometry(term, len(lag)) for term in radial_terms(model)]
        with WorkingPrecision(_PROBE_BITS):
            for term, geometry in zip(radial_terms(model), self._geometries, strict=True):
                if reason := self._obstacle(term, geometry):
                    raise UnsupportedError(
                        f"there is no certified method off a line for {shown(model)}: {reason}"
                    )

    def _obstacle(self, term: Term, geometry: Geometry) -> str | None:
        if not geometry.determinant() > 0:
            return "its matrix must be invertible"
        reach = [x + abs(h) for x, h in zip(self.lengths, self.centres[0][1], strict=True)]
        corners = itertools.product(*((x, -x) for x in reach))
        longest = [term.square_of(corner) for corner in corners]
        strict = term.shape.edge_exponent is not None
        if term.shape.cut_off and not all(x < 1 if strict else x <= 1 for x in longest):
            return "its range must exceed the diagonal of the box"
        return None

    def forms(self) -> list[_Form]:
        return [_Form(term, len(self.lengths)) for term in self._terms]

    def enclose(self) -> Real:
        if not self._terms:
            return ZERO
        lag, diagonal = self.centres[0][1], all(g.is_diagonal for g in self._geometries)
        # c is even, and even in each axis across the lag if the metrics are diagonal.
        mirrors = {axis for axis in self.axes if diagonal and not lag[axis]}
        mirrors |= set([axis for axis in self.axes if axis not in mirrors][:1])
        parts: list[tuple[Field, Cuboid]] = []
        size, tails = arb(0), arb(0)
        for patch, box, tail in self._patches(mirrors):
            parts.append((patch, box))
            tails += tail
            middle = patch.bound([Region(min(high, ONE) / 2) for _, high in box])
            size += middle if middle is not None else 0
        return (1 << len(mirrors)) * (cubature(parts, size) + error_ball(tails))

    def _patches(self, mirrors: set[int]) -> Iterator[tuple[_Patch, Cuboid, arb]]:
        unit = ((ZERO, ONE),) * len(self.axes)
        last = math.ceil(0.7 * precision() / len(self.axes)) + 2
        intervals = (
            lag_intervals(length, self.centres[0][1][axis], folded=axis in mirrors)
            for axis, length in enumerate(self.lengths)
        )
        for ends in itertools.product(*intervals):
            corner, sides = tuple(a for a, _ in ends), tuple(b - a for a, b in ends)
            if all(corner != centre for _, centre in self.centres):
                yield _Patch(self, corner, sides, None), unit, arb(0)
                continue
            for place in range(len(self.axes)):
                patch = _Patch(self, corner, sides, place)
                box = (*unit[:place], (ZERO, fmpq(last)), *unit[place + 1 :])
                yield patch, box, patch.tail(last, box)
