"""The approximations of Note 115, with every derivative and coefficient found numerically."""

from functools import partial
from itertools import pairwise
from typing import Any

from flint import fmpq

from oracle import grids, summation
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.errors import UnsupportedError
from oracle.certified.internal.inputs import exact_number, is_absent, whole_number, word
from oracle.definitions._blocks._supports import sum_of_means
from oracle.definitions._convergence import Context, Number, Route, second_route
from oracle.definitions._fitting import SPARE_POWERS, fitted_expansion
from oracle.definitions._grids._means import cell_means, grid_means
from oracle.definitions._models import Profile, profile_of
from oracle.definitions._quadrature import Function
from oracle.definitions._summation import first_coefficient, second_coefficient
from oracle.models.internal import Term
from oracle.summation.internal import LAYOUTS, Layout
from oracle.supports.internal import read_vector

_SAMPLES_A_PIECE = 40


def _derivatives(gamma: Profile, t: Number, count: int, side: int) -> list[Number]:
    """γ and its next derivatives at t, from the left (-1) or from the right (+1)."""
    mp = gamma.mp
    function = gamma.continued(t * (1 + side * 1000 * mp.eps))
    return [mp.re(mp.diff(function, mp.mpf(t), k)) for k in range(count)]


def _turning_points(
    mp: Context, function: Function, order: int, grid: list[Number]
) -> list[Number]:
    def slope(t: Number) -> Number:
        return mp.re(mp.diff(function, t, order))

    signs, largest, silent = [], mp.zero, 0
    for t in grid:
        value = slope(t)
        largest = max(largest, abs(value))
        silent = silent + 1 if abs(value) <= mp.eps * largest else 0
        if not silent:
            signs.append((t, mp.sign(value)))
        elif silent > 2:
            break  # What follows is rounding noise.
    roots = []
    for low, high in [(a, b) for (a, s), (b, t) in pairwise(signs) if s != t]:
        # The function is stationary at the root, so half of the bits are enough.
        first = mp.sign(slope(low))
        for _ in range(mp.prec // 2):
            middle = (low + high) / 2
            low, high = (middle, high) if mp.sign(slope(middle)) == first else (low, middle)
        roots.append(low)
    return roots


def _variation(gamma: Profile, start: int, order: int) -> Number:
    """The total variation of γ^(order-1) beyond `start`, between sign changes found on a grid."""
    mp, total = gamma.mp, gamma.mp.zero
    ends = [mp.mpf(start), *(r for r in gamma.ranges if r > start * (1 + 1000 * mp.eps))]
    for term, _, step in gamma.parts:
        edge = term.shape.edge_exponent
        if edge is not None and edge < order - 1 and 1 / step in ends[1:]:
            return mp.inf
    for end in ends[1:]:
        left, right = (_derivatives(gamma, end, order, side) for side in (-1, 1))
        noise = mp.eps ** (mp.one / 4)
        if any(abs(a - b) > noise for a, b in zip(left[:-1], right[:-1], strict=True)):
            return mp.inf
        total += abs(left[-1] - right[-1])
    far = [ends[-1] * (mp.mpf(8) / 7) ** k for k in range(_SAMPLES_A_PIECE)]
    far += [far[-1] * 2**k for k in range(1, _SAMPLES_A_PIECE)]
    inner = [mp.linspace(a, b - (b - a) / 1000, _SAMPLES_A_PIECE) for a, b in pairwise(ends)]
    for grid, end in zip([*inner, far], [*ends[1:], None], strict=True):
        function = gamma.continued(grid[1])
        points = [grid[0], *_turning_points(mp, function, order, grid), *([end] if end else [])]
        values = [mp.re(mp.diff(function, t, order - 1)) for t in points]
        if end is None:
            values.append(_limit_of_derivative(gamma, order - 1))
        total += mp.fsum(abs(b - a) for a, b in pairwise(values))
    return total


def _limit_of_derivative(gamma: Profile, order: int) -> Number:
    """The limit of γ^(order) far away, or ∞ if its variation there is not finite."""
    mp, limit = gamma.mp, gamma.mp.zero
    for term, coefficient, step in gamma.parts:
        if not term.shape.has_finite_variation:
            return mp.inf
        if term.shape.oscillates:
            raise UnsupportedError("model must not have endlessly many waves, which no scan covers")
        if term.shape.bounded:
            continue
        near, far = (mp.diff(partial(term.definition, mp), mp.mpf(10) ** e, order) for e in (4, 8))
        if mp.almosteq(near, far, mp.sqrt(mp.eps), mp.eps):
            limit += coefficient * step**order * far
        elif abs(far) > abs(near):
            return mp.inf
    return limit


@second_route(summation.euler_maclaurin)
def euler_maclaurin(model: Any, mesh: Any, count: Any, offset: Any, order: Any) -> dict[str, Route]:
    """The sum less a quadrature; the limit (3-1) plus the end terms; the bound of (4-3)."""
    cells, terms = whole_number(count, "count"), whole_number(order, "order")
    side, start = exact_number(mesh, "mesh"), exact_number(offset, "offset")

    def error(mp: Context) -> Number:
        gamma = profile_of(mp, model, mesh)
        total = mp.fsum(gamma(mp.rational(k + start)) for k in range(cells))
        return mp.rational(side) * (total - gamma.integral(lambda _: 1, [cells]))

    def expansion(mp: Context) -> Number:
        gamma, shift = profile_of(mp, model, mesh), mp.rational(start)
        ends = mp.fsum(
            mp.bernpoly(k, shift) * derivative / mp.factorial(k)
            for k, derivative in enumerate(_derivatives(gamma, cells, terms, 1), start=1)
        )
        return mp.rational(side) * (gamma.summation_limit(shift) + ends)

    def remainder_bound(mp: Context) -> Number:
        gamma = profile_of(mp, model, mesh)
        left, right = (_derivatives(gamma, cells, 1, side)[0] for side in (-1, 1))
        if not start and abs(left - right) > mp.sqrt(mp.eps):
            return mp.inf
        kernel = 2 * mp.zeta(terms) / (2 * mp.pi) ** terms
        return mp.rational(side) * kernel * _variation(gamma, cells, terms)

    return {"error": error, "expansion": expansion, "remainder_bound": remainder_bound}


def _origin_expansion(
    mp: Context, term: Term, step: Number, below: int
) -> dict[tuple[fmpq, int], Number]:
    """The coefficients in the shape at step·t. Only their list comes from the certified route."""
    with WorkingPrecision(32):
        listed = term.shape.origin_terms(below + SPARE_POWERS)
    powers = sorted({(e, j) for _, e, k in listed for j in range(k + 1)})
    start = fmpq(1, int(step) + 1)
    fit = fitted_expansion(mp, lambda t: term.definition(mp, mp.rational(t) * step), powers, start)
    return {key: c for key, c in fit.items() if key[0] < below}


def _origin_term(gamma: Profile, count: int, layout: Layout, order: int) -> Number:
    mp, total = gamma.mp, gamma.mp.zero
    for term, coefficient, step in gamma.parts:
        for (e, k), c in _origin_expansion(mp, term, step, 2 * order).items():
            first, second = first_coefficient(mp, e, k), second_coefficient(mp, e, k, layout)
            total += coefficient * c * (first + second / count) / count
    return total


def _end_term(gamma: Profile, count: int, layout: Layout, order: int) -> Number:
    """The end terms of the three sums (4-5), (4-5') and (4-6), added up."""
    mp = gamma.mp
    derivatives = _derivatives(gamma, count, 2 * order - 1, -1)
    total = -derivatives[0] / 2 if layout is Layout.CLOSED else mp.zero
    for k in range(1, order + 1):
        weight = 2 * (2 * k - 1) * mp.bernoulli(2 * k)
        if layout is not Layout.FLOATING:
            weight += 4 * mp.bernpoly(2 * k, mp.one / 2 if layout is Layout.CENTRED else 0)
        total += weight * derivatives[2 * k - 2] / mp.factorial(2 * k)
    return total / count**2


@second_route(grids.variance_expansion)
def variance_expansion(
    model: Any, mesh: Any, count: Any, layout: Any, order: Any
) -> dict[str, Route]:
    """(4-7) over the fitted expansion at 0, and the end terms of the sums that make (4-1)."""
    cells, chosen = whole_number(count, "count"), word(layout, "layout", LAYOUTS)
    arguments = cells, chosen, whole_number(order, "order")

    def origin(mp: Context) -> Number:
        return _origin_term(profile_of(mp, model, mesh), *arguments)

    def end(mp: Context) -> Number:
        return _end_term(profile_of(mp, model, mesh), *arguments)

    def error(mp: Context) -> Number:
        grids.grid_variance(model, mesh, count, layout)  # It refuses an infinite γ(0).
        means = grid_means(read_vector(mesh, "mesh"), [cells], chosen)
        return sum_of_means(mp, model, means) - origin(mp) - end(mp)

    return {"origin": origin, "end": end, "total": lambda mp: origin(mp) + end(mp), "error": error}


@second_route(grids.border_effect)
def border_effect(model: Any, mesh: Any, count: Any, excess: Any) -> Route:
    """(5-7) as the integral of xγ(x), and at a fixed excess from the means χ and F."""
    cells = whole_number(count, "count")

    def route(mp: Context) -> Number:
        gamma = profile_of(mp, model, mesh)
        if is_absent(excess):
            return gamma.integral(lambda r: r, [cells]) / (3 * cells**4)
        extra, at_end = mp.rational(exact_number(excess, "excess")), gamma(mp.mpf(cells))
        from_end = gamma.integral(lambda _: 1, [cells]) / cells
        bend = at_end - 2 * from_end + gamma.within_segment(cells)
        return (at_end / 6 - extra * (1 - extra) * bend) / cells**2

    return route


@second_route(grids.extension_covariance_expansion)
def extension_covariance_expansion(model: Any, mesh: Any, lag: Any, order: Any) -> dict[str, Any]:
    """(118) applied to each term of the Taylor series of γ at the lag."""
    cells, count = whole_number(lag, "lag"), whole_number(order, "order")

    def term(mp: Context, power: int) -> Number:
        weight = 4 * mp.quad(lambda u: u**power, [0, 0.5]) - 2 * mp.quad(
            lambda u: (1 - u) * u**power, [0, 1]
        )
        derivative = _derivatives(profile_of(mp, model, mesh), cells, power + 1, 1)[power]
        return weight * derivative / mp.factorial(power)

    terms = [partial(term, power=2 * k) for k in range(2, count + 2)]

    def total(mp: Context) -> Number:
        return mp.fsum(route(mp) for route in terms)

    def error(mp: Context) -> Number:
        return sum_of_means(mp, model, cell_means(read_vector(mesh, "mesh"), [cells])) - total(mp)

    return {"terms": terms, "total": total, "error": error}
