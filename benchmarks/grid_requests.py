"""Proven variances of grids and fluctuations, against the first release, as in `block_requests`."""

import sys
from collections.abc import Callable

from block_requests import against_release, nested, timed

import oracle

NODES = [[3 * i, 2 * j] for i in range(24) for j in range(18)]

REQUESTS: dict[str, Callable[[], list[oracle.Value]]] = {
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

if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(*timed(REQUESTS[sys.argv[1]]))
    else:
        sys.exit(int(not against_release(__file__, REQUESTS)))
