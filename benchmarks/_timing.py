"""Timing that is fair to every contender: the same fresh inputs, in turns, in one process."""

import platform
import statistics
import time
from collections.abc import Callable, Sequence
from importlib.metadata import version
from typing import Any

from tabulate import tabulate


def seconds_a_call(
    contenders: Sequence[Callable[[Any], object]], inputs: Sequence[Any]
) -> list[float]:
    """The median CPU time of each contender. The first input only warms up constants.

    No input is given twice, so no cache of results could help anyone.
    """
    times: list[list[float]] = [[] for _ in contenders]
    for item in inputs:
        for spent, contender in zip(times, contenders, strict=True):
            started = time.process_time()
            contender(item)
            spent.append(time.process_time() - started)
    return [statistics.median(spent[1:]) for spent in times]


def duration(seconds: float) -> str:
    if seconds < 1e-3:
        return f"{seconds * 1e6:.0f} µs"
    return f"{seconds * 1e3:.3g} ms" if seconds < 1 else f"{seconds:.3g} s"


def print_setting(*packages: str) -> None:
    versions = ", ".join(f"{name} {version(name)}" for name in packages)
    print(f"Python {platform.python_version()} on {platform.machine()}, {versions}\n")


def print_table(columns: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    print(tabulate(rows, columns, tablefmt="github", disable_numparse=True), end="\n\n")
