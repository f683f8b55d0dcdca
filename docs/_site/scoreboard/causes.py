"""Why each program fails the problems that it fails, with lines that show it."""

from collections.abc import Callable
from dataclasses import dataclass
from textwrap import dedent

import numpy as np
from scipy.spatial.distance import cdist, pdist

from oracle.testing import KrigingOutcome

KINDS = {
    "fault": "a wrong answer, no answer or a crash",
    "lost digits": "the method is right, and loses more to rounding than a stable one",
    "threshold": "points within a fixed tiny distance are one; a convention, and no fault",
}
PYTHON_DATA = """\
import numpy as np, oracle
samples = np.array([(i, j) for i in range(5) for j in range(5)], dtype=float)
values = (3 * samples[:, 0] + samples[:, 1] ** 2) % 7
target = np.array([1.5, 2.25])
"""
R_DATA = """\
library(gstat)
samples <- data.frame(x = c(0, 40, 0, 70), y = c(0, 0, 30, 90), z = c(1, 2, 4, 3))
target <- data.frame(x = 10, y = 10)
"""
Test = Callable[[KrigingOutcome], object]


@dataclass
class Cause:
    """`lines` set `got` and `right`. A failure goes to its program's first cause that `covers` it.

    They show the fault if `got` has a relative error above `least`, or if they raise what is named.
    """

    kind: str
    title: str
    account: str
    covers: Test
    lines: str = ""
    least: float = 0
    raises: str = ""

    def __post_init__(self) -> None:
        self.lines = dedent(self.lines).strip()


def _has(*features: str) -> Test:
    return lambda x: set(features) <= set(x.problem.features)


def _raises(text: str) -> Test:
    return lambda x: text in (x.trouble or "")


def _has_points_within(distance: float) -> Test:
    def covers(outcome: KrigingOutcome) -> bool:
        samples, targets = outcome.problem.samples, outcome.problem.targets
        gaps = np.r_[pdist(samples), cdist(samples, targets).ravel()]
        return bool(((gaps > 0) & (gaps < distance)).any())

    return covers


def _is_slight(outcome: KrigingOutcome) -> bool:
    return min(outcome.digits) > 6


def _has_drift(outcome: KrigingOutcome) -> bool:
    return bool(outcome.problem.degree) or outcome.problem.drift is not None


def _has_drift_on_a_map(outcome: KrigingOutcome) -> bool:
    return _has_drift(outcome) and "map_coordinates" in outcome.problem.features


def _is_ill_conditioned(outcome: KrigingOutcome) -> bool:
    """The estimates keep some digits, which a wrong formula would not leave."""
    return outcome.problem.difficulty == "higher" and outcome.digits[0] > 2


def _is_far_from_unit_scale(outcome: KrigingOutcome) -> bool:
    problem = outcome.problem
    sills = [s.sill for s in problem.structures]
    if problem.cokriging is not None:
        sills += list(problem.cokriging.sills)
    return not all(1e-4 < x < 1e4 for x in sills) or _has_drift_on_a_map(outcome)


def _threshold(distance: float, account: str) -> Cause:
    return Cause("threshold", "Very close points", account, _has_points_within(distance))


def _inverse(account: str, lines: str) -> Cause:
    truth = 'right = oracle.krige("gaussian(5)", samples, target).variance'
    title = "The variance of an ill-conditioned system"
    return Cause(
        "lost digits", title, account, _is_ill_conditioned, f"{dedent(lines)}{truth}", 1e-3
    )


def _raw_drift() -> Cause:
    return Cause(
        "lost digits",
        "A drift that is not centred and scaled",
        "Raw coordinates, or an external drift far from 0, can cost some digits.",
        lambda x: _has_drift(x) and _is_slight(x),
    )


