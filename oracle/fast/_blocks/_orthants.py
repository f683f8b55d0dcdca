"""The mean over a cell of lags as one integral over the distance, for a plain metric.

On each axis the density is a sum of two steps (α + βt)·1[t > knot]. A product of steps lives on an
orthant, which a sphere meets in an arc or a spherical triangle. The variable v = √(r² - r₀²), from
the orthant's corner at r₀, makes the integrand analytic.
"""

import itertools
import math

import numpy as np

from oracle.fast._arrays import Floats
from oracle.fast._gauss import cuts_between, ladder, on_panels
from oracle.fast._models._curves import Curve


def _on_arc(v: Floats, knot: Floats, constant: Floats, slope: Floats) -> tuple[Floats, Floats]:
    far = np.hypot(v, knot)
    rise = v * v / (far + knot)
    angle = np.arctan2(rise[0] * far[1] + knot[0] * rise[1], far[0] * knot[0] + far[1] * knot[1])
    terms = [
        constant[0] * constant[1] * angle,
        slope[0] * constant[1] * rise[1],
        constant[0] * slope[1] * rise[0],
        slope[0] * slope[1] * v * v / 2,
    ]
    return np.sum(terms, axis=0), np.abs(terms).sum(axis=0)


def _on_triangle(v: Floats, knot: Floats, constant: Floats, slope: Floats) -> tuple[Floats, Floats]:
    """Row i of an array has an axis in the place of z, and the next two in those of x and y."""
    square, squares = v * v, knot * knot
    far, r = np.sqrt(square + squares), np.sqrt(square + squares.sum(axis=0))
    rise = square / (far + knot)
    turned = np.array([knot, far, rise, constant, slope])[:, [1, 2, 0, 1]]
    (a, far_a, rise_a, constant_a, slope_a) = turned[:, :3]
    (b, far_b, rise_b, constant_b, slope_b) = turned[:, 1:]
    crossed = a * rise_b
    angle = np.arctan2(rise_a * far_b + crossed, far_a * a + far_b * b)
    flat, pairs = constant[0] * constant[1] * constant[2], constant_a * constant_b * slope / 2
    terms = np.concatenate(
        [
            flat * r * (np.arctan2(r * far, a * b) - np.pi / 3),
            -flat * knot * angle,
            pairs * (square + a * a + b * b) * angle,
            -pairs * (crossed + b * rise_a),
            slope_a * slope_b * constant * rise * rise * (2 * far + knot) / 6,
            [slope[0] * slope[1] * slope[2] * square * square / 8],
        ]
    )
    return terms.sum(axis=0), np.abs(terms).sum(axis=0) + np.abs(flat) * r * np.pi


def _panels(
    curve: Curve, corner: list[float], offset: float, top: float, unit: float
) -> list[float]:
    """The cuts in v up to `top`. All lengths are in that unit."""
    nearest = math.hypot(offset, *corner)
    # Near the origin the integrand vanishes as a power, and one panel has 6 digits of it.
    deepest = 1e-18 if len(corner) == 1 else 1e-12 ** (1 / (len(corner) + min(curve.degree, 0)))
    bottom = min([x for x in (offset, *corner) if x] or [top * deepest])
    if not offset or len(corner) > 1:
        bottom = min(bottom, max(1 / unit / unit / nearest, 1 / unit) if nearest else bottom)
    bottom = max(bottom, 1e-30 * top) if nearest else bottom
    rungs, farthest = ladder(top, min(bottom, top / 2)), math.hypot(nearest, top)
    radii = [r / unit for r in curve.cuts(nearest * unit, farthest * unit) if r < math.inf]
    cuts = [math.sqrt((r - nearest) * (r + nearest)) for r in radii if r > nearest]
    return cuts_between([*cuts, *rungs], 0, top) if cuts else [0, *reversed(rungs)]


def radial_mean(
    curve: Curve, low: Floats, width: Floats, ends: Floats, *, of_covariance: bool
) -> tuple[float, float]:
    """The integral, and the size of its terms. `ends` has the density times the width at each end.

    Lengths are the curve's own, and none is negative. An axis of no width is an atom.
    """
    spread, unit = width > 0, float(width.max())
    offset = math.hypot(*low[~spread]) / unit
    atoms = float(ends[~spread, 0].prod())
    axes = []
    spans = (low / unit).tolist(), (width / unit).tolist(), ends.tolist()
    for start, side, (first, last) in itertools.compress(zip(*spans, strict=True), spread):
        slope = (last - first) / side / side
        constant, rest = first / side - slope * start, side * (2 * start + side)
        axes.append([(start, constant, slope, rest), (start + side, -constant, -slope, 0.0)])
    rows, counts, cuts = [], [], []
    for steps in itertools.product(*axes):
        corner, room = [step[0] for step in steps], sum(step[3] for step in steps)
        if of_covariance:
            nearest = math.hypot(offset, *corner)
            room = min(room, (1 / unit - nearest) * (1 / unit + nearest))
        if room > 0:
            cuts.append(_panels(curve, corner, offset, math.sqrt(room), unit))
            rows.append(steps)
            counts.append(len(cuts[-1]) - 1)
    if not rows:
        return 0.0, 0.0
    starts, stops = (
        np.array([x for c in cuts for x in c[part]]) for part in (np.s_[:-1], np.s_[1:])
    )
    v, weights = on_panels(starts, stops - starts)
    # Whole arrays are quicker than broadcast ones at this size.
    columns = np.repeat(np.array(rows).T[:3], np.multiply(counts, v.shape[1]), axis=-1)
    knot, constant, slope = columns.reshape(3, len(axes), *v.shape)
    x = unit * np.sqrt(v * v + ((knot * knot).sum(axis=0) + offset * offset))
    values = weights * (curve.covariance(x) if of_covariance else curve.variogram(x))
    if len(axes) == 1:
        level = constant[0] * v / np.hypot(v, knot[0])
        density, size = level + slope[0] * v, np.abs(level) + np.abs(slope[0]) * v
        if not (offset or rows[0][0][0] or of_covariance):
            values[0] = weights[0] * curve.head(unit * stops[0]) / (unit * stops[0])
    else:
        density, size = (
            v * part for part in (_on_arc, _on_triangle)[len(axes) - 2](v, knot, constant, slope)
        )
    return atoms * float((values * density).sum()), atoms * float((np.abs(values) * size).sum())
