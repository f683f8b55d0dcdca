"""GSTools."""

from oracle.audit._adapters._problems import (
    FREQUENCIES,
    decades,
    map_kriging,
    origin_check,
    smooth_kriging,
    variogram_check,
)
from oracle.audit._adapters._workflow import estimator_check, fit_checks, ties_check
from oracle.audit._check import Adapter, Check
from oracle.audit._programs.gstools import PROGRAM

_MODEL = "oracle.conventions.from_gstools(model)"
_VARIOGRAM = "model.variogram(lag)"
_SPECTRUM = {
    "call": "(2 * np.pi) ** 3 * model.spectrum(np.array([2 * np.pi * frequency]))",
    "truth": f"oracle.spectrum({_MODEL}, frequency, dimension=3)",
}
_RESULTS = "estimate", "variance"
_HANKEL = "It is a numerical Hankel transform, which is allowed 10% here."
_GAUSSIAN_LIMIT = "Above nu = 20 it takes the gaussian limit for the model, as its manual says."
# `from_gstools` would give that limit, and so hide how far it is from the model.
_TRUE_MATERN = "oracle.matern(nu, f'1/sqrt({nu.hex()})')"
_NUS = [0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 15.0, 20.0, 20.001, 25.0, 30.0]


def _setup(family: str, length: object = 7, dim: int = 3) -> str:
    """`family` is a class's name and perhaps a parameter, such as "Matern nu=2.5"."""
    name, *parameters = family.split()
    arguments = ", ".join([f"dim={dim}", f"len_scale={length}", *parameters])
    return f"import gstools as gs, numpy as np\nmodel = gs.{name}({arguments})"


def _spectrum(family: str, *, numerical: bool = False) -> Check:
    return Check(
        f"{family} spectrum",
        setup=_setup(family, 1),
        call=_SPECTRUM["call"],
        truth=_SPECTRUM["truth"],
        argument="frequency",
        values=FREQUENCIES,
        discretisation=0.1 if numerical else 0,
        note=_HANKEL if numerical else "",
    )


def _integral_scale(family: str, *, numerical: bool = False) -> Check:
    return Check(
        f"{family} integral_scale",
        setup=_setup(family, "length"),
        call="model.integral_scale",
        truth=f"oracle.integral_range({_MODEL}) / 2",
        argument="length",
        values=decades(-3, 7, (1,)),
        discretisation=1e-6 if numerical else 0,
        note="It is a numerical integral, which is allowed 1e-6 here." if numerical else "",
    )


def _kriging(family: str, length: object, kind: str, *options: str) -> str:
    arguments = ", ".join(["model", "samples.T", "values", *options, "exact=True"])
    solve = f"estimate, variance = gs.krige.{kind}({arguments})(target)"
    return f"{_setup(family, length, 2)}\n{solve}"


def _kriging_checks(label: str, *options: str) -> list[Check]:
    ordinary = _kriging("Gaussian rescale=1", "scale", "Ordinary", *options)
    checks = smooth_kriging(ordinary, _RESULTS, _MODEL, label)
    for degree, drift in enumerate(("'linear'", "'quadratic'"), start=1):
        universal = _kriging("Spherical", 300, "Universal", drift, *options)
        checks += map_kriging(degree, universal, _RESULTS, _MODEL, label)
    return checks


_DIMENSIONS = {"Linear": 1, "Circular": 2}
_FAMILIES = [
    *("Spherical", "Exponential", "Gaussian", "Cubic", "Linear", "Circular", "Stable alpha=1.5"),
    *("Matern nu=2.5", "Rational alpha=2", "JBessel nu=0.5", "SuperSpherical nu=2"),
    "TPLSimple nu=3",
]
_IMPORT = "import gstools as gs"
_ESTIMATE = "gs.vario_estimate(samples.T, values, edges{})[1][k]"
_FIT = """
    import gstools as gs
    lags, semivariances = gs.vario_estimate(samples.T, values, edges)
    model = gs.Spherical(dim=2)
    model.fit_variogram(lags, semivariances, loss='linear')
    fitted = model.variogram(lags)
"""
_WORKFLOW = [
    estimator_check("vario_estimate", _IMPORT, _ESTIMATE.format("")),
    ties_check("vario_estimate", _IMPORT, _ESTIMATE.format(""), "left"),
    estimator_check(
        "vario_estimate, cressie",
        _IMPORT,
        _ESTIMATE.format(", estimator='cressie'"),
        "estimator='cressie'",
    ),
    estimator_check(
        "vario_estimate in a direction",
        _IMPORT,
        _ESTIMATE.format(", direction=[[2, 1]], angles_tol=np.radians(30), bandwidth=12"),
        "direction=[2, 1], tolerance=30, bandwidth=12",
    ),
    *fit_checks("fit_variogram", _FIT),
]
ADAPTER = Adapter(
    "gstools",
    [
        *(
            variogram_check(
                f"{x} variogram", _setup(x, 7, _DIMENSIONS.get(x, 3)), _VARIOGRAM, _MODEL
            )
            for x in _FAMILIES
        ),
        origin_check(_setup("Spherical nugget=0.5"), _VARIOGRAM, _MODEL),
        variogram_check(
            "Matern nu=20 variogram",
            _setup("Matern nu=20", 1),
            _VARIOGRAM,
            _MODEL,
            values=decades(-18, 1, (1,)),
        ),
        variogram_check(
            "Matern variogram against nu",
            _setup("Matern nu=nu", 1) + "\nlag = 0.1",
            _VARIOGRAM,
            _TRUE_MATERN,
            argument="nu",
            values=_NUS,
            discretisation=0.1,
            note=_GAUSSIAN_LIMIT,
        ),
        *map(_spectrum, ("Exponential", "Gaussian", "Matern nu=2.5", "HyperSpherical")),
        *map(_spectrum, ("JBessel nu=2", "JBessel nu=10")),
        _spectrum("Spherical", numerical=True),
        Check(
            "Matern spectrum against nu",
            setup=_setup("Matern nu=nu", 1) + "\nfrequency = 0.5",
            call=_SPECTRUM["call"],
            truth=f"oracle.spectrum({_TRUE_MATERN}, frequency, dimension=3)",
            argument="nu",
            values=_NUS,
            discretisation=0.5,
            note=_GAUSSIAN_LIMIT,
        ),
        _integral_scale("Matern nu=2.5"),
        _integral_scale("Spherical", numerical=True),
        _integral_scale("JBessel nu=0.5", numerical=True),
        *_kriging_checks(""),
        *_kriging_checks(", pseudo_inv=False", "pseudo_inv=False"),
        *_WORKFLOW,
    ],
    program=PROGRAM,
)
