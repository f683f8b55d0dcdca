"""The matrix [[K, F], [Fᵀ, 0]] in float64, with K scaled to about 1."""

import math
import warnings

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from oracle.fast._arrays import EPSILON, Floats
from oracle.fast._kriging._drift import power_of_two

_LEAST_DIGITS = 3


class ConditionWarning(RuntimeWarning):
    """The condition of a kriging system leaves fewer than 3 sure digits in its weights."""


def warn_of(scaled_condition: float, stacklevel: int, result: str = "its weights") -> None:
    if scaled_condition * EPSILON > 10.0**-_LEAST_DIGITS:
        digits = max(0, math.floor(-math.log10(min(scaled_condition, 1e300) * EPSILON)))
        warnings.warn(
            f"the kriging system has the condition {scaled_condition:.1e}, so doubles can "
            f"vouch for {digits} digits of {result}; add a nugget, or use the oracle",
            ConditionWarning,
            stacklevel=stacklevel + 1,
        )


def noise(count: int) -> float:
    """What rounding may take from an eigenvalue of a scaled K of that size."""
    return 64 * count * EPSILON


def _norms(matrices: Floats) -> Floats:
    return np.asarray(np.abs(matrices).sum(axis=-2).max(axis=-1))


def condition_of(matrices: Floats, inverses: Floats) -> Floats:
    return np.nan_to_num(_norms(matrices) * _norms(inverses), nan=math.inf, posinf=math.inf)


def condition_as_given(
    matrices: Floats, inverses: Floats, sizes: Floats, change: Floats, functions: Floats
) -> Floats:
    """That of the systems before they were scaled, which had these drift functions."""
    count, sizes = functions.shape[-2], sizes[..., None, None]
    given = matrices * sizes
    given[..., :count, count:] = functions
    given[..., count:, :count] = np.swapaxes(functions, -1, -2)
    inverses = inverses.copy()
    inverses[..., :count, :] /= sizes
    inverses[..., :count] /= sizes
    inverses[..., count:, :] = change @ inverses[..., count:, :]
    inverses[..., count:] = inverses[..., count:] @ np.swapaxes(change, -1, -2)
    return np.asarray(_norms(given) * _norms(inverses * sizes))


def factors_of(matrix: Floats) -> tuple[Floats, NDArray[np.int32]]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", linalg.LinAlgWarning)  # `warn_of` words the warning.
        factors, pivots = linalg.lu_factor(matrix, check_finite=False)
    # A pivot that rounds to 0 is as good as one of a ULP, which keeps the results finite.
    vanished = np.flatnonzero(factors.diagonal() == 0)
    factors[vanished, vanished] = EPSILON
    return factors, pivots


def is_admissible(kernels: Floats, functions: Floats) -> bool:
    """Whether each scaled K is, but for rounding, positive on the weights that filter the drift."""
    count, border = functions.shape[-2:]
    if border >= count:
        return True
    free = np.linalg.qr(functions, mode="complete")[0][..., border:]
    least = np.linalg.eigvalsh(np.swapaxes(free, -1, -2) @ kernels @ free)[..., 0]
    return bool(kernels.any(axis=(-1, -2)).all() and (least >= -noise(count)).all())


class Bordered:
    """One system, factorised. `change` takes the drift functions `as_given` to `functions`."""

    def __init__(self, kernel: Floats, functions: Floats, change: Floats, as_given: Floats) -> None:
        self.count, border = functions.shape
        self.size = float(power_of_two(np.abs(kernel).max()))
        corner = np.zeros((border, border))
        self._matrix = np.block([[kernel / self.size, functions], [functions.T, corner]])
        self._factors = factors_of(self._matrix)
        self._change = change
        self.inverse = self.solve(np.eye(len(self._matrix)))
        self.scaled_condition = float(condition_of(self._matrix, self.inverse))
        self.condition = float(
            condition_as_given(self._matrix, self.inverse, np.array(self.size), change, as_given)
        )
        self.doubt = noise(self.count) * self.size * self.scaled_condition
        """What rounding may take from a variance."""

    def is_admissible(self) -> bool:
        rows = self._matrix[: self.count]
        return is_admissible(rows[:, : self.count], rows[:, self.count :])

    def solve(self, sides: Floats) -> Floats:
        """A row for each right side of the scaled system."""
        return np.asarray(linalg.lu_solve(self._factors, sides.T, check_finite=False).T)

    def sides(self, kernels: Floats, functions: Floats) -> Floats:
        return np.hstack([kernels / self.size, functions])

    def multipliers(self, solutions: Floats) -> Floats:
        return -self.size * solutions[:, self.count :] @ self._change.T + 0.0
