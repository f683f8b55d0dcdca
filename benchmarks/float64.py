"""The float64 twins against GSTools, PyKrige, scikit-gstat and a NumPy discretisation.

The target is to be the faster. The exit code is 1 if a target is missed, or if the contenders do
not compute the same thing. The variograms are timed before and after `fast.use_numba()`, and the
rest without it.
"""

import functools
import sys
from collections.abc import Callable
from typing import Any

import gstools
import numpy as np
import skgstat
from _timing import duration, print_setting, print_table, seconds_a_call
from pykrige import OrdinaryKriging, variogram_models
from skgstat import models

import oracle
from oracle import fast

LENGTH, LAGS, SLOW_LAGS, ROUNDS = 7.0, 10**6, 10**4, 16
PEERS = "GSTools", "PyKrige", "scikit-gstat"
Variogram = Callable[[Any], Any] | None


def gs(name: str, length: float = LENGTH, **more: float) -> Variogram:
    return getattr(gstools, name)(dim=2, len_scale=length, **more).variogram


def pk(name: str, *parameters: float) -> Variogram:
    return functools.partial(getattr(variogram_models, f"{name}_variogram_model"), parameters)


def sk(name: str, length: float = LENGTH, *shape: float) -> Variogram:
    return lambda h: getattr(models, name)(h, length, 1.0, *shape)


SHARED: dict[str, tuple[Variogram, ...]] = {
    "spherical(7)": (gs("Spherical"), pk("spherical", 1, 7, 0), sk("spherical")),
    "exponential(7)": (gs("Exponential"), pk("exponential", 1, 21, 0), sk("exponential", 21.0)),
    "gaussian(7)": (
        gs("Gaussian", 3.5 * np.pi**0.5),
        pk("gaussian", 1, 12.25, 0),
        sk("gaussian", 14.0),
    ),
    "cubic(7)": (gs("Cubic"), None, sk("cubic")),
    "stable(1.5, 7)": (gs("Stable", alpha=1.5), None, sk("stable", 7 * 3 ** (2 / 3), 1.5)),
    "matern(1.3, 7)": (gs("Matern", 7 * 1.3**0.5, nu=1.3), None, sk("matern", 28 * 1.3**0.5, 1.3)),
    "cauchy(1.5, 7)": (gs("Rational", 7 / 1.5**0.5, alpha=1.5), None, None),
    "circular(7)": (gs("Circular"), None, None),
    "ball_scheme(4, 7)": (gs("SuperSpherical", nu=1.5), None, None),
    "ball_scheme(1, 7)": (gstools.Linear(dim=1, len_scale=7).variogram, None, None),
    "polynomial([1, -3, 3, -1], 7)": (gs("TPLSimple", nu=3), None, None),
    "cardinal_sine(7)": (gs("JBessel", nu=0.5), None, None),
    "j_bessel(1, 7)": (gs("JBessel", nu=1), None, None),
    "hole_effect(7)": (None, pk("hole_effect", 1, 21, 0), None),
    "2*linear()": (None, pk("linear", 2, 0), None),
    "2*power(1.5)": (None, pk("power", 2, 1.5, 0), None),
}
BOUND_BY_MEMORY = "2*linear()"
"""NumPy can only tie on it, so it alone may meet the target with Numba."""


def verdict(ours: float, best: float, agree: bool) -> list[str]:
    return [f"{best / ours:.2f}", "met" if agree and ours <= best else "MISSED"]


def switched(compiled: bool, model: str) -> Variogram:
    def variogram(lags: Any) -> Any:
        fast.use_numba(compiled)
        return fast.variogram(model, lags)

    return variogram


def on_own_lags(contenders: list[Any]) -> list[float]:
    """Seconds a call. On shared lags the first would fill the cache for the others."""
    lags = np.random.default_rng(0).uniform(0, 1.5 * LENGTH, (ROUNDS, len(contenders), LAGS))
    each = [lambda rows, k=k, f=f: f(rows[k]) for k, f in enumerate(contenders)]
    return seconds_a_call(each, lags)


