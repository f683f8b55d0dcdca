"""γ̄ of two supports, by whichever law of the distance fits them."""

from collections.abc import Iterator, Sequence
from typing import Any

from flint import fmpq

from oracle.definitions._blocks import _box_laws, _cubature, _planar_laws, _round_laws
from oracle.definitions._convergence import Context, Number
from oracle.definitions._models import Radial, distance
from oracle.models import as_model
from oracle.models._model import Term, radial_terms
from oracle.supports._support import Ball, Box, Points, Polygon, Support, single_point


def metric(mp: Context, term: Term, dimension: int) -> Any:
    """The matrix Q for which the shape's argument is √(hᵀQh)."""
    rows = mp.eye(dimension)
    if term.matrix is not None:
        rows = mp.matrix([[mp.number(entry) for entry in row] for row in term.matrix])
    return rows.T * rows / mp.number(term.scale) ** 2


def _outline(mp: Context, support: Support, form: Any) -> list[Number]:
    """The corners of a planar support, in coordinates in which the metric is the plain one."""
    if isinstance(support, Polygon):
        corners = list(support._vertices)
    else:
        (a, b), (c, d) = support._bounds
        corners = list(dict.fromkeys([(a, c), (b, c), (b, d), (a, d)]))
    across = mp.mpc(form[0, 1], mp.sqrt(mp.det(form)))
    return [
        (form[0, 0] * mp.rational(x) + across * mp.rational(y)) / mp.sqrt(form[0, 0])
        for x, y in corners
    ]


def _round_mean(gamma: Radial, unit: Number, first: Ball, second: Support) -> Number | None:
    mp, size = gamma.mp, first.dimension
    if not isinstance(second, Ball | Points):
        return None
    centre = second._centre if isinstance(second, Ball) else second._points[0]
    apart = unit * mp.norm([mp.rational(x - y) for x, y in zip(first._centre, centre, strict=True)])
    radius = unit * mp.rational(first._radius)
    if isinstance(second, Points):
        return _round_laws.point_mean(gamma, size, radius, apart)
    if size == 2 and apart:
        return None
    return _round_laws.round_mean(gamma, size, radius, unit * mp.rational(second._radius), apart)


def _planar_mean(gamma: Radial, form: Any, first: Support, second: Support) -> Number | None:
    a, b = sorted((_outline(gamma.mp, support, form) for support in (first, second)), key=len)
    if len(a) > 2:
        return _planar_laws.polygon_mean(gamma, a, b)
    if len(a) == 1 and len(b) > 2:
        return _planar_laws.point_mean(gamma, [z - a[0] for z in b])
    return None


def _pair_mean(mp: Context, term: Term, first: Support, second: Support) -> Number:
    gamma, size = Radial(mp, term), first.dimension
    form, found = metric(mp, term, size), None
    first, second = sorted((first, second), key=lambda support: not isinstance(support, Ball))
    diagonal = all(
        abs(form[i, j]) < 100 * mp.eps * mp.mnorm(form) for i in range(size) for j in range(i)
    )
    stretches = [mp.sqrt(form[i, i]) for i in range(size)]
    if isinstance(first, Ball):
        found = _round_mean(gamma, stretches[0], first, second)
    elif diagonal and isinstance(first, Box | Points) and isinstance(second, Box | Points):
        found = _box_laws.box_mean(gamma, first._bounds, second._bounds, stretches)
    elif size == 2 and mp.det(form) > mp.sqrt(mp.eps) * form[0, 0] * form[1, 1]:
        found = _planar_mean(gamma, form, first, second)
    if found is not None:
        return found
    rule = _cubature.lag_rule(mp, first, second)
    return mp.fsum(w * gamma(distance(mp, term, lag)) for w, lag in rule)


def _members(support: Support) -> Iterator[tuple[fmpq, Support]]:
    if isinstance(support, Points):
        yield from zip(support._weights, map(single_point, support._points), strict=True)
    else:
        yield fmpq(1), support


def sum_of_means(mp: Context, model: Any, means: Sequence[tuple[Any, Support, Support]]) -> Number:
    """Σ weight · γ̄(first, second)."""
    return mp.fsum(
        mp.number(term.coefficient) * mp.rational(weight * v * w) * _pair_mean(mp, term, a, b)
        for term in radial_terms(as_model(model))
        for weight, first, second in means
        for v, a in _members(first)
        for w, b in _members(second)
    )
