"""What is known before any target: the model, the samples, their errors and their drift."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import is_absent
from oracle.fast._arrays import Floats, Indices
from oracle.fast._blocks._places import Places, exactly
from oracle.fast._kriging._covariances import Covariances
from oracle.fast._kriging._drift import moved_moments
from oracle.fast._kriging._inputs import finite_rows, read_errors, read_places, require_apart
from oracle.fast._models._kernels import places_in_doubles
from oracle.kriging.internal import (
    is_known_to_be_definite,
    monomials,
    read_degree,
    require_identifiable,
)
from oracle.models.internal import (
    ModelLike,
    require_bounded,
    require_dimension,
    require_finite_at_origin,
)


class Targets(NamedTuple):
    """`external` has a row for each, and `within` the K of each with itself.

    `name` is what an error calls a target, with {} for its number.
    """

    places: Places
    external: Floats
    within: Floats
    name: str

    def chosen(self, rows: Any) -> "Targets":
        return Targets(self.places.chosen(rows), self.external[rows], self.within[rows], self.name)


class Solved(NamedTuple):
    """The targets `rows`, each with a row of weights for its row of `samples`, or else for all."""

    rows: Indices
    samples: Indices | None
    weights: Floats
    multipliers: Floats
    variances: Floats
    scaled_condition: float
    """The largest, of the systems as they are solved. It is exact if it is worth a warning."""
    conditions: Floats | None = None


class Samples:
    def __init__(
        self,
        model: ModelLike,
        samples: Any,
        degree: Any,
        drift: Any,
        errors: Any,
        *,
        simple: bool = False,
    ) -> None:
        """With `simple`, K is the covariance even if there is a drift."""
        self.degree = read_degree(degree)
        simple |= self.degree is None
        self.covariances = Covariances(model, simple=simple)
        self.model = self.covariances.model
        self.places = read_places(samples, "samples")
        self.count, self.dimension = self.places.anchors.shape
        require_dimension(self.model, self.dimension, "each of the samples")
        require_finite_at_origin(self.model)
        if simple:
            require_bounded(self.model)
        self.external = np.zeros((self.count, 0))
        if not is_absent(drift):
            self.external = finite_rows(drift, "drift", self.count, None).copy()
        self.errors = read_errors(errors, self.count)
        require_apart(self.model, self.places, self.errors)
        self.powers = monomials(self.dimension, self.degree)
        self.border = len(self.powers) + self.external.shape[1]
        numbers = self.places.anchors, self.external, self.errors
        self.is_missing = any(np.isnan(array).any() for array in numbers)

    @cached_property
    def is_proven(self) -> bool:
        """Whether a theorem says that no error has a negative variance."""
        return is_known_to_be_definite(self.model, self.dimension, self.degree)

    def targets(self, places: Places, drifts: Any, name: str) -> Targets:
        if places.are_points:
            places_in_doubles(self.model, places.anchors, "targets")  # It checks the latitudes.
        given = np.empty((places.size, 0)) if is_absent(drifts) else drifts
        external = finite_rows(given, "target_drift", places.size, self.external.shape[1])
        with np.errstate(all="ignore"):
            return Targets(places, external.copy(), self.covariances.within(places), name)

    def read_mean(self, mean: Any) -> float:
        if is_absent(mean):
            return 0.0
        if self.border:
            raise DomainError(
                f"mean is for simple kriging, with degree=None and no drift, got {shown(mean)}"
            )
        return float(finite_rows(mean, "mean", 1, 1).item())

    def require_identifiable(self, rows: Indices) -> None:
        """Decide exactly whether those samples tell the drift functions apart."""
        places = self.places
        functions = [
            moved_moments(places.template(i), places.shift(i), self.powers)
            + exactly(self.external[i])
            for i in rows
        ]
        require_identifiable(functions, self.powers)

    def inadmissible(self) -> DomainError:
        return DomainError(
            f"model must be admissible in dimension {self.dimension} with this drift, but "
            f"{shown(self.model)} gives an error a variance that is not positive"
        )

    def out_of_range(self) -> DomainError:
        return DomainError(f"samples must keep {shown(self.model)} in the range of doubles")

    def put_on_samples(self, targets: Targets, solved: Solved) -> None:
        """A target on a sample that has no error gets exactly that sample."""
        if not (self.places.are_points and targets.places.are_points):
            return
        anchors = targets.places.anchors[solved.rows]
        columns = np.arange(self.count)[None] if solved.samples is None else solved.samples
        rows, places = np.nonzero(self.places.anchors[columns, 0] == anchors[:, :1])
        found = np.broadcast_to(columns, solved.weights.shape)[rows, places]
        is_same = (self.places.anchors[found] == anchors[rows]).all(axis=1)
        is_same &= (self.external[found] == targets.external[solved.rows[rows]]).all(axis=1)
        is_same &= self.errors[found] == 0
        rows, places = rows[is_same], places[is_same]
        solved.weights[rows] = solved.multipliers[rows] = solved.variances[rows] = 0
        solved.weights[rows, places] = 1
