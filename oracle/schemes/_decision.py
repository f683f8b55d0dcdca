"""The search for a proof that a cut-off polynomial is positive definite, or for a witness."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_poly, fmpq, fmpq_poly

from oracle.certified.internal.context import WorkingPrecision, precision
from oracle.certified.internal.errors import DomainError, PrecisionError, decided, shown
from oracle.certified.internal.inputs import NumberLike, VectorLike, positive, whole_number
from oracle.certified.internal.rational import fraction_of
from oracle.certified.internal.real import ONE, ZERO, size_in_bits
from oracle.certified.internal.value import Value, rational_value
from oracle.models.internal import polynomial_shape
from oracle.schemes._checker import Certificate, Form, read_polynomial

MOST_PIECES = 20_000
HIGHEST_PLANAR_FREQUENCY = 32
_PLANAR_STEPS = 16


@dataclass(frozen=True)
class Definiteness:
    """True comes with a `certificate`, and False with a `witness` frequency. None is undecided."""

    verdict: bool | None
    witness: Value | None = None
    certificate: Certificate | None = None

    def __bool__(self) -> bool:
        return decided(self.verdict)


class AdmissibleInterval(NamedTuple):
    """Every μ from `lower` to `upper` is admissible, and none from `below` down or `above` up."""

    below: Fraction
    lower: Fraction
    upper: Fraction
    above: Fraction


def _is_negative(form: Form, t: arb) -> bool:
    gcd, a, b, c = (arb_poly(p)(t) for p in (form.gcd, form.a, form.b, form.c))
    return bool(gcd * (a + b * t.sin() + c * t.cos()) < 0)


def _witness_near(form: Form, t: arb) -> Definiteness | None:
    """The frequency of fewest decimals near t/2π at which the spectrum is proven negative."""
    if not _is_negative(form, t):
        return None
    turn = 2 * arb.pi()
    for places in range(precision() // 4):
        frequency = fmpq(((t / turn).mid().fmpq() * 10**places).round(), 10**places)
        if frequency > 0 and _is_negative(form, turn * frequency):
            return Definiteness(False, rational_value(frequency))
    return None


def _troughs(form: Form) -> Iterator[arb]:
    """Ever larger t at which B sin t + C cos t is about its least."""
    b, c = arb_poly(form.b), arb_poly(form.c)
    for doublings in range(precision() // 2):
        turns = t = 2 * arb.pi() * (1 << doublings)
        for _ in range(12):
            t = (turns + arb.atan2(-b(t).mid(), -c(t).mid())).mid()
        yield t


def _first_witness(form: Form, places: Iterator[arb]) -> Definiteness:
    found = (_witness_near(form, t) for t in places)
    return next((x for x in found if x is not None), Definiteness(None))


def _bisect(form: Form, start: fmpq, end: fmpq) -> Definiteness:
    """Breadth first, so that a negative stretch is met before a near miss is followed down."""
    pending, cuts = deque([(start, end)]), {start, end}
    for _ in range(MOST_PIECES):
        low, high = pending.popleft()
        if not form.holds_between(low, high):
            octaves = size_in_bits(high / low) // 2
            middle = low * 2**octaves if octaves > 0 else (low + high) / 2
            if (found := _witness_near(form, arb(middle))) is not None:
                return found
            cuts.add(middle)
            pending += [(low, middle), (middle, high)]
        if not pending:
            return _proven(form, sorted(cuts))
    return Definiteness(None)


def _proven(form: Form, cuts: list[fmpq]) -> Definiteness:
    return Definiteness(
        True, certificate=Certificate(form.dimension, tuple(map(fraction_of, cuts)))
    )


def _in_odd_dimension(g: fmpq_poly, dimension: int) -> Definiteness:
    form = Form.of(g, dimension)
    with WorkingPrecision(form.bits):
        order, first, rest = form.first_term()
        start = fmpq(2) ** (size_in_bits(abs(first) / rest) // 2 - 1)
        if first < 0:
            return Definiteness(False, rational_value(start / 8 if order else ZERO))
        if roots := form.sign_changes_of_gcd():
            gaps = (arb((sign, -k)) for k in range(1, form.bits // 2) for sign in (-1, 1))
            return _first_witness(
                form, ((root * (1 + gap)).mid() for gap in gaps for root in roots)
            )
        if form.a.leading_coefficient() <= 0 or form.d.leading_coefficient() < 0:
            return _first_witness(form, _troughs(form))
        end = start
        while not form.holds_beyond(end):
            end = max(2 * end, ONE)
        return _proven(form, [start]) if end == start else _bisect(form, start, end)


def _in_the_plane(g: fmpq_poly) -> Definiteness:
    in_space = _in_odd_dimension(g, 3)
    if in_space.verdict is True:
        return in_space
    shape = polynomial_shape(g.coeffs(), 0)
    with WorkingPrecision(Form.of(g, 3).bits):
        for step in range(HIGHEST_PLANAR_FREQUENCY * _PLANAR_STEPS + 1):
            if shape.spectrum(fmpq(step, _PLANAR_STEPS), 2) < 0:
                return Definiteness(False, rational_value(fmpq(step, _PLANAR_STEPS)))
    return Definiteness(None)


def _decide(g: fmpq_poly, dimension: int) -> Definiteness:
    return _in_the_plane(g) if dimension == 2 else _in_odd_dimension(g, dimension)


def positive_definite(coefficients: VectorLike, dimension: NumberLike = 3) -> Definiteness:
    r"""Whether a polynomial that is cut off at 1 is a covariance in that dimension, with a proof.

    .. math:: C(x) = \sum_k A_k x^k \quad (x \le 1)

    If the `verdict` is True, `check_certificate` verifies the `certificate`. If it is False, the
    spectrum is proven negative at the `witness` frequency. It is None if 20,000 pieces do not
    settle it; and in the plane, if it is not true in space and no negative value shows on a grid of
    frequencies up to 32.

    Domain: rational coefficients that begin with 1, and the dimension 1, 2 or 3.

    Source: Note 105, introduction, which leaves the question open.

    >>> positive_definite([1, "-3/2", 0, "1/2"]).verdict, positive_definite([1, -1]).verdict
    (True, False)
    """
    return _decide(read_polynomial(coefficients), whole_number(dimension, "dimension", most=3))


def _simplest_between(low: fmpq, high: fmpq) -> fmpq:
    """The fraction of least denominator in [low, high], for low ≥ 0."""
    whole = low.floor()
    if low.ceil() <= high:
        return fmpq(low.ceil())
    return whole + 1 / _simplest_between(1 / (high - whole), 1 / (low - whole))


def _limit(g: fmpq_poly, h: fmpq_poly, dimension: int, tolerance: fmpq) -> tuple[fmpq, fmpq]:
    def is_admissible(weight: fmpq) -> bool:
        verdict = _decide(g + weight * h, dimension).verdict
        if verdict is None:
            raise PrecisionError(f"cannot decide the family at {weight} from the given member")
        return verdict

    inside, outside = ZERO, ONE
    while is_admissible(outside):  # It ends, since a covariance is at most 1 in size.
        inside, outside = outside, 2 * outside
    while outside - inside > tolerance:
        quarter = (outside - inside) / 4
        middle = _simplest_between(inside + quarter, outside - quarter)
        inside, outside = (middle, outside) if is_admissible(middle) else (inside, middle)
    simplest = _simplest_between(inside, outside)
    return simplest if inside < simplest < outside and is_admissible(simplest) else inside, outside


def admissible_interval(
    coefficients: VectorLike,
    direction: VectorLike,
    dimension: NumberLike = 3,
    tolerance: NumberLike = "1e-12",
) -> AdmissibleInterval:
    """The μ for which g + μ·h is positive definite, with each end bracketed to a tolerance.

    They form an interval, whose ends may be transcendental. An end that is a simple fraction is
    found exactly. g must itself be positive definite, and the `direction` h must begin with 0.

    >>> found = admissible_interval([1, -2, 1], direction=[0, 1, -2, 1])
    >>> found.lower, found.upper
    (Fraction(-2, 1), Fraction(1, 2))
    """
    g, h = read_polynomial(coefficients), read_polynomial(direction, "direction", 0)
    size, width = whole_number(dimension, "dimension", most=3), positive(tolerance, "tolerance")
    if h.is_zero() or width < fmpq(1, 10**100):
        raise DomainError(
            f"direction must not be 0, nor tolerance below 1e-100, got {shown(direction)} and "
            f"{shown(tolerance)}"
        )
    if _decide(g, size).verdict is not True:
        raise DomainError(
            f"coefficients must be proven positive definite, got {shown(coefficients)}"
        )
    (lower, below), (upper, above) = (_limit(g, sign * h, size, width) for sign in (-1, 1))
    return AdmissibleInterval(*map(fraction_of, (-below, -lower, upper, above)))
