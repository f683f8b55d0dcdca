"""A weighted sum of shifted copies of a model, on a patch of lags in the plane."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import arb

from oracle.blocks.internal import Patch, PlaneMetric, ShapeOnPatch, plane_rank
from oracle.certified.internal.cut_cubature import Spot
from oracle.certified.internal.errors import UnsupportedError, shown
from oracle.certified.internal.quadrature import Sector
from oracle.certified.internal.real import to_arb
from oracle.certified.internal.strips import Locus, turns
from oracle.models import Model
from oracle.models.internal import Shape, Term, radial_terms
from oracle.supports.internal import Vector, difference


class PlaneTerm(NamedTuple):
    coefficient: arb
    shape: Shape
    metric: PlaneMetric

    @staticmethod
    def of(term: Term, axes: Sequence[int]) -> "PlaneTerm":
        return PlaneTerm(to_arb(term.coefficient.real()), term.shape, PlaneMetric.of(term, axes))


def varying_terms(model: Model, axes: Sequence[int]) -> list[Term]:
    """Without those that are constant almost everywhere in the plane of two axes."""
    terms = [(term, plane_rank(term, axes)) for term in radial_terms(model)]
    if any(rank < 2 and not term.finite_at_origin for term, rank in terms):
        raise UnsupportedError(
            f"there is no certified method on a rectangle for {shown(model)}: a term that is "
            "infinite at 0 needs an invertible matrix"
        )
    return [term for term, rank in terms if rank and not term.shape.is_nugget]


def is_mirrored(terms: Sequence[Term], axes: Sequence[int]) -> bool:
    """Whether each is proven to be even in each of the two axes."""
    return all(t.metric is None or t.metric[axes[0]][axes[1]].rational == 0 for t in terms)


class Superposition:
    """Σ weight·γ(lag - centre). A term with a range is taken less its sill, to vanish beyond."""

    def __init__(
        self, terms: Sequence[PlaneTerm], centres: Sequence[tuple[int, Vector]], patch: Patch
    ) -> None:
        self._members = [
            (
                weight * term.coefficient,
                ShapeOnPatch(
                    term.shape, term.metric, patch._replace(base=difference(patch.base, centre))
                ),
            )
            for weight, centre in centres
            for term in terms
        ]
        self.curves = [curve for _, member in self._members for curve in member.curves]
        self.branch_curves = [c for _, member in self._members for c in member.branch_curves]

    def along(self, tau: arb, ts: Sequence[arb], signs: dict[Locus, int]) -> list[arb]:
        active = [(weight, member) for weight, member in self._members if member.is_inside(signs)]
        sums = [-sum((weight for weight, m in active if m.shape.cut_off), arb(0))] * len(ts)
        for weight, member in active:
            sums = [s + weight * x for s, x in zip(sums, member.along(tau, ts, signs), strict=True)]
        return sums

    def bound(self, spot: Spot) -> arb | None:
        assert spot.cell.signs is not None
        size = arb(0)
        for weight, member in self._members:
            if member.is_inside(spot.cell.signs):
                if (found := member.bound(spot)) is None:
                    return None
                size += abs(weight) * (found + member.shape.cut_off)
        return size

    def largest(self, tau: arb, t: arb) -> arb | None:
        """At least the absolute value; on a triangle, once that is multiplied by √(t / max t).

        The root makes a logarithm at the apex at most 1 more than it is at the greatest t.
        """
        size = arb(0)
        for weight, member in self._members:
            (low, high), shape, spare = member.span(tau, t), member.shape, 0
            if member.is_centred:
                low *= t.abs_lower() if shape.finite_at_origin else t.abs_upper()
                high, spare = high * t.abs_upper(), int(not shape.finite_at_origin)
            if shape.cut_off:
                low, high, spare = arb(0), arb(1), 1
            sector = Sector(low.abs_lower(), high.abs_upper(), arb(0))
            bounds = shape.moment_bounds(sector, 0, inside=True)
            if bounds is None or not bounds[0].is_finite():
                return None
            size += abs(weight) * (bounds[0] + spare)
        return size


def best_oriented(
    corner: Vector, sides: Sequence[Vector], build: Callable[[Patch], Superposition]
) -> tuple[int, Superposition]:
    """On a parallelogram, with the side that τ runs along: it costs least if no curve turns."""
    best = []
    for first in (0, 1):
        found = build(Patch.parallelogram(corner, sides[first], sides[1 - first]))
        best.append((sum(len(turns(curve)) for curve in found.curves), first, found))
        if not best[-1][0]:
            break
    return min(best)[1:]
