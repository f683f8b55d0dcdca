"""The twin's kriging in moving neighbourhoods, against R's gstat and the Python libraries.

Every contender kriges the same targets from the same 24 nearest samples, from the coordinates to
each estimate and variance. The exit code is 1 if a target is missed or the results disagree.
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import gstlearn
import numpy as np
from _timing import duration, print_setting, print_table
from pykrige import OrdinaryKriging

import oracle
from oracle import conventions, fast

NEAREST = 24
RUNS = 3
SIDES = [10, 10, 5]
MOST_FOR_EXACT_BLOCKS = 50
MOST_GROWTH = 12

GSTAT = """
suppressMessages(library(gstat))
files <- commandArgs(TRUE)
samples <- read.csv(files[1], header = FALSE)
targets <- read.csv(files[2], header = FALSE)
places <- reformulate(names(targets))
names(samples)[ncol(samples)] <- "z"
spent <- system.time(found <- krige(
  z ~ 1, places, samples, targets, {model}, nmax = {nearest}, debug.level = 0 {block}))
write.table(found[c("var1.pred", "var1.var")], files[3], row.names = FALSE, col.names = FALSE)
cat(spent[["user.self"]] + spent[["sys.self"]])
"""
FLAT = "0.1*nugget() + 0.9*spherical(80)"
FLAT_IN_R = 'vgm(0.9, "Sph", 80, 0.1)'
NESTED = conventions.from_gstat(
    0.5, "Sph", 40, nugget=0.1, anis=[30, 20, 0, 0.625, 0.25]
) + conventions.from_gstat(0.4, "Exp", 50, anis=[30, 20, 0, 0.6, 0.24])
NESTED_IN_R = """vgm(0.4, "Exp", 50, anis = c(30, 20, 0, 0.6, 0.24),
  add.to = vgm(0.5, "Sph", 40, 0.1, anis = c(30, 20, 0, 0.625, 0.25)))"""


class Work(NamedTuple):
    samples: Any
    values: Any
    targets: Any


Contender = Callable[[Work], tuple[float, Any]]
"""It gives its CPU time, and a row for each target with the estimate and the variance."""


def scattered(count: int, seed: int) -> Work:
    generator = np.random.default_rng(seed)
    samples = generator.uniform(0, 1000, (10_000, 2))
    return Work(samples, generator.normal(size=10_000), generator.uniform(0, 1000, (count, 2)))


def block_model(count: int, seed: int) -> Work:
    """Ten benches of blocks, crossed by inclined holes 20 apart with a sample every 2."""
    generator, width = np.random.default_rng(seed), count // 100
    axes = [(np.arange(n) + 0.5) * side for n, side in zip((width, 10, 10), SIDES, strict=True)]
    targets = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 3)
    collars = np.stack(np.meshgrid(np.arange(-20, 10 * width, 20), range(-10, 100, 20), 50), -1)
    collars = collars.reshape(-1, 1, 3) + generator.uniform(-5, 5, (collars.size // 3, 1, 3))
    samples = (collars + np.arange(30)[:, None] * [0.87, 0.5, -1.73]).reshape(-1, 3)
    return Work(samples, generator.normal(size=len(samples)), targets)


def timed(krige: Callable[[Work], Any]) -> Contender:
    def contender(work: Work) -> tuple[float, Any]:
        started = time.process_time()
        found = np.column_stack(krige(work))
        return time.process_time() - started, found

    return contender


def twin(model: Any, block: Any = None, excess: float = 0.0) -> Contender:
    def krige(work: Work) -> Any:
        found = fast.krige_many(
            model, work.samples, work.targets, values=work.values, nearest=NEAREST, block=block
        )
        return found.estimate, found.variance - excess

    return timed(krige)


def gstat(model: str, block: str, work: Work) -> tuple[float, Any]:
    with tempfile.TemporaryDirectory() as folder:
        script, *files = (Path(folder, name) for name in ("run.R", "samples", "targets", "found"))
        script.write_text(GSTAT.format(model=model, nearest=NEAREST, block=block))
        np.savetxt(files[0], np.column_stack([work.samples, work.values]), delimiter=",")
        np.savetxt(files[1], work.targets, delimiter=",")
        run = subprocess.run(["Rscript", script, *files], capture_output=True, check=True)
        return float(run.stdout), np.loadtxt(files[2])


@timed
def pykrige(work: Work) -> Any:
    """Its constructor makes an experimental variogram of all the pairs, which cannot be spared."""
    parameters = {"psill": 0.9, "range": 80, "nugget": 0.1}
    kriging = OrdinaryKriging(*work.samples.T, work.values, "spherical", parameters)
    return kriging.execute("points", *work.targets.T, n_closest_points=NEAREST, backend="C")


def database(points: Any) -> Any:
    found = gstlearn.Db.create()
    for axis, column in enumerate(points.T):
        found.addColumns(column.copy(), f"x{axis}", gstlearn.ELoc.X, axis)
    return found


@timed
def by_gstlearn(work: Work) -> Any:
    samples, targets = database(work.samples), database(work.targets)
    samples.addColumns(work.values, "z", gstlearn.ELoc.Z)
    model = gstlearn.Model.createFromParam(gstlearn.ECov.SPHERICAL, range=80, sill=0.9)
    model.addCovFromParam(gstlearn.ECov.NUGGET, sill=0.1)
    model.setDriftIRF(0)
    near = gstlearn.NeighMoving.create(nmaxi=NEAREST)
    near.setBallSearch(True)
    gstlearn.kriging(samples, targets, model, near)
    return targets["*estim"], targets["*stdev"] ** 2


def race(
    contenders: list[Contender], draw: Callable[[int], Work], count: int = RUNS
) -> list[tuple[float, float]]:
    """Each one's median time, and its largest difference from the first."""
    runs = [[contender(work) for contender in contenders] for work in map(draw, range(count))]
    return [
        (
            statistics.median(run[k][0] for run in runs),
            max(np.abs(run[k][1] - run[0][1]).max() for run in runs),
        )
        for k in range(len(contenders))
    ]


