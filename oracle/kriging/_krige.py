"""Kriging of one target, or of many."""

from collections.abc import Sequence
from dataclasses import dataclass

from oracle.certified.internal.inputs import MatrixLike, NumberLike, VectorLike
from oracle.certified.internal.value import Value
from oracle.kriging._estimators import estimators
from oracle.kriging._neighbours import read_neighbourhood
from oracle.kriging._random_function import read_random_function
from oracle.kriging._records import LazyRecord, lazy_record
from oracle.kriging._sites import (
    SamplesLike,
    TargetLike,
    blocks_at,
    read_sample_sites,
    read_target_site,
    read_target_sites,
)
from oracle.models.internal import ModelLike


@dataclass(frozen=True)
class Kriging(LazyRecord):
    """`estimate` is None if no values were given.

    `condition` is the 1-norm condition number of [[K, F], [Fᵀ, 0]]. A solver in doubles can be
    expected to keep 16 digits less its decimal logarithm.
    """

    weights: tuple[Value, ...]
    multipliers: tuple[Value, ...]
    variance: Value
    estimate: Value | None
    condition: Value


def krige(
    model: ModelLike,
    samples: SamplesLike,
    target: TargetLike,
    degree: NumberLike | None = 0,
    values: VectorLike | None = None,
    *,
    drift: MatrixLike | None = None,
    target_drift: VectorLike | None = None,
    mean: NumberLike | None = None,
    errors: VectorLike | None = None,
    nearest: NumberLike | None = None,
    radius: NumberLike | None = None,
    search: MatrixLike | None = None,
) -> Kriging:
    r"""The best linear unbiased estimator of the mean over a target: kriging.

    .. math:: K\lambda = k + F\mu, \quad F^T \lambda = f

    λ holds the weights and μ the multipliers. K is -γ, and F holds the monomials up to `degree` in
    the coordinates as given, ordered 1, x, y, x², xy, y², and then the columns of the external
    `drift`, whose means over the target are `target_drift`. With the degree None, K is the
    covariance, about a known `mean` that is 0 by default. `errors` are the variances of the errors
    of measurement, or one for all. They are filtered where a nugget is not.

    With `nearest` or `radius`, only the samples that `neighbours` gives are used, and the other
    weights are exactly 0. A tie for the last place is refused.

    Domain: samples that identify the drift, and a model that is finite at 0 and admissible for
    them. A sample or the target is a point's coordinates or any support. Of the samples at one
    place, all but one have an error. The values may be irrational. A system takes 2,000 samples at
    most, out of 1,000,000.

    Source: Note N-695, (34).

    >>> found = krige("linear()", samples=[0, 1, 4], target="point(2)", values=[5, 3, 6])
    >>> [str(weight) for weight in found.weights], found.variance.exact, found.estimate.exact
    (['0', '2/3', '1/3'], Fraction(4, 3), Fraction(4, 1))
    """
    neighbourhood = read_neighbourhood(nearest, radius, search)
    sites = read_sample_sites(samples, values, drift, errors, most=neighbourhood.most_samples)
    function = read_random_function(model, sites[0], degree, mean)
    place = read_target_site(sites[0], target, target_drift)
    return lazy_record(Kriging, estimators(function, sites, [place], neighbourhood)[0])


def krige_many(
    model: ModelLike,
    samples: SamplesLike,
    targets: Sequence[TargetLike] | str,
    degree: NumberLike | None = 0,
    values: VectorLike | None = None,
    *,
    drift: MatrixLike | None = None,
    target_drifts: MatrixLike | None = None,
    mean: NumberLike | None = None,
    errors: VectorLike | None = None,
    nearest: NumberLike | None = None,
    radius: NumberLike | None = None,
    search: MatrixLike | None = None,
    block: TargetLike | None = None,
) -> tuple[Kriging, ...]:
    r"""Kriging of each of a list of targets, as for a map or a block model.

    .. math:: K\lambda_t = k_t + F\mu_t, \quad F^T \lambda_t = f_t

    Each item is what `krige` gives for that target. Targets with the same samples share one
    factorisation, and a field is computed only if it is read. `block` is the sides of a box that is
    centred on each target, or a support that is moved by each target.

    Domain: samples that identify the drift, and a model that is finite at 0 and admissible for
    them. Up to 1,000,000 targets, which are points if there is a `block`. `target_drifts` has a row
    for each target.

    Source: Note N-695, (34).

    >>> [str(k.estimate) for k in krige_many("linear()", [0, 4], [1, "box(0, 4)"], values=[0, 8])]
    ['2', '4']
    """
    neighbourhood = read_neighbourhood(nearest, radius, search)
    sites = read_sample_sites(samples, values, drift, errors, most=neighbourhood.most_samples)
    function = read_random_function(model, sites[0], degree, mean)
    taken = neighbourhood.sure_count(len(sites))
    places = blocks_at(read_target_sites(sites[0], targets, target_drifts, taken=taken), block)
    return tuple(
        lazy_record(Kriging, e) for e in estimators(function, sites, places, neighbourhood)
    )
