"""The bordered system [[K, F], [Fᵀ, 0]] of a list of samples."""

from collections.abc import Callable, Hashable, Sequence

from flint import fmpq

from oracle.certified.internal import matrices
from oracle.certified.internal.errors import DomainError, LimitError, shown
from oracle.certified.internal.inputs import NumberLike
from oracle.certified.internal.matrices import Dense, Rows, Table, transposed
from oracle.certified.internal.real import ZERO, Real, to_arb
from oracle.certified.internal.sharing import (
    SOLUTION_GUARD,
    Effort,
    SharedSolution,
    elimination_effort,
)
from oracle.certified.internal.value import Value, computed
from oracle.kriging._admissibility import fault
from oracle.kriging._drift import require_identifiable
from oracle.kriging._means import point_count
from oracle.kriging._random_function import RandomFunction, read_random_function
from oracle.kriging._sites import MAX_SAMPLES, Datum, Site, real_of
from oracle.models.internal import ModelLike

MAX_BODIES = 200
"""The samples of one system whose means are integrals."""

_FEW_SAMPLES = 200
_MOST_UNSHIFTED = 64
_REACH_OF_INTEGRALS = 128
_TIGHT_EXTRA = 8


def distinct_places(function: RandomFunction, samples: Sequence[Site]) -> dict[Hashable, int]:
    """Where the samples with no error are. Two at one place would have one equation."""
    seen: dict[Hashable, int] = {}
    for i, site in enumerate(samples):
        if not site.error and (first := seen.setdefault(function.place(site), i)) != i:
            twin = samples[first]
            raise DomainError(
                f"samples must be distinct, but {twin.name} and {site.name} (rows "
                f"{(twin.row or 0) + 1} and {(site.row or 0) + 1}) are both at "
                f"{shown(list(site.point) if site.point else site.support)}; where there is an "
                "argument errors, they may share a place if it gives one a variance above 0"
            )
    return seen


def require_affordable_sites(point_counts: Sequence[int], whose: str) -> None:
    """Sites whose means are wanted for every pair."""
    bodies = point_counts.count(0)
    for count, most, what in (
        (sum(point_counts) + bodies, MAX_SAMPLES, "points and other supports"),
        (bodies, MAX_BODIES, "supports that are not made of points"),
    ):
        if count > most:
            raise LimitError(f"{whose} may hold {most} {what} at most, got {count}")


