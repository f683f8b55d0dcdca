"""The error of a Riemann sum of γ, its expansion and the bound of the remainder."""

from dataclasses import dataclass

from flint import arb, fmpq

from oracle.certified.internal.inputs import NumberLike, number_in, positive, whole_number
from oracle.certified.internal.real import (
    Real,
    factorial,
    is_exactly_zero,
    times,
    total,
    whole_power,
)
from oracle.certified.internal.value import INFINITY, Value
from oracle.certified.internal.zeta import bernoulli_polynomial, zeta
from oracle.models import as_model
from oracle.models.internal import VARIOGRAM, Line, ModelLike, Shape, require_finite_at_origin
from oracle.summation._variation import Variation

MAX_END_TERMS = 200


@dataclass(frozen=True)
class EulerMaclaurin:
    """abs(error - expansion) is at most `remainder_bound`, which may be infinite."""

    error: Value
    expansion: Value
    remainder_bound: Value


def _kernel_bound(order: int) -> Real:
    """B_m / m! = 2 ζ(m) / (2π)^m."""
    if order % 2 == 0:
        return abs(fmpq.bernoulli(order)) / factorial(order)
    return 2 * zeta(fmpq(-order)) / (2 * arb.pi()) ** order


def _remainder_bound(line: Line, cells: int, start: fmpq, order: int) -> Value:
    variation = Variation(line.strands, cells, order)
    # With the offset 0 a sample falls on L itself, and takes the value inside a jump there.
    if not variation.is_finite() or (not start and variation.starts_on_jump()):
        return INFINITY
    return line.certified(lambda: times(line.mesh * _kernel_bound(order), variation.total()), cells)


def euler_maclaurin(
    model: ModelLike, mesh: NumberLike, count: NumberLike, offset: NumberLike, order: NumberLike
) -> EulerMaclaurin:
    r"""The error of a sum of γ over evenly spaced points, and its Euler-Maclaurin expansion.

    .. math:: \text{error} = a \sum_{k=0}^{N-1} \gamma((k + \varepsilon) a) - \int_0^{Na}
        \gamma(r)\,dr

    With L = Na and m the order, `expansion` is S + Σ a^k b_k(ε) γ^(k-1)(L)/k! over 1 ≤ k ≤ m,
    where S is the limit (3-1) and b_k the modern Bernoulli polynomial. At a range the derivatives
    are taken from the right. `remainder_bound` is a^m B_m/m! times the total variation of γ^(m-1)
    beyond L. It is infinite where that is, or where a lower derivative jumps at a range beyond L.

    Domain: mesh a > 0, count N ≥ 1, offset ε from 0 to 1, order m ≥ 2. The offset 0 needs a model
    that is finite at 0.

    Source: Note 115, (3-1) and (4-3).

    >>> found = euler_maclaurin("power(1/2)", mesh="1/2", count=10, offset="1/3", order=4)
    >>> (found.error - found.expansion).decimal(3), found.remainder_bound.decimal(3)
    ('1.73e-8', '5.82e-7')
    """
    line = Line(as_model(model), positive(mesh, "mesh"))
    cells = whole_number(count, "count")
    start = number_in(offset, "offset", least=0, most=1)
    terms = whole_number(order, "order", least=2, limit=MAX_END_TERMS)
    if not start:
        require_finite_at_origin(line.model)

    def error(shape: Shape, step: Real) -> Real:
        integral = shape.primitive(1, cells * step) / step
        return line.mesh * (shape.lattice_sum(VARIOGRAM, step, start, cells) - integral)

    def expansion(shape: Shape, step: Real) -> Real:
        series = shape.sided_taylor(cells * step, terms, from_left=False)
        ends = total(
            times(bernoulli_polynomial(k, start) / k, c * whole_power(step, k - 1))
            for k, c in enumerate(series, start=1)
            if not is_exactly_zero(c)
        )
        return line.mesh * (shape.summation_limit(step, start) + ends)

    return EulerMaclaurin(
        error=line.value(error, cells),
        expansion=line.value(expansion, cells),
        remainder_bound=_remainder_bound(line, cells, start, terms),
    )
