"""A covariance's slope at the origin, its integral and its spectrum."""

from oracle.blocks._geometry import Geometry
from oracle.certified._context import WorkingPrecision
from oracle.certified._errors import DomainError, UnsupportedError, shown
from oracle.certified._inputs import NumberLike, non_negative, whole_number
from oracle.certified._limits import REACH
from oracle.certified._real import ONE, Real, size_in_bits, times, total, whole_power
from oracle.certified._value import Value, computed
from oracle.models._line import Line
from oracle.models._model import ModelLike, radial_terms, require_bounded, require_dimension
from oracle.models._power_sums import NUGGET
from oracle.models._registry import as_model
from oracle.models._shape import Shape

MAX_SPECTRUM_DIMENSION = 20


def origin_slope(model: ModelLike) -> Value:
    r"""The slope of the covariance at the origin.

    .. math:: C'(0^+) = -\gamma'(0^+)

    It is not divided by the sill, and a nugget is ignored.

    Domain: a model of a line whose slope is finite.

    Source: Note 105, §1.

    >>> origin_slope("ball_scheme(5, 1)").exact
    Fraction(-15, 8)
    """
    line = Line(as_model(model), ONE)
    with WorkingPrecision(64):
        terms = [
            term
            for strand in line.strands
            if strand.shape != NUGGET
            for term in strand.shape.origin_terms(2)
        ]
    if any(exponent < 1 or (exponent == 1 and log_power) for _, exponent, log_power in terms):
        raise DomainError(f"model must have a finite slope at the origin, got {shown(line.model)}")

    def formula(shape: Shape, step: Real) -> Real:
        return -total(c * step for c, exponent, _ in shape.origin_terms(2) if exponent == 1)

    return line.value(formula)


def spectrum(model: ModelLike, frequency: NumberLike, dimension: NumberLike = 3) -> Value:
    """The Fourier transform ∫ C(‖x‖) exp(-2πi u·x) dx, at ‖u‖ = frequency. A nugget is ignored.

    Domain: an isotropic model with a sill, for which the integral converges. frequency ≥ 0, and a
    whole dimension ≥ 1.

    Source: Note 105, introduction.

    >>> spectrum("spherical(1)", frequency="1.4302966531").decimal(5)
    '6.3676e-23'
    """
    read, u = as_model(model), non_negative(frequency, "frequency")
    size = whole_number(dimension, "dimension", limit=MAX_SPECTRUM_DIMENSION)
    require_bounded(read)
    require_dimension(read, size, "a frequency of that dimension")
    parts = [(term, Geometry(term, size)) for term in radial_terms(read) if term.shape != NUGGET]
    if not all(geometry.is_isotropic for _, geometry in parts):
        raise UnsupportedError(f"model must be isotropic, got {shown(read)}")
    if not all(t.shape.has_spectrum(size) if u else t.shape.integrable(size) for t, _ in parts):
        raise DomainError(
            f"model must have a transform that converges in dimension {size} at the frequency {u}, "
            f"got {shown(read)}"
        )

    def compute() -> Real:
        return total(
            times(
                term.coefficient.real() * whole_power(unit, -size),
                term.shape.spectrum(u / unit, size),
            )
            for term, geometry in parts
            for unit in [geometry.unit()]
        )

    return computed(compute, guard=8, reach=REACH + 2 * abs(size_in_bits(u)))


def integral_range(model: ModelLike) -> Value:
    r"""The integral range: the length that counts as one independent sample, times the sill.

    .. math:: b = 2 \int_0^\infty C(r)\,dr

    It is not divided by the sill, and a nugget is ignored.

    Domain: a model of a line whose covariance has an integral.

    Source: Note 105, §1.

    >>> integral_range("scheme(g7, 2)").exact
    Fraction(4, 9)
    """
    return spectrum(model, 0, 1)
