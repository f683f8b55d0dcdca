"""The shipped problems: what they cover, that they are right, and that they never change."""

import hashlib
import json
from dataclasses import replace

import numpy as np
import pytest
from kriging_programs import OPTIONS, rotated_coordinates
from support import ROOT

import oracle
from oracle.testing import KrigingProblem, Structure, kriging_problems
from oracle.testing._problems._problem import FEATURES, GRADES
from oracle.testing._problems._store import SHIPPED_SUITE, stored_records, verify_suite
from oracle.testing._problems._structure import FAMILIES

PROBLEMS = {problem.id: problem for problem in kriging_problems(also=OPTIONS)}
PINS = ROOT / "tests" / "formats" / "problems-1.txt"
PINNED_MEMBERS = (
    "id difficulty features samples values targets nugget structures degree mean errors drift "
    "target_drifts block neighbourhood cokriging sphere expected"
)


def fingerprint(record):
    text = json.dumps([record[name] for name in PINNED_MEMBERS.split()], sort_keys=True)
    return f"{hashlib.sha256(text.encode()).hexdigest()[:16]} {record['id']}"


def test_an_id_keeps_its_problem_and_its_answers():
    """A new problem adds its line to the file. No line ever changes."""
    assert set(map(fingerprint, stored_records())) == set(PINS.read_text().splitlines())


def test_they_cover_every_feature_and_grade_in_a_small_file():
    assert len(kriging_problems()) >= 150
    assert {name for p in PROBLEMS.values() for name in p.features} == set(FEATURES)
    assert {p.difficulty for p in PROBLEMS.values()} == set(GRADES)
    assert all(p.why.endswith(".") for p in PROBLEMS.values())
    assert sum(path.stat().st_size for path in SHIPPED_SUITE.iterdir()) < 3e6


def test_every_family_is_used_inside_and_beyond_its_range():
    inside, beyond = set(), set()
    for p in kriging_problems():
        for s in p.structures:
            x = np.linalg.norm((p.samples[:, None] - p.targets) @ s.matrix.T, axis=-1)
            inside |= {s.family} if ((x > 0) & (x < 1)).any() else set()
            beyond |= {s.family} if (x > 1).any() else set()
    assert inside == beyond == set(FAMILIES)


def test_a_problem_is_judged_wholly_or_not_at_all():
    """Otherwise an exception, which has no target, could be neither a failure nor none."""
    for problem in PROBLEMS.values():
        judged = np.isfinite(problem.tolerance)
        assert judged.all() or (problem.difficulty == "higher" and not judged.any()), problem.id


def test_the_lower_problems_ask_for_ten_digits():
    for problem in kriging_problems(only=["lower"], also=OPTIONS):
        expected, tolerance = np.array(problem.answer("regular-4"))
        assert (tolerance < 1e-10 * np.abs(expected).max(axis=1, keepdims=True)).all(), problem.id


def test_a_sample_is_what_its_specs_give():
    names = [name for name, problem in PROBLEMS.items() if problem.block is None][::8]
    assert verify_suite(SHIPPED_SUITE, [*names, "block-1d"]) == (len(names) + 1, [])


@pytest.mark.once
def test_all_are_what_their_specs_give(cli):
    assert cli("suite", "verify").output == f"verified {len(PROBLEMS)} problems\n"


@pytest.mark.second_route
@pytest.mark.parametrize("name", ["gaussian-grid-300", "gaussian-grid-1000", "rotated-3d-all"])
def test_the_second_route_agrees_where_no_program_in_doubles_can(name):
    p = PROBLEMS[name]
    found = oracle.definitions.krige(p.model, p.samples, p.targets[0], p.degree, p.values)
    assert [float(found.estimate), float(found.variance)] == [x[0] for x in p.expected]


def test_an_answer_worked_by_hand():
    """γ(1) = 0.299, γ(3) = 0.873 and γ(4) = 1.136, from 2·(1.5x - x³/2) at x = r/10."""
    weight = 0.5 - (0.873 - 0.299) / (2 * 1.136)
    variance = 2 * ((1 - weight) * 0.299 + weight * 0.873 - weight * (1 - weight) * 1.136)
    expected = PROBLEMS["ordinary-two-samples"].expected
    assert np.ravel(expected) == pytest.approx([1 + 2 * weight, variance], rel=1e-15)


def test_the_matrix_the_angles_and_the_model_are_one_anisotropy():
    for p in PROBLEMS.values():
        if "anisotropic" in p.features and "map_coordinates" not in p.features:
            for s in p.structures:
                turned = rotated_coordinates(s, np.eye(len(s.ranges))).T
                assert s.matrix.T @ s.matrix == pytest.approx(turned.T @ turned, abs=1e-16)
    p = PROBLEMS["rotated-3d-all"]
    gstat = oracle.conventions.from_gstat(1.5, "Sph", 150, anis=[35, 20, 50, "85/150", "45/150"])
    assert float(oracle.variogram(p.model, [9, -5, 7])) == float(
        oracle.variogram(gstat, [9, -5, 7])
    )


def test_a_changed_problem_gets_its_own_answers():
    p = PROBLEMS["spherical-2d"]
    assert (replace(p, values=2 * p.values).expected.estimate == 2 * p.expected.estimate).all()


LINE = {"family": "linear", "sill": 1, "ranges": [1]}


@pytest.mark.parametrize(
    ("structure", "members", "message"),
    [
        ({"family": "sperical"}, {}, "Did you mean 'spherical'"),
        ({"family": "matern"}, {}, r"parameters of matern must have the shape \(1\)"),
        ({"ranges": [0]}, {}, "positive"),
        ({"angles": [30]}, {}, "angles must have the shape"),
        ({"ranges": [1, 2]}, {}, "with 1 ranges"),
        ({}, {"values": [1]}, r"values must have the shape \(2\)"),
        ({}, {"values": [1, np.nan]}, "values must be finite"),
        ({}, {"targets": [1]}, r"targets must have the shape \(any, 1\)"),
        ({}, {"targets": np.empty((0, 1))}, "at least one"),
        ({}, {"drift": [[1], [2]]}, "target_drifts"),
        ({}, {"block": [-1]}, "block must"),
        ({}, {"difficulty": "hard"}, "difficulty must be"),
    ],
)
def test_a_bad_problem_is_refused(structure, members, message):
    given = {"samples": [[0], [4]], "values": [0, 8], "targets": [[1]]} | members
    with pytest.raises(oracle.DomainError, match=message):
        KrigingProblem(structures=[Structure(**LINE | structure)], **given)


@pytest.mark.parametrize("name", ["spherical-long-range", "exponential-long-range"])
def test_the_tolerance_is_64_units_where_nothing_else_is_allowed(name):
    """With the sill 1 and no rotation, the units follow from the proven weights and duals."""
    p = PROBLEMS[name]
    dual = oracle.dual_krige(p.model, p.samples, p.values)
    duals = sum(abs(float(x)) for x in (*dual.coefficients, *dual.drift))
    for k, found in enumerate(oracle.krige_many(p.model, p.samples, p.targets)):
        weights = np.abs(np.array(found.weights, dtype=float))
        reach = weights.sum() + abs(float(found.multipliers[0])) + 1
        units = 2.0**-53 * np.array([reach * duals + weights @ np.abs(p.values), reach**2])
        assert np.array(p.tolerance)[:, k] / units == pytest.approx([67, 67], abs=4)
