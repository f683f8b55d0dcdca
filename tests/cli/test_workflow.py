"""From a file of samples to a map, with commands alone."""

import csv
import json
import math
import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import oracle
from oracle.cli._results._pictures import draw_result

PLACES = [[x + (x * y) % 3, y] for x in range(0, 24, 4) for y in range(0, 20, 4)]
ZINC = [(x - 9) ** 2 + 3 * y + (7 * x + y * y) % 11 + 1 for x, y in PLACES]
LOGS = [f"log({z})" for z in ZINC]
DATA = "samples=@soil.csv", "values=@soil.csv:log(zinc)"
MODEL = "0.1*nugget() + spherical(15)"
MODELS = "[[spherical(15), spherical(15)/2], [spherical(15)/2, nugget() + spherical(15)]]"
TARGETS = [[x, y] for x in (1.5, 6.5, 11.5) for y in (1, 7)]


def write(name, header, rows):
    with Path(name).open("w", newline="") as file:
        csv.writer(file).writerows([header, *rows])


def read(name):
    with Path(name).open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def run(cli):
    """`oracle eval` beside a file of samples, in which every third lead is missing."""
    rows = [
        [*p, z, k % 7 if k % 3 else "NA"] for k, (p, z) in enumerate(zip(PLACES, ZINC, strict=True))
    ]
    write("soil.csv", ["x", "y", "zinc", "Pb (ppm)"], rows)
    write("grid.csv", ["x", "y"], TARGETS)
    return lambda *words: cli("eval", *words)


def test_each_output_feeds_the_next_command(run):
    run("experimental_variogram", *DATA, "edges=[0,3,...,15]", "-o", "classes.csv")
    classes = oracle.experimental_variogram(PLACES, LOGS, range(0, 16, 3))
    assert [row["pairs"] for row in read("classes.csv")] == list(map(str, classes.pairs))
    lists = "lags=@classes.csv:distances", "semivariances=@classes.csv"
    options = "weights=@classes.csv:pairs/distances^2", "scales=[1,40]", "--drop-missing"
    run("fit_variogram", "shape=spherical(1)", *lists, *options, "-o", "fit.csv", "-d", 12)
    filled = [k for k, count in enumerate(classes.pairs) if count]
    lags, data = ([x[k] for k in filled] for x in (classes.distances, classes.semivariances))
    weights = [classes.pairs[k] / classes.distances[k] ** 2 for k in filled]
    fit, (row,) = (
        oracle.fit_variogram("spherical(1)", lags, data, [1, 40], weights),
        read("fit.csv"),
    )
    assert row["scale"] == fit.scale.decimal(12)
    misfit = oracle.variogram_misfit(row["model"], lags, data, weights)
    assert misfit.decimal(9) == fit.misfit.decimal(9)

    printed = run("cross_validate", "model=@fit.csv", *DATA, "-o", "checks.csv", "-d", 9).stdout
    checks = oracle.cross_validate(row["model"], PLACES, LOGS)
    assert f"mean_squared_error               {checks.mean_squared_error.decimal(9)}\n" in printed
    assert read("checks.csv")[7] == {
        "x": str(PLACES[7][0]),
        "y": str(PLACES[7][1]),
        "values": f"{math.log(ZINC[7]):.8f}",
        "estimates": checks.estimates[7].decimal(9),
        "variances": checks.variances[7].decimal(9),
    }

    run("krige_many", "model=@fit.csv", *DATA, "targets=@grid.csv", "-o", "map.csv", "-d", 9)
    for target, cells in zip(TARGETS, read("map.csv"), strict=True):
        found = oracle.krige(row["model"], PLACES, target, values=LOGS)
        expected = *map(str, target), found.estimate.decimal(9), found.variance.decimal(9)
        assert list(cells.items()) == list(
            zip(["x", "y", "estimate", "variance"], expected, strict=True)
        )


