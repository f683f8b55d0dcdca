"""The shape at each lag, as a function of the rate u = 1/scale."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from flint import arb, arb_poly, fmpq

from oracle.certified.internal.constant import Constant
from oracle.certified.internal.equals import first_equals
from oracle.certified.internal.errors import DomainError, UndecidedError, UnsupportedError, shown
from oracle.certified.internal.real import ONE, Real, at_most, either, to_arb, total
from oracle.certified.internal.value import computed
from oracle.models import Model
from oracle.models.internal import Shape, Term, is_radial, radial_terms

Varying: TypeAlias = list[list[bool]]
"""For each lag and each term, whether the lag is short of the term's range."""


def fitted_terms(shape: Model) -> tuple[Term, ...]:
    """The terms of a shape for which the least misfit exists."""
    terms = radial_terms(shape) if is_radial(shape) else ()
    is_power = len(terms) == 1 and (terms[0].shape.homogeneity or 0) > 0
    if not terms or any(term.matrix is not None for term in terms):
        raise UnsupportedError(
            f"shape must be a sum of isotropic basic models, such as 'spherical(1)', "
            f"got {shown(shape)}"
        )
    if not is_power and not all(term.shape.bounded for term in terms):
        raise UnsupportedError(f"shape must have a sill or be one power, got {shown(shape)}")
    for term in terms:
        if term.coefficient.sign() <= 0:
            raise DomainError(f"the coefficients of shape must be positive, got {shown(shape)}")
        if term.shape.cut_off and _jumps_at_range(term.shape):
            raise DomainError(f"shape must reach its sill without a jump, got {shown(shape)}")
    return terms


def _jumps_at_range(shape: Shape) -> bool:
    return not computed(lambda: shape.variogram(ONE) - 1).ball(64, max_bits=128).contains(0)


class _TermAtLag(NamedTuple):
    """coefficient · shape(length · u)."""

    shape: Shape
    coefficient: Real
    length: Real

    def varies(self, rate: fmpq) -> bool:
        if self.shape.homogeneity == 0:
            return False
        return not self.shape.cut_off or at_most(self.length * rate, ONE)

    def series(self, rate: arb, count: int) -> arb_poly:
        factor, terms = to_arb(self.coefficient), []
        for term in self.shape.taylor(self.length * rate, count):
            terms.append(term * factor)
            factor *= self.length
        return arb_poly(terms)

    def between(self, low: fmpq, high: fmpq) -> Real:
        """A ball that holds its values. A special function of a wide ball is often useless."""
        first, last = self.length * low, self.length * high
        try:
            if self.shape.rises:
                values = [self.shape.variogram(x) for x in (first, last)]
                return self.coefficient * either(*values)
            return self.coefficient * self.shape.variogram(either(first, last))
        except UndecidedError:
            return arb.nan()


class ShapeAtLags:
    """It is made at one working precision, from lags above 0."""

    def __init__(self, terms: Sequence[Term], lags: Sequence[Constant]) -> None:
        self._labels = first_equals(lags)
        self._rows = [
            [_TermAtLag(t.shape, t.coefficient.real(), lag.real() / t.scale.real()) for t in terms]
            for lag in lags
        ]
        self.is_power = len(terms) == 1 and terms[0].shape.homogeneity is not None

    def knots(self) -> list[Real]:
        """The rates at which a lag is at a range, so that the curve is not analytic."""
        return [1 / at_lag.length for row in self._rows for at_lag in row if at_lag.shape.cut_off]

    def varying(self, rate: fmpq) -> Varying:
        """It holds from the knot before the rate to the knot after it."""
        return [[at_lag.varies(rate) for at_lag in row] for row in self._rows]

    def levels(self, varying: Varying) -> list[int | None]:
        """A label for each lag. Lags of one label have one value at every rate of the piece."""
        return [k if any(flags) else None for k, flags in zip(self._labels, varying, strict=True)]

    def values(self, rate: Real) -> list[Real]:
        return [
            total(
                at_lag.coefficient * at_lag.shape.variogram(at_lag.length * rate) for at_lag in row
            )
            for row in self._rows
        ]

    def between(self, low: fmpq, high: fmpq) -> list[Real]:
        if low == high:
            return self.values(low)
        return [total(at_lag.between(low, high) for at_lag in row) for row in self._rows]

    def series(self, rate: arb, count: int, varying: Varying) -> list[arb_poly]:
        """Taylor coefficients in the rate, which hold at every point of its ball."""
        found = []
        for row, flags in zip(self._rows, varying, strict=True):
            series = arb_poly([])
            for at_lag, varies in zip(row, flags, strict=True):
                series += at_lag.series(rate, count) if varies else to_arb(at_lag.coefficient)
            found.append(series)
        return found
