"""The parser of the text forms.

sum      = product {("+" | "-") product}
product  = signed {("*" | "/") signed}
signed   = ("+" | "-") signed | atom [("^" | "**") signed]
atom     = number | "pi" | name "(" [argument {"," argument}] ")"
         | "(" sum ")" | "[" [sum {"," sum}] "]"
argument = [name "="] sum | [name "="] name

An argument is a bare word only for the parameters in `WORD_PARAMETERS`.
"""

import inspect
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq, fmpz

from oracle.certified.internal.constant import FUNCTIONS, PI, Constant
from oracle.certified.internal.errors import DomainError, LimitError, ParseError, shown, suggestion
from oracle.certified.internal.limits import (
    MAX_ITEMS,
    MAX_NESTING,
    MAX_OPERANDS,
    MAX_TEXT_BITS,
    MAX_TEXT_LENGTH,
)
from oracle.certified.internal.rational import scaled

Constructors: TypeAlias = Mapping[str, Callable[..., Any]]

_NUMBER = (
    r"0[xX](?:[0-9a-fA-F]+\.?[0-9a-fA-F]*|\.[0-9a-fA-F]+)(?:[pP][-+]?[0-9]+)?"
    r"|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
)
_TOKEN = re.compile(rf"(?P<number>{_NUMBER})|(?P<name>[A-Za-z_][A-Za-z_0-9]*)|\*\*|\S")
_SHORT_FRACTION = re.compile(r"(-?[0-9]{1,300})(?:/([1-9][0-9]{0,300}))?")
_LONGEST_EXPONENT = 18
WORD_PARAMETERS = ("name", "distance", "rule")
_signature = cache(inspect.signature)
_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
}


class _Token(NamedTuple):
    kind: str
    text: str
    position: int


def short_fraction(text: str) -> fmpq | None:
    """The commonest texts, such as 3 and -1/3, read without the parser."""
    match = _SHORT_FRACTION.fullmatch(text)
    return None if match is None else fmpq(int(match[1]), int(match[2] or 1))


def _literal(text: str) -> fmpq:
    hexadecimal = text[:2] in ("0x", "0X")
    digits, _, exponent = (text[2:] if hexadecimal else text).lower().partition("ep"[hexadecimal])
    whole, _, fraction = digits.partition(".")
    # An exponent too long for int() is far beyond the limit, so its first digits serve as well.
    size = int(exponent.lstrip("+-").lstrip("0")[:_LONGEST_EXPONENT] or 0)
    shift = -size if exponent.startswith("-") else size
    if hexadecimal:
        return scaled(int(whole + fraction, 16), 2, shift - 4 * len(fraction), "a number", text)
    return scaled(fmpz(whole + fraction), 10, shift - len(fraction), "a number", text)


