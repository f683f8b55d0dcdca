"""All the errata, and the choice of some by note and by equation."""

import re
from importlib import import_module

from oracle.certified.internal.errors import DomainError, shown
from oracle.errata._erratum import Erratum

_PARTS = (
    *("1963_variances", "1963_coregionalisation", "1963_montee", "1963_grids", "1963_fluctuations"),
    *("105", "106", "115_sums", "115_grids", "115_border", "115_integrals", "695"),
)
_ALL: list[Erratum] = [
    erratum for x in _PARTS for erratum in import_module(f"oracle.errata._note_{x}").part.errata
]
NOTES = tuple(dict.fromkeys(erratum.note for erratum in _ALL))

_NUMBER = r"[0-9]+(?:-[0-9]+)*'*"
_PLACE = re.compile(rf"\({_NUMBER}\)|§{_NUMBER}|addendum")
_SPELLINGS = str.maketrans({"′": "'", "’": "'", "″": "''", '"': "''", ".": "-", " ": None})


def _note(given: object) -> str:
    name = shown(given).strip("' ").lower().removeprefix("n-")
    if name not in NOTES:
        raise DomainError(f"note must be one of {', '.join(NOTES)}, got {shown(given)}")
    return name


def _places(given: object) -> set[str]:
    text = given.translate(_SPELLINGS).lower() if isinstance(given, str) else shown(given)
    if re.fullmatch(_NUMBER, text):
        return {f"({text})", f"§{text}"}
    if _PLACE.fullmatch(text):
        return {text}
    raise DomainError(
        "equation must be a number such as 120 or 4-12', an equation such as (2-1), a section "
        f"such as §2-1, or addendum, got {shown(given)}"
    )


def find(note: str | int | None = None, equation: str | int | None = None) -> tuple[Erratum, ...]:
    """The errata of a note, at or next to an equation. By default, all of them.

    `note` is one of `NOTES`. `equation` is an equation such as "(2-1)" or a section such as "§2-1".
    A bare "2-1" finds both. Nothing is computed until `check` is called.

    >>> [(erratum.note, erratum.equation) for erratum in find(equation="4-12'")]
    [('115', "(4-12')")]
    """
    name = None if note is None else _note(note)
    places = None if equation is None else _places(equation)
    of_note = (erratum for erratum in _ALL if name in (None, erratum.note))
    return tuple(x for x in of_note if places is None or places & set(_PLACE.findall(x.equation)))
