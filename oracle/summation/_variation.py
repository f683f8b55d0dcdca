"""The total variation of a derivative of γ, from the end of a grid to infinity.

Lengths are in cells. With g = γ^(m-1) and h = g', the variation is the sum of the changes of g
between the sign changes of h, and of the jumps of g at the ranges. Between two ranges the signs
come from `total_variation`. Far out, the terms that decay fast are bounded, and a sum of powers
is followed until one of them dominates.
"""

from collections.abc import Iterable, Sequence
from functools import cmp_to_key
from operator import add

from flint import arb, fmpq

from oracle.certified.internal import monomial_sums, power_series
from oracle.certified.internal.constant import UNIT, Constant
from oracle.certified.internal.context import WorkingPrecision, precision
from oracle.certified.internal.errors import UndecidedError
from oracle.certified.internal.monomial_sums import Monomial
from oracle.certified.internal.real import (
    ONE,
    ZERO,
    Real,
    either,
    error_ball,
    factorial,
    is_exactly_zero,
    magnitude,
    negligible,
    power,
    times,
    to_arb,
    total,
    whole_power,
)
from oracle.certified.internal.signs import total_variation
from oracle.certified.internal.value import computed, sign
from oracle.models.internal import Strand

_MOST_DOUBLINGS = 100_000
_PROBE_BITS = 128


def _range_of(strand: Strand) -> Constant:
    return UNIT / strand.step


def _in_cells(strands: Sequence[Strand], length: int, series: Iterable[list[Real]]) -> list[Real]:
    """The series of the sum of the strands, from that of each one's shape."""
    result: list[Real] = [ZERO] * length
    for (coefficient, _, step), own in zip(strands, series, strict=True):
        factor = coefficient.real()
        for k, c in enumerate(own):
            result[k] += times(factor, c)
            factor *= step.real()
    return result


def _taylor(strands: Sequence[Strand], t: Real, length: int) -> list[Real]:
    return _in_cells(strands, length, (x.shape.taylor(t * x.step.real(), length) for x in strands))


def _jumps(strands: Sequence[Strand], length: int) -> list[Real]:
    """The Taylor coefficients just inside the strands' common range, less those beyond it."""
    inside = (strand.shape.taylor(ONE, length) for strand in strands)
    return _in_cells(strands, length, ([first - 1, *rest] for first, *rest in inside))


def _is_nonzero_jump(strands: Sequence[Strand], order: int) -> bool:
    return sign(computed(lambda: _jumps(strands, order + 1)[order])) != 0


class _Piece:
    """g between two ranges, as a function of u in [0, 1]."""

    def __init__(
        self, order: int, ending: list[Strand], others: list[Strand], low: Constant, high: Constant
    ) -> None:
        self._order, self._ending, self._others = order, ending, others
        self._low, self._high = low, high

    def _cells(self, u: Real) -> Real:
        return self._low.real() + u * (self._high.real() - self._low.real())

    def _fraction_of_range(self, u: Real) -> Real:
        return 1 - times(1 - u, 1 - self._low.real() / self._high.real())

    def taylor(self, u: Real, length: int) -> list[Real]:
        longer = length + self._order - 1
        inner = (strand.shape.taylor(self._fraction_of_range(u), longer) for strand in self._ending)
        ending = _in_cells(self._ending, longer, inner)
        series = [*map(add, _taylor(self._others, self._cells(u), longer), ending)]
        width = self._high.real() - self._low.real()
        derivative = enumerate(power_series.derivative(series, self._order - 1))
        return [times(c, whole_power(width, k)) for k, c in derivative]

    def slope_at_end(self, u: arb) -> Real | None:
        """A positive multiple of h on an interval that ends at a singular range, if it does."""
        edges = {strand: strand.shape.edge_exponent for strand in self._ending}
        if all(edge is None for edge in edges.values()):
            return None
        x, m = self._fraction_of_range(u), self._order
        parts = [(ZERO, _taylor(self._others, self._cells(u), m + 1)[m] * factorial(m))]
        for (coefficient, shape, step), edge in edges.items():
            size = coefficient.real() * whole_power(step.real(), m)
            parts.append((ZERO if edge is None else edge - m, times(size, shape.edge_factor(m, x))))
        parts = [(exponent, factor) for exponent, factor in parts if not is_exactly_zero(factor)]
        least = min(exponent for exponent, _ in parts)
        gap = either(ZERO, to_arb(1 - x).abs_upper())
        return total(factor * power(gap, exponent - least) for exponent, factor in parts)


def _has_one_sign_beyond(terms: list[Monomial], t: fmpq) -> bool:
    """Whether the last term outweighs the others from t ≥ 3 on. Logarithms are to the power 1."""
    *lesser, (size, exponent, log_power) = terms
    logarithm = arb(t).log()
    rest: Real = ZERO
    for c, e, k in lesser:
        if k > log_power and not (exponent - e) * logarithm > 1:
            return False  # Their ratio has not begun to fall yet.
        rest = rest + magnitude(c) * power(arb(t), e - exponent) * whole_power(
            logarithm, k - log_power
        )
    return bool(rest < magnitude(size))


