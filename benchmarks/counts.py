"""The cost of a variance on a line at the counts 100 and 10^12, to 30 digits."""

from fractions import Fraction
from functools import partial

from _timing import duration, print_setting, print_table, seconds_a_call

import oracle

MODELS = ["power(1/2)", "power_log(1)", "spherical(25/2)", "exponential(8)", "matern(5/4, 8)"]


def variance(model: str, count: int, mesh: Fraction) -> str:
    return oracle.grid_variance(model, mesh, count).decimal(30)


def main() -> None:
    print_setting("python-flint")
    meshes, rows = [Fraction(100 + k, 101) for k in range(30)], []
    for model in MODELS:
        few, many = seconds_a_call([partial(variance, model, n) for n in (100, 10**12)], meshes)
        rows.append([model, duration(few), duration(many), f"{many / few:.1f}"])
    print_table(["model", "100 cells", "10^12 cells", "ratio"], rows)


if __name__ == "__main__":
    main()
