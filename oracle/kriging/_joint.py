"""Targets that are kriged together, and the covariances of their errors."""

from collections.abc import Sequence

from oracle.certified.internal.inputs import NumberLike, VectorLike
from oracle.certified.internal.matrices import Dense, Table, dot, first_bad_pivot
from oracle.certified.internal.real import ONE, ZERO, Real, is_exactly_zero
from oracle.certified.internal.sharing import Remembered
from oracle.certified.internal.value import Value, computed, rational_value
from oracle.kriging._batches import Work
from oracle.kriging._estimators import from_origin, kriging_error
from oracle.kriging._means import point_count
from oracle.kriging._sites import (
    SamplesLike,
    Site,
    TargetLike,
    read_sample_sites,
    read_target_sites,
    real_of,
)
from oracle.kriging._system import System, require_affordable_sites, system_of
from oracle.kriging._variances import never_negative, refuse_early
from oracle.models.internal import ModelLike

MAX_JOINT_TARGETS = 1000
_PROBE_GUARD = 54


class JointKriging:
    """One solve for all the targets that are not samples."""

    def __init__(self, system: System, targets: Sequence[Site]) -> None:
        require_affordable_sites([*map(point_count, targets)], "the targets of one covariance")
        self._system, self._targets = system, targets
        self._sample = [*map(system.sample_at, targets)]
        free = [k for k, sample in enumerate(self._sample) if sample is None]
        self._row = {k: row for row, k in enumerate(free)}
        if free:
            sites = [targets[k] for k in free]
            self._work = Work(system.right_sides(sites), system.solutions)
            self._kernel = Remembered(system.function.kernel(sites))
            self._explained = Remembered(self._products)

    def _products(self) -> Table:
        solutions = self._work.solutions()
        return (Dense(self._work.sides()) @ solutions.T).rows

    def _solution(self, k: int) -> Sequence[Real]:
        return self._work.solutions().rows[self._row[k]]

    def weights(self, k: int) -> tuple[Value, ...]:
        rows, sample = range(self._system.count), self._sample[k]
        if sample is not None:
            return tuple(rational_value(ONE if i == sample else ZERO) for i in rows)
        return self._system.entries(lambda: self._solution(k), rows)

    def estimate(self, k: int) -> Value:
        system, sample = self._system, self._sample[k]
        if sample is not None:
            return computed(lambda: real_of(system.samples[sample].value or ZERO))
        origin = system.origin(self._targets[k].variable)
        return system.value(
            lambda: from_origin(origin, dot(system.deviations(), self._solution(k)))
        )

    def _covariance(self, k: int, m: int) -> Value:
        if k not in self._row or m not in self._row:
            return rational_value(ZERO)
        system, i, j = self._system, self._row[k], self._row[m]

        def compute() -> Real:
            explained, mean = self._explained()[i][j], self._kernel()[i][j]
            return mean if is_exactly_zero(explained) else mean - explained

        if k != m:
            return system.value(compute)
        what = kriging_error(self._targets[k])
        variance = system.value(never_negative(compute, system.function.text, what))
        if not system.function.is_proven:
            refuse_early(variance)
        return variance

    def _require_semidefinite(self, targets: range) -> None:
        """The model was checked on the samples alone."""
        rows = [self._row[k] for k in targets if k in self._row]

        def least_pivot() -> Real:
            means, explained = self._kernel(), self._explained()
            found = first_bad_pivot([[means[i][j] - explained[i][j] for j in rows] for i in rows])
            return ONE if found is None else found[1]

        if len(rows) > 1:
            text, what = self._system.function.text, "a combination of the errors"
            refuse_early(computed(never_negative(least_pivot, text, what), _PROBE_GUARD, reach=0))

    def covariance(self, among: range | None = None) -> tuple[tuple[Value, ...], ...]:
        """The matrix of all the targets, or of those of a range."""
        targets = range(len(self._targets)) if among is None else among
        lower = [[self._covariance(k, m) for m in targets if m <= k] for k in targets]
        if not self._system.function.is_proven:
            self._require_semidefinite(targets)
        return tuple((*row, *(below[k] for below in lower[k + 1 :])) for k, row in enumerate(lower))


def kriging_covariance(
    model: ModelLike,
    samples: SamplesLike,
    targets: Sequence[TargetLike] | str,
    degree: NumberLike | None = 0,
    *,
    errors: VectorLike | None = None,
) -> tuple[tuple[Value, ...], ...]:
    r"""The matrix of the covariances of the kriging errors at several targets.

    .. math:: \operatorname{Cov}(Z_s - Z_s^*, Z_t - Z_t^*) = K_{st} - \lambda_s^T k_t + \mu_s^T f_t

    Its diagonal holds the variances of `krige`. It is what a conditional simulation must reproduce,
    and with the degree None it is the posterior covariance of a Gaussian process.

    Domain: up to 2,000 samples that identify the drift, and up to 1,000 targets; both are points or
    supports. The model is finite at 0 and admissible for the samples.

    Source: Note N-695, (22) to (24) and (34).

    >>> [[str(x) for x in row] for row in kriging_covariance("linear()", [0, 4], targets=[1, 2])]
    [['3/2', '1'], ['1', '2']]
    """
    sites = read_sample_sites(samples, errors=errors)
    places = read_target_sites(sites[0], targets, most=MAX_JOINT_TARGETS)
    return JointKriging(system_of(model, sites, degree), places).covariance()
