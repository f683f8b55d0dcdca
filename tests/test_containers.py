"""The same data, in each container that a user may hold, gives the same result."""

import dataclasses
import inspect
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from flint import fmpq, fmpq_mat
from support import field_of

import oracle
from oracle import DomainError, catalogue, conventions, definitions, fast


def labels(count):
    """Whole numbers in falling order, which pass for data and for positions."""
    return list(range(count))[::-1]


def of_pandas(data):
    if np.ndim(data) == 1:
        return pd.Series(data, index=labels(len(data)))
    return pd.DataFrame(data, index=labels(len(data)), columns=labels(len(data[0])))


def of_polars(data):
    doubles = np.array(data, dtype=float)
    return pl.Series(doubles) if doubles.ndim == 1 else pl.DataFrame(doubles, orient="row")


def of_xarray(data):
    axes = dict(zip("ij", map(labels, np.shape(data)), strict=False))
    return xr.DataArray(data, dims=list(axes), coords=axes)


def of_flint(data):
    if np.ndim(data) == 1:
        return [fmpq(*x.as_integer_ratio()) for x in data]
    return fmpq_mat(list(map(of_flint, data)))


def by_row(container):
    return lambda data: container(data) if np.ndim(data) == 1 else list(map(container, data))


CONTAINERS = {
    "tuples": lambda data: tuple(by_row(tuple)(data)),
    "array": np.array,
    "array of singles": lambda data: np.array(data, dtype=np.float32),
    "array of objects": lambda data: np.array(data, dtype=object),
    "masked array": lambda data: np.ma.array(data, mask=False),
    "list of masked arrays": by_row(np.ma.array),
    "pandas": of_pandas,
    "nullable pandas": lambda data: of_pandas(data).convert_dtypes(),
    "pandas of text": lambda data: of_pandas(data).astype(str),
    "list of series": by_row(of_pandas),
    "polars": of_polars,
    "xarray": of_xarray,
    "list of xarrays": by_row(of_xarray),
    "mpmath": mpmath.matrix,
    "flint": of_flint,
}

LINEAR, SQUARE = "linear()", "power(2)"
MODELS = "[[linear(), linear()], [linear(), 4*linear()]]"
HOLES, OTHERS, GRADES = [[0, 0], [4, 0], [0, 3]], [[1, 1.5], [2, 5]], [1, 2.5, 4]
SIGMA, BASIS = [[4, 1, 0], [1, 3, 1], [0, 1, 2]], [[1, 0], [0.5, 2]]
CELLS, FIELD, SPHERICAL = [[1, 3, 2], [2, 1, 0]], [[1, 1, 1], [1, 1, 0]], [1, -1.5, 0, 0.5]
KRIGING = {"drift": [2, 7, 3], "errors": [0, 0.25, 0.5]}


def call(*args, **kwargs):
    return args, kwargs


