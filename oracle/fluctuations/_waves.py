"""Sums of shifted copies of shapes along a line, whose products the fluctuations integrate."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from flint import fmpq

from oracle.certified.internal.constant import UNIT, Constant
from oracle.certified.internal.real import ONE, ZERO, Real, is_whole, times, total
from oracle.models.internal import Strand

Measure: TypeAlias = tuple[tuple[fmpq, fmpq, fmpq], ...]
"""Weights, each spread evenly between two ends, or at one point if they are the same."""


class LineModel(NamedTuple):
    """constant + Σ coefficient · shape(step · abs(t))."""

    constant: fmpq
    strands: tuple[Strand, ...] = ()

    @staticmethod
    def one_less(strand: Strand) -> "LineModel":
        return LineModel(ONE, (strand._replace(coefficient=-UNIT),))


class Wave(NamedTuple):
    """weight times a strand at t - centre; if `integrated`, times its integral from the centre."""

    weight: fmpq
    strand: Strand
    centre: fmpq
    integrated: bool = False

    @property
    def degree(self) -> int | None:
        """Its degree between its singular points, if it is a polynomial there."""
        terms = self.strand.shape.monomials()
        if terms is None or any(m.log_power or not is_whole(m.exponent) for m in terms):
            return None
        return max((int(term.exponent.p) for term in terms), default=0) + self.integrated

    def singular_points(self) -> Iterator[Real]:
        yield self.centre
        if self.strand.shape.cut_off:
            reach = (UNIT / self.strand.step).real()
            yield from (self.centre - reach, self.centre + reach)

    def factor(self, side: int) -> Real:
        """What multiplies the shape or its integral, on that side of the centre."""
        size = self.weight * self.strand.coefficient.real()
        return side * size / self.strand.step.real() if self.integrated else size

    def at(self, t: fmpq) -> Real:
        x = (Constant.of(abs(t - self.centre)) * self.strand.step).real()
        value = self.strand.shape.primitive(int(self.integrated), x)
        return times(self.factor(1 if t > self.centre else -1), value)


class Profile(NamedTuple):
    constant: fmpq
    waves: tuple[Wave, ...]

    @staticmethod
    def of(kernel: LineModel, measure: Iterable[tuple[fmpq, fmpq, fmpq]]) -> "Profile":
        """t ↦ the integral of kernel(t - y) under the measure."""
        mass, weights = ZERO, dict[tuple[fmpq, bool], fmpq]()
        for weight, low, high in measure:
            mass += weight
            spread = low < high
            density = weight / (high - low) if spread else weight
            for centre, part in [(low, density), *[(high, -density)] * spread]:
                weights[centre, spread] = weights.get((centre, spread), ZERO) + part
        waves = tuple(
            Wave(weight, strand, centre, spread)
            for (centre, spread), weight in weights.items()
            for strand in kernel.strands
            if weight
        )
        return Profile(kernel.constant * mass, waves)

    def at(self, t: fmpq) -> Real:
        return self.constant + total(wave.at(t) for wave in self.waves)

    def almost_everywhere(self) -> tuple[Real, list[Wave]]:
        """The constant and the waves in an integral, where a nugget at a point is a constant."""
        flat = [w for w in self.waves if w.strand.shape.is_nugget and not w.integrated]
        rest = [w for w in self.waves if not w.strand.shape.is_nugget or w.integrated]
        return self.constant + total(wave.factor(1) for wave in flat), rest
