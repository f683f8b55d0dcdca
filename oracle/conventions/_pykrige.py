"""PyKrige."""

import sys
from typing import Any

from oracle.certified.internal.constant import UNIT
from oracle.certified.internal.errors import UnsupportedError, shown
from oracle.certified.internal.inputs import positive_constant
from oracle.conventions._axes import ABOUT_X, ABOUT_Y, ABOUT_Z, oriented, radians
from oracle.conventions._gstools import along_main_axis
from oracle.conventions._origin import own_formula
from oracle.conventions._structures import counterpart, filled, nested, require_kind
from oracle.models import Model, on_sphere

_FORMS = {
    "exponential": "exponential({range}/3)",
    "gaussian": "gaussian(4*{range}/7)",
    "hole-effect": "hole_effect({range}/3)",
    "linear": "linear()",
    "power": "power({exponent})",
    "spherical": "spherical({range})",
}
# However the sill was given, the object holds the partial one. A slope stands in its place.
_PARAMETERS = dict.fromkeys(_FORMS, ("sill", "range", "nugget")) | {
    "linear": ("sill", "nugget"),
    "power": ("sill", "exponent", "nugget"),
}
_IN_PLANE = {"anisotropy_angle": ABOUT_Z}, ["anisotropy_scaling"]
_IN_SPACE = (
    {"anisotropy_angle_x": ABOUT_X, "anisotropy_angle_y": ABOUT_Y, "anisotropy_angle_z": ABOUT_Z},
    ["anisotropy_scaling_y", "anisotropy_scaling_z"],
)


def _require_function(kriging: Any, expected: object) -> None:
    """PyKrige computes with `variogram_function`, of which `variogram_model` is only a label."""
    if getattr(kriging, "variogram_function", expected) != expected:
        raise own_formula(kriging, "variogram_function", "pykrige")


def _library_function(name: str) -> object:
    functions = sys.modules.get("pykrige.variogram_models")
    return getattr(functions, f"{name.replace('-', '_')}_variogram_model", None)


def _isotropic(kriging: Any) -> Model:
    if kriging.variogram_model == "custom" and getattr(kriging, "model", None) is not None:
        _require_function(kriging, getattr(kriging.model, "pykrige_vario", None))
        return along_main_axis(kriging.model)
    form = counterpart(_FORMS, kriging.variogram_model, "PyKrige")
    _require_function(kriging, _library_function(kriging.variogram_model))
    names = _PARAMETERS[kriging.variogram_model]
    parameters = dict(zip(names, kriging.variogram_model_parameters, strict=True))
    return nested([(parameters["sill"], filled(form, **parameters))], parameters["nugget"])


def _geographic(kriging: Any) -> Model:
    """PyKrige measures the arc in degrees, and ignores any anisotropy."""
    isotropic = _isotropic(kriging)
    if kriging.variogram_model != "custom" or not kriging.model.latlon:
        return on_sphere(isotropic, "180/pi")
    if kriging.model.geo_scale != 1:
        raise UnsupportedError(
            "a GSTools model must have geo_scale=1 in PyKrige, which hands it an arc in radians "
            f"whatever its unit, got {shown(kriging.model.geo_scale)}"
        )
    return on_sphere(isotropic, 1, "chord")


def from_pykrige(kriging: Any) -> Model:
    """The model that an `OrdinaryKriging`, a `UniversalKriging` or their 3-D kin holds.

    With geographic coordinates it gives `on_sphere`, with distances in degrees.
    """
    kind = "a PyKrige object such as OrdinaryKriging"
    require_kind(kriging, "kriging", kind, "variogram_model", "variogram_model_parameters")
    if getattr(kriging, "coordinates_type", "euclidean") != "euclidean":
        return _geographic(kriging)
    angles, scalings = _IN_PLANE if hasattr(kriging, "anisotropy_angle") else _IN_SPACE
    return oriented(
        _isotropic(kriging),
        [(axes, radians(getattr(kriging, name), name)) for name, axes in angles.items()],
        [UNIT / positive_constant(getattr(kriging, name), name) for name in scalings],
    )
