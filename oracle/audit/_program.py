"""A library's kriging, as the certified problems run it."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from oracle.certified.internal.errors import DomainError, shown


class NotOfferedError(Exception):
    """A `Program` raises it, with the reason, for a problem that its library does not aim at."""


@dataclass(frozen=True)
class Program:
    """A function from a `KrigingProblem` to the library's estimates and variances.

    `features` are those that the library claims, as in `only` of `check_kriging`, and
    `discretisation` is its rule for a block. `note` tells the report's reader how it was called.
    """

    krige: Callable[[Any], Any]
    _: KW_ONLY
    features: Sequence[str]
    discretisation: str | None = None
    note: str = ""

    def __post_init__(self) -> None:
        if not callable(self.krige):
            raise DomainError(f"krige must be a function of a problem, got {shown(self.krige)}")
        if isinstance(self.features, str) or not isinstance(self.features, Sequence):
            raise DomainError(f"features must be a list of words, got {shown(self.features)}")
        if not isinstance(self.note, str):
            raise DomainError(f"note must be a text, got {shown(self.note)}")
