"""The points that a program puts in place of a block."""

import re

from oracle.certified.internal.errors import DomainError, shown
from oracle.supports import Support, discretised
from oracle.supports.internal import Points, as_points

_MOST_POINTS_AN_AXIS = 8


def read_discretisation(given: object) -> str | None:
    match = re.fullmatch(r"(?:regular|gauss)-([1-9])", given) if isinstance(given, str) else None
    if given is not None and not (match and int(match[1]) <= _MOST_POINTS_AN_AXIS):
        raise DomainError(
            f"discretisation must be 'regular-N' or 'gauss-N', with N from 1 to "
            f"{_MOST_POINTS_AN_AXIS} points an axis, got {shown(given)}"
        )
    return match[0] if match else None


def block_points(block: Support, discretisation: str) -> Points:
    rule, count = discretisation.split("-")
    found = as_points(discretised(block, int(count), rule))
    assert found is not None
    return found
