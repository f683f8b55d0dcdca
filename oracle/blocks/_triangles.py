"""Integrals over the triangle between an edge and the foot of a point on a plane.

The point is at the height h above the plane, and its foot at the signed distance g from the edge's
line. With t along the edge, R² = h² + g² + t². If Φ' = R·f(R), the integral of f(R) is

    g ∫ (Φ(R) - Φ(h)) / (g² + t²) dt.

Here f is γ for a flat body, and ∫ s² γ(sR) ds over 0 < s < 1 for a face of a solid. What depends on
the edge alone is computed once, for all the faces that meet there.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from operator import mul
from typing import Generic, NamedTuple, TypeVar

from flint import arb, fmpq

from oracle.blocks._closed_edges import has_closed_forms
from oracle.blocks._path_integrals import clamped
from oracle.certified.internal.errors import UndecidedError
from oracle.certified.internal.gauss import rule_in_strip
from oracle.certified.internal.monomial_sums import Monomial
from oracle.certified.internal.quadrature import Sector
from oracle.certified.internal.real import ONE, ZERO, either, error_ball, to_arb
from oracle.models.internal import HALF_DISC_ANGLE, LocalValues, Shape

_Edge = TypeVar("_Edge")
_Plane = TypeVar("_Plane")
_ANGLES = arb(1.5), arb(0.78), HALF_DISC_ANGLE


class Triangles(ABC, Generic[_Edge, _Plane]):
    """For one shape, at the working precision."""

    def __init__(self, shape: Shape, *, solid: bool) -> None:
        self._shape, self._solid = shape, solid

    @abstractmethod
    def edge(self, square: arb, start: arb, end: arb) -> _Edge:
        """From h² + g² > 0, and the ends in t."""

    @abstractmethod
    def plane(self, height: arb) -> _Plane:
        """From h ≥ 0. It is above 0 for a solid."""

    @abstractmethod
    def integral(self, plane: _Plane, edge: _Edge, gap: arb) -> arb:
        """From g, which is proven not to be 0."""

    def _growth(self, distance: arb, angle: arb) -> arb:
        size = self._shape.growth_bound(Sector(distance, distance, angle))
        if size is None:
            raise UndecidedError
        return size

    def of_flat(self, gap: arb, length: arb, farthest: arb) -> arb:
        """For a g that may be 0: the area times a bound of f, which is 1 beyond a range."""
        return error_ball(abs(gap) * length * (1 + self._growth(farthest.abs_upper(), arb(0))))


class _Stretch(NamedTuple):
    """The ends in t of a piece of an edge, each with its R."""

    start: arb
    start_distance: arb
    end: arb
    end_distance: arb

    def solid_angle(self, square: arb, height: arb, gap: arb) -> arb:
        """g ∫ dt / (R·(R + h))."""
        far = self.end * gap / (square + height * self.end_distance)
        near = self.start * gap / (square + height * self.start_distance)
        return far.atan() - near.atan()


class _CutEdge(NamedTuple):
    """`integrals` are those of R^j dt over the stretch within the range, from j = -1."""

    square: arb
    within: _Stretch | None
    integrals: list[arb]
    beyond: list[_Stretch]


class _PolynomialPlane(NamedTuple):
    """`quotient` is the divided difference of Φ in powers of R from -1, but for a solid angle.

    `mismatch` is the formula beyond the range less Φ, at h.
    """

    height: arb
    quotient: list[arb]
    mismatch: arb


def _stretch(square: arb, start: arb, end: arb) -> _Stretch:
    return _Stretch(start, (square + start * start).sqrt(), end, (square + end * end).sqrt())


class _InClosedForm(Triangles[_CutEdge, _PolynomialPlane]):
    """Φ is a polynomial in R within the range, and a·R² + b + c/R beyond."""

    def __init__(self, shape: Shape, terms: Sequence[Monomial], *, solid: bool) -> None:
        super().__init__(shape, solid=solid)
        self._inner = [arb(0)] * (int(max(term.exponent for term in terms).p) + 3)
        for c, e, _ in terms:
            self._inner[int(e.p) + 2] += c / (e + 2) / (e + 3 if solid else ONE)
        moments = shape.outer_moments(ZERO, 3) if shape.cut_off else [ZERO] * 3
        self._a = arb(fmpq(1, 6 if solid else 2))
        self._b = to_arb(moments[1])
        self._c = -to_arb(moments[2])

    def edge(self, square: arb, start: arb, end: arb) -> _CutEdge:
        low, high = start, end
        if self._shape.cut_off:
            crossing = (1 - square).nonnegative_part().sqrt()
            low, high = clamped(-crossing, start, end), clamped(crossing, start, end)
            if square >= 1 or low is high:
                return _CutEdge(square, None, [], [_stretch(square, start, end)])
        beyond = [_stretch(square, a, b) for a, b in ((start, low), (high, end)) if a is not b]
        within, nearest = _stretch(square, low, high), square.sqrt()
        integrals = [(high / nearest).asinh() - (low / nearest).asinh(), high - low]
        for j in range(1, len(self._inner) - 2):
            low, high = low * within.start_distance, high * within.end_distance
            integrals.append((high - low + j * square * integrals[-2]) / (j + 1))
        return _CutEdge(square, within, integrals, beyond)

    def plane(self, height: arb) -> _PolynomialPlane:
        square, sums = height * height, list(self._inner)
        for m in range(len(sums) - 3, -1, -1):
            sums[m] = sums[m] + square * sums[m + 2]
        mismatch = arb(0)
        if self._shape.cut_off and not height >= 1:
            outer = self._a * square + self._b + (self._c / height if self._solid else 0)
            mismatch = outer - sums[0] - height * sums[1]
            mismatch = mismatch if height <= 1 else either(mismatch, ZERO)
        return _PolynomialPlane(height, sums[1:], mismatch)

    def integral(self, plane: _PolynomialPlane, edge: _CutEdge, gap: arb) -> arb:
        height, quotient, mismatch = plane
        result = arb(0)
        if edge.within is not None:
            result = gap * sum(map(mul, quotient, edge.integrals))
            if not height.is_zero():
                result -= quotient[0] * height * edge.within.solid_angle(edge.square, height, gap)
        for stretch in edge.beyond:
            result += self._a * gap * (stretch.end - stretch.start)
            if not mismatch.is_zero():
                result += mismatch * ((stretch.end / gap).atan() - (stretch.start / gap).atan())
            if self._solid:
                result -= self._c / height * stretch.solid_angle(edge.square, height, gap)
        return result


class _Nodes(NamedTuple):
    """The weight, t² and Φ at each node, and a ball for the rule's error on any face."""

    items: list[tuple[arb, arb, arb]]
    error: arb