def test_fields_are_chosen_in_the_order_given(run):
    call = "krige_many", "model=linear()", "samples=[0,4]", "values=[0,8]", "targets=[1,2]", "-d", 2
    assert run(*call, "--field", "estimate,variance").stdout.split() == [
        *("0.estimate", "2.0", "0.variance", "1.5", "1.estimate", "4.0", "1.variance", "2.0")
    ]
    fields = json.loads(
        run(*call, "--field", "weights.1", "--field", "1.estimate", "--json").stdout
    )
    exact = {name: field["exact"] for name, field in fields["fields"].items()}
    assert exact == {"0.weights.1": "1/4", "1.weights.1": "1/2", "1.estimate": "4"}


def test_counts_indices_and_truths_are_whole_at_any_digits(run):
    lines = run("experimental_variogram", *DATA, "edges=[0,99]", "-d", 1).stdout
    assert "pairs.0          435\n" in lines
    found = run("neighbours", "samples=[0,1,5,9]", "target=6", "nearest=2").stdout
    assert found.split() == ["indices.0", "2", "indices.1", "3", "tied", "0"]


def test_an_empty_class_is_an_empty_cell_and_a_warning(run):
    done = run(
        "experimental_variogram",
        "samples=[0,3]",
        "values=[1,2]",
        "edges=[0,2,4]",
        "-o",
        "v.csv",
        "-d",
        2,
    )
    assert "2 cells are left empty, first semivariances in line 2: class 0 is empty" in done.stderr
    assert (
        Path("v.csv").read_text()
        == "low,high,semivariances,pairs,distances\n0,2,,0,\n2,4,0.50,1,3.0\n"
    )


def test_a_map_may_leave_out_the_targets_whose_neighbourhood_is_empty_or_tied(run):
    call = "krige_many", "model=linear()", "samples=[0,4]", "values=[1,9]", "targets=[1,2,3,20]"
    call += "nearest=1", "radius=5", "-o", "map.csv", "-d", 1
    assert "targets[1] are not determined" in run(*call).stderr
    done = run(*call, "--drop-undetermined")
    assert "dropped 2 of 4 targets, first since the 1 nearest samples of targets[1]" in done.stderr
    assert Path("map.csv").read_text() == "x,estimate,variance\n1,1,2\n3,9,2\n"


def test_other_results_are_one_row_or_a_row_for_each_value(run):
    run("correspondence", "exponent=1", "-o", "a.csv", "-d", 3)
    assert Path("a.csv").read_text() == "first,second\n0.167,0\n"
    run("neighbours", "samples=[0,5]", "target=6", "nearest=1", "-o", "a.csv")
    assert Path("a.csv").read_text() == "field,value\nindices.0,1\ntied,0\n"
    run("krige", "model=linear()", "samples=[0,4]", "target=box(0,1)", "-o", "a.csv")
    assert read("a.csv")[0]["x"] == "0.5"
    for target in ("[2,3]", "[[1,1],[3,5]]"):
        run("krige", f"model={MODEL}", *DATA, f"target={target}", "-o", "b.csv")
        assert Path("b.csv").read_text().startswith("x,y,estimate,variance\n2,3,")


def test_a_scale_at_an_end_is_warned_of(run):
    call = "fit_variogram", "shape=spherical(1)", "lags=[1,2,3,5,8]", "semivariances=[3,5,6,8,8]"
    assert "the scale 4 is at an end of scales" in run(*call, "scales=[1,4]").stderr
    assert run(*call, "scales=[1,20]").stderr == ""


