"""The fluctuation of the local variance of a rectangle V, for a model that does not separate.

Its hard part is the mean square of g(x) = γ̄(x, V), the sum over the four corners of Φ, the integral
of γ over the lags from 0 to that corner. On a mesh, the Legendre series of γ give those of Φ. By
Parseval's identity the mean square is the sum of the squares of the coefficients, plus the square
of a remainder. That remainder is bounded by what the series of γ leave out, which the same identity
gives. So any mesh gives a true ball, and the mesh is refined until the ball is narrow.
"""

import itertools
import math
from collections.abc import Sequence
from operator import mul
from typing import TypeAlias

from flint import arb, fmpq

from oracle.blocks.internal import ORIGIN, Patch
from oracle.certified.internal.context import precision, series_precision
from oracle.certified.internal.errors import LimitError, UndecidedError
from oracle.certified.internal.legendre import extended_precision
from oracle.certified.internal.matrices import Table, transposed
from oracle.certified.internal.real import HALF, ZERO, Real, either, sqrt, to_arb, total
from oracle.fluctuations._projections import Projection, projection
from oracle.fluctuations._superposition import PlaneTerm, Superposition, is_mirrored
from oracle.models.internal import Term
from oracle.supports.internal import Vector

MAX_COEFFICIENTS = 1_500_000
_MOST_PANELS = 400
_SPARE_BITS = 22
"""The remainder may be so far above the rounding of one number."""
_GRADING = 3
_MOST_PARTS = 16
_ORDER = 7
"""Where a range cuts the mesh, the square of the remainder falls as this power of the step."""

Panel: TypeAlias = tuple[fmpq, fmpq]
"""In shares of a side. A side's panels are symmetric about its middle."""
Quadrant: TypeAlias = list[list[Projection | None]]
"""By the panels of the first side and of the second."""


def _panels(cuts: Sequence[fmpq]) -> list[Panel]:
    return list(itertools.pairwise(sorted({*cuts, *(1 - x for x in cuts)})))


def _antiderivative(series: Sequence[Real], start: Real, factors: Sequence[arb]) -> list[Real]:
    """The Legendre series of start + ∫ series, which has one term fewer that is known."""
    halves = [x * factor for x, factor in zip(series, factors, strict=True)]
    below = [start + halves[0], *halves[:-2]]
    return [x - y for x, y in zip(below, halves[1:], strict=True)]


def _running_integrals(
    blocks: Sequence[Table | None], panels: Sequence[Panel], length: int
) -> list[Table | None]:
    """Along the rows of tables that follow each other. A row of one item is a constant."""
    found: list[Table | None] = []
    starts: list[Real] = []
    for block, (low, high) in zip(blocks, panels, strict=True):
        width = arb(high - low)
        factors = [width / (4 * k + 2) for k in range(length)]
        rows: Table = []
        for k, row in enumerate(block or ()):
            if k == len(starts):
                starts.append(ZERO)
            padded = [*row, *[arb(0)] * (length - len(row))]
            rows.append(_antiderivative(padded, starts[k], factors))
            starts[k] += width * row[0]
        found.append([*rows, *([x] for x in starts[len(rows) :])] or None)
    return found


def _flipped(block: Table | None) -> Table | None:
    """Transposed, for rows that never grow longer."""
    if block is None:
        return None
    return [[row[k] for row in block if k < len(row)] for k in range(len(block[0]))]


def _corner_integrals(
    quadrant: Quadrant, mesh: Sequence[Sequence[Panel]], length: int
) -> list[list[Table | None]]:
    """The series of Φ over the area of V, with the second side first in both kinds of index."""
    blocks = ([found and found.coefficients for found in row] for row in quadrant)
    once = [[*map(_flipped, _running_integrals(row, mesh[1], length))] for row in blocks]
    return [_running_integrals(column, mesh[0], length) for column in zip(*once, strict=True)]


