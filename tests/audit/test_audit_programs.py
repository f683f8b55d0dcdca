"""An audit runs a library's kriging on the certified problems."""

import math
import os
import re
from pathlib import Path

import pytest

from oracle import DomainError, audit
from oracle.audit import Adapter, NotOfferedError, Program
from oracle.audit._isolation import CrashError, Isolated
from oracle.testing import kriging_problems

FEATURES = ["1d", "2d", "ordinary", "spherical"]


def audited(krige, **options):
    return audit.run(Adapter("stand-in", program=Program(krige, features=FEATURES, **options)))


def test_what_is_declined_is_listed_and_what_is_wrong_fails(tmp_path):
    def krige(problem):
        if "1d" in problem.features:
            raise NotOfferedError("No *lines*.")
        return problem.expected.estimate + 1, problem.expected.variance

    report = audited(krige, note="<b>")
    given = kriging_problems(only=FEATURES)
    on_lines = [problem.id for problem in given if "1d" in problem.features]
    assert report.kriging.declined == {"No *lines*.": on_lines}
    assert len(report.kriging.report.outcomes) == len(given) - len(on_lines)
    assert re.search(r"lower +0 +[1-9]", str(report))
    page = report.write(tmp_path).read_text(encoding="utf-8")
    assert all(text in page for text in (r"No \*lines\*.", r"\<b\>", "problems fail"))


def test_a_program_that_declines_everything_has_not_passed():
    def krige(problem):
        raise NotOfferedError("No.")

    report = audited(krige)
    assert not report.kriging.report.passed
    assert "nothing was checked" in str(report)


def test_a_program_whose_library_is_missing_is_one_line():
    with pytest.raises(DomainError, match="stand-in must be installed"):
        audited(lambda problem: __import__("no_such_library"))


@pytest.mark.once
def test_the_twin_is_audited_like_any_library(cli):
    result = cli("audit", "twin", "-o", "out")
    assert len(re.findall(r"(?:lower|average|higher) +[1-9]\d* +0 ", result.output)) == 3
    assert "problems pass" in Path("out/report.md").read_text(encoding="utf-8")


@pytest.mark.once
def test_a_crash_is_one_failed_call():
    apart = Isolated(eval)
    assert apart("print('noise') or __import__('os').getpid()") != os.getpid()
    with pytest.raises(ZeroDivisionError):
        apart("1 / 0")
    with pytest.raises(CrashError, match="code 7"):
        apart("__import__('os')._exit(7)")
    assert apart("2 ** 0.5") == math.sqrt(2)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Program(3, features=FEATURES), "krige must be a function"),
        (lambda: Program(print, features="2d"), "features must be a list"),
        (lambda: Program(print, features=FEATURES, note=1), "note must be a text"),
        (lambda: Adapter("a", program=print), "program must be a Program"),
        (lambda: Adapter("a"), "checks must be a list"),
    ],
)
def test_a_bad_program_is_named(make, message):
    with pytest.raises(DomainError, match=message):
        make()
