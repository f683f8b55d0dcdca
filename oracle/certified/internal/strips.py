"""The unit square of (τ, t), cut by curves into cells that lie between two graphs t(τ).

A curve is where a polynomial in τ and t vanishes, whose degree in t is 2 at most. The graphs keep
their order but at the roots of a few polynomials in τ. Each root is enclosed in a thin strip of
which nothing is claimed, so a tangency or a coincidence never has to be decided.
"""

import itertools
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from flint import acb, arb, arb_poly, fmpq, fmpq_poly

from oracle.certified.internal.context import WorkingPrecision, precision
from oracle.certified.internal.errors import UndecidedError
from oracle.certified.internal.quadrature import Region
from oracle.certified.internal.real import ONE, ZERO, Real, decide_sign, is_exactly_zero, to_arb

Poly: TypeAlias = Any
"""An `fmpq_poly` or an `arb_poly`. They mix in arithmetic, which flint's stubs do not say."""

_UNIT = arb(0.5, 0.5)
_NOUGHT = fmpq_poly([])


def polynomial(*coefficients: Real) -> Poly:
    """It is exact if its coefficients are."""
    exact = [ZERO if is_exactly_zero(c) else c for c in coefficients]
    rational = [c for c in exact if isinstance(c, fmpq)]
    return fmpq_poly(rational) if len(rational) == len(exact) else arb_poly([*map(to_arb, exact)])


def on_region(poly: arb_poly, z: Region) -> Region:
    """From the centre of the region, which keeps the ball narrow beside a root."""
    if poly.degree() < 2:
        return acb(poly(z))
    centre = z.real.mid()
    return acb(poly(arb_poly([centre, 1]))(z - centre))


def analytic_root(poly: arb_poly, z: Region) -> Region | None:
    square = on_region(poly, z)
    return square.sqrt() if square.real > 0 else None


def geometry_precision() -> WorkingPrecision:
    """For building curves: a double root is known to half the bits of the coefficients."""
    return WorkingPrecision(2 * precision() + 16)