def variograms(model: str) -> list[str]:
    """scikit-gstat loops in Python, so it is timed on fewer lags."""
    *quick, slow = SHARED[model]
    peers = [*quick, slow and (lambda h: slow(h[:SLOW_LAGS]))]
    ours = [switched(compiled, model) for compiled in (True, False)]
    compiled, plain, *theirs = on_own_lags([*ours, *filter(None, peers)])
    times = [
        peer and theirs.pop(0) * n for peer, n in zip(peers, (1, 1, LAGS / SLOW_LAGS), strict=True)
    ]
    lags, best = np.linspace(0.1, 1.5 * LENGTH, 99), min(filter(None, times))
    agree = all(
        np.allclose(peer(lags), twin(lags)) for peer in filter(None, peers) for twin in ours
    )
    cells = [f"{t / LAGS * 1e9:.2f}" if t else "" for t in (plain, compiled, *times)]
    ratio, target = verdict(plain, best, agree)
    if model == BOUND_BY_MEMORY and agree and compiled <= best < plain:
        target = "met with Numba"
    return [model, *cells, f"{best / compiled:.2f}", ratio, target]


def kriging() -> list[str]:
    fast.use_numba(False)
    generator = np.random.default_rng(0)
    problems = [
        (
            generator.uniform(0, 100, (200, 2)),
            generator.normal(size=200),
            generator.uniform(0, 100, (10**4, 2)),
        )
        for _ in range(6)
    ]

    def ours(problem: Any) -> Any:
        found = fast.krige_many("spherical(30)", problem[0], problem[2], values=problem[1])
        return found.estimate, found.variance

    def by_gstools(problem: Any) -> Any:
        x, z, targets = problem
        return gstools.krige.Ordinary(gstools.Spherical(dim=2, len_scale=30), x.T, z)(targets.T)

    def by_pykrige(backend: str, problem: Any) -> Any:
        x, z, targets = problem
        system = OrdinaryKriging(*x.T, z, "spherical", [1.0, 30.0, 0.0])
        return system.execute("points", *targets.T, backend=backend)

    def by_skgstat(problem: Any) -> Any:
        """On a hundredth of the targets, and from the samples within the range alone."""
        x, z, targets = problem
        model = skgstat.Variogram(
            x, z, model="spherical", fit_method="manual", fit_range=30, fit_sill=1
        )
        return skgstat.OrdinaryKriging(model, min_points=1, max_points=200).transform(
            *targets[:100].T
        )

    whole = [ours, by_gstools, *(functools.partial(by_pykrige, x) for x in ("vectorized", "C"))]
    mine, first, *backends, local = seconds_a_call([*whole, by_skgstat], problems)
    agree = all(np.allclose(peer(problems[0]), ours(problems[0]), atol=1e-8) for peer in whole[1:])
    times = first, min(backends), 100 * local
    return [*map(duration, (mine, *times)), *verdict(mine, min(times), agree)]


PLAIN = {
    "spherical(2.5)": lambda r: (x := np.minimum(r / 2.5, 1)) * (1.5 - 0.5 * x * x),
    "exponential(1)": lambda r: 1 - np.exp(-r),
    "power(0.5)": np.sqrt,
}


def discretised(model: str, count: int, sides: Any) -> float:
    """count³ points, with the pairs gathered by lag so that γ is computed count³ times."""
    k = np.arange(count)
    weights, (x, y, z) = np.where(k, 2, 1) * (count - k) / count**2, np.outer(sides, k / count) ** 2
    return PLAIN[model](np.sqrt(x[:, None, None] + y[:, None] + z)) @ weights @ weights @ weights


def block_mean(model: str) -> list[str]:
    boxes = [[1 + k / 1000, 2, 3] for k in range(60)]
    truth = oracle.auxiliary_f(model, boxes[0])
    count = next(
        n for n in range(2, 400) if abs(discretised(model, n, boxes[0]) / truth - 1) < 1e-4
    )
    contenders = [
        functools.partial(fast.auxiliary_f, model),
        functools.partial(discretised, model, count),
    ]
    mine, theirs = seconds_a_call(contenders, boxes)
    error = float(abs(contenders[0](boxes[0]).item() / truth - 1))
    return [
        model,
        duration(mine),
        f"{error:.0e}",
        duration(theirs),
        f"{count}³",
        *verdict(mine, theirs, error < 1e-12),
    ]


def main() -> int:
    print_setting("numpy", "scipy", "gstools", "pykrige", "scikit-gstat")
    tables = {
        ("ns a lag", "twin", "with Numba", *PEERS, "peer/Numba"): [*map(variograms, SHARED)],
        ("twin", *PEERS): [kriging()],
        ("model", "twin", "its error", "NumPy", "points"): [*map(block_mean, PLAIN)],
    }
    for columns, rows in tables.items():
        print_table([*columns, "peer/twin", "target"], rows)
    return int(any(row[-1] == "MISSED" for rows in tables.values() for row in rows))


if __name__ == "__main__":
    sys.exit(main())
