"""The integral of a polynomial times a function of the distance over a parallelotope.

The divergence theorem takes it down to integrals along edges, with no quadrature on the way:

- If the metric is 0 along a direction of the cell, the polynomial is integrated along it.
- If the cell's plane holds the origin, each homogeneous part is integrated along rays from there.
- Otherwise the position times g(R) is a gradient, and a constant is integrated along rays from the
  foot of the perpendicular, which leaves a divided difference.

Everything is in the cell's own coordinates, so a rational metric keeps it all rational.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

from flint import fmpq

from oracle.blocks import _polynomials as polynomials, _radial
from oracle.blocks._edges import EdgeLine, Edges
from oracle.blocks._keys import exact_key
from oracle.blocks._polynomials import Polynomial, Powers
from oracle.blocks._radial import Radial
from oracle.certified.internal.errors import UndecidedError
from oracle.certified.internal.matrices import identity
from oracle.certified.internal.real import ONE, ZERO, Real, is_exactly_zero, times, total
from oracle.supports.internal import Bounds, Parallelotope, Vector, difference


class LagRegion(NamedTuple):
    """The lags base + Σ u_i·directions[i], for u within the bounds."""

    base: Vector
    directions: tuple[Vector, ...]
    bounds: Bounds

    def span_key(self) -> str:
        return exact_key(self.base, self.directions)

    def facets(self) -> Iterator[tuple[int, fmpq, int, "LagRegion"]]:
        """Each facet's axis, place on it, outward sign and region."""
        for axis, (direction, ends) in enumerate(zip(self.directions, self.bounds, strict=True)):
            directions = self.directions[:axis] + self.directions[axis + 1 :]
            bounds = self.bounds[:axis] + self.bounds[axis + 1 :]
            for place, sign in zip(ends, (-1, 1), strict=True):
                base = tuple(x + place * d for x, d in zip(self.base, direction, strict=True))
                yield axis, place, sign, LagRegion(base, directions, bounds)


class LagIntegral(NamedTuple):
    """∫ weight(u) · radial(R) du over a region, where R is the length of the lag."""

    region: LagRegion
    weight: tuple[tuple[Powers, fmpq], ...]
    radial: Radial = _radial.VARIOGRAM

    def __hash__(self) -> int:
        """Numerators are far quicker to hash than rationals."""
        base, directions, bounds = self.region
        return hash(tuple([x.p for x in itertools.chain(base, *directions, *bounds)]))

    @staticmethod
    def between(first: Parallelotope, second: Parallelotope) -> "LagIntegral":
        """The mean of γ between two parallelotopes."""
        directions = (*first.edges, *(tuple(-x for x in edge) for edge in second.edges))
        bounds = ((ZERO, ONE),) * len(directions)
        region = LagRegion(difference(first.origin, second.origin), directions, bounds)
        return LagIntegral(region, (((0,) * len(directions), ONE),))

    def volume(self) -> fmpq:
        """The integral of the weight alone."""
        result = ZERO
        for powers, c in self.weight:
            for n, (low, high) in zip(powers, self.region.bounds, strict=True):
                c *= (high ** (n + 1) - low ** (n + 1)) / (n + 1)
            result += c
        return result


class Metric:
    """R² = hᵀQh at the working precision. `rank` is at least the rank of Q."""

    def __init__(self, entries: Sequence[Sequence[Real]], rank: int) -> None:
        self._entries = [
            (i, j, q)
            for i, row in enumerate(entries)
            for j, q in enumerate(row)
            if not is_exactly_zero(q)
        ]
        self.rank = rank
        self.is_rational = all(isinstance(q, fmpq) for _, _, q in self._entries)

    @staticmethod
    def euclidean(dimension: int) -> "Metric":
        return Metric(identity(dimension), dimension)

    def product(self, x: Vector, y: Vector) -> Real:
        return total(q * (x[i] * y[j]) for i, j, q in self._entries if x[i] and y[j])


class _Projection(NamedTuple):
    """R² = square + (u - foot)ᵀ G (u - foot), with `inverse` the inverse of G."""

    foot: list[Real]
    square: Real
    inverse: list[list[Real]]


class _NullDirection(NamedTuple):
    """A direction of u along which R is constant. It is 1 on `axis`."""

    direction: list[Real]
    axis: int


def _project(region: LagRegion, metric: Metric) -> _Projection | _NullDirection:
    """Gauss-Jordan on the Gram matrix, where a zero pivot shows a null direction."""
    size, vectors = len(region.directions), region.directions
    offsets = [metric.product(x, region.base) for x in vectors]
    rows: list[list[Real]] = [
        [*(metric.product(x, y) for y in vectors), *(fmpq(int(i == j)) for j in range(size))]
        for i, x in enumerate(vectors)
    ]
    done: list[int] = []
    while waiting := [i for i in range(size) if i not in done]:
        flat = [i for i in waiting if is_exactly_zero(rows[i][i]) or len(done) == metric.rank]
        if flat:
            i = flat[0]
            null = [-rows[j][i] if j in done else fmpq(int(i == j)) for j in range(size)]
            return _NullDirection(null, i)
        i = next((i for i in waiting if rows[i][i] > 0), -1)
        if i < 0:
            raise UndecidedError
        done.append(i)
        rows[i] = [times(x, 1 / rows[i][i]) for x in rows[i]]
        for j, row in enumerate(rows):
            if j != i and not is_exactly_zero(row[i]):
                rows[j] = [x - times(row[i], y) for x, y in zip(row, rows[i], strict=True)]
    inverse = [row[size:] for row in rows]
    foot = [-total(map(times, row, offsets)) for row in inverse]
    square = metric.product(region.base, region.base) + total(map(times, foot, offsets))
    return _Projection(foot, ZERO if size == metric.rank else square, inverse)


