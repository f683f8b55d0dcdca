"""The montée of any model.

By parts it is ∫ γ'(r) [F(r) - F(√(r² - h²))] dr, where F is the law of the distance within the
segment and h the lag. The bracket is positive and has a form that does not cancel.
"""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from oracle import blocks
from oracle.fast._arrays import Floats, as_vectors, broadcast, elementwise, floats, require, result
from oracle.fast._blocks import _power_montee
from oracle.fast._blocks._means import box_mean
from oracle.fast._blocks._rectangle_montee import rectangle_montee
from oracle.fast._gauss import between_cuts, cuts_between, ladder
from oracle.fast._models._curves import Curve, HardCaseError
from oracle.fast._models._structures import Structure, or_oracle, read
from oracle.models.internal import ModelLike, dimension_of, require_dimension

_MOST_CANCELLATION = 4


def _along(curve: Curve, h: float, length: float) -> tuple[Floats, Floats]:
    """A rule for the lag along the segments."""
    end, bottom = math.hypot(h, length), min(h or 1e-18 * min(length, 1), length, 1) / 4
    if not (bottom > 1e-100 and end < 1e100) or curve.jump:
        raise HardCaseError
    across = [math.sqrt((x - h) * (x + h)) for x in (*curve.cuts(h, end), length) if x > h]
    return between_cuts(cuts_between([*ladder(length, bottom), *across], 0, length))


def _certain(terms: Floats, size: float) -> float:
    total = math.fsum(terms.tolist())
    if not size <= _MOST_CANCELLATION * abs(total):
        raise HardCaseError
    return total


def _by_values(curve: Curve, h: float, length: float) -> float:
    if curve.is_power and not h:
        rises = curve.exponent + 1, curve.exponent + 2
        logarithm = math.log(length) - 1 / rises[0] - 1 / rises[1] if curve.log_power else 1
        return float(2 * np.float64(length) ** curve.exponent / rises[0] / rises[1] * logarithm)
    t, weights = _along(curve, h, length)
    r, weights = np.hypot(h, t), 2 * (weights / length) * (1 - t / length)
    terms = weights * curve.variogram(r)
    return _certain(terms, float(np.abs(terms).sum()) * max(1, curve.condition(r.max()) / 2))


def _by_slope(curve: Curve, h: float, length: float) -> float:
    t, weights = _along(curve, h, length)
    r, rest = np.hypot(h, t), length - t
    gain = np.minimum(h * (h / (r + t)), rest)
    outer = weights * curve.slope(r) * (t / r) * (gain / length) * ((2 * rest - gain) / length)
    if curve.degree < 0 or (curve.shape.cut_off and h < 1 < 1.1 * h):
        raise HardCaseError  # The slope is too steep at 0, or the range too near, for these rules.
    cuts = [*ladder(h, 1e-18 * min(h, length, 1)), length, *curve.cuts(0, h)]
    r, weights = between_cuts(cuts_between(cuts, 0, h))
    share = np.minimum(r / length, 1)
    terms = np.concatenate([outer, weights * curve.slope(r) * share * (2 - share)])
    return _certain(terms, float(np.abs(terms).sum()) * max(1, curve.condition(h + length) / 2))


def _means(structure: Structure, lag: float, sides: list[float], less: bool) -> float:
    def mean(h: float) -> float:
        across = [(0.0, side) for side in sides]
        return box_mean(structure, [(0.0, 0.0), *across], [(h, h), *across])

    def in_doubles() -> float:
        stretches = structure.stretches(len(sides) + 1)
        if stretches is not None and not structure.is_nugget:
            h, lengths = lag * stretches[0], [x for x in stretches[1:] * sides if x]
            if len(lengths) == 1 and (h or not less):
                return (_by_slope if less else _by_values)(
                    structure.curve, float(h), float(lengths[0])
                )
            if len(lengths) == 2 and h and less:
                return rectangle_montee(structure.curve, float(h), *sorted(map(float, lengths)))
        if less and any(sides) and not structure.is_nugget:
            raise HardCaseError  # The two means would cancel.
        return mean(lag) - mean(0) if less else mean(lag)

    certified = partial(blocks.montee if less else blocks.montee_mean, structure.alone, lag, sides)
    return or_oracle(in_doubles, certified) if lag or not less else 0.0


def _of_structure(structure: Structure, lags: Floats, sides: Floats, less: bool) -> Floats:
    values, usable = np.empty(lags.shape), np.zeros(lags.shape, dtype=bool)
    if (exponent := structure.plain_exponent) is not None:
        ratio, widest = lags / sides[..., 0], _power_montee.WIDEST_RATIO
        fits = sides.shape[-1] == 1 and exponent <= _power_montee.LARGEST_EXPONENT
        usable |= (ratio >= 1 / widest) & (ratio <= widest) & fits
        unit = _power_montee.unit_montee if less else _power_montee.unit_mean
        # In two halves it overflows only if the result does.
        half = sides[usable][:, 0] ** (exponent / 2)
        values[usable] = half * unit(ratio[usable], exponent) * half
    others = lags[~usable][:, None], sides[~usable]
    values[~usable] = elementwise(lambda h, x: _means(structure, h[0], x, less), *others, axes=1)
    return values


def _montee(
    model: ModelLike, lag: ArrayLike, thickness: ArrayLike, vectors: bool, less: bool
) -> Any:
    found, structures = read(model)
    lags, sides = floats(lag, "lag"), floats(thickness, "thickness")
    require(lags, np.isfinite(lags), "lag", "finite")
    require(sides, sides >= 0, "thickness", "0 or more")
    rectangles = vectors or dimension_of(found) == 3
    sides = as_vectors(sides, "thickness", most=2) if rectangles else sides[..., None]
    require_dimension(found, sides.shape[-1] + 1, "the lag and thickness together")
    lags = np.abs(broadcast(lag=lags, thickness=sides[..., 0])[0])
    sides = np.broadcast_to(sides, (*lags.shape, sides.shape[-1]))
    with np.errstate(all="ignore"):
        terms = (
            structure.coefficient * _of_structure(structure, lags, sides, less)
            for structure in structures
        )
        return result(np.asarray(sum(terms, 0 * lags * sides.min(axis=-1))))


def montee_mean(
    model: ModelLike, lag: ArrayLike, thickness: ArrayLike, *, vectors: bool = False
) -> Any:
    """γ̄ between two facing segments. With `vectors`, the last axis of `thickness` has two sides."""
    return _montee(model, lag, thickness, vectors, less=False)


def montee(model: ModelLike, lag: ArrayLike, thickness: ArrayLike, *, vectors: bool = False) -> Any:
    """`montee_mean` less its value at the lag 0, without the cancellation."""
    return _montee(model, lag, thickness, vectors, less=True)
