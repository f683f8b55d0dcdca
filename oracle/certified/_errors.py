"""The errors, and the pieces that their messages share."""

import re
import reprlib
from collections.abc import Iterable
from difflib import get_close_matches

from flint import arb, fmpq

_LONGEST_QUOTE = 80
_LEAST_LIKENESS = 0.75
_LONG_NUMBER = re.compile(r"([0-9]{20})[0-9]{50,}([0-9]{10})")
_LISTS = reprlib.Repr()
_LISTS.maxlevel, _LISTS.maxlist, _LISTS.maxtuple = 3, 30, 30
_LISTS.maxstring = _LISTS.maxlong = _LISTS.maxother = _LONGEST_QUOTE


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


def decided(verdict: bool | None) -> bool:
    """A verdict as a condition, where the undecided one must not pass for false."""
    if verdict is None:
        raise PrecisionError("the verdict is undecided: test `.verdict is True` or `is False`")
    return verdict


class UndecidedError(Exception):
    """A branch cannot be chosen at the working precision. The precision loop catches it."""


def shown(given: object) -> str:
    """An argument as a message quotes it, with the middle cut out if it is long."""
    if isinstance(given, int) and not isinstance(given, bool):
        given = fmpq(given)  # Python refuses to print an int of over 4300 digits.
    try:
        if type(given) in (list, tuple):
            text = _LISTS.repr(given)
        else:
            text = repr(given) if isinstance(given, str) else str(given)
    except (ValueError, RecursionError):
        text = f"a very long {type(given).__name__}"
    if len(text) <= _LONGEST_QUOTE:
        return text
    return f"{text[: _LONGEST_QUOTE - 25]}...{text[-20:]}"


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or nothing if none is near."""
    typed, names = name[:_LONGEST_QUOTE].lower(), list(known)
    # Two letters that changed places leave little in common in a short name.
    swaps = {typed[:k] + typed[k + 1] + typed[k] + typed[k + 2 :] for k in range(len(typed) - 1)}
    matches = [x for x in names if x in swaps] or get_close_matches(
        typed, names, 1, _LEAST_LIKENESS
    )
    return f" Did you mean {matches[0]!r}?" if matches else ""
