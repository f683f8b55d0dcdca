"""Each constructor gives the variogram that the installed library computes."""

import pytest

import oracle
from oracle import conventions

pytestmark = [pytest.mark.peers, pytest.mark.filterwarnings("ignore")]

LAGS = [[0.3, 0.1, -0.2], [-1.0, 2.0, 0.5], [2.5, 0.75, 1.25], [9.0, -4.0, 3.0]]
SAMPLES = [[0, 0, 1], [1, 2, 0], [3, 1, 2], [2, 4, 5], [5, 3, 1], [4, 0, 3]]
VALUES = [1.0, 4.0, 2.0, 7.0, 3.0, 5.0]


def assert_matches(model, library, dimension):
    for lag in LAGS:
        truth = float(oracle.variogram(model, lag[:dimension]))
        assert library(lag[:dimension]) == pytest.approx(truth, rel=1e-11)


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_gstools(dimension):
    import gstools as gs

    common = {"dim": dimension, "var": 2.5, "len_scale": 7, "nugget": 0.1}
    common |= {"anis": [0.5, 0.3][: dimension - 1] or 1, "angles": [0.4, -0.7, 1.1]}
    plain = gs.Circular, gs.Cubic, gs.Exponential, gs.Gaussian, gs.HyperSpherical, gs.Linear
    models = [
        *(family(**common) for family in (*plain, gs.Spherical)),
        *(family(nu=3, **common) for family in (gs.JBessel, gs.SuperSpherical, gs.TPLSimple)),
        *(family(alpha=1.3, rescale=3, **common) for family in (gs.Rational, gs.Stable)),
        gs.Matern(nu=1.3, **common) + gs.Gaussian(**common),
        gs.TPLSimple(nu=2.7, **common),
        gs.Nugget(dim=dimension, nugget=3),
    ]
    for model in models:
        ours = conventions.from_gstools(model)
        assert_matches(ours, lambda lag, model=model: model.vario_spatial(lag)[0], dimension)


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("linear", [2, 0.25]),
        ("power", [2, 1.5, 0.25]),
        ("gaussian", [2, 7, 0.25]),
        ("spherical", {"sill": 2, "range": 7, "nugget": 0.25}),
        ("exponential", {"psill": 2, "range": 7, "nugget": 0.25}),
        ("hole-effect", [2, 1, 0.25]),
        ("GSTools", None),
    ],
)
@pytest.mark.parametrize("dimension", [2, 3])
def test_pykrige_through_its_kriging(name, parameters, dimension):
    import gstools
    import pykrige

    if name == "GSTools":
        name = gstools.Stable(dim=dimension, len_scale=4, anis=0.5, angles=[0.4, -0.7, 1.1])
    samples, target = [row[:dimension] for row in SAMPLES], LAGS[2][:dimension]
    arguments = *zip(*samples, strict=True), VALUES, name, parameters
    if dimension == 2:
        kriging = pykrige.OrdinaryKriging(*arguments, anisotropy_scaling=3, anisotropy_angle=25)
    else:
        given = {"scaling_y": 2, "scaling_z": 3, "angle_x": 20, "angle_y": -35, "angle_z": 70}
        keywords = {f"anisotropy_{key}": number for key, number in given.items()}
        kriging = pykrige.OrdinaryKriging3D(*arguments, **keywords)
    truth = oracle.krige(conventions.from_pykrige(kriging), samples, target, values=VALUES)
    found = [x[0] for x in kriging.execute("points", *([x] for x in target))]
    assert found == pytest.approx([float(truth.estimate), float(truth.variance)], rel=1e-11)


@pytest.mark.parametrize("use_nugget", [False, True])
@pytest.mark.parametrize(
    "name", ["spherical", "exponential", "gaussian", "cubic", "stable", "matern", "stable+cubic"]
)
def test_skgstat_as_it_fits(name, use_nugget):
    import numpy as np
    import skgstat

    random = np.random.default_rng(1)
    samples = random.uniform(0, 10, (80, 2))
    values = np.sin(samples).sum(axis=1) + random.normal(0, 0.3, 80)
    fitted = skgstat.Variogram(samples, values, model=name, use_nugget=use_nugget, maxlag=4)
    ours = conventions.from_skgstat(fitted)
    assert_matches(ours, lambda lag: fitted.fitted_model(abs(lag[0])), 1)


@pytest.mark.parametrize("by_range", [False, True])
@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_gstlearn(dimension, by_range):
    import gstlearn as gl
    import numpy as np

    from oracle.conventions._gstlearn import _FORMS

    mode, space = gl.CovCalcMode(), gl.SpaceRN.create(dimension)
    mode.setAsVario(True)
    shape = {"ranges": [7, 4, 3][:dimension], "param": 1.3, "flagRange": by_range}
    shape["angles"] = [[0], [25, 0], [25, -40, 70]][dimension - 1]
    for name in _FORMS.keys() - ({"COSINUS", "TRIANGLE"} if dimension > 1 else set()):
        model = gl.Model.createFromParam(getattr(gl.ECov, name), sill=2.5, space=space, **shape)
        if name not in ("LINEAR", "POWER"):  # gstlearn loses these in a sum, as its audit shows.
            model.addCovFromParam(gl.ECov.NUGGET, sill=0.25)
            model.addCovFromParam(gl.ECov.SPHERICAL, range=5, sill=0.5)

        def library(lag, model=model):
            length = np.linalg.norm(lag)
            return model.sample([length], codir=np.divide(lag, length), mode=mode)[0]

        assert_matches(conventions.from_gstlearn(model), library, dimension)


