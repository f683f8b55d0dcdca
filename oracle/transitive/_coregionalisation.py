"""Symmetric matrices of models γ_ij, and the matrices of numbers that they give."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from oracle.blocks.internal import as_variance, means_of_many_models
from oracle.certified.internal.constant import Constant
from oracle.certified.internal.containers import plain
from oracle.certified.internal.errors import DomainError, LimitError, shown
from oracle.certified.internal.grammar import parse
from oracle.certified.internal.inputs import VectorLike, is_list, length_of, require_readable
from oracle.certified.internal.real import ONE, Real, decide_sign, sqrt, times
from oracle.certified.internal.value import Value, derived
from oracle.models import Model, nugget, variogram
from oracle.models.internal import MODEL_CONSTRUCTORS, ModelLike, read_model
from oracle.supports.internal import SupportLike

ModelsLike: TypeAlias = str | Sequence[Sequence[ModelLike | int]]
Models: TypeAlias = tuple[tuple[Model, ...], ...]

MAX_VARIABLES = 20


def _entry(given: Any, name: str) -> Model:
    zero = given.rational == 0 if isinstance(given, Constant) else given in (0, "0")
    return 0 * nugget() if zero else read_model(given, name)


def read_models(given: object) -> Models:
    rows: Any = parse(given, "models", MODEL_CONSTRUCTORS) if isinstance(given, str) else given
    require_readable(rows, "models")
    rows = plain(rows, "models")
    if not (
        is_list(rows) and len(rows) and all(is_list(r) and length_of(r) == len(rows) for r in rows)
    ):
        raise DomainError(
            "models must be a square matrix such as [[linear(), 0], [0, nugget()]], "
            f"got {shown(given)}"
        )
    if len(rows) > MAX_VARIABLES:
        raise LimitError(f"models may have {MAX_VARIABLES} rows at most, got {len(rows)}")
    matrix = tuple(
        tuple(_entry(item, f"models[{i}][{j}]") for j, item in enumerate(row))
        for i, row in enumerate(rows)
    )
    for i, row in enumerate(matrix):
        for j, model in enumerate(row[:i]):
            if model != matrix[j][i]:
                raise DomainError(
                    f"models[{i}][{j}] must equal models[{j}][{i}], "
                    f"which is {shown(matrix[j][i])}, got {shown(model)}"
                )
    return matrix


def _applied(models: ModelsLike, linear: Callable[[Model], Value]) -> tuple[tuple[Value, ...], ...]:
    matrix = read_models(models)
    values = {model: linear(model) for row in matrix for model in row}
    return tuple(tuple(values[model] for model in row) for row in matrix)


def _covariances(
    models: ModelsLike, linear: Callable[[Model], Value], rule: str
) -> tuple[tuple[Value, ...], ...]:
    """As `_applied`, with variances on the diagonal."""
    matrix = read_models(models)
    rows = [list(row) for row in _applied(matrix, linear)]
    for i, row in enumerate(rows):
        row[i] = as_variance(row[i], matrix[i][i], f"models[{i}][{i}] {rule}")
    return tuple(map(tuple, rows))


def _dispersion(small: SupportLike, large: SupportLike) -> Callable[[Model], Value]:
    weights = (1, "large", "large"), (-1, "small", "small")
    return means_of_many_models(weights, small=small, large=large)


def _normalised(matrix: tuple[tuple[Value, ...], ...]) -> tuple[tuple[Value, ...], ...]:
    def coefficient(i: int, j: int) -> Value:
        def quotient(cross: Real, first: Real, second: Real) -> Real:
            for index, variance in ((i, first), (j, second)):
                if decide_sign(variance) <= 0:
                    raise DomainError(f"models[{index}][{index}] must give a variance above 0 here")
            return ONE if i == j else times(cross, 1 / sqrt(first * second))

        return derived(quotient, matrix[i][j], matrix[i][i], matrix[j][j])

    indices = range(len(matrix))
    return tuple(tuple(coefficient(i, j) for j in indices) for i in indices)


def codispersion(models: ModelsLike, lag: VectorLike) -> tuple[tuple[Value, ...], ...]:
    r"""The correlations of the increments of several variables (the codispersion coefficients).

    .. math:: \frac{\gamma_{ij}(h)}{\sqrt{\gamma_{ii}(h)\, \gamma_{jj}(h)}}

    Domain: a symmetric matrix of models, in which 0 stands for a cross variogram that vanishes, and
    a lag at which each γ_ii is positive.

    Source: 1963 note, (75).

    >>> codispersion("[[linear(), linear()], [linear(), 4*linear()]]", 3)[0][1].exact
    Fraction(1, 2)
    """
    return _normalised(_applied(models, lambda model: variogram(model, lag)))


def cross_estimation_covariances(
    models: ModelsLike, target: SupportLike, samples: SupportLike
) -> tuple[tuple[Value, ...], ...]:
    r"""The covariances of the errors on several variables, when samples v estimate a target V.

    .. math:: 2\bar\gamma_{ij}(V, v) - \bar\gamma_{ij}(V, V) - \bar\gamma_{ij}(v, v)

    Domain: a symmetric matrix of models, and supports in one space. The manual's table of supports
    has the pairs that go with each model.

    Source: 1963 note, (79).

    >>> models = "[[linear(), -linear()], [-linear(), 2*linear()]]"
    >>> cross_estimation_covariances(models, "box(0, 1)", "point(1/2)")[0][1].exact
    Fraction(-1, 6)
    """
    weights = (2, "target", "samples"), (-1, "target", "target"), (-1, "samples", "samples")
    means = means_of_many_models(weights, target=target, samples=samples)
    return _covariances(models, means, "must be admissible")


def cross_dispersion_covariances(
    models: ModelsLike, small: SupportLike, large: SupportLike
) -> tuple[tuple[Value, ...], ...]:
    r"""The covariances of several variables on a small support v within a large one V.

    .. math:: D_{ij} = \bar\gamma_{ij}(V, V) - \bar\gamma_{ij}(v, v)

    Domain: a symmetric matrix of models, and supports in one space. The manual's table of supports
    has the pairs that go with each model.

    Source: 1963 note, (80).

    >>> cross_dispersion_covariances("[[linear()]]", "box(0, 1)", "box(0, 4)")[0][0].exact
    Fraction(1, 1)
    """
    rule = "must be admissible, and small no more spread out than large"
    return _covariances(models, _dispersion(small, large), rule)


def dispersion_correlations(
    models: ModelsLike, small: SupportLike, large: SupportLike
) -> tuple[tuple[Value, ...], ...]:
    r"""The correlations of several variables on a small support v within a large one V.

    .. math:: \frac{D_{ij}}{\sqrt{D_{ii} D_{jj}}}, \quad D_{ij} = \bar\gamma_{ij}(V, V) -
        \bar\gamma_{ij}(v, v)

    They do not depend on the supports if every γ_ij is a multiple of one model.

    Domain: a symmetric matrix of models, and supports in one space. The manual's table of supports
    has the pairs that go with each model. Every variance is positive.

    Source: 1963 note, (83) and (85).

    >>> models = "[[linear(), linear()], [linear(), 4*linear()]]"
    >>> dispersion_correlations(models, "point(0)", "box(0, 4)")[0][1].exact
    Fraction(1, 2)
    """
    return _normalised(_applied(models, _dispersion(small, large)))


def chayes_closure(models: ModelsLike) -> Sequence[Sequence[Model]]:
    r"""The matrix with one more variable, which brings the sum of all of them to a constant.

    .. math:: \sum_j \gamma_{ij} = 0

    Each row then adds up to 0, as (87) of the 1963 note asks of proportions.

    >>> from oracle import linear
    >>> closed = chayes_closure("[[linear(), 0], [0, 2*linear()]]")
    >>> closed[2] == (-linear(), -2 * linear(), 3 * linear())
    True
    """
    matrix = read_models(models)
    last = [-sum(row[1:], row[0]) for row in matrix]
    rows = [(*row, end) for row, end in zip(matrix, last, strict=True)]
    return (*rows, (*last, -sum(last[1:], last[0])))