QUANTITIES = {
    "admissible_coregionalisation": call(MODELS, 1),
    "admissible_interval": call([1, -2, 1], [0, 1, -2, 1], 1, 0.25),
    "anisotropic": call(LINEAR, BASIS),
    "spectrum": call("gaussian(1)", [1, 2], 2),
    "as_support": call(HOLES),
    "auxiliary_chi": call(SQUARE, [1, 2]),
    "auxiliary_f": call(SQUARE, [1, 2]),
    "auxiliary_f_expansion": call(LINEAR, [0.125, 2]),
    "auxiliary_h": call(SQUARE, [1, 2]),
    "ball": call([1, 2], 3),
    "box": call([0, 1], [2, 4]),
    "cavalieri_error": call([2, 7, 9, 6, 1], 2),
    "chayes_closure": call(MODELS),
    "check_certificate": call(SPHERICAL, oracle.positive_definite(SPHERICAL).certificate),
    "codispersion": call(MODELS, [3, 4]),
    "cokrige": call(MODELS, [[0, 4, 7], [1, 2, 5]], [3], values=[GRADES, GRADES]),
    "composed_variance": call(LINEAR, [1, 4], [2, 1]),
    "continuous_exponential_inverse": call(2, [1, 3], 3),
    "covariance": call("spherical(10)", [3, 4]),
    "covariance_blocks": call(SIGMA, [0, 2]),
    "cross_dispersion_covariances": call(MODELS, OTHERS, HOLES),
    "cross_estimation_covariances": call(MODELS, OTHERS, HOLES),
    "cross_validate": call(LINEAR, HOLES, GRADES, errors=[0, 0.25, 0.5], radius=19, search=BASIS),
    "descente": call([1, 0, -10, 20, -15, 4]),
    "discretised": call("box([0, 0], [1, 2])", [2, 3]),
    "dispersion_correlations": call(MODELS, OTHERS, HOLES),
    "dispersion_covariance": call(LINEAR, OTHERS, BASIS, HOLES),
    "dispersion_variance": call(LINEAR, OTHERS, HOLES),
    "drift_estimator": call(LINEAR, HOLES, 1),
    "dual_krige": call(LINEAR, HOLES, GRADES),
    "ellipsoid_cavalieri_error": call([5, 3, 4], 2),
    "estimation_covariance": call(LINEAR, OTHERS, HOLES, BASIS, HOLES),
    "estimation_variance": call(LINEAR, OTHERS, HOLES),
    "experimental_variogram": call(HOLES, GRADES, [0, 3.5, 6]),
    "experimental_variogram_fluctuation": call(LINEAR, HOLES, [4, 0]),
    "exponential_inverse": call(1, GRADES),
    "extension_approximation": call(LINEAR, [1, 4], [2, 1]),
    "extension_covariance": call(LINEAR, [1, 2], [3, 0]),
    "fit_variogram": call("spherical(1)", [1, 2, 4], GRADES, [5, 5], [3, 2, 1]),
    "geometric_covariogram": call("box([0, 0], [3, 2])", [1, 0.5]),
    "grid_variance": call(LINEAR, [1, 2], [2, 1]),
    "hexagonal_grid_variance": call(SQUARE, 1, [2, 1]),
    "increment_covariance": call(LINEAR, OTHERS, BASIS),
    "independence_departure": call(CELLS, [1, 2], [1, 0.5], field=FIELD),
    "intrinsic_kriging": call(SIGMA, [0, 2], [1, 1, 1]),
    "krige": call(LINEAR, HOLES, [1, 2], values=GRADES, target_drift=[4], **KRIGING),
    "krige_many": call(LINEAR, HOLES, OTHERS, values=GRADES, target_drifts=[4, 1], **KRIGING),
    "kriging_covariance": call(LINEAR, HOLES, OTHERS, errors=[0, 0.25, 0.5]),
    "kriging_diagnostics": call("spherical(10)", HOLES, [1, 2], nearest=2, search=BASIS),
    "kriging_operators": call(SIGMA, [0, 2], [1, 1, 1]),
    "local_variance_bias": call(LINEAR, OTHERS, HOLES),
    "local_variance_dispersion": call(LINEAR, OTHERS, HOLES),
    "local_variance_fluctuation": call(LINEAR, HOLES),
    "local_variogram": call(CELLS, [1, 2], [1, 0.5], FIELD),
    "local_variogram_fluctuation": call(LINEAR, [5], [3]),
    "log_likelihood": call("spherical(10)", HOLES, GRADES, errors=[0, 0.25, 0.5]),
    "mean_variogram": call(LINEAR, HOLES, OTHERS),
    "montee": call(SQUARE, 1, [1, 2]),
    "montee_mean": call(SQUARE, 1, [1, 2]),
    "neighbours": call(HOLES, [1, 2], 2, search=BASIS),
    "oblique_grid_variance": call(SQUARE, BASIS, [2, 1]),
    "oblique_montee": call(SQUARE, [1, 0], [1, 2]),
    "oblique_transitive_variance": call("circular(3)", BASIS),
    "parallelogram_montee": call(SQUARE, [1, 0, 0], [1, 2, 0], [0, 1, 1]),
    "phase_covariograms": call(CELLS, [1, 2], [1, 0.5]),
    "parallelepiped": call([1, 2], BASIS),
    "point": call([1, 2.5]),
    "points": call(HOLES, GRADES),
    "polygon": call(HOLES),
    "polynomial": call(SPHERICAL, 2),
    "positive_definite": call(SPHERICAL),
    "randomise": call(SPHERICAL, 2),
    "randomised": call(SPHERICAL, 2, 3),
    "ratio_variance": call(CELLS, [1, 2], [2, 4], field=FIELD),
    "representation_covariance": call(SIGMA, [[1], [1], [1]], [1, 0, 0], [[2]]),
    "segment": call([0, 1], [2, 4]),
    "second_variogram": call(LINEAR, [1, 2], [3, 4]),
    "transitive_covariogram": call(CELLS, [1, 2], [1, 0.5], FIELD),
    "transitive_estimation_covariance": call(CELLS, [1, 2], [2, 4], FIELD),
    "transitive_montee": call([1, -3, 3, -1]),
    "transitive_variance": call("spherical(3)", [1, 2]),
    "union": call("[point(0), box(1, 2)]", [1, 3]),
    "variogram": call(LINEAR, [3, 4]),
    "variogram_misfit": call(LINEAR, HOLES, GRADES, [3, 2, 1]),
}
TWINS = {
    "auxiliary_chi": call(LINEAR, [[1, 2], [3, 4]]),
    "auxiliary_f": call(LINEAR, [[1, 2], [3, 4]]),
    "auxiliary_h": call(LINEAR, [[1, 2], [3, 4]]),
    "bernoulli_function": call([2, 3], OTHERS),
    "bernoulli_number": call([[2, 2.5], [3, 4]]),
    "correspondence": call([0.5, 1]),
    "covariance": call("spherical(10)", HOLES, vectors=True),
    "cokrige": call(MODELS, [[0, 4, 7], [1, 2, 5]], [3], values=[GRADES, GRADES]),
    "cross_validate": call(LINEAR, HOLES, GRADES, errors=[0, 0.25, 0.5], radius=9, search=BASIS),
    "experimental_variogram": call(
        HOLES, GRADES, [0, 3.5, 6], other=GRADES, direction=[1, 2], tolerance=90
    ),
    "log_likelihood": call("spherical(10)", HOLES, GRADES, errors=[0, 0.25, 0.5]),
    "neighbours": call(HOLES, [1, 1], 2, search=BASIS),
    "floating_variance": call(LINEAR, [1, 2], [4, 5], [0.25, 0.5], [0.5, 0.75]),
    "grid_variance": call(LINEAR, OTHERS, [3, 4]),
    "krige": QUANTITIES["krige"],
    "krige_many": QUANTITIES["krige_many"],
    "mean_variogram": QUANTITIES["mean_variogram"],
    "montee": call(LINEAR, OTHERS, [1, 2]),
    "montee_mean": call(LINEAR, OTHERS, [1, 2]),
    "summation_constant": call([0.5, 1], [0.25, 0.5]),
    "transitive_variance": call("spherical(3)", OTHERS),
    "variogram": call(LINEAR, HOLES),
}
# The second route integrates, which for a grid is quick only on a line.
ROUTES = {
    name: case
    for name, case in QUANTITIES.items()
    if name in definitions.__all__ and any(isinstance(given, list) for given in case[0])
} | {
    "extension_covariance": call(LINEAR, [2], [3]),
    "grid_variance": call(LINEAR, [2], [3]),
    "oblique_grid_variance": call(LINEAR, [[2]], [3]),
    "positive_definite": call([1, 0, -1], 1),
}
del ROUTES["hexagonal_grid_variance"]  # It has no line, and reads counts as grid_variance does.


