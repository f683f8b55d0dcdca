"""scikit-gstat."""

from oracle.audit._adapters._problems import (
    SMOOTHNESSES,
    lines,
    origin_check,
    smooth_kriging,
    variogram_check,
)
from oracle.audit._check import Adapter

_MODEL = "oracle.conventions.from_skgstat(variogram)"
_VARIOGRAM = "variogram.fitted_model(lag)"
_SHAPES = {"stable": 1.5, "matern": 2.5}
# It uses only the samples within the range, which here is all of them.
_KRIGING = """
    kriging = skgstat.OrdinaryKriging(variogram, min_points=1, max_points=len(samples))
    estimate = kriging.transform(target[:1], target[1:])
"""


def _setup(name: str, length: object = 7, data: str = "[0, 1, 3], [1, 4, 2]", **fit: object) -> str:
    more = "".join(f", fit_{key}={given}" for key, given in fit.items() if given)
    return f"""
        import skgstat
        variogram = skgstat.Variogram(
            {data}, model={name!r}, fit_method='manual',
            fit_range={length}, fit_sill=1{more})
    """


ADAPTER = Adapter(
    "scikit-gstat",
    [
        *(
            variogram_check(f"{x} variogram", _setup(x, shape=_SHAPES.get(x)), _VARIOGRAM, _MODEL)
            for x in ("spherical", "exponential", "gaussian", "cubic", *_SHAPES)
        ),
        origin_check(_setup("spherical", nugget=0.5), _VARIOGRAM, _MODEL),
        *(
            variogram_check(
                f"matern variogram at {lag} against nu",
                lines(_setup("matern", 4, shape="nu"), f"lag = {lag}"),
                _VARIOGRAM,
                _MODEL,
                argument="nu",
                values=SMOOTHNESSES,
            )
            for lag in (0.001, 0.5)
        ),
        *smooth_kriging(
            lines(_setup("gaussian", "2 * scale", "samples, values"), _KRIGING),
            ("estimate", "kriging.sigma"),
            _MODEL,
        ),
    ],
)
