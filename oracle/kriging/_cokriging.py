"""Kriging of several variables from the samples of all of them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from flint import fmpq

from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.errors import DomainError, LimitError, UndecidedError, shown
from oracle.certified.internal.inputs import (
    MAX_DIMENSION,
    NumberLike,
    VectorLike,
    is_absent,
    is_list,
    length_of,
    one_for_each,
)
from oracle.certified.internal.matrices import Table, first_bad_pivot
from oracle.certified.internal.real import ZERO, times, total
from oracle.certified.internal.value import Value
from oracle.kriging._admissibility import generalised_order
from oracle.kriging._drift import read_degree
from oracle.kriging._joint import JointKriging
from oracle.kriging._means import point_count
from oracle.kriging._random_function import RandomFunction
from oracle.kriging._records import LazyRecord, lazy_record
from oracle.kriging._sites import (
    Datum,
    SamplesLike,
    Site,
    TargetLike,
    read_datum,
    read_sample_sites,
    read_target_site,
    read_target_sites,
    require_one_dimension,
    require_values,
)
from oracle.kriging._system import System
from oracle.models.internal import Kernel, is_radial, kernels_of, require_dimension
from oracle.supports.internal import parsed_or_opened
from oracle.transitive import admissible_coregionalisation
from oracle.transitive.internal import (
    MAX_VARIABLES,
    Models,
    ModelsLike,
    is_semidefinite,
    read_models,
    structure_matrix,
)

_BITS = 256

MAX_COKRIGED_TARGETS = 10_000
_MOST_WEIGHTS = 5_000_000
_SIDES_A_SOLVE = 300


@dataclass(frozen=True)
class Cokriging(LazyRecord):
    """weights[k][l][i] is that of sample i of variable l in the estimator of variable k.

    `covariance` is that of the errors. `estimates` is None if no values were given.
    """

    estimates: tuple[Value, ...] | None
    weights: tuple[tuple[tuple[Value, ...], ...], ...]
    covariance: tuple[tuple[Value, ...], ...]


class _AtTarget(NamedTuple):
    """The fields for one place, whose variables are those `targets` of a joint kriging."""

    joint: JointKriging
    targets: range
    ends: Sequence[tuple[int, int]]
    has_values: bool

    def estimates(self) -> tuple[Value, ...] | None:
        return tuple(map(self.joint.estimate, self.targets)) if self.has_values else None

    def weights(self) -> tuple[tuple[tuple[Value, ...], ...], ...]:
        rows = map(self.joint.weights, self.targets)
        return tuple(tuple(row[a:b] for a, b in self.ends) for row in rows)

    def covariance(self) -> tuple[tuple[Value, ...], ...]:
        return self.joint.covariance(self.targets)

    def record(self) -> Cokriging:
        return Cokriging(self.estimates(), self.weights(), self.covariance())


def _coefficients(models: Models, basic: Kernel, sign: int) -> Table:
    """The matrix of one structure in a linear model of coregionalisation, times the sign."""
    return [[times(fmpq(sign), x) for x in row] for row in structure_matrix(models, basic)]


def _is_definite(matrix: Table) -> bool:
    try:
        return first_bad_pivot(matrix) is None
    except UndecidedError:
        return False


def is_proven_regular(models: Models, dimension: int, degree: int | None) -> bool:
    """Whether a theorem makes the system regular. It refuses models that are proven inadmissible.

    Each structure must be admissible with a semidefinite matrix, and the matrices of those that
    tell all points apart must have a definite sum.
    """
    structures = {k.likeness(): k for row in models for m in row for k in kernels_of(m)}.values()
    signs = [basic.definite_sign(dimension, degree or 0) for basic in structures]
    with WorkingPrecision(_BITS):
        matrices = [_coefficients(models, *pair) for pair in zip(structures, signs, strict=True)]
        verdicts = [*map(is_semidefinite, matrices)]
        if not (all(signs) and all(verdicts)):
            pairs = zip(matrices, verdicts, strict=True)
            _refuse_if_inadmissible(models, dimension, degree, [m for m, v in pairs if v is False])
            return False
        strict = [
            m for m, k in zip(matrices, structures, strict=True) if k.separates_points(dimension)
        ]
        indices = range(len(models))
        return _is_definite([[total(m[i][j] for m in strict) for j in indices] for i in indices])


def _refuse_if_inadmissible(
    models: Models, dimension: int, degree: int | None, indefinite: Sequence[Table]
) -> None:
    """The test is of variograms, and so leaves out generalised covariances."""
    flat = [model for row in models for model in row]
    direct = (row[i] for i, row in enumerate(models))
    if (
        dimension > MAX_DIMENSION
        or not all(map(is_radial, flat))
        or any(generalised_order(model, dimension, degree or 0) for model in direct)
        or admissible_coregionalisation(models, dimension).verdict is not False
    ):
        return
    cause = "some combination of the variables has a negative variance"
    if indefinite:
        rows = ", ".join(f"[{', '.join(f'{float(x):.6g}' for x in row)}]" for row in indefinite[0])
        cause = f"the coefficients [{rows}] of one structure are not positive semidefinite"
    raise DomainError(f"models must be admissible together in dimension {dimension}, but {cause}")


def one_a_variable(given: object, name: str, count: int) -> list[object]:
    read = parsed_or_opened(given, name)
    if not is_list(read) or length_of(read) != count:
        raise DomainError(
            f"{name} must have {count} lists, one for each variable of models, got {shown(given)}"
        )
    return list(read)


def read_variables(samples: object, values: object, count: int) -> list[list[Site]]:
    """The samples of each variable."""
    places = one_a_variable(samples, "samples", count)
    data = [None] * count if is_absent(values) else one_a_variable(values, "values", count)
    found = [read_sample_sites(places[k], data[k], variable=k) for k in range(count)]
    require_one_dimension([sites[0] for sites in found])
    if not is_absent(values):
        for sites in found:
            require_values(sites)
    return found


def read_means(given: object, count: int, degree: int | None) -> Sequence[Datum]:
    if is_absent(given):
        return [ZERO] * count
    if degree is not None:
        raise DomainError(f"means is for simple cokriging, with degree=None, got {shown(given)}")
    return one_for_each(given, "means", read_datum, count, "variable", MAX_VARIABLES)


def cokrige(
    models: ModelsLike,
    samples: Sequence[SamplesLike] | str,
    target: TargetLike,
    degree: NumberLike | None = 0,
    values: Sequence[VectorLike] | str | None = None,
    *,
    means: VectorLike | None = None,
) -> Cokriging:
    r"""Cokriging: the best linear unbiased estimator of each variable from the samples of all.

    .. math:: Z_k^* = \sum_l \sum_i \lambda_{kli}\, Z_l(x_{li})

    `samples[l]` and `values[l]` are those of variable l, at any places. Each variable has a drift
    of its own of that `degree`, or with the degree None the known `means`, which are 0 by default.
    `weights[k][l][i]` is λ, and `covariance[k][l]` is that of the errors on variables k and l. A
    cross nugget acts between two variables at one place.

    Domain: a symmetric, admissible matrix of direct and cross variograms, in which 0 stands for one
    that vanishes. Up to 20 variables and 2,000 samples in all. The samples of each variable are
    distinct and identify its drift. A sample or the target is a point or any support.

    Source: 1963 note, (74), for the matrix of models; Note N-695, (34), for the system.

    >>> models = "[[linear(), linear()], [linear(), 2*linear()]]"
    >>> found = cokrige(models, [[0, 4], [0, 2, 4]], target=2, values=[[1, 3], [0, 5, 2]])
    >>> [str(x) for x in found.estimates], found.covariance[0][0].exact
    (['4', '5'], Fraction(1, 1))
    """
    (found,) = _cokriged(
        models, samples, lambda like: [read_target_site(like, target)], degree, values, means
    )
    return found


def cokrige_targets(
    models: ModelsLike,
    samples: Sequence[SamplesLike] | str,
    targets: Sequence[TargetLike] | str,
    degree: NumberLike | None = 0,
    values: Sequence[VectorLike] | str | None = None,
    means: VectorLike | None = None,
) -> tuple[Cokriging, ...]:
    """What `cokrige` gives at each target, with one elimination for many."""

    def places(like: Site) -> list[Site]:
        return read_target_sites(like, targets, most=MAX_COKRIGED_TARGETS)

    return tuple(_cokriged(models, samples, places, degree, values, means))


def _cokriged(
    models: ModelsLike,
    samples: Sequence[SamplesLike] | str,
    read_places: Callable[[Site], list[Site]],
    degree: NumberLike | None,
    values: Sequence[VectorLike] | str | None,
    means: VectorLike | None,
) -> Iterator[Cokriging]:
    matrix, order = read_models(models), read_degree(degree)
    count = len(matrix)
    variables = read_variables(samples, values, count)
    centres, places = read_means(means, count, order), read_places(variables[0][0])
    dimension = places[0].dimension
    for model in (model for row in matrix for model in row):
        require_dimension(model, dimension, "each of the samples")
    is_proven = is_proven_regular(matrix, dimension, order)
    function = RandomFunction(matrix, dimension, order, centres, is_proven=is_proven)
    system = System(function, [site for sites in variables for site in sites])
    if len(places) > 1 and (weights := len(places) * count * system.count) > _MOST_WEIGHTS:
        raise LimitError(
            f"targets, variables and samples may make {_MOST_WEIGHTS} weights at most, "
            f"got {weights}; cokrige the targets in parts"
        )
    ends = list(pairwise(accumulate(map(len, variables), initial=0)))
    # A support's integrals with the other targets of a group would be dear, and of no use.
    size = _SIDES_A_SOLVE // count if all(point_count(x) == 1 for x in places) else 1
    for start in range(0, len(places), size):
        group = places[start : start + size]
        joint = JointKriging(system, [x._replace(variable=k) for x in group for k in range(count)])
        for first in range(0, len(group) * count, count):
            source = _AtTarget(joint, range(first, first + count), ends, not is_absent(values))
            yield lazy_record(Cokriging, source) if len(places) > 1 else source.record()