def blocks() -> bool:
    nodes = oracle.discretised(oracle.box(np.divide(SIDES, -2), np.divide(SIDES, 2)), 4, "gauss")
    peer = partial(gstat, NESTED_IN_R, ", block = c(10, 10, 5)")
    # gstat leaves the nugget out of a block's variance, in which that of a mean of points counts.
    excess = float(0.1 * (1 - oracle.mean_variogram("nugget()", nodes, nodes)))
    rows, met = [], True
    for count, runs in ((1000, RUNS), (10_000, 1)):
        contenders = [peer, twin(NESTED, nodes, excess), twin(NESTED, SIDES)]
        (theirs, _), *ours = race(contenders, partial(block_model, count), runs)
        for name, (spent, gap) in zip(("4 × 4 × 4 nodes", "exact"), ours, strict=True):
            cells = duration(spent), duration(theirs), f"{spent / theirs:.2f}", f"{gap:.0e}"
            rows.append([f"{count:,}", name, *cells])
        met &= ours[0][0] <= theirs and ours[1][0] <= MOST_FOR_EXACT_BLOCKS * theirs
        met &= ours[0][1] < 1e-5
    print_table(["blocks", "the twin's means", "twin", "gstat", "twin/gstat", "difference"], rows)
    return met


def points(with_gstat: bool) -> bool:
    peers = {"gstlearn": by_gstlearn, "PyKrige": pykrige}
    if with_gstat:
        peers["gstat"] = partial(gstat, FLAT_IN_R, "")
    (ours, _), *theirs = race([twin(FLAT), *peers.values()], partial(scattered, 100_000), 1)
    rows = [
        [name, duration(spent), duration(ours), f"{spent / ours:.2f}", f"{gap:.0e}"]
        for name, (spent, gap) in zip(peers, theirs, strict=True)
    ]
    print_table(["peer", "its time", "twin", "peer/twin", "difference"], rows)
    return all(ours <= spent and gap < 1e-5 for spent, gap in theirs)


def peak_memory(contender: Contender, work: Work) -> str:
    tracemalloc.start()
    contender(work)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 1e6:.0f} MB"


def growth() -> bool:
    rows, met = [], True
    for name, contender, draw, count in (
        ("points", twin(FLAT), scattered, 100_000),
        ("exact blocks", twin(NESTED, SIDES), block_model, 1000),
    ):
        sizes = count, 10 * count
        few = race([contender], partial(draw, count))[0][0]
        many, _ = contender(draw(10 * count, 0))
        memory = (peak_memory(contender, draw(size, 0)) for size in sizes)
        times = duration(few), duration(many), f"{many / few:.1f}"
        rows.append([f"{count:,} {name}", *times, *memory])
        met &= many <= MOST_GROWTH * few
    print_table(["work", "time", "of 10 times as many", "ratio", "memory", "of those"], rows)
    return met


def main() -> int:
    print_setting("numpy", "scipy", "gstlearn", "pykrige")
    with_gstat = bool(shutil.which("Rscript"))
    if not with_gstat:
        print("There is no Rscript, so gstat is left out.\n")
    return int(not all([not with_gstat or blocks(), points(with_gstat), growth()]))


if __name__ == "__main__":
    sys.exit(main())
