"""The records, and how a module writes down the errata of its part of a note."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from oracle.certified import Value, as_value
from oracle.certified.internal.inputs import exact_number
from oracle.certified.internal.rational import fraction_of

Sides: TypeAlias = tuple[Value, Value, Value]
"""What the printed form, the right form and the definition give."""

Forms: TypeAlias = Callable[..., Sides]

GARBLED = "illegible or garbled"
PROOF = "a step of a proof"
WORDING = "a wording or a name"


@dataclass(frozen=True)
class Check:
    """What the printed form, the right form and the definition give for `subject` at `inputs`.

    `tolerance` is 0 if the right form is an identity. If it is asymptotic or a series cut short, it
    is within that relative distance of the definition.
    """

    subject: str
    inputs: dict[str, str]
    printed: Value
    right: Value
    definition: Value
    tolerance: Fraction


class Recipe(NamedTuple):
    subject: str
    inputs: dict[str, str]
    forms: Forms
    tolerance: str


@dataclass(frozen=True)
class Erratum:
    """One fault. `reason` says why it has no values, and is None if it has."""

    note: str
    equation: str
    printed: str
    right: str
    reason: str | None = None
    _recipe: Recipe | None = field(default=None, repr=False, compare=False)

    def check(self) -> Check | None:
        """Evaluate both forms and the definition, if that can be done."""
        if self._recipe is None:
            return None
        subject, inputs, forms, tolerance = self._recipe
        sides = forms(*map(as_value, inputs.values()))
        slack = fraction_of(exact_number(tolerance, "tolerance"))
        return Check(subject, dict(inputs), *sides, slack)


class Part:
    """The errata of some sections of one note, in the order in which they are written down."""

    def __init__(self, note: str) -> None:
        self.note = note
        self.errata: list[Erratum] = []

    def checked(
        self, equation: str, printed: str, right: str, compared: str, within: str = "0"
    ) -> Callable[[Forms], Forms]:
        """`compared` reads "subject; a = 1, n = 4". The decorated function is given those numbers.

        So the input that is shown is the one that is used.
        """
        subject, _, numbers = compared.partition("; ")
        inputs = dict(pair.split(" = ") for pair in numbers.split(", ") if pair)

        def keep(forms: Forms) -> Forms:
            recipe = Recipe(subject, inputs, forms, within)
            self.errata.append(Erratum(self.note, equation, printed, right, None, recipe))
            return forms

        return keep

    def unchecked(self, reason: str, equation: str, printed: str, right: str) -> None:
        self.errata.append(Erratum(self.note, equation, printed, right, reason))