@pytest.mark.parametrize(
    "words",
    [
        ["samples=@soil.csv", "values=@soil.csv:log(zinc),Pb (ppm)"],
        [
            *("samples.0=@soil.csv", "values.0=@soil.csv:log(zinc)"),
            *("samples.1=@soil.csv:x,y", "values.1=@soil.csv:4"),
        ],
    ],
)
def test_each_variable_of_a_cokriging_keeps_its_own_rows(run, words):
    run("cokrige", f"models={MODELS}", *words, "targets=@grid.csv", "--drop-missing", "-o", "m.csv")
    kept = [k for k in range(len(PLACES)) if k % 3]
    samples, values = [PLACES, [PLACES[k] for k in kept]], [LOGS, [k % 7 for k in kept]]
    for target, row in zip(TARGETS, read("m.csv"), strict=True):
        found = oracle.cokrige(MODELS, samples, target, values=values)
        assert row["estimates.1"] == found.estimates[1].decimal()
        assert row["covariance.1.0"] == found.covariance[0][1].decimal()
        assert row["covariance.1.1"] == found.covariance[1][1].decimal()


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("2*Pb (ppm) - x^2", Fraction(-3)),
        ("sqrt( ZN/CU )", Fraction(3, 2)),
        ("double(sqrt(-x))", Fraction(math.sqrt(2))),
        ("zn/cu", Fraction(9, 4)),
        ("1e-1*$2 + cos(pi)", Fraction(-19, 20)),
    ],
)
def test_formulas_take_a_spreadsheets_names_and_numbers(run, formula, expected):
    Path("a.csv").write_text("Survey\nx;Pb (ppm);Zn/Cu;Zn;Cu\n-2;0,5;2,25;1;1\n")
    call = "krige", "model=linear()", "samples=0", "target=0", f"values=@a.csv:{formula}"
    fields = json.loads(run(*call, "--json").stdout)["fields"]
    assert Fraction(fields["estimate"]["exact"]) == expected


@pytest.mark.parametrize(
    ("shape", "structure"),
    [
        ("matern(3/2, 1)", "matern(3/2, 2.00)"),
        ("exponential(1/3)", "exponential(1/3*2.00)"),
        ("spherical(1) + gaussian(2)", "(spherical(2.00) + gaussian(2*2.00))"),
    ],
)
def test_a_fit_prints_its_model(run, shape, structure):
    lists = "lags=[1,2,3]", "semivariances=[1,2,2]", "scales=[2,2]", "nugget=1/2"
    model = run("fit_variogram", f"shape={shape}", *lists, "-d", 3).stdout.splitlines()[-1]
    assert model.startswith("model   0.500*nugget() + ")
    assert model.endswith(f"*{structure}")


MAP = f"krige_many|model={MODEL}|samples=@soil.csv|targets=@grid.csv"
COKRIGING = f"cokrige|models={MODELS}|target=[1,1]"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (f"{MAP}|--field|varience", "Did you mean 'variance'"),
        (f"{MAP}|--field|error", "The fields are weights, "),
        (f"{MAP}|--field|estimate", "give values="),
        (f"{MAP}|--field|weights.30", "has 30 items"),
        (f"{MAP}|--field|variance.x", "is one number"),
        (f"{MAP}|--field|,", "must name fields"),
        (f"{MAP}|-o|soil.csv", "must not replace a file that the command reads"),
        (f"{MAP}|-o|map.xlsx", "must end in .csv"),
        (f"{MAP}|-o|no/map.csv", "a folder that exists"),
        (f"{MAP}|-o|map.csv|--json", "not both"),
        (f"{MAP}|--plot|map.gif", "--plot must end in"),
        (f"{MAP}|values=@soil.csv:log(x)", "line 2: cannot compute 'log(x)': log(0) is not a real"),
        (f"{MAP}|values=@soil.csv:log(zink)", "Did you mean 'zinc'"),
        (f"{MAP}|values=@soil.csv:ln(zinc)", "The functions are sqrt, exp, log"),
        (f"{MAP}|values=@soil.csv:log(3)", "third column as $3"),
        (f"{MAP}|values=@soil.csv:log(zinc", "cannot compute"),
        (f"{MAP}|drift=@soil.csv:sqrt(x)", "write double(sqrt(x))"),
        (
            "krige_many|model=linear()|samples=[[0,0,0]]|targets=[[1,1,1]]|-o|a.csv|--plot|a.png",
            "2 coordinates at most",
        ),
        (f"{MAP}|values.0=[1]", "no argument 'values.0'"),
        ("variogram|model=@soil.csv|lag=1", "must have one row with a model"),
        ("variogram|model=linear()|lag=1|--plot|a.png", "and not variogram"),
        ("variogram|model=linear()|lag=[0,2,...,5]", "in equal steps"),
        ("variogram|model=linear()|lag=[0,1,...,1e9]", "100000 items at most"),
        (f"{COKRIGING}|samples.1=[[0,0]]", "samples.0 is not given"),
        (f"{COKRIGING}|samples.0=[[0,0]]|samples=@soil.csv", "and not both"),
        (f"{COKRIGING}|samples=@soil.csv|targets=@grid.csv", "either target or targets"),
        (f"{COKRIGING}|samples=@soil.csv|--plot|a.png", "give targets="),
    ],
)
def test_bad_input_says_why_and_writes_nothing(run, words, message):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = run(*words.split("|"))
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize(
    ("typed", "meant"), [("range", None), ("drfit", "drift"), ("radios", "radius"), ("nmax", None)]
)
def test_only_a_close_name_is_suggested(run, typed, meant):
    message = run("krige", f"{typed}=1").stderr
    assert message.endswith(f"{typed!r}." + (f" Did you mean {meant!r}?" if meant else "") + "\n")


