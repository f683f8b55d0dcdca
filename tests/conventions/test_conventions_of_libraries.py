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