class System:
    """It refuses at once samples on which there would not be one estimator of least variance.

    A right side and a solution are rows, with an item for each sample and each drift function.
    """

    def __init__(self, function: RandomFunction, samples: Sequence[Site]) -> None:
        self.function, self.samples, self.count = function, samples, len(samples)
        counts = [*map(point_count, samples)]
        require_affordable_sites(counts, "the samples of one system")
        self.points, self.bodies = sum(counts), counts.count(0)
        self._without_error = distinct_places(function, samples)
        self._require_identifiable()
        self.size = self.count + len(function.drift_at(samples[0]))
        self._kernel = function.kernel(samples)
        # The theorems are about distinct points: a support may be a combination of others.
        if not (function.is_proven and counts.count(1) == self.count):
            self._require_definite()

    def _require_identifiable(self) -> None:
        function = self.function
        for variable in range(len(function.models)):
            own = [site for site in self.samples if site.variable == variable]
            try:
                require_identifiable([*map(function.own_drift, own)], function.monomials)
            except DomainError as error:
                if len(function.models) == 1:
                    raise
                raise DomainError(f"for variable {variable}, {error}") from None

    def _require_definite(self) -> None:
        function, names = self.function, [site.name for site in self.samples]
        reach = {"reach": _REACH_OF_INTEGRALS} if self.bodies else {}
        why = fault(self._with_errors, self.drift(), names, **reach)
        if why and function.is_proven:
            raise DomainError(
                f"no sample may be a combination of the others, as one is under {function.text}: "
                f"{why}"
            )
        if why:
            raise DomainError(
                f"model must be admissible in dimension {function.dimension} with this drift, but "
                f"{function.text} is not: {why}"
            )

    def drift(self) -> list[list[fmpq]]:
        return [*map(self.function.drift_at, self.samples)]

    def _with_errors(self) -> Table:
        found = self._kernel()
        for i, site in enumerate(self.samples):
            found[i][i] = found[i][i] + site.error
        return found

    def matrix(self) -> Table:
        rows, drift = self._with_errors(), self.drift()
        for row, functions in zip(rows, drift, strict=True):
            row += functions
        corner = [ZERO] * (self.size - self.count)
        return rows + [[*column, *corner] for column in zip(*drift, strict=True)]

    def right_sides(self, targets: Sequence[Site]) -> Callable[[], Table]:
        """The means over each target of K from each sample, and then of the drift functions."""
        kernel = self.function.kernel(targets, self.samples)
        return lambda: [
            row + self.function.drift_at(target)
            for row, target in zip(kernel(), targets, strict=True)
        ]

    def _solve(self, sides: Rows) -> Dense:
        rows, columns = self.matrix(), transposed(sides)
        matrix, right = Dense(rows), Dense(columns)
        sill = self.function.omitted_sill()
        if sill is not None and self.count > _MOST_UNSHIFTED and not matrix.is_exact:
            # Adding the sill times Σλ = f turns -γ into the covariance, which loses fewer bits.
            sills = Dense([[to_arb(sill) if i < self.count else ZERO] for i in range(self.size)])
            matrix += sills @ Dense([rows[self.count]])
            right += sills @ Dense([columns[self.count]])
        return matrix.solve(right, tight=self.bodies > 0).T

    def solutions(self, sides: Callable[[], Rows]) -> SharedSolution:
        """Integrals are dear, so with them the solver is one that needs few spare bits."""
        function = self.function
        is_tame = function.is_bounded and not function.degree
        effort = (
            Effort(_TIGHT_EXTRA) if self.bodies else elimination_effort(self.size, is_tame=is_tame)
        )
        return SharedSolution(lambda: self._solve(sides()), self.size, effort)

    def inverse(self) -> SharedSolution:
        return self.solutions(lambda: matrices.identity(self.size))

    def origin(self, variable: int) -> Datum:
        """A constant that the estimators reproduce. From it, equal values are exact zeros."""
        if self.function.degree is None:
            return self.function.means[variable]
        return next(site.value or ZERO for site in self.samples if site.variable == variable)

    def deviations(self) -> list[Real]:
        """The values less their origin, as a right side."""
        origins = [*map(self.origin, range(len(self.function.models)))]
        pairs = ((site.value or ZERO, origins[site.variable]) for site in self.samples)
        found = [ZERO if z == origin else real_of(z) - real_of(origin) for z, origin in pairs]
        return found + [ZERO] * (self.size - self.count)

    def value(self, compute: Callable[[], Real]) -> Value:
        """The solve has already paid for the condition, so a doubtful 0 need not climb far."""
        reach = 1024 if self.count <= _FEW_SAMPLES else 128
        return computed(compute, guard=SOLUTION_GUARD, reach=reach)

    def entries(
        self, solution: Callable[[], Sequence[Real]], rows: range, sign: int = 1
    ) -> tuple[Value, ...]:
        def entry(row: int) -> Value:
            return self.value(lambda: sign * solution()[row])

        return tuple(map(entry, rows))

    def condition(self) -> Value:
        inverse, norm = self.inverse(), matrices.one_norm
        return self.value(lambda: norm(self.matrix()) * norm(inverse().rows))

    def sample_at(self, target: Site) -> int | None:
        """The sample whose value is the target's own, if there is one."""
        i = self._without_error.get(self.function.place(target))
        return i if i is not None and self.samples[i].external == target.external else None


def system_of(
    model: ModelLike, samples: Sequence[Site], degree: NumberLike | None, mean: object = None
) -> System:
    return System(read_random_function(model, samples[0], degree, mean), samples)
