"""The one form that a model's kernels take, however the model was written."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from oracle.certified.internal.errors import LimitError
from oracle.certified.internal.real import ZERO
from oracle.models._kernel import Kernel, common_space

MAX_TERMS = 100


def normal_form(kernels: Iterable[Kernel]) -> tuple[Kernel, ...]:
    """Like kernels added, so that those that cancel do so exactly."""
    sums: dict[Hashable, Kernel] = {}
    for kernel in (written.simplified() for written in kernels):
        key = kernel.likeness()
        if (first := sums.get(key)) is not None:
            kernel = replace(first, coefficient=first.coefficient + kernel.coefficient_like(first))
        sums[key] = kernel
    common_space(sums.values())
    if len(sums) > MAX_TERMS:
        raise LimitError(f"a model may have {MAX_TERMS} different terms at most, got {len(sums)}")
    return tuple(kernel for kernel in sums.values() if kernel.coefficient.rational != ZERO)


def are_equal(first: Sequence[Kernel], second: Sequence[Kernel]) -> bool:
    """Whether two sums in the normal form are proven to be the same function."""
    others = {kernel.likeness(): kernel for kernel in second}
    return len(first) == len(second) and all(
        (like := others.get(kernel.likeness())) is not None
        and (
            kernel.coefficient_like(like) == like.coefficient
            or like.coefficient_like(kernel) == kernel.coefficient
        )
        for kernel in first
    )