def called(function, case, container=list, **more):
    def held(given):
        return container(given) if isinstance(given, list) else given

    args, kwargs = case
    return function(*map(held, args), **{k: held(x) for k, x in kwargs.items()}, **more)


def numbers(result):
    if isinstance(result, oracle.Model | oracle.Support):
        return result
    if isinstance(result, tuple):
        return list(map(numbers, result))
    return {path: str(value.ball(60).mid()) for path, value in catalogue.values_of(result)}


@pytest.mark.parametrize("name", QUANTITIES)
def test_the_oracle_reads_every_container(name):
    function = getattr(oracle, name)
    expected = numbers(called(function, QUANTITIES[name]))
    assert expected
    for kind, container in CONTAINERS.items():
        assert numbers(called(function, QUANTITIES[name], container)) == expected, kind


@pytest.mark.parametrize("name", TWINS)
def test_the_twins_read_every_container(name):
    def fields(container):
        found = called(getattr(fast, name), TWINS[name], container)
        parts = dataclasses.astuple(found) if dataclasses.is_dataclass(found) else [found]
        return [np.asarray(part).tolist() for part in parts]

    expected = fields(list)
    for kind, container in CONTAINERS.items():
        assert fields(container) == expected, kind


@pytest.mark.second_route
@pytest.mark.parametrize("name", ROUTES)
def test_the_second_route_reads_containers_by_position(name):
    case = ROUTES[name]
    path = next(catalogue.values_of(called(getattr(oracle, name), case)))[0]

    def first_number(container):
        found = called(getattr(definitions, name), case, container, digits=3, atol="1e-6")
        return field_of(found, path)

    expected = first_number(list)
    # These two are misread by iteration. The readers are the oracle's, which gets all the others.
    for kind in ("nullable pandas", "mpmath"):
        assert first_number(CONTAINERS[kind]) == expected, kind


def test_no_function_that_takes_arrays_is_left_out():
    def takes_arrays(function):
        kinds = (p.annotation for p in inspect.signature(function).parameters.values())
        return any("Sequence" in str(kind) for kind in kinds)

    public = {name: getattr(oracle, name) for name in oracle.__all__}
    wanted = {name for name, f in public.items() if inspect.isfunction(f) and takes_arrays(f)}
    assert len(wanted) > 50
    assert wanted - set(QUANTITIES) == set()
    twins = {name for name in fast.__all__ if inspect.isfunction(getattr(fast, name))}
    assert twins - set(TWINS) == {"use_numba"}