class _ByGaussRule(Triangles[_Nodes, arb]):
    """In u, with t = d·sinh u and R = d·cosh u, where abs(arg R) ≤ abs(Im u).

    The quotient is half a mean of f between h² and R², a segment that stays in the sector of R².
    """

    def __init__(self, shape: Shape, angle: arb, *, solid: bool) -> None:
        super().__init__(shape, solid=solid)
        self._angle, self._count = angle, 3 if solid else 2
        self._series = LocalValues(shape, self._count) if shape.wants_local_series else None

    def _potential(self, distance: arb) -> arb:
        near = self._series(distance, skip=2) if self._series else None
        moments = near or self._shape.moments(distance, self._count)[1:]
        return to_arb(moments[0] - moments[1] / distance if self._solid else moments[0])

    def edge(self, square: arb, start: arb, end: arb) -> _Nodes:
        nearest = square.sqrt()

        def bound(reach: arb) -> arb:
            farthest = (nearest * reach.cosh()).abs_upper()
            return farthest * self._growth(farthest, self._angle) / 2

        low, high = (start / nearest).asinh(), (end / nearest).asinh()
        rule, error = rule_in_strip(low, high, self._angle, bound)
        items = []
        for u, weight in rule:
            sinh, cosh = u.sinh_cosh()
            distance = nearest * cosh
            items.append((weight * distance, square * sinh * sinh, self._potential(distance)))
        return _Nodes(items, error_ball(error))

    def plane(self, height: arb) -> arb:
        return height if height.is_zero() else self._potential(height)

    def integral(self, plane: arb, edge: _Nodes, gap: arb) -> arb:
        square = gap * gap
        terms = [w * (potential - plane) / (square + along) for w, along, potential in edge.items]
        return gap * sum(terms, edge.error)


def has_triangles(shape: Shape) -> bool:
    """Even powers are left to the exact path, and waves to an adaptive rule."""
    even = shape.even_terms(1)
    if not shape.finite_at_origin or shape.is_nugget or shape.oscillates or (even and not even[1]):
        return False
    return not shape.cut_off or has_closed_forms(shape)


def triangles_of(shape: Shape, *, solid: bool) -> _InClosedForm | _ByGaussRule:
    if has_closed_forms(shape):
        return _InClosedForm(shape, shape.monomials() or (), solid=solid)
    angle = next(x for x in _ANGLES if shape.growth_bound(Sector(arb(1), arb(1), x)) is not None)
    return _ByGaussRule(shape, angle, solid=solid)
