"""A sum of means for one term of a model, collected in rationals before any is computed."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from operator import mul
from typing import NamedTuple, Protocol

from flint import fmpq

from oracle.blocks import _axes
from oracle.blocks._axes import LagDensity, ProductDensity
from oracle.blocks._cells import LagIntegral, Metric, Reduction
from oracle.blocks._edges import Edges
from oracle.blocks._geometry import Geometry
from oracle.certified.internal.errors import DomainError, UnsupportedError, shown
from oracle.certified.internal.real import ZERO, Real, size_in_bits, total
from oracle.certified.internal.sharing import Remembered
from oracle.models import Model
from oracle.models.internal import Shape, Term, require_comparable
from oracle.supports.internal import Elementary


class Pair(NamedTuple):
    """Two parts of supports. `label` names the supports in an error."""

    first: Elementary
    second: Elementary
    label: str


class DirectMean(Protocol):
    """A mean that does not reduce to cells. It is hashable, and equal ones are computed once."""

    def enclose(self, shape: Shape, geometry: Geometry) -> Real: ...


def sum_of_cells(shape: Shape, metric: Metric, cells: dict[LagIntegral, fmpq]) -> Real:
    edges = Edges(shape)
    reduction = Reduction(metric, edges)
    for (region, weight, radial), factor in cells.items():
        reduction.add(region, {powers: c * factor for powers, c in weight}, radial)
    return edges.total()


class TermMean:
    """It is filled and then closed at a low precision. `enclose` works at the working precision."""

    def __init__(self, term: Term, dimension: int, model: Model) -> None:
        self.term, self._model = term, model
        self.geometry = Geometry(term, dimension)
        self.probe = self.geometry.metric()
        self.constant = ZERO
        self.cells: dict[LagIntegral, fmpq] = defaultdict(fmpq)
        self.direct: dict[DirectMean, fmpq] = defaultdict(fmpq)
        self.round_lengths: list[fmpq] = []
        self.enclose = Remembered(self._enclose)
        self._products: dict[ProductDensity, fmpq] = defaultdict(fmpq)

    def add_product(self, weight: fmpq, laws: Sequence[LagDensity]) -> None:
        free = self.geometry.free_axes
        folded = [_axes.folded(law) if f else law for law, f in zip(laws, free, strict=True)]
        for product, factor in _axes.products(folded):
            self._products[self.geometry.canonical(product)] += weight * factor

    def refusal(self, pair: Pair, reason: str) -> UnsupportedError:
        return UnsupportedError(
            f"there is no certified method for {pair.label} with {shown(self._model)}: {reason}"
        )

    def close(self, mass: fmpq) -> None:
        """Drop what cancels, and refuse what is infinite. The weights add up to `mass`."""
        for product, weight in self._products.items():
            if weight:
                self.cells[_axes.product_integral(product)] += weight
        self.cells = {cell: weight for cell, weight in self.cells.items() if weight}
        is_doubtful = not (self.probe.is_rational or self.geometry.determinant() > 0)
        if self.term.shape.is_nugget or not self.term.shape.finite_at_origin or is_doubtful:
            self._settle_origin(mass)
        if len(self.geometry.axes) > 1:
            require_comparable([self.term], self._lengths())

    def _lengths(self) -> Iterator[fmpq]:
        """Those of the pieces that take a quadrature."""
        yield from self.round_lengths
        for base, directions, bounds in (cell.region for cell in self.cells):
            for direction, ends in zip(directions, bounds, strict=True):
                yield from (x * end for x in direction if x for end in ends if end)
            yield from base if directions else ()

    @property
    def cancellation(self) -> int:
        """About how many bits are lost between cells that are far larger than their sum."""
        sizes = [0]
        for (region, polynomial, _), weight in itertools.islice(self.cells.items(), 100):
            widths = [size_in_bits(b - a) for a, b in region.bounds]
            for powers, c in polynomial[:1]:
                sizes.append(size_in_bits(weight * c) + sum(widths) + sum(map(mul, powers, widths)))
        return max(sizes)

    def _settle_origin(self, mass: fmpq) -> None:
        """Deal with the cells on which R is 0 throughout, the only ones that can weigh γ(0)."""
        is_null = partial(self.geometry.is_null, self.probe)
        at_origin = {
            cell: weight
            for cell, weight in self.cells.items()
            if all(map(is_null, (*cell.region.directions, cell.region.base)))
        }
        if self.term.shape.is_nugget:
            volume = sum((weight * cell.volume() for cell, weight in at_origin.items()), ZERO)
            self.constant, self.cells, self.direct = mass - volume, {}, {}
        elif self.term.shape.finite_at_origin:
            # γ is 0 there, but a ball around 0 has no square root.
            self.cells = {cell: w for cell, w in self.cells.items() if cell not in at_origin}
        elif at_origin:
            raise DomainError(
                "model must be finite at the lag 0, since two points of the supports coincide, "
                f"got {shown(self._model)}"
            )

    def _enclose(self) -> Real:
        shape, geometry = self.term.shape, self.geometry
        direct = total(w * mean.enclose(shape, geometry) for mean, w in self.direct.items() if w)
        return self.constant + direct + sum_of_cells(shape, geometry.metric(), self.cells)