@pytest.mark.parametrize("kind", CONTAINERS)
def test_the_parameters_of_other_libraries(kind):
    stretched = conventions.from_gstat(1, "Sph", 10, anis=CONTAINERS[kind]([30, 0.5]))
    assert stretched == conventions.from_gstat(1, "Sph", 10, anis=[30, 0.5])
    rows = [[1, 2, 30, 0, 0, 100, 50, 10], [2, 0.5, 0, 0, 0, 40, 40, 5]]
    assert conventions.from_gslib(1, CONTAINERS[kind](rows)) == conventions.from_gslib(1, rows)


@pytest.mark.parametrize("container", [of_pandas, of_xarray, lambda rows: pl.DataFrame(rows)])
def test_a_matrix_of_models(container):
    models = container([[LINEAR, LINEAR], [LINEAR, "4*linear()"]])
    assert oracle.codispersion(models, 3)[0][1].exact == Fraction(1, 2)
    for name, (args, _) in QUANTITIES.items():
        if args[0] is MODELS:
            function = getattr(oracle, name)
            assert numbers(function(models, *args[1:])) == numbers(function(*args)), name


def test_a_frame_is_read_by_its_rows_and_not_its_labels():
    holes = pd.DataFrame(HOLES)
    assert oracle.mean_variogram(LINEAR, holes, holes).exact == Fraction(2 * (3 + 4 + 5), 9)
    assert fast.mean_variogram(LINEAR, holes, holes) == pytest.approx(8 / 3, rel=1e-14)
    assert fast.variogram(LINEAR, holes.astype("Int64")).tolist() == HOLES


@pytest.mark.parametrize("route", [oracle, fast, definitions])
def test_kriging_from_the_columns_of_a_filtered_frame(route):
    wells = pd.DataFrame({"x": [9, 0, 4, 0], "y": [9, 0, 0, 3], "v": [-1, 1, 2, 4]}).query("v > 0")
    found = route.krige("spherical(10)", wells[["x", "y"]], [1, 1], values=wells.v)
    assert float(found.estimate) == pytest.approx(2.0727784, abs=5e-8)


def test_long_integers_beside_floats_keep_every_digit():
    frame = pd.DataFrame({"x": [2**60, 2**60 + 1], "y": [0.5, 0.5]})
    assert oracle.mean_variogram(LINEAR, frame, frame).exact == Fraction(1, 2)


GAPS = {
    "masked": np.ma.array([1, 2], mask=[0, 1]),
    "masked in a list": [1, np.ma.masked],
    "nullable": pd.Series([1, None], dtype="Int64"),
    "NA in a list": [1, pd.NA],
    "polars": pl.Series([1, None]),
    "xarray": xr.DataArray([1, np.nan]),
}


@pytest.mark.parametrize("gap", GAPS.values(), ids=GAPS)
def test_a_missing_entry_is_refused_by_the_oracle_and_is_nan_in_a_twin(gap):
    with pytest.raises(DomainError, match=r"values\[1\] must be a"):
        oracle.krige(LINEAR, [0, 1], 3, values=gap)
    with pytest.raises(DomainError, match=r"target\[1\] must be a"):
        oracle.krige(LINEAR, HOLES, gap)
    np.testing.assert_array_equal(fast.variogram(LINEAR, [gap, gap]), [[1, np.nan]] * 2)
    assert np.isnan(fast.krige(LINEAR, [0, 1], 3, values=gap).estimate)
    for model in (LINEAR, "nugget()", "spherical(1)", "anisotropic(linear(), [[1, 2]])"):
        found = fast.krige(model, HOLES, gap, values=GRADES)
        assert np.isnan([found.estimate, found.variance, *found.weights]).all()
        many = fast.krige_many(model, HOLES, [[1, 1], gap], values=GRADES)
        assert np.isnan(many.estimate).tolist() == [False, True]


@pytest.mark.parametrize("route", [oracle, fast])
def test_dates_are_not_numbers(route):
    days = pd.Series(pd.to_datetime(["2020-01-01", "2020-01-03"]))
    for given in (days, days.to_numpy("datetime64[ns]"), xr.DataArray(days)):
        with pytest.raises(DomainError, match="samples must hold numbers, got times"):
            route.krige(LINEAR, given, 1)
    with pytest.raises(DomainError, match=r"first.* must hold numbers"):
        route.mean_variogram(LINEAR, [[np.timedelta64(4, "ns")]], [[0]])


@pytest.mark.parametrize("route", [oracle, fast])
def test_what_has_no_order_of_rows_is_refused(route):
    for given in (pd.DataFrame(HOLES).to_xarray(), dict(enumerate(HOLES)), {0, 4, 3}):
        with pytest.raises(DomainError, match="samples must be"):
            route.krige(LINEAR, given, [1, 1])
