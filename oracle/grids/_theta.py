"""The whole points of the plane or of space under a metric, and their theta function."""

import itertools
import math
from collections import Counter
from collections.abc import Sequence

from flint import arb, fmpq

from oracle.blocks.internal import Geometry
from oracle.certified.internal.context import precision, series_precision
from oracle.certified.internal.errors import LimitError, UndecidedError
from oracle.certified.internal.matrices import determinant
from oracle.certified.internal.real import (
    Real,
    error_ball,
    is_exactly_zero,
    sqrt,
    times,
    to_arb,
    total,
)

MAX_LATTICE_POINTS = 10_000_000

Form = Sequence[Sequence[Real]]


def _inverse(form: Form, volume: Real) -> list[list[Real]]:
    """By cofactors, so that a 0 stays exact. `volume` is the determinant."""

    def cofactor(i: int, j: int) -> Real:
        minor = [[*row[:j], *row[j + 1 :]] for row in (*form[:i], *form[i + 1 :])]
        return times(determinant(minor), (-1) ** (i + j) / volume)

    return [[cofactor(i, j) for j in range(len(form))] for i in range(len(form))]


def _trace(form: Form) -> arb:
    return to_arb(total(row[i] for i, row in enumerate(form)))


def _extent(inverse: Form, radius: Real) -> list[int]:
    """The largest size of each coordinate within the radius."""
    reaches = [to_arb(sqrt(row[i]) * radius).abs_upper() for i, row in enumerate(inverse)]
    if not all(reach.is_finite() for reach in reaches):
        raise UndecidedError
    extent = [int(min(float(reach), MAX_LATTICE_POINTS) * (1 + 1e-9)) for reach in reaches]
    if math.prod(2 * n + 1 for n in extent) > MAX_LATTICE_POINTS:
        raise LimitError(
            f"mesh is too fine or too uneven for this model: the sum may take {MAX_LATTICE_POINTS} "
            "points of the grid at most"
        )
    return extent


def _shells(form: Form, inverse: Form, radius: Real) -> list[tuple[Real, int]]:
    """Each R² that may be within the radius, with the number of points that have it."""
    size, extent = len(form), _extent(inverse, radius)
    entries = [(i, j) for i in range(size) for j in range(i + 1) if not is_exactly_zero(form[i][j])]
    diagonal = len(entries) == size
    # The sign of an axis that is square to the others does not matter, nor that of the whole point.
    ranges = [range(0 if diagonal or not i else -n, n + 1) for i, n in enumerate(extent)]
    weights = [form[i][j] * (1 if i == j else 2) for i, j in entries]
    limit, exact = radius * radius, all(isinstance(w, fmpq) for w in weights)
    counts: Counter[fmpq] = Counter()
    found: list[tuple[Real, int]] = []
    for k in itertools.product(*ranges):
        square = total(
            w * (k[i] * k[j]) for w, (i, j) in zip(weights, entries, strict=True) if k[i] and k[j]
        )
        if not square > limit:
            copies = 1 << sum(map(bool, k if diagonal else k[:1]))
            if exact and isinstance(square, fmpq):
                counts[square] += copies
            else:
                found.append((square, copies))
    return [*counts.items(), *found]


def _line_tail(rate: arb) -> arb:
    """Σ exp(-rate·n²) over whole n ≠ 0, for a rate that is about 1 or more."""
    if not rate > 2.0**-10:
        raise UndecidedError
    count = int(math.sqrt(precision() / float(rate.min(arb(precision())).lower()))) + 2
    head = total((-rate * (n * n)).exp() for n in range(1, count))
    return to_arb(2 * (head + error_ball((-rate * (count * count)).exp() / (1 - (-rate).exp()))))


class Lattice:
    def __init__(self, geometry: Geometry) -> None:
        self._form, self._is_diagonal = geometry.form(), geometry.is_diagonal
        self.dimension, self.determinant = len(self._form), geometry.determinant()
        if not self.determinant > 0:
            raise UndecidedError
        self._inverse = _inverse(self._form, self.determinant)
        self._far_shells: dict[bool, tuple[arb, list[tuple[Real, int]]]] = {}

    def extent(self, radius: Real) -> list[int]:
        return _extent(self._inverse, radius)

    def shells(self, radius: Real) -> list[tuple[Real, int]]:
        return _shells(self._form, self._inverse, radius)

    def cell_radius(self) -> arb:
        return to_arb(total(sqrt(row[i]) for i, row in enumerate(self._form))) / 2

    def rates_of_interest(self) -> tuple[arb, arb]:
        """Rates below which the aliases, and above which the points but 0, are negligible."""
        # At a whole point but 0, a form is at least 1 over the trace of its inverse. With 16 bits
        # or more, each alias also rises with the rate all the way up to the lower one.
        bits = max(series_precision(), 16)
        return arb.pi() ** 2 / (_trace(self._form) * bits), _trace(self._inverse) * bits

    def integral(self, rate: arb) -> arb:
        """∫ exp(-rate·R²)."""
        return (arb.pi() / rate) ** fmpq(self.dimension, 2) / sqrt(self.determinant)

    def _sum_but_origin(self, rate: arb, dual: bool) -> arb:
        """Σ exp(-rate·R²) over the points but 0 of a lattice that is not rectangular."""
        form, inverse = (self._inverse, self._form) if dual else (self._form, self._inverse)
        shortest = min((to_arb(row[i]) for i, row in enumerate(form)), key=float)
        needed = (shortest + series_precision() / rate).abs_upper()
        if dual not in self._far_shells or not self._far_shells[dual][0] >= needed:
            shells = _shells(form, inverse, (2 * needed).sqrt().abs_upper())
            self._far_shells[dual] = 2 * needed, shells
        head, limit = arb(0), needed
        for square, copies in self._far_shells[dual][1]:
            if not is_exactly_zero(square) and not square > limit:
                head += copies * (-rate * square).exp()
        # Beyond the limit, exp(-rate·R²) ≤ exp(-(rate - slow)·limit)·exp(-slow·R²), and R² is at
        # least the plain square over the trace of the inverse.
        slow = (rate / 2).min(1 / limit)
        spread = _trace(inverse) / slow
        count = (1 + (arb.pi() * spread).sqrt()) ** self.dimension
        return head + error_ball(((slow - rate) * limit).exp() * count)

    def _aliases(self, rate: arb) -> arb:
        """The excess over the integral, as a share of it."""
        dual_rate = arb.pi() ** 2 / rate
        if not self._is_diagonal:
            if dual_rate**self.dimension / self.determinant > 3**self.dimension:
                return self._sum_but_origin(dual_rate, dual=True)
            return (1 + self._sum_but_origin(rate, dual=False)) / self.integral(rate) - 1
        share = arb(0)
        for i, row in enumerate(self._form):
            own = rate * row[i]
            if own < 3:
                more = _line_tail(dual_rate / row[i])
            elif own > 1:
                more = (1 + _line_tail(own)) * (own / arb.pi()).sqrt() - 1
            else:
                raise UndecidedError
            share += more + share * more
        return share

    def excess(self, rate: arb) -> arb:
        """Σ exp(-rate·R²) - ∫ exp(-rate·R²)."""
        return self.integral(rate) * self._aliases(rate)

    def theta(self, rate: arb) -> arb:
        return self.integral(rate) + self.excess(rate)
