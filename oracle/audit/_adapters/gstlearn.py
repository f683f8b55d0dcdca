"""gstlearn."""

from oracle.audit._adapters._problems import (
    FREQUENCIES,
    SMOOTHNESSES,
    lines,
    map_kriging,
    smooth_kriging,
    variogram_check,
)
from oracle.audit._adapters._workflow import estimator_check, fit_checks, survey_check
from oracle.audit._check import Adapter, Check
from oracle.audit._programs.gstlearn import PROGRAM

_MODEL = "oracle.conventions.from_gstlearn(model)"
_VARIOGRAM = "model.sample([lag], mode=mode)"
_AS_VARIOGRAM = "mode = gl.CovCalcMode()\nmode.setAsVario(True)"
_RESULTS = "out['Kriging.z.estim']", "out['Kriging.z.stdev'] ** 2"
_FAMILIES = [
    *("SPHERICAL", "EXPONENTIAL", "GAUSSIAN", "CUBIC", "SINCARD", "STABLE 1.5", "MATERN 2.5"),
    *("CAUCHY 2", "BESSELJ 1", "WENDLAND1", "LINEAR", "POWER 1.5"),
]
_DATA = """
    data = gl.Db.createFromSamples(len(samples), tab=np.c_[samples, values].ravel(),
        names=['x', 'y', 'z'], locatorNames=['x1', 'x2', 'z1'])
"""
_AT_TARGET = """
    out = gl.DbGrid.create([1, 1], x0=target)
    gl.kriging(data, out, model, gl.NeighUnique.create())
"""
_SQUARE = "oracle.box([-0.5, -0.5], [0.5, 0.5])"
_CORNERS = """
    samples = [(-0.5, -0.5), (-0.5, 0.5), (0.5, -0.5), (0.5, 0.5), (0, 0)]
    values = [1, 4, 2, 7, 3]
"""
_OVER_SQUARE = """
    model.setDriftIRF(0)
    out, options = gl.DbGrid.create([1, 1]), gl.KrigOpt()
    options.setOptionCalcul(gl.EKrigOpt.BLOCK, [nodes, nodes])
    gl.kriging(data, out, model, gl.NeighUnique.create(), krigopt=options)
"""
_CENTRE = (
    "data = gl.Db.createFromSamples(1, tab=[0, 0], names=['x', 'y'], locatorNames=['x1', 'x2'])"
)


def _setup(family: str, length: object = 7, dimension: int = 2) -> str:
    """`family` is a key of ECov and perhaps its parameter, such as "MATERN 2.5"."""
    name, *parameter = family.split()
    arguments = ", ".join(
        [f"gl.ECov.{name}", f"range={length}", *(f"param={x}" for x in parameter)]
    )
    space = "" if dimension == 2 else f", space=gl.SpaceRN.create({dimension})"
    return f"""
        import gstlearn as gl, numpy as np
        model = gl.Model.createFromParam({arguments}, flagRange=False{space})
    """


def _kriging(family: str, length: object, degree: int) -> str:
    return lines(_setup(family, length), f"model.setDriftIRF({degree})", _DATA, _AT_TARGET)


def _spectrum(family: str, dimension: int, convention: str = "") -> Check:
    wave = f"[2 * np.pi * frequency{', 0' * (dimension - 1)}]"
    return Check(
        f"{family} spectrum in {dimension}-D",
        setup=_setup(family, 1, dimension),
        call=f"(2 * np.pi) ** {dimension} * model.getCovAniso(0).evalSpectrumOnRN({wave})",
        truth=f"oracle.spectrum({_MODEL}, frequency, {dimension})",
        argument="frequency",
        values=FREQUENCIES,
        convention=convention,
    )


def _by_nodes(name: str, call: str, truth: str, *setup: str) -> Check:
    return Check(
        f"SPHERICAL {name}",
        setup=lines(_setup("SPHERICAL", 5), *setup),
        call=call,
        truth=truth,
        argument="nodes",
        values=[4, 5, 7, 10, 20, 50],
        discretisation=0.25,
        note="The caller chooses the nodes on an axis, and the rule is allowed 25% here.",
    )


# Its classes are centred on the multiples of the lag, so the first is half as wide.
_VARIO = """
    step = edges[1]
    edges = np.r_[0, edges[1:] - step / 2]
    directions = gl.VarioParam()
    directions.addDir(gl.DirParam.create(nlag=8, dlag=step{}))
    vario = gl.Vario(directions)
    vario.compute(data, gl.ECalcVario.{})
    lags, semivariances = np.array(vario.getHhVec(0)), np.array(vario.getGgVec(0))
"""
_FIT = """
    model, options = gl.Model(), gl.Option_AutoFit()
    options.setWmode(0)
    model.fit(vario, [gl.ECov.NUGGET, gl.ECov.SPHERICAL], mauto=options)
    mode = gl.CovCalcMode()
    mode.setAsVario(True)
    fitted = model.sample(lags, mode=mode)
"""
_SURVEYED = lines(
    _setup("EXPONENTIAL", "length"), "model.addCovFromParam(gl.ECov.NUGGET, sill=0.25)", _DATA
)
_XVALID = """
    model.setDriftIRF(0)
    gl.xvalid(data, model, gl.NeighUnique.create(), flag_xvalid_est=-1, flag_xvalid_std=-1)
"""
_VALIDATED = f"oracle.cross_validate({_MODEL}, samples, values)"


