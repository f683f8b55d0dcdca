"""Proven kriging: against mpmath, against the bare flint calls, and as the work grows.

The exit code is 1 if a target is missed or the digits disagree.
"""

import random
import sys
import tracemalloc
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import chain
from operator import mul

from _requests import (
    EXPONENTIAL,
    TARGET,
    Request,
    Samples,
    grades,
    mapped,
    one_target,
    panel,
    surveyed,
    timed,
)
from _timing import duration, print_setting, print_table, seconds_a_call
from flint import arb, arb_mat, arb_poly, ctx
from mpmath import mp

import oracle

DIGITS = 50
LEAST_RATIO = 20
SCALE = 30
MOST_OVER_FLINT = 2
MOST_FOR_TEN_TIMES = 12
PANELS = {40: (5, 8), 400: (20, 20)}
"""The rows and columns of so many blocks."""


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


def against_mpmath() -> bool:
    """Both go from the coordinates to the digits of every weight and of the variance."""
    mp.dps = DIGITS + 10
    problems = [drawn(100, seed) for seed in range(4)]
    ours, peer = seconds_a_call([by_oracle, by_mpmath], problems)
    pairs = zip(by_oracle(problems[0]), by_mpmath(problems[0]), strict=True)
    agree = all(mp.almosteq(mp.mpf(a), mp.mpf(b), 1e-48, 0) for a, b in pairs)
    row = ["100", duration(ours), duration(peer), f"{peer / ours:.0f}"]
    print_table(["samples", "oracle", "mpmath", "mpmath/oracle"], [row])
    return agree and peer / ours >= LEAST_RATIO


def squares(rows: Samples, columns: Samples) -> list[list[int]]:
    """In square centimetres. They are not flint's work, and so are not timed with it."""
    first, second = ([(int(100 * x), int(100 * y)) for x, y in each] for each in (rows, columns))
    return [[(x - u) ** 2 + (y - v) ** 2 for u, v in second] for x, y in first]


def bordered(kernel: Callable[[list[int]], list[arb]], table: list[list[int]]) -> arb_mat:
    """Each covariance is computed once, and the sill is on the diagonal."""
    lower = [kernel(row[:i]) for i, row in enumerate(table)]
    (sill,), one = kernel([0]), arb(1)
    rows = [
        [*row, sill + arb("0.1"), *(below[i] for below in lower[i + 1 :]), one]
        for i, row in enumerate(lower)
    ]
    return arb_mat([*rows, [one] * len(rows) + [0]])


def bare_system(among: list[list[int]], to_target: list[int]) -> arb:
    rate = arb(-1) / 2000

    def kernel(row: list[int]) -> list[arb]:
        return [(arb(square).sqrt() * rate).exp() for square in row]

    side = arb_mat([[x] for x in (*kernel(to_target), 1)])
    solution = bordered(kernel, among).solve(side, algorithm="lu")
    return arb("1.1") - (side.transpose() * solution)[0, 0]


def bare_map(among: list[list[int]], to_targets: list[list[int]]) -> arb:
    inside = arb_poly([1, arb(-3) / 8000, 0, 1 / arb(2 * 4000**3)]) * arb("0.9")
    zero, one, size = arb(0), arb(1), len(among) + 1

    def kernel(row: list[int]) -> list[arb]:
        return [inside(arb(square).sqrt()) if square < 4000**2 else zero for square in row]

    inverse = bordered(kernel, among).inv()
    dual = inverse * arb_mat([[arb(int(100 * z)) / 100] for z in (*grades(size - 1), 0)])
    sides = [[*kernel(row), one] for row in to_targets]
    matrix = arb_mat(len(sides), size, [*chain(*sides)])
    (matrix * dual).entries()
    weights = (matrix * inverse).tolist()
    return [1 - sum(map(mul, *pair)) for pair in zip(sides, weights, strict=True)][0]  # noqa: RUF015


def against_flint() -> bool:
    """The same kernel values, solve and products at 128 bits, with no digit printed."""
    systems = [
        (s, squares(s, s), *squares([TARGET], s)) for s in (surveyed(1000, k) for k in range(4))
    ]
    layouts = [(surveyed(155, k), surveyed(3000, 10 + k)) for k in range(6)]
    maps = [(s, t, squares(s, s), squares(t, s)) for s, t in layouts]
    works = {
        "1,000 samples, every weight": (
            systems,
            lambda given: timed(partial(one_target, EXPONENTIAL, given[0]))[1][0],
            lambda given: bare_system(*given[1:]),
        ),
        "3,000 targets from 155": (
            maps,
            lambda given: timed(partial(mapped, *given[:2]))[1][0],
            lambda given: bare_map(*given[2:]),
        ),
    }
    rows, met = [], True
    for name, (inputs, *contenders) in works.items():
        variances: list[float] = []
        noted = [lambda x, f=f, seen=variances: seen.append(float(f(x))) for f in contenders]
        with ctx.workprec(128):
            ours, bare = seconds_a_call(noted, inputs)
        met &= ours / bare <= MOST_OVER_FLINT and abs(variances[0] / variances[1] - 1) < 1e-14
        rows.append([name, duration(ours), duration(bare), f"{ours / bare:.2f}"])
    print_table(["work", "oracle", "flint", "oracle/flint"], rows)
    return met


def peak_megabytes(work: Request) -> float:
    tracemalloc.start()
    timed(work)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def map_of(samples: Samples, count: int, **more: object) -> Request:
    targets = [(x + Fraction(1, 997), y + Fraction(1, 883)) for x, y in surveyed(count, 1)]
    return partial(mapped, samples, targets, **more)


def growth() -> bool:
    """Ten times the targets. The memory is that of Python's objects, balls included."""
    rows, met = [], True
    for name, count, request in (
        ("points from all of 155", 1000, partial(map_of, surveyed(155, 0))),
        (
            "points from the 24 nearest of 2,000",
            200,
            partial(map_of, surveyed(2000, 0), nearest=24),
        ),
        ("blocks in space from 24", 40, lambda n: partial(panel, *PANELS[n], 4)),
    ):
        works = [request(n) for n in (count, 10 * count)]
        few, many = (timed(work)[0] for work in works)
        least, most = map(peak_megabytes, works)
        met &= many / few <= MOST_FOR_TEN_TIMES
        extra = f"{1000 * (most - least) / (9 * count):.1f} kB"
        rows.append([name, count, duration(few), duration(many), f"{many / few:.1f}", extra])
    print_table(["work", "targets", "time", "ten times as many", "ratio", "memory a target"], rows)
    return met


def main() -> int:
    print_setting("python-flint", "mpmath", "gmpy2")
    verdicts = [against_mpmath(), against_flint(), growth()]
    return int(not all(verdicts))


if __name__ == "__main__":
    sys.exit(main())