class Reduction:
    """Takes cells down to `edges`."""

    def __init__(self, metric: Metric, edges: Edges) -> None:
        self._metric, self._edges = metric, edges
        self._lines: dict[str, EdgeLine] = {}
        self._projections: dict[str, _Projection | _NullDirection] = {}

    def _projection(self, region: LagRegion) -> _Projection | _NullDirection:
        key = region.span_key()
        if key not in self._projections:
            self._projections[key] = self._exact_where_possible(region)
        return self._projections[key]

    def _exact_where_possible(self, region: LagRegion) -> _Projection | _NullDirection:
        if self._metric.is_rational:
            return _project(region, self._metric)
        # Whether directions are parallel, and whether a plane holds the origin, is the same in
        # every metric. Balls could show neither.
        plain = _project(region, Metric.euclidean(len(region.base)))
        if isinstance(plain, _NullDirection):
            return plain
        found = _project(region, self._metric)
        if isinstance(found, _Projection) and is_exactly_zero(plain.square):
            return found._replace(foot=plain.foot, square=ZERO)
        return found

    def _line(
        self, region: LagRegion, projection: _Projection, face: LagRegion | None = None
    ) -> EdgeLine:
        """The line of an edge. If the edge bounds a `face`, the foot of that is its pole."""
        key = region.span_key() + ("" if face is None else face.span_key())
        if key not in self._lines:
            (direction,) = region.directions
            slope, foot = self._metric.product(direction, direction), projection.foot[0]
            pole = None if face is None else cast(_Projection, self._projection(face)).square
            numbers = slope, foot, projection.square, pole
            is_exact = all(x is None or isinstance(x, fmpq) for x in numbers)
            self._lines[key] = EdgeLine(*numbers, exact_key(*numbers) if is_exact else key)
        return self._lines[key]

    def add(self, region: LagRegion, weight: Polynomial, radial: Radial) -> None:
        if not weight:
            return
        if not region.directions:
            self._edges.add_point(
                self._metric.product(region.base, region.base), weight[()], radial
            )
            return
        found = self._projection(region)
        if isinstance(found, _NullDirection):
            integral = polynomials.integral_along(weight, found.direction, found.axis)
            for axis, place, sign, facet in region.facets():
                part = polynomials.restricted(integral, axis, place)
                self.add(facet, polynomials.scaled(part, sign * found.direction[axis]), radial)
        elif len(region.directions) == 1:
            self._edges.add(self._line(region, found), region.bounds[0], weight, radial)
        elif is_exactly_zero(found.square):
            self._add_cones(region, found, weight, radial)
        else:
            self._add_off_plane(region, found, weight, radial)

    def _add_to_facet(
        self,
        facet: LagRegion,
        axis: int,
        gap: Real,
        foot: list[Real],
        part: Polynomial,
        radial: Radial,
    ) -> None:
        """`part` is in coordinates from the foot, in which the facet is at `gap` on its axis."""
        back = [-x for i, x in enumerate(foot) if i != axis]
        self.add(facet, polynomials.shifted(polynomials.restricted(part, axis, gap), back), radial)

    def _add_cones(
        self, region: LagRegion, at: _Projection, weight: Polynomial, radial: Radial
    ) -> None:
        degrees: dict[int, Polynomial] = {}
        for powers, c in polynomials.shifted(weight, at.foot).items():
            degrees.setdefault(sum(powers), {})[powers] = c
        for axis, place, sign, facet in region.facets():
            gap = place - at.foot[axis]
            for degree, part in degrees.items() if not is_exactly_zero(gap) else ():
                on_rays = _radial.along_rays(radial, degree + len(region.directions) - 1)
                cone = polynomials.scaled(part, sign * gap)
                self._add_to_facet(facet, axis, gap, at.foot, cone, on_rays)

    def _add_off_plane(
        self, region: LagRegion, at: _Projection, weight: Polynomial, radial: Radial
    ) -> None:
        centred, size = polynomials.shifted(weight, at.foot), len(region.directions)
        while centred:
            constant = centred.pop((0,) * size, ZERO)
            # The rest is Σ v_i q_i, and v_i g is Σ_j inverse_ij times the potential's j-th slope.
            lowered = [(powers, powers.index(max(powers)), c) for powers, c in centred.items()]
            quotients = [(polynomials.with_power(p, i, p[i] - 1), i, c) for p, i, c in lowered]
            field = [
                polynomials.added((p, times(c, at.inverse[i][j])) for p, i, c in quotients)
                for j in range(size)
            ]
            for axis, place, sign, facet in region.facets():
                gap = place - at.foot[axis]
                part = polynomials.scaled(field[axis], fmpq(sign))
                self._add_to_facet(facet, axis, gap, at.foot, part, _radial.potential(radial))
                if not (is_exactly_zero(constant) or is_exactly_zero(gap)):
                    edge = self._projection(facet)
                    if isinstance(edge, _NullDirection):
                        raise UndecidedError
                    line = self._line(facet, edge, region)
                    self._edges.add_triangle(line, facet.bounds[0], sign * gap * constant, radial)
            slopes = (polynomials.derivative(part, j) for j, part in enumerate(field))
            centred = polynomials.added((p, -c) for slope in slopes for p, c in slope.items())
            radial = _radial.potential(radial)
