"""The constructors, on stand-ins. test_audit_conventions.py holds them to the real libraries."""

import math
import subprocess
import sys
from types import SimpleNamespace as Object

import pytest
from support import assert_near, assert_same

from oracle import DomainError, UnsupportedError, as_model, variogram
from oracle.conventions import (
    from_gslib,
    from_gstat,
    from_gstlearn,
    from_gstools,
    from_pykrige,
    from_skgstat,
)


def gstools(name, **changes):
    plain = {"var": 1.0, "nugget": 0.0, "len_scale": 7.0, "rescale": 1.0, "latlon": False}
    return Object(name=name, **plain | {"dim": 1, "anis": [], "angles": []} | changes)


def pykrige(name, parameters, **changes):
    plain = {"anisotropy_angle": 0.0, "anisotropy_scaling": 1.0}
    return Object(variogram_model=name, variogram_model_parameters=parameters, **plain | changes)


def skgstat(name, numbers, distance="euclidean"):
    model = "sum_models" if "+" in name else name
    described = {"model": model, "dist_func": distance, "params": {"model": name}}
    return Object(cof=numbers, describe=lambda: described)


def gstlearn(name, scales, angles=(0, 0), param=1, variables=1, space="RN", **settings):
    part = Object(
        getType=lambda: Object(getKey=lambda: name),
        getSpaceType=lambda: Object(getKey=lambda: space),
        isNoStat=lambda: False,
        getScales=lambda: scales,
        getAnisoAngles=lambda: angles,
        getParam=lambda: param,
        getSill=lambda *_: 2.0,
    )
    structures = Object(isFiltered=lambda _: settings.get("filtered", False))
    return Object(
        getNVar=lambda: variables,
        getNCov=lambda: 1,
        getCovAniso=lambda _: part,
        getCovAnisoList=lambda: structures,
        getCovMode=lambda: Object(getKey=lambda: settings.get("mode", "NONE")),
    )


@pytest.mark.parametrize(
    ("convert", "given", "lag", "closed_form"),
    [
        (from_gstools, gstools("Gaussian", rescale=math.sqrt(math.pi) / 2), 7, "1 - exp(-pi/4)"),
        (from_gstools, gstools("Rational", alpha=2, rescale=2, nugget=0.5), 7, "3/2 - 1/9"),
        (from_gstools, gstools("Matern", nu=20.5, rescale=2), 7, "1 - exp(-1)"),
        (from_gstools, gstools("TPLSimple", nu=3.0, var=8), 3.5, 7),
        (from_gstools, gstools("TPLSimple", nu=2.5, var=32), 5.25, 31),
        (from_gstools, gstools("Sum", models=[gstools("Linear")] * 2, nugget=1), 1, "9/7"),
        (
            from_gstools,
            gstools("Linear", anis=[0.5], angles=["pi/6"]),
            ["-1", "sqrt(3)"],
            "4/7",
        ),
        (from_pykrige, pykrige("gaussian", [2, 7, 0.5]), 4, "5/2 - 2*exp(-1)"),
        (from_pykrige, pykrige("hole-effect", [1, 3, 0]), 2, "1 + exp(-2)"),
        (from_pykrige, pykrige("power", [3, 0.5, 1]), 4, 7),
        (from_pykrige, pykrige("custom", [], model=gstools("Linear")), 1, "1/7"),
        (
            from_pykrige,
            pykrige("linear", [1, 0], anisotropy_angle=45, anisotropy_scaling=3),
            [-1, 1],
            "3*sqrt(2)",
        ),
        (from_skgstat, skgstat("stable", [7, 2, 1.5]), 7, "2 - 2*exp(-3)"),
        (from_skgstat, skgstat("matern+cubic", [4, 1, 0.5, 1, 2, 5]), 2, "8 - exp(-sqrt(2))"),
        (from_gstlearn, gstlearn("POWER", [4, 4], param=1.5), 1, "1/4"),
        (from_gstlearn, gstlearn("LINEAR", [4, 1], angles=[30, 0]), ["sqrt(3)", 1], 1),
    ],
)
def test_objects_give_their_documented_formulas(convert, given, lag, closed_form):
    model = convert(given)
    assert_same(variogram(model, lag), closed_form)
    assert as_model(str(model)) == model


@pytest.mark.parametrize(
    ("name", "closed_form"),
    [
        ("Sph", "23/27"),
        ("Exp", "1 - exp(-2/3)"),
        ("Gau", "1 - exp(-4/9)"),
        ("Exc", "1 - exp(-(2/3)^(3/2))"),
        ("Mat", "1 - 5/3*exp(-2/3)"),
        ("Ste", "1 - (1 + sqrt(6)*2/3)*exp(-sqrt(6)*2/3)"),
        ("Lin", "2/3"),
        ("Pen", "15/8*2/3 - 5/4*8/27 + 3/8*32/243"),
        ("Per", "3/2"),
        ("Wav", "1 - 3*sin(2*pi/3)/(2*pi)"),
        ("Hol", "1 - sin(2/3)*3/2"),
        ("Spl", "4*log(2)"),
        ("Nug", 1),
    ],
)
def test_gstat_models_at_the_lag_2_with_the_range_3(name, closed_form):
    assert_same(variogram(from_gstat(1, name, 3, kappa=1.5), 2), closed_form)


def test_gstat_reads_its_range_in_three_ways():
    assert variogram(from_gstat(3, "Lin", 0, 1), 5).exact == 16
    assert variogram(from_gstat(3, "Pow", 0.5), 4).exact == 6
    assert variogram(from_gstat(3, "Lin", "1 + 1"), 1).exact == 1.5


