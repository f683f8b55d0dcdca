"""Certified integration over the unit square of a function that is analytic between curves.

Each cell is mapped to a rectangle, and halved until products of Gauss rules serve. Their errors are
those of `_cubature`. Next to a singular point the halving goes on until what is left is negligible.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from operator import mul
from typing import Any, NamedTuple, Protocol

from flint import acb, arb, arb_poly, fmpq

from oracle.certified.internal.context import precision, series_precision
from oracle.certified.internal.cubature import MAX_NODES, Cuboid, gauss_rule, halves
from oracle.certified.internal.errors import LimitError, UndecidedError
from oracle.certified.internal.quadrature import Region
from oracle.certified.internal.real import ONE, ZERO, error_ball
from oracle.certified.internal.strips import (
    Graph,
    Locus,
    StripCell,
    analytic_root,
    cut_square,
    geometry_precision,
)

_UNIT_SQUARE: Cuboid = ((ZERO, ONE), (ZERO, ONE))
_MOST_BOXES = 40_000
_ELLIPSES = (2, 2.6, 3.4, 4.5, 6, 9, 20, 100, 10_000)
_PROBES = (2, 4.5, 20)
_SPARE_BITS = 16
"""The tolerance is so far above the rounding of one number."""


class Spot(NamedTuple):
    """A complex region in a cell, where t = (1 - share)·bottom + share·top."""

    cell: StripCell
    tau: Region
    t: Region
    share: Region
    rest: Region
    width: Region
    is_stretched: bool

    def sign(self, curve: Locus) -> int:
        assert self.cell.signs is not None
        return self.cell.signs[curve]

    def _sense(self, curve: Locus, multiple: Locus) -> int:
        """1 if the two curves give a graph of this cell the same side, and otherwise -1."""
        if curve is multiple:
            return 1
        middle = (self.cell.low + self.cell.high) / 2
        return math.prod(self.sign(c) * c.orientation(middle) for c in (curve, multiple))

    def _factors(self, curve: Locus) -> tuple[Region, Region] | None:
        """The curve's polynomial, as the powers of `share` and `rest` in it and what remains."""
        ends, others, sides = acb(1), acb(1), []
        bottom, top = self.cell.bottom, self.cell.top
        for graph, share, sign, power, gap in (
            (bottom, self.share, 1, curve.at_bottom, self.t),
            (top, self.rest, -1, curve.at_top, 1 - self.t),
        ):
            for _ in range(power):
                if graph is None:
                    ends, others = ends * share, others * self.width
                else:
                    others *= gap
            if graph is not None and graph[0].is_multiple_of(curve):
                ends, others = ends * share, others * sign * self.width
                sides.append(graph[1] * self._sense(curve, graph[0]))
        cofactor = curve.cofactor(sides, self.tau, self.t)
        return None if cofactor is None else (ends, others * cofactor)

    def value(self, curve: Locus) -> Region | None:
        """Of the curve's polynomial, as a product, which is narrow even beside the curve."""
        found = self._factors(curve)
        return None if found is None else found[0] * found[1]

    def has_analytic_power(self, curve: Locus, exponent: fmpq) -> bool:
        """Whether that is proven of the curve's polynomial to that power."""
        found = self._factors(curve)
        if found is None or found[1].contains(0):
            return False
        return (self.is_stretched and exponent.q == 2) or not found[0].contains(0)


class CutField(Protocol):
    """A function on the unit square, which has one formula for each choice of the curves' signs."""

    @property
    def curves(self) -> Sequence[Locus]: ...

    @property
    def branch_curves(self) -> Collection[Locus]:
        """Those at which it has a square root."""

    @property
    def is_flat(self) -> bool:
        """Whether it does not depend on t."""

    def along(self, tau: arb, ts: Sequence[arb], signs: dict[Locus, int]) -> list[arb]:
        """The values at narrow real points."""

    def bound(self, spot: Spot) -> arb | None:
        """At least the absolute value of the cell's formula, if it is analytic there."""

    def largest(self, tau: arb, t: arb) -> arb | None:
        """At least the absolute value on a real rectangle, whatever curves cross it."""


class NodeLine(NamedTuple):
    """A node in τ, its weight, and the interval of t that the cell has there."""

    tau: arb
    weight: arb
    bottom: arb
    width: arb


