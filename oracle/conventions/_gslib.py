"""GSLIB."""

from oracle.certified.internal.constant import Constant
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import (
    MAX_DIMENSION,
    MatrixLike,
    NumberLike,
    constant,
    items,
    positive_constant,
    whole_number,
)
from oracle.conventions._axes import compass_turns, oriented
from oracle.conventions._structures import counterpart, filled, nested
from oracle.models import Model

_FORMS = {
    "1": "spherical({a_hmax})",
    "2": "exponential({a_hmax}/3)",
    "3": "gaussian({a_hmax}/sqrt(3))",
    "4": "power({a_hmax})",
    "5": "cosine({a_hmax}/pi)",
}
_COLUMNS = "it", "cc", "ang1", "ang2", "ang3", "a_hmax", "a_hmin", "a_vert"


def _structure(given: object, name: str, dimension: int) -> tuple[Constant, Model]:
    numbers = items(given, name, constant)
    if len(numbers) != len(_COLUMNS):
        raise DomainError(f"{name} must be [{', '.join(_COLUMNS)}], got {shown(given)}")
    kind, sill, azimuth, dip, roll, *ranges = numbers
    form = counterpart(_FORMS, str(whole_number(kind, f"it of {name}", least=None)), "GSLIB")
    if dimension < MAX_DIMENSION and dip.rational == roll.rational == 0:
        ranges[2] = ranges[0]  # It has no effect, and files often leave it at 0.
    major, *minor = (
        positive_constant(length, f"{column} of {name}")
        for length, column in zip(ranges, _COLUMNS[-3:], strict=True)
    )
    turns, ratios = compass_turns(azimuth, dip, roll), [length / major for length in minor]
    return sill, oriented(filled(form, a_hmax=major), turns, ratios, dimension)


def from_gslib(nugget: NumberLike, structures: MatrixLike, dimension: NumberLike = 3) -> Model:
    """The model of a GSLIB parameter file.

    Each structure is [it, cc, ang1, ang2, ang3, a_hmax, a_hmin, a_vert], as in the file. If one is
    anisotropic, the lag has `dimension` coordinates: east, north and up.

    >>> from_gslib("0.2", [[2, "0.8", 0, 0, 0, 30, 30, 30]])
    <Model 0.2*nugget() + 0.8*exponential(30/3)>
    """
    size = whole_number(dimension, "dimension", most=MAX_DIMENSION)
    parts = items(structures, "structures", lambda given, name: _structure(given, name, size))
    return nested(parts, nugget)
