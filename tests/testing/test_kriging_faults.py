"""Right programs pass the problems, faulty ones fail, and the report says why."""

import pytest
from hypothesis import settings
from kriging_programs import OPTIONS, RIGHT_PROGRAMS, Textbook
from planted_faults import CONFUSIONS, OTHER_FAULTS, stretched

from oracle.testing import assert_solves, check_kriging, grade_kriging, kriging_problems

CLAIM = {"also": OPTIONS, "discretisation": "regular-4", "examples": 0}


@pytest.mark.parametrize("name", RIGHT_PROGRAMS)
def test_a_right_program_passes_with_room_to_spare(name):
    program, claim = RIGHT_PROGRAMS[name]
    examples = settings().max_examples // 3  # 1,000 under the long profile.
    report = check_kriging(program, examples=examples, **claim)
    assert len(report.outcomes) >= 150
    assert len(report.drawn) == examples
    assert max(outcome.excess for outcome in report.outcomes) < 0.25


@pytest.fixture(scope="module")
def problems():
    """The blocks, and the last specs, hold the problems that the subtle faults need."""
    return kriging_problems(also=OPTIONS)[::-1]


@pytest.mark.once
@pytest.mark.parametrize("name", OTHER_FAULTS)
def test_the_shipped_problems_catch_a_fault(name, problems):
    def solve_all():
        for problem in problems:
            assert_solves(OTHER_FAULTS[name], problem, discretisation="regular-4")

    with pytest.raises(AssertionError, match="and should be"):
        solve_all()


@pytest.mark.once
@pytest.mark.parametrize("name", CONFUSIONS)
def test_the_report_names_a_confusion_and_no_other(name):
    program, cause, words = CONFUSIONS[name]
    # One family is enough for most, and is what many programs have.
    others = {"matern", "exponential", "gaussian"} - set(f"{name} {words}".split())
    if "range" in name or cause == "inverse":
        others = set()
    rare = {s.family for p in kriging_problems() for s in p.structures}
    rare -= {"spherical", "matern", "exponential", "gaussian"}
    report = grade_kriging(program, without=[*others, *rare], **CLAIM)
    assert not report.passed
    assert {found.name for found in report.causes} == {cause}
    assert words in report.causes[0].sentence
    assert len(report.causes[0].problems) > 0.75 * len(report.failures)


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


def test_two_confusions_at_once_are_both_named():
    def both(problem):
        return CONFUSIONS["mean ignored"][0].read(stretched(gaussian=3**0.5).read(problem))

    report = grade_kriging(Textbook(read=both), **CLAIM)
    assert [cause.name for cause in report.causes] == ["range", "ignored"]
