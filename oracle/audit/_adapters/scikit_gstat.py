"""scikit-gstat."""

from oracle.audit._adapters._problems import (
    SMOOTHNESSES,
    lines,
    origin_check,
    smooth_kriging,
    variogram_check,
)
from oracle.audit._adapters._workflow import estimator_check, fit_checks, survey_check, ties_check
from oracle.audit._check import Adapter
from oracle.audit._programs.scikit_gstat import PROGRAM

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


_BINNED = """
    import skgstat
    variogram = skgstat.{}(samples, values, bin_func=edges[1:], {})
"""
_UNFITTED = _BINNED.format("Variogram", "fit_method=None")
_SEMIVARIANCE = "variogram.experimental[k]"
_FIT = """
    lags, semivariances = variogram.bins, variogram.experimental
    fitted = variogram.fitted_model(lags)
"""
# It takes the sill that is most likely, to which the likelihood is flat.
_LIKELIHOOD = """
    from skgstat.util.likelihood import get_likelihood
    from scipy.spatial.distance import cdist
    inverse = np.linalg.inv(0.75 * np.exp(-3 * cdist(samples, samples) / length) + np.eye(40) / 4)
    residuals = values - inverse.sum(axis=0) @ values / inverse.sum()
    sill = residuals @ inverse @ residuals / 40
    model = sill * oracle.as_model(f'nugget()/4 + 0.75*exponential({length}/3)')
"""
_SURVEYED = _setup("exponential", "length", "samples, values, use_nugget=True", nugget=0.25)
_WORKFLOW = [
    *(
        estimator_check(
            f"{name} estimator",
            _BINNED.format("Variogram", f"fit_method=None, estimator={name!r}"),
            _SEMIVARIANCE,
            f"estimator={name!r}",
        )
        for name in ("matheron", "cressie", "dowd")
    ),
    ties_check("matheron estimator", _UNFITTED, _SEMIVARIANCE, "left"),
    estimator_check(
        "DirectionalVariogram",
        _BINNED.format(
            "DirectionalVariogram",
            "\n        azimuth=0, tolerance=60, directional_model='compass'",
        ),
        _SEMIVARIANCE,
        "direction=[1, 0], tolerance=30",
        note="Its tolerance is the whole opening of the cone.",
    ),
    *fit_checks("fit", lines(_BINNED.format("Variogram", "use_nugget=True"), _FIT)),
    survey_check(
        "cross_validate",
        _SURVEYED,
        "variogram.cross_validate(metric='mse', seed=0)",
        f"oracle.cross_validate(\n    {_MODEL}, samples, values, nearest=15, radius=length"
        ").mean_squared_error",
        values=[60, 100, 160],
    ),
    survey_check(
        "get_likelihood",
        lines(_SURVEYED, _LIKELIHOOD),
        "-get_likelihood(variogram)([length, 3, 1])",
        "oracle.log_likelihood(model, samples, values, degree=0)",
    ),
]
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
        *_WORKFLOW,
    ],
    program=PROGRAM,
)
