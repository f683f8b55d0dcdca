"""The mean between two boxes under a diagonal metric, as one integral over the distance.

On each axis the density of abs(x - y) is the overlap of two intervals. It is written as a sum of
steps (α + βt)·1[t > knot], so that a sphere meets each product of steps in an arc or a spherical
triangle, over which the integrals of the monomials are known.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from oracle.definitions._convergence import Context, Number
from oracle.definitions._models import UnitShape
from oracle.supports.internal import Bounds

Interval = tuple[fmpq, fmpq]


class _Step(NamedTuple):
    knot: Number
    constant: Number
    slope: Number


def lag_density(first: Interval, second: Interval, t: fmpq) -> fmpq:
    (a, b), (c, d) = first, second
    if a == b or c == d:
        return 1 / (b - a + d - c) if a - d < t < b - c else fmpq(0)
    return max(min(b, d + t) - max(a, c + t), fmpq(0)) / ((b - a) * (d - c))


def _steps(mp: Context, first: Interval, second: Interval, stretch: Number) -> list[_Step]:
    knots = sorted({fmpq(0), *(abs(x - y) for x in first for y in second)})
    steps, before = [], (fmpq(0), fmpq(0))
    for low, high in itertools.pairwise([*knots, knots[-1] + 1]):
        s, t = (2 * low + high) / 3, (low + 2 * high) / 3
        u, v = (lag_density(first, second, x) + lag_density(first, second, -x) for x in (s, t))
        line = u - s * (v - u) / (t - s), (v - u) / (t - s)
        constant, slope = (mp.rational(new - old) for new, old in zip(line, before, strict=True))
        steps.append(_Step(mp.rational(low) * stretch, constant / stretch, slope / stretch**2))
        before = line
    return steps


def _on_arc(mp: Context, r: Number, room: Number, x: _Step, y: _Step) -> Number:
    top, right = (mp.sqrt(room + step.knot**2) for step in (y, x))
    return r * (
        x.constant * y.constant * (mp.atan2(top, x.knot) - mp.atan2(y.knot, right))
        + x.slope * y.constant * (top - y.knot)
        + x.constant * y.slope * (right - x.knot)
        + x.slope * y.slope * (top * top - y.knot**2) / 2
    )


def _on_triangle(mp: Context, r: Number, room: Number, steps: Sequence[_Step]) -> Number:
    x, y, z = steps
    total = x.slope * y.slope * z.slope * r * room**2 / 8
    flat = x.constant * y.constant * z.constant
    total -= flat * mp.pi * r * r
    for x, y, z in (steps, [*steps[1:], steps[0]], [steps[2], *steps[:2]]):
        a, b, c = x.knot, y.knot, z.knot
        far_a, far_b, far_c = (mp.sqrt(k * k + room) for k in (a, b, c))
        angle = mp.atan2(far_b, a) - mp.atan2(b, far_a)
        height = (r * r - c * c) * angle - a * (far_b - b) - b * (far_a - a)
        total += flat * r * (r * mp.atan2(r * far_c, a * b) - c * angle)
        total += x.constant * y.constant * z.slope * r * height / 2
        total += x.slope * y.slope * z.constant * r * (far_c - c) ** 2 * (2 * far_c + c) / 6
    return total


def box_mean(
    gamma: UnitShape, first: Bounds, second: Bounds, stretches: Sequence[Number]
) -> Number:
    mp, offset, axes = gamma.mp, gamma.mp.zero, []
    for a, b, stretch in zip(first, second, stretches, strict=True):
        if a[0] == a[1] and b[0] == b[1]:
            offset += (mp.rational(a[0] - b[0]) * stretch) ** 2
        elif stretch:
            axes.append(_steps(mp, a, b, stretch))
    if not axes:
        return gamma(mp.sqrt(offset))
    orthants = [(mp.fsum(s.knot**2 for s in steps), steps) for steps in itertools.product(*axes)]

    def density(r: Number) -> Number:
        total = mp.zero
        for nearest, steps in orthants:
            if r * r <= nearest:
                continue
            if len(steps) == 1:
                total += steps[0].constant + steps[0].slope * r
            elif len(steps) == 2:
                total += _on_arc(mp, r, r * r - nearest, *steps)
            else:
                total += _on_triangle(mp, r, r * r - nearest, steps)
        return total

    return gamma.integral(density, [mp.sqrt(nearest) for nearest, _ in orthants], offset)
