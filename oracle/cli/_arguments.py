"""The KEY=VALUE words of a command."""

import re
from collections.abc import Mapping

from oracle.certified.internal.errors import DomainError, LimitError, shown
from oracle.certified.internal.inputs import exact_number
from oracle.certified.internal.limits import MAX_ITEMS

_NAME = re.compile(r"(?P<argument>[^\W\d]\w*)(?:\.(?P<variable>0|[1-9][0-9]?))?")
_PROGRESSION = re.compile(r"\[([^,\[\]]+),([^,\[\]]+),\s*\.\.\.\s*,([^,\[\]]+)\]")


def named_texts(pairs: tuple[str, ...]) -> dict[str, str]:
    given: dict[str, str] = {}
    for pair in pairs:
        name, equals, text = (part.strip() for part in pair.partition("="))
        if not equals or not _NAME.fullmatch(name):
            raise DomainError(
                f"an argument must be written name=value, got {shown(pair)}; "
                'put quotes around a value that has spaces or brackets: model="spherical(10)"'
            )
        if name in given:
            raise DomainError(f"{name} is given twice, as {shown(given[name])} and {shown(text)}")
        given[name] = text
    return given


def _progression(name: str, text: str) -> str:
    match = _PROGRESSION.fullmatch(text)
    if match is None:
        return text
    first, second, last = (exact_number(item, name) for item in match.groups())
    steps = (last - first) / (second - first) if second != first else None
    if steps is None or steps < 1 or steps.q != 1:
        raise DomainError(f"{name} must reach its last item in equal steps, got {shown(text)}")
    if steps >= MAX_ITEMS:
        raise LimitError(f"{name} may have {MAX_ITEMS} items at most, got {steps + 1}")
    return f"[{', '.join(str(first + k * (second - first)) for k in range(int(steps.p) + 1))}]"


def with_progressions_listed(given: Mapping[str, str]) -> dict[str, str]:
    """A list such as [0, 100, ..., 1500] written out."""
    return {name: _progression(name, text) for name, text in given.items()}
