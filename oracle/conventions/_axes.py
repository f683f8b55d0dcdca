"""Geometric anisotropy from turns of the axes and a ratio of ranges for each."""

from collections.abc import Sequence
from typing import TypeAlias

from flint import fmpq

from oracle.certified.internal.constant import FUNCTIONS, PI, UNIT, Constant
from oracle.certified.internal.errors import UnsupportedError
from oracle.certified.internal.inputs import MAX_COORDINATES, constant
from oracle.models import Model, anisotropic

Turn: TypeAlias = tuple[tuple[int, int], Constant]
"""The first of two axes moves towards the second by an angle in radians."""

ABOUT_X, ABOUT_Y, ABOUT_Z = (1, 2), (2, 0), (0, 1)
_ZERO = Constant.of(fmpq(0))
_MOST_TURNS = 6
"""Those of four dimensions. Each may double the length of the matrix's text."""


def radians(degrees: object, name: str) -> Constant:
    return PI * constant(degrees, name) / Constant.of(fmpq(180))


def _shortened(number: Constant) -> Constant:
    return number if number.rational is None else Constant.of(number.rational)


def _combined(*pairs: tuple[Constant, Constant]) -> Constant:
    """A sum of products, whose text shows no factor 0 or 1."""
    terms = [y if x == UNIT else x if y == UNIT else x * y for x, y in pairs]
    first, *rest = [term for term in terms if term != _ZERO] or [_ZERO]
    return _shortened(sum(rest, first))


def oriented(
    model: Model, turns: Sequence[Turn], ratios: Sequence[Constant], dimension: int | None = None
) -> Model:
    """The model whose range along each turned axis is its own times that axis's ratio.

    The first axis has the ratio 1, which is not listed. Each turn moves the axes as the turns
    before it left them. With a `dimension`, the lag's later coordinates are 0.
    """
    if all(ratio == UNIT for ratio in ratios):
        return model
    size = len(ratios) + 1
    if size > MAX_COORDINATES:
        raise UnsupportedError(
            f"model may be anisotropic in {MAX_COORDINATES} dimensions at most, got {size}"
        )
    turns = [(axes, angle) for axes, angle in turns if angle != _ZERO]
    if len(turns) > _MOST_TURNS:
        raise UnsupportedError(
            f"model may have {_MOST_TURNS} angles that are not 0, got {len(turns)}"
        )
    rows = [[UNIT if i == j else _ZERO for j in range(dimension or size)] for i in range(size)]
    for (i, j), angle in turns:
        cosine, sine = (_shortened(FUNCTIONS[name](angle)) for name in ("cos", "sin"))
        columns = list(zip(rows[i], rows[j], strict=True))
        rows[i] = [_combined((cosine, x), (sine, y)) for x, y in columns]
        rows[j] = [_combined((-sine, x), (cosine, y)) for x, y in columns]
    matrix = [
        [str(x if ratio == UNIT else _shortened(x / ratio)) for x in row]
        for row, ratio in zip(rows, [UNIT, *ratios], strict=True)
        if any(x != _ZERO for x in row)
    ]
    return anisotropic(model, matrix)


def compass_turns(azimuth: object, dip: object, roll: object) -> list[Turn]:
    """GSLIB's ang1, ang2 and ang3 in degrees, which gstat takes too."""
    from_east = Constant.of(fmpq(90)) - constant(azimuth, "ang1")
    return [
        (ABOUT_Z, radians(_shortened(from_east), "ang1")),
        (ABOUT_Y, -radians(dip, "ang2")),
        (ABOUT_X, radians(roll, "ang3")),
    ]
