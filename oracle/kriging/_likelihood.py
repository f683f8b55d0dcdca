"""The Gaussian likelihood of a model."""

from flint import arb

from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import NumberLike, VectorLike, is_absent, word
from oracle.certified.internal.matrices import Dense, Table, dot, transposed
from oracle.certified.internal.real import ZERO, Real, log
from oracle.certified.internal.sharing import (
    SOLUTION_GUARD,
    Remembered,
    SharedSolution,
    elimination_effort,
)
from oracle.certified.internal.value import Value, computed, rational_value
from oracle.kriging._drift import monomials, read_degree, require_identifiable
from oracle.kriging._sites import SamplesLike, read_sample_sites, require_values
from oracle.kriging._system import system_of
from oracle.models.internal import ModelLike

IS_RESTRICTED = {"maximum": False, "restricted": True}
_REACH = 1024


def log_likelihood(
    model: ModelLike,
    samples: SamplesLike,
    values: VectorLike,
    degree: NumberLike | None = None,
    *,
    mean: NumberLike | None = None,
    errors: VectorLike | None = None,
    method: str = "maximum",
) -> Value:
    r"""The Gaussian log-likelihood of the values, or the restricted one (REML).

    .. math:: -\tfrac12 \left( n \log 2\pi + \log\det\Sigma + r^T \Sigma^{-1} r \right)

    Σ is the covariance plus the diagonal of `errors`. r is the values less the known `mean`, which
    is 0 by default, or for a `degree` less the drift F at its generalised least squares estimate.
    That is the `method` maximum. With p drift functions, the method restricted has n - p for n, and
    adds log det FᵀΣ⁻¹F - log det FᵀF within the brackets.

    Domain: a model with a sill, admissible for the samples. Up to 2,000 samples, which identify the
    drift. Of those at one place, all but one have an error. The values may be irrational.

    Source: the Gaussian density; Note 106, §1-1, for the estimator of the drift.

    >>> log_likelihood("exponential(2)", samples=[0, 1, 4], values=[1, "1/2", -1]).decimal(10)
    '-3.661078111'
    """
    is_restricted, order = word(method, "method", IS_RESTRICTED), read_degree(degree)
    sites = read_sample_sites(samples, values, errors=errors)
    require_values(sites)
    if order is not None and not is_absent(mean):
        raise DomainError(f"mean is for a known mean, with degree=None, got {shown(mean)}")
    powers = monomials(sites[0].dimension, order)
    rows = [[*map(site.support.monomial_mean, powers)] for site in sites]
    require_identifiable(rows, powers)
    system, drift = system_of(model, sites, None, mean), transposed(rows)
    contrasts = system.count - is_restricted * len(powers)
    if not contrasts:
        return rational_value(ZERO)
    matrix = Remembered(lambda: Dense(system.matrix()))

    def sides() -> Table:
        return [system.deviations(), *drift]

    solutions = SharedSolution(
        lambda: matrix().solve(Dense(sides()).T).T, system.size, elimination_effort(system.size)
    )

    def compute() -> Real:
        solved = solutions()
        # A determinant loses no more than the solve has.
        with WorkingPrecision(solutions.effort.working()):
            (square, *cross), *lower = (Dense(sides()) @ solved.T).rows
            found = contrasts * log(2 * arb.pi()) + log(matrix().determinant()) + square
            if not powers:
                return -found / 2
            information = Dense([row[1:] for row in lower])
            found -= dot(cross, information.solve(Dense([cross]).T).T.rows[0])
            if is_restricted:
                found += log(information.determinant() / (Dense(drift) @ Dense(rows)).determinant())
            return -found / 2

    return computed(compute, SOLUTION_GUARD, _REACH)
