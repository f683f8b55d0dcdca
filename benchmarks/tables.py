"""Building tables: the speed-up on two cores, and the growth of time and memory with the rows.

Each figure is one run of the command line in a process of its own.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from _timing import duration, print_setting, print_table

from oracle.tables._locations import SHIPPED_SPECS

# No two calls are alike, so that no cache helps the larger table.
SPEC = """\
quantity = "grid_variance"
[groups.meshes]
model = ["spherical(25/2)", "exponential(8)", "power(1/2)", "power_log(1)", "gaussian(3)"]
mesh = {{ from = "1 + 1/{count}", to = 2, step = "1/{count}" }}
counts = 20
"""
MODELS = 5


class Cost(NamedTuple):
    rows: int
    seconds: float
    megabytes: float
    """The peak resident size of the largest process."""


def cost(specs: Path, jobs: int) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        words = ["tables", "build", str(specs), "--golden", folder, "--jobs", str(jobs)]
        started = time.perf_counter()
        build = subprocess.Popen(
            [sys.executable, "-m", "oracle", *words], stdout=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(build.pid, 0)
        seconds, build.returncode = time.perf_counter() - started, os.waitstatus_to_exitcode(status)
        if build.returncode:
            sys.exit(f"the build of {specs} failed")
        rows = sum(path.read_bytes().count(b"\n") - 1 for path in Path(folder).glob("*.csv"))
    return Cost(rows, seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))


def cost_of_rows(rows: int) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "scale.toml").write_text(SPEC.format(count=rows // MODELS))
        return cost(Path(folder), jobs=2)


def main() -> None:
    print_setting("python-flint")
    one, two = (cost(SHIPPED_SPECS, jobs) for jobs in (1, 2))
    print_table(
        ["shipped tables", "rows", "time", "speed-up"],
        [
            [name, x.rows, duration(x.seconds), f"{one.seconds / x.seconds:.2f}"]
            for name, x in (("1 process", one), ("2 processes", two))
        ],
    )
    costs = [cost_of_rows(one.rows * factor) for factor in (1, 3, 10)]
    print_table(
        ["rows", "time", "peak memory", "× rows", "× time", "× memory"],
        [
            [x.rows, duration(x.seconds), f"{x.megabytes:.0f} MB"]
            + [f"{now / first:.1f}" for now, first in zip(x, costs[0], strict=True)]
            for x in costs
        ],
    )


if __name__ == "__main__":
    main()
