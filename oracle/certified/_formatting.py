"""Python's format mini-language, on digits that are rounded only once."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from flint import fmpz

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


def _parts(number: Digits, kind: str, precision: int) -> tuple[fmpz, int, str]:
    """The digits with their sign, how many of them follow the point, and what follows them all."""
    if kind in "f%":
        rounded = number.fixed(precision + 2 * (kind == "%"))
        return rounded.mantissa, precision, "%" * (kind == "%")
    count = precision + 1 if kind == "e" else max(precision, 1)
    mantissa, exponent = number.significant(count)
    leading = exponent + count - 1 if mantissa else 0
    if kind == "g" and -4 <= leading < count:
        return mantissa, count - 1 - leading, ""
    return mantissa, count - 1, f"e{leading:+03d}"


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
    mantissa, places, suffix = _parts(number, kind.lower(), precision)
    whole, _, fraction = format(Decimal(f"{abs(mantissa)}e{-places}"), ",f").partition(".")
    if kind in "gG" and not match["alternate"]:
        fraction = fraction.rstrip("0")
    sign = "-" if mantissa < 0 else (match["sign"] or "").replace("-", "")
    point = "." if fraction or match["alternate"] else ""
    body = whole.replace(",", match["group"] or "") + point + fraction
    body += suffix.upper() if kind.isupper() else suffix
    fill = match["fill"] or ("0" if match["zeros"] else " ")
    align = match["align"] or ("=" if match["zeros"] else ">")
    width = int(match["width"] or 0)
    if align == "=":
        return sign + body.rjust(width - len(sign), fill)
    return format(sign + body, f"{fill}{align}{width or ''}")
