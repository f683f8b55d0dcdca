"""GSTools."""

import math
from typing import Any

from oracle.certified._errors import UnsupportedError
from oracle.certified._inputs import constant, positive_constant
from oracle.conventions._axes import ABOUT_X, ABOUT_Y, ABOUT_Z, oriented
from oracle.conventions._origin import library_class, require_library_formulas
from oracle.conventions._structures import counterpart, filled, nested, require_kind
from oracle.models import Model

_FORMS = {
    "Circular": "circular(L)",
    "Cubic": "cubic(L)",
    "Exponential": "exponential(L)",
    "Gaussian": "gaussian(L)",
    "HyperSpherical": "ball_scheme({dim}, L)",
    "JBessel": "j_bessel({nu}, L)",
    "Linear": "ball_scheme(1, L)",
    "Matern": "matern({nu}, L/sqrt({nu}))",
    "Rational": "cauchy({alpha}, L*sqrt({alpha}))",
    "Spherical": "spherical(L)",
    "Stable": "stable({alpha}, L)",
    "SuperSpherical": "ball_scheme(2*{nu} + 1, L)",
    "TPLSimple": "polynomial(BINOMIALS, L)",
}
# The gaussian's default is the double nearest to √π/2, which stands for that number.
_LENGTHS = {1.0: "{len_scale}", math.sqrt(math.pi) / 2: "2*{len_scale}/sqrt(pi)"}
# Above this smoothness GSTools computes the gaussian that is the Matérn's limit.
_SMOOTHEST_MATERN = 20
# What GSTools goes through from a lag to its variogram or covariance.
_FORMULAS = (
    *("cor", "correlation", "covariance", "variogram", "len_rescaled", "sill"),
    *("vario_spatial", "cov_spatial", "cor_spatial", "vario_nugget", "cov_nugget"),
    *("pykrige_vario", "isometrize", "_get_iso_rad"),
)


def _binomials(exponent: float) -> str:
    if exponent != int(exponent):
        raise UnsupportedError(f"TPLSimple has a counterpart for a whole nu only, got {exponent}")
    return str([(-1) ** k * math.comb(int(exponent), k) for k in range(int(exponent) + 1)])


def _structure(part: Any) -> Model:
    require_library_formulas(part, "gstools", _FORMULAS)
    family = library_class(part, "gstools")
    name = part.name if family is None else family.__name__
    form = counterpart(_FORMS, name, "GSTools")
    if name == "Matern" and part.nu > _SMOOTHEST_MATERN:
        form = "gaussian(2*L)"
    if name == "TPLSimple":
        form = form.replace("BINOMIALS", _binomials(part.nu))
    form = form.replace("L", _LENGTHS.get(part.rescale, "{len_scale}/{rescale}"))
    names = "len_scale", "rescale", "dim", "nu", "alpha"
    return filled(form, **{name: getattr(part, name, None) for name in names})


def along_main_axis(model: Any) -> Model:
    """What `model.variogram` computes."""
    require_kind(model, "model", "a GSTools CovModel", "len_scale", "rescale", "anis", "angles")
    if model.latlon:
        raise UnsupportedError("model must be of a flat space, got one with latlon=True")
    require_library_formulas(model, "gstools", _FORMULAS)
    parts = getattr(model, "models", [model])
    return nested([(part.var, _structure(part)) for part in parts], model.nugget)


def from_gstools(model: Any) -> Model:
    """A GSTools `CovModel` or sum of them, with its nugget, `rescale`, `anis` and `angles`.

    An anisotropic model takes a vector as its lag, like `vario_spatial`. A `Matern` with nu
    above 20 gives the gaussian that GSTools computes in its place. A class with a formula of its
    own is refused, whatever its name.
    """
    isotropic = along_main_axis(model)
    angles = [constant(angle, "angles") for angle in model.angles]
    turns = list(zip((ABOUT_Z, ABOUT_Y, ABOUT_X), angles, strict=False))
    return oriented(isotropic, turns[::-1], [positive_constant(x, "anis") for x in model.anis])