STATIONS = [
    [179.0, 10.0],
    [-178.0, 12.0],
    [175.0, -5.0],
    [-170.0, 3.0],
    [160.0, 40.0],
    [171.0, 2.0],
]
PLACE = [-179.5, 6.0]


def assert_krige_matches(model, found, rel=1e-11):
    truth = oracle.krige(model, STATIONS, PLACE, values=VALUES)
    assert found == pytest.approx([float(truth.estimate), float(truth.variance)], rel=rel)


@pytest.mark.parametrize("geo_scale", [1, 6371])
def test_gstools_on_the_sphere(geo_scale):
    import gstools as gs

    model = gs.Matern(latlon=True, geo_scale=geo_scale, len_scale=geo_scale / 4, nu=1.5, nugget=0.1)
    longitudes, latitudes = zip(*STATIONS, strict=True)
    kriging = gs.krige.Ordinary(model, (latitudes, longitudes), VALUES, exact=True)
    found = kriging(([PLACE[1]], [PLACE[0]]))
    assert_krige_matches(conventions.from_gstools(model), [x[0] for x in found])


@pytest.mark.parametrize(
    "options",
    [
        {"dim": 4, "anis": [0.5, 0.3, 2], "angles": [0.4, -0.7, 1.1, 0.2, -0.3, 0.9]},
        {"spatial_dim": 3, "temporal": True, "anis": [0.5, 0.3, 2], "angles": [0.4, -0.7, 1.1]},
        {"dim": 6, "anis": [0.5, 0.3, 2, 3, 1]},
    ],
)
def test_gstools_beyond_three_dimensions(options):
    import gstools as gs

    model = gs.Exponential(len_scale=7, **options)
    lag = [0.3, -1.0, 2.0, 0.5, 4.0, -2.0][: model.dim]
    truth = float(oracle.variogram(conventions.from_gstools(model), lag))
    assert model.vario_spatial(lag)[0] == pytest.approx(truth, rel=1e-12)


def test_pykrige_with_geographic_coordinates():
    import gstools as gs
    import pykrige

    def kriging(*model):
        places = zip(*STATIONS, strict=True)
        return pykrige.OrdinaryKriging(*places, VALUES, *model, coordinates_type="geographic")

    for made in (
        kriging("spherical", [2, 30, 0.25]),
        kriging("linear", [2, 0.25]),
        kriging(gs.Exponential(dim=2, len_scale=20)),
        kriging(gs.Gaussian(latlon=True, len_scale=0.2, nugget=0.1)),
    ):
        found = made.execute("points", PLACE[:1], PLACE[1:])
        assert_krige_matches(conventions.from_pykrige(made), [x[0] for x in found])
    with pytest.raises(oracle.UnsupportedError, match="geo_scale=1"):
        conventions.from_pykrige(kriging(gs.Gaussian(latlon=True, geo_scale=6371)))


def test_gstlearn_with_a_second_parameter():
    import gstlearn as gl

    space = gl.SpaceRN.create(2)
    model = gl.Model.createFromParam(gl.ECov.CAUCHY_GEN, range=2, param=1.5, space=space)
    model.getCovAniso(0).setParam(0.7, 1)
    truth = oracle.covariance(conventions.from_gstlearn(model), 3)
    assert model.evalIvarIpas(3, [1.0, 0.0], 0, 0) == pytest.approx(float(truth), rel=1e-12)


def sklearn_kernels():
    from sklearn.gaussian_process import kernels as k

    return [
        k.RBF(2),
        2.5 * k.RBF([1, 3, 0.7]) + k.WhiteKernel(0.1),
        *(k.Matern(3, nu=nu) * 0.5 for nu in (0.5, 1.5, 2.5, 0.8, float("inf"))),
        k.Matern([2, 5, 1], nu=1.5) * k.RationalQuadratic(4, 0.7) + k.WhiteKernel(0.2) * k.RBF(1),
        (k.ConstantKernel(1) + 2) * (k.RBF(3) + 0.5 * k.Matern(2)) ** 2,
    ]


def test_sklearn_kernels_and_their_regressions():
    import numpy as np
    from sklearn.gaussian_process import GaussianProcessRegressor

    for kernel in sklearn_kernels():
        fitted = GaussianProcessRegressor(kernel, alpha=0.01, optimizer=None).fit(SAMPLES, VALUES)
        model = conventions.from_sklearn(fitted.kernel_)
        for lag in LAGS:
            found = kernel(np.array([[0, 0, 0], lag]))[0, 1]
            assert found == pytest.approx(float(oracle.covariance(model, lag)), rel=1e-12)
        mean, deviation = fitted.predict(LAGS[2:3], return_std=True)
        truth = oracle.krige(model, SAMPLES, LAGS[2], None, VALUES, errors=0.01)
        expected = [float(truth.estimate), float(truth.variance)]
        assert [mean[0], deviation[0] ** 2] == pytest.approx(expected, rel=1e-11)


def test_sklearn_kernels_that_have_no_counterpart():
    from sklearn.gaussian_process import GaussianProcessRegressor, kernels as k

    class RBF(k.RBF):
        def __call__(self, *arguments):
            return 2 * super().__call__(*arguments)

    for kernel, message in (
        (k.DotProduct(), "'DotProduct' has no counterpart"),
        (k.RBF() * k.ExpSineSquared(), "'ExpSineSquared' has no counterpart"),
        (k.RBF() + 1, "as a factor only"),
        (k.ConstantKernel(2), "as a factor only"),
        (k.RBF() ** 0.5, "must be whole"),
        (RBF(), "its __call__ is not"),
        (GaussianProcessRegressor(), "regressor's kernel_"),
    ):
        with pytest.raises(oracle.DomainError, match=message):
            conventions.from_sklearn(kernel)
