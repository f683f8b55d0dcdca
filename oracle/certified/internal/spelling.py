"""The text of an expression, with brackets wherever an operator would regroup it."""

from enum import IntEnum
from typing import NamedTuple


class Binding(IntEnum):
    """How tightly an expression's outermost operator holds it together."""

    SUM = 0
    PRODUCT = 1
    SIGNED = 2
    POWER = 3
    ATOM = 4


_OPERATORS = {
    "+": (" + ", Binding.SUM, Binding.SUM, Binding.SUM),
    "-": (" - ", Binding.SUM, Binding.SUM, Binding.PRODUCT),
    "*": ("*", Binding.PRODUCT, Binding.PRODUCT, Binding.PRODUCT),
    "/": ("/", Binding.PRODUCT, Binding.PRODUCT, Binding.SIGNED),
    "^": ("^", Binding.POWER, Binding.ATOM, Binding.SIGNED),
}


class Spelling(NamedTuple):
    text: str
    binding: Binding = Binding.ATOM

    def _at_least(self, binding: Binding) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    def bracketed(self) -> "Spelling":
        return Spelling(f"({self.text})")

    def negated(self) -> "Spelling":
        return Spelling(f"-{self._at_least(Binding.SIGNED)}", Binding.SIGNED)

    def joined(self, operator: str, right: "Spelling") -> "Spelling":
        symbol, binding, left_needs, right_needs = _OPERATORS[operator]
        return Spelling(self._at_least(left_needs) + symbol + right._at_least(right_needs), binding)


def number_spelling(text: str) -> Spelling:
    """The spelling of a number written as a decimal or a fraction."""
    if "/" in text:
        return Spelling(text, Binding.PRODUCT)
    return Spelling(text, Binding.SIGNED if text.startswith("-") else Binding.ATOM)