_BY_INVERSE = (
    "It multiplies by the inverse of the matrix. Solving the system passes these problems."
)
_ON_A_MAP = "samples, target = 100 * samples + [5e5, 5e6], 100 * target + [5e5, 5e6]"
_GSTLEARN = """
    import gstlearn as gl
    def db(table, *names):
        return gl.Db.createFromSamples(
            len(table), tab=np.ravel(table), names=names, locatorNames=names)
    out = db([target], "x1", "x2")
"""
_GSTLEARN_RUN = "gl.kriging(data, out, model, gl.NeighUnique.create())"
_FRAME = """
    import pandas as pd
    from geostatspy import GSLIB, geostats
    data = pd.DataFrame({"x": samples[:, 0], "y": samples[:, 1], "z": 0.0, "v": values})
    at = pd.DataFrame({"x": target[:1], "y": target[1:], "v": 0.0})
"""
_AT_LOCATIONS = (
    'geostats.kb2d_locations(data, "x", "y", "v", -9, 9, at, "x", "y", 1, 25, 99, 1, 0, model)'
)


def _joined(*blocks: str) -> str:
    return "\n".join(dedent(block).strip() for block in blocks) + "\n"


GSTOOLS = [
    _threshold(1e-8, "A target within 1e-8 of a sample is on it, whatever the unit of length."),
    Cause(
        "fault",
        "Large or small units, and a drift on a map",
        "The default pseudo-inverse drops the equations that are small beside the others, so with "
        "a large sill the weights no longer add up to 1. `pseudo_inv=False` mends the units. A "
        "drift on a map also needs centred coordinates.",
        _is_far_from_unit_scale,
        """
        import gstools as gs
        model = gs.Spherical(dim=2, var=1e8, len_scale=3)
        got = gs.krige.Ordinary(model, samples.T, 1e4 * values)(target)[0]
        right = oracle.krige("1e8*spherical(3)", samples, target, values=1e4 * values).estimate
        """,
        1e-3,
    ),
    _inverse(
        _BY_INVERSE,
        """
        import gstools as gs
        model = gs.Gaussian(dim=2, len_scale=5, rescale=1)
        got = gs.krige.Ordinary(model, samples.T, values)(target)[1]
        """,
    ),
    _raw_drift(),
]
PYKRIGE = [
    _threshold(1e-10, "A target within 1e-10 of a sample is on it."),
    Cause(
        "fault",
        "A drift on a map",
        "The drift is taken at the coordinates as given. With a quadratic one, the variance has no "
        "right digit, and may be negative. Centring the coordinates first mends it.",
        _has_drift_on_a_map,
        f"""
        import pykrige
        {_ON_A_MAP}
        squares = [lambda x, y: x * x, lambda x, y: x * y, lambda x, y: y * y]
        kriging = pykrige.UniversalKriging(*samples.T, values, "spherical", [1, 300, 0],
            drift_terms=["regional_linear", "functional"], functional_drift=squares)
        got = kriging.execute("points", *target)[1]
        right = oracle.krige("spherical(300)", samples, target, 2).variance
        """,
        0.1,
    ),
    Cause(
        "fault",
        "One sample",
        "It bins the pairs of samples even when it is given the model, and one sample has none.",
        _raises("zero-size array"),
        """
        import pykrige
        right = 7
        kriging = pykrige.OrdinaryKriging([0], [0], [7], "spherical", [1, 3, 0])
        got = kriging.execute("points", *target)[0]
        """,
        raises="ValueError",
    ),
    _inverse(
        _BY_INVERSE,
        """
        import pykrige
        kriging = pykrige.OrdinaryKriging(*samples.T, values, "gaussian", [1, 8.75, 0])
        got = kriging.execute("points", *target)[1]
        """,
    ),
    _raw_drift(),
]
SCIKIT_GSTAT = [
    _inverse(
        _BY_INVERSE,
        """
        import skgstat
        variogram = skgstat.Variogram(
            samples, values, model="gaussian", fit_method="manual", fit_range=10, fit_sill=1)
        kriging = skgstat.OrdinaryKriging(variogram, max_points=25)
        kriging.transform(target[:1], target[1:])
        got = kriging.sigma
        """,
    ),
]
GSTLEARN = [
    _threshold(1e-10, "The nugget counts as 0 at a lag under 1e-10."),
    Cause(
        "fault",
        "An error variance of 0",
        "One exact sample among samples with errors of measurement gives a wrong number, or ends "
        "the process with a segmentation fault.",
        lambda x: x.problem.errors is not None and not x.problem.errors.all(),
        _joined(
            _GSTLEARN,
            f"""
            errors = np.r_[0, np.full(24, 0.1)]
            right = oracle.krige("spherical(3)", samples, target, 0, values, errors=errors).estimate
            data = db(np.c_[samples, values, errors], "x1", "x2", "z1", "v1")
            model = gl.Model.createFromParam(gl.ECov.SPHERICAL, range=3)
            model.setDriftIRF(0)
            {_GSTLEARN_RUN}
            got = out["Kriging.z1.estim"]
            """,
        ),
        1e-3,
        raises="CrashError",
    ),
    Cause(
        "fault",
        "A drift on a map",
        "The drift is taken at the coordinates as given. A linear one keeps five digits, and a "
        "quadratic one may keep none. Centring the coordinates first mends it.",
        _has_drift_on_a_map,
        _joined(
            _ON_A_MAP,
            _GSTLEARN,
            f"""
            data = db(np.c_[samples, values], "x1", "x2", "z1")
            model = gl.Model.createFromParam(gl.ECov.SPHERICAL, range=300)
            model.setDriftIRF(2)
            {_GSTLEARN_RUN}
            got = out["Kriging.z1.estim"]
            right = oracle.krige("spherical(300)", samples, target, 2, values).estimate
            """,
        ),
        1e-3,
    ),
    _inverse(
        "The errors are as large as those of the programs that invert the matrix, and the "
        "standard deviation may be NaN.",
        _joined(
            _GSTLEARN,
            f"""
            data = db(np.c_[samples, values], "x1", "x2", "z1")
            model = gl.Model.createFromParam(gl.ECov.GAUSSIAN, range=5, flagRange=False)
            model.setDriftIRF(0)
            {_GSTLEARN_RUN}
            got = out["Kriging.z1.stdev"] ** 2
            """,
        ),
    ),
    Cause(
        "lost digits",
        "A power model",
        "It kriges with a constant less the variogram, which can cost a digit, and more with a "
        "long `range`.",
        lambda x: "power" in x.problem.features and _is_slight(x),
    ),
    _raw_drift(),
]
GEOSTATSPY = [
    Cause(
        "fault",
        "Blocks",
        "With more than one node in a block, `kb2d` calls Fortran's `real`, and `kb3d` overruns an "
        "array.",
        _has("block"),
        _joined(
            _FRAME,
            """
            model = GSLIB.make_variogram(0, 1, 1, 1, 0, 3, 3)
            nodes = oracle.points([[1, 2], [1, 2.5], [2, 2], [2, 2.5]])
            right = oracle.krige("spherical(3)", samples, nodes, values=values).estimate
            got = geostats.kb2d(
                data, "x", "y", "v", -9, 9, 1, 1.5, 2, 1, 2.25, 1, 2, 2, 1, 25, 99, 1, 0, model)[0]
            """,
        ),
        raises="NameError",
    ),
    Cause(
        "fault",
        "Two structures in space",
        "`setrot3D_array` clears the first structure's matrix when it comes to the second, so the "
        "first has the distance 0 between all points.",
        _has("3d", "nested"),
        _joined(
            _FRAME,
            """
            model = geostats.make_variogram3D(0, 2, 1, 0.5, 0, 0, 2, 2, 2, 1, 0.5, 0, 0, 6, 6, 6)
            got = geostats.kb3d(data, "x", "y", "z", "v", -9, 9, 1, 1.5, 1, 1, 2.25, 1, 1, 0, 1,
                1, 1, 1, 1, 25, 99, 99, 1, 0, model)[1]
            right = oracle.krige("spherical(2)/2 + spherical(6)/2", samples, target).variance
            """,
        ),
        0.1,
    ),
    Cause(
        "fault",
        "The search radius in space",
        "`kb3d` takes the nearest samples however far they are.",
        lambda x: _has("3d", "neighbourhood")(x) and x.problem.neighbourhood.radius,
        _joined(
            _FRAME,
            """
            model = geostats.make_variogram3D(0, 1, 1, 1, 0, 0, 3, 3, 3)
            got = geostats.kb3d(data, "x", "y", "z", "v", -9, 9, 1, 1.5, 1, 1, 2.25, 1, 1, 0, 1,
                1, 1, 1, 1, 25, 1, 1, 1, 0, model)[0]
            right = oracle.krige("spherical(3)", samples, target, 0, values, radius=1).estimate
            """,
        ),
        1e-3,
    ),
    Cause(
        "fault",
        "Points less than 0.001 apart",
        "They are taken for one point, whatever the unit: that is a metre in kilometres, and a "
        "hundred metres in degrees. A target gets the variance 0, and two such samples make the "
        "system singular.",
        _has_points_within(1e-3),
        _joined(
            "samples, target = samples / 400, target / 400",
            _FRAME.replace("target[:1]", "target[:1] - 0.0006"),
            f"""
            model = GSLIB.make_variogram(0, 1, 1, 1, 0, 0.01, 0.01)
            got = {_AT_LOCATIONS}[1]
            right = oracle.krige("spherical(0.01)", samples, [at.x[0], at.y[0]]).variance
            """,
        ),
        0.1,
    ),
    Cause(
        "fault",
        "One sample",
        "With one sample, or with `ndmax=1`, the search returns a number where a list is expected.",
        _raises("has no len()"),
        _joined(
            _FRAME,
            f"""
            data, model = data[1:2], GSLIB.make_variogram(0, 1, 1, 1, 0, 3, 3)
            right = values[1]
            got = {_AT_LOCATIONS}[0]
            """,
        ),
        raises="TypeError",
    ),
    _inverse(
        _BY_INVERSE,
        _joined(
            _FRAME,
            f"""
            model = GSLIB.make_variogram(0, 1, 3, 1, 0, 75**0.5, 75**0.5)
            got = {_AT_LOCATIONS}[1]
            """,
        ),
    ),
    Cause(
        "lost digits",
        "Anisotropy in the plane",
        "`setup_rotmat` has π = 3.14159265, which turns the axes by some 1e-9.",
        lambda x: _has("2d", "anisotropic")(x) and _is_slight(x),
        _joined(
            _FRAME,
            f"""
            model = GSLIB.make_variogram(0, 1, 1, 1, 0, 4, 2)
            got = {_AT_LOCATIONS}[0]
            stretched = "anisotropic(spherical(4), [[2, 0], [0, 1]])"
            right = oracle.krige(stretched, samples, target, values=values).estimate
            """,
        ),
        1e-11,
    ),
]
GSTAT = [
    Cause(
        "fault",
        "A steep power model",
        "The default Cholesky factorisation fails on a valid model, and the result is NA. "
        "`set = list(choleski = 0)` mends it.",
        lambda x: "power" in x.problem.features and np.isnan(x.results.estimate).all(),
        """
        model <- vgm(1, "Pow", 1.9)
        got <- krige(z ~ 1, ~ x + y, samples, target, model)$var1.pred
        right <- krige(z ~ 1, ~ x + y, samples, target, model, set = list(choleski = 0))$var1.pred
        """,
        1e-3,
    ),
    Cause(
        "lost digits",
        "Blocks",
        "The weights of a block's nodes are in single precision, so they do not add up to 1. Here "
        "the field is constant, and the block should have the sample's value.",
        lambda x: "block" in x.problem.features and _is_slight(x),
        """
        model <- vgm(1, "Sph", 1e20)
        found <- krige(z ~ 1, ~ x + y, samples[1, ], target, model, beta = 0, block = c(1, 1))
        got <- found$var1.pred
        right <- 1
        """,
        1e-9,
    ),
    Cause(
        "lost digits",
        "The periodic and circular models",
        "Its π is 3.14159265359, which shows in the thirteenth digit.",
        lambda x: {"cosine", "circular"} & set(x.problem.features) and min(x.digits) > 10,
        """
        got <- variogramLine(vgm(1, "Per", 1), dist_vector = 0.25)$gamma
        right <- 1
        """,
        5e-14,
    ),
    _raw_drift(),
]
CAUSES = {
    "twin": [],
    "gstat": GSTAT,
    "scikit-learn": [],
    "scikit-gstat": SCIKIT_GSTAT,
    "gstlearn": GSTLEARN,
    "pykrige": PYKRIGE,
    "gstools": GSTOOLS,
    "geostatspy": GEOSTATSPY,
}
