import math
import re
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

from oracle import DomainError, audit
from oracle.audit import Adapter, Check
from oracle.audit._adapters._problems import map_kriging, smooth_kriging
from oracle.audit._plot import error_plot

ADAPTER_FILE = """
from oracle.audit import Adapter, Check

ADAPTER = Adapter("my lib", [
    Check(
        "exponential",
        setup="import small_library",
        call="small_library.exponential(lag)",
        truth="oracle.variogram('exponential(1)', lag)",
        argument="lag",
        values=[1e-12, 1e-3, 1],
    ),
])
"""


def check(call="lag", **changes):
    """By default it grades the identity at 1/4."""
    fields = {"truth": "oracle.as_value(lag)", "argument": "lag", "values": [0.25]}
    return Check(changes.pop("name", "f"), call=call, **fields | changes)


def found(*args, **kwargs):
    return audit.run(Adapter("stand-in", [check(*args, **kwargs)])).findings[0]


@pytest.mark.parametrize(
    ("call", "changes", "verdict", "error"),
    [
        ("lag", {}, "accurate", 0),
        ("lag * (1 - 2**-50)", {}, "accurate", -(2**-50)),
        ("lag * (1 + 2**-40)", {}, "loss", 2**-40),
        ("lag * (1 + 2**-40)", {"condition": "1e3"}, "condition", 2**-40),
        ("lag * (1 + 2**-30)", {"condition": "1e3"}, "loss", 2**-30),
        ("lag * 1.125", {"discretisation": 0.2}, "discretisation", 0.125),
        ("lag * 1.25", {"discretisation": 0.2}, "loss", 0.25),
        ("lag * 2", {"convention": "It doubles."}, "convention", 1),
        ("1 - (1 - lag)", {"values": [1e-20], "scale": 1}, "cancellation", -1),
        ("1 - (1 - lag)", {"values": [1e-20]}, "loss", -1),
        ("1e-9", {"values": [0], "scale": 1}, "loss", math.inf),
        ("0", {"values": [0]}, "accurate", 0),
        ("0", {"truth": "oracle.covariance('gaussian(1)', 100)"}, "accurate", 0),
        ("0", {"truth": "oracle.covariance('cardinal_sine(1)', 'pi')"}, "accurate", 0),
        ("float('inf')", {"truth": "oracle.as_value('1e400')"}, "accurate", 0),
    ],
)
def test_verdicts(call, changes, verdict, error):
    finding = found(call, **changes)
    assert (finding.verdict, finding.worst.error) == (verdict, error)


def test_the_envelope_follows_the_condition_number():
    # That of exp(-x) is x. The root has no value below 1, so its slope is taken above.
    steep = found("0", truth="oracle.covariance('exponential(1)', lag)", values=[500.0])
    assert steep.worst.envelope == pytest.approx(1e-13 + 32 * 500 * 2.0**-53, rel=1e-6, abs=0)
    edge = found("0", truth="oracle.as_value(f'sqrt({lag.hex()} - 1) + 1')", values=[1.0])
    assert edge.worst.envelope == pytest.approx(math.sqrt(32 * 2.0**-53), rel=1e-4)


@pytest.mark.parametrize(
    ("call", "setup", "failure"),
    [
        ("1 / (lag - 1)", "", "ZeroDivisionError"),
        ("lag", "assert lag != 1, 'not\\n1'", "AssertionError: not 1"),
        ("sys.exit(3) if lag == 1 else lag", "import sys", "SystemExit: 3"),
        ("math.nan if lag == 1 else lag", "import math", "nan"),
        ("-math.inf if lag == 1 else lag", "import math", "-inf"),
        ("None if lag == 1 else lag", "", "TypeError"),
        ("np.array([1 + 1j if lag == 1 else lag])", "import numpy as np", "TypeError"),
    ],
)
def test_what_is_no_number_is_a_finding(call, setup, failure):
    finding = found(call, setup=setup, values=[3, 1, 2], discretisation=math.inf)
    assert [bool(point.failure) for point in finding.points] == [True, False, False]
    assert (finding.verdict, finding.worst.argument) == ("failure", 1)
    assert finding.worst.failure.startswith(failure)


def test_the_worst_point_is_the_one_least_explained():
    finding = found("lag * (1 + 1e-9 * lag)", values=[1, 2, 3], condition="1e9 * (lag == 3)")
    assert [point.verdict for point in finding.points] == ["loss", "loss", "condition"]
    assert finding.worst.argument == 2


def test_a_library_is_kept_quiet(capsys):
    filters = list(warnings.filters)
    assert found(setup="import warnings; warnings.warn('hot'); print('hot')").verdict == "accurate"
    assert (capsys.readouterr().out, warnings.filters) == ("", filters)


def test_a_stable_solver_stays_inside_the_envelopes_of_kriging():
    solve = """
        points = (np.r_[samples, [target]] - samples[0]) / {unit}
        r = np.linalg.norm(points[:, None] - points, axis=2)
        drift = np.c_[np.ones(26), points][:, :{terms}]
        full = np.block([[{covariance}, drift], [drift.T, np.zeros(({terms}, {terms}))]])
        side = np.delete(full[25], 25)
        weights = np.linalg.solve(np.delete(np.delete(full, 25, 0), 25, 1), side)
    """
    calls = "weights[:25] @ values", "1 - weights @ side"
    gaussian = solve.format(unit="scale", terms=1, covariance="np.exp(-r * r)")
    spherical = solve.format(unit=300, terms=3, covariance="(1 - 1.5 * r + r**3 / 2) * (r < 1)")
    checks = smooth_kriging(gaussian, calls, "oracle.gaussian(scale)")
    checks += map_kriging(1, spherical, calls, "'spherical(300)'")
    verdicts = {finding.verdict for finding in audit.run(Adapter("LAPACK", checks)).findings}
    assert verdicts == {"accurate", "condition"}


