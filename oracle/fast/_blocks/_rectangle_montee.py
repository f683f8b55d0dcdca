"""The montée between rectangles, as the mean of γ(√(t² + h²)) - γ(t) over the distance t in one."""

import math

import numpy as np

from oracle.fast._arrays import Floats
from oracle.fast._gauss import between_cuts, cuts_between, gauss_rule, ladder
from oracle.fast._models._curves import Curve, HardCaseError
from oracle.fast._models._structures import trusted

_ANGLES = 12
_SLOPES = 8
_ULPS_OF_A_TERM = 8


def _density(t: Floats, short: float, long: float) -> Floats:
    """The rectangle's covariogram over the arc of radius t. Its closed form would cancel."""
    first, last = (np.sqrt(np.maximum((t - side) * (t + side), 0)) for side in (long, short))
    start, stop = np.arctan2(first, long), np.arctan2(short, last)
    nodes, weights = gauss_rule(_ANGLES)
    angles, radius = start[:, None] + (stop - start)[:, None] * nodes, t[:, None]
    overlaps = (1 - radius / short * np.sin(angles)) * (1 - radius / long * np.cos(angles))
    return np.asarray(4 * (t / short) * (stop - start) / long * (overlaps @ weights))


def _rises(curve: Curve, t: Floats, h: float) -> tuple[Floats, Floats]:
    """γ(√(t² + h²)) - γ(t), and the size that its rounding error is a few ULPs of."""
    r = np.hypot(h, t)
    gain = h * (h / (r + t))
    if curve.is_power and not curve.log_power:
        growth = curve.exponent * np.log1p(gain / t)
        rises = t**curve.exponent * np.expm1(growth)
        return rises, np.abs(rises) * np.maximum(1, growth)
    there, here = curve.variogram(r), curve.variogram(t)
    if curve.shape.bounded:
        high = here > 0.5
        there[high], here[high] = -curve.covariance(r[high]), -curve.covariance(t[high])
    rises, sizes = there - here, np.abs(there) + np.abs(here)
    room = t if curve.is_power else np.minimum(t, 1)
    if curve.shape.cut_off:
        room = np.minimum(room, 1 - r if curve.shape.edge_exponent is None else (1 - r) / 2)
    near = gain * max(4, curve.degree) < room
    nodes, weights = gauss_rule(_SLOPES)
    slopes = curve.slope(t[near, None] + gain[near, None] * nodes)
    rises[near], sizes[near] = (gain[near] * (x @ weights) for x in (slopes, np.abs(slopes)))
    return rises, sizes


def rectangle_montee(curve: Curve, h: float, short: float, long: float) -> float:
    """Lengths are the curve's own, and none is 0."""
    diagonal, least = math.hypot(short, long), min(h, short, 1)
    if curve.jump or not (least > 1e-60 and max(h, long) < 1e60):
        raise HardCaseError
    cuts = [*ladder(long, 1e-16 * least), short, *curve.cuts(0, diagonal)]
    cuts += [math.sqrt((x - h) * (x + h)) for x in curve.cuts(h, math.hypot(h, diagonal)) if x > h]
    for side in (short, long):  # The density has a term in (t - side)^(3/2).
        cuts += [side + gap for gap in ladder(side, 1e-7 * side)]
    t, weights = between_cuts(cuts_between(cuts, 0, diagonal))
    masses = weights * _density(t, short, long)
    rises, sizes = _rises(curve, t, h)
    size = float(np.abs(masses) @ sizes) * curve.condition(h + diagonal)
    return trusted(float((masses * rises).sum()), _ULPS_OF_A_TERM * size)
