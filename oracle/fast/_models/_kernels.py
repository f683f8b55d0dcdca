"""Any model in float64 between points: radial, a product, or on a sphere."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from oracle.certified.internal.constant import Constant
from oracle.certified.internal.errors import LimitError, shown
from oracle.fast._arrays import Floats, require
from oracle.fast._models._distances import arguments_at, arguments_of_pairs, sum_error
from oracle.fast._models._structures import Structure, structure_of
from oracle.models import Model
from oracle.models.internal import Kernel, OnSphere, Product, Term, is_on_sphere, kernels_of


class _Factor(NamedTuple):
    structure: Structure
    at_pairs: Callable[[Structure, Floats, Floats], Floats]
    """The curve's argument between points."""


def _sine(degrees: Floats) -> Floats:
    return np.asarray(np.sin(np.radians(degrees)))


def _half_chords(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """Half the chord of the unit sphere to the second point, and to its antipode."""
    east, west = np.fmod(first[..., 0], 360), -np.fmod(second[..., 0], 360)
    turn = east + west
    # Whole turns go first, which is exact, so that a step across the date line keeps its digits.
    turn = np.abs((turn - 360 * np.round(turn / 360)) + sum_error(east, west, turn))
    north, south = first[..., 1], second[..., 1]
    across = np.sqrt(_sine(90 - np.abs(north)) * _sine(90 - np.abs(south)))
    near = np.hypot(_sine((north - south) / 2), across * _sine(turn / 2))
    return near, np.hypot(_sine((north + south) / 2), across * _sine(90 - turn / 2))


def _of_sphere(model: Model, kernel: OnSphere) -> list[_Factor]:
    diameter = 2 * _double(model, kernel.stretch)

    def at_pairs(_: Structure, first: Floats, second: Floats) -> Floats:
        near, far = _half_chords(first, second)
        return np.asarray(diameter * (near if kernel.by_chord else np.arctan2(near, far)))

    return [_Factor(structure_of(model, kernel.term), at_pairs)]


_FACTORS: dict[type[Kernel], Callable[[Model, Any], list[_Factor]]] = {
    Term: lambda model, term: [_Factor(structure_of(model, term), arguments_of_pairs)],
    Product: lambda model, product: [f for k in product.factors for f in _factors(model, k)],
    OnSphere: _of_sphere,
}


def _factors(model: Model, kernel: Kernel) -> list[_Factor]:
    return _FACTORS[type(kernel)](model, kernel)


def _double(model: Model, number: Constant) -> float:
    if not math.isfinite(rounded := float(number.value)):
        raise LimitError(f"model must have numbers in the range of doubles, got {shown(model)}")
    return rounded


@lru_cache(maxsize=256)
def _summands(model: Model, text: str) -> list[tuple[float, list[_Factor]]]:
    """`text` keys the cache: equal models may differ in the order of their terms."""
    return [(_double(model, k.coefficient), _factors(model, k)) for k in kernels_of(model)]


def sill(model: Model) -> float:
    return sum(coefficient for coefficient, _ in _summands(model, str(model)))


def _product(factors: Sequence[_Factor], arguments: Sequence[Floats], covariance: bool) -> Floats:
    """1 - C·C' is γ + C·γ', in which a small variogram does not cancel."""
    curves = [(factor.structure.curve, x) for factor, x in zip(factors, arguments, strict=True)]
    curve, x = curves.pop()
    found = curve.covariance(x) if covariance else curve.variogram(x)
    for curve, x in curves:
        found = curve.covariance(x) * found
        if not covariance:
            found += curve.variogram(x)
    return found


def _sum(
    model: Model, argument: Callable[[_Factor], Floats], zeros: Floats, covariance: bool
) -> Floats:
    for coefficient, factors in _summands(model, str(model)):
        zeros += coefficient * _product(factors, [*map(argument, factors)], covariance)
    return zeros


def values_at(model: Model, lags: Floats, *, covariance: bool) -> Floats:
    """γ, or the covariance, of a model of a flat space. A lag's items are on the last axis."""
    zeros = np.zeros(lags.shape[:-1])
    return _sum(model, lambda factor: arguments_at(factor.structure, lags), zeros, covariance)


def values_between(model: Model, first: Floats, second: Floats, *, covariance: bool) -> Floats:
    """γ, or the covariance, between arrays of points that broadcast, of two axes or more."""
    zeros = np.zeros(np.broadcast_shapes(first.shape, second.shape)[:-1])
    return _sum(model, lambda f: f.at_pairs(f.structure, first, second), zeros, covariance)


def places_in_doubles(model: Model, points: Floats, name: str) -> Floats:
    """The rows, spelt so that those at one place are equal. It refuses a latitude past a pole."""
    if not is_on_sphere(model):
        return points
    latitudes = points[:, 1]
    require(latitudes, np.abs(latitudes) <= 90, f"the latitude of {name}", "from -90 to 90")
    longitudes = np.fmod(points[:, 0], 360)
    longitudes += 360.0 * (longitudes < -180) - 360.0 * (longitudes >= 180)
    return np.column_stack([np.where(np.abs(latitudes) == 90, 0, longitudes), latitudes])
