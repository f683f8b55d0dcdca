"""Variances on a line for any shape, at a cost that does not grow with the count.

With n samples on a length L in cells, the first and the last being s and s' from the ends, the
variance is the integral of γ under

    2(n - t)/n² · (dt - Σ δ_k) + 2[b(t - s) + b(t - s')]/(nL) dt + 2t (1/L - 1/n)² dt,

where b is the sawtooth. The first two parts have the mean 0 over each cell, so they vanish against
a smooth function. Only windows about 0, the range and L are left, which are faded out by erfc.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from oracle.fast._arrays import Floats
from oracle.fast._gauss import between_cuts, cuts_between, gauss_rule, ladder, on_panels
from oracle.fast._models._curves import Curve, HardCaseError
from oracle.fast._models._structures import trusted

_FADE = 2.0
_MARGIN = 25
_MOST_CELLS = 20_000
_WIDEST_WAVE_STEP = 0.3


class Measure(NamedTuple):
    """The functions take the number of whole `cells` that are left, and the place in the cell."""

    cells: float
    excess: float
    kinks: list[float]
    density: Callable[[Floats, Floats], Floats]
    atoms: Callable[[Floats], Floats]
    nugget: float
    border: float = 0.0
    """The coefficient of t in the smooth part over the whole cells. The rest is in `density`."""


def _comb(left: Floats, samples: float) -> Floats:
    return 2 * left / samples / samples


def _sawtooth(u: Floats, start: float) -> Floats:
    return (u - start) + np.where(u < start, 0.5, -0.5)


def regular(count: float, start: float | None) -> Measure:
    """The centred grid for the start 1/2, the closed one for 0, and the floating one for None."""

    def density(left: Floats, u: Floats) -> Floats:
        return _comb(left - u + (0 if start is None else 2 * _sawtooth(u, start)), count)

    ends = 0.25 * (start == 0)
    nugget = (1 - 2 * ends / count) / count
    return Measure(
        count, 0, [0.5], density, lambda left: _comb(np.maximum(left, ends), count), nugget
    )


def at_start(count: float, excess: float, start: float) -> Measure:
    extra = float(start <= excess)
    samples, length, gap = count + extra, count + excess, (excess - start) + (1 - extra)
    border = 2 * ((excess - extra) / samples / length) ** 2

    def density(left: Floats, u: Floats) -> Floats:
        teeth = 2 * (_sawtooth(u, start) + _sawtooth(u, gap)) / samples / length
        return np.asarray(
            _comb(left + extra - u, samples) + teeth + (left == 0) * border * (count + u)
        )

    def atoms(left: Floats) -> Floats:
        return _comb(left + extra, samples)

    return Measure(count, excess, [start, gap], density, atoms, 1 / samples, border)


def _border(count: float, excess: Floats) -> Floats:
    shares = (1 - excess) / (count + 1) ** 2 + excess / count**2
    return 2 * excess * (1 - excess) * shares / (count + excess) ** 2


def _mixed_comb(count: float, excess: Floats | float, left: Floats) -> Floats:
    return excess * _comb(left + 1, count + 1) + (1 - excess) * _comb(left, count)


def _mean_density(count: float, excess: Floats, left: Floats, u: Floats) -> Floats:
    """The mean over the start."""
    teeth = np.where(u < excess, (1 - excess) * (excess - 2 * u), excess * (2 * u - 1 - excess))
    density = _mixed_comb(count, excess, left - u) - 2 * teeth / (
        (count + excess) * count * (count + 1)
    )
    last = (u < excess) * (density + _border(count, excess) * (count + u))
    return np.asarray(np.where(left > 0, density, last))


def over_start(count: float, excess: float | None) -> Measure:
    """The mean over the start, and over the excess too if it is None."""
    nodes, weights = gauss_rule(16)

    def density(left: Floats, u: Floats) -> Floats:
        if excess is not None:
            return _mean_density(count, np.array(excess), left, u)
        left, u = left[..., None], u[..., None]
        below, above = (_mean_density(count, e, left, u) for e in (u * nodes, u + (1 - u) * nodes))
        return (u * below + (1 - u) * above) @ weights

    mean = 0.5 if excess is None else excess
    border = _border(count, nodes) @ weights if excess is None else _border(count, np.array(mean))
    nugget = mean / (count + 1) + (1 - mean) / count
    end = 1.0 if excess is None else excess
    return Measure(
        count, end, [end], density, lambda x: _mixed_comb(count, mean, x), nugget, float(border)
    )


ENDLESS = Measure(math.inf, 0, [], lambda _, u: 2 + 0 * u, lambda left: np.full(left.shape, 2.0), 1)
"""The count times the variance, far from the ends: the transitive variance over the mesh."""


def _windows(curve: Curve, step: float, count: float) -> Iterator[tuple[float, float]]:
    """The first and the last singular cell of each."""
    points = [0.0, *[math.floor(1 / step)] * (curve.shape.cut_off and 1 / step < count), count]
    if curve.oscillates and step > _WIDEST_WAVE_STEP:
        if count > _MOST_CELLS:
            raise HardCaseError
        yield 0, count
        return
    first = last = 0.0
    for point in points:
        if point - last > 2 * _MARGIN + 1:
            yield first, last
            first = point
        last = point
    if last < math.inf:
        yield first, last


def _in_window(
    curve: Curve, step: float, measure: Measure, first: float, last: float
) -> tuple[float, float]:
    """The integral and the size of its error in ULPs. Places are counted from the cell `first`."""
    opens, closes = first > 0, last < measure.cells
    span = last - first
    low, high = -_MARGIN * opens, span + (_MARGIN + 1 if closes else measure.excess)
    whole = np.arange(low, span + (_MARGIN + 2 if closes else math.floor(measure.excess) + 1))
    marks = [x / step - first for x in curve.cuts((first + low) * step, (first + high) * step)]
    marks += [] if opens else ladder(1, 1e-17 * min(1, 1 / step))
    # Each place is a cell and a fraction, so that every cell has the same kinks to the last bit.
    places = {(k, u) for k in whole.tolist() for u in (0.0, *measure.kinks) if u < 1}
    places |= {divmod(x, 1) for x in marks if low < x <= high}
    end = (whole[-1].item(), 0.0 if closes else measure.excess % 1)
    cells, fractions = np.array([*sorted(p for p in places if p < end), end]).T
    u, weights = on_panels(fractions[:-1], np.diff(cells) + np.diff(fractions))
    cells, left, nodes = cells[:-1, None], measure.cells - first, whole[whole + first > 0]
    nodes = nodes[nodes <= left]
    masses = np.concatenate(
        [(weights * measure.density(left - cells, u)).ravel(), -measure.atoms(left - nodes)]
    )
    t = np.concatenate([(cells + u).ravel(), nodes])
    if opens:
        masses *= special.erfc((-_MARGIN / 2 - t) / _FADE) / 2
    if closes:
        masses *= special.erfc((t - span - 1 - _MARGIN / 2) / _FADE) / 2
    # A constant gives nothing in an inner window, and the covariance is small near the range.
    function = (lambda x: -curve.covariance(x)) if opens and closes else curve.variogram
    x = (first + t) * step
    values = function(x)
    changes = np.abs(function(x * (1 - 2.0**-40)) - values) * 2.0**40
    errors = np.abs(masses) * (np.abs(values) + changes)
    # Rounding errors are independent, but for that of the step, which moves all the places alike.
    shifted = abs(float(masses @ (function(x * (1 - 2.0**-30)) - values))) * 2.0**30
    return math.fsum((masses * values).tolist()), 1.5 * math.hypot(*errors.tolist()) + shifted


def line_variance(curve: Curve, step: float, measure: Measure) -> float:
    if not 1e-100 < step < 1e100 or 2.0**52 < measure.cells < math.inf:
        raise HardCaseError
    if curve.shape.cut_off and (step < 2.0**-50 or curve.jump):
        raise HardCaseError
    parts = [
        _in_window(curve, step, measure, *ends) for ends in _windows(curve, step, measure.cells)
    ]
    if measure.border:
        length = measure.cells * step
        cuts = [*ladder(length, 1e-9 * min(length, 1)), *curve.cuts(0, length)]
        x, weights = between_cuts(cuts_between(cuts, 0, length))
        terms = measure.border * (weights / step) * (x / step) * curve.variogram(x)
        parts.append((float(terms.sum()), 8 * float(np.abs(terms).sum())))
    return trusted(math.fsum(value for value, _ in parts), sum(size for _, size in parts))
