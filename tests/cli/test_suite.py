"""`oracle suite`, as a program in another language meets it."""

import csv
import json
from pathlib import Path

import jsonschema
import numpy as np
import pytest
from kriging_programs import Textbook
from planted_faults import CONFUSIONS

from oracle._files._text import read_text
from oracle.testing import KrigingProblem, Structure, kriging_problems

EVERYTHING = ("--also", "neighbourhood,cokriging,sphere")
PLAIN = ["2d", "ordinary", "exponential", "nugget"]
HEADER = "problem,target,estimate,variance"
SPEC = """
[[problem]]
id = "first"
why = "A test."
difficulty = "lower"
samples = 4
structures = [{ family = "spherical", sill = 2, ranges = [50] }]
"""


def rows_of(program=None, form=repr):
    program = program or Textbook()
    return [
        f"{p.id},{i},{form(z)},{form(v)}"
        for p in kriging_problems(only=PLAIN)
        for i, (z, v) in enumerate(np.transpose(program(p)).tolist())
    ]


def graded(cli, lines, *options, encoding="utf-8"):
    Path("results.csv").write_text("\n".join(lines) + "\n", encoding=encoding)
    return cli("suite", "grade", "results.csv", *options)


def table(name):
    with Path("out", f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def numbers(rows, *names):
    return [[float(row[name]) for name in names if row[name]] for row in rows]


@pytest.mark.once
def test_the_json_keeps_to_its_schema(cli):
    cli("suite", "export", "out", *EVERYTHING)
    content, schema = (
        json.loads(Path("out", name).read_text())
        for name in ("problems.json", "problems.schema.json")
    )
    jsonschema.validate(content, schema)
    assert set(content["problems"][0]) == set(schema["properties"]["problems"]["items"]["required"])
    content["problems"] = [content["problems"][0] | {"values": "none"}]
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(content, schema)


def test_the_json_alone_is_enough_for_a_test(cli):
    cli(
        "suite", "export", "out", "--only", "3d,ordinary,spherical", "--only", "anisotropic rotated"
    )
    content = json.loads(Path("out/problems.json").read_text())
    assert content["format"] == 1
    assert len(content["problems"]) > 5
    for record in content["problems"]:
        ((s,), n) = record["structures"], len(record["values"])
        places = np.array(record["samples"] + record["targets"]) @ np.transpose(s["matrix"])
        x = np.minimum(np.linalg.norm(places[:n, None] - places, axis=-1), 1)
        gamma = np.vstack([s["sill"] * (1.5 * x - 0.5 * x**3), np.ones(len(places))])
        weights = np.linalg.solve(np.c_[gamma[:, :n], [1] * n + [0]], gamma[:, n:])
        errors = np.abs(record["values"] @ weights[:n] - record["expected"]["estimate"])
        assert (errors <= record["tolerance"]["estimate"]).all()


def test_the_flat_files_hold_the_same_doubles(cli):
    cli("suite", "export", "out", *EVERYTHING)
    tables = {name: table(name) for name in ("problems", "structures", "samples", "targets")}
    for name in ("rotated-nested-3d-map", "external-drift-two", "block-nested-errors"):
        (head,), parts, samples, targets = (
            [row for row in rows if row["problem"] == name] for rows in tables.values()
        )
        (shipped,) = (p for p in kriging_problems() if p.id == name)
        drifts = [numbers(rows, "drift_1", "drift_2") for rows in (samples, targets)]
        rebuilt = KrigingProblem(
            id=name,
            difficulty=head["difficulty"],
            samples=numbers(samples, *"xyz"),
            values=np.ravel(numbers(samples, "value")),
            targets=numbers(targets, *"xyz"),
            nugget=float(head["nugget"]),
            degree=int(head["degree"]),
            errors=np.ravel(numbers(samples, "error")).tolist() or None,
            block=numbers([head], "block_x", "block_y", "block_z")[0] or None,
            structures=[
                Structure(
                    family=row["family"],
                    sill=float(row["sill"]),
                    ranges=numbers([row], "range_1", "range_2", "range_3")[0],
                    angles=numbers([row], "angle_1", "angle_2", "angle_3")[0],
                )
                for row in parts
            ],
            **(dict(zip(("drift", "target_drifts"), drifts, strict=True)) if drifts[0][0] else {}),
        )
        assert repr(rebuilt) == repr(shipped)
        _, count, *lines = read_text(Path("out/gslib", f"{name}.samples.dat")).splitlines()
        columns = dict(zip(lines, np.loadtxt(lines[int(count) :]).T, strict=False))
        assert columns["y"].tolist() == shipped.samples[:, 1].tolist()
        assert columns["value"].tolist() == shipped.values.tolist()
    assert cli("suite", "grade", "out/expected.csv", *EVERYTHING).exit_code == 0


def test_a_right_file_passes_and_is_told_what_it_lacks(cli):
    result = graded(cli, [HEADER, *rows_of()])
    count = len(kriging_problems(only=PLAIN))
    assert result.exit_code == 0
    assert result.output.startswith(f"All {count} problems pass.")
    assert f"lacks {len(kriging_problems()) - count} problems: spherical-1d" in result.output


@pytest.mark.parametrize(
    ("lines", "encoding"),
    [
        (lambda: [HEADER, *rows_of()], "utf-8-sig"),
        (lambda: [x.replace(",", "\t") + "\r" for x in [HEADER.upper(), *rows_of()]], "utf-16"),
        (lambda: [x.replace(",", ";").replace(".", ",") for x in [HEADER, *rows_of()]], "cp1252"),
        (lambda: [f'"",{HEADER}', *(f'"{i}",{x}' for i, x in enumerate(rows_of()))], "utf-8"),
        (lambda: [HEADER, *rows_of(form="{:.15g}".format)[::-1]], "utf-8"),
        (lambda: [HEADER, *rows_of(form=float.hex)], "utf-8"),
        (lambda: [HEADER, *rows_of(form=lambda x: f"{x:.16E}".replace("E", "D"))], "utf-8"),
        (lambda: ["# run 7", *(x.replace(",", "   ") for x in [HEADER, *rows_of()]), ""], "utf-8"),
    ],
)
def test_a_file_is_read_as_people_save_it(cli, lines, encoding):
    assert graded(cli, lines(), "--only", ",".join(PLAIN), encoding=encoding).exit_code == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rows: rows[1:], "the file has no row for target 0"),
        (lambda rows: [rows[0], *rows], "line 3 repeats target 0, of line 2"),
        (lambda rows: ["exponential-2d,4,1,1", *rows], "line 2 has the target 4, but the targets"),
        (lambda rows: ["exponential-2d,0,NA,", *rows[1:]], "the estimate at target 0 is nan"),
        (lambda rows: ["exponential-2d,0,-Inf,1", *rows[1:]], "the estimate at target 0 is -inf"),
        (lambda rows: ["exponential-2d,0,1e999,1", *rows[1:]], "the estimate at target 0 is inf"),
    ],
)
def test_a_bad_row_is_a_failure_that_names_its_problem(cli, change, message):
    result = graded(cli, [HEADER, *change(rows_of())])
    assert result.exit_code == 1
    assert f"exponential-2d: {message}" in result.output


