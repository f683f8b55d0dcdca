"""Ordinary kriging at 50 digits, against mpmath's `lu_solve`, and its growth with the samples.

Both go from the coordinates to the digits of every weight and of the variance. The exit code is 1
if a target is missed or the digits disagree.
"""

import math
import random
import sys
import time
from fractions import Fraction
from itertools import pairwise

from _timing import duration, print_setting, print_table, seconds_a_call
from mpmath import mp

import oracle

DIGITS = 50
LEAST_RATIO = 20
SCALE = 30
TARGET = 50, 50

Samples = list[tuple[Fraction, Fraction]]


def drawn(count: int, seed: int) -> Samples:
    generator = random.Random(seed)
    return [
        (Fraction(generator.uniform(0, 100)), Fraction(generator.uniform(0, 100)))
        for _ in range(count)
    ]


def by_oracle(samples: Samples) -> list[str]:
    found = oracle.krige(f"exponential({SCALE})", samples, TARGET)
    return [value.decimal(DIGITS) for value in (*found.weights, found.variance)]


def by_mpmath(samples: Samples) -> list[str]:
    points, count = [mp.mpc(float(x), float(y)) for x, y in samples], len(samples)
    matrix = mp.ones(count + 1)
    matrix[count, count] = 0
    for i, here in enumerate(points):
        for j, there in enumerate(points[: i + 1]):
            matrix[i, j] = matrix[j, i] = 1 - mp.exp(-abs(here - there) / SCALE)
    side = mp.matrix([*(1 - mp.exp(-abs(z - mp.mpc(*TARGET)) / SCALE) for z in points), 1])
    solution = mp.lu_solve(matrix, side)
    return [mp.nstr(x, DIGITS) for x in (*solution[:count], mp.fdot(solution, side))]


def main() -> int:
    print_setting("python-flint", "mpmath", "gmpy2")
    mp.dps = DIGITS + 10
    problems = [drawn(100, seed) for seed in range(6)]
    ours, peer = seconds_a_call([by_oracle, by_mpmath], problems)
    pairs = zip(by_oracle(problems[0]), by_mpmath(problems[0]), strict=True)
    met = all(mp.almosteq(mp.mpf(a), mp.mpf(b), 1e-48, 0) for a, b in pairs)
    met &= peer / ours >= LEAST_RATIO
    row = ["100", duration(ours), duration(peer), f"{peer / ours:.0f}", "met" if met else "MISSED"]
    print_table(["samples", "oracle", "mpmath", "mpmath/oracle", "target"], [row])

    times = [(100, ours)]
    for count in (250, 500, 1000):
        started = time.process_time()
        by_oracle(drawn(count, 0))
        times.append((count, time.process_time() - started))
    powers = [math.log(t / s) / math.log(n / m) for (m, s), (n, t) in pairwise(times)]
    rows = [[str(n), duration(t), f"{p:.2f}"] for (n, t), p in zip(times[1:], powers, strict=True)]
    print_table(["samples", "oracle", "exponent of the growth from the last size"], rows)
    return int(not met or max(powers) > 3)


if __name__ == "__main__":
    sys.exit(main())
