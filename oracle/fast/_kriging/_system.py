"""The bordered kriging system in float64.

Its drift functions are centred and scaled, and its kernel is scaled to about 1. So coordinates far
from the origin cost no digits.
"""

import math
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpq
from scipy import linalg
from scipy.spatial.distance import cdist

from oracle.certified._errors import DomainError, shown
from oracle.certified._inputs import is_absent
from oracle.fast._arrays import EPSILON, Floats, floats, require
from oracle.fast._blocks._means import support_mean
from oracle.fast._models._distances import arguments_between
from oracle.fast._models._parts import read
from oracle.fast._models._pointwise import CHUNK, at_distances
from oracle.kriging._admissibility import is_known_to_be_definite
from oracle.kriging._drift import monomials, read_degree, require_identifiable
from oracle.models._model import (
    ModelLike,
    require_bounded,
    require_dimension,
    require_finite_at_origin,
)
from oracle.supports._parallelotope import as_points, monomial, only_point, single_point
from oracle.supports._samples import listed_samples, require_distinct
from oracle.supports._support import Support

_TARGETS_AT_ONCE = 512
"""So the weights are the only large array."""


def finite_rows(given: Any, name: str, count: int | None, width: int | None) -> Floats:
    """A matrix of so many rows and columns, where a flat list is one column. It may hold NaN."""
    array = floats(given, name)
    require(array, np.isfinite(array), name, "finite")
    rows = array.reshape(-1, 1) if array.ndim < 2 else array
    if rows.ndim > 2 or count not in (None, len(rows)) or width not in (None, rows.shape[1]):
        wanted = (
            f"{'some' if count is None else count} rows of {'some' if width is None else width}"
        )
        raise DomainError(f"{name} must have {wanted} items, got the shape {array.shape}")
    return rows


def _read_errors(given: Any, count: int) -> Floats:
    """The variance of each sample's error. One number serves for all."""
    errors = floats(0.0 if is_absent(given) else given, "errors")
    if errors.ndim:
        errors = finite_rows(errors, "errors", count, 1)[:, 0]
    require(errors, errors >= 0, "errors", "0 or more")
    return np.broadcast_to(errors, count)


def _exact(rows: Floats) -> list[tuple[fmpq, ...]]:
    return [tuple(fmpq(*x.as_integer_ratio()) for x in row) for row in rows.tolist()]


def _power_of_two(x: Floats) -> Floats:
    return np.ldexp(1.0, np.frexp(x)[1])