def test_the_plot_shows_every_point():
    results = "{1: 1.0, 2: 2.5, 3: 1e300, 4: -9.0, 5: float('nan')}[lag]"
    finding = found(results, values=range(1, 7))
    (axes,) = error_plot(finding, "stand-in").axes
    drawn = {x: (line.get_marker(), y) for line in axes.lines for x, y in line.get_xydata()}
    assert [drawn[x][0] for x in range(1, 7)] == list("oo^vxx")
    low, high = axes.get_ylim()
    assert low < drawn[4][1] < drawn[1][1] == 0 < drawn[2][1] < drawn[3][1] < high


def test_the_command_writes_a_report_whose_lines_run(cli):
    Path("adapter.py").write_text(ADAPTER_FILE)
    Path("small_library.py").write_text("import math\nexponential = lambda r: 1 - math.exp(-r)")
    path = list(sys.path)
    result = cli("audit", "adapter.py")
    assert (result.exit_code, sys.path) == (0, path)
    assert re.search(r"exponential +loss +-2\.2e-05 +lag = 1e-12", result.output)

    page = Path("audit-my-lib/report.md").read_text(encoding="utf-8")
    (picture,) = re.findall(r"!\[.*\]\((.*)\)", page)
    assert Path("audit-my-lib", picture).read_bytes().startswith(b"\x89PNG")
    (script,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    printed = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert printed == [repr(1 - math.exp(-1e-12)), "9.999999999995e-13"]
    assert "gives {} for {}".format(*printed) in page


def test_an_adapters_text_stays_text(tmp_path):
    name = "../a|b <i>\n# $\\x{$"
    risky = check("float('<b>')", name=name, setup="'''\n```\n'''", note="[a](b)")
    page = audit.run(Adapter("*lib*", [risky])).write(tmp_path / "out").read_text(encoding="utf-8")
    assert sorted(path.name for path in tmp_path.rglob("*.*")) == ["01-a-b-i-x.png", "report.md"]
    before, _, after = re.split(r"^````.*$", page, flags=re.MULTILINE)
    assert not re.search(r"(?<!\\)(<|\$|\*lib|\[a\]|\|b)", before + after)
    assert len(re.findall("^#", page, re.MULTILINE)) == 2


def test_the_version_is_that_of_the_installed_library():
    assert audit.run(Adapter("pytest", [check()])).version == pytest.__version__


@pytest.mark.parametrize(
    ("library", "module"),
    [
        (name, {"scikit-gstat": "skgstat", "scikit-learn": "sklearn"}.get(name, name))
        for name in audit.LIBRARIES
        if name != "twin"
    ],
)
def test_a_library_that_is_not_installed_is_one_line(cli, monkeypatch, library, module):
    for name in [module, *(name for name in sys.modules if name.startswith(f"{module}."))]:
        monkeypatch.setitem(sys.modules, name, None)
    result = cli("audit", library)
    assert result.exit_code == 2
    assert re.fullmatch(f"Error: {library} must be installed to be audited: .*\n", result.output)
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (None, "library must be one of gstools, .* got 'gstool'. Did you mean 'gstools'?"),
        ("x = (", "gstool: SyntaxError"),
        ("ADAPTER = 3", "must set ADAPTER to an Adapter, got 3"),
        (ADAPTER_FILE.replace("1e-3", "'a'"), "values of the check 'exponential' must be"),
        (
            ADAPTER_FILE.replace("import small_library", "").replace("l(1)", "l(0)"),
            "'exponential' has no truth or condition at lag = 1e-12: DomainError: .*scale must",
        ),
    ],
)
def test_a_bad_adapter_is_one_line(cli, source, message):
    if source:
        Path("gstool").write_text(source)
    result = cli("audit", "gstool")
    assert result.exit_code == 2
    assert re.fullmatch(f"Error: .*{message}.*\n", result.output)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: check(math.exp), "call of the check 'f' must be a text"),
        (lambda: check("x = 1"), "call .* must be a Python expression"),
        (lambda: check(setup="if"), "setup .* must be Python statements"),
        (lambda: check(argument="lambda"), "argument .* must be a Python name"),
        (lambda: check(argument="truth"), "argument .* other than"),
        (lambda: check(values=[]), "one or more finite numbers"),
        (lambda: check(values=[math.nan]), "one or more finite numbers"),
        (lambda: check(values=3), "one or more finite numbers"),
        (lambda: check(scale=-1), "scale .* 0 or more"),
        (lambda: Adapter("", [check()]), "library must be a name"),
        (lambda: Adapter("a", check()), "checks must be a list"),
        (lambda: Adapter("a", [check(), check()]), "'f' twice"),
        (lambda: found(truth="0.25"), "truth must give a Value, got 0.25"),
        (lambda: audit.run(None), "library must be one of"),
    ],
)
def test_bad_arguments_are_named(make, message):
    with pytest.raises(DomainError, match=message):
        make()