class _Column(NamedTuple):
    """A region of τ, a bound of dτ/dy, and the two graphs there."""

    tau: Region
    pace: arb
    bottom: Region
    top: Region


def _squared_sine(x: Any) -> tuple[Any, Any, Any]:
    """sin(πx/2), cos(πx/2) and the derivative of the square of the first, for real or complex x."""
    sine, cosine = (x / 2).sin_cos_pi()
    return sine, cosine, arb.pi() * sine * cosine


class _MappedCell:
    """A cell in the variables y and x, from 0 to 1, which give the shares of its length and width.

    A share is the variable itself, or sin²(π·variable/2), whose square root is analytic. The latter
    serves across a cell that a branch curve bounds, and along one whose graph turns at an end. That
    end then moves onto the turn, by a share of y that is `overlap` at most.
    """

    def __init__(self, field: CutField, cell: StripCell, reach: fmpq) -> None:
        self.field, self.cell = field, cell
        bounding = dict.fromkeys(graph[0] for graph in (cell.bottom, cell.top) if graph)
        self.is_stretched = cell.signs is not None and any(
            (curve.at_bottom and cell.bottom is None)
            or (curve.at_top and cell.top is None)
            or any(other.is_multiple_of(curve) for other in bounding)
            for curve in field.branch_curves
        )
        ends = [arb(cell.low), arb(cell.high)]
        self._turning: dict[Locus, tuple[arb_poly, list[int]]] = {}
        for end, (place, sign) in enumerate(((cell.low, 1), (cell.high, -1))):
            turning = ((c, c.turn_near(place, reach)) for c in bounding if c.degree == 2)
            for curve, turn in [(c, turn) for c, turn in turning if turn is not None][:1]:
                square, taken = self._turning.get(curve, (curve.radicand, []))
                self._turning[curve] = sign * (square // arb_poly([-turn, 1])), [*taken, end]
                ends[end] = turn
        self._start, self._length = ends[0], ends[1] - ends[0]
        self.overlap = 2 * (reach / self._length).sqrt() if self._turning else arb(0)

    def tau(self, y: arb) -> tuple[arb, arb]:
        """With its derivative."""
        if not self._turning:
            return self._start + self._length * y, self._length
        sine, _, slope = _squared_sine(y)
        return self._start + self._length * sine * sine, self._length * slope

    def ends(self, tau: arb) -> tuple[arb, arb]:
        bottom, top = self.cell.bottom, self.cell.top
        return (
            arb(0) if bottom is None else bottom[0].graph(bottom[1], tau),
            arb(1) if top is None else top[0].graph(top[1], tau),
        )

    def share(self, x: arb) -> tuple[arb, arb]:
        """With its derivative."""
        if not self.is_stretched:
            return x, arb(1)
        sine, _, slope = _squared_sine(x)
        return sine * sine, slope

    def _continued(self, graph: Graph, tau: Region, roots: Sequence[Region]) -> Region | None:
        """`roots` are those of the shares of the length before and after τ."""
        assert graph is not None
        curve, side = graph
        plain = curve.continued(side, tau)
        if curve not in self._turning:
            return plain
        rest, ends = self._turning[curve]
        if (root := analytic_root(rest, tau)) is None:
            return plain
        for end in ends:
            root *= roots[end] * self._length.sqrt()
        # Clear of the turn the two are one branch, and only the plain one is narrow at a tangent.
        forms = [form for form in (plain, curve.continued(side, tau, root)) if form is not None]
        return min(forms, key=lambda form: form.rad(), default=None)

    def column(self, y: Region) -> _Column | None:
        cell, pace = self.cell, self._length
        roots: list[Region] = []
        if cell.signs is None:
            return None
        if self._turning:
            *roots, slope = _squared_sine(y)
            # The first form is the narrowest on a large region, and the others beside an end.
            forms = (1 - y.cos_pi()) / 2, roots[0] * roots[0], 1 - roots[1] * roots[1]
            y, pace = min(forms, key=lambda form: form.rad()), pace * slope.abs_upper()
        tau = self._start + self._length * y
        bottom = acb(0) if cell.bottom is None else self._continued(cell.bottom, tau, roots)
        top = acb(1) if cell.top is None else self._continued(cell.top, tau, roots)
        return None if bottom is None or top is None else _Column(tau, pace, bottom, top)

    def bound(self, column: _Column, x: Region) -> arb | None:
        tau, pace, bottom, top = column
        share, rest, width = x, 1 - x, top - bottom
        if self.is_stretched:
            sine, cosine, slope = _squared_sine(x)
            share, rest, pace = sine * sine, cosine * cosine, pace * slope.abs_upper()
        t = bottom + share * width if x.real.mid() < 0.5 else top - rest * width
        size = self.field.bound(Spot(self.cell, tau, t, share, rest, width, self.is_stretched))
        if size is None or not size.is_finite():
            return None
        return size * width.abs_upper() * pace

    def remainder(self, box: Cuboid) -> arb | None:
        """At least the integral of the absolute value."""
        low, high = (self.tau(arb(y))[0] for y in box[0])
        start, end = (self.share(arb(x))[0] for x in box[1])
        bottom, top = self.ends(tau := low.union(high))
        t = ((1 - start) * bottom + start * top).union((1 - end) * bottom + end * top)
        size = self.field.largest(tau, t)
        # A strip can be thinner than the rounding of its ends. dτ/dy is below twice the length.
        length = abs(high - low).min(2 * abs(self._length) * (box[0][1] - box[0][0]))
        return None if size is None else size * abs(top - bottom) * (end - start) * length


class ProductRule(NamedTuple):
    """A product of two Gauss rules."""

    mapped: _MappedCell
    box: Cuboid
    counts: tuple[int, int]

    @property
    def is_cut(self) -> bool:
        """Whether t is not the share itself."""
        return self.mapped.cell.bottom is not None or self.mapped.cell.top is not None

    @property
    def is_plain(self) -> bool:
        """Whether τ and t are the rules' own variables."""
        cell = self.mapped.cell
        return cell.high - cell.low == 1 and not (self.is_cut or self.mapped.is_stretched)

    def _rule(self, axis: int) -> list[tuple[arb, arb]]:
        low, high = self.box[axis]
        centre, half = arb((low + high) / 2), arb((high - low) / 2)
        return [
            (centre + half * x, half * w) for x, w in gauss_rule(self.counts[axis], precision())
        ]

    def lines(self) -> list[NodeLine]:
        lines = []
        for y, weight in self._rule(0):
            tau, pace = self.mapped.tau(y)
            bottom, top = self.mapped.ends(tau)
            lines.append(NodeLine(tau, weight * pace * (top - bottom), bottom, top - bottom))
        return lines

    def shares(self) -> tuple[list[arb], list[arb]]:
        """The nodes across the cell, as shares of its width, and their weights."""
        nodes = [(w, *self.mapped.share(x)) for x, w in self._rule(1)]
        return [share for _, share, _ in nodes], [w * slope for w, _, slope in nodes]

    def values(self, line: NodeLine, shares: Sequence[arb]) -> list[arb]:
        cell = self.mapped.cell
        assert cell.signs is not None
        if self.is_cut:
            shares = [line.bottom + line.width * share for share in shares]
        return self.mapped.field.along(line.tau, shares, cell.signs)


def _bounds_around(
    mapped: _MappedCell, box: Cuboid, axis: int, ellipses: Sequence[float], *, thin: bool = False
) -> Iterator[tuple[float, arb]]:
    """On ever larger Bernstein ellipses of one axis; if `thin`, in the middle of the other."""
    low, high = box[axis]
    centre, half = arb((low + high) / 2), arb((high - low) / 2)
    start, end = box[1 - axis]
    other = acb(arb((start + end) / 2) if thin else arb(start).union(arb(end)))
    fixed = mapped.column(other) if axis else None
    for size in ellipses:
        rho = arb(size)
        reach, height = half * (rho + 1 / rho) / 2, half * (rho - 1 / rho) / 2
        region = acb(centre + arb(0, reach.abs_upper()), arb(0, height.abs_upper()))
        column = fixed if axis else mapped.column(region)
        largest = None if column is None else mapped.bound(column, region if axis else other)
        if largest is None:
            return
        yield size, largest


def _fewest_nodes(
    mapped: _MappedCell, box: Cuboid, axis: int, tolerance: arb, most: int
) -> tuple[int, arb] | None:
    """The count on one axis, with the error of the mean. It is 0 where the function is."""
    best: tuple[int, arb] | None = None
    for size, largest in _bounds_around(mapped, box, axis, _ELLIPSES):
        if largest.is_zero():
            return 0, largest
        rho = arb(size)
        first = (largest * rho * 32 / (15 * (rho - 1))).abs_upper()
        count = max(1, math.ceil(float((first / tolerance).log()) / (2 * math.log(size))))
        count += -count % (1 << max(0, count.bit_length() - 4))  # So that few rules are computed.
        if best is not None and count > best[0]:
            break
        best = (
            count,
            first / rho ** (2 * count) + largest * mapped.overlap / (box[0][1] - box[0][0]),
        )
    return best if best is None or best[0] <= most else None


def _axis_to_halve(mapped: _MappedCell, box: Cuboid, depths: tuple[int, int]) -> int:
    """The one along which a singular point is nearer."""
    if mapped.field.is_flat:
        return 0
    if mapped.cell.signs is None:
        return int(depths[1] < 3 * (depths[0] + 1))
    room = [len(list(_bounds_around(mapped, box, a, _PROBES, thin=True))) for a in (0, 1)]
    return int((room[1], depths[1]) < (room[0], depths[0]))


def plan(field: CutField, size: arb) -> tuple[list[ProductRule], arb]:
    """Rules for the integral, and a bound of their error, which is negligible beside `size`."""
    tolerance = (size * arb((1, min(0, _SPARE_BITS - series_precision())))).abs_upper()
    if not (tolerance > 0 and tolerance.is_finite()):
        raise UndecidedError
    cells, bits = cut_square(field.curves), precision()
    with geometry_precision():  # Beside a tangency, a curve's polynomial loses half the bits.
        mapped = [_MappedCell(field, cell, fmpq(1, 1 << 2 * bits)) for cell in cells]
        return _halved_until_smooth(field, mapped, tolerance, bits)


def _halved_until_smooth(
    field: CutField, cells: Sequence[_MappedCell], tolerance: arb, bits: int
) -> tuple[list[ProductRule], arb]:
    """`bits` is the precision at which the rules will be applied."""
    pending = [(cell, _UNIT_SQUARE, (0, 0)) for cell in cells]
    pieces, error, boxes = [], arb(0), 0
    while pending:
        mapped, box, depths = pending.pop()
        area = (box[0][1] - box[0][0]) * (box[1][1] - box[1][0])
        outer = _fewest_nodes(mapped, box, 0, tolerance / area, 2 * bits)
        inner: tuple[int, arb] | None = 1, arb(0)
        if outer and outer[0] and not field.is_flat:
            inner = _fewest_nodes(mapped, box, 1, tolerance / area, 2 * bits)
        if outer and inner:
            error += (outer[1] + inner[1]) * area
            if outer[0] and inner[0]:
                pieces.append(ProductRule(mapped, box, (outer[0], inner[0])))
        elif (rest := mapped.remainder(box)) is not None and rest < tolerance:
            error += rest
        else:
            axis, boxes = _axis_to_halve(mapped, box, depths), boxes + 2
            if depths[axis] > bits - 4:
                if rest is None or not rest.is_finite():
                    raise UndecidedError
                error += rest
                continue
            deeper = depths[0] + 1 - axis, depths[1] + axis
            pending += [(mapped, half, deeper) for half in halves(box, axis)]
        if boxes > _MOST_BOXES:
            break
    if pending or sum(math.prod(piece.counts) for piece in pieces) > MAX_NODES:
        raise LimitError(
            f"an integral in the plane may take {_MOST_BOXES} cells and {MAX_NODES} nodes at most, "
            f"and needs more at {bits} bits; ask for fewer digits"
        )
    return pieces, error


def integral_over_square(field: CutField, size: arb) -> arb:
    """To the working precision beside `size`."""
    pieces, error = plan(field, size)
    result = error_ball(error)
    for piece in pieces:
        shares, weights = piece.shares()
        for line in piece.lines():
            result += line.weight * sum(map(mul, weights, piece.values(line, shares)))
    return result
