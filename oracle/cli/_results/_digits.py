"""Fields as correctly rounded text, or as the reason why they have none."""

import sys
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeVar

from oracle.certified.internal.errors import OracleError, PrecisionError
from oracle.certified.internal.rounding import enclosure_text
from oracle.certified.internal.value import rational
from oracle.cli._results._fields import Field

_Item = TypeVar("_Item")


def with_progress(items: Iterable[_Item], count: int, unit: str) -> Iterator[_Item]:
    """A bar on standard error, if that is a terminal. It is wiped at the end."""
    if count < 2 or not sys.stderr.isatty():
        yield from items
        return
    from tqdm import tqdm

    yield from tqdm(items, total=count, unit=f" {unit}", leave=False, miniters=1)


class Outcome(NamedTuple):
    """A field's digits, or else the error."""

    field: Field
    digits: str | None
    error: OracleError | None = None

    @property
    def exact(self) -> str | None:
        exact = None if self.digits in (None, "Infinity") else rational(self.field.value)
        return None if exact is None else str(exact)

    @property
    def number(self) -> str | None:
        """The digits, but a count in full."""
        return (self.exact if self.field.is_count else None) or self.digits

    @property
    def enclosure(self) -> str | None:
        if isinstance(self.error, PrecisionError) and self.error.enclosure is not None:
            return enclosure_text(self.error.enclosure)
        return None

    @property
    def text(self) -> str:
        return self.number or self.enclosure or f"undefined: {self.error}"

    def as_json(self) -> dict[str, str | None]:
        found = {"value": self.digits, "exact": self.exact}
        if self.error is not None:
            found["reason"] = str(self.error)
        if self.enclosure is not None:
            found["enclosure"] = self.enclosure
        return found


class Rounding(NamedTuple):
    digits: int
    max_bits: int | None

    def __call__(self, field: Field) -> Outcome:
        try:
            return Outcome(field, field.value.decimal(self.digits, max_bits=self.max_bits))
        except OracleError as error:
            return Outcome(field, None, error)
