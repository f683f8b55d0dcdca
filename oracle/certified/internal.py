"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.certified import _matrices, _monomials, _real, _series, _special
from oracle.certified._constant import (
    FUNCTIONS as FUNCTIONS,
    PI as PI,
    UNIT as UNIT,
    Constant as Constant,
)
from oracle.certified._containers import (
    columns_of as columns_of,
    is_mpmath_matrix as is_mpmath_matrix,
    is_sequence as is_sequence,
    opened as opened,
    plain as plain,
    shape_of as shape_of,
)
from oracle.certified._context import (
    WorkingPrecision as WorkingPrecision,
    precision as precision,
    series_precision as series_precision,
)
from oracle.certified._cubature import (
    Cuboid as Cuboid,
    Field as Field,
    cubature as cubature,
    real_regions as real_regions,
)
from oracle.certified._cut_cubature import (
    Spot as Spot,
    integral_over_square as integral_over_square,
    plan as plan,
)
from oracle.certified._equals import first_equals as first_equals
from oracle.certified._errors import (
    DomainError as DomainError,
    LimitError as LimitError,
    OracleError as OracleError,
    ParseError as ParseError,
    PrecisionError as PrecisionError,
    UndecidedError as UndecidedError,
    UnsupportedError as UnsupportedError,
    decided as decided,
    shown as shown,
    suggestion as suggestion,
)
from oracle.certified._euler_maclaurin import CellRule as CellRule
from oracle.certified._gauss import rule_in_strip as rule_in_strip
from oracle.certified._grammar import (
    WORD_PARAMETERS as WORD_PARAMETERS,
    Constructors as Constructors,
    parse as parse,
)
from oracle.certified._inputs import (
    MAX_COORDINATES as MAX_COORDINATES,
    MAX_DIMENSION as MAX_DIMENSION,
    MatrixLike as MatrixLike,
    NumberLike as NumberLike,
    VectorLike as VectorLike,
    as_value as as_value,
    constant as constant,
    exact_number as exact_number,
    is_absent as is_absent,
    is_list as is_list,
    items as items,
    length_of as length_of,
    listed as listed,
    non_negative as non_negative,
    number_in as number_in,
    positive as positive,
    positive_constant as positive_constant,
    require_readable as require_readable,
    vector as vector,
    whole_number as whole_number,
    word as word,
)
from oracle.certified._interpolation import (
    ConvolvedRule as ConvolvedRule,
    interpolation_error as interpolation_error,
    interpolation_nodes as interpolation_nodes,
)
from oracle.certified._legendre import (
    extended_precision as extended_precision,
    legendre_bound as legendre_bound,
    legendre_tables as legendre_tables,
)
from oracle.certified._limits import (
    COSTLY_REACH as COSTLY_REACH,
    MAX_INPUT_BITS as MAX_INPUT_BITS,
    MAX_ITEMS as MAX_ITEMS,
    MAX_NESTING as MAX_NESTING,
    MAX_TEXT_LENGTH as MAX_TEXT_LENGTH,
    REACH as REACH,
)
from oracle.certified._matrices import (
    Dense as Dense,
    Rational as Rational,
    Rows as Rows,
    Table as Table,
    dot as dot,
    first_bad_pivot as first_bad_pivot,
    identity as identity,
    signed_permutations as signed_permutations,
    solve as solve,
    transposed as transposed,
)
from oracle.certified._monomials import Monomial as Monomial, collected as collected
from oracle.certified._quadrature import Region as Region, Sector as Sector, integrate as integrate
from oracle.certified._rational import (
    checked_size as checked_size,
    decimal_text as decimal_text,
    fraction_of as fraction_of,
)
from oracle.certified._real import (
    HALF as HALF,
    ONE as ONE,
    ZERO as ZERO,
    Real as Real,
    at_most as at_most,
    binomials as binomials,
    decide_sign as decide_sign,
    decide_zero as decide_zero,
    either as either,
    error_ball as error_ball,
    exp as exp,
    expm1 as expm1,
    factorial as factorial,
    floor_range as floor_range,
    is_exactly_zero as is_exactly_zero,
    is_whole as is_whole,
    log as log,
    log1p as log1p,
    magnitude as magnitude,
    negligible as negligible,
    power as power,
    size_in_bits as size_in_bits,
    sqrt as sqrt,
    times as times,
    to_arb as to_arb,
    to_double as to_double,
    total as total,
    whole_power as whole_power,
)
from oracle.certified._rounding import (
    enclosure_text as enclosure_text,
    round_double as round_double,
)
from oracle.certified._sharing import (
    SOLUTION_GUARD as SOLUTION_GUARD,
    Effort as Effort,
    Remembered as Remembered,
    SharedSolution as SharedSolution,
    elimination_effort as elimination_effort,
)
from oracle.certified._signs import total_variation as total_variation
from oracle.certified._special import (
    bessel_k as bessel_k,
    binomial_mean as binomial_mean,
    gamma as gamma,
    hypergeometric as hypergeometric,
    lower_gamma as lower_gamma,
    monotone as monotone,
    power_wave as power_wave,
    sine_series as sine_series,
    sphere_area as sphere_area,
    upper_gamma as upper_gamma,
    wave_series as wave_series,
)
from oracle.certified._spelling import Binding as Binding, Spelling as Spelling
from oracle.certified._strips import (
    Curve as Curve,
    Poly as Poly,
    analytic_root as analytic_root,
    geometry_precision as geometry_precision,
    on_region as on_region,
    polynomial as polynomial,
    turns as turns,
)
from oracle.certified._ulps import unit_in_last_place as unit_in_last_place
from oracle.certified._value import (
    INFINITY as INFINITY,
    Value as Value,
    checked_digits as checked_digits,
    computed as computed,
    derived as derived,
    enclose as enclose,
    non_finite as non_finite,
    rational as rational,
    rational_value as rational_value,
    sign as sign,
    undefined as undefined,
)
from oracle.certified._zeta import (
    bernoulli_polynomial as bernoulli_polynomial,
    bits_from_whole as bits_from_whole,
    zeta as zeta,
    zeta_derivative as zeta_derivative,
    zeta_series as zeta_series,
)

matrices = _matrices
monomial_sums = _monomials
power_series = _series
reals = _real
special_functions = _special
