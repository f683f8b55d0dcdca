"""The audits find the losses that were measured separately, against mpmath at 60 digits.

They hold for the versions that tox.ini pins. Where a result has no right digit, or depends on the
order of a solver's sums, only the size of its error is asserted.
"""

import math
import re
from functools import cache

import pytest
from support import ROOT

from oracle import audit

pytestmark = [pytest.mark.peers, pytest.mark.filterwarnings("ignore")]

report = cache(audit.run)
NO_DIGIT = 0.1, math.inf
ALL_LOST = 1, 1


def about(size):
    return size / 1.5, size * 1.5


def roughly(size):
    return size / 30, size * 30


GAUSSIANS = {
    "gstools": "Gaussian variogram",
    "pykrige": "gaussian variogram",
    "scikit-gstat": "gaussian variogram",
    "gstlearn": "GAUSSIAN variogram",
}
EXPONENTIALS = {
    "gstools": "Exponential variogram",
    "pykrige": "exponential variogram",
    "scikit-gstat": "exponential variogram",
    "gstlearn": "EXPONENTIAL variogram",
}
SMOOTH, SMOOTH_VARIANCE = "gaussian kriging: estimate", "gaussian kriging: variance"
PLANE, QUADRIC = "map kriging of degree 1: estimate", "map kriging of degree 2: estimate"
QUADRIC_VARIANCE = "map kriging of degree 2: variance"
SEGMENT = "hyp2f1(-p/2, 1/2, 3/2, -t^2), p = "
BY_VALUES = "against the unit of values"

