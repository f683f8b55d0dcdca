"""scikit-gstat."""

from typing import Any

from oracle.certified._errors import UnsupportedError, shown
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


def from_skgstat(variogram: Any) -> Model:
    """The fitted model of a scikit-gstat `Variogram`, which may be a sum such as "cubic+stable"."""
    require_kind(variogram, "variogram", "a scikit-gstat Variogram", "describe", "cof")
    described = variogram.describe()  # It fits the model if that has not been done.
    if described["dist_func"] != "euclidean":
        raise UnsupportedError(
            f"variogram must have the euclidean distance, got {shown(described['dist_func'])}"
        )
    names = described["model"]
    if names == "sum_models":
        names = described["params"]["model"]
    numbers, structures = iter(variogram.cof), []
    for name in names.split("+"):
        form = counterpart(_FORMS, name, "scikit-gstat")
        length, sill = next(numbers), next(numbers)
        shape = next(numbers) if "{shape}" in form else None
        structures.append((sill, filled(form, range=length, shape=shape)))
    return nested(structures, next(numbers, 0))
