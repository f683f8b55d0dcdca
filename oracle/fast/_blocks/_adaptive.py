"""Many integrals at once, each on panels that are halved until a polynomial fits.

The rule is Clenshaw and Curtis's. Its nodes include the ends of a panel, so a kink or a dip next to
an end is seen, and its last Chebyshev coefficients estimate the error.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from oracle.fast._arrays import Floats, Indices

Integrand = Callable[[Indices, Floats], Floats]
"""It takes the number of the integral to which each panel belongs, and a row of nodes for each."""

_DEGREE = 24
_TAIL = 4
_PANELS_AT_ONCE = 640
_DEEPEST = 52
_MOST_PANELS = 400


@cache
def _rule() -> tuple[Floats, Floats]:
    """The nodes on [0, 1], and columns that give the mean and the last Chebyshev coefficients."""
    steps = np.arange(_DEGREE + 1)
    halved = np.where(steps % _DEGREE, 1.0, 0.5)
    cosines = np.cos(np.pi / _DEGREE * (np.outer(steps, steps) % (2 * _DEGREE)))
    to_coefficients = cosines * np.outer(halved, halved) * (2 / _DEGREE)
    weights = to_coefficients[:, ::2] @ (1 / (1 - steps[::2] ** 2))
    nodes = np.sin(np.pi / 2 / _DEGREE * steps) ** 2
    return nodes, np.column_stack([weights / weights.sum(), to_coefficients[:, -_TAIL:]])


def integrals(integrand: Integrand, cuts: Floats, allowed: Floats) -> Floats:
    """One for each row of rising `cuts`, with the absolute error `allowed` on each of its panels.

    An integral that does not settle is NaN.
    """
    nodes, columns = _rule()
    count = len(cuts)
    owners, places = np.nonzero(cuts[:, 1:] > cuts[:, :-1])
    starts = cuts[owners, places]
    widths = cuts[owners, places + 1] - starts
    totals = np.zeros(count)
    for _ in range(_DEEPEST):
        if not len(owners):
            break
        sums = np.empty((len(owners), 1 + _TAIL))
        for first in range(0, len(owners), _PANELS_AT_ONCE):
            rows = np.s_[first : first + _PANELS_AT_ONCE]
            points = starts[rows, None] + widths[rows, None] * nodes
            sums[rows] = integrand(owners[rows], points) @ columns
        is_rough = np.abs(sums[:, 1:]).max(axis=1) * widths > allowed[owners]
        totals += np.bincount(owners, np.where(is_rough, 0, sums[:, 0] * widths), count)
        totals[np.bincount(owners, is_rough, count) > _MOST_PANELS] = np.nan
        is_rough &= ~np.isnan(totals[owners])
        owners = np.repeat(owners[is_rough], 2)
        starts = np.repeat(starts[is_rough], 2)
        widths = np.repeat(widths[is_rough] / 2, 2)
        starts[1::2] += widths[1::2]
    totals[owners] = np.nan
    return totals
