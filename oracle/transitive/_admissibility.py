"""Whether a matrix of models is a coregionalisation."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import fmpq

from oracle.certified.internal.constant import Constant
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.errors import DomainError, UndecidedError, decided
from oracle.certified.internal.inputs import NumberLike, number_in, whole_number
from oracle.certified.internal.real import ZERO, Real, is_exactly_zero, power, sqrt, times
from oracle.certified.internal.special import gamma
from oracle.certified.internal.value import Value, computed, enclose, rational_value
from oracle.models import Model, variogram
from oracle.models.internal import Kernel, Term, kernels_of, radial_terms, require_dimension
from oracle.schemes import spectrum
from oracle.transitive._coregionalisation import Models, ModelsLike, read_models

_BITS = 256
_SCAN = [fmpq(2) ** k for size in range(31) for k in {size, -size}]


def _spectral_constant(exponent: fmpq, dimension: int) -> Real:
    """The density of r^α, up to a factor that does not depend on α."""
    half = exponent / 2
    return power(fmpq(2), exponent) * gamma(half + fmpq(dimension, 2)) * half / gamma(1 - half)


def power_cross_bound(
    first_exponent: NumberLike, second_exponent: NumberLike, dimension: NumberLike
) -> Value:
    r"""The largest B for which r^α, r^β and the cross term B·r^((α+β)/2) are admissible together.

    .. math:: B = \frac{\sqrt{k(\alpha)\, k(\beta)}}{k((\alpha + \beta)/2)}, \quad k(\alpha) =
        \frac{2^\alpha\, \Gamma((\alpha + d)/2)}{|\Gamma(-\alpha/2)|}

    It is less than the 1 of Schwarz's inequality unless α = β.

    Domain: exponents between 0 and 2, and a whole dimension ≥ 1.

    Source: 1963 note, (77).

    >>> power_cross_bound("1/2", "3/2", dimension=1).decimal(10)
    '0.7674950310'
    """
    alpha = number_in(first_exponent, "first_exponent", above=0, below=2)
    beta = number_in(second_exponent, "second_exponent", above=0, below=2)
    size = whole_number(dimension, "dimension", limit=1000)
    if alpha == beta:
        return rational_value(fmpq(1))

    def compute() -> Real:
        first, second, cross = (
            _spectral_constant(x, size) for x in (alpha, beta, (alpha + beta) / 2)
        )
        return sqrt(first * second) / cross

    return computed(compute)


def is_semidefinite(matrix: Sequence[Sequence[Real]]) -> bool | None:
    """By elimination; None if the balls do not tell."""
    rows = [list(row) for row in matrix]
    while rows:
        if any(row[i] < 0 for i, row in enumerate(rows)):
            return False
        place = next((i for i, row in enumerate(rows) if row[i] > 0), None)
        if place is None:
            if all(is_exactly_zero(x) for row in rows for x in row):
                return True
            beside_zero = (x for i, row in enumerate(rows) if is_exactly_zero(row[i]) for x in row)
            return False if any(x > 0 or x < 0 for x in beside_zero) else None
        pivot = rows.pop(place)
        rows = [
            [x - times(row[place], y) / pivot[place] for x, y in zip(row, pivot, strict=True)]
            for row in rows
        ]
        rows = [row[:place] + row[place + 1 :] for row in rows]
    return True


def structure_matrix(matrix: Models, basic: Kernel) -> list[list[Real]]:
    """The coefficients of one structure in a linear model of coregionalisation."""

    def of(model: Model) -> Constant:
        like = (k for k in kernels_of(model) if k.likeness() == basic.likeness())
        return next((k.coefficient_like(basic) for k in like), Constant.of(ZERO))

    return [[of(model).real() for model in row] for row in matrix]


def _structures(matrix: Models) -> list[Term]:
    """One of each kind of like terms."""
    return list(
        {t.likeness(): t for row in matrix for model in row for t in radial_terms(model)}.values()
    )


def _is_proven_linear_model(matrix: Models, dimension: int) -> bool:
    return all(
        basic.shape.definite_sign(dimension, 0) > 0
        and is_semidefinite(structure_matrix(matrix, basic)) is True
        for basic in _structures(matrix)
    )


def _plain_exponent(model: Model) -> fmpq | None:
    terms = radial_terms(model)
    if len(terms) != 1 or terms[0].matrix is not None:
        return None
    exponent = terms[0].shape.homogeneity
    return exponent if exponent is not None and 0 < exponent < 2 else None


def _of_powers(matrix: Models, dimension: int) -> bool | None:
    """Pure powers have the same spectral matrix at every frequency, up to a diagonal scaling."""
    direct = [x for i, row in enumerate(matrix) if (x := _plain_exponent(row[i])) is not None]
    if len(direct) < len(matrix):
        return None
    rows: list[list[Real]] = [[ZERO] * len(matrix) for _ in matrix]
    for i, row in enumerate(matrix):
        for j, model in enumerate(row):
            if radial_terms(model):
                if (exponent := _plain_exponent(model)) is None:
                    return None
                coefficient = radial_terms(model)[0].coefficient.real()
                if 2 * exponent != direct[i] + direct[j]:
                    return False if coefficient > 0 or coefficient < 0 else None
                rows[i][j] = coefficient * _spectral_constant(exponent, dimension)
    return is_semidefinite(rows)


def _necessary_matrices(matrix: Models, dimension: int) -> Iterator[list[list[Real]]]:
    """Those of the nugget, and of γ and the spectrum on a scan: each must be semidefinite."""
    structures = _structures(matrix)
    if all(s.matrix is None for s in structures if s.shape.is_nugget):
        yield from (structure_matrix(matrix, s) for s in structures if s.shape.is_nugget)
    probes: list[Callable[[Model, fmpq], Value]] = [lambda m, u: spectrum(m, u, dimension)]
    if all(s.shape.finite_at_origin for s in structures):
        probes.append(lambda m, r: variogram(m, [r, *[ZERO] * (dimension - 1)]))
    ranges = {s.scale.rational for s in structures if s.shape.cut_off}
    for place in [*_SCAN, *(k / (8 * a) for a in ranges if a for k in range(1, 33))]:
        for probe in probes:
            with suppress(DomainError, UndecidedError):
                yield [[enclose(probe(model, place)) for model in row] for row in matrix]


@dataclass(frozen=True)
class Admissibility:
    """None is undecided."""

    verdict: bool | None

    def __bool__(self) -> bool:
        return decided(self.verdict)


def admissible_coregionalisation(models: ModelsLike, dimension: NumberLike = 3) -> Admissibility:
    r"""Whether a matrix of direct and cross variograms is a valid model in that dimension.

    .. math:: \sum_{i,j} \lambda_i \lambda_j \gamma_{ij} \;\text{ is a variogram for every } \lambda

    The `verdict` is True for a sum of admissible structures with semidefinite coefficients, and is
    decided both ways for pure powers. Otherwise it is False if the matrix of the nugget, of γ or of
    the spectrum is proven not semidefinite at a power of 2 from 2^-30 to 2^30, or at one of the
    first 32 multiples of 1/(8·range), and else None.

    Domain: a symmetric matrix of models, and the dimension 1, 2 or 3.

    Source: 1963 note, (74), (77) and (78).

    >>> models = "[[power(1/2), 0.8*linear()], [0.8*linear(), power(3/2)]]"
    >>> admissible_coregionalisation(models, dimension=1).verdict
    False
    """
    matrix, size = read_models(models), whole_number(dimension, "dimension", most=3)
    for model in (model for row in matrix for model in row):
        require_dimension(model, size, "a lag of that dimension")
    with WorkingPrecision(_BITS):
        verdict = True if _is_proven_linear_model(matrix, size) else _of_powers(matrix, size)
        if verdict is None:
            found = map(is_semidefinite, _necessary_matrices(matrix, size))
            verdict = False if False in found else None
    return Admissibility(verdict)