MEASURED = [
    *((x, name, 7e-6, "cancellation", (5e-6, 4e-5)) for x, name in GAUSSIANS.items()),
    *((x, name, 7e-9, "cancellation", ALL_LOST) for x, name in GAUSSIANS.items()),
    *((x, name, 7e-9, "cancellation", (5e-9, 4e-8)) for x, name in EXPONENTIALS.items()),
    ("gstools", "Spherical variogram", 7e-6, "cancellation", about(8e-12)),
    ("gstools", "Matern nu=2.5 variogram", 7e-6, "cancellation", about(5e-3)),
    ("gstools", "Matern nu=2.5 variogram", 7e-9, "cancellation", about(2.4e-15 / 4.2e-19)),
    ("gstools", "JBessel nu=0.5 variogram", 7e-6, "cancellation", about(1e-2)),
    ("gstools", "Matern variogram against nu", 20.001, "discretisation", (0.049, 0.051)),
    ("gstools", "Matern variogram against nu", 30, "discretisation", (0.032, 0.034)),
    ("gstools", "Matern spectrum against nu", 25, "discretisation", (0.37, 0.39)),
    ("gstools", "Matern nu=20 variogram", 1e-15, "loss", about(1 / 2.6e-31)),
    ("gstools", SMOOTH, 5, "condition", roughly(2e-6)),
    ("gstools", SMOOTH_VARIANCE, 5, "loss", NO_DIGIT),
    ("gstools", SMOOTH, 10, "condition", NO_DIGIT),
    ("gstools", SMOOTH_VARIANCE, 10, "loss", NO_DIGIT),
    ("gstools", "gaussian kriging, pseudo_inv=False: estimate", 10, "condition", roughly(0.04)),
    ("gstools", PLANE, 5e6, "loss", about(2e-3)),
    ("gstools", "map kriging of degree 1, pseudo_inv=False: estimate", 5e6, None, (0, 1e-11)),
    ("gstools", QUADRIC, 5e6, "loss", about(0.58)),
    ("gstools", QUADRIC_VARIANCE, 5e6, "loss", NO_DIGIT),
    ("gstools", "Spherical spectrum", 0.01, "discretisation", about(0.08)),
    ("gstools", "Spherical spectrum", 10, "discretisation", about(1e-3)),
    ("gstools", "HyperSpherical spectrum", 10, "accurate", (0, 1e-13)),
    ("gstools", "Spherical integral_scale", 1, None, (0, 1e-6)),
    ("gstools", "Spherical integral_scale", 1e4, None, (0, 1e-6)),
    ("gstools", "Spherical integral_scale", 1e5, "loss", (1.00002, 1.00003)),
    ("gstools", "Spherical integral_scale", 1e-3, "loss", ALL_LOST),
    ("gstools", "JBessel nu=0.5 integral_scale", 1, "loss", (0.43, 0.44)),
    ("pykrige", "spherical variogram", 7e-6, "accurate", (0, 3e-16)),
    ("pykrige", SMOOTH, 5, "condition", roughly(7e-7)),
    ("pykrige", SMOOTH_VARIANCE, 5, "loss", roughly(0.09)),
    ("pykrige", SMOOTH, 10, "condition", roughly(0.01)),
    ("pykrige", SMOOTH_VARIANCE, 10, "loss", NO_DIGIT),
    ("pykrige", PLANE, 5e6, None, (0, 1e-11)),
    ("pykrige", QUADRIC, 5e6, "loss", (1e-10, 1e-5)),
    ("pykrige", QUADRIC_VARIANCE, 5e6, "loss", NO_DIGIT),
    ("scikit-gstat", "spherical variogram", 7e-6, "accurate", (0, 3e-16)),
    ("scikit-gstat", "matern variogram", 7e-6, "cancellation", about(8e-5)),
    ("scikit-gstat", "matern variogram at 0.001 against nu", 100, "failure", None),
    ("scikit-gstat", "matern variogram at 0.5 against nu", 200, "loss", (15.4, 15.5)),
    ("scikit-gstat", SMOOTH, 5, None, roughly(3e-5)),
    ("scikit-gstat", SMOOTH_VARIANCE, 5, "loss", roughly(0.1)),
    ("scikit-gstat", SMOOTH, 10, None, NO_DIGIT),
    ("scikit-gstat", SMOOTH_VARIANCE, 10, "loss", NO_DIGIT),
    ("gstlearn", "SPHERICAL variogram", 7e-6, "cancellation", about(8e-12)),
    ("gstlearn", "MATERN 2.5 variogram", 7e-6, "cancellation", about(8e-4)),
    ("gstlearn", "SINCARD variogram", 7e-6, "loss", ALL_LOST),
    ("gstlearn", "MATERN variogram at 0.001 against nu", 100, "failure", None),
    ("gstlearn", "MATERN variogram at 0.5 against nu", 200, "failure", None),
    ("gstlearn", SMOOTH, 5, None, roughly(8e-4)),
    ("gstlearn", SMOOTH_VARIANCE, 5, "failure", None),
    ("gstlearn", SMOOTH, 10, "loss", NO_DIGIT),
    ("gstlearn", PLANE, 5e6, "loss", roughly(1e-8)),
    ("gstlearn", QUADRIC, 5e6, "loss", roughly(0.077)),
    ("gstlearn", QUADRIC_VARIANCE, 5e6, "loss", roughly(1.8e-3)),
    *(
        ("gstlearn", "SPHERICAL evalCvv", nodes, "discretisation", about(size))
        for nodes, size in ((4, 0.0087), (5, 0.011), (10, 0.0049), (20, 0.0008))
    ),
    *(
        ("gstlearn", "SPHERICAL block kriging: variance", nodes, "discretisation", about(size))
        for nodes, size in ((4, 0.034), (5, 0.12), (10, 0.076), (20, 0.003), (50, 0.002))
    ),
    ("gstlearn", "SPHERICAL extensionVariance", 20, "loss", (2.61, 2.63)),
    # In 1 and 3 dimensions the factor changes with the frequency.
    ("gstlearn", "MATERN 0.5 spectrum in 1-D", 0.1, "loss", about(13.65)),
    ("gstlearn", "MATERN 0.5 spectrum in 2-D", 0.1, "loss", (156.8, 157)),
    ("gstlearn", "MATERN 0.5 spectrum in 3-D", 0.1, "loss", about(2313)),
    ("gstlearn", "EXPONENTIAL spectrum in 3-D", 0.1, "accurate", (0, 1e-15)),
    ("gstlearn", "SPHERICAL spectrum in 3-D", 0.1, "convention", None),
    # A fit stops short when the semivariances are far from 1.
    ("gstools", f"fit_variogram {BY_VALUES}", -3, "loss", NO_DIGIT),
    ("scikit-gstat", f"fit {BY_VALUES}", -3, "loss", NO_DIGIT),
    ("gstlearn", f"Model.fit {BY_VALUES}", 3, "loss", NO_DIGIT),
    ("gstools", f"fit_variogram {BY_VALUES}", 0, None, (0, 1e-6)),
    ("scikit-gstat", f"fit {BY_VALUES}", 0, None, (0, 1e-6)),
    ("gstlearn", f"Model.fit {BY_VALUES}", 0, None, (0, 1e-6)),
    *(("scipy", "zeta(-a, 1/4)", a, "convention", None) for a in (-0.5, 0.5, 1, 1.5)),
    ("scipy", "zeta(-a) at a = 2 + gap", 1e-10, "condition", about(5e-7)),
    ("scipy", "zeta(-a) at a = 2 - gap", 1e-12, "condition", about(5e-5)),
    ("scipy", SEGMENT + "0.5", 1e8, "accurate", (0, 3e-15)),
    ("scipy", SEGMENT + "1", 1e3, "loss", about(5e-11)),
    ("scipy", SEGMENT + "1", 1e6, "loss", about(2e-5)),
    ("scipy", SEGMENT + "1", 1e8, "failure", None),
    ("scipy", SEGMENT + "1 + 1e-6", 1.78, "loss", about(5e-5)),
    ("scipy", SEGMENT + "1 + 1e-13", 31.6, "failure", None),
    ("scipy", "the montée of linear() through hyp2f1", 1e-6, "loss", about(2.2e-5 / 1.4e-11)),
    *(
        (library, "variogram with a nugget, at 0", 0, "convention", (math.inf, math.inf))
        for library in ("gstools", "pykrige", "scikit-gstat")
    ),
]


