"""`auxiliary_f` against mpmath, and the growth of `grid_variance` with the number of cells.

mpmath runs the definition as a nested quadrature, stopped after a minute, and the very integrals
along edges that the oracle runs, written out by hand with closed-form moments and the better of its
two quadrature rules. The exit code is 1 if a target is missed or the digits disagree.
"""

import itertools
import math
import signal
import sys
import time
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from _timing import duration, print_setting, print_table, seconds_a_call
from mpmath import mp

import oracle

DIGITS = 30
PATIENCE = 60
LEAST_RATIOS = 100, 3
RANGE = 2.5


def power_moments(r: Any, count: int) -> list[Any]:
    first = mp.sqrt(r) * r
    return [first * r**k / (k + 1.5) for k in range(count)]


def spherical_moments(r: Any, count: int) -> list[Any]:
    top = min(r, mp.mpf(RANGE))
    x = top / RANGE
    inner = [top ** (k + 1) * x * (1.5 / mp.mpf(k + 2) - x * x / (2 * k + 8)) for k in range(count)]
    if r <= RANGE:
        return inner
    return [m + (r**k - top**k) / k for k, m in enumerate(inner, start=1)]


def exponential_moments(r: Any, count: int) -> list[Any]:
    edge, moments, part = mp.exp(-r), [], mp.one
    for k in range(count):
        part = max(k, 1) * part - r**k * edge
        moments.append(r ** (k + 1) / (k + 1) - part)
    return moments


MODELS: dict[str, tuple[Callable[[Any], Any], Callable[[Any, int], list[Any]]]] = {
    "power(1/2)": (mp.sqrt, power_moments),
    f"spherical({RANGE})": (lambda r: 1.5 * (x := min(r / RANGE, 1)) - x**3 / 2, spherical_moments),
    "exponential(1)": (lambda r: 1 - mp.exp(-r), exponential_moments),
}


def nested(model: str, sides: Sequence[Any]) -> Any:
    def integrand(*lag: Any) -> Any:
        weights = (2 * (a - x) / a**2 for a, x in zip(sides, lag, strict=True))
        return math.prod(weights) * MODELS[model][0](mp.sqrt(sum(x * x for x in lag)))

    return mp.quad(integrand, *([0, a] for a in sides))


def along(model: str, method: str, integrand: Callable[[Any], Any], square: Any, end: Any) -> Any:
    crosses = "spherical" in model and square < RANGE**2 < square + end * end
    cuts = [0, *([mp.sqrt(RANGE**2 - square)] if crosses else []), end]
    return mp.quad(integrand, cuts, method=method)


def rectangle_edge(model: str, method: str, a: Any, b: Any) -> Any:
    def integrand(y: Any) -> Any:
        r = mp.sqrt(a * a + y * y)
        _, m1, m2, m3 = MODELS[model][1](r, 4)
        return (b * m1 - ((b + y) * m2 - y * m3 / r) / r) / (r * r)

    return 4 * along(model, method, integrand, a * a, b) / (b * b)


def face_potentials(moments: Sequence[Any], r: Any) -> tuple[Any, ...]:
    """∫ R m_k dR for k = 2 to 5, and the same taken twice for k = 4 and 5."""
    once = [(moments[1] - moments[k] / r ** (k - 1)) / (k - 1) for k in range(2, 6)]
    half = (moments[1] * r * r - moments[3]) / 2
    twice = [(half - (moments[3] - moments[k] / r ** (k - 3)) / (k - 3)) / (k - 1) for k in (4, 5)]
    return *once, *twice


def box_face(model: str, method: str, a: Any, b: Any, c: Any) -> Any:
    """The pyramid over the face x = a, by the four edges of that face."""
    moments = MODELS[model][1]
    at_foot = face_potentials(moments(a, 6), a)

    def edge(p: Any, q: Any, place: Any) -> Any:
        def integrand(t: Any) -> Any:
            r = mp.sqrt(a * a + place * place + t * t)
            g2, g3, g4, g5, _, _ = face_potentials(moments(r, 6), r)
            value = q * (g4 - g3) + t * (g4 - g5) / 2
            if not place:
                return -value
            return value + place * p * q * (g2 - g3 - at_foot[0] + at_foot[1]) / (r * r - a * a)

        return along(model, method, integrand, a * a + place * place, q)

    edges = (edge(p, q, place) for p, q in ((b, c), (c, b)) for place in (p, 0))
    return 8 * mp.fsum(edges) / (b * c) ** 2


def by_edges(model: str, method: str, sides: Sequence[Fraction]) -> Any:
    lengths = [mp.mpf(x.numerator) / x.denominator for x in sides]
    turns = (lengths[k:] + lengths[:k] for k in range(len(lengths)))
    piece = rectangle_edge if len(sides) == 2 else box_face
    return mp.fsum(piece(model, method, *turn) for turn in turns)  # type: ignore[operator]


def by_oracle(model: str, sides: Sequence[Fraction]) -> str:
    return oracle.auxiliary_f(model, sides).decimal(DIGITS)


def nested_seconds(model: str, sides: Sequence[Fraction]) -> tuple[float, bool]:
    def stop(*_: object) -> None:
        raise TimeoutError

    signal.signal(signal.SIGPROF, stop)
    started = time.process_time()
    signal.setitimer(signal.ITIMER_PROF, PATIENCE)
    try:
        nested(model, [mp.mpf(x.numerator) / x.denominator for x in sides])
    except TimeoutError:
        return PATIENCE, True
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return time.process_time() - started, False


def contest(model: str, dimension: int) -> tuple[list[str], bool]:
    boxes = [[Fraction(100 * n + k, 101) for n in range(1, dimension + 1)] for k in range(8)]
    peers = [partial(by_edges, model, method) for method in ("gauss-legendre", "tanh-sinh")]
    ours, *theirs = seconds_a_call([partial(by_oracle, model), *peers], boxes)
    slow, stopped = nested_seconds(model, boxes[0])
    agree = abs(peers[0](boxes[0]) / mp.mpf(by_oracle(model, boxes[0])) - 1) < 10.0 ** (1 - DIGITS)
    ratios = slow / ours, min(theirs) / ours
    met = agree and all(r >= least for r, least in zip(ratios, LEAST_RATIOS, strict=True))
    times = duration(ours), ">" * stopped + duration(slow), duration(min(theirs))
    return [
        model,
        f"{dimension}-D",
        *times,
        f"{'>' * stopped}{ratios[0]:.0f}",
        f"{ratios[1]:.1f}",
    ], met


def growth(model: str) -> tuple[list[str], bool]:
    def seconds(count: int) -> float:
        started = time.process_time()
        oracle.grid_variance(model, [1, 2], [count, count]).decimal(DIGITS)
        return time.process_time() - started

    few, many = seconds(30), seconds(100)
    return [model, duration(few), duration(many), f"{many / few:.1f}"], many / few <= 100**2 / 30**2


def main() -> int:
    print_setting("python-flint", "mpmath", "gmpy2")
    mp.dps = DIGITS + 2
    tables = {
        ("model", "box", "oracle", "nested", "edges", "nested/oracle", "edges/oracle"): [
            contest(model, size) for size, model in itertools.product((2, 3), MODELS)
        ],
        ("model", "30×30", "100×100", "ratio"): [growth(model) for model in MODELS],
    }
    for columns, results in tables.items():
        print_table([*columns, "target"], [[*r, "met" if met else "MISSED"] for r, met in results])
    return int(not all(met for results in tables.values() for _, met in results))


if __name__ == "__main__":
    sys.exit(main())
