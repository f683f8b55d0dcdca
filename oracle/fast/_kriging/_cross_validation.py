"""Each sample kriged from the others, in float64."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from oracle.certified.internal.errors import DomainError
from oracle.fast._arrays import Floats
from oracle.fast._kriging._bordered import warn_of
from oracle.fast._kriging._inputs import read_column
from oracle.fast._kriging._krige import collected
from oracle.fast._kriging._local import LocalSystems
from oracle.fast._kriging._samples import Samples
from oracle.fast._kriging._search import Search, read_search
from oracle.fast._kriging._system import System
from oracle.models.internal import ModelLike

_NEAR_FULL_LEVERAGE = 1 - 1e-8


@dataclass(frozen=True)
class CrossValidation:
    """The oracle's fields: `estimates` and `variances` are arrays with an item for each sample."""

    estimates: Floats
    variances: Floats
    mean_error: float
    mean_squared_error: float
    mean_squared_standardised_error: float


def _require_identifiable(samples: Samples, functions: Floats) -> None:
    """The drift needs a sample whose leverage is 1."""
    leverages = (np.linalg.qr(functions)[0] ** 2).sum(axis=1)
    for i in np.flatnonzero(leverages > _NEAR_FULL_LEVERAGE):
        try:
            samples.require_identifiable(np.delete(np.arange(samples.count), i))
        except DomainError as error:
            raise DomainError(f"without samples[{i}], {error}") from None


def _from_all_others(samples: Samples, values: Floats) -> tuple[Floats, Floats, float]:
    """Row i of the inverse, over its diagonal item, is the error at sample i (Dubrule, 1983)."""
    if samples.is_missing:
        return values * np.nan, values * np.nan, 0.0
    system, count = System(samples), samples.count
    if samples.border:
        _require_identifiable(samples, system.functions)
    inverse = system.bordered.inverse[:count, :count]
    weights = -inverse / inverse.diagonal()[:, None]
    np.fill_diagonal(weights, 0)
    is_missing = np.isnan(values)
    estimates = weights @ np.where(is_missing, 0, values)
    estimates[is_missing.sum() > is_missing] = np.nan
    variances = np.maximum(system.bordered.size / inverse.diagonal() - samples.errors, 0)
    return estimates, variances, system.bordered.scaled_condition


def _from_neighbours(
    samples: Samples, values: Floats, search: Search
) -> tuple[Floats, Floats, float]:
    targets = samples.targets(samples.places, samples.external, "samples[{}]")
    batches = LocalSystems(samples, search, left_out=True).solved(targets)
    found = collected(samples, batches, samples.count, values, keep=False)
    return np.asarray(found.estimates), found.variances, found.scaled_condition


def cross_validate(
    model: ModelLike,
    samples: ArrayLike,
    values: ArrayLike,
    degree: int | None = 0,
    *,
    drift: ArrayLike | None = None,
    mean: float | None = None,
    errors: ArrayLike | None = None,
    nearest: int | None = None,
    radius: float | None = None,
    search: ArrayLike | None = None,
) -> CrossValidation:
    """The oracle's `cross_validate`, from one factorisation if there is no neighbourhood.

    >>> cross_validate("linear()", [0, 1, 4], [5, 3, 6]).estimates.round(12).tolist()
    [3.0, 5.25, 3.0]
    """
    known = Samples(model, samples, degree, drift, errors)
    if known.count < 2:
        raise DomainError("samples must be 2 or more, so that one can be left out, got 1")
    around, centre = read_search(known.places, nearest, radius, search), known.read_mean(mean)
    data = read_column(values, "values", known.count) - centre
    with np.errstate(all="ignore"):
        if around is None:
            estimates, variances, condition = _from_all_others(known, data)
        else:
            estimates, variances, condition = _from_neighbours(known, data, around)
        misses = data - estimates
        standardised = misses**2 / (variances + known.errors)
        means = (float(np.mean(terms)) for terms in (misses, misses**2, standardised))
        found = CrossValidation(centre + estimates, variances, *means)
    warn_of(condition, stacklevel=2)
    return found
