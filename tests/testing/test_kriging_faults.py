"""Right programs pass the problems, faulty ones fail, and the report says why."""

import pytest
from hypothesis import settings
from kriging_programs import OPTIONS, RIGHT_PROGRAMS, Textbook
from planted_faults import CONFUSIONS, OTHER_FAULTS, stretched

from oracle.testing import check_kriging, grade_kriging, kriging_problems
from oracle.testing._problems._outcome import outcome_of
from oracle.testing._problems._structure import FAMILIES

CLAIM = {"also": OPTIONS, "discretisation": "regular-4", "examples": 0}


@pytest.mark.parametrize(
    "name", [pytest.param(x, marks=[pytest.mark.once] * (x != "textbook")) for x in RIGHT_PROGRAMS]
)
def test_a_right_program_passes_with_room_to_spare(name):
    program, claim = RIGHT_PROGRAMS[name]
    examples = settings().max_examples // 3  # 1,000 under the long profile.
    report = check_kriging(program, examples=examples, **claim)
    assert len(report.outcomes) >= 150
    assert len(report.drawn) == examples
    assert max(outcome.excess for outcome in report.outcomes) < 0.25


@pytest.fixture(scope="module")
def problems():
    return kriging_problems(also=OPTIONS)


@pytest.mark.once
@pytest.mark.parametrize("name", OTHER_FAULTS)
def test_the_shipped_problems_catch_a_fault_by_its_numbers(name, problems):
    outcomes = (outcome_of(OTHER_FAULTS[name], problem, "regular-4") for problem in problems)
    assert any(outcome.exception is None and not outcome.passed for outcome in outcomes)


@pytest.mark.once
@pytest.mark.parametrize("name", CONFUSIONS)
def test_the_report_names_a_confusion_and_no_other(name):
    program, cause, words = CONFUSIONS[name]
    # The spherical model, and those that the fault bears on, keep this quick.
    families = {"spherical", *name.split()}
    if words in ("practical", "every") or cause in ("distance", "inverse"):
        families |= {"exponential", "gaussian"}
    options = [] if cause in ("ignored", "distance", "units") else OPTIONS
    report = grade_kriging(program, without=[*set(FAMILIES) - families, *options], **CLAIM)
    assert not report.passed
    assert {found.name for found in report.causes} == {cause}
    assert words in report.causes[0].sentence
    assert len(report.causes[0].problems) > 0.75 * len(report.failures)


@pytest.mark.once
@pytest.mark.parametrize(
    ("program", "groups"),
    [
        (CONFUSIONS["angles ignored"][0], ["rotated"]),
        (CONFUSIONS["raises in space"][0], ["3d"]),
        (stretched(exponential=2, cubic=2), ["exponential", "cubic"]),
    ],
)
def test_failures_are_grouped_by_feature(program, groups):
    report = grade_kriging(program, **CLAIM)
    judged = [p for p in kriging_problems(also=OPTIONS) if p.tolerance.estimate.max() < 1e300]
    counts = [sum(name in p.features for p in judged) for name in groups]
    wanted = [f"All {n} {name} problems fail" for n, name in zip(counts, groups, strict=True)]
    assert report.patterns == [*(f"{x}." for x in wanted[:-1]), f"{wanted[-1]}, and no other."]


def test_a_fault_that_reaches_everything_is_put_down_to_no_feature():
    report = grade_kriging(OTHER_FAULTS["negative weights dropped"], **CLAIM)
    assert report.patterns == ["No feature sets the failures apart."]


@pytest.mark.once
def test_two_confusions_at_once_are_both_named():
    def both(problem):
        return CONFUSIONS["mean ignored"][0].read(stretched(gaussian=3**0.5).read(problem))

    report = grade_kriging(Textbook(read=both), **CLAIM)
    assert [cause.name for cause in report.causes] == ["range", "ignored"]
