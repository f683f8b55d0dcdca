"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.certified import _matrices, _monomials, _real, _series, _special
from oracle.certified._constant import FUNCTIONS, PI, UNIT, Constant
from oracle.certified._containers import (
    columns_of,
    is_mpmath_matrix,
    is_sequence,
    opened,
    plain,
    shape_of,
)
from oracle.certified._context import WorkingPrecision, precision, series_precision
from oracle.certified._cubature import Cuboid, Field, cubature, real_regions
from oracle.certified._cut_cubature import Spot, integral_over_square, plan
from oracle.certified._equals import first_equals
from oracle.certified._errors import (
    DomainError,
    LimitError,
    OracleError,
    ParseError,
    PrecisionError,
    UndecidedError,
    UnsupportedError,
    decided,
    shown,
    suggestion,
)
from oracle.certified._euler_maclaurin import CellRule
from oracle.certified._gauss import rule_in_strip
from oracle.certified._grammar import WORD_PARAMETERS, Constructors, parse
from oracle.certified._inputs import (
    MAX_COORDINATES,
    MAX_DIMENSION,
    MatrixLike,
    NumberLike,
    VectorLike,
    as_value,
    constant,
    exact_number,
    is_absent,
    is_list,
    items,
    length_of,
    listed,
    non_negative,
    number_in,
    positive,
    positive_constant,
    require_readable,
    vector,
    whole_number,
    word,
)
from oracle.certified._interpolation import ConvolvedRule, interpolation_error, interpolation_nodes
from oracle.certified._legendre import extended_precision, legendre_bound, legendre_tables
from oracle.certified._limits import (
    COSTLY_REACH,
    MAX_INPUT_BITS,
    MAX_ITEMS,
    MAX_NESTING,
    MAX_TEXT_LENGTH,
    REACH,
)
from oracle.certified._matrices import (
    Dense,
    Rational,
    Rows,
    Table,
    determinant,
    dot,
    first_bad_pivot,
    identity,
    signed_permutations,
    solve,
    transposed,
)
from oracle.certified._monomials import Monomial, collected
from oracle.certified._quadrature import Region, Sector, integrate
from oracle.certified._rational import checked_size, decimal_text, fraction_of
from oracle.certified._real import (
    HALF,
    ONE,
    ZERO,
    Real,
    at_most,
    binomials,
    decide_sign,
    decide_zero,
    either,
    error_ball,
    exp,
    expm1,
    factorial,
    floor_range,
    is_exactly_zero,
    is_whole,
    log,
    log1p,
    magnitude,
    negligible,
    power,
    size_in_bits,
    sqrt,
    times,
    to_arb,
    to_double,
    total,
    whole_power,
)
from oracle.certified._rounding import enclosure_text, round_double
from oracle.certified._sharing import (
    SOLUTION_GUARD,
    Effort,
    Remembered,
    SharedSolution,
    elimination_effort,
)
from oracle.certified._signs import total_variation
from oracle.certified._special import (
    bessel_k,
    binomial_mean,
    gamma,
    hypergeometric,
    lower_gamma,
    monotone,
    power_wave,
    sine_series,
    sphere_area,
    upper_gamma,
    wave_series,
)
from oracle.certified._spelling import Binding, Spelling
from oracle.certified._strips import (
    Locus,
    Poly,
    analytic_root,
    geometry_precision,
    on_region,
    polynomial,
    turns,
)
from oracle.certified._ulps import unit_in_last_place
from oracle.certified._value import (
    INFINITY,
    Value,
    checked_digits,
    computed,
    derived,
    enclose,
    non_finite,
    rational,
    rational_value,
    sign,
    undefined,
)
from oracle.certified._zeta import (
    bernoulli_polynomial,
    bits_from_whole,
    zeta,
    zeta_derivative,
    zeta_series,
)

matrices = _matrices
monomial_sums = _monomials
power_series = _series
reals = _real
special_functions = _special
