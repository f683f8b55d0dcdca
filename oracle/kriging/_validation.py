"""Leave-one-out cross-validation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from oracle.certified.internal.errors import DomainError
from oracle.certified.internal.inputs import MatrixLike, NumberLike, VectorLike
from oracle.certified.internal.matrices import Dense, Rational, dot
from oracle.certified.internal.real import ZERO, Real, times, total
from oracle.certified.internal.sharing import SOLUTION_GUARD, Remembered
from oracle.certified.internal.value import Value, computed, enclose, rational_value
from oracle.kriging._drift import require_identifiable
from oracle.kriging._estimators import estimators, from_origin, kriging_error
from oracle.kriging._neighbours import read_neighbourhood, require_search_dimension
from oracle.kriging._random_function import read_random_function
from oracle.kriging._sites import (
    SamplesLike,
    Site,
    read_sample_sites,
    real_of,
    require_few_weights,
    require_values,
)
from oracle.kriging._system import System, distinct_places
from oracle.kriging._variances import never_negative, refuse_early
from oracle.models.internal import ModelLike

_REACH = 256


@dataclass(frozen=True)
class CrossValidation:
    """An error is a value less its estimate from the other samples."""

    estimates: tuple[Value, ...]
    variances: tuple[Value, ...]
    mean_error: Value
    mean_squared_error: Value
    mean_squared_standardised_error: Value


def _require_none_essential(system: System) -> None:
    """Refuse a sample without which the drift is not identified: its leverage is 1."""
    rows = system.drift()
    if not rows[0]:
        return
    functions = Rational(rows)
    fitted = (functions @ (functions.T @ functions).inverse()).rows
    for i, site in enumerate(system.samples):
        if dot(fitted[i], rows[i]) == 1:
            try:
                require_identifiable(rows[:i] + rows[i + 1 :], system.function.monomials)
            except DomainError as error:
                raise DomainError(f"without {site.name}, {error}") from None


def _from_inverse(system: System) -> list[tuple[Value, Value]]:
    """With B the inverse, the others weigh -B_ij/B_ii, and 1/B_ii is the variance plus errors."""
    _require_none_essential(system)
    inverse, origin = system.inverse(), system.origin(0)
    diagonal = Remembered(lambda: inverse().diagonal())
    sums = Remembered(lambda: (Dense([system.deviations()]) @ inverse().off_diagonal()).rows[0])

    def without(i: int, site: Site) -> tuple[Value, Value]:
        twin = system.sample_at(site)
        if twin is not None and twin != i:
            datum = system.samples[twin].value or ZERO
            return computed(lambda: real_of(datum)), rational_value(ZERO)
        estimate = system.value(lambda: from_origin(origin, -sums()[i] / diagonal()[i]))
        text, what = system.function.text, kriging_error(site)
        variance = system.value(never_negative(lambda: 1 / diagonal()[i] - site.error, text, what))
        if site.error and not system.function.is_proven:
            refuse_early(variance)
        return estimate, variance

    return [without(i, site) for i, site in enumerate(system.samples)]


def _summarised(samples: Sequence[Site], found: Sequence[tuple[Value, Value]]) -> CrossValidation:
    estimates, variances = zip(*found, strict=True)

    def error(i: int) -> Real:
        return real_of(samples[i].value or ZERO) - enclose(estimates[i])

    def square(i: int) -> Real:
        size = error(i)
        return size * size

    def standardised(i: int) -> Real:
        return times(square(i), 1 / (enclose(variances[i]) + samples[i].error))

    def mean(term: Callable[[int], Real]) -> Value:
        count = len(samples)
        return computed(lambda: total(map(term, range(count))) / count, SOLUTION_GUARD, _REACH)

    return CrossValidation(estimates, variances, mean(error), mean(square), mean(standardised))


def cross_validate(
    model: ModelLike,
    samples: SamplesLike,
    values: VectorLike,
    degree: NumberLike | None = 0,
    *,
    drift: MatrixLike | None = None,
    mean: NumberLike | None = None,
    errors: VectorLike | None = None,
    nearest: NumberLike | None = None,
    radius: NumberLike | None = None,
    search: MatrixLike | None = None,
) -> CrossValidation:
    r"""Leave-one-out cross-validation: each sample kriged from the others.

    .. math:: e_i = z_i - z^*_i, \quad \frac1n \sum_i \frac{e_i^2}{\sigma_i^2 + \text{errors}_i}

    `estimates[i]` and `variances[i]` are those of `krige` at sample i, without that sample. The
    other fields are the means of e, of e², and of e² over the variance plus that sample's error
    variance. With neither `nearest` nor `radius`, one factorisation serves all the samples.

    Domain: two samples or more, which identify the drift with any one left out. Of those at one
    place, all but one have an error. The model is finite at 0 and admissible for them. A system
    takes 2,000 samples at most, out of 1,000,000.

    Source: Note N-695, (12) to (15) and (34), for the weights in the rows of the inverse.

    >>> found = cross_validate("linear()", samples=[0, 1, 4], values=[5, 3, 6])
    >>> [str(x) for x in found.estimates], found.mean_squared_error.exact
    (['3', '21/4', '3'], Fraction(289, 48))
    """
    neighbourhood = read_neighbourhood(nearest, radius, search)
    sites = read_sample_sites(samples, values, drift, errors, most=neighbourhood.most_samples)
    require_values(sites)
    if len(sites) < 2:
        raise DomainError("samples must be 2 or more to leave one out, got 1")
    function = read_random_function(model, sites[0], degree, mean)
    require_search_dimension(neighbourhood, function.dimension)
    if neighbourhood.is_unique:
        return _summarised(sites, _from_inverse(System(function, sites)))
    require_few_weights(len(sites) * neighbourhood.sure_count(len(sites) - 1))
    distinct_places(function, sites)
    each = estimators(function, sites, sites, neighbourhood, leave_out=True)
    return _summarised(sites, [(e.estimate_of_values(), e.variance()) for e in each])
