"""Python's format mini-language, on digits that are rounded only once."""

import re
from collections.abc import Callable
from typing import NamedTuple

from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.limits import MAX_DIGITS
from oracle.certified.internal.rounding import Rounded

DEFAULT_DIGITS = 17
_SPEC = re.compile(
    r"(?:(?P<fill>.)?(?P<align>[<>=^]))?(?P<sign>[-+ ])?(?P<alternate>#)?(?P<zeros>0)?"
    r"(?P<width>[0-9]{1,6})?(?P<group>[,_])?(?:\.(?P<precision>[0-9]{1,6}))?(?P<kind>[eEfFgG%])?",
    re.DOTALL,
)


class Digits(NamedTuple):
    """A number's two roundings: to so many significant digits, and to so many decimals."""

    significant: Callable[[int], Rounded]
    fixed: Callable[[int], Rounded]


def _plain(digits: str, exponent: int) -> tuple[str, str]:
    if exponent >= 0:
        return digits + "0" * exponent, ""
    digits = digits.rjust(1 - exponent, "0")
    return digits[:exponent], digits[exponent:]


def _parts(number: Digits, kind: str, precision: int, *, trim: bool) -> tuple[bool, str, str, str]:
    """Whether it is negative, the digits before and after the point, and what follows them."""
    if kind in "f%":
        rounded = number.fixed(precision + 2 * (kind == "%"))
        whole, fraction = _plain(str(abs(rounded.mantissa)), -precision)
        return rounded.mantissa < 0, whole, fraction, "%" * (kind == "%")
    count = precision + 1 if kind == "e" else max(precision, 1)
    rounded = number.significant(count)
    digits = str(abs(rounded.mantissa)).ljust(count, "0")
    leading = rounded.exponent + count - 1 if rounded.mantissa else 0
    if kind == "g" and -4 <= leading < count:
        (whole, fraction), suffix = _plain(digits, leading - count + 1), ""
    else:
        whole, fraction, suffix = digits[0], digits[1:], f"e{leading:+03d}"
    return rounded.mantissa < 0, whole, fraction.rstrip("0") if trim else fraction, suffix


def _grouped(whole: str, separator: str) -> str:
    head = len(whole) % 3 or 3
    return separator.join([whole[:head], *(whole[i : i + 3] for i in range(head, len(whole), 3))])


def formatted(number: Digits, spec: str) -> str:
    """The number as `format` would give a float of unlimited precision."""
    match = _SPEC.fullmatch(spec)
    if not match or int(match["precision"] or 0) >= MAX_DIGITS:
        raise DomainError(
            f"a format must be one of a float's (e, f, g or %) with a precision below "
            f"{MAX_DIGITS}, got {shown(spec)}"
        )
    kind = match["kind"] or "g"
    precision = int(match["precision"] or (6 if match["kind"] else DEFAULT_DIGITS))
    trim = kind in "gG" and not match["alternate"]
    negative, whole, fraction, suffix = _parts(number, kind.lower(), precision, trim=trim)
    sign = "-" if negative else (match["sign"] or "").replace("-", "")
    point = "." if fraction or match["alternate"] else ""
    body = _grouped(whole, match["group"] or "") + point + fraction
    body += suffix.upper() if kind.isupper() else suffix
    fill = match["fill"] or ("0" if match["zeros"] else " ")
    align = match["align"] or ("=" if match["zeros"] else ">")
    width = int(match["width"] or 0)
    if align == "=":
        return sign + body.rjust(width - len(sign), fill)
    return format(sign + body, f"{fill}{align}{width or ''}")
