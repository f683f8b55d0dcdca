"""A model's structures in float64, and the last resort of every twin."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from oracle.certified.internal.constant import UNIT
from oracle.certified.internal.errors import LimitError, PrecisionError, UndecidedError, shown
from oracle.certified.internal.real import to_double
from oracle.certified.internal.value import Value
from oracle.fast._arrays import EPSILON, TOLERANCE, Flags, Floats, floats
from oracle.fast._models._closed_forms import curve_of
from oracle.fast._models._curves import Curve, HardCaseError
from oracle.models import Model, as_model
from oracle.models.internal import ModelLike, Term, radial_terms, with_kernels

_SPARE_BITS = 80
_MOST_CANCELLATION = 1e4
_NEAR_JUMP = 1e-9


class Structure(NamedTuple):
    """coefficient · curve(‖matrix · h‖ / scale). `alone` is that term with the coefficient 1."""

    coefficient: float
    curve: Curve
    scale: float
    matrix: Floats | None
    alone: Model

    @property
    def is_nugget(self) -> bool:
        return self.curve.shape.is_nugget

    @property
    def plain_exponent(self) -> float | None:
        """Its exponent, if it is an isotropic power with no logarithm."""
        if self.curve.is_power and not self.curve.log_power and self.matrix is None:
            return self.curve.exponent
        return None

    def images(self, dimension: int) -> Floats:
        """The matrix that takes a lag to the vector whose length is the curve's argument."""
        return (np.eye(dimension) if self.matrix is None else self.matrix) / self.scale

    def stretches(self, dimension: int) -> Floats | None:
        """The curve's argument for a unit lag on each axis, unless the metric is rotated."""
        if self.matrix is None:
            return np.full(dimension, 1 / self.scale)
        images = self.images(dimension)
        lengths = np.hypot.reduce(images, initial=0)
        units = images / np.where(lengths > 0, lengths, 1)
        return None if np.triu(units.T @ units, 1).any() else np.asarray(lengths)

    def argument(self, lags: Floats) -> Floats:
        """At vectors, whose items are on the last axis."""
        images = lags if self.matrix is None else lags @ self.matrix.T
        squares = np.einsum("...i,...i", images, images)
        lengths = np.sqrt(squares)
        extreme = (squares < 1e-290) | (squares > 1e290)
        lengths[extreme] = np.hypot.reduce(images[extreme], axis=-1, initial=0)
        return np.asarray(lengths / self.scale)

    def is_doubtful(self, lags: Floats, arguments: Floats) -> Flags:
        """Whether rounding may have moved each argument off 0 or across a jump at the range."""
        found: Flags = np.abs(arguments - 1) < (_NEAR_JUMP if self.curve.jump else 0)
        if self.matrix is not None:
            uncancelled = (np.abs(lags) @ np.abs(self.matrix).T).max(axis=-1) / self.scale
            found |= _MOST_CANCELLATION * arguments < uncancelled
        return found

    def sure_argument(self, lags: Floats) -> Floats:
        """`argument`, unless one is doubtful."""
        found = self.argument(lags)
        if self.is_doubtful(lags, found).any():
            raise HardCaseError
        return found


def _underflows(term: Term, rows: Floats | None) -> bool:
    """An entry that is rounded to 0 would give the matrix a null direction."""
    if term.matrix is None or rows is None:
        return False
    return any(term.matrix[i][j].sign() for i, j in np.argwhere(rows == 0))


def structure_of(model: Model, term: Term) -> Structure:
    coefficient, scale = float(term.coefficient.value), float(term.scale.value)
    rows = None if term.matrix is None else floats(term.matrix, "matrix")
    finite = math.isfinite(coefficient) and (rows is None or np.isfinite(rows).all())
    if not (finite and 0 < scale < math.inf) or _underflows(term, rows):
        raise LimitError(f"model must have numbers in the range of doubles, got {shown(model)}")
    alone = with_kernels(model, [replace(term, coefficient=UNIT)])
    return Structure(coefficient, curve_of(term.shape), scale, rows, alone)


@lru_cache(maxsize=256)
def _read(model: ModelLike, text: str) -> tuple[Model, tuple[Structure, ...]]:
    """`text` keys the cache: equal models may differ in it, and in the order of their terms."""
    found = as_model(model)
    return found, tuple(structure_of(found, term) for term in radial_terms(found))


def read(model: ModelLike) -> tuple[Model, tuple[Structure, ...]]:
    if isinstance(model, str):
        return _read(model, model)
    return _read(as_model(model), str(model))


_of_text = lru_cache(maxsize=256)(as_model)


def cached_model(model: ModelLike) -> Model:
    """`as_model`, which reads a text once. Unlike `read`, it takes a model that is not radial."""
    return _of_text(model) if isinstance(model, str) else as_model(model)


def trusted(value: float, size: float) -> float:
    """A sum whose rounding errors may reach a ULP of `size`, if that is within the tolerance."""
    if not (math.isfinite(size) and 2 * EPSILON * size <= TOLERANCE * abs(value)):
        raise HardCaseError
    return value


def by_oracle(value: Value) -> float:
    """Unlike `float`, it takes a value that may be on a tie."""
    enclosure = value.ball(_SPARE_BITS)
    try:
        return to_double(enclosure)
    except UndecidedError:
        raise PrecisionError(
            f"cannot round the value to a double: at the precision limit it lies in "
            f"{enclosure.str(5, more=True)}, and may be exactly 0 or on a discontinuity",
            enclosure,
        ) from None


def or_oracle(in_doubles: Callable[[], float], certified: Callable[[], Value]) -> float:
    """Ziv's strategy: what doubles cannot vouch for is rounded from the oracle, more slowly."""
    try:
        return in_doubles()
    except HardCaseError:
        return by_oracle(certified())
