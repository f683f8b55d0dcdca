"""Nested integrals and interpolants, which halve their panels at kinks that nobody lists.

Their orders rise and their tolerance shrinks with the precision, so the check at two precisions
tests them too.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise
from operator import mul
from typing import Any

import mpmath

from oracle.definitions._convergence import Context, Number
from oracle.definitions._models import stretched
from oracle.definitions._quadrature import Function, gauss_rule
from oracle.models.internal import Term

_MOST_DIGITS_IN_DOUBLES = 28
"""Up to this working precision the tolerance is above 1e-14."""


@cache
def _chebyshev(mp: Context, digits: int) -> tuple[list[Number], list[list[Number]]]:
    """His points, and the matrix that takes values there to coefficients from the highest."""
    count = 2 * digits // 3
    with mp.workdps(2 * digits):
        nodes = [mp.cospi(mp.mpf(2 * k + 1) / (2 * count)) for k in range(count)]
        powers = mp.matrix([[x**n for n in reversed(range(count))] for x in nodes])
        return nodes, mp.inverse(powers).tolist()


def _horner(powers: list[Number], x: Number) -> Number:
    value = 0
    for c in powers:
        value = value * x + c
    return value


class Interpolant:
    """A polynomial on each panel, which has its middle, half its width, and its coefficients."""

    def __init__(self, panels: list[tuple[Number, Number, list[Number]]]) -> None:
        self._panels, self._starts = panels, [middle - half for middle, half, _ in panels[1:]]

    def __call__(self, x: Number) -> Number:
        middle, half, powers = self._panels[bisect_right(self._starts, x)]
        return _horner(powers, (x - middle) / half)

    def antiderivative(self) -> "Interpolant":
        """From the start of the first panel."""
        panels, before = [], 0
        for middle, half, powers in self._panels:
            rising = [half * c / (len(powers) - k) for k, c in enumerate(powers)]
            rising.append(before + _horner(rising, -1))
            panels.append((middle, half, rising))
            before = _horner(rising, 1)
        return Interpolant(panels)


class Adaptive:
    """`fp` is its arithmetic: that of doubles, 30 times as quick, while the tolerance allows."""

    def __init__(self, mp: Context) -> None:
        self.mp = mp
        self.fp: Any = mpmath.fp if mp.dps <= _MOST_DIGITS_IN_DOUBLES else mp
        share = mp.dps / 5 + 8.2 if self.fp is not mp else mp.dps / 2
        self._tolerance = self.fp.mpf(10) ** -min(mp.dps - 6, share)
        self._rules = [self.rule(mp.dps // 2 + more) for more in (0, 3)]

    def rule(self, count: int) -> list[tuple[Number, Number]]:
        """Gauss's weights and nodes on (0, 1)."""
        rule = gauss_rule(self.mp, count)
        return [(self.fp.mpf(w), self.fp.mpf(t)) for w, t in rule]

    def plane_map(self, term: Term, axes: Sequence[int]) -> Function:
        """Takes a lag to one whose length is the shape's argument, both as complex numbers."""
        mp, size = self.mp, max(axes) + 1 if term.matrix is None else len(term.matrix[0])
        u, v = (stretched(mp, term, [int(i == axis) for i in range(size)]) for axis in axes)
        area = mp.norm([0, *(u[i] * v[j] - u[j] * v[i] for i in range(len(u)) for j in range(i))])
        along = mp.mpc(mp.fdot(u, v), area) / mp.norm(u) if any(u) else 1j * mp.norm(v)
        first, second = self.fp.mpf(mp.norm(u)), self.fp.mpc(along)
        return lambda lag: first * lag.real + second * lag.imag

    def line_kinks(self, start: Number, step: Number) -> list[Number]:
        """The t at which the complex start + t·step is nearest to 0, or at the distance 1."""
        if not step:
            return []
        turned = start / step
        half = self.fp.sqrt(max(1 / abs(step) ** 2 - turned.imag**2, 0))
        return [-turned.real + side * half for side in (-1, 0, 1)]

    def integral(
        self, function: Function, low: Number, high: Number, kinks: Iterable[Number] = ()
    ) -> Number:
        """The function may behave like a square root at the ends and at the kinks."""

        def estimates(start: Number, width: Number, a: Number, b: Number) -> list[Number]:
            """By both rules, between two values of s. The place is start + width·s²(3 - 2s)."""
            sums = []
            for rule in self._rules:
                places = [a + (b - a) * t for _, t in rule]
                values = (
                    function(start + width * s * s * (3 - 2 * s)) * s * (1 - s) for s in places
                )
                sums.append(6 * width * (b - a) * sum(map(mul, (w for w, _ in rule), values)))
            return sums

        cuts = sorted({low, high, *(x for x in kinks if low < x < high)})
        panels = [(a, b - a, self.fp.zero, self.fp.one) for a, b in pairwise(cuts)]
        pending = [(panel, estimates(*panel)) for panel in panels]
        allowed, parts = self._tolerance * sum(abs(fine) for _, (_, fine) in pending), []
        while pending:
            (start, width, a, b), (rough, fine) = pending.pop()
            if abs(rough - fine) <= allowed or (b - a) * width < self._tolerance * (high - low):
                parts.append(fine)
            else:
                halves = (start, width, a, (a + b) / 2), (start, width, (a + b) / 2, b)
                pending += [(half, estimates(*half)) for half in halves]
        return self.fp.fsum(parts)

    def interpolant(self, function: Function, end: Number, kinks: Iterable[Number]) -> Interpolant:
        """From 0, with a small integral of the error. The function is given numbers of `mp`."""
        mp, panels, allowed = self.mp, [], self.mp.zero
        nodes, to_powers = _chebyshev(mp, mp.dps)
        cuts = sorted({mp.zero, mp.mpf(end), *(mp.mpf(x) for x in kinks if x < end)})
        pending = [((a + b) / 2, (b - a) / 2) for a, b in pairwise(cuts)]
        while pending:
            middle, half = pending.pop()
            values = [function(middle + half * x) for x in nodes]
            powers = [mp.fdot(row, values) for row in to_powers]
            allowed = max(
                allowed, self._tolerance * sorted(map(abs, values))[len(nodes) // 2] * half
            )
            # About the last two terms of Chebyshev's series.
            tail = mp.ldexp(abs(powers[0]) + abs(powers[1]), 3 - len(nodes))
            if 4 * tail * half <= allowed or half < self._tolerance * middle:
                panels.append((self.fp.mpf(middle), self.fp.mpf(half), [*map(self.fp.mpf, powers)]))
            else:
                pending += [(middle + side * half / 2, half / 2) for side in (-1, 1)]
        return Interpolant(sorted(panels))
