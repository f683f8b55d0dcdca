"""The public errors. Users' doctests quote this module's name, so they stay in it."""

import re

from flint import arb

_LONG_NUMBER = re.compile(r"([0-9]{20})[0-9]{50,}([0-9]{10})")


class OracleError(Exception):
    """The base of every error that the package raises on purpose."""


class DomainError(OracleError, ValueError):
    """An argument is outside the domain of a quantity."""

    def __init__(self, *args: object) -> None:
        super().__init__(
            *(_LONG_NUMBER.sub(r"\1...\2", x) if isinstance(x, str) else x for x in args)
        )


class ParseError(DomainError):
    """A text is not one of the text forms."""


class LimitError(DomainError):
    """An argument is valid but beyond a stated limit of size."""


class UnsupportedError(DomainError):
    """The arguments are valid but there is no method for them."""


class PrecisionError(OracleError, ArithmeticError):
    """The precision limit came before the proof. `enclosure` is a ball that holds the truth."""

    def __init__(self, message: str, enclosure: arb | None = None) -> None:
        super().__init__(message)
        self.enclosure = enclosure

    def __reduce__(self) -> tuple[type["PrecisionError"], tuple[str]]:
        # Balls do not pickle, and the message quotes the enclosure.
        return type(self), (str(self),)