def _vario(kind: str = "VARIOGRAM", direction: str = "") -> str:
    return lines("import gstlearn as gl", _DATA, _VARIO.format(direction, kind))


_WORKFLOW = [
    estimator_check("Vario", _vario(), "semivariances[k]"),
    estimator_check(
        "Vario, madogram", _vario("MADOGRAM"), "semivariances[k]", "estimator='madogram'"
    ),
    estimator_check(
        "Vario in a direction",
        _vario(direction=", codir=[2, 1], tolang=30, cylrad=12"),
        "vario.getGg(0, 0, 0, k)",
        "direction=[2, 1], tolerance=30, bandwidth=12",
    ),
    *fit_checks("Model.fit", lines(_vario(), _FIT)),
    *(
        survey_check(f"xvalid: {name}", lines(_SURVEYED, _XVALID), call, f"{_VALIDATED}.{name}s[7]")
        for name, call in (
            ("estimate", "data['Xvalid.z.estim'][7]"),
            ("variance", "data['Xvalid.z.stdev'][7] ** 2"),
        )
    ),
    *(
        survey_check(
            f"computeLogLikelihood with {name}",
            lines(_SURVEYED, drift),
            "model.computeLogLikelihood(data)",
            f"oracle.log_likelihood({_MODEL}, samples, values, {options})",
        )
        for name, drift, options in (
            ("a known mean", "model.setMean(0.5)", "mean=0.5"),
            ("a linear drift", "model.setDriftIRF(1)", "degree=1"),
        )
    ),
]
ADAPTER = Adapter(
    "gstlearn",
    [
        *(
            variogram_check(f"{x} variogram", lines(_setup(x), _AS_VARIOGRAM), _VARIOGRAM, _MODEL)
            for x in _FAMILIES
        ),
        variogram_check(
            "POWER 1.5 variogram with a nugget",
            lines(_setup("POWER 1.5"), "model.addCovFromParam(gl.ECov.NUGGET)", _AS_VARIOGRAM),
            _VARIOGRAM,
            _MODEL,
        ),
        *(
            variogram_check(
                f"MATERN variogram at {lag} against nu",
                lines(_setup("MATERN nu", "nu ** -0.5"), _AS_VARIOGRAM, f"lag = {lag}"),
                _VARIOGRAM,
                _MODEL,
                argument="nu",
                values=SMOOTHNESSES,
            )
            for lag in (0.001, 0.5)
        ),
        _spectrum("EXPONENTIAL", 3),
        _spectrum("GAUSSIAN", 3),
        *(_spectrum("MATERN 0.5", dimension) for dimension in (1, 2, 3)),
        _spectrum("SPHERICAL", 3, "It has no spectrum for this model, and NaN says so."),
        _by_nodes(
            "getIntegralRange",
            "model.getCovAniso(0).getIntegralRange(nodes, 5)",
            f"oracle.spectrum({_MODEL}, 0, 2)",
        ),
        _by_nodes(
            "evalCvv",
            "1 - model.evalCvv([1, 1], [nodes, nodes])",
            f"oracle.auxiliary_f({_MODEL}, [1, 1])",
        ),
        _by_nodes(
            "evalCxv",
            "1 - model.evalCxv(gl.SpacePoint([0, 0]), [1, 1], [nodes, nodes])",
            f"oracle.mean_variogram({_MODEL}, {_SQUARE}, oracle.point(0, 0))",
        ),
        _by_nodes(
            "extensionVariance",
            "model.extensionVariance(data, [1, 1], [nodes, nodes])",
            f"oracle.estimation_variance({_MODEL}, {_SQUARE}, oracle.point(0, 0))",
            _CENTRE,
        ),
        _by_nodes(
            "block kriging: variance",
            _RESULTS[1],
            f"oracle.krige({_MODEL}, samples, {_SQUARE}).variance",
            *(_CORNERS, _DATA, _OVER_SQUARE),
        ),
        *smooth_kriging(_kriging("GAUSSIAN", "scale", 0), _RESULTS, _MODEL),
        *map_kriging(1, _kriging("SPHERICAL", 300, 1), _RESULTS, _MODEL),
        *map_kriging(2, _kriging("SPHERICAL", 300, 2), _RESULTS, _MODEL),
        *_WORKFLOW,
    ],
    program=PROGRAM,
)
