"""Variances on grids for the models that are mixtures of gaussians exp(-s·r²), at any count.

A gaussian is a product over the axes, and gives a positive variance, so nothing cancels in the
mixture. On one axis of N cells, with v = π·frequency, the samples less the segment have the
transform δ(v)·sin(Nv)/N, where δ is 1/sin v - 1/v if centred and cot v - 1/v if closed.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from flint import fmpq, fmpq_poly
from scipy import special

from oracle.fast._arrays import Floats
from oracle.fast._models._curves import Curve, HardCaseError
from oracle.summation.internal import Layout

_SERIES_TERMS = 32
_LEAST_FOR_SPECTRUM, _LEAST_FOR_SUMS = 0.2, 3.0
_REACH = 16
"""The cells beyond which a gaussian that is too narrow for the series has vanished."""
_CELLS = np.arange(1.0, _REACH + 1)


class _Means(NamedTuple):
    """The covariance within the box, that with the samples less it, and the error's variance."""

    box: Floats
    excess: Floats
    error: Floats

    def across(self, other: "_Means") -> "_Means":
        samples = other.box + 2 * other.excess + other.error
        both = self.excess * other.excess
        return _Means(
            self.box * other.box,
            self.box * other.excess + self.excess * other.box + both,
            self.error * samples + other.error * (self.box + 2 * self.excess) + 2 * both,
        )


def _aliases(s: Floats) -> Floats:
    """Σ exp(-s·k²) less its integral, by Poisson's formula where that is the smaller."""
    integral, squares = np.sqrt(np.pi / s), _CELLS[:4, None] ** 2
    dual, direct = (np.exp(-rate * squares).sum(axis=0) for rate in (np.pi**2 / s, s))
    return np.asarray(np.where(s < np.pi, 2 * integral * dual, 1 + 2 * direct - integral))


@cache
def _series(closed: bool) -> Floats:
    """The coefficients of v^2j in δ/v and in δ², each times the gaussian's moment over 2s^j."""
    ratio = [
        abs(fmpq.bernoulli(2 * j)) * (-(4**j) if closed else 4**j - 2) / math.factorial(2 * j)
        for j in range(1, _SERIES_TERMS + 1)
    ]
    square = fmpq_poly([0, 1]) * fmpq_poly(ratio) ** 2
    moments = [fmpq(math.prod(range(1, 2 * j, 2)), 2 ** (j + 1)) for j in range(_SERIES_TERMS)]
    return np.array([[float(c[j] * m) for j, m in enumerate(moments)] for c in (ratio, square)])


def _by_series(s: Floats, count: float, closed: bool) -> Floats:
    """The end terms of Note 115. Each is a Laguerre polynomial, kept as its distance from 1."""
    z = np.minimum(s * count * count, 800)
    gaps = [0 * z, -2 * z]
    for j in range(1, _SERIES_TERMS - 1):
        gaps.append(((2 * j + 0.5 - z) * gaps[-1] - z - j * gaps[-2]) / (j + 0.5))
    terms = s ** np.arange(_SERIES_TERMS)[:, None] * (-np.expm1(-z) - np.exp(-z) * gaps)
    return np.asarray(_series(closed) @ terms + [0 * s, count * _aliases(s)])


def _by_spectrum(s: Floats, count: float, closed: bool) -> Floats:
    few, step = min(count, _REACH), np.pi / (2.5 * _REACH)
    v = (np.arange(160) + 0.5) * step
    delta = 1 / (np.tan(v) if closed else np.sin(v)) - 1 / v
    spectrum = 2 * step * np.exp(-(v * v)[:, None] / s) / np.sqrt(np.pi * s)
    found = (np.sin(few * v) ** 2 * np.array([delta / v, delta * delta])) @ spectrum
    return np.asarray(found + np.array([0 * s, (count - few) * _aliases(s)]))


def _by_sums(s: Floats, count: float, closed: bool) -> Floats:
    root, integral, last = np.sqrt(s), np.sqrt(np.pi / s), np.exp(-s * count * count)
    box = count * integral * special.erfc(root * count) + (1 - last) / s
    places = _CELLS[count >= _CELLS] - (1 if closed else 0.5)
    across = (
        special.erfc(places[:, None] * root).sum(axis=0) - closed * special.erf(root * count) / 2
    )
    samples = (
        2 * np.minimum(_CELLS, count) @ np.exp(-s * _CELLS[:, None] ** 2) + closed * (1 - last) / 2
    )
    across = across * integral
    return np.array([box - across, count * _aliases(s) - samples + 2 * across - box])


