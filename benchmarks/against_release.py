"""Proven kriging, block variances and grids, against the first release.

Each request runs to 16 digits in a process of its own, on each version. The release comes from the
repository's history. The exit code is 1 if a target is missed or the digits differ.
"""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from _requests import BLOCKS, GRIDS, POINTS, timed
from _timing import duration, print_setting, print_table

RELEASE = "f360189"
ROOT = Path(__file__).resolve().parent.parent
GROUPS = {"point kriging": POINTS, "blocks": BLOCKS, "grids and fluctuations": GRIDS}
SLOW_SECONDS = 1
LEAST_MEAN_GAIN, LEAST_GAIN = 8, 2
"""The mean is over the requests that are slow in the release. Quick point kriging may tie."""
POOLED_ONLY = "point kriging"
"""flint's elimination keeps this group below the mean gain. The others each have to reach it."""
RUNS_IF_QUICK = 5
"""One time of a fraction of a second can be off by half."""


def in_a_process(name: str, source: Path | str) -> tuple[float, list[str]]:
    environment = {**os.environ, "PYTHONPATH": str(source)}
    output = subprocess.check_output([sys.executable, __file__, name], env=environment, text=True)
    seconds, *digits = output.split()
    return float(seconds), digits


def measured(name: str, source: Path | str) -> tuple[float, list[str]]:
    seconds, digits = in_a_process(name, source)
    if seconds > SLOW_SECONDS:
        return seconds, digits
    again = [in_a_process(name, source)[0] for _ in range(RUNS_IF_QUICK - 1)]
    return statistics.median([seconds, *again]), digits


def compared(group: str, release: str) -> tuple[list[float], bool]:
    """The gains on a group's slow requests, and whether each request has its digits and gain."""
    rows, gains, met = [], [], True
    for name in GROUPS[group]:
        before, expected = measured(name, release)
        now, digits = measured(name, ROOT)
        gain, is_slow = before / now, before > SLOW_SECONDS
        least = LEAST_GAIN if is_slow or group != POOLED_ONLY else 1
        if is_slow:
            gains.append(gain)
        met &= digits == expected and gain >= least
        verdict = "" if digits == expected else ", with OTHER DIGITS"
        rows.append([name, duration(now), duration(before), f"{gain:.1f}{verdict}"])
    print_table([group, "oracle", "first release", "ratio"], rows)
    return gains, met


def main() -> int:
    print_setting("python-flint")
    with tempfile.TemporaryDirectory() as release:
        archive = subprocess.check_output(["git", "archive", RELEASE, "oracle"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", release], input=archive, check=True)
        results = {group: compared(group, release) for group in GROUPS}
    gains = {group: found for group, (found, _) in results.items()}
    gains["all"] = [gain for found in gains.values() for gain in found]
    rows = [
        [group, len(found), f"{statistics.geometric_mean(found):.1f}", f"{min(found):.1f}"]
        for group, found in gains.items()
        if found
    ]
    print_table(["requests", "slow ones", "geometric mean", "least"], rows)
    held = (found for group, found in gains.items() if found and group != POOLED_ONLY)
    is_quick = min(map(statistics.geometric_mean, held)) >= LEAST_MEAN_GAIN
    return int(not (is_quick and all(met for _, met in results.values())))


if __name__ == "__main__":
    if len(sys.argv) > 1:
        seconds, digits = timed((POINTS | BLOCKS | GRIDS)[sys.argv[1]])
        print(seconds, *digits)
    else:
        sys.exit(main())
