"""The problems that every library is given, so that their reports compare."""

from collections.abc import Sequence
from textwrap import dedent
from typing import Any

from oracle.audit._check import Check


def decades(low: int, high: int, leads: Sequence[int] = (1, 2, 5)) -> list[float]:
    """Short decimals from 10^low up to, but without, 10^high."""
    return [float(f"{lead}e{power}") for power in range(low, high) for lead in leads]


def lines(*blocks: str) -> str:
    return "\n".join(dedent(block).strip() for block in blocks)


LAGS = [*decades(-9, 0, (1, 3, 7)), 1.0, 2.0, 3.5, 5.0, 6.5, 6.999, 7.0, 10.0, 14.0, 21.0, 70.0]
"""For a length of 7, which no double divides exactly."""

FREQUENCIES = [*decades(-3, 1), 0.25, 10.0]
SMOOTHNESSES = [0.25, 0.5, 1.0, 1.5, 2.5, 5.0, 10.0, 20.0, 30.0, 50.0, 100.0, 150.0, 200.0]

_GRID = """
    import numpy as np
    samples = np.array([(i, j) for i in range(5) for j in range(5)], dtype=float)
    values = (3 * samples[:, 0] + samples[:, 1] ** 2) % 7
    target = np.array([1.5, 2.25])
"""
_ON_A_MAP = """
    unit_grid = samples, target
    origin = np.array([northing / 10, northing])
    samples, target = 100 * samples + origin, 100 * target + origin
"""


def variogram_check(name: str, setup: str, call: str, model: str, **changes: Any) -> Check:
    """`model` is an expression for the oracle's model, of sill 1."""
    truth = f"oracle.variogram({model}, lag)"
    fields: dict[str, Any] = {"argument": "lag", "values": LAGS, "scale": 1} | changes
    return Check(name, setup=setup, call=call, truth=truth, **fields)


def origin_check(setup: str, call: str, model: str) -> Check:
    """For a model with a nugget."""
    convention = "At the lag 0 it gives the limit from above, which is the nugget."
    name = "variogram with a nugget, at 0"
    return variogram_check(name, setup, call, model, values=[0.0, 1.0], convention=convention)


def _kriging_checks(
    name: str, calls: Sequence[str], problem: str, condition: str, **fields: Any
) -> list[Check]:
    # The variance is the sill, 1, less a sum that is nearly as large.
    conditions = {"estimate": condition, "variance": f"{condition} + 1 / truth"}
    return [
        Check(f"{name}: {field}", call=call, truth=f"{problem}.{field}", condition=total, **fields)
        for call, (field, total) in zip(calls, conditions.items(), strict=True)
    ]


def smooth_kriging(setup: str, calls: Sequence[str], model: str, label: str = "") -> list[Check]:
    """Ordinary kriging with gaussian(scale). `calls` give the estimate and the variance."""
    problem = f"oracle.krige({model}, samples, target, values=values)"
    return _kriging_checks(
        f"gaussian kriging{label}",
        calls,
        problem,
        f"{problem}.condition",
        setup=lines(_GRID, setup),
        argument="scale",
        values=[2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0],
        note="The envelope is that of the kriging matrix's condition number.",
    )


def map_kriging(
    degree: int, setup: str, calls: Sequence[str], model: str, label: str = ""
) -> list[Check]:
    """Kriging with spherical(300) and a drift, at coordinates as large as those of a map."""
    return _kriging_checks(
        f"map kriging of degree {degree}{label}",
        calls,
        f"oracle.krige({model}, samples, target, {degree}, values=values)",
        f"oracle.krige('spherical(3)', *unit_grid, {degree}).condition",
        setup=lines(_GRID, _ON_A_MAP, setup),
        argument="northing",
        values=decades(0, 7, (5,)),
        note="The origin and the unit do not change the answer, so the envelope is that of the "
        "same system on a unit grid at 0.",
    )
