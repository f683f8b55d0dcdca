"""The proven requests that people make, with their data. They also run on the first release."""

import math
import random
import time
from collections.abc import Callable
from fractions import Fraction

import oracle

Samples = list[tuple[Fraction, Fraction]]
Request = Callable[[], list[oracle.Value]]

SPHERICAL = "0.1*nugget() + 0.9*spherical(40)"
EXPONENTIAL = "0.1*nugget() + exponential(20)"
TARGET = 50, 50
BLOCK = "box([0, 0, 0], [12, 12, 6])"
NODES = [[3 * i, 2 * j] for i in range(24) for j in range(18)]


def surveyed(count: int, seed: int) -> Samples:
    """To the centimetre, in a square of 100 m."""
    places = random.Random(seed).sample(range(10**8), count)
    return [(Fraction(n // 10**4, 100), Fraction(n % 10**4, 100)) for n in places]


def grades(count: int) -> list[Fraction]:
    generator = random.Random(count)
    return [Fraction(generator.randrange(10, 500), 100) for _ in range(count)]


def one_target(model: str, samples: Samples, **more: object) -> list[oracle.Value]:
    found = oracle.krige(model, samples, TARGET, **more)
    return [found.variance, *found.weights]


def mapped(samples: Samples, targets: Samples, **more: object) -> list[oracle.Value]:
    found = oracle.krige_many(SPHERICAL, samples, targets, values=grades(len(samples)), **more)
    return [value for each in found for value in (each.variance, each.estimate)]


def left_out(count: int) -> list[oracle.Value]:
    s, z = surveyed(count, 0), grades(count)
    each = (
        oracle.krige(SPHERICAL, s[:i] + s[i + 1 :], s[i], values=z[:i] + z[i + 1 :])
        for i in range(count)
    )
    return [found.estimate for found in each]


def spline(count: int) -> list[oracle.Value]:
    found = oracle.dual_krige("-1*power_log(2)", surveyed(count, 0), grades(count), degree=1)
    return [found(TARGET)]


def rotated(model: str, *ranges: int) -> oracle.Model:
    """Under a rotation whose entries are doubles, as a package holds them."""
    c, s, p, q = math.cos(0.7), math.sin(0.7), math.cos(0.3), math.sin(0.3)
    rows = (
        [[c, s], [-s, c]]
        if len(ranges) == 2
        else [[c * p, s * p, q], [-s, c, 0], [-c * q, -s * q, p]]
    )
    return oracle.anisotropic(
        model, [[x / a for x in row] for row, a in zip(rows, ranges, strict=True)]
    )


def nested(*ranges: int) -> oracle.Model:
    return rotated("0.2*nugget() + 0.5*spherical(1) + 0.3*exponential(3/2)", *ranges)


def samples(count: int, *half_sides: int) -> list[list[Fraction]]:
    draw = random.Random(count).randrange
    return [[Fraction(draw(-100 * a, 100 * a), 100) for a in half_sides] for _ in range(count)]


def deposit(count: int) -> oracle.Support:
    angles = (2 * math.pi * k / count for k in range(count))
    radii = ((t, 200 + 45 * math.cos(5 * t) + 20 * math.sin(2 * t)) for t in angles)
    return oracle.polygon([[round(r * math.cos(t)), round(r * math.sin(t))] for t, r in radii])


def panel(rows: int, columns: int, *height: int) -> list[oracle.Value]:
    """The kriging variances of touching blocks, from the same 24 samples."""
    corners = [(4 * i - 2 * rows, 4 * j - 2 * columns) for i in range(rows) for j in range(columns)]
    blocks = [oracle.box([x, y, *(0 for _ in height)], [x + 4, y + 4, *height]) for x, y in corners]
    holes = samples(24, 35, 35, *(2 * h for h in height))
    kriged = oracle.krige_many("0.2*nugget() + 0.8*spherical(45)", holes, blocks)
    return [found.variance for found in kriged]


def coregionalisation() -> list[oracle.Value]:
    sills = [[3, 1, -1], [1, 4, 2], [-1, 2, 5]]
    models = [[sill * nested(45, 30, 12) for sill in row] for row in sills]
    found = oracle.cross_dispersion_covariances(models, BLOCK, "box([0, 0, 0], [60, 60, 18])")
    return [value for row in found for value in row]


POINTS: dict[str, Request] = {
    "spherical, 500 samples": lambda: one_target(SPHERICAL, surveyed(500, 0)),
    "exponential, 1,000 samples": lambda: one_target(EXPONENTIAL, surveyed(1000, 0)),
    "Matérn 0.8, 500 samples": lambda: one_target(
        "0.05*nugget() + matern(0.8, 20)", surveyed(500, 0)
    ),
    "Matérn 1, 200 samples": lambda: one_target("0.05*nugget() + matern(1, 20)", surveyed(200, 0)),
    "2,500 targets from 155": lambda: mapped(surveyed(155, 0), surveyed(2500, 1)),
    "a loop of `krige` that leaves out each of 100": lambda: left_out(100),
    "a thin-plate spline of 200": lambda: spline(200),
    "a quadratic drift, 100 samples": lambda: one_target(SPHERICAL, surveyed(100, 0), degree=2),
    "Gaussian with no nugget, 100 samples": lambda: one_target("gaussian(30)", surveyed(100, 0)),
}
BLOCKS: dict[str, Request] = {
    "a block from 24 samples, rotated nested model": lambda: [
        oracle.krige(nested(45, 30, 12), samples(24, 35, 35, 8), BLOCK).variance
    ],
    "a block from 16 samples, rotated gaussian": lambda: [
        oracle.krige(
            rotated("0.1*nugget() + gaussian(1)", 45, 30, 12), samples(16, 35, 35, 8), BLOCK
        ).variance
    ],
    "16 blocks in space from 24 samples": lambda: panel(4, 4, 4),
    "100 blocks in the plane from 24 samples": lambda: panel(10, 10),
    "a polygon of 24 vertices from 40 samples": lambda: [
        oracle.krige("0.1*nugget() + spherical(160)", samples(40, 220, 220), deposit(24)).variance
    ],
    "a block within a polygon of 40 vertices": lambda: [
        oracle.dispersion_variance(nested(70, 30), "box([0, 0], [12, 12])", deposit(40))
    ],
    "dispersion of 3 variables, rotated nested model": coregionalisation,
}
GRIDS: dict[str, Request] = {
    "90 by 70 cells, spherical": lambda: [oracle.grid_variance("spherical(24)", [3, 2], [90, 70])],
    "90 by 70 cells, exponential": lambda: [
        oracle.grid_variance("exponential(24)", [3, 2], [90, 70])
    ],
    "6 by 6 by 5 cells, rotated nested model": lambda: [
        oracle.grid_variance(nested(45, 30, 12), [20, 20, 4], [6, 6, 5])
    ],
    "12 by 12 hexagons, spherical": lambda: [
        oracle.hexagonal_grid_variance("spherical(70)", 25, [12, 12])
    ],
    "local variance of 432 points": lambda: [
        oracle.local_variance_fluctuation("spherical(24)", NODES)
    ],
    "local variogram of a rectangle, exponential": lambda: [
        oracle.local_variogram_fluctuation("exponential(8)", [40, 25], [4, 0])
    ],
}


def timed(request: Request) -> tuple[float, list[str]]:
    """The CPU time from the inputs to 16 digits of each result, and those digits."""
    started = time.process_time()
    digits = [value.decimal(16) for value in request()]
    return time.process_time() - started, digits
