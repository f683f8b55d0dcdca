"""The scoreboard's claims hold for the real libraries, at the versions that tox.ini pins."""

import sys
from functools import cache

import pytest
from support import ROOT

from oracle.audit._programs import scikit_learn
from oracle.testing import check_kriging

sys.path.append(str(ROOT / "docs" / "_site"))
from scoreboard import entrants
from scoreboard.causes import CAUSES

pytestmark = [pytest.mark.peers, pytest.mark.filterwarnings("ignore")]

entrant = cache(entrants.entrant)
SHOWN = [
    pytest.param(library, cause, id=f"{library}: {cause.title}")
    for library, causes in CAUSES.items()
    for cause in causes
    if cause.lines or cause.kind == "fault"
]


@pytest.mark.parametrize("library", CAUSES)
def test_every_clear_failure_has_a_cause(library):
    """One just past its tolerance may come and go with the machine."""
    assert [x.problem.id for x in entrant(library).failures_of(None) if x.excess > 10] == []


@pytest.mark.parametrize("library", CAUSES)
def test_each_feature_passes_somewhere_so_the_library_is_called_rightly(library):
    found = entrant(library)
    passed = {name for x in found.report.outcomes if x.passed for name in x.problem.features}
    # Each of these is reproduced below without the adapter, or is within some roundings.
    known = {"gstat": {"block", "cosine"}, "geostatspy": {"block"}}.get(library, set())
    assert set(found.report.features) - passed <= known
    assert len(passed) > 5


@pytest.mark.parametrize(("library", "cause"), SHOWN)
def test_the_lines_show_the_fault(library, cause):
    got, right = entrants.shown_by(library, cause)
    if isinstance(got, str):
        assert got.partition(":")[0] == cause.raises
    else:
        assert cause.least
        assert got != pytest.approx(right, rel=cause.least, abs=0)
    assert cause.lines in (ROOT / "docs" / "scoreboard.md").read_text(encoding="utf-8")


def test_the_r_script_is_graded():
    gstat = entrant("gstat")
    points = [x for x in gstat.report.outcomes if x.problem.block is None]
    assert sum(x.passed for x in points) > 180
    assert gstat.report.features["rotated"][1] > 10
    assert all(min(x.digits) > 6 for x in gstat.report.outcomes if x.problem.block is not None)


def test_scikit_learn_passes_drawn_problems_too():
    """Few shipped problems are of simple kriging with its kernels."""
    without = ["nugget", "cauchy"]
    program = scikit_learn.PROGRAM
    assert check_kriging(program.krige, only=program.features, without=without).drawn


@pytest.mark.parametrize("library", [name for name in CAUSES if name not in ("twin", "gstat")])
def test_the_page_names_the_pinned_version(library):
    assert entrant(library).title in (ROOT / "docs" / "scoreboard.md").read_text(encoding="utf-8")