def point_at(library, name, argument):
    (finding,) = (f for f in report(library).findings if f.check.name == name)
    (point,) = (p for p in finding.points if p.argument == argument)
    return point


@pytest.mark.parametrize(("library", "name", "argument", "verdict", "size"), MEASURED)
def test_a_known_loss_is_found(library, name, argument, verdict, size):
    """A verdict of None is too near a border to assert, and a size of None means no number."""
    point = point_at(library, name, argument)
    assert (
        point.failure in ("nan", "inf") if size is None else size[0] <= abs(point.error) <= size[1]
    )
    assert verdict in (None, point.verdict)


@pytest.mark.parametrize(
    ("name", "argument", "truth"),
    [
        (SMOOTH, 5, 1.44935540),
        (SMOOTH, 10, 2.09536930),
        (PLANE, 5e6, 1.87146781),
        (QUADRIC, 5e6, 1.84640463),
        (QUADRIC_VARIANCE, 5e6, 0.26077406),
    ],
)
def test_the_libraries_are_given_the_same_kriging_problem(name, argument, truth):
    for library in ["gstools", "pykrige", "gstlearn"] + ["scikit-gstat"] * (name == SMOOTH):
        assert point_at(library, name, argument).truth == pytest.approx(truth, abs=1e-8)


@pytest.mark.parametrize("library", audit.LIBRARIES)
def test_the_lines_of_a_report_give_its_numbers(library, tmp_path):
    page = report(library).write(tmp_path).read_text(encoding="utf-8")
    assert ("certified kriging problems" in page) == (library != "scipy")
    scripts = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    for finding, script in zip(report(library).findings, scripts, strict=True):
        names = {}
        exec(script, names)
        got = names["got"].item() if hasattr(names["got"], "item") else names["got"]
        expected = finding.worst.got, finding.worst.truth
        assert (got, float(names["truth"])) == pytest.approx(expected, rel=0, abs=0, nan_ok=True)
        # An exception would be a fault of the adapter: none of these libraries raises here.
        assert {point.failure for point in finding.points} <= {"", "nan", "inf"}


@pytest.mark.parametrize(
    ("library", "count"),
    {
        "gstools": 4,
        "pykrige": 2,
        "scikit-gstat": 7,
        "gstlearn": 7,
        "geostatspy": 2,
        "scikit-learn": 2,
    }.items(),
)
def test_estimators_cross_validations_and_likelihoods_agree(library, count):
    truths = re.compile(r"experimental_variogram|cross_validate|log_likelihood")
    found = [x.verdict for x in report(library).findings if truths.search(x.check.truth)]
    assert len(found) == count
    assert set(found) <= {"accurate", "condition"}


@pytest.mark.parametrize("library", [name for name in audit.LIBRARIES if name != "twin"])
def test_the_manual_names_the_version_that_is_audited(library):
    manual = (ROOT / "docs" / "audit.md").read_text(encoding="utf-8").lower()
    assert f"{library} {report(library).version}" in manual
