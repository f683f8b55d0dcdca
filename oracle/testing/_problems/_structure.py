"""One structure of a problem's model, in plain numbers."""

import inspect
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, TypeAlias

import numpy as np
from flint import arb, fmpq
from numpy.typing import NDArray

from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.errors import DomainError, shown, suggestion
from oracle.certified.internal.inputs import constant, exact_number
from oracle.conventions.internal import compass_turns, oriented
from oracle.models import Model, anisotropic
from oracle.models.internal import MODEL_CONSTRUCTORS

Doubles: TypeAlias = NDArray[np.float64]

FAMILIES = (
    "askey",
    "ball_scheme",
    "cardinal_sine",
    "cauchy",
    "circular",
    "cosine",
    "cubic",
    "cubic_family",
    "exponential",
    "gaussian",
    "generalised_cauchy",
    "hole_effect",
    "hole_family",
    "j_bessel",
    "linear",
    "matern",
    "power",
    "power_log",
    "power_scheme",
    "quintic_family",
    "spherical",
    "stable",
    "wendland",
)
"""The constructors whose arguments are all numbers, and which are finite at the lag 0."""

WITHOUT_SILL = ("linear", "power", "power_log")
ANGLE_COUNTS = {1: 0, 2: 1, 3: 3}


def doubles(given: Any, name: str, *shape: int | None) -> Doubles:
    """A new array of finite doubles. None in the shape stands for any length."""
    try:
        array = np.array(given, dtype=np.float64)
    except (TypeError, ValueError):
        raise DomainError(f"{name} must be an array of numbers, got {shown(given)}") from None
    fits = (wanted in (None, found) for wanted, found in zip(shape, array.shape, strict=False))
    if array.ndim != len(shape) or not all(fits):
        wanted = ", ".join("any" if length is None else str(length) for length in shape)
        raise DomainError(f"{name} must have the shape ({wanted}), got {array.shape}")
    if not np.isfinite(array).all():
        raise DomainError(f"{name} must be finite, got {shown(given)}")
    return array


def _axes(angles: Sequence[float]) -> list[list[arb]]:
    """The directions of the ranges, from GSLIB's azimuth, dip and roll."""
    azimuth, dip, roll = (exact_number(x, "angles") / 180 for x in (*angles, 0, 0)[:3])
    east, north = arb.sin_cos_pi_fmpq(azimuth)
    rise, run = arb.sin_cos_pi_fmpq(dip)
    sine, cosine = arb.sin_cos_pi_fmpq(roll)
    left, up = [-north, east, arb(0)], [-east * rise, -north * rise, run]
    return [
        [east * run, north * run, rise],
        [cosine * x + sine * y for x, y in zip(left, up, strict=True)],
        [cosine * y - sine * x for x, y in zip(left, up, strict=True)],
    ]


@cache
def _parameter_names(family: str) -> list[str]:
    names = inspect.signature(MODEL_CONSTRUCTORS[family]).parameters
    return [name for name in names if name not in ("range", "scale")]


def family_model(family: str, parameters: Sequence[float], length: float = 1) -> Model:
    lengths = [] if family in WITHOUT_SILL else [length]
    return MODEL_CONSTRUCTORS[family](*parameters, *lengths)


@dataclass(frozen=True, kw_only=True)
class Structure:
    """The term sill·γ(‖matrix·h‖) of a variogram, where γ is the family at the length 1.

    `parameters` are the constructor's arguments other than its length. `ranges` are our range or
    scale along each of the structure's axes. `angles` are in degrees, as in GSLIB: the first axis
    points that far clockwise from north, which is the second coordinate. They are 0 by default.

    >>> Structure(family="spherical", sill=2, ranges=[4, 2], angles=[90]).matrix.tolist()
    [[0.25, 0.0], [0.0, 0.5]]
    """

    family: str
    sill: float
    parameters: Sequence[float] = ()
    ranges: Sequence[float]
    angles: Sequence[float] = ()

    def __post_init__(self) -> None:
        if self.family not in FAMILIES:
            raise DomainError(
                f"family must be one of {', '.join(FAMILIES)}, got {shown(self.family)}."
                f"{suggestion(str(self.family), FAMILIES)}"
            )
        ranges = doubles(self.ranges, "ranges", None).tolist()
        if len(ranges) not in ANGLE_COUNTS or min(ranges) <= 0:
            raise DomainError(f"ranges must be 1 to 3 positive numbers, got {shown(self.ranges)}")
        count = ANGLE_COUNTS[len(ranges)]
        name, names = f"parameters of {self.family}", _parameter_names(self.family)
        read = {
            "sill": float(doubles(self.sill, "sill")),
            "parameters": doubles(self.parameters, name, len(names)).tolist(),
            "ranges": ranges,
            "angles": doubles(list(self.angles) or [0] * count, "angles", count).tolist(),
        }
        vars(self).update(read)

    @property
    def is_anisotropic(self) -> bool:
        return len(set(self.ranges)) > 1

    @property
    def is_rotated(self) -> bool:
        return self.is_anisotropic and any(self.angles)

    @cached_property
    def matrix(self) -> Doubles:
        """Row i is the direction of axis i over `ranges[i]`, rounded; diagonal if isotropic."""
        if not self.is_anisotropic:
            return np.diag(1 / np.array(self.ranges))
        with WorkingPrecision(192):
            rows = [
                [x / length for x in axis[: len(self.ranges)]]
                for axis, length in zip(_axes(self.angles), self.ranges, strict=False)
            ]
            return np.array([[0.0 if x.contains(0) else float(x) for x in row] for row in rows])

    def _correlogram(self) -> Model:
        """The exact term, with the sill 1."""
        first, size = self.ranges[0], len(self.ranges)
        model = family_model(self.family, self.parameters, first)
        if self.family in WITHOUT_SILL and first != 1:
            shrink = 1 / exact_number(first, "ranges")
            rows = [[shrink * fmpq(int(i == j)) for j in range(size)] for i in range(size)]
            model = anisotropic(model, rows)
        lengths = [constant(length, "ranges") for length in self.ranges]
        turns = compass_turns(*(*self.angles, 0, 0, 0)[:3])[: ANGLE_COUNTS[size]]
        return oriented(model, turns, [length / lengths[0] for length in lengths[1:]])
