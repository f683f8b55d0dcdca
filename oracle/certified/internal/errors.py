"""The errors, and the pieces that their messages share."""

import reprlib
from collections.abc import Iterable
from difflib import get_close_matches

from flint import fmpq

from oracle.certified._errors import (
    DomainError,
    LimitError,
    OracleError,
    ParseError,
    PrecisionError,
    UnsupportedError,
)

_LONGEST_QUOTE = 80
_LEAST_LIKENESS = 0.75
_LISTS = reprlib.Repr()
_LISTS.maxlevel, _LISTS.maxlist, _LISTS.maxtuple = 3, 30, 30
_LISTS.maxstring = _LISTS.maxlong = _LISTS.maxother = _LONGEST_QUOTE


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
