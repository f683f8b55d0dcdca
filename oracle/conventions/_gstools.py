"""GSTools."""

import math
from collections.abc import Callable
from typing import Any

from flint import fmpq

from oracle.certified.internal.constant import FUNCTIONS, PI, UNIT, Constant
from oracle.certified.internal.errors import UnsupportedError
from oracle.certified.internal.inputs import constant, positive_constant
from oracle.conventions._axes import oriented
from oracle.conventions._origin import library_class, require_library_formulas
from oracle.conventions._structures import counterpart, nested, require_kind
from oracle.models import (
    Model,
    askey,
    ball_scheme,
    cauchy,
    circular,
    cubic,
    exponential,
    gaussian,
    j_bessel,
    matern,
    on_sphere,
    spherical,
    stable,
)

_TWO, _ROOT = Constant.of(fmpq(2)), FUNCTIONS["sqrt"]
_MODELS: dict[str, Callable[[Any, Constant], Model]] = {
    "Circular": lambda _, length: circular(length),
    "Cubic": lambda _, length: cubic(length),
    "Exponential": lambda _, length: exponential(length),
    "Gaussian": lambda _, length: gaussian(length),
    "HyperSpherical": lambda part, length: ball_scheme(part.dim, length),
    "JBessel": lambda part, length: j_bessel(part.nu, length),
    "Linear": lambda _, length: ball_scheme(1, length),
    "Matern": lambda part, length: _matern(constant(part.nu, "nu"), length),
    "Rational": lambda part, length: cauchy(
        part.alpha, length * _ROOT(constant(part.alpha, "alpha"))
    ),
    "Spherical": lambda _, length: spherical(length),
    "Stable": lambda part, length: stable(part.alpha, length),
    "SuperSpherical": lambda part, length: ball_scheme(
        _TWO * constant(part.nu, "nu") + UNIT, length
    ),
    "TPLSimple": lambda part, length: askey(part.nu, length),
}
# Above this smoothness GSTools computes the gaussian that is the Matérn's limit.
_SMOOTHEST_MATERN = 20
# What GSTools goes through from a lag to its variogram or covariance.
_FORMULAS = (
    *("cor", "correlation", "covariance", "variogram", "len_rescaled", "sill"),
    *("vario_spatial", "cov_spatial", "cor_spatial", "vario_nugget", "cov_nugget"),
    *("pykrige_vario", "vario_yadrenko", "isometrize", "_get_iso_rad"),
)


def _matern(nu: Constant, length: Constant) -> Model:
    if nu.value > _SMOOTHEST_MATERN:
        return gaussian(_TWO * length)
    return matern(nu, length / _ROOT(nu))


def _length(part: Any) -> Constant:
    length = constant(part.len_scale, "len_scale")
    # The gaussian's default is the double nearest to √π/2, which stands for that number.
    if part.rescale == math.sqrt(math.pi) / 2:
        return _TWO * length / _ROOT(PI)
    return length if part.rescale == 1 else length / constant(part.rescale, "rescale")


def _structure(part: Any) -> Model:
    require_library_formulas(part, "gstools", _FORMULAS)
    family = library_class(part, "gstools")
    name = part.name if family is None else family.__name__
    return counterpart(_MODELS, name, "GSTools")(part, _length(part))


def along_main_axis(model: Any) -> Model:
    """What `model.variogram` computes."""
    require_kind(model, "model", "a GSTools CovModel", "len_scale", "rescale", "anis", "angles")
    require_library_formulas(model, "gstools", _FORMULAS)
    parts = getattr(model, "models", [model])
    return nested([(part.var, _structure(part)) for part in parts], model.nugget)


def from_gstools(model: Any) -> Model:
    """A GSTools `CovModel` or sum of them, with its nugget, `rescale`, `anis` and `angles`.

    An anisotropic model takes a vector as its lag, like `vario_spatial`. A `Matern` with nu
    above 20 gives the gaussian that GSTools computes in its place. A class with a formula of its
    own is refused, whatever its name. With `latlon=True` it gives `on_sphere` at the chord, whose
    points are (longitude, latitude), where those of GSTools are (latitude, longitude).
    """
    isotropic = along_main_axis(model)
    if model.latlon:
        if model.temporal:
            raise UnsupportedError("model must not have both latlon=True and temporal=True")
        return on_sphere(isotropic, model.geo_scale, "chord")
    planes = [(i, j) for j in range(len(model.anis) + 1) for i in range(j)]
    # GSTools alternates the sense of its turns.
    turns = [
        ((j, i) if place % 2 else (i, j), constant(angle, "angles"))
        for place, ((i, j), angle) in enumerate(zip(planes, model.angles, strict=False))
    ]
    return oriented(isotropic, turns[::-1], [positive_constant(x, "anis") for x in model.anis])
