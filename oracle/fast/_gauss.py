"""Gauss-Legendre rules on panels that narrow towards the singular points."""

import math
from collections.abc import Iterable
from functools import cache

import numpy as np
from flint import arb

from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.real import to_double
from oracle.fast._arrays import Floats

_RATIO = 3.0
_RUNGS = [_RATIO**-k for k in range(670)]
_POINTS = 20


@cache
def gauss_rule(points: int) -> tuple[Floats, Floats]:
    """On (0, 1), correctly rounded. NumPy's weights are off by many ULPs."""
    with WorkingPrecision(128):
        rule = [arb.legendre_p_root(points, k, weight=True) for k in range(points)]
        nodes = np.array([to_double((1 + node) / 2) for node, _ in rule])
        return nodes, np.array([to_double(weight / 2) for _, weight in rule])


def ladder(top: float, bottom: float) -> list[float]:
    """Distances from a singular point at which to cut, from `top` to just below `bottom`."""
    steps = math.ceil((math.log(top) - math.log(max(bottom, 1e-300))) / math.log(_RATIO))
    return [top * rung for rung in _RUNGS[: max(steps, 0) + 1]]


def cuts_between(cuts: Iterable[float], low: float, high: float) -> list[float]:
    return sorted({low, high, *[x for x in cuts if low < x < high]})


def on_panels(starts: Floats, widths: Floats) -> tuple[Floats, Floats]:
    """The nodes and the weights, a row for each panel."""
    nodes, weights = gauss_rule(_POINTS)
    return starts[:, None] + widths[:, None] * nodes, widths[:, None] * weights


def between_cuts(cuts: list[float]) -> tuple[Floats, Floats]:
    ends = np.array(cuts)
    nodes, weights = on_panels(ends[:-1], ends[1:] - ends[:-1])
    return nodes.ravel(), weights.ravel()
