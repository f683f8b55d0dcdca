"""Edge integrals in closed form, for a shape whose moments are sums of whole powers of R.

With R² = d² + t², each is made of ∫ t^j R^n dt and, beside a pole p, of ∫ R^n dt / (R² - p).
"""

from collections.abc import Mapping
from functools import cache

from flint import arb, arb_poly

from oracle.blocks._path_integrals import MomentFactors, Pole, clamped
from oracle.blocks._radial import RadialTerm, powers_in_moment
from oracle.certified.internal.real import is_whole, to_arb
from oracle.models.internal import Shape

_HIGHEST_POWER = 40
_MOST_LOSS = arb((1, 20))
"""Where a recurrence would magnify errors more than this, a quadrature does better."""


class _Stretch:
    """The integrals between two values of t, each by a recurrence from its neighbours."""

    def __init__(self, square: arb, low: arb, high: arb) -> None:
        self._square, self._low, self._high = square, low, high
        self._near, self._far = (square + low * low).sqrt(), (square + high * high).sqrt()
        self._known: dict[tuple[int, int], arb] = {}

    def _even(self, n: int) -> arb:
        low, high, square = self._low, self._high, self._square
        if n in (-1, -2):
            nearest = square.sqrt()
            if n == -1:
                return (high / nearest).asinh() - (low / nearest).asinh()
            return ((high / nearest).atan() - (low / nearest).atan()) / nearest
        if n >= 0:
            ends = high * self._far**n - low * self._near**n
            return (ends + n * square * self.plain(0, n - 2)) / (n + 1) if n else ends
        ends = high * self._far ** (n + 2) - low * self._near ** (n + 2)
        return ((n + 3) * self.plain(0, n + 2) - ends) / ((n + 2) * square)

    def _odd(self, n: int) -> arb:
        if n == -2:
            return (self._far / self._near).log()
        return (self._far ** (n + 2) - self._near ** (n + 2)) / (n + 2)

    def plain(self, j: int, n: int) -> arb:
        """∫ t^j R^n dt."""
        if (j, n) not in self._known:
            if j > 1:
                found = self.plain(j - 2, n + 2) - self._square * self.plain(j - 2, n)
            else:
                found = self._odd(n) if j else self._even(n)
            self._known[j, n] = found
        return self._known[j, n]

    def beside_pole(self, pole: Pole, least: int, most: int) -> dict[int, arb]:
        """∫ R^n dt / (R² - pole), for n from least to most and for 0."""
        low, high = self._low, self._high
        gap, height = pole.clearance.sqrt(), pole.square.sqrt()
        ratio = height / gap
        turn = (ratio * high / self._far).atan() - (ratio * low / self._near).atan()
        found = {0: ((high / gap).atan() - (low / gap).atan()) / gap, -1: turn / (gap * height)}
        for n in range(1, most + 1):
            found[n] = self.plain(0, n - 2) + pole.square * found[n - 2]
        for n in range(-2, least - 1, -1):
            found[n] = (found[n + 2] - self.plain(0, n)) / pole.square
        return found

    def loss(self, degree: int, least: int, pole: Pole | None) -> arb:
        """About the factor by which the recurrences magnify errors."""
        farthest, along = self._near.max(self._far), abs(self._low).max(abs(self._high))
        nearest = (self._square if pole is None else pole.square).sqrt()
        upward = (farthest / along) ** (degree + degree % 2) if degree else arb(1)
        return upward * (farthest / nearest) ** max(0, -least - 2 + (pole is not None))


class ClosedForms:
    """For one shape at the working precision. `has_closed_forms` must hold for it."""

    def __init__(self, shape: Shape) -> None:
        self._shape = shape
        self._powers = cache(self._of_term)

    def _of_term(self, term: RadialTerm, inside: bool) -> list[tuple[int, arb]]:
        power, moment = term
        found = powers_in_moment(self._shape, moment, inside)
        assert found is not None
        return [(int(e.p) + power, to_arb(c)) for e, c in found]

    def _on_one_side(
        self,
        stretch: _Stretch,
        kernel: Mapping[RadialTerm, arb_poly],
        pole: Pole | None,
        inside: bool,
    ) -> arb | None:
        sums: dict[int, arb_poly] = {}
        for term, polynomial in kernel.items():
            for n, c in self._powers(term, inside):
                sums[n] = sums[n] + polynomial * c if n in sums else polynomial * c
        degree = max(0, *(polynomial.degree() for polynomial in kernel.values()))
        if not stretch.loss(degree, min(sums), pole) < _MOST_LOSS:
            return None
        if pole is None:
            terms = (
                c * stretch.plain(j, n) for n, p in sums.items() for j, c in enumerate(p.coeffs())
            )
            return sum(terms, arb(0))
        integrals = stretch.beside_pole(pole, min(sums), max(sums))
        return sum((p[0] * integrals[n] for n, p in sums.items()), -pole.at_pole * integrals[0])

    def along(
        self,
        square: arb,
        slope: arb,
        ends: tuple[arb, arb],
        kernel: MomentFactors,
        pole: Pole | None,
    ) -> arb | None:
        """The integral in t, where R² = square + slope·t²; None if it would lose many digits."""
        if pole is not None and not pole.square > 0:
            return None
        speed = slope.sqrt()
        low, high = ends[0] * speed, ends[1] * speed
        scaled = {
            term: arb_poly([c / speed ** (j + 1) for j, c in enumerate(coefficients)])
            for term, coefficients in kernel.items()
        }
        pole = pole and pole._replace(at_pole=pole.at_pole / speed)
        pieces = [(low, high, not self._shape.cut_off)]
        if self._shape.cut_off and not square >= 1:
            crossing = (1 - square).nonnegative_part().sqrt()
            enters, leaves = clamped(-crossing, low, high), clamped(crossing, low, high)
            pieces = [(low, enters, False), (enters, leaves, True), (leaves, high, False)]
        result = arb(0)
        for start, end, inside in pieces:
            if start is not end:
                part = self._on_one_side(_Stretch(square, start, end), scaled, pole, inside)
                if part is None:
                    return None
                result += part
        return result


def has_closed_forms(shape: Shape) -> bool:
    terms = shape.monomials() or ()
    return bool(terms) and all(
        is_whole(e) and 0 < e <= _HIGHEST_POWER and not k for _, e, k in terms
    )
