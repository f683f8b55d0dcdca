"""The bordered system [[K, F], [Fᵀ, 0]] of a list of samples."""

from collections.abc import Callable, Hashable, Sequence

from oracle.certified import _matrices
from oracle.certified._errors import DomainError, shown
from oracle.certified._matrices import SharedSolution, Table
from oracle.certified._real import ZERO, Real
from oracle.certified._value import Value, computed
from oracle.kriging._admissibility import fault
from oracle.kriging._drift import require_identifiable
from oracle.kriging._random_function import RandomFunction
from oracle.kriging._sites import Site
from oracle.models._model import Model

_FEW_SAMPLES = 200


def _place(site: Site) -> Hashable:
    return site.point or tuple(site.support.parts())


class System:
    """It refuses at once samples on which it would not have one solution of least variance."""

    def __init__(self, function: RandomFunction, samples: Sequence[Site]) -> None:
        self.function, self.samples, self.count = function, samples, len(samples)
        self._without_error = self._distinct()
        self._drift = [*map(function.drift_at, samples)]
        require_identifiable(self._drift, function.monomials)
        self.size = self.count + len(self._drift[0])
        self._kernel = function.kernel(samples)
        if not function.is_proven and (why := fault(self._with_errors, self._drift, "samples")):
            raise DomainError(
                f"model must be admissible in dimension {function.dimension} with this drift, but "
                f"{shown(function.model)} is not: {why}"
            )

    def _distinct(self) -> dict[Hashable, int]:
        """Two samples at one place with no error would have one equation."""
        seen: dict[Hashable, int] = {}
        for i, site in enumerate(self.samples):
            if not site.error and (first := seen.setdefault(_place(site), i)) != i:
                twin = self.samples[first]
                raise DomainError(
                    f"samples must be distinct, but {twin.name} and {site.name} (rows "
                    f"{(twin.row or 0) + 1} and {(site.row or 0) + 1}) are both at "
                    f"{shown(list(site.point) if site.point else site.support)}; where there is an "
                    "argument errors, they may share a place if it gives one a variance above 0"
                )
        return seen

    def _with_errors(self) -> Table:
        found = self._kernel()
        for i, site in enumerate(self.samples):
            found[i][i] = found[i][i] + site.error
        return found

    def matrix(self) -> Table:
        top = [[*k, *f] for k, f in zip(self._with_errors(), self._drift, strict=True)]
        corner = [ZERO] * (self.size - self.count)
        return top + [[*column, *corner] for column in zip(*self._drift, strict=True)]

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

    def right_side(self, target: Site) -> Callable[[], list[Real]]:
        """The means over the target of K from each sample, and then of the drift functions."""
        kernel, drift = self.function.kernel([target], self.samples), self.function.drift_at(target)
        return lambda: [*kernel()[0], *drift]

    def sample_at(self, target: Site) -> int | None:
        """The sample whose value is the target's own, if there is one."""
        i = self._without_error.get(_place(target))
        return i if i is not None and self.samples[i].external == target.external else None


def system_of(model: Model, samples: Sequence[Site], degree: int | None) -> System:
    return System(RandomFunction(model, samples[0].dimension, degree), samples)
