"""Whether a kernel gives a positive variance to every combination that filters the drift."""

from collections.abc import Callable, Sequence

from flint import fmpq

from oracle.certified.internal import matrices
from oracle.certified.internal.errors import PrecisionError
from oracle.certified.internal.matrices import Rational, Rows
from oracle.certified.internal.real import ONE, Real
from oracle.certified.internal.value import computed, sign
from oracle.models import Model
from oracle.models.internal import Kernel, kernels_of

_REACH = 2048
_MOST_GUARD = 152


def is_known_to_be_definite(model: Model, dimension: int, degree: int | None) -> bool:
    """By a theorem for each term, at any distinct points. False says nothing."""
    kernels = kernels_of(model)
    if not all(k.coefficient.sign() == k.definite_sign(dimension, degree or 0) for k in kernels):
        return False
    return any(kernel.separates_points(dimension) for kernel in kernels)


def generalised_order(model: Model, dimension: int, degree: int) -> int:
    """The highest degree of drift, up to `degree`, that a term needs filtered to be admissible."""

    def needed(kernel: Kernel) -> int:
        signs = [kernel.definite_sign(dimension, k) for k in range(degree + 1)]
        own = kernel.coefficient.sign()
        return signs.index(own) if own in signs else 0

    return max(map(needed, kernels_of(model)), default=0)


def _filtered(kernel: Rows, drift: Sequence[Sequence[fmpq]]) -> tuple[list[int], Rows]:
    """The covariance of the residuals of the other points from some that fix the drift."""
    if not drift[0]:
        return list(range(len(kernel))), kernel
    functions = Rational(drift)
    base = functions.T.independent_columns()
    others = [i for i in range(len(kernel)) if i not in base]
    if not others:
        return [], []
    fitted = (functions.part(others) @ functions.part(base).inverse()).rows
    residuals = [
        [-row[base.index(j)] if j in base else fmpq(int(i == j)) for j in range(len(kernel))]
        for i, row in zip(others, fitted, strict=True)
    ]
    half = matrices.product(residuals, kernel)
    return others, matrices.product(half, matrices.transposed(residuals))


def fault(
    kernel: Callable[[], Rows],
    drift: Sequence[Sequence[fmpq]],
    names: Sequence[str],
    reach: int = _REACH,
) -> str | None:
    """Why the kernel is not definite on these points, or None if it is."""
    last = len(drift) - 1

    def least_pivot() -> Real:
        nonlocal last
        others, covariance = _filtered(kernel(), drift)
        found = matrices.first_bad_pivot(covariance) if others else None
        if found is None:
            return ONE
        last = others[found[0]]
        return found[1]

    try:
        verdict = sign(computed(least_pivot, guard=min(len(drift), _MOST_GUARD), reach=reach))
    except PrecisionError:
        return f"its matrix is singular, or too nearly so for {reach} bits to tell"
    if verdict > 0:
        return None
    variance = "a negative variance" if verdict else "the variance 0"
    return f"it gives {variance} to the error on {names[last]} from the rows before it"
