"""R's gstat."""

from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import (
    MAX_DIMENSION,
    NumberLike,
    VectorLike,
    constant,
    items,
    positive_constant,
    whole_number,
)
from oracle.conventions._axes import compass_turns, oriented
from oracle.conventions._structures import counterpart, filled, nested
from oracle.models import Model

_FORMS = {
    "Bes": "matern(1, {range})",
    "Cir": "circular({range})",
    "Exc": "stable({kappa}, {range})",
    "Exp": "exponential({range})",
    "Gau": "gaussian({range})",
    "Hol": "cardinal_sine({range})",
    "Lin": "ball_scheme(1, {range})",
    "Mat": "matern({kappa}, {range})",
    "Nug": "nugget()",
    "Pen": "ball_scheme(5, {range})",
    "Per": "cosine({range}/(2*pi))",
    "Pow": "power({range})",
    "Sph": "spherical({range})",
    "Spl": "power_log(2)",
    "Ste": "matern({kappa}, {range}/(2*sqrt({kappa})))",
    "Wav": "cardinal_sine({range}/pi)",
}


def _with_anis(model: Model, anis: VectorLike, dimension: NumberLike | None) -> Model:
    numbers = items(anis, "anis", constant)
    if len(numbers) not in (2, 5):
        raise DomainError(f"anis must have 2 or 5 numbers, got {shown(anis)}")
    size = 2 if len(numbers) == 2 else 3
    if dimension is not None:
        size = whole_number(dimension, "dimension", most=MAX_DIMENSION)
    azimuth, dip, roll, *ratios = numbers if numbers[2:] else (numbers[0], 0, 0, numbers[1], 1)
    ranges = [positive_constant(ratio, "a ratio in anis") for ratio in ratios]
    return oriented(model, compass_turns(azimuth, dip, roll), ranges, size)


def from_gstat(
    psill: NumberLike,
    model: str,
    range: NumberLike = 0,
    nugget: NumberLike = 0,
    *,
    anis: VectorLike | None = None,
    kappa: NumberLike = 0.5,
    dimension: NumberLike | None = None,
) -> Model:
    """The model of gstat's `vgm` with these arguments. In place of `add.to`, add the models.

    `anis` is (azimuth, ratio) or (azimuth, dip, roll, ratio, ratio), with GSLIB's angles. The lag
    then has two coordinates or three, unless `dimension` says otherwise.

    >>> from_gstat(1, "Sph", 10, anis=[30, "1/2"])
    <Model anisotropic(spherical(10), [[1/2, sin(pi*60/180)], [-sin(pi*60/180)/(1/2), 1]])>
    """
    form = counterpart(_FORMS, model, "gstat")
    if model == "Lin" and constant(range, "range").rational == 0:
        form = "linear()"
    structure = filled(form, range=range, kappa=kappa)
    if anis is not None:
        structure = _with_anis(structure, anis, dimension)
    return nested([(constant(psill, "psill"), structure)], nugget)