class _Parser:
    def __init__(self, text: str, constructors: Constructors) -> None:
        self._constructors = constructors
        self._matches = _TOKEN.finditer(text)
        self._end = _Token("end", "", len(text))
        self._token, self._following = self._scan(), self._scan()
        self._depth = self._bits = 0

    def _scan(self) -> _Token:
        match = next(self._matches, None)
        if match is None:
            return self._end
        symbol = {"**": "^", "\N{MINUS SIGN}": "-"}.get(match[0], match[0])
        return _Token(match.lastgroup or symbol, match[0], match.start())

    def _advance(self) -> _Token:
        token, self._token, self._following = self._token, self._following, self._scan()
        return token

    def _accept(self, *kinds: str) -> _Token | None:
        return self._advance() if self._token.kind in kinds else None

    def _expected(self, what: str) -> ParseError:
        found = "the end" if self._token is self._end else shown(self._token.text)
        return ParseError(f"expected {what} at character {self._token.position + 1}, found {found}")

    def _expect(self, kind: str, what: str) -> None:
        if not self._accept(kind):
            raise self._expected(what)

    def whole(self) -> Any:
        result = self._sum()
        self._expect("end", "an operator or the end")
        return result

    def _apply(self, sign: _Token, left: Any, right: Any) -> Any:
        operands = (left, right)
        if all(isinstance(x, Constant) for x in operands):
            return _OPERATIONS[sign.kind](left, right)
        # Other objects, such as models, say which operations they have.
        for item in operands:
            if hasattr(item, "_combine"):
                result = item._combine(sign.kind, left, right)
                if result is not None:
                    return result
        raise ParseError(
            f"{sign.text!r} at character {sign.position + 1} cannot join "
            f"{shown(left)} and {shown(right)}"
        )

    def _chain(self, operand: Callable[[], Any], *kinds: str) -> Any:
        result = operand()
        for _ in range(MAX_OPERANDS):
            if not (sign := self._accept(*kinds)):
                return result
            result = self._counted(self._apply(sign, result, operand()))
        raise LimitError(f"a sum or a product may have {MAX_OPERANDS} terms at most")

    def _sum(self) -> Any:
        return self._chain(self._product, "+", "-")

    def _product(self) -> Any:
        return self._chain(self._signed, "*", "/")

    def _counted(self, result: Any) -> Any:
        self._bits += result.height_bits() if isinstance(result, Constant) else 0
        if self._bits > MAX_TEXT_BITS:
            raise LimitError(f"the numbers of a text may have {MAX_TEXT_BITS} bits in all at most")
        return result

    def _signed(self) -> Any:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise LimitError(f"brackets and signs may nest {MAX_NESTING} deep at most")
        if sign := self._accept("+", "-"):
            result = self._signed()
            if not hasattr(result, "__neg__"):
                raise ParseError(f"{shown(result)} cannot take the sign {sign.text!r}")
            result = -result if sign.kind == "-" else result
        else:
            result = self._atom()
            if sign := self._accept("^"):
                result = self._apply(sign, result, self._signed())
        self._depth -= 1
        return self._counted(result)

    def _number(self) -> Any:
        text = self._advance().text
        return self._counted(Constant.of(short_fraction(text) or _literal(text), text))

    def _atom(self) -> Any:
        if self._token.kind == "number":
            return self._number()
        if token := self._accept("name"):
            return PI if token.text == "pi" else self._call(token.text)
        if self._accept("["):
            return [item for _, item in self._items("]")]
        self._expect("(", "a number, a name or a bracket")
        inner = self._sum()
        self._expect(")", "')'")
        return inner.bracketed() if isinstance(inner, Constant) else inner

    def _items(self, closing: str, parameters: Sequence[str] = ()) -> list[tuple[str | None, Any]]:
        items: list[tuple[str | None, Any]] = []
        while not self._accept(closing):
            keyword = None
            if closing == ")" and (self._token.kind, self._following.kind) == ("name", "="):
                keyword, _ = self._advance().text, self._advance()
            parameter = keyword or "".join(parameters[len(items) :][:1])
            word = self._accept("name") if parameter in WORD_PARAMETERS else None
            # Most of a long list is bare numbers, which need no descent.
            bare = self._token.kind == "number" and self._following.kind in (",", closing)
            read = self._number if bare else self._sum
            items.append((keyword, read() if word is None else word.text))
            if self._token.kind != closing:
                self._expect(",", f"',' or {closing!r}")
        return items

    def _call(self, name: str) -> Any:
        function = self._constructors.get(name) or FUNCTIONS.get(name)
        if function is None:
            known = [*self._constructors, *FUNCTIONS, "pi"]
            hint = suggestion(name, known) or f" The names are {', '.join(sorted(known))}."
            raise ParseError(f"the name {shown(name)} is unknown.{hint}")
        self._expect("(", f"'(' after {name}")
        items = self._items(")", list(_signature(function).parameters))
        positional = [item for keyword, item in items if keyword is None]
        named = {keyword: item for keyword, item in items if keyword is not None}
        if name in FUNCTIONS and not all(isinstance(item, Constant) for _, item in items):
            raise ParseError(f"{name} takes one number")
        try:
            if len(positional) + len(named) < len(items):
                raise TypeError("an argument is given twice")
            _signature(function).bind(*positional, **named)
        except TypeError as error:
            parameters = ", ".join(_signature(function).parameters)
            raise ParseError(f"the form is {name}({parameters}): {error}") from None
        return function(*positional, **named)


def parse(text: str, name: str, constructors: Constructors | None = None) -> Any:
    """The constant, list or constructed object that `text`, the argument `name`, stands for."""
    if len(text) > MAX_TEXT_LENGTH:
        raise LimitError(f"{name} may have {MAX_TEXT_LENGTH} characters at most, got {len(text)}")
    if text.count(",") >= MAX_ITEMS:
        raise LimitError(f"{name} may list {MAX_ITEMS} items at most as a text, got more")
    try:
        return _Parser(text, constructors or {}).whole()
    except DomainError as error:
        raise type(error)(f"cannot read {name}={shown(text)}: {error}") from None