@pytest.mark.parametrize(
    ("kind", "closed_form"),
    [(1, "11/16"), (2, "1 - exp(-3/2)"), (3, "1 - exp(-3/4)"), (4, "(3/4)^(3/2)"), (5, 1)],
)
def test_gslib_models_at_half_their_range(kind, closed_form):
    model = from_gslib(0, [[kind, 1, 10, 20, 30, 1.5, 1.5, 1.5]])
    assert_same(variogram(model, 0.75), closed_form)


@pytest.mark.parametrize("angles", [(0, 0, 0), (30, 0, 0), (300, 25, 0), (70, 340, 40)])
def test_the_ranges_lie_along_the_axes_that_the_compass_angles_name(angles):
    azimuth, dip, roll = map(math.radians, angles)
    flat = math.sin(azimuth), math.cos(azimuth), 0
    left = -flat[1], flat[0], 0
    major = [x * math.cos(dip) for x in flat[:2]] + [math.sin(dip)]
    above = [-x * math.sin(dip) for x in flat[:2]] + [math.cos(dip)]
    minor = [math.cos(roll) * x + math.sin(roll) * y for x, y in zip(left, above, strict=True)]
    third = [math.cos(roll) * y - math.sin(roll) * x for x, y in zip(left, above, strict=True)]
    models = (
        from_gslib(0, [[2, 1, *angles, 12, 6, 3]]),
        from_gstat(1, "Exp", 4, anis=[*angles, 0.5, 0.25]),
    )
    for model in models:
        for axis, length in ((major, 12), (minor, 6), (third, 3)):
            assert_near(variogram(model, axis), -math.expm1(-3 / length), 14)


def test_plane_models_take_two_coordinates_and_nest():
    model = from_gslib(1, [[1, 2, 30, 0, 0, 8, 4, 0], [4, 3, 0, 0, 0, 1, 1, 0]], dimension=2)
    same = from_gstat(2, "Sph", 8, 1, anis=[30, 0.5]) + from_gstat(3, "Lin")
    for lag, spherical in (([1, "sqrt(3)"], "47/64"), (["sqrt(3)", -1], "11/8")):
        assert_same(variogram(model, lag), f"7 + {spherical}")
        assert_same(variogram(same, lag), f"7 + {spherical}")
    assert variogram(from_gstat(1, "Lin", anis=[90, 0.5], dimension=3), [0, 2, 3]).exact == 5


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: from_gstools(gstools("Integral")), "'Integral' has no counterpart.*Circular"),
        (lambda: from_gstools(gstools("Cubic", latlon=True, temporal=True)), "latlon"),
        (lambda: from_gstools(gstools("Cubic", anis=[2] * 20)), "20 dimensions at most"),
        (lambda: from_gstools(gstools("Cubic", anis=[2] * 4, angles=[1] * 10)), "6 angles"),
        (lambda: from_pykrige(pykrige("custom", [])), "'custom' has no counterpart"),
        (lambda: from_skgstat(skgstat("harmonize", [1, 1, 0])), "no counterpart"),
        (lambda: from_skgstat(skgstat("cubic", [1, 1], "cityblock")), "cityblock"),
        (lambda: from_gstlearn(gstlearn("PENTA", [1, 1])), "no counterpart"),
        (lambda: from_gstlearn(gstlearn("CUBIC", [1, 1], variables=2)), "one variable"),
        (lambda: from_gstlearn(gstlearn("CUBIC", [1, 1], space="SN")), "flat space"),
        (lambda: from_gstlearn(gstlearn("CUBIC", [1, 1], filtered=True)), "setCovFiltered"),
        (lambda: from_gstlearn(gstlearn("CUBIC", [1, 1], mode="TAPE")), "tapering"),
        (lambda: from_gstools(gstools("Gaussian", cor=abs)), "its cor is not"),
        (lambda: from_pykrige(pykrige("linear", [1, 0], variogram_function=abs)), "function is"),
        (lambda: from_gstat(1, "Log", 1), "'Log' has no counterpart"),
        (lambda: from_gslib(0, [[6, 1, 0, 0, 0, 1, 1, 1]]), "'6' has no counterpart"),
    ],
)
def test_a_model_with_no_counterpart_is_refused(call, message):
    with pytest.raises(UnsupportedError, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: from_gstools("Gaussian"), "model must be a GSTools CovModel"),
        (lambda: from_pykrige(None), "kriging must be a PyKrige object"),
        (lambda: from_skgstat(3), "variogram must be a scikit-gstat"),
        (lambda: from_gstlearn(gstools("Cubic")), "model must be a gstlearn Model"),
        (lambda: from_gstat(math.nan, "Sph", 1), "psill must be"),
        (lambda: from_gstat(1, "Sph"), "range must be greater than 0"),
        (lambda: from_gstat(1, "Sph", "1) + linear("), "range"),
        (lambda: from_gstat(1, "Sph", 1, anis=[1, 2, 3]), "2 or 5 numbers"),
        (lambda: from_gstat(1, "Sph", 1, anis=[30, 0]), "ratio in anis must be greater than 0"),
        (lambda: from_gslib(0, [[1, 1, 5]]), r"structures\[0\] must be \[it, cc"),
        (lambda: from_gslib(0, [[1, 1, 0, 0, 0, 5, 5, 0]]), "a_vert of structures"),
        (lambda: from_gslib(0, [[1, 1, 0, 0, 0, 5, 5, 5]], 4), "dimension must be"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(DomainError, match=message):
        call()


def test_the_constructors_load_no_library():
    code = "import sys, oracle.conventions; sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