def _mean_and_mean_square(
    integrals: Sequence[list[list[Table | None]]], mesh: Sequence[Sequence[Panel]], length: int
) -> tuple[Real, Real]:
    """Of the series of g, which is even about the centre of V; and about its axes, with one Φ."""
    shrinks = [1 / arb(2 * k + 1) for k in range(length)]
    rows = mesh[1][: len(mesh[1]) // 2]
    columns = mesh[0] if len(integrals) == 2 else mesh[0][: len(mesh[0]) // 2]
    mean = square = nought = arb(0)
    for (j, (a, b)), (i, (c, d)) in itertools.product(enumerate(rows), enumerate(columns)):
        sums: list[list[Real]] = [[] for _ in range(length)]
        for up, across in itertools.product((False, True), repeat=2):
            block = integrals[-(up != across)][~j if up else j][~i if across else i]
            for k, row in enumerate(block or ()):
                signed = [-x if (up * k + across * n) % 2 else x for n, x in enumerate(row)]
                sums[k] = [
                    x + y for x, y in itertools.zip_longest(sums[k], signed, fillvalue=nought)
                ]
        area = (b - a) * (d - c)
        mean += area * total(sums[0][:1])
        for row, shrink in zip(sums, shrinks, strict=True):
            square += area * shrink * total(x * x * w for x, w in zip(row, shrinks, strict=False))
    copies = 4 // len(integrals)
    return copies * mean, copies * square


def _mean_square_of_lags(quadrant: Quadrant, mesh: Sequence[Sequence[Panel]]) -> Real:
    """Under the density (1 - x)(1 - y)."""
    return total(
        (b - a) * (d - c) * v * w * found.squares[k][n]
        for (a, b), row in zip(mesh[0], quadrant, strict=True)
        for (c, d), found in zip(mesh[1], row, strict=True)
        if found
        for k, v in enumerate((1 - a, a - b))
        for n, w in enumerate((1 - c, c - d))
    )


def _remainders(
    quadrants: Sequence[Quadrant], mesh: Sequence[Sequence[Panel]], length: int
) -> list[list[arb]]:
    """The share of each panel of each side in the squared norm of what the series of g omits.

    Past m terms on a panel of width w, a function's series leaves at most w/(2√(m(m + 1))) times
    what that of its derivative leaves past m - 1. Here the derivative is an integral of γ across.
    """
    widths = [[arb(b - a) for a, b in panels] for panels in mesh]
    residuals = [
        [[found.residual if found else arb(0) for found in row] for row in quadrant]
        for quadrant in quadrants
    ]
    shares: list[list[arb]] = [[], []]
    for axis, across in enumerate(widths[::-1]):
        plus, minus = (
            [[*itertools.accumulate(map(mul, row, across))] for row in table]
            for k in (0, -1)
            for table in [transposed(residuals[k]) if axis else residuals[k]]
        )
        for i, width in enumerate(widths[axis]):
            corners = zip(plus[i], minus[i][::-1], minus[~i], plus[~i][::-1], strict=True)
            square = sum(w * x * x for w, x in zip(across, map(sum, corners), strict=True))
            shares[axis].append(width**3 * square / (4 * length * (length - 1)))
    return shares


def _finer(
    mesh: Sequence[Sequence[Panel]], shares: Sequence[Sequence[arb]], allowed: arb
) -> list[list[Panel]]:
    """It aims well within what is allowed, since another pass would cost as much again."""
    excesses = [[float((x / allowed).min(arb(1e30))) for x in side] for side in shares]
    weight = 4 * sum(x ** (1 / (_ORDER + 1)) for x in itertools.chain(*excesses) if x > 0.01)
    finer = []
    for panels, side in zip(mesh, excesses, strict=True):
        cuts = [HALF]
        for (low, high), excess in zip(panels[: len(panels) // 2], side, strict=False):
            parts = max(1, min(_MOST_PARTS, math.ceil((weight * excess) ** (1 / (_ORDER + 1)))))
            if low:
                cuts += [low + (high - low) * k / parts for k in range(parts)]
            else:
                cuts += [ZERO, *(high / _GRADING**k for k in range(1, min(parts, 3)))]
        finer.append(_panels(cuts))
    return finer


def _is_affordable(mesh: Sequence[Sequence[Panel]], length: int, share: float) -> bool:
    """`share` is the number of boxes on which γ is not 0, for each box of the mesh."""
    coefficients = share * math.prod(map(len, mesh)) * length * length
    return coefficients <= MAX_COEFFICIENTS and max(map(len, mesh)) <= _MOST_PANELS


class RectangleVariance:
    """`sides` are those on two axes of the model's space."""

    def __init__(self, terms: Sequence[Term], axes: Sequence[int], sides: Vector) -> None:
        self._terms, self._axes, self._sides = terms, axes, sides
        self._signs = (1,) if is_mirrored(terms, axes) else (1, -1)
        self._has_range = any(term.shape.cut_off for term in terms)
        self._too_many_bits: float = math.inf

    def _first_mesh(self, terms: Sequence[PlaneTerm]) -> list[list[Panel]]:
        """Graded towards the singular point, down to a small part of each scale and side."""
        depths = [0.0, 0.0]
        for term in terms:
            squares = (term.metric.form[axis][axis] for axis in (0, 1))
            lengths = [to_arb(sqrt(x) * side) for x, side in zip(squares, self._sides, strict=True)]
            logs = {axis: float(x.log()) for axis, x in enumerate(lengths) if x > 0}
            least = min([*logs.values(), *[0.7] * term.shape.has_scale], default=0)
            for axis, size in logs.items():
                depths[axis] = max(depths[axis], (size - least) / math.log(_GRADING))
        levels = max(1, (precision() - 43) // 13)
        return [
            _panels([ZERO, *(HALF / _GRADING**k for k in range(round(depth) + levels + 1))])
            for depth in depths
        ]

    def _box(self, sign: int, first: Panel, second: Panel) -> tuple[Vector, Vector]:
        """Its corner and its sides."""
        (a, b), (c, d), (run, rise) = first, second, self._sides
        return (a * run, sign * c * rise), ((b - a) * run, sign * (d - c) * rise)

    def _typical(self, terms: Sequence[PlaneTerm], mesh: Sequence[Sequence[Panel]]) -> arb:
        """Roughly the root mean square of γ."""
        square, sides = arb(0), ((self._sides[0], ZERO), (ZERO, self._sides[1]))
        gamma = Superposition(terms, [(1, ORIGIN)], Patch.parallelogram(ORIGIN, *sides))
        for (a, b), (c, d) in itertools.product(*mesh):
            tau, t = arb((a + b) / 2), arb((2 * c + d) / 3)
            (value,) = gamma.along(tau, [t], {curve: curve.side(tau, t) for curve in gamma.curves})
            square += value * value * (b - a) * (d - c) if value.is_finite() else 0
        if not square.mid() > 0:
            raise UndecidedError
        return square.mid().sqrt().mid()

    def enclose(self) -> Real:
        if not self._terms:
            return ZERO
        length = max(6, series_precision() * (10 if self._has_range else 7) // 25)
        with extended_precision(length):
            terms = [PlaneTerm.of(term, self._axes) for term in self._terms]
        mesh, known = self._first_mesh(terms), dict[tuple[int, Panel, Panel], Projection | None]()
        if precision() >= self._too_many_bits or not _is_affordable(mesh, length, 0.5):
            raise LimitError(
                f"the local variance of a rectangle may take {MAX_COEFFICIENTS} coefficients at "
                f"most, and needs more at {precision()} bits; ask for fewer digits"
            )
        typical = self._typical(terms, mesh)

        def projected(sign: int, first: Panel, second: Panel) -> Projection | None:
            if (sign, first, second) not in known:
                share = (first[1] - first[0]) * (second[1] - second[0])
                box = self._box(sign, first, second)
                known[sign, first, second] = projection(terms, *box, length, typical, share)
            return known[sign, first, second]

        allowed = typical * typical * arb((1, min(-4, _SPARE_BITS - precision())))
        before: arb | None = None
        while True:
            quadrants = [
                [[projected(sign, first, second) for second in mesh[1]] for first in mesh[0]]
                for sign in self._signs
            ]
            shares = _remainders(quadrants, mesh, length)
            rest = to_arb(total(itertools.chain(*shares))).abs_upper()
            if not rest > allowed or (before is not None and not rest < before / 2):
                break
            filled = sum(found is not None for q in quadrants for row in q for found in row)
            share = filled / math.prod(map(len, mesh))
            finer = _finer(mesh, shares, allowed)
            while finer != mesh and not _is_affordable(finer, length, share):
                # The narrowest ball within the limit may still settle the digits.
                self._too_many_bits, allowed = precision(), 16 * allowed
                finer = _finer(mesh, shares, allowed)
            mesh, before = finer, rest
        integrals = [_corner_integrals(quadrant, mesh, length) for quadrant in quadrants]
        mean, square = _mean_and_mean_square(integrals, mesh, length)
        of_lags = total(_mean_square_of_lags(q, mesh) for q in quadrants) * 4 / len(quadrants)
        return 2 * (of_lags - 2 * (square + either(ZERO, rest)) + mean * mean)
