"""A covariance's slope at the origin, its integral and its spectrum."""

from collections.abc import Sequence

from flint import fmpq

from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.errors import DomainError, UnsupportedError, shown
from oracle.certified.internal.inputs import (
    MAX_COORDINATES,
    NumberLike,
    VectorLike,
    exact_number,
    is_list,
    listed,
    non_negative,
    vector,
    whole_number,
)
from oracle.certified.internal.limits import REACH
from oracle.certified.internal.matrices import Dense, dot
from oracle.certified.internal.real import (
    ONE,
    ZERO,
    Real,
    size_in_bits,
    sqrt,
    times,
    total,
    whole_power,
)
from oracle.certified.internal.value import Value, computed
from oracle.models import as_model
from oracle.models.internal import (
    Line,
    ModelLike,
    Shape,
    Term,
    radial_terms,
    require_bounded,
    require_dimension,
)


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
        shapes = [strand.shape for strand in line.strands if not strand.shape.is_nugget]
        terms = [term for shape in shapes for term in shape.origin_terms(2)]
    if any(exponent < 1 or (exponent == 1 and log_power) for _, exponent, log_power in terms):
        raise DomainError(f"model must have a finite slope at the origin, got {shown(line.model)}")

    def formula(shape: Shape, step: Real) -> Real:
        return -total(c * step for c, exponent, _ in shape.origin_terms(2) if exponent == 1)

    return line.value(formula)


def read_frequency(given: VectorLike, dimension: int) -> tuple[fmpq, ...]:
    """A vector. A number is its length, and is put on the first axis."""
    if not is_list(listed(given, "frequency")):
        return non_negative(given, "frequency"), *[ZERO] * (dimension - 1)
    items = vector(given, "frequency", exact_number, MAX_COORDINATES)
    if len(items) != dimension:
        raise DomainError(
            f"frequency must be a number, or have {dimension} items as dimension says, "
            f"got {shown(given)}"
        )
    return items


def _dual(term: Term, frequency: Sequence[fmpq]) -> tuple[Real, Real]:
    """The length of the frequency at unit scale, and the volume of that scale's unit cube."""
    if term.metric is None:
        length = sqrt(total(u * u for u in frequency))
        return times(length, term.scale.real()), whole_power(term.scale.real(), len(frequency))
    metric = Dense([[x.real() for x in row] for row in term.metric])
    (image,) = metric.solve(Dense([frequency]).T).T.rows
    return sqrt(dot(frequency, image)), 1 / sqrt(metric.determinant())


def spectrum(model: ModelLike, frequency: VectorLike, dimension: NumberLike = 3) -> Value:
    r"""The spectral density: the Fourier transform of the covariance. A nugget is ignored.

    .. math:: S(u) = \int C(x)\, e^{-2\pi i u \cdot x}\,dx

    For `power(λ)` it is the transform of -r^λ as a distribution. Under a matrix A it is the
    isotropic spectrum at ‖A⁻ᵀu‖, over abs(det A).

    Domain: a model for which the integral converges, or powers with 0 < λ < 2 at a frequency that
    is not 0. `frequency` is a vector of `dimension` items, or its length if the model is isotropic.
    A matrix must send no lag to 0. The dimension is whole, from 1 to 20.

    Source: Note 105, introduction; 1963 note, §1-3.

    >>> spectrum("spherical(1)", frequency="1.4302966531").decimal(5)
    '6.3676e-23'
    >>> spectrum("anisotropic(gaussian(1), [[1, 0], [0, 2]])", [0, 0], dimension=2).decimal(6)
    '1.57080'
    """
    read, size = as_model(model), whole_number(dimension, "dimension", limit=MAX_COORDINATES)
    u = read_frequency(frequency, size)
    terms = [term for term in radial_terms(read) if not term.shape.is_nugget]
    if not all(term.shape.has_spectrum(size) for term in terms):
        require_bounded(read)
    require_dimension(read, size, "a frequency of that dimension")
    is_length = any(u) and not is_list(listed(frequency, "frequency"))
    if is_length and not all(term.is_isotropic for term in terms):
        raise UnsupportedError(
            f"model must be isotropic, or else frequency a vector, got {shown(read)} and "
            f"{shown(frequency)}"
        )
    if not all(
        term.separates_points(size)
        and (term.shape.has_spectrum(size) if any(u) else term.shape.integrable(size))
        for term in terms
    ):
        raise DomainError(
            f"model must have a transform that converges in dimension {size} at the frequency "
            f"{shown(frequency)}, got {shown(read)}"
        )

    def of_term(term: Term) -> Real:
        length, volume = _dual(term, u)
        return times(term.coefficient.real() * volume, term.shape.spectrum(length, size))

    reach = REACH + 2 * max(abs(size_in_bits(x)) for x in u)
    return computed(lambda: total(map(of_term, terms)), guard=8, reach=reach)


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