def _square_and_rest(poly: Poly) -> tuple[Poly, Poly]:
    """s and r with poly = s²·r. If the polynomial is exact, r has no repeated root."""
    outer = fmpq_poly([ONE])
    if not isinstance(poly, fmpq_poly) or poly.degree() < 2:
        return outer, poly
    for factor, multiplicity in poly.factor_squarefree()[1]:
        outer *= factor ** (multiplicity // 2)
    return outer, poly // (outer * outer)


class Locus:
    """The zeros of t^at_bottom · (1 - t)^at_top · Σ coefficients[k](τ)·t^k.

    The discriminant in t is s²·`radicand`. The graph of the side ±1 takes the root ±s·√radicand,
    so it stays analytic where the two cross, as they do when an edge is a tangent.

    Curves with equal names are multiples of each other, which no balls could show.
    """

    def __init__(self, *coefficients: Poly, name: Hashable = None) -> None:
        rest, self.at_bottom, self.at_top = list(coefficients), 0, 0
        while len(rest) > 1 and rest[-1].degree() < 0:
            rest.pop()
        while len(rest) > 1 and rest[0].degree() < 0:
            rest, self.at_bottom = rest[1:], self.at_bottom + 1
        while len(rest) > 1 and sum(rest, _NOUGHT).degree() < 0:
            rest, self.at_top = list(itertools.accumulate(rest[:-1])), self.at_top + 1
        self.coefficients, self.degree = rest, len(rest) - 1
        self.discriminant = rest[1] ** 2 - 4 * rest[0] * rest[2] if self.degree == 2 else _NOUGHT
        self._balls = [arb_poly(p) for p in rest]
        self._outer, self.radicand = map(arb_poly, _square_and_rest(self.discriminant))
        self._name, self._multiples = name, {self: True}

    def is_multiple_of(self, other: "Locus") -> bool:
        """Whether it is proven that the sums differ by a factor that depends on τ alone."""
        if other not in self._multiples:
            mine, theirs = self.coefficients, other.coefficients
            minors = (p * theirs[-1] - q * mine[-1] for p, q in zip(mine, theirs, strict=True))
            is_namesake = self._name is not None and self._name == other._name
            self._multiples[other] = self.degree == other.degree and (
                is_namesake or all(minor.degree() < 0 for minor in minors)
            )
        return self._multiples[other]

    def orientation(self, tau: fmpq) -> int:
        """The sign of s, at a τ at which the graphs are apart."""
        return decide_sign(self._outer(arb(tau)))

    def turn_near(self, place: fmpq, reach: fmpq) -> arb | None:
        """A ball that holds one simple root of the radicand, if one is that near the place."""
        square, around = self.radicand, _between(place - reach, place + reach)
        crosses = square(arb(place - reach)) * square(arb(place + reach)) < 0
        return around if crosses and not square.derivative()(around).contains(0) else None

    def inner_value(self, tau: arb, t: arb) -> arb:
        """It has the sign of the polynomial, within the square."""
        return arb_poly([p(tau) for p in self._balls])(t)

    def side(self, tau: arb, t: arb) -> int:
        """A guess at the sign, for estimates."""
        return 1 if self.inner_value(tau, t) > 0 else -1

    def graph(self, side: int, tau: arb) -> arb:
        """A root in t, at a real τ at which it is known to exist."""
        if self.degree == 1:
            return -self._balls[0](tau) / self._balls[1](tau)
        root = self._outer(tau) * self.radicand(tau).nonnegative_part().sqrt()
        return (side * root - self._balls[1](tau)) / (2 * self._balls[2](tau))

    def continued(self, side: int, tau: Region, root: Region | None = None) -> Region | None:
        """The same on a complex region, if it is analytic there. `root` is the radicand's."""
        lead = on_region(self._balls[-1], tau)
        if lead.contains(0):
            return None
        if root is not None:
            root *= on_region(self._outer, tau)
            return (side * root - on_region(self._balls[1], tau)) / (2 * lead)
        if self.degree == 1:
            rough, rise = -on_region(self._balls[0], tau) / lead, lead
        elif (root := analytic_root(self.radicand, tau)) is not None:
            root *= on_region(self._outer, tau)
            rough, rise = (side * root - on_region(self._balls[1], tau)) / (2 * lead), side * root
        else:
            return None
        # On a small region the mean value theorem gives a far narrower ball.
        centre, slope = tau.real.mid(), acb(0)
        for p in reversed(self._balls):
            slope = slope * rough + on_region(p.derivative(), tau)
        fine = self.graph(side, centre) - (tau - centre) * slope / rise
        return fine if fine.rad() < rough.rad() else rough

    def cofactor(self, sides: Sequence[int], tau: Region, t: Region) -> Region | None:
        """The sum, divided by t less each of the roots on those sides."""
        if len(sides) == self.degree:
            return on_region(self._balls[-1], tau)
        if sides:
            other = self.continued(-sides[0], tau)
            return None if other is None else on_region(self._balls[-1], tau) * (t - other)
        value = acb(0)
        for p in reversed(self._balls):
            value = value * t + on_region(p, tau)
        return value

    def possible_roots(self, tau: arb) -> list[tuple[int, arb]]:
        """Each root that may be real and between 0 and 1, with its side."""
        if not self.degree or (self.degree == 2 and self.radicand(tau) < 0):
            return []
        roots = ((side, self.graph(side, tau)) for side in (1, -1)[: self.degree])
        return [(side, root) for side, root in roots if root.overlaps(_UNIT)]


Graph: TypeAlias = tuple[Locus, int] | None
"""A curve and a side, or None for the side of the square."""


class StripCell(NamedTuple):
    """low < τ < high, between two graphs. `signs` is None in a strip that holds a root."""

    low: fmpq
    high: fmpq
    bottom: Graph
    top: Graph
    signs: dict[Locus, int] | None


def _between(low: fmpq, high: fmpq) -> arb:
    return arb(low).union(arb(high))


def _root_strips(poly: Poly) -> list[tuple[fmpq, fmpq]]:
    """Intervals that hold every root between 0 and 1, unless the polynomial is exactly 0."""
    if poly.degree() < 0 or not arb_poly(poly)(arb_poly([0.5, 1]))(_UNIT - 0.5).contains(0):
        return []
    if isinstance(poly, fmpq_poly):
        return _exact_root_strips(poly)
    if not all(c.is_finite() for c in poly.coeffs()):
        raise UndecidedError
    middle = fmpq_poly([c.mid().fmpq() for c in poly.coeffs()])
    slack = sum((c.rad().fmpq() for c in poly.coeffs()), ZERO)
    strips = _exact_root_strips(middle - slack) + _exact_root_strips(middle + slack)
    ends = sorted({ZERO, ONE, *itertools.chain(*strips)})
    near = [(a, b) for a, b in itertools.pairwise(ends) if abs(middle((a + b) / 2)) <= slack]
    return strips + near


def _exact_root_strips(poly: fmpq_poly) -> list[tuple[fmpq, fmpq]]:
    strips = []
    for factor, _ in poly.factor()[1] if poly.degree() > 0 else ():
        if factor.degree() == 1:
            strips.append((-factor[0] / factor[1],) * 2)
            continue
        roots: list[Any] = factor.complex_roots()  # Its stub leaves out the multiplicities.
        reals = (z.real for z, _ in roots if z.imag.contains(0))
        strips += [(x.lower().fmpq(), x.upper().fmpq()) for x in reals]
    return [(max(a, ZERO), min(b, ONE)) for a, b in strips if b >= 0 and a <= 1]


def _resultant(first: Locus, second: Locus) -> Poly:
    if first.degree < second.degree:
        return _resultant(second, first)
    f, g = first.coefficients, second.coefficients
    if first.degree == 1:
        return f[0] * g[1] - f[1] * g[0]
    if second.degree == 1:
        return f[0] * g[1] ** 2 - f[1] * g[0] * g[1] + f[2] * g[0] ** 2
    outer = f[2] * g[0] - f[0] * g[2]
    return outer * outer - (f[2] * g[1] - f[1] * g[2]) * (f[1] * g[0] - f[0] * g[1])


def turns(curve: Locus) -> list[tuple[fmpq, fmpq]]:
    """The strips in which two graphs of the curve may join within the square."""
    strips = _root_strips(curve.discriminant)
    return [strip for strip in strips if curve.possible_roots(_between(*strip))]


def _events(curves: Sequence[Locus]) -> Iterator[tuple[fmpq, fmpq]]:
    """The strips outside which the graphs in the square stay apart, and off its sides."""
    present = []
    for curve in curves:
        sides = curve.coefficients[0], sum(curve.coefficients, _NOUGHT)
        own = [*_root_strips(sides[0]), *_root_strips(sides[1]), *turns(curve)]
        yield from own
        if curve.degree and (own or curve.possible_roots(arb(0.5))):
            present.append(curve)
    for first, second in itertools.combinations(present, 2):
        if first.is_multiple_of(second):
            continue
        for strip in _root_strips(_resultant(first, second)):
            mine, theirs = (curve.possible_roots(_between(*strip)) for curve in (first, second))
            if any(x.overlaps(y) for _, x in mine for _, y in theirs):
                yield strip


def _cells_of_strip(
    low: fmpq, high: fmpq, distinct: Sequence[Locus], curves: Sequence[Locus]
) -> Iterator[StripCell]:
    tau = arb((low + high) / 2)
    found = [(t, (curve, side)) for curve in distinct for side, t in curve.possible_roots(tau)]
    if not all(t.is_finite() for t, _ in found):
        raise UndecidedError
    found.sort(key=lambda root: root[0].mid())
    graphs: list[tuple[arb, Graph]] = [(arb(0), None), *found, (arb(1), None)]
    for (below, bottom), (above, top) in itertools.pairwise(graphs):
        if not below < above:
            raise UndecidedError
        middle = (below + above) / 2
        signs = {curve: decide_sign(curve.inner_value(tau, middle)) for curve in curves}
        yield StripCell(low, high, bottom, top, signs)


def cut_square(curves: Sequence[Locus]) -> list[StripCell]:
    """Cells that fill the square, in each of which every curve's polynomial keeps its sign."""
    thinnest = fmpq(1, 1 << precision())
    with geometry_precision():
        distinct: list[Locus] = []
        for curve in curves:
            if not (curve.degree and any(map(curve.is_multiple_of, distinct))):
                distinct.append(curve)
        cells: list[StripCell] = []
        reached = ZERO
        for low, high in [*sorted(_events(curves)), (ONE, ONE)]:
            if low - reached > thinnest:
                cells += _cells_of_strip(reached, low, distinct, curves)
                reached = low
            if high > reached:
                cells.append(StripCell(reached, high, None, None, None))
                reached = high
    return cells
