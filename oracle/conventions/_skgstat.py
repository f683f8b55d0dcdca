"""scikit-gstat."""

import sys
from typing import Any

from oracle.certified.internal.errors import UnsupportedError, shown
from oracle.conventions._origin import own_formula, require_library_formulas
from oracle.conventions._structures import counterpart, filled, nested, require_kind
from oracle.models import Model

_FORMS = {
    "cubic": "cubic({range})",
    "exponential": "exponential({range}/3)",
    "gaussian": "gaussian({range}/2)",
    "matern": "matern({shape}, {range}/(4*sqrt({shape})))",
    "spherical": "spherical({range})",
    "stable": "stable({shape}, {range}/3^(1/{shape}))",
}
_FORMULAS = "fitted_model", "fitted_model_function", "transform"


def _require_plain_distance(variogram: Any, metric: object) -> None:
    if metric != "euclidean":
        raise UnsupportedError(f"variogram must have the euclidean distance, got {shown(metric)}")
    options = getattr(getattr(variogram, "metric_space", None), "dist_metric_kwargs", None)
    if options:
        raise UnsupportedError(
            f"variogram must have the euclidean distance with no options, got {shown(options)}"
        )


def _require_library_function(variogram: Any, name: str) -> None:
    """A function made with `functools.wraps` is described by the name of the one that it wraps."""
    expected = getattr(sys.modules.get("skgstat.models"), name, None)
    if getattr(variogram, "model", expected) is not expected:
        raise own_formula(variogram, "model", "skgstat")


def from_skgstat(variogram: Any) -> Model:
    """The fitted model of a scikit-gstat `Variogram`, which may be a sum such as "cubic+stable"."""
    require_kind(variogram, "variogram", "a scikit-gstat Variogram", "describe", "cof")
    described = variogram.describe()  # It fits the model if that has not been done.
    require_library_formulas(variogram, "skgstat", _FORMULAS)
    _require_plain_distance(variogram, described["dist_func"])
    names = described["model"]
    if names == "sum_models":
        names = described["params"]["model"]
    elif names in _FORMS:
        _require_library_function(variogram, names)
    numbers, structures = iter(variogram.cof), []
    for name in names.split("+"):
        form = counterpart(_FORMS, name, "scikit-gstat")
        length, sill = next(numbers), next(numbers)
        shape = next(numbers) if "{shape}" in form else None
        structures.append((sill, filled(form, range=length, shape=shape)))
    return nested(structures, next(numbers, 0))
