"""A model between all pairs of 300 points, against the bare flint calls for the same values.

The bare calls are given the squared distances, and build no matrix. The exit code is 1 if a value
disagrees.
"""

import random
import sys
from collections.abc import Callable
from functools import partial

from _timing import print_setting, print_table, seconds_a_call
from flint import arb, fmpq

import oracle
from oracle.certified.internal.context import WorkingPrecision
from oracle.models._pointwise import model_between

BITS = 256
COUNT = 300
SCALE = 150

Problem = tuple[list[tuple[fmpq, fmpq]], list[int]]


def drawn(seed: int) -> Problem:
    """Points in a square of 100 m, to the centimetre, and their squared distances in cm²."""
    draw = random.Random(seed).randrange
    places = [(draw(10_000), draw(10_000)) for _ in range(COUNT)]
    squares = [
        (x - a) ** 2 + (y - b) ** 2 for i, (x, y) in enumerate(places) for a, b in places[:i]
    ]
    return [(fmpq(x, 100), fmpq(y, 100)) for x, y in places], squares


def bare_formulas() -> dict[str, Callable[[arb], arb]]:
    nu = arb(fmpq(4, 5))
    size, half = 2 ** (1 - nu) / nu.gamma(), arb(0.5)
    return {
        f"exponential({SCALE})": lambda x: -(-x).expm1(),
        f"spherical({SCALE})": lambda x: x * (3 - x * x) * half,
        f"matern(0.8, {SCALE})": lambda x: 1 - size * x**nu * x.bessel_k(nu),
    }


def by_oracle(model: oracle.Model, problem: Problem) -> arb:
    return arb(model_between(model, problem[0], covariance=False)[1][0])


def by_flint(formula: Callable[[arb], arb], problem: Problem) -> arb:
    unit = arb(fmpq(1, 100 * SCALE))
    return [formula(arb(square).sqrt() * unit) for square in problem[1]][0]  # noqa: RUF015


def main() -> int:
    print_setting("python-flint")
    problems, rows, agree = [drawn(seed) for seed in range(4)], [], True
    with WorkingPrecision(BITS):
        for text, formula in bare_formulas().items():
            contenders = partial(by_oracle, oracle.as_model(text)), partial(by_flint, formula)
            ours, bare = (
                1e6 * s / len(problems[0][1]) for s in seconds_a_call(contenders, problems)
            )
            agree &= contenders[0](problems[0]).overlaps(contenders[1](problems[0]))
            rows.append([f"`{text}`", f"{ours:.1f} µs", f"{bare:.1f} µs", f"{ours / bare:.2f}"])
    print_table(["model", "oracle, a pair", "bare flint", "ratio"], rows)
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
