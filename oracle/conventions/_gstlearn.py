"""gstlearn."""

import sys
from typing import Any

from oracle.certified.internal.errors import UnsupportedError
from oracle.certified.internal.inputs import MAX_DIMENSION, positive_constant
from oracle.conventions._axes import ABOUT_X, ABOUT_Y, ABOUT_Z, oriented, radians
from oracle.conventions._origin import library_class
from oracle.conventions._structures import counterpart, filled, nested, require_kind
from oracle.models import Model, nugget

_FORMS = {
    "BESSELJ": "j_bessel({param}, {scale})",
    "CAUCHY": "cauchy({param}, {scale})",
    "CAUCHY_GEN": "generalised_cauchy({param}, {second_param}, {scale})",
    "COSEXP": "product(exponential({scale}), cosine({scale}*{param}/(2*pi)))",
    "COSINUS": "cosine({scale}/(2*pi))",
    "CUBIC": "cubic({scale})",
    "EXPONENTIAL": "exponential({scale})",
    "GAMMA": "generalised_cauchy(1, {param}, {scale})",
    "GAUSSIAN": "gaussian({scale})",
    "LINEAR": "linear()/{scale}",
    "MATERN": "matern({param}, {scale})",
    "POWER": "power({param})/{scale}^{param}",
    "SINCARD": "cardinal_sine({scale})",
    "SPHERICAL": "spherical({scale})",
    "STABLE": "stable({param}, {scale})",
    "TRIANGLE": "ball_scheme(1, {scale})",
    "WENDLAND0": "polynomial([1, -2, 1], {scale})",
    "WENDLAND1": "polynomial([1, 0, -10, 20, -15, 4], {scale})",
    "WENDLAND2": "polynomial([1, 0, -28/3, 0, 70, -448/3, 140, -64, 35/3], {scale})",
}


def _structure(part: Any) -> Model:
    name = part.getType().getKey()
    if name == "NUGGET":
        return nugget()
    form = counterpart(_FORMS, name, "gstlearn")
    # On a sphere its covariance matrices take longitude and latitude for flat coordinates.
    if part.getSpaceType().getKey() != "RN" or part.isNoStat():
        raise UnsupportedError(f"model must be stationary in a flat space, which its {name} is not")
    # These are the lengths that it computes with, whether it was given ranges or scales.
    first, *others = (positive_constant(scale, "scale") for scale in part.getScales())
    if len(others) >= MAX_DIMENSION and any(part.getAnisoAngles()):
        raise UnsupportedError(f"model may be turned in {MAX_DIMENSION} dimensions at most")
    planes = (ABOUT_Z, ABOUT_Y, ABOUT_X) if len(others) > 1 else (ABOUT_Z,)
    angles = (radians(angle, "angles") for angle in part.getAnisoAngles())
    second_param = part.getParam(1) if name == "CAUCHY_GEN" else None
    isotropic = filled(form, scale=first, param=part.getParam(), second_param=second_param)
    return oriented(isotropic, list(zip(planes, angles, strict=False)), [x / first for x in others])


def _leaves_out_a_structure(model: Any) -> bool:
    """No flag shows `setActiveCovList`, but the variance at a kriging's target does."""
    if library_class(model, "gstlearn") is None:
        return False
    library = sys.modules["gstlearn"]
    at_target = model.eval0(0, 0, library.CovCalcMode(library.ECalcMember.RHS))
    return bool(at_target != model.eval0(0, 0))


def _require_plain_sum(model: Any) -> None:
    """Refuse the settings under which gstlearn does not compute with the sum of the structures."""
    require_kind(model, "model", "a gstlearn Model", "getCovMode", "getCovAnisoList")
    mode = model.getCovMode().getKey()
    if mode != "NONE":
        raise UnsupportedError(
            f"model must have no tapering, convolution or anamorphosis, got the mode {mode}"
        )
    structures = model.getCovAnisoList()
    for index in range(model.getNCov()):
        if structures.isFiltered(index):
            raise UnsupportedError(
                f"model must have no filtered structure, since gstlearn kriges with that between "
                f"samples but not at the target; call setCovFiltered({index}, False) on a copy"
            )
    if model.getNCov() and _leaves_out_a_structure(model):
        raise UnsupportedError("model must have all its structures active; call setAllCovActive()")


def from_gstlearn(model: Any) -> Model:
    """A gstlearn `Model` of one variable, with each structure's own scales and angles.

    A model that is filtered, tapered, convolved or under an anamorphosis is refused.
    """
    require_kind(model, "model", "a gstlearn Model", "getNVar", "getNCov", "getCovAniso")
    if model.getNVar() != 1:
        raise UnsupportedError(f"model must be of one variable, got one of {model.getNVar()}")
    _require_plain_sum(model)
    parts = map(model.getCovAniso, range(model.getNCov()))
    return nested((part.getSill(0, 0), _structure(part)) for part in parts)