class System:
    def __init__(
        self, model: ModelLike, samples: Any, degree: Any, drift: Any, errors: Any
    ) -> None:
        (self._model, self._parts), self._degree = read(model), read_degree(degree)
        self._points = finite_rows(listed_samples(samples, "samples"), "samples", None, None)
        self.count, self.dimension = self._points.shape
        self._require_domain()
        self._sill = sum(part.coefficient for part in self._parts) if self._degree is None else 0.0
        absent = np.zeros((self.count, 0))
        self.external = (
            absent if is_absent(drift) else finite_rows(drift, "drift", self.count, None)
        )
        self._errors = _read_errors(errors, self.count)
        require_distinct(self._points.tolist(), self._errors.tolist())
        self._powers = monomials(self.dimension, self._degree)
        numbers = np.column_stack([self._points, self.external, self._errors])
        self._is_missing = bool(np.isnan(numbers).any())
        self.condition = self.scaled_condition = math.nan
        with np.errstate(all="ignore"):
            given = np.hstack([self._points, self.external])
            self._centre = (given.max(axis=0) + given.min(axis=0)) / 2 * (self._degree is not None)
            self._unit = _power_of_two(np.abs(given - self._centre).max(axis=0))
            self.functions = self._functions(self._points, self.external)
            if not self._is_missing:
                self._factorise()

    def _require_domain(self) -> None:
        if not self.count or not 1 <= self.dimension <= 3:
            raise DomainError(
                "samples must be one or more points of 1 to 3 coordinates, got the shape "
                f"{self._points.shape}"
            )
        require_dimension(self._model, self.dimension, "each of the samples")
        require_finite_at_origin(self._model)
        if self._degree is None:
            require_bounded(self._model)

    def _functions(self, points: Floats, external: Floats) -> Floats:
        local = (np.hstack([points, external]) - self._centre) / self._unit
        columns = [(local[:, : self.dimension] ** powers).prod(axis=1) for powers in self._powers]
        return np.column_stack([*columns, local[:, self.dimension :]])

    def _change_of_basis(self) -> Floats:
        """The matrix that takes the drift functions as given to those that are solved with."""
        size, axes = self.functions.shape[1], np.s_[: self.dimension]
        matrix, shift = np.zeros((size, size)), -self._centre[axes]
        for j, powers in enumerate(self._powers):
            for i, lower in enumerate(self._powers):
                if ways := math.prod(map(math.comb, powers, lower)):
                    moved = shift ** np.subtract(powers, lower) / self._unit[axes] ** powers
                    matrix[i, j] = ways * moved.prod()
        for j, column in enumerate(range(self.dimension, len(self._unit)), len(self._powers)):
            matrix[0, j] = -self._centre[column] / self._unit[column]
            matrix[j, j] = 1 / self._unit[column]
        return matrix

    def _kernel(self, targets: Floats) -> Floats:
        """K, with a row for each target."""
        kernel, rows = np.zeros((len(targets), self.count)), CHUNK // self.count + 1
        simple = self._degree is None
        for start in range(0, len(targets), rows):
            chunk, distances = targets[start : start + rows], None
            for part in self._parts:
                if part.matrix is None and 1e-100 < part.scale < 1e100:
                    distances = cdist(chunk, self._points) if distances is None else distances
                    x = distances / part.scale
                else:
                    x = arguments_between(part, chunk, self._points)
                factor = part.coefficient if simple else -part.coefficient
                kernel[start : start + rows] += factor * at_distances(part, x, covariance=simple)
        return kernel

    def _require_solvable(self, kernel: Floats) -> None:
        size = self.functions.shape[1]
        if size and np.linalg.matrix_rank(self.functions) < size:
            rows = zip(_exact(self._points), _exact(self.external), strict=True)
            require_identifiable(
                [[*(monomial(x, p) for p in self._powers), *e] for x, e in rows], self._powers
            )
        self._is_proven = is_known_to_be_definite(self._model, self.dimension, self._degree)
        if not self._is_proven and size < self.count:
            free = np.linalg.qr(self.functions, mode="complete")[0][:, size:]
            if not kernel.any() or np.linalg.eigvalsh(free.T @ kernel @ free)[0] < -self._noise():
                raise self._inadmissible()

    def _noise(self) -> float:
        return 64 * int(self.count) * EPSILON

    def _inadmissible(self) -> DomainError:
        return DomainError(
            f"model must be admissible in dimension {self.dimension} with this drift, but "
            f"{shown(self._model)} gives an error a variance that is not positive"
        )

    def _factorise(self) -> None:
        kernel = self._kernel(self._points) + np.diag(self._errors)
        if not np.isfinite(kernel).all():
            raise DomainError(f"samples must keep {shown(self._model)} in the range of doubles")
        self._size, border = float(_power_of_two(np.abs(kernel).max())), self.functions.shape[1]
        self._require_solvable(kernel / self._size)
        corner = np.zeros((border, border))
        matrix = np.block([[kernel / self._size, self.functions], [self.functions.T, corner]])
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", linalg.LinAlgWarning)  # The caller words the warning.
            self._factors = linalg.lu_factor(matrix, check_finite=False)
        # A pivot that rounds to 0 is as good as one of a ULP, which keeps the results finite.
        vanished = np.flatnonzero(self._factors[0].diagonal() == 0)
        self._factors[0][vanished, vanished] = EPSILON
        inverse = linalg.lu_solve(self._factors, np.eye(len(matrix)), check_finite=False)
        self.scaled_condition = float(
            np.nan_to_num(_norm(matrix) * _norm(inverse), nan=math.inf, posinf=math.inf)
        )
        self._basis = self._change_of_basis()
        change = linalg.block_diag(np.eye(self.count) / self._size, self._basis)
        plain = np.column_stack(
            [*((self._points**p).prod(axis=1) for p in self._powers), self.external]
        )
        given = np.block([[kernel, plain], [plain.T, corner]])
        self.condition = _norm(given) * _norm(change @ inverse @ change.T) * self._size

    def _of_support(self, target: Support, external: Floats) -> tuple[Floats, Floats, float]:
        """The means of K from each sample and of the drift functions, and K within the target."""
        if masses := as_points(target):
            points, weights = floats(masses.coordinates, "target"), floats(masses.weights, "target")
            kernel = weights @ self._kernel(points)
        else:
            samples = map(single_point, _exact(self._points))
            kernel = self._sill - np.array([support_mean(self._parts, x, target) for x in samples])
        centre, unit = _exact(np.array([self._centre, self._unit])[:, : self.dimension])

        def mean(powers: tuple[int, ...]) -> float:
            moved = (
                target.monomial_mean(lower)
                * ways
                * monomial(tuple(-x for x in centre), tuple(map(int.__sub__, powers, lower)))
                for lower in self._powers
                if (ways := math.prod(map(math.comb, powers, lower)))
            )
            return float(sum(moved, fmpq(0)) / monomial(unit, powers))

        others = (
            (external - self._centre[self.dimension :]) / self._unit[self.dimension :]
        ).tolist()
        functions = np.array([*map(mean, self._powers), *others])
        return kernel, functions, self._sill - support_mean(self._parts, target, target)

    def _sides(
        self, targets: Floats | Sequence[Support], external: Floats
    ) -> tuple[Floats, Floats, Any]:
        if isinstance(targets, np.ndarray):
            return self._kernel(targets), self._functions(targets, external), self._sill
        kernels, functions, own = zip(*map(self._of_support, targets, external), strict=True)
        return np.array(kernels), np.array(functions), np.array(own)

    def solved(self, targets: Floats | Sequence[Support], external: Floats) -> tuple[Floats, ...]:
        """The weights, the multipliers and the variances."""
        if self._is_missing:
            widths = (self.count,), self.functions.shape[1:], ()
            return tuple(np.full((len(targets), *width), np.nan) for width in widths)
        solution = np.empty((len(targets), self.count + self.functions.shape[1]))
        variance = np.empty(len(targets))
        for start in range(0, len(targets), _TARGETS_AT_ONCE):
            rows = np.s_[start : start + _TARGETS_AT_ONCE]
            kernel, functions, own = self._sides(targets[rows], external[rows])
            right = np.hstack([kernel / self._size, functions])
            solution[rows] = linalg.lu_solve(self._factors, right.T, check_finite=False).T
            variance[rows] = own - self._size * np.einsum("ij,ij->i", solution[rows], right)
        doubt = self._noise() * self._size * self.scaled_condition
        if not self._is_proven and (variance < -doubt).any():
            raise self._inadmissible()
        self._put_on_samples(targets, external, solution, variance)
        multipliers = -self._size * solution[:, self.count :] @ self._basis.T
        return solution[:, : self.count], multipliers + 0.0, np.maximum(variance, 0)

    def _put_on_samples(
        self, targets: Any, external: Floats, solution: Floats, variance: Floats
    ) -> None:
        """A target on a sample that has no error gets exactly that sample."""
        if not isinstance(targets, np.ndarray):
            nowhere = [math.nan] * self.dimension
            targets = [[*map(float, only_point(target) or nowhere)] for target in targets]
        rows, known = np.hstack([targets, external]), np.hstack([self._points, self.external])
        exact = {tuple(row): i for i, row in enumerate(known.tolist()) if not self._errors[i]}
        for k in np.flatnonzero(np.isin(rows[:, 0], known[:, 0])):
            if (i := exact.get(tuple(rows[k].tolist()))) is not None:
                solution[k], solution[k, i], variance[k] = 0, 1, 0


def _norm(matrix: Floats) -> float:
    return float(np.abs(matrix).sum(axis=0).max())
