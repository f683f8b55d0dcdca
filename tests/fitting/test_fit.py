"""The fit of a variogram is a global minimum, and says so when it is not at one point."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb, fmpq
from hypothesis import given, strategies as st
from scipy.optimize import nnls
from support import BOUNDED, assert_routes_agree, assert_same, rationals

import oracle
from oracle import DomainError, PrecisionError, fit_variogram, variogram_misfit
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.inputs import constant
from oracle.certified.internal.real import either
from oracle.fitting._shape_at_lags import ShapeAtLags
from oracle.models._model import radial_terms

LAGS = [1, 2, 3, 4, 6, 8, 12, 16]
TWO_VALLEYS = [0.5, 1.25, 1.5, 1.25, 1.25, 1.5, 1.75, 1.75]
SHAPES = {
    "spherical(1)": lambda x: np.where(x < 1, 1.5 * x - 0.5 * x**3, 1),
    "exponential(1/3)": lambda x: -np.expm1(-3 * x),
    "gaussian(1)": lambda x: -np.expm1(-x * x),
    "cauchy(1, 1)": lambda x: x * x / (1 + x * x),
    "cardinal_sine(1)": lambda x: 1 - np.sin(x) / x,
    "polynomial([1, -1], 1) + exponential(2)": lambda x: np.minimum(x, 1) - np.expm1(-x / 2),
}


def scanned_misfit(shape, columns, scale, nugget):
    lags, data, weights = np.array(columns, dtype=float)
    structures = [SHAPES[shape](lags / scale), *[np.ones(len(lags))] * (nugget is None)]
    roots = np.sqrt(weights)
    return (
        nnls(np.array(structures).T * roots[:, None], (data - float(nugget or 0)) * roots)[1] ** 2
    )


@given(
    shape=st.sampled_from(list(SHAPES)),
    rows=st.lists(
        st.tuples(rationals(1, 12, 2), rationals(-1, 4), st.integers(1, 9)),
        min_size=3,
        max_size=7,
        unique_by=lambda row: row[0],
    ),
    is_rising=st.booleans(),
    nugget=st.none() | rationals(0, 1),
)
def test_no_point_of_a_dense_scan_lies_below_the_misfit(shape, rows, is_rising, nugget):
    lags, data, weights = zip(*rows, strict=True)
    if is_rising:
        lags, data = sorted(lags), sorted(data)
    found = fit_variogram(shape, lags, data, ["1/2", 20], weights, nugget)
    misfit = found.misfit.ball(60, max_bits=192)
    assert misfit.rad() < 1e-20
    columns, scales = np.array([lags, data, weights], dtype=float), np.geomspace(0.5, 20, 400)
    scan = [scanned_misfit(shape, columns, scale, nugget) for scale in scales]
    assert float(misfit) <= min(scan) + 1e-11
    # Nor is the misfit below what a model reaches.
    near = np.geomspace(*scales[np.clip(np.argmin(scan) + np.array([-1, 1]), 0, 399)], 100)
    assert float(misfit) >= min(scanned_misfit(shape, columns, x, nugget) for x in near) - 1e-3


@pytest.mark.parametrize("family", ["spherical", "exponential", "cubic", "circular"])
def test_the_fitted_model_has_the_misfit_from_irrational_lags_and_values(family):
    samples = [[x, y] for x in range(7) for y in range(6)]
    values = [f"log({(x - 3) ** 2 + y + (x * y * y + x) % 5 + 1})" for x, y in samples]
    classes = oracle.experimental_variogram(samples, values, [0, 1.5, 2.5, 3.5, 4.5, 5.5, 7])
    weights = [n / h**2 for n, h in zip(classes.pairs, classes.distances, strict=True)]
    data = classes.distances, classes.semivariances
    found = fit_variogram(f"{family}(1)", *data, [1, 30], weights)
    nugget, sill, scale = (x.decimal(40) for x in (found.nugget, found.sill, found.scale))
    model = f"{nugget}*nugget() + {sill}*{family}({scale})"
    assert_same(found.misfit, variogram_misfit(model, *data, weights), 35)


@pytest.mark.second_route
@pytest.mark.parametrize(
    ("shape", "options"),
    [
        ("spherical(1)", {}),
        ("exponential(1)", {"weights": [1, 2, 3, 4, 5, 0, 2, "sqrt(2)"]}),
        ("stable(3/2, 1) + nugget()", {"nugget": "1/10"}),
    ],
)
def test_the_routes_agree(shape, options):
    lags = [0, *LAGS[1:]] if options else LAGS
    assert_routes_agree("fit_variogram", shape, lags, TWO_VALLEYS, [1.5, 30], **options)
    assert_routes_agree("variogram_misfit", shape, lags, TWO_VALLEYS, options.get("weights"))


@pytest.mark.parametrize("scale", [Fraction(15, 2), 8])
def test_a_model_is_found_again_exactly(scale):
    data = [oracle.variogram(f"nugget()/4 + 3*spherical({scale})", lag) for lag in LAGS]
    found = fit_variogram("spherical(1)", LAGS, data, [1, 50])
    fields = found.nugget, found.sill, found.scale, found.misfit
    assert [x.exact for x in fields] == [Fraction(1, 4), 3, scale, 0]


def test_a_plateau_has_a_misfit_and_no_scale():
    # Any range from 1 to 2 meets the first point, and leaves the others at their mean.
    found = fit_variogram("spherical(1)", [1, 2, 3, 4, 5], [9, 11, 9, 11, 9], ["1/2", 50])
    assert found.misfit.decimal(25) == "4.000000000000000000000000"
    for field in (found.nugget, found.sill, found.scale):
        with pytest.raises(PrecisionError, match="not determined: fits with scales between"):
            field.decimal(5)


def test_falling_semivariances_are_a_nugget_alone():
    found = fit_variogram("exponential(1)", [1, 2, 3], [3, 2, 1], [1, 10])
    assert [x.exact for x in (found.nugget, found.sill, found.misfit)] == [2, 0, 2]
    with pytest.raises(PrecisionError, match="a nugget alone"):
        found.scale.decimal(5)


def test_a_power_is_a_straight_regression_at_one_scale():
    found = fit_variogram("linear()", [1, 2, 3], [2, 2, 3], [2, 2])
    fields = found.nugget, found.sill, found.scale, found.misfit
    assert [x.exact for x in fields] == [Fraction(4, 3), 1, 2, Fraction(1, 6)]


def test_scales_far_from_the_lags_change_nothing():
    near, far = (fit_variogram("gaussian(1)", LAGS, TWO_VALLEYS, x) for x in ([1, 9], [1e-4, 1e6]))
    assert_same(near.scale, far.scale, 100)


def test_an_empty_class_is_named_with_its_argument():
    classes = oracle.experimental_variogram([0, 1, 5], [1, 2, 4], [0, 2, 3, 6])
    with pytest.raises(DomainError, match=r"lags\[1\] has no value, since class 1 is empty"):
        fit_variogram("spherical(1)", classes.distances, classes.semivariances, [1, 9])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shape": "anisotropic(spherical(1), [[1, 0], [0, 2]])"}, "isotropic"),
        ({"shape": "logarithmic()"}, "a sill or be one power"),
        ({"shape": "-spherical(1)"}, "must be positive"),
        ({"shape": "polynomial([1, -1/2], 1)"}, "without a jump"),
        ({"lags": [1, -2, 3]}, r"lags\[1\] must be at least 0"),
        ({"lags": [0, 2, 2]}, "2 or more different distances"),
        ({"lags": range(201)}, "200 items at most"),
        ({"semivariances": [1, 2]}, "semivariances must have 3 items"),
        ({"weights": [1, 1, -1]}, r"weights\[2\] must be at least 0"),
        ({"scales": 5}, "the least and the greatest"),
        ({"scales": [0, 5]}, "greater than 0"),
        ({"scales": [1, 1e13]}, "may span a factor"),
        ({"nugget": -1}, "nugget must be at least 0"),
    ],
)
def test_bad_arguments_are_refused(changes, message):
    call = {"shape": "spherical(1)", "lags": [1, 2, 3], "semivariances": [1, 2, 2]}
    with pytest.raises(DomainError, match=message):
        fit_variogram(**call | {"scales": [1, 9]} | changes)


@pytest.mark.parametrize("model", [m for m in BOUNDED if m != "nugget()"])
def test_what_is_said_of_an_interval_of_rates_holds_at_each_of_them(model):
    """The search leans on this for every family, however wide the interval is."""
    terms, low = radial_terms(oracle.as_model(model)), fmpq(3, 4)
    with WorkingPrecision(128):
        curve = ShapeAtLags(terms, [constant(lag, "lag") for lag in ("1/10", "3/2")])
        varying = curve.varying(low)
        for width in (fmpq(1, 2), fmpq(1, 1000)):
            ranges = curve.between(low, low + width)
            series = curve.series(either(low, low + width), 7, varying)
            for rate in (low, low + width / 3, low + width):
                here = curve.series(arb(rate), 7, varying)
                for wide, narrow, values, value in zip(
                    series, here, ranges, curve.values(rate), strict=True
                ):
                    assert all(wide[k].overlaps(narrow[k]) for k in range(7))
                    assert arb(values).overlaps(arb(value))
                    assert narrow[0].overlaps(arb(value))
        assert all(x[k].is_finite() for x in series for k in range(7))