class Variation:
    """The total variation of γ^(order-1) beyond so many cells."""

    def __init__(self, strands: Sequence[Strand], cells: int, order: int) -> None:
        self._start, self._order = Constant.of(fmpq(cells)), order
        self._endless = [strand for strand in strands if not strand.shape.cut_off]
        ending: dict[Constant, list[Strand]] = {}
        for strand in strands:
            if strand.shape.cut_off:
                own = _range_of(strand)
                same = (end for end in (self._start, *ending) if (end - own).sign() == 0)
                ending.setdefault(next(same, own), []).append(strand)
        self._at_start = ending.get(self._start, [])
        ranges = [end for end in ending if (end - self._start).sign() > 0]
        ranges.sort(key=cmp_to_key(lambda x, y: (x - y).sign()))
        self._ending = {end: ending[end] for end in ranges}

    def starts_on_jump(self) -> bool:
        return _is_nonzero_jump(self._at_start, 0)

    def _power_terms(self) -> list[Monomial]:
        """The part of g that is a sum of powers."""
        terms = [
            Monomial(coefficient.real() * c, e, k)
            for coefficient, shape, step in self._endless
            for c, e, k in monomial_sums.rescaled(shape.powers(), step.real())
        ]
        return monomial_sums.derivative(terms, self._order - 1)

    def _decaying_tail(self, t: fmpq) -> Real:
        """At least the variation, beyond t, of the part of g that is not a sum of powers."""
        tail: Real = ZERO
        for coefficient, shape, step in self._endless:
            if not shape.powers():
                size = magnitude(coefficient.real()) * whole_power(step.real(), self._order - 1)
                tail += size * shape.variation_bound(self._order, t * step.real(), None)
        return tail

    def _has_power(self, key: tuple[fmpq, int]) -> bool:
        """Whether the slope of g has that exponent and power of the logarithm, or a refusal."""

        def coefficient() -> Real:
            return total(
                m[0] for m in monomial_sums.derivative(self._power_terms()) if m[1:] == key
            )

        return sign(computed(coefficient)) != 0

    def is_finite(self) -> bool:
        """Whether the variation is finite, and no lower derivative jumps on the way."""
        with WorkingPrecision(_PROBE_BITS):
            slope = monomial_sums.derivative(self._power_terms())
        if any(self._has_power((e, k)) for _, e, k in reversed(slope) if e >= -1):
            return False
        if any(not shape.has_finite_variation and c.sign() for c, shape, _ in self._endless):
            return False
        for strands in self._ending.values():
            edges = (shape.edge_exponent for c, shape, _ in strands if c.sign())
            if any(edge is not None and edge < self._order - 1 for edge in edges):
                return False
            if any(_is_nonzero_jump(strands, k) for k in range(self._order - 1)):
                return False
        return True

    def _far_end(self, start: fmpq, tolerance: arb) -> tuple[fmpq, Real]:
        """A point beyond which the variation is known without a search, and that variation."""
        powers = [term for term in self._power_terms() if term.exponent < 0]
        slope = monomial_sums.derivative(powers)
        t = start
        for _ in range(_MOST_DOUBLINGS):
            with WorkingPrecision(_PROBE_BITS):
                rest = self._decaying_tail(t)
            if rest <= tolerance:
                if not powers or (t > 3 and _has_one_sign_beyond(slope, t)):
                    tail = magnitude(monomial_sums.evaluate(powers, t))
                    return t, tail if is_exactly_zero(rest) else tail + error_ball(rest)
                rest = rest + monomial_sums.absolute_integral_bound(slope, arb(t), None)
                if rest <= tolerance:
                    return t, error_ball(rest)
            t *= 2
        raise UndecidedError

    def _tolerance(self, t: Real) -> arb:
        """What is negligible beside the size of g near t."""
        sizes = (
            magnitude(c) * whole_power(t, -k)
            for strand in self._endless
            for k, c in enumerate(_taylor([strand], t, self._order + 1)[-2:], start=-1)
        )
        return negligible(total(sizes) / t * factorial(self._order - 1))

    def total(self) -> Real:
        result: Real = ZERO
        low, groups = self._start, list(self._ending.values())
        for place, (high, ending) in enumerate(self._ending.items(), start=1):
            inside = [strand for later in groups[place:] for strand in later]
            piece = _Piece(self._order, ending, inside + self._endless, low, high)
            jump = _jumps(ending, self._order)[-1] * factorial(self._order - 1)
            result = result + total_variation(piece, piece.slope_at_end) + magnitude(jump)
            low = high
        if not self._endless:
            return result
        after = fmpq(to_arb(low.real()).upper().ceil().fmpz() + 1)
        if precision() < after.height_bits():
            raise UndecidedError
        end, tail = self._far_end(after, self._tolerance(low.real()))
        piece = _Piece(self._order, [], self._endless, low, Constant.of(end))
        return result + total_variation(piece) + tail
