"""How well an estimator follows its target."""

from collections.abc import Callable
from dataclasses import dataclass

from oracle.certified.internal.errors import DomainError
from oracle.certified.internal.inputs import MatrixLike, NumberLike, VectorLike
from oracle.certified.internal.matrices import dot
from oracle.certified.internal.real import ONE, ZERO, Real, decide_zero, is_exactly_zero
from oracle.certified.internal.value import Value, enclose
from oracle.kriging._estimators import estimators
from oracle.kriging._neighbours import read_neighbourhood
from oracle.kriging._random_function import read_random_function
from oracle.kriging._sites import SamplesLike, TargetLike, read_sample_sites, read_target_site
from oracle.kriging._variances import never_negative, refuse_early
from oracle.models.internal import ModelLike, require_bounded, sill_of


@dataclass(frozen=True)
class KrigingDiagnostics:
    """A ratio whose divisor is 0 raises `DomainError` when its digits are asked for."""

    target_variance: Value
    estimator_variance: Value
    slope: Value
    efficiency: Value


def _ratio(numerator: Real, variance: Real, name: str, whose: str) -> Real:
    if decide_zero(variance):
        raise DomainError(f"{name} is not defined, since {whose} has the variance 0")
    return ONE if numerator is variance else numerator / variance


def kriging_diagnostics(
    model: ModelLike,
    samples: SamplesLike,
    target: TargetLike,
    degree: NumberLike | None = 0,
    *,
    errors: VectorLike | None = None,
    nearest: NumberLike | None = None,
    radius: NumberLike | None = None,
    search: MatrixLike | None = None,
) -> KrigingDiagnostics:
    r"""The slope of regression and the kriging efficiency, by which a neighbourhood is judged.

    .. math:: \frac{\operatorname{Cov}(Z, Z^*)}{\operatorname{Var} Z^*}, \quad
        1 - \frac{\operatorname{Var}(Z - Z^*)}{\operatorname{Var} Z}

    These are the `slope` and the `efficiency`. Z is the mean over the target, whose variance is
    `target_variance`. Z* is its estimator in `krige`, whose variance is `estimator_variance` and
    includes the errors of measurement.

    Domain: a model with a sill, admissible for the samples, which identify the drift. A ratio is
    refused when it is read if its divisor is 0.

    Source: Note N-695, (34), for the estimator. The two ratios are in common use in mining.

    >>> found = kriging_diagnostics("spherical(4)", samples=[0, 2], target=1)
    >>> found.slope.exact, found.efficiency.exact
    (Fraction(27, 28), Fraction(39, 64))
    """
    neighbourhood = read_neighbourhood(nearest, radius, search)
    sites = read_sample_sites(samples, errors=errors, most=neighbourhood.most_samples)
    function = read_random_function(model, sites[0], degree)
    require_bounded(function.models[0][0])
    place = read_target_site(sites[0], target)
    (estimator,) = estimators(function, sites, [place], neighbourhood)
    system, own = estimator.selection.system, function.own_kernel(place)

    def shift() -> Real:
        """The covariance less K."""
        return ZERO if function.degree is None else sill_of(function.models[0][0])

    def moments() -> tuple[Real, Real, Real]:
        """Var Z - Var(Z - Z*), Cov(Z, Z*) and Var Z*, which go down by steps of -μᵀf."""
        gain = shift() + estimator.explained()
        step = dot(estimator.solution()[system.count :], function.drift_at(place))
        if is_exactly_zero(step):
            return gain, gain, gain
        return gain, gain - step, gain - 2 * step

    def variance(compute: Callable[[], Real], whose: str) -> Value:
        found = system.value(never_negative(compute, function.text, whose))
        if not function.is_proven:
            refuse_early(found)
        return found

    of_target = variance(lambda: shift() + own(), "the target")
    of_estimator = variance(lambda: moments()[2], "the estimator")

    def efficiency() -> Real:
        whole = enclose(of_target)
        gain = whole if system.sample_at(place) is not None else moments()[0]
        return _ratio(gain, whole, "efficiency", "the target")

    slope = system.value(lambda: _ratio(*moments()[1:], "slope", "the estimator"))
    return KrigingDiagnostics(of_target, of_estimator, slope, system.value(efficiency))
