"""γ̄ of two supports, by whichever law of the distance fits them."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from oracle.certified.internal.inputs import MAX_DIMENSION
from oracle.certified.internal.real import size_in_bits
from oracle.definitions._blocks import _box_laws, _planar_laws, _round_pairs
from oracle.definitions._blocks._figures import Figure, figures
from oracle.definitions._blocks._orthoschemes import orthoschemes
from oracle.definitions._blocks._simplex_laws import SimplexMeans
from oracle.definitions._convergence import Context, Number
from oracle.definitions._kernels import kernel_between
from oracle.definitions._models import UnitShape
from oracle.models import as_model
from oracle.models.internal import Term, is_radial, radial_terms
from oracle.supports.internal import Ball, Box, Parallelotope, Polygon, Support, Vector

_HARMLESS_BITS = 32


def metric(mp: Context, term: Term, dimension: int) -> Any:
    """The matrix Q for which the shape's argument is √(hᵀQh)."""
    rows = mp.eye(dimension)
    if term.matrix is not None:
        rows = mp.matrix([[mp.number(entry) for entry in row] for row in term.matrix])
    return rows.T * rows / mp.number(term.scale) ** 2


def _outline(mp: Context, corners: Sequence[Vector], form: Any) -> list[Number]:
    """The corners of a planar figure, in coordinates in which the metric is the plain one."""
    across = mp.mpc(form[0, 1], mp.sqrt(mp.det(form)))
    return [
        (form[0, 0] * mp.rational(x) + across * mp.rational(y)) / mp.sqrt(form[0, 0])
        for x, y in corners
    ]


def _corners(box: Box) -> list[Vector]:
    (a, b), (c, d) = box.sides
    return list(dict.fromkeys([(a, c), (b, c), (b, d), (a, d)]))


def _planar_mean(gamma: UnitShape, form: Any, *corners: Sequence[Vector]) -> Number | None:
    mp = gamma.mp
    if mp.det(form) <= mp.sqrt(mp.eps) * form[0, 0] * form[1, 1]:
        return None
    a, b = sorted((_outline(mp, figure, form) for figure in corners), key=len)
    if len(a) > 2:
        return _planar_laws.polygon_mean(gamma, a, b)
    if len(a) == 1 and len(b) > 2:
        return _planar_laws.point_mean(gamma, [z - a[0] for z in b])
    return None


def _two_boxes(gamma: UnitShape, form: Any, first: Box, second: Box) -> Number | None:
    mp, size = gamma.mp, len(first.sides)
    if all(abs(form[i, j]) < 100 * mp.eps * mp.mnorm(form) for i in range(size) for j in range(i)):
        stretches = [mp.sqrt(form[i, i]) for i in range(size)]
        return _box_laws.box_mean(gamma, first.sides, second.sides, stretches)
    return _planar_mean(gamma, form, _corners(first), _corners(second)) if size == 2 else None


def _polygon_and_box(gamma: UnitShape, form: Any, first: Polygon, second: Box) -> Number | None:
    return _planar_mean(gamma, form, first.vertices, _corners(second))


def _two_polygons(gamma: UnitShape, form: Any, first: Polygon, second: Polygon) -> Number | None:
    return _planar_mean(gamma, form, first.vertices, second.vertices)


_Law = Callable[[UnitShape, Any, Any, Any], Number | None]

_FLAT_LAWS: dict[tuple[type, type], _Law | None] = {
    (Box, Box): _two_boxes,
    (Polygon, Box): _polygon_and_box,
    (Polygon, Polygon): _two_polygons,
    (Parallelotope, Box): None,
    (Parallelotope, Polygon): None,
    (Parallelotope, Parallelotope): None,
}
"""Where there is no law, or it gives None, the pair is cut into orthoschemes."""

_ROUND_LAWS: dict[tuple[type, type], _Law | None] = {
    (Ball, Box): _round_pairs.ball_and_box,
    (Ball, Parallelotope): _round_pairs.ball_and_parallelotope,
    (Ball, Polygon): _round_pairs.disc_and_polygon,
    (Ball, Ball): _round_pairs.two_balls,
}

_LAWS = _FLAT_LAWS | _ROUND_LAWS


def _term_mean(mp: Context, term: Term, means: Sequence[tuple[Any, Support, Support]]) -> Number:
    gamma, over_simplex = UnitShape(mp, term), cache(SimplexMeans(mp, term))

    def of_pair(first: Figure, second: Figure) -> Number:
        if (type(first), type(second)) not in _LAWS:
            first, second = second, first
        if term.shape.is_nugget and Ball in (type(first), type(second)):
            return mp.one
        law = _LAWS[type(first), type(second)]
        found = (
            None if law is None else law(gamma, metric(mp, term, first.dimension), first, second)
        )
        if found is not None:
            return found
        simplices = orthoschemes(mp, term, first, second)
        values = [over_simplex(corners) for corners in simplices]
        # Far apart, the signed weights are large, and still have to add up to 1.
        with mp.extraprec(max(0, *map(size_in_bits, simplices.values()))):
            return mp.fdot(map(mp.rational, simplices.values()), values)

    return mp.fsum(
        mp.rational(weight * v * w) * of_pair(a, b)
        for weight, first, second in means
        for v, a in figures(first)
        for w, b in figures(second)
    )


def _over_points(mp: Context, model: Any, means: Sequence[tuple[Any, Support, Support]]) -> Number:
    """The quantity has already refused any figure that is not a point."""
    return -mp.fsum(
        mp.rational(weight * v * w) * kernel_between(mp, model, a.centroid, b.centroid)
        for weight, first, second in means
        for v, a in figures(first)
        for w, b in figures(second)
    )


def _bits_lost(means: Sequence[tuple[Any, Support, Support]]) -> int:
    """Those by which a coordinate exceeds a width, if they are many.

    Two precisions that both round a width to 0 would agree on a wrong mean.
    """
    ends = [pair for _, *supports in means for support in supports for pair in support.bounds]
    widths = [high - low for low, high in ends if high > low]
    if not widths:
        return 0
    bits = size_in_bits(max(abs(x) for pair in ends for x in pair) / min(widths))
    return bits if bits > _HARMLESS_BITS else 0


def sum_of_means(mp: Context, model: Any, means: Sequence[tuple[Any, Support, Support]]) -> Number:
    """Σ weight · γ̄(first, second)."""
    if not is_radial(as_model(model)) or means[0][1].dimension > MAX_DIMENSION:
        return _over_points(mp, model, means)
    terms = radial_terms(as_model(model))
    with mp.extraprec(_bits_lost(means)):
        return mp.fsum(mp.number(term.coefficient) * _term_mean(mp, term, means) for term in terms)
