"""The drift functions, and whether samples can tell them apart."""

import itertools
import math
from collections.abc import Sequence

from flint import fmpq

from oracle.certified.internal.errors import DomainError, LimitError
from oracle.certified.internal.inputs import NumberLike, is_absent, whole_number
from oracle.certified.internal.matrices import Rational

MAX_DEGREE = 10
MAX_MONOMIALS = 2000
Powers = tuple[int, ...]


def read_degree(degree: NumberLike | None) -> int | None:
    return None if is_absent(degree) else whole_number(degree, "degree", 0, MAX_DEGREE)


def monomials(dimension: int, degree: int | None) -> list[Powers]:
    """In the order 1, x, y, x², xy, y²."""
    if (count := math.comb(dimension + (degree or 0), dimension)) > MAX_MONOMIALS:
        raise LimitError(
            f"degree may make {MAX_MONOMIALS} drift functions at most, got {count} from the degree "
            f"{degree} in dimension {dimension}"
        )
    return [
        tuple(axes.count(axis) for axis in range(dimension))
        for order in range(0 if degree is None else degree + 1)
        for axes in itertools.combinations_with_replacement(range(dimension), order)
    ]


def _monomial_name(powers: Powers) -> str:
    axes = "xyz" if len(powers) <= 3 else [f"x[{i}]" for i in range(len(powers))]
    named = (x + f"^{n}" * (n > 1) for x, n in zip(axes, powers, strict=False) if n)
    return "*".join(named) or "1"


def require_identifiable(rows: Sequence[Sequence[fmpq]], powers: Sequence[Powers] = ()) -> None:
    """The row of a sample holds these monomials, and then its items of the argument `drift`."""
    names = [*map(_monomial_name, powers)]
    names += [f"column {j} of drift" for j in range(len(rows[0]) - len(powers))]
    if not names:
        return
    if len(rows) < len(names):
        raise DomainError(
            f"samples must be at least as many as the {len(names)} drift functions, got "
            f"{len(rows)}; lower the degree"
        )
    independent = Rational(rows).independent_columns()
    for column, name in enumerate(names):
        if column not in independent:
            hint = " (they lie on a line or in a plane)" if name in ("x", "y", "z") else ""
            raise DomainError(
                f"the samples cannot identify the drift: at every one of them, {name} is a "
                f"combination of {', '.join(names[:column]) or 'nothing: it is 0'}{hint}"
            )
