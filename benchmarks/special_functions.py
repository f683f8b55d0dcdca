"""B_λ, S_α(ε) and the montée, against mpmath with gmpy2 and against the bare flint call.

Every contender goes from rational arguments to a string of digits. The exit code is 1 if a target
is missed or the digits disagree.
"""

import sys
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import mpmath
from _timing import duration, print_setting, print_table, seconds_a_call
from flint import arb, ctx, fmpq
from mpmath import mp

import oracle

MOST_OVERHEAD = 2
GUARD_BITS = 64


class Contest(NamedTuple):
    name: str
    least_ratio: float
    in_oracle: Callable[..., oracle.Value]
    in_mpmath: Callable[..., Any]
    in_flint: Callable[..., arb]
    arguments: Callable[[int], tuple[Fraction, ...]]


def montee_from(hypergeometric: Any, exponent: Any, lag: Any, thickness: Any) -> Any:
    slope, rise = (thickness / lag) ** 2, exponent / 2 + 1
    from_end = hypergeometric(-exponent / 2, -slope)
    return lag**exponent * (2 * from_end - ((1 + slope) ** rise - 1) / (rise * slope))


CONTESTS = [
    Contest(
        "B_λ",
        3,
        oracle.bernoulli_number,
        lambda s: 2 * mp.gamma(1 + s) * mp.zeta(s) / (2 * mp.pi) ** s,
        lambda s: 2 * (1 + s).gamma() * s.zeta() / (2 * arb.pi()) ** s,
        lambda k: (2 + Fraction(k + 1, 401) * 3,),
    ),
    Contest(
        "S_α(ε)",
        8,
        oracle.summation_constant,
        lambda alpha, offset: mp.zeta(-alpha, offset),
        lambda alpha, offset: (-alpha).zeta(offset),
        lambda k: (Fraction(37 * k % 400 + 1, 401) * 2, Fraction(89 * k % 400 + 1, 401)),
    ),
    Contest(
        "montée",
        1,
        lambda exponent, lag, length: oracle.montee_mean(oracle.power(exponent), lag, length),
        lambda *x: montee_from(lambda a, z: mp.hyp2f1(a, 0.5, 1.5, z), *x),
        lambda *x: montee_from(lambda a, z: z.hypgeom_2f1(a, 0.5, 1.5), *x),
        lambda k: (
            Fraction(37 * k % 400 + 1, 401) * 2,
            Fraction(89 * k % 400 + 1, 101),
            Fraction(2),
        ),
    ),
]


def measure(contest: Contest, digits: int, repeats: int) -> tuple[list[str], bool]:
    mp.dps, ctx.prec = digits + 5, digits * 10 // 3 + GUARD_BITS

    def by_oracle(x: tuple[Fraction, ...]) -> str:
        return contest.in_oracle(*x).decimal(digits)

    def by_mpmath(x: tuple[Fraction, ...]) -> str:
        numbers = (mp.mpf(q.numerator) / q.denominator for q in x)
        return str(mp.nstr(contest.in_mpmath(*numbers), digits))

    def by_flint(x: tuple[Fraction, ...]) -> str:
        balls = (arb(fmpq(q.numerator, q.denominator)) for q in x)
        return contest.in_flint(*balls).str(digits, radius=False)

    inputs = [contest.arguments(k) for k in range(repeats)]
    ours, peer, bare = seconds_a_call([by_oracle, by_mpmath, by_flint], inputs)
    agree = len({Decimal(f(inputs[-1])) for f in (by_oracle, by_mpmath, by_flint)}) == 1
    met = agree and peer / ours >= contest.least_ratio and ours / bare <= MOST_OVERHEAD
    row = [contest.name, str(digits), *map(duration, (ours, peer, bare))]
    return [*row, f"{peer / ours:.1f} (≥ {contest.least_ratio})", f"{ours / bare:.2f}"], met


def main() -> int:
    if mpmath.libmp.BACKEND != "gmpy":
        sys.exit("install gmpy2, so that mpmath runs at its best")
    print_setting("python-flint", "mpmath", "gmpy2")
    results = [measure(c, digits, n) for c in CONTESTS for digits, n in ((50, 300), (1000, 12))]
    columns = ["quantity", "digits", "oracle", "mpmath", "flint", "mpmath/oracle", "oracle/flint"]
    print_table([*columns, "target"], [[*row, "met" if met else "MISSED"] for row, met in results])
    return int(not all(met for _, met in results))


if __name__ == "__main__":
    sys.exit(main())
