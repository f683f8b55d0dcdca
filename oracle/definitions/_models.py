"""Models in mpmath, from the definition that each family carries."""

from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpq

from oracle import models
from oracle.certified.internal.inputs import exact_number, vector
from oracle.definitions import _quadrature
from oracle.definitions._convergence import Context, Number
from oracle.definitions._quadrature import Function
from oracle.models.internal import Term, radial_terms


def stretched(mp: Context, term: Term, lag: Sequence[Number]) -> list[Number]:
    """The vector whose length is the argument of the term's shape at a lag."""
    if term.matrix is not None:
        lag = [mp.fdot([mp.number(entry) for entry in row], lag) for row in term.matrix]
    return [x / mp.number(term.scale) for x in lag]


def distance(mp: Context, term: Term, lag: Sequence[Number]) -> Number:
    return mp.norm(stretched(mp, term, lag))


def shape_at(mp: Context, term: Term, x: Number) -> Number:
    if not x:
        return mp.zero
    return mp.one if term.shape.cut_off and x > 1 else term.definition(mp, x)


def least_exponent(mp: Context, terms: Iterable[Term]) -> Number:
    powers = [m.exponent for term in terms for m in term.shape.powers()]
    return mp.rational(min([fmpq(0), *powers]))


class UnitShape:
    """One term's shape, as a function of its own argument."""

    def __init__(self, mp: Context, term: Term) -> None:
        self.mp, self.term = mp, term

    def __call__(self, x: Number) -> Number:
        return shape_at(self.mp, self.term, x)

    def integral(self, density: Function, kinks: Iterable[Number], offset: Number = 0) -> Number:
        """∫ γ(√(offset + r²))·density(r) dr up to the last kink. A kink may be a square root."""
        mp, shape, cuts = self.mp, self.term.shape, [self.mp.zero]
        points = sorted(kinks)
        bends = [mp.sqrt(offset), mp.sqrt(1 - offset) if offset < 1 else 0]
        for point in sorted([*points, *(x for x in bends if x < points[-1])]):
            if point - cuts[-1] > 1000 * mp.eps * (point if cuts[-1] else points[-1]):
                cuts.append(point)

        def integrand(r: Number) -> Number:
            return self(mp.sqrt(offset + r * r)) * density(r)

        exponent = 0 if offset else least_exponent(mp, [self.term])
        rough = shape.edge_exponent is not None
        first = _quadrature.from_zero(mp, integrand, cuts[1], exponent)
        return first + _quadrature.over_roots(mp, integrand, cuts[1:], rough=rough)


class Profile:
    """γ along a line, with `unit` as the unit of length."""

    def __init__(self, mp: Context, model: Any, unit: Number) -> None:
        self.mp = mp
        terms = radial_terms(models.as_model(model))
        self.parts = [(t, mp.number(t.coefficient), distance(mp, t, [unit])) for t in terms]
        self.ranges = sorted({1 / step for term, _, step in self.parts if term.shape.cut_off})

    def __call__(self, t: Number) -> Number:
        return self.mp.fsum(c * shape_at(self.mp, term, t * s) for term, c, s in self.parts)

    def continued(self, inside: Number) -> Function:
        """The formula that holds at the point `inside`, continued past the ranges."""
        mp = self.mp
        return lambda t: mp.fsum(
            c * (1 if term.shape.cut_off and inside * s > 1 else term.definition(mp, t * s))
            for term, c, s in self.parts
        )

    def integral(self, weight: Function, points: Iterable[Number]) -> Number:
        """∫ γ·weight from 0 to the last point, for a weight that is smooth between the points."""
        cuts = list(points)

        def of_term(term: Term, step: Number) -> Number:
            kinks = [cut * step for cut in cuts]
            return UnitShape(self.mp, term).integral(lambda x: weight(x / step), kinks) / step

        return self.mp.fsum(c * of_term(term, step) for term, c, step in self.parts)

    def within_segment(self, length: Number) -> Number:
        return self.integral(lambda r: 2 * (length - r), [length]) / length**2

    def summation_limit(self, offset: Number) -> Number:
        last = max([0, *self.ranges])
        return _quadrature.summation_limit(self.mp, self, offset, self.integral, last)


def profile_of(mp: Context, model: Any, mesh: Any) -> Profile:
    return Profile(mp, model, mp.rational(vector(mesh, "mesh", exact_number)[0]))
