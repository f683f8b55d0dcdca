"""The change in each output that rounding explains. docs/problems.md derives it."""

import numpy as np

from oracle.testing._problems._equations import ROUNDING, Equations, equations_of, gathered
from oracle.testing._problems._problem import KrigingProblem, Outputs

UNITS = 64
"""Stable solvers stay within 4 units."""

INVERSE_UNITS = 8
QUADRATURE_ERROR = 1e-9
"""What a mean over an exact block may be off by, as a share of the sill."""

LARGEST_CONDITION = 1e13
"""Past it, `UNITS` rounding errors could make the matrix singular, and first order fails."""


def allowance(system: Equations, *, inverse: bool, quadrature: bool = False) -> Outputs:
    """The first-order bound on each output, or infinity if first order does not hold."""
    blurred = 1 + system.matrix_blur.max() / (UNITS * ROUNDING)
    singular_values = np.linalg.svd(system.matrix, compute_uv=False)
    if not singular_values[-1] * LARGEST_CONDITION > singular_values[0] * blurred:
        return Outputs(*np.full((2, len(system.targets)), np.inf))
    weights = np.abs(np.linalg.solve(system.matrix, system.right))
    dual = np.abs(np.linalg.solve(system.matrix, system.data))
    # A program may subtract the known mean from the values or from the estimate.
    data = np.abs(system.data) + abs(system.mean) * (np.arange(len(dual)) < len(system.units))
    reach = weights.sum(axis=0) + 1

    estimate = UNITS * ROUNDING * (reach * dual.sum() + data @ weights + abs(system.mean))
    variance = UNITS * ROUNDING * reach**2

    moved = system.matrix_blur @ weights + system.right_blur
    estimate += dual @ moved
    variance += (weights * (moved + system.right_blur)).sum(axis=0) + system.own_blur

    if inverse:
        sides = np.maximum(np.abs(system.right), 1)
        lost = INVERSE_UNITS * ROUNDING * np.abs(np.linalg.inv(system.matrix)) @ sides
        estimate += data @ lost
        variance += (sides * lost).sum(axis=0)
    if quadrature:
        samples = slice(len(system.units))
        estimate += QUADRATURE_ERROR * dual[samples].sum()
        variance += QUADRATURE_ERROR * (2 * weights[samples].sum(axis=0) + 1)
    return Outputs(estimate, system.sill * variance)


def _rounded_up(tolerance: float) -> float:
    """Two digits, which are all that it means."""
    return float(f"{1.05 * tolerance:.1e}")


def tolerances(problem: KrigingProblem, rule: str | None, expected: Outputs) -> Outputs:
    """An output whose tolerance is as large as itself is not judged, and gets infinity.

    An estimate may be near 0 by chance, so it is held against the values too. The variance at a
    sample is exactly 0, and is judged.
    """
    inverse = problem.difficulty != "higher"
    quadrature = problem.block is not None and rule is None
    systems = equations_of(problem, rule)
    found = np.array(
        gathered([allowance(s, inverse=inverse, quadrature=quadrature) for s in systems])
    )
    estimates = np.maximum(np.abs(expected.estimate), np.abs(problem.values).max())
    sizes = np.array([estimates, expected.variance])
    is_judged = (found < sizes) | (sizes == 0)
    return Outputs(*np.vectorize(_rounded_up)(np.where(is_judged, found, np.inf)))
