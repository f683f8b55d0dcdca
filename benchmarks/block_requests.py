"""Proven block kriging and block variances, against the first release.

Each request runs to 16 digits in a process of its own, once on each version. The release comes from
the repository's history. The exit code is 1 if a target is missed or the digits differ.
"""

import math
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from fractions import Fraction
from pathlib import Path

from _timing import duration, print_setting, print_table

import oracle

RELEASE = "f360189"
ROOT = Path(__file__).resolve().parent.parent
LEAST_MEAN_RATIO, LEAST_RATIO, MOST_GROWTH = 8, 2, 12
SPHERICAL = "0.2*nugget() + 0.8*spherical(45)"
BLOCK = "box([0, 0, 0], [12, 12, 6])"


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
    return [found.variance for found in oracle.krige_many(SPHERICAL, holes, blocks)]


def coregionalisation() -> list[oracle.Value]:
    sills = [[3, 1, -1], [1, 4, 2], [-1, 2, 5]]
    models = [[sill * nested(45, 30, 12) for sill in row] for row in sills]
    found = oracle.cross_dispersion_covariances(models, BLOCK, "box([0, 0, 0], [60, 60, 18])")
    return [value for row in found for value in row]


REQUESTS: dict[str, Callable[[], list[oracle.Value]]] = {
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


def timed(request: Callable[[], list[oracle.Value]]) -> tuple[float, str]:
    started = time.process_time()
    digits = ",".join(value.decimal(16) for value in request())
    return time.process_time() - started, digits


def in_a_process(script: str, name: str, source: Path | str) -> tuple[float, str]:
    environment = {**os.environ, "PYTHONPATH": str(source)}
    output = subprocess.check_output([sys.executable, script, name], env=environment, text=True)
    seconds, digits = output.split()
    return float(seconds), digits


def against_release(script: str, names: Iterable[str]) -> bool:
    """Print the table of a script's requests, and say whether they meet the targets."""
    print_setting("python-flint")
    rows, ratios, agree = [], [], True
    with tempfile.TemporaryDirectory() as release:
        archive = subprocess.check_output(["git", "archive", RELEASE, "oracle"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", release], input=archive, check=True)
        for name in names:
            (before, old), (now, new) = (in_a_process(script, name, x) for x in (release, ROOT))
            agree &= old == new
            ratios.append(before / now)
            rows.append([name, duration(now), duration(before), f"{before / now:.1f}"])
    print_table(["request", "oracle", "0.1.0", "0.1.0/oracle"], rows)
    mean = statistics.geometric_mean(ratios)
    print(f"Geometric mean {mean:.1f}. The digits {'agree' if agree else 'DIFFER'}.")
    return agree and mean >= LEAST_MEAN_RATIO and min(ratios) >= LEAST_RATIO


def main() -> int:
    met = against_release(__file__, REQUESTS)
    (few, _), (many, _) = timed(lambda: panel(5, 8, 4)), timed(lambda: panel(20, 20, 4))
    print(f"400 blocks take {many / few:.1f} times as long as 40.")
    return int(not (met and many / few <= MOST_GROWTH))


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(*timed(REQUESTS[sys.argv[1]]))
    else:
        sys.exit(main())
