"""Objects of the installed libraries that are not what their names say."""

import functools
import math

import numpy as np
import pytest

import oracle
from oracle import UnsupportedError
from oracle.conventions import from_gstlearn, from_gstools, from_pykrige, from_skgstat

pytestmark = [pytest.mark.peers, pytest.mark.filterwarnings("ignore")]

SAMPLES = np.random.default_rng(1).uniform(0, 10, (40, 2))
VALUES = np.sin(SAMPLES).sum(axis=1)


def assert_gives(model, lag, expected):
    assert float(oracle.variogram(model, lag)) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("member", ["cor", "correlation", "covariance", "variogram"])
def test_a_gstools_model_with_a_formula_of_its_own(member):
    import gstools as gs
    import pykrige

    formula = {member: lambda _, h: 1 / (1 + h)}
    patched = gs.Gaussian(dim=2)
    setattr(patched, member, abs)
    namesake = type("Gaussian", (gs.CovModel,), formula)(dim=2)
    subclass = type("Gaussian", (gs.Gaussian,), formula)(dim=2)
    for model in (patched, namesake, subclass, gs.Cubic(dim=2) + subclass):
        with pytest.raises(UnsupportedError, match="is not the one that gstools defines"):
            from_gstools(model)
    with pytest.raises(UnsupportedError, match="gstools defines"):
        from_pykrige(pykrige.OrdinaryKriging(*SAMPLES.T, VALUES, subclass))


def test_a_gstools_subclass_that_keeps_the_formula_is_its_parent():
    import gstools as gs

    class Gaussian(gs.Exponential):
        def default_rescale(self):
            return 3.0

    assert_gives(from_gstools(Gaussian(len_scale=6)), 2, 1 - math.exp(-1))


@pytest.mark.parametrize("nu", [20, math.nextafter(20, 21), 30])
def test_gstools_matern_on_both_sides_of_its_limit(nu):
    import gstools as gs

    model = gs.Matern(nu=nu, len_scale=3, rescale=1.5)
    assert_gives(from_gstools(model), 4, model.variogram([4.0])[0])


def test_pykrige_with_another_function_under_the_name():
    import gstools as gs
    import pykrige

    class Mine(pykrige.OrdinaryKriging):
        variogram_dict = pykrige.OrdinaryKriging.variogram_dict | {"linear": lambda _, d: d**1.5}

    swapped = pykrige.OrdinaryKriging(*SAMPLES.T, VALUES, gs.Cubic(dim=2))
    swapped.model = gs.Gaussian(dim=2)
    for kriging in (Mine(*SAMPLES.T, VALUES, "linear", [1, 0]), swapped):
        with pytest.raises(UnsupportedError, match="variogram_function"):
            from_pykrige(kriging)


def test_skgstat_with_a_formula_or_a_distance_of_its_own():
    import skgstat

    @skgstat.models.variogram
    @functools.wraps(skgstat.models.spherical.py_func)
    def doubled(h, r, c0, b=0.0):
        return 2 * skgstat.models.spherical(h, r, c0, b)

    class Mine(skgstat.Variogram):
        fitted_model = staticmethod(abs)

    weighted = skgstat.MetricSpace(SAMPLES, dist_metric_kwargs={"w": [1, 9]})
    for fitted, cause in (
        (skgstat.Variogram(SAMPLES, VALUES, model=doubled), "its model"),
        (Mine(SAMPLES, VALUES), "its fitted_model"),
        (skgstat.Variogram(weighted, VALUES), "no options"),
    ):
        with pytest.raises(UnsupportedError, match=cause):
            from_skgstat(fitted)


@pytest.fixture
def nested():
    import gstlearn as gl

    model = gl.Model.createFromParam(gl.ECov.SPHERICAL, range=10, sill=2)
    model.addCovFromParam(gl.ECov.NUGGET, sill=0.5)
    return model


def test_gstlearn_with_a_structure_left_out(nested):
    nested.setCovFiltered(1, True)
    with pytest.raises(UnsupportedError, match=r"setCovFiltered\(1, False\)"):
        from_gstlearn(nested)
    nested.setCovFiltered(1, False)
    assert_gives(from_gstlearn(nested), 5, 0.5 + 2 * 11 / 16)
    nested.getCovAnisoListModify().setActiveCovListFromOne(0)
    with pytest.raises(UnsupportedError, match="setAllCovActive"):
        from_gstlearn(nested)
    nested.getCovAnisoListModify().setAllCovActive()
    assert_gives(from_gstlearn(nested), 5, 0.5 + 2 * 11 / 16)


@pytest.mark.parametrize("mode", ["TAPE", "CONV", "ANAM"])
def test_gstlearn_with_a_transformed_covariance(nested, mode):
    import gstlearn as gl

    context = gl.CovContext(1, 2)
    if mode == "ANAM":
        anamorphosis = gl.AnamHermite.create(3)
        nested.setAnam(anamorphosis)
    else:
        structures = (
            gl.CovLMCTapering(gl.ETape.SPHERICAL, 4.0, context)
            if mode == "TAPE"
            else gl.CovLMCConvolution(gl.EConvType.UNIFORM, gl.EConvDir.X, 1.0, 10, context)
        )
        structures.addCov(nested.getCovAniso(0))
        nested.setCovAnisoList(structures)
    with pytest.raises(UnsupportedError, match=mode):
        from_gstlearn(nested)
