"""The bordered system [[K, F], [Fᵀ, 0]] of a set of samples."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from flint import fmpq

from oracle.blocks._combination import Combination
from oracle.certified import _matrices
from oracle.certified._errors import DomainError, shown
from oracle.certified._inputs import exact_number, is_absent, is_list, items, listed, non_negative
from oracle.certified._matrices import SharedSolution, Table
from oracle.certified._real import ZERO, Real
from oracle.certified._value import Value, computed, enclose
from oracle.kriging import _admissibility, _drift
from oracle.models._model import Model, require_bounded, require_dimension, require_finite_at_origin
from oracle.models._pointwise import model_between, sill_of
from oracle.supports._parallelotope import monomial, only_point, single_point
from oracle.supports._samples import read_samples, require_distinct
from oracle.supports._support import Support, Vector

MAX_SAMPLES = 2000
_FEW_SAMPLES = 200
_Item = TypeVar("_Item")


def one_a_sample(
    given: object, name: str, count: int, read: Callable[[object, str], _Item]
) -> tuple[_Item, ...]:
    found = items(given, name, read, MAX_SAMPLES)
    if len(found) != count:
        raise DomainError(f"{name} must have {count} items, one a sample, got {len(found)}")
    return found


def _read_errors(given: object, count: int) -> tuple[fmpq, ...]:
    """The variance of each sample's error. One number serves for all."""
    if is_absent(given):
        return (ZERO,) * count
    errors = listed(given, "errors")
    if is_list(errors):
        return one_a_sample(errors, "errors", count, non_negative)
    return (non_negative(errors, "errors"),) * count


def read_row(given: object, name: str) -> tuple[fmpq, ...]:
    return items(given, name, exact_number, MAX_SAMPLES)


class System:
    """K is the covariance if there is no polynomial drift, and otherwise -γ."""

    def __init__(
        self,
        model: Model,
        samples: object,
        degree: int | None,
        drift: object = None,
        errors: object = None,
    ) -> None:
        self.model, self.points = model, read_samples(samples, "samples", MAX_SAMPLES)
        self.count, self.dimension = len(self.points), len(self.points[0])
        require_dimension(model, self.dimension, "each of the samples")
        require_finite_at_origin(model)
        if degree is None:
            require_bounded(model)
        self._has_sill = degree is None
        self.errors = _read_errors(errors, self.count)
        require_distinct(self.points, self.errors)
        external: Sequence[Sequence[fmpq]] = (
            [()] * self.count
            if is_absent(drift)
            else one_a_sample(drift, "drift", self.count, read_row)
        )
        self.external_count = len(external[0])
        for i, row in enumerate(external):
            if len(row) != self.external_count:
                raise DomainError(
                    f"drift[{i}] must have {self.external_count} items like drift[0], "
                    f"got {len(row)}"
                )
        self.monomials = _drift.monomials(self.dimension, degree)
        self.functions = [
            [*(monomial(point, powers) for powers in self.monomials), *row]
            for point, row in zip(self.points, external, strict=True)
        ]
        _drift.require_identifiable(self.functions, self.monomials)
        self.size = self.count + len(self.functions[0])
        self.is_proven = _admissibility.is_known_to_be_definite(model, self.dimension, degree)
        if not self.is_proven and (
            why := _admissibility.fault(self._kernel_matrix, self.functions, "samples")
        ):
            raise self.inadmissible(why)

    def inadmissible(self, why: str) -> DomainError:
        return DomainError(
            f"model must be admissible in dimension {self.dimension} with this drift, but "
            f"{shown(self.model)} is not: {why}"
        )

    def _kernel(self, rows: Sequence[Vector], columns: Sequence[Vector] | None = None) -> Table:
        """K at the working precision."""
        found = model_between(self.model, rows, columns, covariance=self._has_sill)
        return found if self._has_sill else [[-x for x in row] for row in found]

    def _kernel_matrix(self) -> Table:
        found = self._kernel(self.points)
        for i, error in enumerate(self.errors):
            found[i][i] = found[i][i] + error
        return found

    def matrix(self) -> Table:
        top = [[*k, *f] for k, f in zip(self._kernel_matrix(), self.functions, strict=True)]
        corner = [ZERO] * (self.size - self.count)
        return top + [[*column, *corner] for column in zip(*self.functions, strict=True)]

    def solution(self, columns: Callable[[], Sequence[Sequence[Real]]]) -> SharedSolution:
        return SharedSolution(lambda: (self.matrix(), _matrices.transposed(columns())), self.size)

    def value(self, compute: Callable[[], Real]) -> Value:
        """The solve has already paid for the condition, so a doubtful 0 need not climb far."""
        return computed(compute, guard=16, reach=1024 if self.count <= _FEW_SAMPLES else 128)

    def entries(
        self, solution: SharedSolution, column: int, rows: range, sign: int = 1
    ) -> tuple[Value, ...]:
        def entry(row: int) -> Value:
            return self.value(lambda: sign * solution()[row][column])

        return tuple(map(entry, rows))

    def condition(self) -> Value:
        inverse = self.solution(lambda: _matrices.identity(self.size))
        return self.value(lambda: _matrices.one_norm(self.matrix()) * _matrices.one_norm(inverse()))

    def mean_kernel(self, first: Support, second: Support) -> Callable[[], Real]:
        x, y = only_point(first), only_point(second)
        if x is not None and y is not None:
            return lambda: self._kernel([x], [y])[0][0]
        mean = Combination.of_means((1, first, second)).value(self.model)
        return lambda: (sill_of(self.model) if self._has_sill else ZERO) - enclose(mean)

    def right_side(self, target: Support, external: Sequence[fmpq]) -> Callable[[], list[Real]]:
        """The means over the target of K from each sample, and then of the drift functions."""
        means = [self.mean_kernel(single_point(point), target) for point in self.points]
        functions = [*(target.monomial_mean(powers) for powers in self.monomials), *external]
        return lambda: [*(mean() for mean in means), *functions]

    def sample_at(self, target: Support, external: Sequence[fmpq]) -> int | None:
        """The sample whose value is the target's own, if there is one."""
        place = only_point(target)
        for i, point in enumerate(self.points):
            if point == place and not self.errors[i]:
                return i if self.functions[i][len(self.monomials) :] == list(external) else None
        return None
