"""Draw the figure of grids.md: `python docs/_site/draw_border_effect.py`."""

from fractions import Fraction
from pathlib import Path

from matplotlib.figure import Figure

import oracle

MODEL = "spherical(12)"
STEPS = 16


def variances(count: int, excess: Fraction) -> tuple[float, float, float]:
    """The exact variance, the correspondence rule, and that with the border effect."""
    exact = oracle.floating_variance(MODEL, 1, count, excess)
    rule = oracle.variance_expansion(MODEL, 1, count, "floating").origin * (1 - excess / count)
    border = oracle.border_effect(MODEL, 1, count, excess)
    return float(exact), float(rule), float(rule + border)


def draw() -> Figure:
    lengths = [Fraction(k, STEPS) for k in range(3 * STEPS, 12 * STEPS)]
    rows = [variances(int(length), length % 1) for length in lengths]
    exact, rule, both = zip(*rows, strict=True)
    figure = Figure(figsize=(6, 3.6), layout="constrained")
    axes = figure.subplots()
    axes.plot(lengths, exact, color="black", label="exact")
    axes.plot(lengths, both, "--", color="#c05621", label="the rule, with the border effect")
    axes.plot(lengths, rule, color="#2b6cb0", label="the correspondence rule alone")
    axes.set(xlabel="length of the segment, in meshes", ylabel="variance of the error")
    axes.set_ylim(bottom=0)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    return figure


if __name__ == "__main__":
    draw().savefig(Path(__file__).parent.parent / "border_effect.png", dpi=130)