def test_the_pictures_show_the_numbers(tmp_path):
    call = {"shape": "spherical(1)", "lags": [1, 2, 3, 5], "scales": [1, 9]}
    call["semivariances"] = [oracle.variogram("nugget() + 2*spherical(4)", h) for h in call["lags"]]
    figure = draw_result("fit_variogram", oracle.fit_variogram(**call), call, tmp_path / "a.svg")
    points, curve = figure.axes[0].lines
    assert np.allclose(np.interp(call["lags"], *curve.get_data()), points.get_ydata(), atol=1e-3)
    assert "nugget 1, sill 2, scale 4" in (tmp_path / "a.svg").read_text()

    call = {"model": MODEL, "samples": PLACES, "targets": TARGETS, "values": ZINC}
    found = oracle.krige_many(**call)
    estimates, variances, *_ = draw_result("krige_many", found, call, tmp_path / "b.png").axes
    for axes, name in ((estimates, "estimate"), (variances, "variance")):
        expected = [float(getattr(x, name)) for x in found]
        assert np.allclose(axes.collections[0].get_array().T.ravel(), expected)


@pytest.mark.parametrize(
    "words",
    [
        ["experimental_variogram", *DATA, "edges=[0,1,5,9]"],
        ["variogram_misfit", f"model={MODEL}", "lags=[1,2]", "semivariances=[1,2]"],
        [
            "fit_variogram",
            "shape=spherical(1)",
            "lags=[1,2]",
            "semivariances=[2,1]",
            "scales=[1,9]",
        ],
        ["cross_validate", f"model={MODEL}", *DATA],
        ["krige_many", "model=linear()", "samples=[0,4]", "targets=[-1,0,...,5]"],
        ["krige_many", f"model={MODEL}", *DATA, "targets=[[1,1]]"],
        ["cokrige", f"models={MODELS}", "samples=@soil.csv", "targets=@grid.csv"],
    ],
    ids=lambda words: words[0],
)
def test_plot_writes_a_picture(run, words):
    assert run(*words, "--plot", "a.png").stdout.endswith("wrote a.png\n")
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


def test_progress_shows_on_a_terminal_only(run):
    pty, termios = pytest.importorskip("pty"), pytest.importorskip("termios")
    words = [*MAP.split("|"), "-o", "map.csv"]
    assert run(*words).stderr == ""
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    command = [sys.executable, "-m", "oracle", "eval", *words]
    subprocess.run(command, stderr=terminal, stdout=subprocess.DEVNULL, check=True)
    shown = os.read(screen, 4096)
    os.close(screen), os.close(terminal)
    assert b"0/6" in shown