def _on_axis(s: Floats, count: float, closed: bool) -> _Means:
    found, regime = np.empty((2, len(s))), np.digitize(s, [_LEAST_FOR_SPECTRUM, _LEAST_FOR_SUMS])
    for k, method in enumerate((_by_series, _by_spectrum, _by_sums)):
        if (regime == k).any():
            found[:, regime == k] = method(s[regime == k], count, closed)
    root = np.sqrt(s) * count
    box = (np.sqrt(np.pi) * special.erf(root) + np.expm1(-root * root) / root) / root
    return _Means(box, *(found / count / count))


def _gamma_density(order: float, t: Floats, step: float) -> Floats:
    """That of log t. It is normalised on its own nodes where Γ(order) would cost digits."""
    if order < 8:
        return np.asarray(np.exp(order * np.log(t) - t) / math.gamma(order))
    around = np.arange(-round(8 / step), round(4 / step)) * step
    near, whole = (np.exp(order * (y - np.expm1(y))) for y in (np.log(t / order), around))
    return np.asarray(near / (step * whole.sum()))


def is_mixture(curve: Curve) -> bool:
    shape = curve.shape
    if curve.is_power:
        return 0 < curve.exponent < 2 and not curve.log_power
    return shape.is_gaussian or shape.mixture() is not None


def _mixed(
    curve: Curve, of_rate: Callable[[Floats], Floats], lengths: Sequence[float], start: int
) -> float:
    """The trapezoid rule in log s. `of_rate` begins as s^start, and ends as a constant."""
    shape = curve.shape
    if not 1e-30 < min(lengths) <= max(lengths) < 1e30:
        raise HardCaseError
    if shape.is_gaussian:
        return float(of_rate(np.ones(1))[0])
    law = shape.mixture()
    order = curve.degree / 2 if law is None else float(law.order)
    spans = [*lengths, *[1.0] * bool(law)]
    for step in 2.0 ** -np.arange(2 + max(0, int(math.log2(order + 1)) // 2), 8):
        ends = -44 - 2 * math.log(max(spans)), 82 - 2 * math.log(min(spans))
        s = np.exp(step * np.arange(round(ends[0] / step), round(ends[1] / step)))
        if law is None:
            density = order / math.gamma(1 - order) * s**-order
        else:
            density = _gamma_density(order, 1 / (4 * s) if law.inverted else s, step)
        live = density > 0
        terms = np.zeros(len(s))
        terms[live] = step * density[live] * of_rate(s[live])
        # Both tails are geometric, and may fall very slowly.
        falls = np.array([start - order if law is None else start + order, order]) * step
        total = math.fsum([*terms.tolist(), *terms[[0, -1]] / np.expm1(falls)])
        # The error of the rule at twice the step shows in the alternating sum, and is squared.
        alternating = np.diff(terms, 8)
        if abs(alternating[::2].sum() - alternating[1::2].sum()) <= 256e-7 * abs(total):
            return total
    raise HardCaseError


def grid_variance(curve: Curve, steps: Floats, counts: Floats, layout: Layout) -> float:
    """The steps are in the curve's own lengths, and are not 0."""

    def of_rate(s: Floats) -> Floats:
        axes = zip(steps, counts, strict=True)
        means, *others = (_on_axis(s * a * a, n, layout is Layout.CLOSED) for a, n in axes)
        for other in others:
            means = means.across(other)
        return means.error + 2 * means.excess * (layout is Layout.FLOATING)

    return _mixed(curve, of_rate, [*steps, *steps * counts], 1 if layout is Layout.FLOATING else 2)


def lattice_excess(curve: Curve, steps: Floats) -> float:
    """Σ C(k) - ∫C, in cells."""

    def of_rate(s: Floats) -> Floats:
        integral, excess = np.ones(len(s)), np.zeros(len(s))
        for rate in (s * a * a for a in steps):
            own, aliases = np.sqrt(np.pi / rate), _aliases(rate)
            integral, excess = integral * own, excess * (own + aliases) + integral * aliases
        return excess

    return _mixed(curve, of_rate, [*steps], 2)