def test_a_claimed_problem_must_be_in_the_file(cli):
    lines = [HEADER, *rows_of()[4:]]
    assert graded(cli, lines).exit_code == 0
    assert graded(cli, lines, "--only", ",".join(PLAIN)).exit_code == 1


def test_a_file_with_nothing_to_judge_does_not_pass(cli):
    result = graded(cli, [HEADER, "gaussian-grid-300,0,NaN,NaN"])
    assert (result.exit_code, "nothing was checked" in result.output) == (1, True)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([HEADER], "nothing to grade"),
        (["problem,target,estimate,sd", "spherical-2d,0,1,1"], "one column 'variance'"),
        ([HEADER, "sperical-2d,0,1,1"], "line 2: there is no problem 'sperical-2d'. Did you"),
        ([HEADER, "spherical-2d,0.5,1,1"], "target must be a whole number"),
        ([HEADER, "spherical-2d,first,1,1"], "target must be a whole number"),
        ([HEADER, "spherical-2d,0,high,1"], "is not a number"),
    ],
)
def test_an_unreadable_file_is_bad_input(cli, lines, message):
    result = graded(cli, lines)
    assert result.exit_code == 2
    assert message in result.output


def test_json_gives_the_cause_and_the_smallest_problem(cli):
    rows = rows_of(CONFUSIONS["standard deviation"][0])
    result = graded(cli, [HEADER, "exponential-2d,0,NaN,1", *rows[1:]], "--json")
    report = json.loads(result.stdout, parse_constant=pytest.fail)
    assert (result.exit_code, report["passed"]) == (1, False)
    assert [cause["name"] for cause in report["causes"]] == ["standard_deviation"]
    assert report["smallest_failure"]["id"] == report["failures"][0] == "ordinary-one-sample"


def test_too_few_digits_are_named(cli):
    assert "17 significant" in " ".join(
        graded(cli, [HEADER, *rows_of(form="{:g}".format)]).output.split()
    )


def test_building_adds_problems_and_never_changes_one(cli):
    spec, store = Path("specs/a.toml"), Path("specs/problems.json")
    spec.parent.mkdir()
    spec.write_text(SPEC)
    assert "built 1" in cli("suite", "build", "specs").output
    first = store.read_text().splitlines()[1]
    spec.write_text(f'{SPEC}[[problem]]\nid = "second"\nlike = "first"\nunit = 10\n')
    assert "second is not stored" in cli("suite", "verify", "--folder", "specs").output
    assert "built 1 problems; specs has 2" in cli("suite", "build", "specs").output
    assert store.read_text().splitlines()[1] == f"{first},"
    whole = spec.read_text()
    for text, message in [
        (SPEC, "an id is kept for good"),
        (whole.replace("sill = 2", "sill = 3"), "give the new problem a new id"),
        (whole + SPEC, "an earlier problem has this id"),
        (whole + "nuget = 1", "Did you mean 'nugget'"),
        (whole + "samples = 'many'", "problem 'second'"),
        (whole + "[", "a.toml"),
    ]:
        spec.write_text(text)
        result = cli("suite", "build", "specs")
        assert (result.exit_code, message in result.output) == (2, True)


@pytest.mark.parametrize(
    ("member", "change"),
    [
        ("expected", lambda x: np.nextafter(x, 0)),
        ("tolerance", lambda x: 2 * x),
        ("tolerance", lambda x: None),
    ],
)
def test_verifying_sees_a_changed_answer(cli, member, change):
    Path("a.toml").write_text(SPEC)
    cli("suite", "build", ".")
    assert cli("suite", "verify", "--folder", ".").exit_code == 0
    content = json.loads(Path("problems.json").read_text())
    variances = content["problems"][0][member]["variance"]
    variances[2] = change(variances[2])
    Path("problems.json").write_text(json.dumps(content))
    result = cli("suite", "verify", "--folder", ".")
    assert (result.exit_code, f"first.{member}.variance" in result.output) == (1, True)
