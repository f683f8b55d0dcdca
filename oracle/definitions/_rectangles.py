"""The fluctuations of a rectangle, for a model that need not be smooth."""

import itertools
from collections.abc import Iterable, Sequence
from operator import mul
from typing import Any

from flint import fmpq

from oracle.certified.internal.errors import PrecisionError
from oracle.definitions._adaptive import Adaptive
from oracle.definitions._convergence import Context, Number
from oracle.definitions._models import UnitShape
from oracle.models.internal import radial_terms

_MOST_NODES = 1_500_000


class PlaneModel:
    """On two axes of its space, at lags within the sides. A lag is a complex number."""

    def __init__(self, mp: Context, model: Any, axes: Sequence[int], sides: Sequence[fmpq]) -> None:
        self.rules, terms = Adaptive(mp), radial_terms(model)
        self.sides, self.parts = [*map(self.number, sides)], []
        self.has_range = any(term.shape.cut_off for term in terms)
        for term in terms:
            image = self.rules.plane_map(term, axes)
            if reach := abs(image(self.sides[0])) + abs(image(1j * self.sides[1])):
                shape = self.rules.interpolant(UnitShape(mp, term), reach, [1])
                self.parts.append((self.rules.fp.mpf(mp.number(term.coefficient)), shape, image))

    def number(self, rational: fmpq) -> Number:
        return self.rules.fp.mpf(self.rules.mp.rational(rational))

    def along(self, start: Number, step: Number) -> tuple[Any, list[Number]]:
        """γ(start + t·step) as a function of t, and its kinks."""
        lines = [(c, shape, image(start), image(step)) for c, shape, image in self.parts]

        def gamma(t: Number) -> Number:
            return sum(c * shape(abs(a + t * b)) for c, shape, a, b in lines)

        return gamma, [x for *_, a, b in lines for x in self.rules.line_kinks(a, b)]


def mean_square_increment(model: PlaneModel, shift: Sequence[fmpq]) -> Number:
    """Of c(x - y), for x and y in the rectangle less the shift, which may leave a segment."""
    rules, steps = model.rules, [*map(model.number, shift)]
    lag = rules.fp.mpc(*steps)
    lengths = [side - abs(step) for side, step in zip(model.sides, steps, strict=True)]
    (across, units), (up, step) = sorted(zip(lengths, (1, 1j), strict=True), key=lambda x: x[0])

    def on_line(x: Number) -> Number:
        (here, a), (ahead, b), (behind, c) = (
            model.along(x * units + k * lag, step) for k in (0, 1, -1)
        )

        def square(y: Number) -> Number:
            return (ahead(y) + behind(y) - 2 * here(y)) ** 2 * (up - abs(y))

        return rules.integral(square, -up, up, [0, *a, *b, *c]) / up**2

    if not across:
        return on_line(0)
    kinks = [abs((lag / units).real)]
    return 2 * rules.integral(lambda x: on_line(x) * (across - x), 0, across, kinks) / across**2


def _dot(first: Iterable[Number], second: Iterable[Number]) -> Number:
    return sum(map(mul, first, second))


class _Side:
    """Gauss's nodes on panels that shrink towards both ends, and the integrals up to them."""

    def __init__(self, rules: Adaptive, length: Number, even_panels: int) -> None:
        fp, digits = rules.fp, rules.mp.dps
        self._rule = rules.rule(digits // 2)
        step = length / (2 * even_panels)
        cuts = [0, *(step / 3**k for k in range(digits // 3, 0, -1))]
        cuts += [step * k for k in range(1, even_panels + 1)]
        self._panels = list(itertools.pairwise([*cuts, *(length - x for x in cuts[-2::-1])]))
        self.nodes = [a + (b - a) * t for a, b in self._panels for _, t in self._rule]
        self.weights = [(b - a) * w for a, b in self._panels for w, _ in self._rule]
        places = [t for _, t in self._rule]

        def basic(j: int, x: Number) -> Number:
            return fp.fprod((x - t) / (places[j] - t) for t in places if t != places[j])

        self._partial = [
            [end * sum(w * basic(j, end * t) for w, t in self._rule) for j in range(len(places))]
            for end in places
        ]

    def running(self, values: Sequence[Number]) -> list[Number]:
        found, before, size = [], 0, len(self._rule)
        for k, (a, b) in enumerate(self._panels):
            panel = values[k * size : (k + 1) * size]
            found += [before + (b - a) * _dot(row, panel) for row in self._partial]
            before += _dot(self.weights[k * size : (k + 1) * size], panel)
        return found


def rectangle_fluctuation(model: PlaneModel) -> Number:
    """(170) on a product of Gauss rules, which ignores a range and so gains digits slowly there."""
    digits, sides = model.rules.mp.dps, model.sides
    even_panels = digits**2 // 25 if model.has_range else digits // 8
    first, second = (_Side(model.rules, side, even_panels) for side in sides)
    if len(first.nodes) * len(second.nodes) > _MOST_NODES:
        raise PrecisionError("the cubature of the definition would take too many nodes here")
    area = sides[0] * sides[1]
    ramps = [
        [w * (length - x) for w, x in zip(side.weights, side.nodes, strict=True)]
        for side, length in zip((first, second), sides, strict=True)
    ]

    def quadrant(step: Number) -> tuple[Number, list[list[Number]]]:
        """The share of the mean of γ², and the integrals of γ from 0 to each node."""
        rows = [[*map(model.along(x, step)[0], second.nodes)] for x in first.nodes]
        squares = _dot(ramps[0], [_dot(ramps[1], [x * x for x in row]) for row in rows])
        columns = zip(*map(second.running, rows), strict=True)
        return 2 * squares / area**2, [*map(first.running, columns)]

    is_even = all(not (image(1).conjugate() * image(1j)).real for *_, image in model.parts)
    above, plus = quadrant(1j)
    below, minus = (above, plus) if is_even else quadrant(-1j)
    means = [
        [sum(corners) / area for corners in zip(a, b[::-1], c, d[::-1], strict=True)]
        for a, b, c, d in zip(plus, minus, minus[::-1], plus[::-1], strict=True)
    ]

    def mean(power: int) -> Number:
        rows = (_dot(first.weights, [x**power for x in row]) for row in means)
        return _dot(second.weights, rows) / area

    return 2 * (above + below - 2 * mean(2) + mean(1) ** 2)
