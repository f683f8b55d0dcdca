"""PyKrige."""

from oracle.audit._adapters._problems import (
    lines,
    map_kriging,
    origin_check,
    smooth_kriging,
    variogram_check,
)
from oracle.audit._adapters._workflow import SURVEY, fit_checks, survey_check
from oracle.audit._check import Adapter, Check
from oracle.audit._programs.pykrige import PROGRAM

_MODEL = "oracle.conventions.from_pykrige(kriging)"
_VARIOGRAM = "kriging.variogram_function(kriging.variogram_model_parameters, np.array([lag]))"
_RESULTS = "estimate", "variance"
_PARAMETERS = {
    **{name: [1, 7, 0] for name in ("spherical", "exponential", "gaussian", "hole-effect")},
    "linear": [0.7, 0],
    "power": [0.7, 1.5, 0],
}
_LINEAR = ", drift_terms=['regional_linear']"
_QUADRATIC = """,
    drift_terms=['regional_linear', 'functional'],
    functional_drift=[lambda x, y: x * x, lambda x, y: x * y, lambda x, y: y * y]"""


def _setup(name: str, parameters: object) -> str:
    return f"""
        import numpy as np, pykrige
        kriging = pykrige.OrdinaryKriging([0, 1, 3], [0, 2, 1], [1, 4, 2], {name!r}, {parameters})
    """


def _kriging(kind: str, name: str, length: str, drift: str = "") -> str:
    return (
        "import pykrige\n"
        f"kriging = pykrige.{kind}Kriging(*samples.T, values, {name!r}, [1, {length}, 0]{drift})\n"
        "estimate, variance = kriging.execute('points', *target)"
    )


_FITTED = """
    import pykrige
    kriging = pykrige.OrdinaryKriging(*samples.T, values, 'spherical', nlags=8)
    lags, semivariances = kriging.lags, kriging.semivariance
    fitted = kriging.variogram_function(kriging.variogram_model_parameters, lags)
"""
# Its classes divide the span of the distances equally.
_EDGES = """
    from scipy.spatial.distance import pdist
    edges = np.linspace(pdist(samples).min(), pdist(samples).max(), 9)
"""
_RESIDUALS = """
    import pykrige
    kriging = pykrige.OrdinaryKriging(
        *samples.T, values, 'exponential', [1, length, 0.25], enable_statistics=True)
"""
_WORKFLOW = [
    Check(
        "semivariance",
        setup=lines(SURVEY, _FITTED, _EDGES),
        call="semivariances[k]",
        truth="oracle.experimental_variogram(samples, values, edges).semivariances[k]",
        argument="k",
        values=range(1, 5),
    ),
    *fit_checks(
        "automatic fit", _FITTED, convention="It minimises a soft L1 loss, not the sum of squares."
    ),
    survey_check(
        "cross-validation: the last residual",
        _RESIDUALS,
        "kriging.delta[-1]",
        f"-oracle.cross_validate({_MODEL}, samples, values).estimates[-1] + values[-1]",
        note="It kriges each sample from those before it, so only the last has all the others.",
    ),
]
ADAPTER = Adapter(
    "pykrige",
    [
        *(
            variogram_check(f"{name} variogram", _setup(name, parameters), _VARIOGRAM, _MODEL)
            for name, parameters in _PARAMETERS.items()
        ),
        origin_check(_setup("spherical", [1, 7, 0.5]), _VARIOGRAM, _MODEL),
        *smooth_kriging(_kriging("Ordinary", "gaussian", "7 * scale / 4"), _RESULTS, _MODEL),
        *map_kriging(0, _kriging("Ordinary", "spherical", "300"), _RESULTS, _MODEL),
        *map_kriging(1, _kriging("Universal", "spherical", "300", _LINEAR), _RESULTS, _MODEL),
        *map_kriging(2, _kriging("Universal", "spherical", "300", _QUADRATIC), _RESULTS, _MODEL),
        *_WORKFLOW,
    ],
    program=PROGRAM,
)
